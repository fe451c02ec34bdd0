"""Finding the table in a grid: its headings, and its rows without the titles and notes."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.base.numerals import (
    UNSAVED,
    AmbiguousNumberError,
    Decimal,
    decimal_mark,
    is_number,
    is_percentage,
    number,
    share,
)
from engine.base.units import units_in
from engine.readers.headings import age_of, chosen_key, named, our_name, plain, slug
from engine.readers.text.grids import Grid
from engine.readers.text.header import (
    HEADER_WITHIN,
    KEYS,
    MISSING_WORDS,
    best_row,
    is_run,
    qualifies_headings,
)
from engine.stock.schema import TEXT_KEYS, WHOLE_KEYS

__all__ = ["MISSING_WORDS", "Frame", "frame_of", "header_row", "is_run", "without_codes"]

_MISSING_CODES = (-1, -9, -99, -999, -9999)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average)\b", re.IGNORECASE)
_REMARK = re.compile(r"(notes?|sources?|comments?|remarks?|n\.?b\.?)\s*(:|$)|#\D", re.IGNORECASE)
_BROKEN_CELL = re.compile(rf"#[A-Z/0]+[!?]$|{re.escape(UNSAVED)}")  # such as #REF!
_PLUS_GROUP = ("gp", "grp", "group", "plus", "plusgp", "plusgroup")  # as in "+gp"
_NOT_IN_A_PLAIN_NUMBER = re.compile(r"[^0-9.eE+-]")


class Remark(NamedTuple):
    """A cell of a title or a note that names a unit."""

    line: int
    text: str
    is_title: bool


@dataclass(frozen=True)
class Frame:
    """Columns of text under their headings as written."""

    source: str
    name: str
    headings: list[str]
    columns: list[Sequence[str]]
    lines: Sequence[int]  # each row's number in the file; none once rows have been rearranged
    decimal: Decimal
    separator: str = ""
    remarks: Sequence[Remark] = ()

    @property
    def rows(self) -> int:
        return len(self.columns[0])

    def where(self, column: int, row: int) -> str:
        """A cell, to open a message with."""
        keys = [
            f"{name} {cells[row]}"
            for heading, cells in zip(self.headings, self.columns, strict=True)
            if (name := our_name(heading)) in KEYS and cells is not self.columns[column]
            if cells[row]
        ]
        line = f"row {self.lines[row]}" if self.lines else ""
        label = f"{line} ({', '.join(keys)})" if line and keys else line or ", ".join(keys)
        return f"{self.source}, column {self.headings[column]}, {label or f'row {row + 1}'}"

    def numbers(self, column: int, *, are_shares: bool = False) -> Floats:
        """A column's numbers, with NaN for a blank. Codes such as -9 are left as they are."""
        read = share if are_shares else number
        cells = self.columns[column]
        if self.decimal is Decimal.POINT and not _NOT_IN_A_PLAIN_NUMBER.search("".join(cells)):
            with suppress(ValueError):  # the slow way below then finds the cell
                if np.isfinite(at_once := np.array(cells, dtype=np.float64)).all():
                    return at_once
        values = {}
        for cell in dict.fromkeys(cells):
            try:
                blank = cell.lower() in MISSING_WORDS
                values[cell] = np.nan if blank else read(cell, self.decimal)
            except ValueError as error:
                problem = _not_a_number(cell, error)
                raise InputError(f"{self.where(column, cells.index(cell))}: {problem}") from None
        return np.array([values[cell] for cell in cells], dtype=np.float64)

    def keeping(self, rows: Sequence[int]) -> "Frame":
        columns: list[Sequence[str]] = [[cells[row] for row in rows] for cells in self.columns]
        lines = [self.lines[row] for row in rows] if self.lines else ()
        return replace(self, columns=columns, lines=lines)

    def selected(self, select: Mapping[str, str]) -> "Frame":
        """Only the rows with the chosen value, in each chosen column that the frame has."""
        frame = self
        for at, heading in enumerate(self.headings):
            if (key := chosen_key(heading, select)) is None:
                continue
            cells, wanted = frame.columns[at], select[key]
            rows = [row for row, cell in enumerate(cells) if cell == wanted] or [
                row for row, cell in enumerate(cells) if cell.lower() == wanted.lower()
            ]
            if not rows:
                some = ", ".join(list(dict.fromkeys(cells))[:8])
                raise InputError(
                    f"{self.source}, column {heading}: no row holds {quoted(wanted)}. "
                    f"Give [[--select]] one of its values, such as {some}."
                )
            frame = frame.keeping(rows)
        return frame


def without_codes(values: Floats, place: str, warnings: list[str]) -> Floats:
    """The values with NaN for each code that stands for a missing one."""
    if (coded := np.isin(values, _MISSING_CODES)).any():
        codes = ", ".join(f"{code:g}" for code in np.unique(values[coded]))
        warnings.append(f"{place}: {codes} was read as a missing value.")
    return np.where(coded, np.nan, values)


def frame_of(grid: Grid, chosen: Mapping[str, str], warnings: list[str]) -> Frame:
    """`chosen` maps headings to our names. Rows that are left out are named in `warnings`."""
    if not grid.rows:
        raise InputError(f"{grid.source} is empty. Give it a row of headings and rows of values.")
    top = header_row(grid, chosen)
    headings = _with_plus_age(grid.rows[top])
    refuse_unsaved(headings, grid.source)
    warnings += grid.notes
    if any(map(qualifies_headings, grid.rows[top + 1 : top + 2])) and grid.separator == " ":
        raise InputError(
            f"{grid.source}, row {grid.lines[top + 1]}: spaces do not show which heading each of "
            "these words belongs to. Put each unit in brackets after its heading, on one row."
        )
    names = [named(heading, chosen) for heading in headings]
    always_filled = KEYS & WHOLE_KEYS - ({"year"} if {"fleet", "component"} & {*names} else {*()})
    key = next((at for at, name in enumerate(names) if name in always_filled), None)
    if is_run(headings[1:]) and names[0] == "age" and grid.rows[top + 1 :]:
        key = key if age_of(grid.rows[top + 1][0]) else None  # ages across: rows are quantities
    rows, lines, skipped = [], list[int](), list(grid.lines[:top])
    by_name = key is None and not (KEYS & TEXT_KEYS).isdisjoint(names) and not is_run(headings)
    for row, line in zip(grid.rows[top + 1 :], grid.lines[top + 1 :], strict=True):
        if row == grid.rows[top] or (
            _is_note_among_names(row, names, [grid.lines[top], *lines[-2:], line])
            if by_name
            else _is_note(row, key, len(headings))
        ):
            skipped.append(line)
        else:
            rows.append(row)
            lines.append(line)
    if not rows:
        raise InputError(f"{grid.source} has headings but no rows of values. Add the rows.")
    for line in (line for line in skipped if lines[0] < line < lines[-1]):
        row = grid.rows[bisect_left(grid.lines, line)]
        if _heads_another_table(row, grid.rows[top]):
            raise InputError(
                f"{grid.source}, row {line}: these headings start a second table, whose rows would "
                "be read under those of the first. Give it a file or sheet of its own."
            )
    if skipped:
        listed = ", ".join(map(str, skipped[:10])) + (" and more" if len(skipped) > 10 else "")
        warnings.append(f"{grid.source}: left out as a title, note or total: row {listed}.")
    remarks = [
        Remark(line, cell, line < grid.lines[top])
        for line in skipped[:HEADER_WITHIN]
        for cell in dict.fromkeys(grid.rows[bisect_left(grid.lines, line)])
        if units_in(cell)
    ]
    headings = _fitted_headings(grid, headings, rows, lines)
    width = len(headings)
    padded = (row if len(row) == width else (row + [""] * width)[:width] for row in rows)
    kept = [
        pair for pair in zip(headings, zip(*padded, strict=True), strict=True) if any(chain(*pair))
    ]
    headings, columns = [heading for heading, _ in kept], [cells for _, cells in kept]
    if not headings[0] and "year" not in names and all(map(_is_year, columns[0])):
        headings[0] = "year"
    figures = (cells for heading, cells in kept if named(heading, chosen) not in TEXT_KEYS)
    cells = chain.from_iterable(map(set, figures))  # an area such as 27.4 is no number
    decimal = decimal_mark(cells, semicolons=grid.separator == ";")
    return Frame(
        grid.source, grid.name, headings, list(columns), lines, decimal, grid.separator, remarks
    )


def header_row(grid: Grid, chosen: Mapping[str, str]) -> int:
    return best_row(grid.rows, chosen)


def refuse_unsaved(cells: Sequence[str], place: str) -> None:
    if cell := next((cell for cell in cells if cell.startswith(UNSAVED)), None):
        raise InputError(f"{place}: {_unsaved(cell)}")


def _unsaved(cell: str) -> str:
    return (
        f"cell {cell.removeprefix(UNSAVED)} holds a formula but not its value. Open the workbook "
        "in a spreadsheet and save it, which works the value out."
    )


def _with_plus_age(headings: Sequence[str]) -> list[str]:
    """The headings, with a plus group such as "+gp" given the age that it stands for."""
    return [
        f"{age[0] + 1}+" if plain(heading) in _PLUS_GROUP and (age := age_of(before)) else heading
        for before, heading in pairwise(["", *headings])
    ]


def _heads_another_table(row: list[str], headings: list[str]) -> bool:
    """A header that a page break repeats does not."""
    its, first = ([slug(cell) for cell in each if cell] for each in (row, headings))
    return its != first and len(its) > 1 and any(our_name(cell) in KEYS for cell in row)


def _is_year(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and 1500 <= int(cell[:5]) <= 2500


def _is_note(row: list[str], key: int | None, width: int) -> bool:
    """A row that holds words where the table holds numbers. A mistyped row is not one."""
    if key is not None and key < len(row) and (row[key].isdigit() or age_of(row[key])):
        return False
    cells = [cell for cell in row if cell]
    if is_number(cells[0]) or _BROKEN_CELL.match(cells[0]):
        return False
    if cells[0].startswith("#") or (key is not None and _SUMMARY.match(cells[0])):
        return True
    if key is None:
        return len(cells) == 1 and our_name(cells[0]) is None and " " in cells[0]
    numbers = sum(map(is_number, cells))
    is_prose = bool(re.search(r"[^\W\d]{2}.*[ :]|^[^\W\d]+:", cells[0]))
    return numbers == 0 or (is_prose and (numbers == 1 or numbers * 2 < width - 1))


def _is_note_among_names(row: list[str], names: list[str | None], lines: list[int]) -> bool:
    """`_is_note` where the keys are free text, as regions are, and values may all be blank.

    `lines` are those of the headings, of up to two rows kept before this one, and of this one.
    """
    cells = [cell for cell in row if cell]
    if _REMARK.match(cells[0]) or (len(lines) > 3 and _SUMMARY.fullmatch(cells[0])):
        return True
    if any(is_number(cell.rstrip("%")) or _BROKEN_CELL.match(cell) for cell in cells):
        return False
    has_no_key = not any(cell for cell, name in zip(row, names, strict=False) if name in TEXT_KEYS)
    is_set_apart = len(lines) > 2 and lines[-1] - lines[-2] > lines[-2] - lines[-3]
    is_alone = cells[0].count(" ") > 3 or (bool(row[0]) and not {"f", "to"}.isdisjoint(names))
    return has_no_key or is_set_apart or (is_alone and len(cells) == 1)


def _fitted_headings(
    grid: Grid, headings: list[str], rows: list[list[str]], lines: list[int]
) -> list[str]:
    """The headings, having checked that no row's cells have slid out from under them."""
    width = len(headings)
    if all(len(row) == width + 1 and _is_year(row[0]) for row in rows) and not any(
        our_name(heading) == "year" for heading in headings
    ):
        return ["", *headings]  # R writes no heading over its row names
    if not grid.separator:
        return headings + [""] * (max(map(len, rows)) - width)
    for row, line in zip(rows, lines, strict=True):
        overflows = len(row) > width and (any(row[width:]) or len(row) > min(map(len, rows[:50])))
        if overflows or (grid.separator == " " and len(row) != width):
            raise InputError(
                f"{grid.source}, row {line}: there are {len(row)} cells under {width} headings. "
                "If a number holds a comma, write it with a decimal point and no thousands mark; "
                "else give every column a heading."
            )
    short = [line for row, line in zip(rows, lines, strict=True) if len(row) < width]
    if short == lines[-1:] and len(rows) > 1 and grid.ends_mid_line and grid.separator != "\t":
        raise InputError(f"{grid.source} ends early, in row {short[0]}. Save the file again.")
    if short and len(short) * 2 < len(rows) and grid.separator != "\t" and headings[-1]:
        raise InputError(
            f"{grid.source}, row {short[0]}: there are fewer cells than headings, so some may be "
            "in the wrong column. Add the missing cell, leaving it blank if it has no value."
        )
    return headings


def _not_a_number(cell: str, error: ValueError) -> str:
    if isinstance(error, AmbiguousNumberError):
        return str(error)
    if cell.startswith(UNSAVED):
        return _unsaved(cell)
    if is_percentage(cell):
        return f"{quoted(cell)} is a percentage. Enter a number, such as 0.45 for 45%."
    return f"{quoted(cell)} is not a number. Enter a number alone, or leave the cell blank."
