"""A report's time series and indices."""

import math
from dataclasses import dataclass, field

from engine.errors import InputError
from engine.readers.reading import Reading
from engine.readers.series import History, Series, add_index, forecast_warning
from engine.readers.ss3.report import Report, Section
from engine.readers.stream import ends_early

_SUMMED = {"recruits": "recruit_0", "ssb": "spawnbio", "biomass": "bio_all"}


@dataclass
class TimeSeries:
    history: History = field(default_factory=dict)
    years: set[int] = field(default_factory=set)
    seasons: set[str] = field(default_factory=set)
    areas: set[str] = field(default_factory=set)
    last_f: dict[int, float] = field(default_factory=dict)  # by fleet, for those that fish
    discards_survive: bool = False


def time_series(report: Report, reading: Reading) -> TimeSeries:
    if (section := report.sections.get("TIME_SERIES")) is None:
        raise InputError(
            f"{report.source} has no table TIME_SERIES: it ends early, or that table is switched "
            "off. Hand over a whole report with it."
        )
    found, later = TimeSeries(), set()
    for (era, year, season, area), cells in section.rows("era", "yr", "seas", "area"):
        if era == "FORE":
            later.add(section.whole(year))
        elif era == "TIME":
            found.years.add(section.whole(year))
            found.seasons.add(season)
            found.areas.add(area)
            _add_row(found, section, dict(zip(section.header, cells, strict=True)))
    if not found.years:
        raise section.damaged("it has no rows of the era TIME, or ends early")
    last, stated = max(found.years), report.stated("End_year")
    if not later and stated.isdecimal() and last < section.whole(stated):
        raise ends_early(report.source, f"at {last} in the table TIME_SERIES")
    if later:
        reading.warnings.append(forecast_warning(later, last))
    return found


def _add_row(found: TimeSeries, section: Section, row: dict[str, str]) -> None:
    def summed(prefix: str) -> float:
        cells = (cell for column, cell in row.items() if column.startswith(prefix))
        return sum(section.number(cell) for cell in cells if cell not in ("_", "--"))

    year = int(row["yr"])
    values = {
        name: section.number(row[column]) for name, column in _SUMMED.items() if column in row
    }
    if any(column.startswith("dead(b):") for column in row):
        values["catch"] = summed("dead(b):")
        found.discards_survive |= summed("sel(b):") > 1.0001 * values["catch"]
    if row["seas"] != "1":
        values.pop("biomass", None)
    for name, value in values.items():
        if not math.isnan(value):
            by_year = found.history.setdefault(name, {})
            by_year[year] = by_year.get(year, 0.0) + value
    for column, cell in row.items():
        if column.startswith(("f:_", "hrate:_")) and cell != "--":
            found.last_f[section.whole(column.partition(":_")[2])] = section.number(cell)


def add_indices(report: Report, found: TimeSeries, reading: Reading) -> None:
    if (section := report.sections.get("INDEX_2")) is None:
        reading.warnings.append(f"{report.source} has no table INDEX_2, so no index was read.")
        return
    name = "fleet_name" if "fleet_name" in section else "fleet"
    timing = next((column for column in ("month", "seas") if column in section), "fleet")
    use = "use" if "use" in section else "obs"
    fleets: dict[str, list[tuple[str, int, float, float]]] = {}
    for (fleet, when, year, *figures), _ in section.rows(name, timing, "yr", "obs", "se", use):
        observed, spread, used = map(section.number, figures)
        if used > 0 and section.whole(year) in found.years:
            fleets.setdefault(fleet, []).append((when, int(year), observed, spread))
    for fleet, rows in fleets.items():
        several_a_year = len({row[1] for row in rows}) < len(rows)
        if several_a_year:
            reading.warnings.append(f"{fleet} is seen more than once a year: one index a {timing}.")
        if any(observed <= 0 for _, _, observed, _ in rows):
            reading.warnings.append(f"{fleet} has values of 0 or less, which are read as missing.")
        parts: dict[str, tuple[Series, Series]] = {}
        for when, year_seen, observed, spread in rows:
            label = f"{fleet} {timing} {when}" if several_a_year else fleet
            values, spreads = parts.setdefault(label, ({}, {}))
            values[year_seen], spreads[year_seen] = observed, spread
        for label, (values, spreads) in parts.items():
            add_index(found.history, label, values, spreads)
