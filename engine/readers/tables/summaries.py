"""The series by year that stand beside tables by year and age: what the assessment states."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.readers.headings import VALUE, named, our_name, plain
from engine.readers.reading import Reading, ReadOptions
from engine.readers.tables.by_year import (
    CATCHES,
    F_AT_AGE,
    LANDED,
    TOTAL_DISCARDS,
    TOTAL_LANDINGS,
    TOTALS,
    Sheet,
)
from engine.readers.tables.plain import add_table, read_grid
from engine.readers.tables.series import History, Series, history_of, known_years
from engine.readers.text.frames import header_row
from engine.readers.text.grids import Grid

_SERIES = ("ssb", "recruits", "biomass", "f", *TOTALS)
_VALUES = ("data", "estimate", "median", "mean", "total", VALUE)
_OBSERVED, _SUMMARY, _NAMED, _OTHER = range(4)  # the first beats the rest


def is_summary(grid: Grid, options: ReadOptions) -> bool:
    return _rank(grid, options) is not None


def stated_history(
    grids: Sequence[Grid], sheets: Mapping[str, Sheet], options: ReadOptions, reading: Reading
) -> History:
    """The observed catch beats a summary's, which is the model's, and that any other table's."""
    fished = [sheets[role].known_years for role in (CATCHES, LANDED, F_AT_AGE) if role in sheets]
    last = max(next(filter(None, fished), [9999]))
    history: History = {}
    for grid in sorted(grids, key=lambda grid: _rank(grid, options) or 0):
        is_loose = _rank(grid, options) in (_NAMED, _OTHER)
        try:
            found = _series_in(grid, options, reading)
        except InputError as error:
            if not is_loose:
                raise
            grade = Severity.DECISIVE if _rank(grid, options) == _NAMED else Severity.WARNING
            reading.warnings.append(Message(f"{grid.source} was not read. {error.sentence}", grade))
            continue
        for name, values in found.items():
            if is_loose and name in TOTALS:  # it may run on into a quota
                values = {year: value for year, value in values.items() if year <= last}
            if not known_years(history.get(name, {})):
                history[name] = values
            elif (is_loose or name not in TOTALS) and _differ(history[name], values):
                reading.warnings.append(
                    f"{grid.source}: its {name} differs from another table's, and was not read."
                )
    return history


def _headings(grid: Grid, options: ReadOptions) -> dict[str, str]:
    """Each heading, with our name for it or else its plain spelling."""
    headings = grid.rows[header_row(grid, options.column)] if grid.rows else ()
    return {heading: named(heading, options.column) or plain(heading) for heading in headings}


def _quantity(grid: Grid) -> str | None:
    """The one series that a file's name tells, whole or by its last part."""
    told = (
        our_name(name) or plain(name) for name in (grid.name, re.split(r"[_\s-]", grid.name)[-1])
    )
    if re.search("survey|index|cpue|retro|forecast|proj", plain(grid.name)):
        return None
    return next((name for name in told if name in _SERIES), None)


def _rank(grid: Grid, options: ReadOptions) -> int | None:
    if found := re.search("catchobs|summary", plain(grid.name)):
        return _SUMMARY if found[0] == "summary" else _OBSERVED
    headings = _headings(grid, options)
    names = set(headings.values())
    if not names & {"year", ""} or names & {"ofl", "abc", "acl"}:
        return None
    if (quantity := _quantity(grid)) and {quantity, *_VALUES} & (names | set(map(plain, headings))):
        return _NAMED
    is_other_run = re.search("survey|index|retro|forecast|proj|option", plain(grid.name))
    return _OTHER if "ssb" in names and "age" not in names and not is_other_run else None


def _series_in(grid: Grid, options: ReadOptions, reading: Reading) -> History:
    headings, chosen = _headings(grid, options), dict(options.column)
    if (quantity := _quantity(grid)) and quantity not in headings.values():
        values = [h for name in _VALUES for h in headings if name in (plain(h), headings[h])]
        headings |= dict.fromkeys(values[:1], quantity)
        chosen |= dict.fromkeys(values[:1], quantity)
    # History has no column for a part of the catch, so each is read as if it were the catch.
    of_parts = {h: name for h, name in headings.items() if name in (TOTAL_LANDINGS, TOTAL_DISCARDS)}
    whole, history = Reading(), {}
    is_known = read_grid(_without(grid, of_parts, options), replace(options, column=chosen), whole)
    for heading, name in of_parts.items():
        part, alone = Reading(), _without(grid, of_parts.keys() - {heading}, options)
        read_grid(alone, replace(options, column=chosen | {heading: "catch"}), part)
        if "history" in part.tables:
            history[name] = history_of(part.tables["history"])["catch"]
            reading.warnings += [
                unit.said for unit in part.units if unit.column == "catch" and unit.said
            ]
    if not (is_known or history):
        reading.warnings.append(f"{grid.source} was not read: it has no column that we know.")
    reading.warnings += whole.warnings
    if "official" in whole.tables:
        add_table(reading, whole.tables["official"])
    return history | (history_of(whole.tables["history"]) if "history" in whole.tables else {})


def _without(grid: Grid, headings: Collection[str], options: ReadOptions) -> Grid:
    if not headings:
        return grid
    top = grid.rows[header_row(grid, options.column)]
    gone = {at for at, heading in enumerate(top) if heading in headings}
    rows = [[cell for at, cell in enumerate(row) if at not in gone] for row in grid.rows]
    lines = [line for line, row in zip(grid.lines, rows, strict=True) if any(row)]
    return replace(grid, rows=list(filter(any, rows)), lines=lines)


def _differ(one: Series, other: Series) -> bool:
    years = set(known_years(one)) & set(known_years(other))
    return not all(np.isclose(one[year], other[year], rtol=0.01) for year in years)
