"""What a report prints of its last year and its forecast, from which both are worked out again."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.readers.formats.ss3.at_age import ByAge, Fishery, Life, UnrepresentableError
from engine.readers.formats.ss3.estimates import Estimates
from engine.readers.formats.ss3.report import Report
from engine.readers.formats.ss3.time_series import TimeSeries
from engine.readers.text.stream import number_in

_YEARS_KEPT = 60  # of the past: enough for trends, and a small table


class Printed(NamedTuple):
    """A year's results, NaN where there is none. Arrays are [fleet]."""

    year: int
    ssb: float
    recruits: float
    ofl: float
    counted_catch: float  # ForeCatch, which may leave bycatch out
    counted_catch_sd: float
    abc_buffer: float
    catch: Floats
    landings: Floats
    f: Floats


class Benchmark(NamedTuple):
    peak: float  # of the selectivity, before it was scaled to 1
    shares: Floats  # [fleet], of F
    summary_age: int  # biomass counts from it
    female_share: float | None


@dataclass(frozen=True)
class Yearly:
    """Schedules by year. Fisheries and numbers start at the terminal year."""

    ages: range
    life: dict[int, Life]
    f_at_age: dict[int, Floats]  # [sex, age], up to the terminal year
    catch_weight: dict[int, Floats]  # likewise
    fishery: dict[int, Fishery]
    numbers: dict[int, Floats]  # NaN where the report has none
    virgin_recruits: float


@dataclass(frozen=True, kw_only=True)
class Run:
    source: str
    fleets: list[str]
    is_bycatch: list[bool]
    is_pope: bool
    last: Printed
    forecast: list[Printed]
    virgin_ssb: float | None
    deviations: dict[int, float]  # recruits over the curve's, by year of spawning
    benchmark: Benchmark | None = None  # None if the report gives no schedules
    yearly: Yearly | None = None


def printed_run(report: Report, series: TimeSeries, estimates: Estimates) -> Run:
    def printed(year: int) -> Printed:
        return Printed(
            year,
            series.value(year, "spawnbio"),
            series.value(year, "recruit_0"),
            estimates.positive(f"oflcatch_{year}") or math.nan,
            estimates.values.get(f"forecatch_{year}", math.nan),
            estimates.sds.get(f"forecatch_{year}", 0.0),
            series.value(year, "abc_buffer"),
            *(np.maximum(series.by_fleet(year, name), 0) for name in ("dead(b)", "retain(b)", "f")),
        )

    names = [report.fleet(number).name for number in series.fleets]
    if len(set(names)) < len(names):
        names = [f"{name} {number}" for name, number in zip(names, series.fleets, strict=True)]
    return Run(
        source=report.source,
        fleets=names,
        is_bycatch=[report.fleet(number).is_bycatch for number in series.fleets],
        is_pope=series.is_pope,
        last=printed(series.last),
        forecast=[printed(year) for year in series.forecast_years],
        virgin_ssb=estimates.positive("ssb_virgin"),
        deviations=_deviations(report),
    )


def yearly(tables: ByAge, f_at_age: Floats) -> Yearly:
    last, later, fish = tables.series.last, tables.series.forecast_years, tables.fish
    years = fish.years[max(last + 1 - _YEARS_KEPT - fish.years[0], 0) :]
    life = {year: tables.life(year) for year in years}
    fishery = {last: tables.last_fishery(f_at_age[-1])}
    fishery |= {year: tables.fishery(year) for year in later}
    for year, fleets in fishery.items():
        if not all((np.array(each) >= 0).all() for each in (life[year], fleets[:3])):
            raise UnrepresentableError(f"its schedules for {year} have missing values")
    if np.isnan(tables.series.by_fleet(last, "f")).any():
        raise UnrepresentableError(f"TIME_SERIES lacks a fleet's F in {last}")
    return Yearly(
        fish.ages,
        life,
        {year: f_at_age[year - fish.years[0]] for year in years if year <= last},
        {year: tables.catch_weight(year) for year in years if year <= last},
        fishery,
        {year: fish.in_year(year) for year in fishery},
        float(fish.virgin[:, 0].sum()),
    )


def _deviations(report: Report) -> dict[int, float]:
    """None at all unless the curve is Beverton-Holt, SS3's function 3."""
    section = report.sections.get("SPAWN_RECRUIT")
    if not (section and re.search(r"Function:\s+3\b|\b3 # SR_Function", section.notes)):
        return {}
    found = {}
    for cells in section.ragged_rows():
        row = dict(zip(section.header, cells, strict=False))
        expected, predicted = (number_in(row.get(name, "")) for name in ("exp_recr", "pred_recr"))
        if expected and predicted and row["yr"].isdecimal():
            found[section.whole(row["yr"])] = predicted / expected
    return found
