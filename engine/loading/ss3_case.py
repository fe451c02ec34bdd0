"""A Stock Synthesis run's last year and forecast as our tables and settings.

The printed results go to `official` alone, where the check reads them. No projection does.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.base.messages import Message, Severity
from engine.council.check import AGREES_WITHIN, check_of
from engine.dynamics.year import BEVERTON_HOLT, alive_at_spawning, curve_recruits
from engine.equilibrium.points import spr_point
from engine.loading.ss3_controls import Controls, fixed_f, infer
from engine.readers.formats.ss3.at_age import Fishery, Life
from engine.readers.formats.ss3.read import table_by_age
from engine.readers.formats.ss3.run import Printed, Run, Yearly
from engine.readers.reading import Reading
from engine.readers.tables.series import ratio, span
from engine.stock.settings import Settings
from engine.stock.stock import Stock
from engine.stock.table import Table

Schedules = TypeVar("Schedules", Life, Fishery)

_SAME = 1e-3  # far above the rounding of six digits, and well below what the check allows
_LEAST_YEARS = 3  # of advice


def add_case(run: Run, reading: Reading, stock: Stock | None, female_share: float) -> None:
    """`stock` holds the benchmark's schedules; its maturity was multiplied by `female_share`."""
    reading.derived |= {"official_case": True, "rule": "assessment"}
    reading.derived["advice_years"] = max(len(run.forecast), _LEAST_YEARS)
    if stock and run.benchmark:
        reading.derived |= _scale_of_f(reading.official, run.benchmark.summary_age, stock.axes.ages)
    if not (stock and run.benchmark and run.yearly):
        _add_tables([_official(run, None)], reading)
        return
    settings, benchmark, controls = stock.settings, run.benchmark, None
    yearly = _with_spawning(run, run.yearly, settings, female_share)
    run, yearly = _without_uncounted(_counting_settlers(run, yearly), yearly)
    if run.forecast:
        point, unfished = spr_point(stock), reading.official.get("unfished_ssb")
        controls = infer(run, yearly, benchmark, point.f if point else None, settings, unfished)
    recruits = _recruits(run, yearly, settings)
    tables = [_by_year(run, yearly, settings), _selectivity(run, yearly), _fleets(run, controls)]
    _add_tables([*tables, *_forecast(run, controls, recruits), _official(run, controls)], reading)
    reading.derived |= {"recruitment_lag": yearly.ages[0], "virgin_ssb": run.virgin_ssb}
    if settings.steepness and settings.unfished_recruitment:
        reading.derived["recruitment_model"] = "curve"
    is_off_curve = bool(recruits.get("recruits"))
    if controls:
        reading.derived |= _settings(controls)
        reading.assumptions += controls.assumptions
        reading.warnings += _warnings(run, controls, is_off_curve=is_off_curve)
    if is_off_curve:
        reading.assumptions.append(
            "The forecast's recruits follow no curve that we have, and are taken as printed."
        )
    if run.is_pope:
        reading.warnings.append(_pope(reading))


def _add_tables(tables: Sequence[Table], reading: Reading) -> None:
    """A table that was handed over beside the report takes the place of the report's."""
    theirs = {table.name for table in tables} & reading.tables.keys()
    if theirs & {"fleets", "selectivity"}:  # they name the same fleets
        theirs |= {"fleets", "selectivity"}
    reading.tables |= {table.name: table for table in tables if table.name not in theirs}
    if "official" in theirs:
        reading.derived["official_case"] = None
        reading.warnings.append(
            "The table official was handed over, so the report's own results are not checked."
        )
    if replaced := sorted(theirs - {"official"}):
        reading.warnings.append(
            f"Tables handed over take the place of the report's {words.listed(replaced)}."
        )


def _scale_of_f(
    official: Mapping[str, Any], summary_age: int, ages: Sequence[int]
) -> dict[str, object]:
    if (basis := official.get("f_basis")) is None:
        return {}
    if basis == "sum_of_fleets":
        return {"f_basis": basis, "f_scale": "full"}
    first, last = official.get("f_ages", (summary_age, ages[-1]))
    first, last = max(first, ages[0]), min(last, ages[-1])
    scale: dict[str, object] = {"f_basis": basis, "f_ages": (first, last), "f_scale": "full"}
    if basis == "numbers_weighted_mean":
        scale["f_from_survival"] = True
    return scale if first <= last else {}


def _with_spawning(run: Run, yearly: Yearly, settings: Settings, female_share: float) -> Yearly:
    """Some versions print a forecast year's Fecund for other weights than its SSB has."""
    life = {
        year: each._replace(fecundity=female_share * each.fecundity)
        for year, each in yearly.life.items()
    }
    before = settings.f_before_spawning, settings.m_before_spawning
    for printed in run.forecast:
        year = printed.year
        f = np.tensordot(printed.f, yearly.fishery[year].selectivity, 1)
        alive = np.vectorize(alive_at_spawning)(f, life[year].natural_mortality, *before)
        own, earlier = (
            abs((yearly.numbers[year] * alive * life[each].fecundity).sum() / printed.ssb - 1)
            for each in (year, year - 1)
        )
        if own > _SAME and earlier < own:
            life[year] = life[year]._replace(fecundity=life[year - 1].fecundity)
    return replace(yearly, life=life)


def _counting_settlers(run: Run, yearly: Yearly) -> Run:
    """Our recruits stand at the start of the year. Fish that settle later in it are fewer."""

    def counted(printed: Printed) -> Printed:
        first = float(yearly.numbers[printed.year][:, 0].sum())
        is_other = abs(ratio(first, printed.recruits) - 1) > _SAME
        return printed._replace(recruits=first) if is_other else printed

    return replace(run, forecast=list(map(counted, run.forecast)))


def _without_uncounted(run: Run, yearly: Yearly) -> tuple[Run, Yearly]:
    """Bycatch that ForeCatch leaves out still kills fish, but weighs nothing in a limit."""
    if not run.forecast:
        return run, yearly
    first, is_fixed = run.forecast[0], fixed_f(run) > 0
    short = first.catch.sum() - first.counted_catch
    for left_out in (is_fixed, *(np.eye(is_fixed.size, dtype=bool)[is_fixed])):
        bycatch = first.catch[left_out].sum()
        if abs(short - bycatch) < min(1e-4 * first.catch.sum(), bycatch / 2):
            break
    else:
        return run, yearly
    counts = ~left_out
    forecast = [
        x._replace(catch=x.catch * counts, landings=x.landings * counts) for x in run.forecast
    ]
    fishery = dict(yearly.fishery)
    for year in (printed.year for printed in forecast):
        fishery[year] = fishery[year]._replace(
            catch_weight=fishery[year].catch_weight * counts[:, None, None],
            landings_weight=fishery[year].landings_weight * counts[:, None, None],
        )
    return replace(run, forecast=forecast), replace(yearly, fishery=fishery)


def _recruits(run: Run, yearly: Yearly, settings: Settings) -> dict[str, list[float]]:
    """A column of `forecast`: multipliers of the curve if it gives the report's recruits."""
    printed, lag = [year.recruits for year in run.forecast], yearly.ages[0]
    steepness, r0 = settings.steepness, settings.unfished_recruitment
    if not (steepness and r0 and run.virgin_ssb):
        return {"recruits": printed}
    is_held = steepness < 1 and len(printed) > 2 and len(set(printed)) == 1
    spawning = [run.last, *run.forecast][1 - lag :][: len(printed)]
    virgin = yearly.virgin_recruits if yearly.virgin_recruits > 0 else r0
    multipliers = [run.deviations.get(each.year, math.nan) * virgin / r0 for each in spawning]
    on_curve = [
        multiplier * r0 * curve_recruits(BEVERTON_HOLT, steepness, each.ssb / run.virgin_ssb)
        for multiplier, each in zip(multipliers, spawning, strict=True)
    ]
    if is_held or not np.allclose(on_curve, printed, rtol=AGREES_WITHIN / 2, atol=0):
        return {"recruits": printed}
    return {"recruitment_multiplier": [round(each, 5) for each in multipliers]}


def _changing(by_year: Mapping[int, Schedules], last: int) -> dict[int, Schedules]:
    """Without the forecast years that repeat the one before. The terminal year never carries on."""
    repeats = {
        year
        for (before, earlier), (year, later) in pairwise(by_year.items())
        if before > last and np.array_equal(earlier, later, equal_nan=True)
    }
    return {year: each for year, each in by_year.items() if year not in repeats}


def _by_year(run: Run, yearly: Yearly, settings: Settings) -> Table:
    life = _changing(yearly.life, run.last.year)
    weight, fecundity, mortality = np.stack(list(life.values()), axis=1)
    blank = np.full(weight.shape[1:], np.nan)
    values = {
        "weight": weight,
        "catch_weight": np.array([yearly.catch_weight.get(year, blank) for year in life]),
        "maturity": ratio(fecundity, weight, 0.0) / settings.spawning_output_scale,
        "natural_mortality": mortality,
        "f": np.array([yearly.f_at_age.get(year, blank) for year in life]),
    }
    return table_by_age("by_year", {"year": list(life)}, yearly.ages, values, run.source)


def _selectivity(run: Run, yearly: Yearly) -> Table:
    fishery = _changing(yearly.fishery, run.last.year)
    values = dict(zip(Fishery._fields, np.stack(list(fishery.values()), axis=1), strict=True))
    if np.isnan(values["landings_weight"]).all():
        del values["landed_fraction"], values["landings_weight"]
    keys: dict[str, Sequence[object]] = {"year": list(fishery), "fleet": run.fleets}
    return table_by_age("selectivity", keys, yearly.ages, values, run.source)


def _fleets(run: Run, controls: Controls | None) -> Table:
    years: dict[int, dict[str, Floats]] = {run.last.year: {"f": run.last.f}}
    for at, printed in enumerate(run.forecast):
        columns, is_fixed = {}, np.zeros(len(run.fleets), dtype=bool)
        if controls:
            is_fixed = controls.fixed_f > 0
            columns["f_share"] = np.where(is_fixed, np.nan, controls.level.shares)
            columns["fixed_f"] = np.where(is_fixed, controls.fixed_f, np.nan)
        if not (controls and printed.year in controls.catch_buffer):
            columns["catch"] = np.where(is_fixed, np.nan, printed.catch)
        if at == 0 or "catch" in columns:
            years[printed.year] = columns
    rows = [
        {"year": year, "fleet": fleet} | {name: each[at] for name, each in columns.items()}
        for year, columns in years.items()
        for at, fleet in enumerate(run.fleets)
    ]
    return _table("fleets", rows, run.source)


def _forecast(
    run: Run, controls: Controls | None, recruits: Mapping[str, Sequence[float]]
) -> Iterator[Table]:
    rows = []
    for at, year in enumerate(printed.year for printed in run.forecast):
        row = {"year": year} | {name: values[at] for name, values in recruits.items()}
        if controls:
            row["f_buffer"] = controls.buffers.f_buffer.get(year, math.nan)
            row["catch_buffer"] = controls.catch_buffer.get(year, math.nan)
        rows.append(row)
    if rows:
        yield _table("forecast", rows, run.source)


def _official(run: Run, controls: Controls | None) -> Table:
    rows: list[dict[str, Any]] = [{"year": run.last.year, "fleet": "", "ssb": run.last.ssb}]
    for printed in run.forecast:
        year, catch = {"year": printed.year, "fleet": ""}, printed.catch.sum()
        follows = controls is not None and printed.year in controls.catch_buffer
        limits = {"ofl": printed.ofl, "acl": catch if follows else math.nan}
        stock = {"ssb": printed.ssb, "recruits": printed.recruits}
        rows.append(year | limits | stock | {"catch": catch, "landings": printed.landings.sum()})
        for at, fleet in enumerate(run.fleets):
            taken = {"catch": printed.catch[at], "landings": printed.landings[at]}
            rows.append(year | {"fleet": fleet} | taken)
    return _table("official", rows, run.source)


def _table(name: str, rows: Sequence[Mapping[str, Any]], source: str) -> Table:
    """With the columns that hold any value, and without the dust of sums."""
    names = dict.fromkeys(key for row in rows for key, cell in row.items() if cell == cell)
    cells = {key: [row.get(key, math.nan) for row in rows] for key in names}
    for key in names.keys() - {"year", "fleet"}:
        cells[key] = [float(f"{cell:.12g}") for cell in cells[key]]
    return Table(name, cells, source)


def _settings(controls: Controls) -> dict[str, object]:
    settings = dict(controls.rule)
    if not controls.level.is_target:
        settings["forecast_f"] = controls.level.f
    if ramp := controls.buffers.ramp:
        settings["ramp"] = "catch" if ramp.of_catch else "f"
        settings["ramp_top"], settings["ramp_bottom"] = (float(f"{x:.12g}") for x in ramp[:2])
    return settings


def _pope(reading: Reading) -> Message:
    """Its error builds up from year to year, so only the whole check can tell if it matters."""
    verdict = check_of(Stock(tables=reading.tables, given=reading.derived)).verdict
    return Message(
        "The run takes each year's catch at once in mid-year (Pope's approximation), and we take "
        "it all through the year. The two part as F rises.",
        Severity.DECISIVE if verdict == "differs" else Severity.NOTE,
    )


def _warnings(run: Run, controls: Controls, *, is_off_curve: bool) -> Iterator[Message]:
    errors = controls.ofl_errors
    missed = [year for year, error in errors.items() if abs(error) > AGREES_WITHIN]
    if not controls.level.is_target:
        yield Message(
            f"The report's forecast is at an F of {words.rate(controls.level.f)} ([[forecast_f]]), "
            "so what it calls the OFL is not the catch at our target F.",
            Severity.NOTE,
        )
    if missed and not run.is_pope:
        worst = max(missed, key=lambda year: abs(errors[year]))
        said = (
            f"The report's OFL for {worst} is {words.ratio(ratio(1, 1 + errors[worst]).item())} "
            "times the catch that its own numbers at age give at the F inferred"
        )
        if len(missed) > 1:
            said += f", and {len(missed)} of its OFLs in {span(missed)} miss by more than 1%"
        if is_off_curve and min(errors) not in missed:
            said += ". Its recruits are held off the curve, but SS3 sets OFLs on the curve's"
        yield Message(f"{said}.", Severity.DECISIVE)
