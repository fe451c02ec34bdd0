"""A report's tables by age: the population and the schedules of any year, or of the benchmark."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats
from engine.readers.formats.ss3.report import Report, Rows, Section
from engine.readers.formats.ss3.time_series import TimeSeries
from engine.readers.reading import Reading
from engine.readers.tables.series import known_sum, ratio

_BENCHMARK = -3  # the benchmark's schedules are stored this many years from the first
_BY_YEAR = ("Fecund", "Asel2", "F", "bodywt")
_PRINTED_ONCE = ("sel_nums", "dead_nums", "dead*wt", "sel*ret_nums", "sel*ret*wt")


class UnrepresentableError(Exception):
    """The report is sound, but does not give the schedules that we need. The message says why."""


class Life(NamedTuple):
    """A year's biology, each [sex, age]."""

    weight: Floats
    fecundity: Floats
    natural_mortality: Floats


class Fishery(NamedTuple):
    """A year's fleets, each [fleet, sex, age]."""

    selectivity: Floats  # of dead fish, unscaled
    catch_weight: Floats
    landed_fraction: Floats
    landings_weight: Floats  # NaN for a fleet that lands all that it kills


@dataclass(frozen=True)
class Population:
    """From the first year to the forecast's last, and from the age at which fish settle."""

    years: range
    ages: range
    morphs: list[str]  # of each sex
    numbers: Floats  # [year, sex, age], at the start of the year
    mid_year: Floats
    virgin: Floats  # [sex, age]

    def in_year(self, year: int) -> Floats:
        return np.asarray(self.numbers[year - self.years[0]])


class ByAge:
    """Looks up any year in the tables by age. Arrays start at the age at which fish settle."""

    def __init__(self, report: Report, series: TimeSeries) -> None:
        self.report, self.series = report, series
        self.fish = _population(report.sections["NUMBERS_AT_AGE"], series)
        self._sexes = range(len(self.fish.morphs))
        self._selex = _selex(report.sections["AGE_SELEX"], series.fleets)
        self._weights = Rows(section := report.sections["MEAN_BODY_WT(Begin)"])
        for (morph, year), cells in section.rows("morph", "yr"):
            self._weights.add(morph, section.whole(year), cells)
        self._mortality = {
            title.removeprefix("Natural_Mortality"): _mortality(section)
            for title, section in report.sections.items()
            if title.startswith("Natural_Mortality")
        }
        self._by_fleet = self._catches(report.sections["CATCH_AT_AGE"])
        self.caught = known_sum(self._by_fleet, axis=1)

    def benchmark_year(self, reading: Reading) -> int:
        stored = self.fish.years[0] + _BENCHMARK
        if (row := self._selex.at([("Fecund", 0, 0)], stored)) is not None and row.any():
            return stored
        last = self.series.last
        reading.warnings.append(f"The run has no benchmark, so schedules are those of {last}.")
        return last

    def life(self, year: int) -> Life:
        weight = self._needed(self._weights.at(self.fish.morphs, year), "MEAN_BODY_WT(Begin)", year)
        fecundity, row = np.zeros_like(weight), self._selex.at([("Fecund", 0, 0)], year)
        fecundity[:1] = self._needed(row, "AGE_SELEX (Fecund)", year)
        return Life(weight, fecundity, self._natural_mortality(year))

    def fishery(self, year: int) -> Fishery:
        if not self.series.fleets:
            raise UnrepresentableError("TIME_SERIES has no fleet that fishes")
        return Fishery(*np.stack([self._fleet(each, year) for each in self.series.fleets], axis=1))

    def last_fishery(self, f_at_age: Floats) -> Fishery:
        """The terminal year's, with the selectivity that its own catches show.

        AGE_SELEX has what survives discarding for the forecast only, and that may have changed.
        """
        fishery = self.fishery(self.series.last)
        f = np.array(self.series.by_fleet(self.series.last, "f"))[:, None, None]
        caught = np.nan_to_num(self._by_fleet[-1])
        of_fleet = f_at_age * ratio(caught, caught.sum(axis=0), 0.0)
        seen = ratio(of_fleet, f)
        return fishery._replace(selectivity=np.where(np.isnan(seen), fishery.selectivity, seen))

    def catch_weight(self, year: int) -> Floats:
        """[sex, age]: the mean of the fleets', by their catches or else alike. NaN if unprinted."""
        try:
            weights = self.fishery(year).catch_weight
        except UnrepresentableError:
            return np.full(self.caught.shape[1:], np.nan)
        caught = np.nan_to_num(self._by_fleet[year - self.fish.years[0]])
        return ratio((caught * weights).sum(axis=0), caught.sum(axis=0), weights.mean(axis=0))

    def benchmark_shares(self, year: int, reading: Reading) -> Floats:
        """Of the fleets' F multipliers, summing to 1."""
        shares = np.zeros(len(self.series.fleets))
        for at, fleet in enumerate(self.series.fleets):
            f, selected = self._factor("F", fleet, year), self._factor("Asel2", fleet, year)
            if f is not None and selected is not None:
                shares[at] = ratio(f.max(), selected.max(), 0.0)
        if not shares.sum() > 0:
            shares = np.array(self.series.by_fleet(self.series.last, "f"))
            if shares.size > 1:
                reading.warnings.append(
                    "Fleets share F as in the last year: no benchmark F is given."
                )
        if shares.size == 1:
            return np.ones(1)
        if not shares.sum() > 0:
            raise UnrepresentableError("no fleet has an F by which to mix their selectivities")
        return np.asarray(shares / shares.sum())

    def f_at_age(self) -> Floats:
        """[year, sex, age] up to the terminal year, from the catches: 3.24 has no F_AT_AGE."""
        numbers = self.fish.numbers[: len(self.caught)]
        if self.series.is_pope:
            m = [self._natural_mortality(year) for year in self.fish.years[: len(numbers)]]
            f = -np.log1p(-ratio(self.caught, numbers * np.exp(-np.array(m) / 2)))
        else:
            z = 2 * np.log(ratio(numbers, self.fish.mid_year[: len(numbers)]))
            f = ratio(self.caught * z, numbers * -np.expm1(-z))
        return np.where(np.isfinite(f) & (f >= 0), f, np.nan)

    def _needed(self, rows: Floats | None, title: str, year: int) -> Floats:
        if rows is None:
            raise UnrepresentableError(f"{title} has no row for {year}")
        return rows[:, self.fish.ages[0] :]

    def _factor(self, name: str, fleet: int, year: int = 0) -> Floats | None:
        rows = self._selex.at([(name, fleet, sex) for sex in self._sexes], year)
        return None if rows is None else rows[:, self.fish.ages[0] :]

    def _fleet(self, fleet: int, year: int) -> Floats:
        selected, weight = self._factor("Asel2", fleet, year), self._factor("bodywt", fleet, year)
        if selected is None or weight is None:
            raise UnrepresentableError(f"AGE_SELEX lacks Asel2 or bodywt for fleet {fleet}")
        met, dead, dead_weight, kept, kept_weight = (self._factor(x, fleet) for x in _PRINTED_ONCE)
        if met is None or dead is None or dead_weight is None:
            if self.series.discards_survive and selected.any():
                raise UnrepresentableError("some discards survive, but AGE_SELEX has no dead_nums")
        elif not _alike(dead, met):
            selected, weight = selected * ratio(dead, met, 1.0), ratio(dead_weight, dead, weight)
        if dead is None or kept is None or kept_weight is None or _alike(kept, dead):
            return np.array([selected, weight, np.ones_like(weight), np.full_like(weight, np.nan)])
        landed = np.minimum(ratio(kept, dead, 1.0), 1)
        return np.array([selected, weight, landed, ratio(kept_weight, kept, weight)])

    def _natural_mortality(self, year: int) -> Floats:
        """Older reports have undated tables: for the benchmark, the last year and the forecast."""
        last, plain = self.series.last, self._mortality.get("")
        part = "_Bmark" if year < self.fish.years[0] else "_endyr" if year <= last else ""
        is_dated = plain is not None and "yr" in plain.section
        if (table := plain if is_dated else self._mortality.get(part, plain)) is None:
            raise UnrepresentableError("the table Natural_Mortality is switched off")
        rows = table.at(self._sexes, year)
        rows = table.at(self._sexes, last) if rows is None else rows
        return self._needed(rows, "Natural_Mortality", year)

    def _catches(self, section: Section) -> Floats:
        """Dead fish [year, fleet, sex, age], with NaN where no row is printed."""
        years, fleets = range(self.fish.years[0], self.series.last + 1), self.series.fleets
        caught = np.full((len(years), len(fleets), 2, section.ages), np.nan)
        kind = "type" if "type" in section else "yr"
        for (fleet, sex, year, which), cells in section.rows("fleet", "sex", "yr", kind):
            is_fished = section.whole(fleet) in fleets  # what predators eat is listed here too
            if is_fished and (kind == "yr" or which == "dead") and section.whole(year) in years:
                row = caught[int(year) - years[0], fleets.index(int(fleet)), _sex(section, sex)]
                row[:] = np.where(np.isnan(row), 0, row) + section.by_age(cells)
        return caught[..., : len(self._sexes), self.fish.ages[0] :]

    @property
    def catch_at_age(self) -> Floats:
        """[year, age], over both sexes."""
        return known_sum(self.caught, axis=1)


def _population(section: Section, series: TimeSeries) -> Population:
    years = range(min(series.years), series.forecast_years.stop)
    limits.within(len(years), limits.YEARS, f"years in {section.source}")
    numbers = {when: np.full((len(years), 2, section.ages), np.nan) for when in "BM"}
    virgin, morphs = np.full((2, section.ages), np.nan), dict[int, str]()
    columns = "sex", "morph", "yr", "beg/mid", "era"
    for (sex, morph, year, when, era), cells in section.rows(*columns):
        at = _sex(section, sex)
        if morphs.setdefault(at, morph) != morph:
            raise UnrepresentableError("it has more than one morph or platoon of a sex")
        if era == "VIRG" and when == "B":
            virgin[at] = section.by_age(cells)
        elif when in numbers and section.whole(year) in years:
            numbers[when][int(year) - years[0], at] = section.by_age(cells)
    sexes = len(morphs)
    if 0 not in morphs or np.isnan(numbers["B"][series.last - years[0], :sexes]).any():
        raise UnrepresentableError(f"NUMBERS_AT_AGE has no numbers for {series.last}")
    first = int(section.ages > 2 and virgin[:sexes, 0].sum() == 0)  # they settle at age 1
    part = np.s_[..., :sexes, first:]
    return Population(
        years,
        range(first, section.ages),
        [morphs[at] for at in range(sexes)],
        *(each[part] for each in (numbers["B"], numbers["M"], virgin)),
    )


def _selex(section: Section, fleets: list[int]) -> Rows:
    """By factor, fleet and sex. The year is 0 for those printed only once."""
    rows, fishing = Rows(section), set(map(str, fleets))
    for (name, fleet, year, sex), cells in section.rows("factor", "fleet", "yr", "sex"):
        if name == "Fecund":
            rows.add((name, 0, 0), section.whole(year), cells)
        elif fleet in fishing and name in _BY_YEAR + _PRINTED_ONCE:
            when = section.whole(year) if name in _BY_YEAR else 0
            rows.add((name, int(fleet), _sex(section, sex)), when, cells)
    return rows


def _mortality(section: Section) -> Rows:
    """By sex. With predators, the rows of area 0 leave out what they eat."""
    rows = Rows(section)
    for _, cells in section.rows():
        row = dict(zip(section.header, cells, strict=True))
        if row.get("area") != "0":
            rows.add(_sex(section, row["sex"]), section.whole(row.get("yr", "0")), cells)
    return rows


def _alike(one: Floats, other: Floats) -> bool:
    """To the six digits that SS3 prints."""
    return np.allclose(one, other, rtol=1e-5, atol=0)


def _sex(section: Section, cell: str) -> int:
    if cell not in ("1", "2"):
        raise section.damaged("a sex is neither 1 nor 2")
    return int(cell) - 1
