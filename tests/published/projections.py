import engine
from tests.published import Check
from tests.support import REFERENCE

NEEDS_SHARED = True


def checks():
    stock = engine.read_stock(REFERENCE / "spatial" / "sablefish")
    end = engine.project(stock, projection_years=500).scenarios[0]
    settled = "at the end of a long projection under the threshold rule"
    source = "SPoRC vignette"
    yield Check(source, f"Alaska sablefish F40%, {settled}", 0.08625413, end.f.mean[-1], 1e-7)
    yield Check(source, f"Alaska sablefish B40%, {settled}", 121.3814, end.ssb.mean[-1], 1e-4)
