"""The reference points of SS3 and ASAP worked out again, each on its own terms."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, finite_or_none, floats
from engine.base.messages import Message, Severity
from engine.dynamics.per_recruit import F_LIMIT, equilibrium, lifetime_sums, yearly_shares
from engine.equilibrium.points import all_points, spr_point
from engine.loading.official import target_recruitment, warn_of_differences
from engine.loading.ss3_case import add_case
from engine.readers.formats.asap_files import Results, Run
from engine.readers.formats.ss3 import run as ss3
from engine.readers.reading import Reading
from engine.readers.tables.by_year import F_AT_AGE, SHARES
from engine.readers.tables.series import as_maturity, ratio
from engine.stock.stock import Stock
from engine.stock.table import Table

_FIRST_TRIAL = 5.0  # the F at which ASAP's bisection for Fmax starts


def unfished_ssb_per_recruit(stock: Stock) -> float:
    return lifetime_sums(stock.biology.model, 0.0, np.ones(1))[0]


def _ss3_points(
    stock: Stock, official: Mapping[str, Any], peak: float, summary_age: int
) -> dict[str, float | None]:
    """`peak` is the selectivity's before it was scaled to 1; biomass counts from `summary_age`."""
    figures: dict[str, float | None] = {"unfished_ssb_per_recruit": unfished_ssb_per_recruit(stock)}
    if "spr_target" not in official:
        return figures
    point = spr_point(stock, official["spr_target"])
    figures["yield_per_recruit_spr"] = point.yield_per_recruit if point else None
    if "f_basis" in official:
        f = point.f if point else None
        figures["f_spr"] = f and _as_ss3_reports(stock, f, official, peak, summary_age)
    return figures


def _as_ss3_reports(
    stock: Stock, f: float, official: Mapping[str, Any], peak: float, summary_age: int
) -> float:
    model, basis = stock.biology.model, official["f_basis"]
    if basis == "sum_of_fleets":
        return f / peak
    numbers, sums = equilibrium(model, floats([f]), np.ones(1))
    survived, mean_alive, _ = yearly_shares(model, floats([f]))
    f_at_age, youngest = f * model.selectivity, stock.axes.ages[0]
    summed = np.s_[..., max(summary_age - youngest, 0) :]
    if basis == "exploitation_biomass":
        return float(sums[2, 0] / (numbers * stock.biology.weight)[summed].sum())
    if basis == "exploitation_numbers":
        return float((numbers * f_at_age * mean_alive).sum() / numbers[summed].sum())
    first, last = official["f_ages"]
    ages = np.s_[..., max(first - youngest, 0) : last - youngest + 1]
    if not f_at_age[ages].size:
        return math.nan
    if basis == "mean":
        return float(f_at_age[ages].mean())
    unfished = (numbers * np.exp(-model.natural_mortality))[ages].sum()
    return float(np.log(unfished / (numbers * survived)[ages].sum()))


def _asap_points(results: Results, run: Run) -> dict[str, float | None]:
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
        name: _as_asap_reports(results, run, point.f * f / f.max()) if point and point.f else None
        for name, point in points.items()
    }
    return figures | {"unfished_ssb_per_recruit": found.unfished_ssb_per_recruit}


def _as_asap_reports(results: Results, run: Run, f_at_age: Floats) -> float:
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


def _count_only_females(share: float | None, reading: Reading) -> float:
    """A one-sex model may count only the female share in its SSB, which its Fecund row omits."""
    official, table = reading.official.get("unfished_ssb_per_recruit"), reading.tables["at_age"]
    if "sex" in table or not (share and official) or share > 0.9:
        return 1.0
    every_fish = unfished_ssb_per_recruit(_stock(reading))
    if not abs(ratio(official, share * every_fish) - 1) < 0.02:
        return 1.0
    reading.tables["at_age"] = table.changed({"maturity": share * table["maturity"]})
    said = f"SSB counts only females, so maturity is multiplied by {share:g}."
    reading.warnings.append(Message(said, Severity.NOTE))
    return share


def _stock(reading: Reading) -> Stock:
    return Stock(tables={"at_age": reading.tables["at_age"]}, given=reading.derived)


def _recompute_ss3(reading: Reading) -> None:
    run: ss3.Run = reading.benchmark
    if run.benchmark is None:
        add_case(run, reading, None, 1.0)
        return
    peak, _, summary_age, female_share = run.benchmark
    counted = _count_only_females(female_share, reading)
    stock = _stock(reading)
    reading.recomputed |= _ss3_points(stock, reading.official, peak, summary_age)
    causes = "retention that changes over time, a bycatch fleet at a fixed F, or late settlement"
    warn_of_differences(reading, causes)
    if recruits := target_recruitment(reading.official):
        said = (
            f"SS3's own SSB and yield at the target rest on {words.as_given(recruits)} recruits, "
            "from its curve. Ours rest on [[mean_recruitment]], and differ unless it is set to "
            "that."
        )
        reading.warnings.append(Message(said, Severity.NOTE))
    add_case(run, reading, stock, counted)


def _recompute_asap(reading: Reading) -> None:
    results, run = reading.benchmark
    reading.recomputed |= _asap_points(results, run)
    if reading.recomputed.get("f_max", 0) is None and _is_beyond_search(results, run):
        del reading.recomputed["f_max"]
        said = (
            f"ASAP's Fmax is a fully selected F above {words.brief(F_LIMIT)}, where we stop "
            "looking, so it is not recomputed."
        )
        reading.warnings.append(Message(said, Severity.NOTE))
    warn_of_differences(reading, "a fleet that is not directed, whose F ASAP holds fixed")


def _is_beyond_search(results: Results, run: Run) -> bool:
    f = run.values[F_AT_AGE][-1]
    return bool(
        (run.official.get("f_max") or 0) > _as_asap_reports(results, run, F_LIMIT * f / f.max())
    )


_RECOMPUTED = {"ss3": _recompute_ss3, "asap": _recompute_asap}


def recompute(reading: Reading) -> None:
    """Fill in `reading.recomputed`, where its reader found what that takes."""
    if reading.benchmark is not None:
        with np.errstate(all="ignore"):
            _RECOMPUTED[reading.format](reading)
        reading.recomputed = {k: v and finite_or_none(v) for k, v in reading.recomputed.items()}
