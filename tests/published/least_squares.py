import engine
from tests.published import Check
from tests.support import REFERENCE

NEEDS_SHARED = True

# r and K, quoted at second hand. They lie on the same flat ridge as our minimum, a little off it.
PRINTED = {"albacore": (0.328, 239.6), "hake": (0.379, 2772.6)}


def checks():
    for name, (r, k) in PRINTED.items():
        fit = engine.fit(engine.read_stock(REFERENCE / "production" / f"{name}.csv"), bootstraps=0)
        source = "Polacheck, Hilborn and Punt 1993"
        yield Check(source, f"{name}, Schaefer r", r, fit.r, 0.03 * r)
        yield Check(source, f"{name}, Schaefer K (thousand t)", k, fit.k, 0.02 * k)
        yield Check(source, f"{name}, MSY as rK/4 (thousand t)", r * k / 4, fit.msy, r * k / 400)
