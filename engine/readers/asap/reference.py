"""ASAP's reference points worked out again by our engine, on ASAP's own terms."""

import numpy as np

from engine.arrays import Floats
from engine.equilibrium.per_recruit import lifetime_sums
from engine.equilibrium.points import all_points, spr_point
from engine.readers.asap.rdat import Results
from engine.readers.asap.run import Run
from engine.readers.reading import Reading
from engine.readers.schedules import as_maturity, ratio
from engine.readers.sheets import F_AT_AGE, SHARES
from engine.stock.stock import Stock
from engine.stock.table import Table

_FIRST_TRIAL = 5.0  # the F at which ASAP's bisection for Fmax starts


def recomputed(results: Results, run: Run) -> dict[str, float | None]:
    """As ASAP does: from the last year alone, with only landings as yield."""
    last = {role: values[-1] for role, values in run.values.items()}
    f, mortality = last[F_AT_AGE], last["natural_mortality"]
    spawned = last["maturity"] * (1 if run.spawns_by_number else last["weight"])
    is_usable = f.max() > 0 and mortality.min() > 1e-9 and (spawned * last["weight"]).max() > 0
    if not (is_usable and np.isfinite(list(last.values())).all()):
        return {}
    scaled = Reading()
    columns = {
        "age": run.ages,
        "weight": last["weight"],
        "catch_weight": last["catch_weight"]
        * ratio(results.landed_f(run.values[F_AT_AGE]), f, 1.0),
        "selectivity": f / f.max(),
        "maturity": as_maturity(spawned, last["weight"], scaled),
        "natural_mortality": mortality,
    }
    given = scaled.derived | dict.fromkeys(SHARES, run.spawning_time) | {"spr_target": 0.4}
    stock = Stock(tables={"at_age": Table("at_age", columns, run.source)}, given=given)
    found = all_points(stock, None)
    points = {"f_spr": found.f_spr, "f_30": spr_point(stock, 0.3)}
    points |= {"f_01": found.f_01, "f_max": found.f_max}
    if lifetime_sums(stock.biology.model, _FIRST_TRIAL, np.ones(1))[3] > 0:
        points["f_max"] = None  # ASAP then searches upwards, past any lower peak
    figures = {
        name: _as_reported(results, run, point.f * f / f.max()) if point and point.f else None
        for name, point in points.items()
    }
    return figures | {"unfished_ssb_per_recruit": found.unfished_ssb_per_recruit}


def _as_reported(results: Results, run: Run, f_at_age: Floats) -> float:
    weights = np.ones(f_at_age.size)
    if run.official["f_basis"] != "mean":
        # ASAP weights an age by the survival of the age before, not by survival from recruitment.
        survived = np.exp(-f_at_age - run.values["natural_mortality"][-1])
        weights[1:] = survived[:-1]
        weights[-1] /= 1 - survived[-1]
    if run.official["f_basis"] == "biomass_weighted_mean":
        weights *= results.numbers("WAA.mats$WAA.jan1", run.years.size, f_at_age.size)[-1]
    first, last = run.official["f_ages"]
    ages = slice(first - 1, last)
    return float(ratio((f_at_age * weights)[ages].sum(), weights[ages].sum()))
