"""A report's series by year: its history, its indices, and the rows of its forecast."""

import math
from dataclasses import dataclass, field

from engine.base import limits, words
from engine.base.errors import InputError
from engine.base.messages import Message
from engine.readers.formats.ss3.report import Fleet, Report, Section
from engine.readers.reading import Reading
from engine.readers.tables.series import History, Series, add_index, forecast_warning
from engine.readers.text.stream import ends_early

_SUMMED = {"recruits": "recruit_0", "ssb": "spawnbio", "biomass": "bio_all"}
_OF_FLEETS = ("dead(b):_", "retain(b):_", "f:_", "hrate:_")
_ABUNDANCE = ("0", "1", "30")  # numbers, biomass and SSB; others are effort, recruits, depletion
_NORMAL_ERROR = "-1"


@dataclass
class TimeSeries:
    history: History = field(default_factory=dict)
    years: set[int] = field(default_factory=set)
    seasons: set[str] = field(default_factory=set)
    areas: set[str] = field(default_factory=set)
    fleets: list[int] = field(default_factory=list)  # those that fish
    sums: dict[int, dict[str, float]] = field(default_factory=dict)  # over areas and seasons
    forecast_years: range = range(0)
    discards_survive: bool = False
    is_pope: bool = False  # its Fs are harvest rates, taken in the middle of the year

    @property
    def last(self) -> int:
        return max(self.years)

    def value(self, year: int, column: str) -> float:
        return self.sums[year].get(column, math.nan)

    def by_fleet(self, year: int, quantity: str) -> list[float]:
        quantity = "hrate" if quantity == "f" and self.is_pope else quantity
        return [self.value(year, f"{quantity}:_{fleet}") for fleet in self.fleets]


def time_series(report: Report, reading: Reading) -> TimeSeries:
    if (section := report.sections.get("TIME_SERIES")) is None:
        raise InputError(
            f"{report.source} has no table TIME_SERIES: it ends early, or that table is switched "
            "off. Hand over a whole report with it."
        )
    numbered = (name.partition(":_")[2] for name in section.header if name.startswith(_OF_FLEETS))
    found = TimeSeries(fleets=sorted(set(map(section.whole, numbered))))
    limits.within(len(found.fleets), limits.FLEETS, f"fleets in {report.source}")
    found.is_pope = any(name.startswith("hrate:_") for name in section.header)
    for (era, year, season, area), cells in section.rows("era", "yr", "seas", "area"):
        if era in ("TIME", "FORE"):
            _add_row(found.sums.setdefault(section.whole(year), {}), section, cells, season)
        if era == "TIME":
            found.years.add(int(year))
            found.seasons.add(season)
            found.areas.add(area)
    if not found.years:
        raise section.damaged("it has no rows of the era TIME, or ends early")
    limits.within(len(found.sums), limits.YEARS, f"years in {report.source}")
    later, stated = found.sums.keys() - found.years, report.stated("End_year")
    if not later and stated.isdecimal() and found.last < section.whole(stated):
        raise ends_early(report.source, f"at {found.last} in the table TIME_SERIES")
    if later:
        reading.warnings.append(forecast_warning(later, found.last))
    end = found.last + 1
    while end in later and found.value(end, "spawnbio") > 0:  # a run without one prints zeros
        end += 1
    if skipped := [year for year in later if year > end and end not in later]:
        raise section.damaged(f"its forecast has {min(skipped)} but not {end}")
    found.forecast_years = range(found.last + 1, end)
    _fill_history(found)
    return found


def _add_row(sums: dict[str, float], section: Section, cells: list[str], season: str) -> None:
    for column, cell in zip(section.header, cells, strict=True):
        is_wanted = column.startswith((*_OF_FLEETS, "sel(b):_", "abc_buffer"))
        if not (is_wanted or column in _SUMMED.values()) or cell in ("_", "--"):
            continue
        if column != "bio_all" or season == "1":
            sums[column] = sums.get(column, 0.0) + section.number(cell)


def _fill_history(found: TimeSeries) -> None:
    for year in sorted(found.years):
        sums = found.sums[year]
        values = {name: found.value(year, column) for name, column in _SUMMED.items()}
        if dead := [value for name, value in sums.items() if name.startswith("dead(b):")]:
            values["catch"] = sum(dead)
            met = sum(value for name, value in sums.items() if name.startswith("sel(b):"))
            found.discards_survive |= met > 1.0001 * sum(dead)
        for name, value in values.items():
            if not math.isnan(value):
                found.history.setdefault(name, {})[year] = value


def add_indices(report: Report, found: TimeSeries, reading: Reading) -> None:
    if (section := report.sections.get("INDEX_2")) is None:
        reading.warnings.append(f"{report.source} has no table INDEX_2, so no index was read.")
        return
    name = "fleet_name" if "fleet_name" in section else "fleet"
    timing = next((column for column in ("month", "seas") if column in section), "fleet")
    use = "use" if "use" in section else "obs"
    fleets: dict[str, list[tuple[str, int, float, float]]] = {}
    others: dict[str, None] = {}
    columns = "fleet", name, timing, "yr", "obs", "se", use
    for (number, fleet, when, year, *figures), _ in section.rows(*columns):
        observed, spread, used = map(section.number, figures)
        if not (used > 0 and section.whole(year) in found.years):
            continue
        kind = report.fleet(section.whole(number)) if number.isdigit() else Fleet(fleet)
        if kind.index_units not in _ABUNDANCE:
            others[fleet] = None
            continue
        if kind.index_error == _NORMAL_ERROR and observed > 0:
            spread /= observed
        fleets.setdefault(fleet, []).append((when, int(year), observed, spread))
    if others:
        reading.warnings.append(
            "Left out of the indices, as series of effort, recruitment or depletion and not of "
            f"abundance: {words.listed(others)}."
        )
    for fleet, rows in fleets.items():
        several_a_year = len({row[1] for row in rows}) < len(rows)
        if several_a_year:
            reading.warnings.append(f"{fleet} is seen more than once a year: one index a {timing}.")
        if any(observed <= 0 for _, _, observed, _ in rows):
            said = f"{fleet} has values of 0 or less, which are read as missing."
            reading.warnings.append(Message(said))
        parts: dict[str, tuple[Series, Series]] = {}
        for when, year_seen, observed, spread in rows:
            label = f"{fleet} {timing} {when}" if several_a_year else fleet
            values, spreads = parts.setdefault(label, ({}, {}))
            values[year_seen], spreads[year_seen] = observed, spread
        for label, (values, spreads) in parts.items():
            add_index(found.history, label, values, spreads)
