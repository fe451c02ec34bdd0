"""A report's tables by age: the population of each year, and the benchmark's own schedules."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats
from engine.readers.formats.ss3.estimates import TimeSeries
from engine.readers.formats.ss3.report import Report, Section
from engine.readers.reading import Reading
from engine.readers.tables.series import ratio

Key = TypeVar("Key", bound=Hashable)

_BENCHMARK = -3  # the benchmark's schedules are stored this many years from the first
_BY_YEAR = ("Fecund", "Asel2", "F", "bodywt")
_FORECAST_ONLY = ("sel_nums", "dead_nums", "dead*wt")


class UnrepresentableError(Exception):
    """The report is sound, but does not give one set of schedules. The message says why."""


@dataclass(frozen=True)
class Population:
    numbers: Floats  # [year, sex, age], at the start of the year
    mid_year: Floats
    virgin: Floats  # [sex, age]
    morphs: list[str]  # of each sex

    def f_at_age(self, catches: Floats) -> Floats:
        """By Baranov's equation, since older reports have no F_AT_AGE."""
        z = 2 * np.log(ratio(self.numbers, self.mid_year))
        return ratio(catches * z, self.numbers * -np.expm1(-z))


@dataclass(frozen=True)
class Schedules:
    """Each [sex, age]."""

    weight: Floats
    fecundity: Floats
    natural_mortality: Floats
    selectivity: Floats  # of dead fish, for fleet multipliers that sum to 1
    catch_weight: Floats


def population(section: Section, years: range) -> Population:
    limits.within(len(years), limits.YEARS, f"years in {section.source}")
    numbers = {when: np.full((len(years), 2, section.ages), np.nan) for when in "BM"}
    virgin, morphs = np.full((2, section.ages), np.nan), dict[int, str]()
    for (sex, morph, year, when, era), cells in section.rows(
        "sex", "morph", "yr", "beg/mid", "era"
    ):
        at = _sex(section, sex)
        if morphs.setdefault(at, morph) != morph:
            raise UnrepresentableError("it has more than one morph or platoon of a sex")
        if era == "VIRG" and when == "B":
            virgin[at] = section.by_age(cells)
        elif when in numbers and section.whole(year) in years:
            numbers[when][int(year) - years[0], at] = section.by_age(cells)
    sexes = len(morphs)
    if 0 not in morphs or np.isnan(numbers["B"][-1, :sexes]).any():
        raise UnrepresentableError(f"NUMBERS_AT_AGE has no numbers for {years[-1]}")
    of_sex = [morphs[at] for at in range(sexes)]
    return Population(numbers["B"][:, :sexes], numbers["M"][:, :sexes], virgin[:sexes], of_sex)


def catches(section: Section, years: range) -> Floats:
    """Dead fish of all fleets [year, sex, age], with two sexes whatever the model has."""
    caught = np.full((len(years), 2, section.ages), np.nan)
    kind = "type" if "type" in section else "yr"
    for (sex, year, which), cells in section.rows("sex", "yr", kind):
        if (kind == "yr" or which == "dead") and section.whole(year) in years:
            row = caught[int(year) - years[0], _sex(section, sex)]
            row[:] = np.where(np.isnan(row), 0, row) + section.by_age(cells)
    return caught


def schedules(report: Report, series: TimeSeries, fish: Population, reading: Reading) -> Schedules:
    selex, weights = report.sections["AGE_SELEX"], report.sections["MEAN_BODY_WT(Begin)"]
    first, last = min(series.years), max(series.years)
    stored, sexes = first + _BENCHMARK, range(len(fish.morphs))
    factors = _factors(selex, {str(stored), str(last)})
    year = stored
    if not np.any(factors.get(("Fecund", "NA", stored, 0), 0)):
        year = last
        reading.warnings.append(f"The run has no benchmark, so schedules are those of {last}.")
    by_morph = {
        morph: weights.by_age(cells)
        for (morph, when), cells in weights.rows("morph", "yr")
        if when == str(year)
    }
    weight = np.array([_needed(by_morph, morph, weights.title, year) for morph in fish.morphs])
    fecundity = np.zeros_like(weight)
    fecundity[0] = _needed(factors, ("Fecund", "NA", year, 0), "AGE_SELEX (Fecund)", year)

    def factor(name: str, fleet: int) -> Floats | None:
        keys = [(name, str(fleet), year if name in _BY_YEAR else 0, sex) for sex in sexes]
        return np.array([factors[key] for key in keys]) if set(keys) <= factors.keys() else None

    selectivity, weighed = _fishery(factor, series, reading)
    mortality = _mortality(report, sexes, year, last)
    return Schedules(weight, fecundity, mortality, selectivity, ratio(weighed, selectivity, weight))


def _factors(section: Section, years: set[str]) -> dict[tuple[str, str, int, int], Floats]:
    """Rows by factor, fleet, year and sex. The year is 0 for those printed only once."""
    found: dict[tuple[str, str, int, int], Floats] = {}
    for (name, fleet, year, sex), cells in section.rows("factor", "fleet", "yr", "sex"):
        if name in _FORECAST_ONLY or (name in _BY_YEAR and year in years):
            at = 0 if name == "Fecund" else _sex(section, sex)
            key = (
                name,
                "NA" if name == "Fecund" else fleet,
                int(year) if name in _BY_YEAR else 0,
                at,
            )
            found.setdefault(key, section.by_age(cells))
    return found


def _fishery(
    factor: Callable[[str, int], Floats | None], series: TimeSeries, reading: Reading
) -> tuple[Floats, Floats]:
    """Selectivity of dead fish, and the same times their weight, summed over the fleets."""
    fleets = {}
    for fleet in series.last_f:
        selected, weight = factor("Asel2", fleet), factor("bodywt", fleet)
        if selected is None or weight is None:
            raise UnrepresentableError(f"AGE_SELEX lacks Asel2 or bodywt for fleet {fleet}")
        fleets[fleet] = selected, weight
    shares = {
        fleet: float(ratio(f.max(), selected.max(), 0.0))
        for fleet, (selected, _) in fleets.items()
        if (f := factor("F", fleet)) is not None
    }
    if not sum(shares.values()) > 0:
        shares = series.last_f
        if len(shares) > 1:
            reading.warnings.append("Fleets share F as in the last year: no benchmark F is given.")
    if not (whole := sum(shares.values())) > 0:
        if len(fleets) != 1:
            raise UnrepresentableError("no fleet has an F by which to mix their selectivities")
        shares, whole = dict.fromkeys(fleets, 1.0), 1.0
    parts = []
    for fleet, share in shares.items():
        selected, weight = fleets[fleet]
        met, dead, dead_weight = (factor(name, fleet) for name in _FORECAST_ONLY)
        if met is None or dead is None or dead_weight is None:
            if series.discards_survive and share > 0:
                raise UnrepresentableError("some discards survive, but AGE_SELEX has no dead_nums")
        elif not np.allclose(dead, met, rtol=1e-5, atol=0):
            selected, weight = selected * ratio(dead, met, 1.0), ratio(dead_weight, dead, weight)
        parts.append(share / whole * np.array([selected, selected * weight]))
    selectivity, weighed = np.sum(parts, axis=0)
    return selectivity, weighed


def _mortality(report: Report, sexes: range, year: int, last: int) -> Floats:
    section = report.sections.get("Natural_Mortality")
    if section is None or "yr" not in section:
        section = report.sections.get("Natural_Mortality_Bmark", section)
    if section is None:
        raise UnrepresentableError("the table Natural_Mortality is switched off")
    found: dict[int, Floats] = {}
    for (sex, when), cells in section.rows("sex", "yr" if "yr" in section else "sex"):
        # The benchmark's rows come first; where there are none, the last year's stand in.
        if "yr" not in section or when in (str(year), str(last)):
            found.setdefault(_sex(section, sex), section.by_age(cells))
    return np.array([_needed(found, sex, section.title, year) for sex in sexes])


def _sex(section: Section, cell: str) -> int:
    if cell not in ("1", "2"):
        raise section.damaged("a sex is neither 1 nor 2")
    return int(cell) - 1


def _needed(rows: Mapping[Key, Floats], key: Key, title: str, year: int) -> Floats:
    if key not in rows:
        raise UnrepresentableError(f"{title} has no row for {year}")
    return rows[key]
