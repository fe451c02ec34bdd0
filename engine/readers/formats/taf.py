"""Tables by year and age, as ICES TAF and FLR write them, alone or with Lowestoft files."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Ints
from engine.base.errors import InputError, quoted
from engine.base.messages import Message, Severity
from engine.base.units import unit_in
from engine.readers.files import File
from engine.readers.formats import lowestoft
from engine.readers.headings import (
    QUANTITY,
    UNIT_HEADINGS,
    VALUE,
    age_of,
    in_brackets,
    named,
    plain,
    unit_text,
)
from engine.readers.reading import (
    FileKind,
    Format,
    Reading,
    ReadOptions,
    SameTableTwiceError,
    Sources,
)
from engine.readers.tables.by_year import (
    CATCHES,
    DISCARDED,
    F_AT_AGE,
    LANDED,
    ROLES,
    TOTALS,
    UNREAD,
    Assessment,
    Sheet,
    role_named,
    without_role,
)
from engine.readers.tables.removals import WEIGHTS
from engine.readers.tables.reshape import refuse_repeats
from engine.readers.tables.schedules import read_by_year
from engine.readers.tables.series import series
from engine.readers.tables.stated_units import COUNT, MASS, SIZES, WEIGHT, conversion, scaled
from engine.readers.tables.summaries import is_summary, stated_history
from engine.readers.tables.titles import units_in_titles, units_left_out
from engine.readers.text.frames import Frame, frame_of, header_row, without_codes
from engine.readers.text.grids import Grid
from engine.readers.text.stream import number_in

_LONG_NAMES = {"slot": QUANTITY, "data": VALUE}
_SLOTS = {plain(name): role for spelt, role in ROLES.items() for name in (spelt, role)}
_SERIES = (*TOTALS, "ssb")  # which have no ages
_SLOTS |= {name: name for name in _SERIES}
_MEASURES = (
    dict.fromkeys((CATCHES, LANDED, DISCARDED, "numbers"), COUNT)
    | dict.fromkeys(WEIGHTS, WEIGHT)
    | dict.fromkeys(_SERIES, MASS)
)
_SEASONS = ("season", "seas", "step", "quarter", "semester", "halfyear")


def is_by_year_and_age(grid: Grid, options: ReadOptions) -> bool:
    if not grid.rows:
        return False
    top = header_row(grid, options.column)
    names = [_name(heading, options) for heading in grid.rows[top]]
    has_role = role_named(grid.name) not in (None, UNREAD)
    if {"year", "age", VALUE} <= set(names):
        if QUANTITY not in names:
            return has_role
        at = names.index(QUANTITY)
        return any(plain(row[at]) in _SLOTS for row in grid.rows if len(row) > at)
    is_wide = has_role and any(map(age_of, grid.rows[top])) and "age" not in names[1:]
    # With a quantity in each row, and neither a year nor an age, it is a plain table.
    rows, key = grid.rows[top + 1 :], names.index("year") if "year" in names else 0
    return is_wide and (not rows or any(age_of(row[key]) for row in rows if len(row) > key))


def read_sheets(grid: Grid, options: ReadOptions, reading: Reading) -> Iterator[tuple[str, Sheet]]:
    """Each quantity in a grid, with its role."""
    warnings = reading.warnings
    frame = frame_of(grid, options.column, warnings)
    _refuse_seasons(frame)
    frame = frame.selected(options.select)
    names = [_name(heading, options) for heading in frame.headings]
    is_long = {"year", "age", VALUE} <= set(names)
    if is_long and QUANTITY in names:
        warnings += units_left_out(frame, {})  # a title cannot say which rows it is for
        yield from _slots(frame, names, reading)
        return
    role, titled = role_named(grid.name) or UNREAD, units_in_titles(frame)
    warnings += units_left_out(frame, dict(zip(titled, titled, strict=True)))
    sheet = (_long if is_long else _wide)(frame, names, warnings)
    yield role, _in_our_units(sheet, role, frame, [*titled, in_brackets(grid.name)], reading)


def _refuse_seasons(frame: Frame) -> None:
    """Choosing one would pass a season's M and F for the year's."""
    for heading, cells in zip(frame.headings, frame.columns, strict=True):
        if plain(heading) in _SEASONS and len(set(cells)) > 1:
            raise InputError(
                f"{frame.source} has several seasons, in its column {heading}, and we model whole "
                "years. Give a row a year: add up the seasons' catches, F and M, and take the "
                "numbers at the start of the first."
            )


def _in_our_units(
    sheet: Sheet, role: str, frame: Frame, titled: Sequence[str], reading: Reading
) -> Sheet:
    """By the unit in its titles, its headings or a column of units."""
    stated = [*titled, *map(unit_text, frame.headings)]
    for heading, cells in zip(frame.headings, frame.columns, strict=True):
        stated += dict.fromkeys(cells) if plain(heading) in UNIT_HEADINGS else ()
    if role == F_AT_AGE and "hr" in stated:
        raise InputError(
            f"{sheet.source} holds harvest rates, and not F. Hand over the FLStock as R saves it."
        )
    units = {unit: text for text in stated if (unit := unit_in(text))}
    if not units or (measure := _MEASURES.get(role)) is None:
        return sheet
    fitting = [unit for unit in units if (unit.kind == "mass") == (measure != COUNT)]
    if len(sizes := {unit.size / SIZES[measure] for unit in fitting}) != 1:
        said = (
            f"{sheet.source} states {words.listed(map(quoted, units.values()))}, but was read as "
            f"it stands, in {measure}. If it is not, state its one unit."
        )
        reading.warnings.append(Message(said, Severity.DECISIVE))
    elif (size := sizes.pop()) != 1:
        reading.warnings.append(conversion(sheet.source, size, measure))
        reading.derived["unit"] = MASS
        return sheet.holding(scaled(sheet.values.ravel(), size).reshape(sheet.values.shape))
    return sheet


def _slots(frame: Frame, names: list[str | None], reading: Reading) -> Iterator[tuple[str, Sheet]]:
    warnings = reading.warnings
    slots = frame.columns[names.index(QUANTITY)]
    roles = {slot: _SLOTS.get(plain(slot), UNREAD) for slot in dict.fromkeys(slots)}
    if unread := [quoted(slot) for slot, role in roles.items() if role == UNREAD]:
        warnings.append(f"{frame.source}: these rows were not read: {', '.join(unread[:20])}.")
    for role in dict.fromkeys(roles.values()):
        if role != UNREAD:
            rows = [row for row, slot in enumerate(slots) if roles[slot] == role]
            part = replace(frame.keeping(rows), source=f"{frame.source}, {slots[rows[0]]}")
            sheet = _long(part, names, warnings, by_age=role not in _SERIES)
            yield role, _in_our_units(sheet, role, part, (), reading)


def _name(heading: str, options: ReadOptions) -> str | None:
    return named(heading, options.column) or _LONG_NAMES.get(plain(heading))


def _across(headings: list[str]) -> dict[int, int]:
    """The age, or year, of each column that has one."""
    found: dict[int, int] = {}
    for at, heading in enumerate(headings):
        if age := age_of(unicodedata.normalize("NFKC", heading)):
            found[at] = age[0]
        elif (value := number_in(heading)) is not None and value.is_integer() and abs(value) < 1e4:
            found[at] = int(value)
    return found


def _wide(frame: Frame, names: list[str | None], warnings: list[str]) -> Sheet:
    across = _across(frame.headings)
    years_across = min(across.values(), default=0) > 1000  # as FLR prints a table
    down = "age" if years_across else "year"
    others = [at for at in range(len(names)) if at not in across]
    key = names.index(down) if down in names else 0
    if not across or key in across or not (years_across or down in names):
        raise InputError(f"{frame.source} needs a column Year, and then one column for each age.")
    others.remove(key)
    refuse_repeats(frame, [key], others, frame.source)
    if unread := [quoted(frame.headings[at]) for at in others]:
        warnings.append(f"{frame.source}: these columns were not read: {', '.join(unread)}.")
    keys = _whole(frame, key), np.array(list(across.values()))
    values = without_codes(np.array([frame.numbers(at) for at in across]), frame.source, warnings)
    if years_across:
        return Sheet(frame.source, keys[1], keys[0], values)
    return Sheet(frame.source, keys[0], keys[1], values.T)


def _long(
    frame: Frame, names: list[str | None], warnings: list[str], *, by_age: bool = True
) -> Sheet:
    year, age, value = (names.index(name) for name in ("year", "age", VALUE))
    others = [at for at in range(len(names)) if at not in (year, age, value)]
    refuse_repeats(frame, [year, age], others, frame.source)
    years, rows = np.unique(_whole(frame, year), return_inverse=True)
    stated_ages = _whole(frame, age) if by_age else np.zeros(frame.rows, dtype=np.int64)
    ages, columns = np.unique(stated_ages, return_inverse=True)
    limits.within(ages.size, limits.AGES, f"ages in {frame.source}")
    _, first_rows = np.unique(rows * ages.size + columns, return_index=True)
    if repeated := set(range(frame.rows)) - set(first_rows.tolist()):
        raise InputError(
            f"{frame.where(value, min(repeated))}: an earlier row has the same year and age. "
            "Remove the repeated row."
        )
    values = np.full((years.size, ages.size), np.nan)
    values[rows, columns] = frame.numbers(value)
    return Sheet(frame.source, years, ages, without_codes(values, frame.source, warnings))


def _whole(frame: Frame, column: int) -> Ints:
    cells = frame.columns[column]
    keys = {cell: age_of(cell) for cell in dict.fromkeys(cells)}
    for cell, key in keys.items():
        if key is None:
            where = frame.where(column, cells.index(cell))
            raise InputError(f"{where}: {quoted(cell)} is no year or age. Enter a whole number.")
    return np.array([key[0] for cell in cells if (key := keys[cell])], dtype=np.int64)


def read_set(
    files: Sequence[File], grids: Sequence[Grid], options: ReadOptions, reading: Reading
) -> None:
    """`files` are Lowestoft files, and `grids` TAF tables and their summaries."""
    found: dict[str, list[tuple[str, Sheet]]] = {}
    for file, role in zip(files, lowestoft.roles_of(files), strict=True):
        if role == UNREAD:
            said = f"{file.name} was not read: we do not use what it holds."
            is_survey = re.search("survey|index|fleet|tun", file.stem.lower())
            reading.warnings.append(Message(said, Severity.NOTE if is_survey else Severity.WARNING))
        else:
            sheet = lowestoft.read_sheet(file, role, reading.warnings)
            found.setdefault(role, []).append((file.stem, sheet))
    summaries = [grid for grid in grids if not is_by_year_and_age(grid, options)]
    for grid in (grid for grid in grids if not any(grid is other for other in summaries)):
        for role, sheet in read_sheets(grid, options, reading):
            found.setdefault(role, []).append((grid.name, sheet))
    sheets = {role: _one_of(role, each, reading.warnings) for role, each in found.items()}
    history = stated_history(summaries, sheets, options, reading)
    for name in _SERIES:
        if total := sheets.pop(name, None):
            history[name] = series(total.years, total.values[:, 0])
    sources = [file.name for file in files] + [grid.source for grid in grids]
    if not sheets:
        raise InputError(
            f"{', '.join(sources[:5])}: no table by year and age that we use was found. Add catch "
            "numbers, weights, maturity and natural mortality."
        )
    source = sources[0] if len(sources) == 1 else f"{sources[0]} and the files beside it"
    assessment = Assessment(source=source, sheets=sheets, history=history, has_survivors=True)
    read_by_year(assessment, options, reading)
    labels = {without_role(name) for each in found.values() for name, _ in each}
    label = labels.pop() if len(labels) == 1 else ""
    reading.title = (
        label or f"{'Lowestoft' if files else 'TAF'} set {reading.derived['terminal_year']}"
    )


def _one_of(role: str, candidates: list[tuple[str, Sheet]], warnings: list[str]) -> Sheet:
    """A file named for its role alone beats one named in part, which beats a type code."""

    def rank(candidate: tuple[str, Sheet]) -> tuple[bool, bool]:
        return candidate[0].lower() in ROLES, role_named(candidate[0]) is not None

    best, *others = sorted(candidates, key=rank, reverse=True)
    if others and rank(others[0]) == rank(best):
        raise SameTableTwiceError(
            f"{best[1].source} and {others[0][1].source} both hold {role}. Hand over one "
            "assessment's files at a time, with one file for each quantity."
        )
    for _, other in others:
        warnings.append(f"{other.source} was not read: {best[1].source} gives {role}.")
    return best[1]


def _read(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    read_set(sources.files.get("lowestoft", ()), sources.grids, options, reading)


def _with_summaries(grids: Sequence[Grid], options: ReadOptions, at_least: int) -> list[Grid]:
    tables = [grid for grid in grids if is_by_year_and_age(grid, options)]
    summaries = [grid for grid in grids if grid not in tables and is_summary(grid, options)]
    return tables + summaries if len(tables) >= at_least else []


LOWESTOFT = Format(
    name="lowestoft",
    read=_read,
    kinds=(FileKind("lowestoft", lambda file, head: lowestoft.header_of(head), may_repeat=True),),
    claims=lambda grids, options: _with_summaries(grids, options, 0),
    is_by_year=True,
)
TAF = Format(
    name="taf",
    read=_read,
    claims=lambda grids, options: _with_summaries(grids, options, 1),
    is_by_year=True,
)
