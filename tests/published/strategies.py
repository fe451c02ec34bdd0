import json

import engine
from tests.published import Check
from tests.support import REFERENCE

NEEDS_SHARED = True
FOLDER = REFERENCE / "strategies"
POINTS = {"f_msy": "Fmsy", "f_msy_lower": "lower Fmsy", "f_msy_upper": "upper Fmsy"}
POINTS |= {"f_p05": "Fp05", "f_lim": "Flim"}


def checks():
    saithe = engine.read_stock(FOLDER / "north_sea_saithe", msy_btrigger="")
    found, source = engine.long_term(saithe, highest_f=0.72, f_steps=24), "EqSim's README"
    ricker = found.ensemble.original["ricker"]
    yield Check(source, "North Sea saithe, Ricker alpha", 1.443935, ricker.alpha[0], 1e-6)
    yield Check(source, "North Sea saithe, Ricker sigma", 0.5207246, ricker.sigma[0], 1e-7)
    f_p05 = found.points["f_p05"].reported_f
    yield Check(source, "North Sea saithe, Fp05 with no trigger", 0.3746, f_p05, 0.013)
    for case in json.loads((FOLDER / "expected.json").read_text(encoding="utf-8")):
        if case["origin"] != "eqsim":
            continue
        _, folder, _, highest, _, steps = case["command"]
        stock = engine.read_stock(FOLDER / folder)
        points = engine.long_term(stock, highest_f=highest, f_steps=steps).points
        for point, name in POINTS.items():
            if theirs := case["figures"].get(f"points.{point}.reported_f"):
                figures = theirs["value"], points[point].reported_f, theirs["within"]
                yield Check("EqSim, the mean of five seeds", f"{stock.name}, {name}", *figures)
