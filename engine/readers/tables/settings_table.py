"""The table `settings`: a name and a value in each row."""

import re
from collections.abc import Iterator
from itertools import dropwhile

from engine.base.errors import InputError, nearest, quoted
from engine.base.kinds import Number, Text, typed
from engine.base.numerals import AmbiguousNumberError, Decimal, decimal_mark, is_number, number
from engine.base.units import count_unit, says_percent, unit_in
from engine.readers.headings import UNIT_HEADINGS, VALUE, in_brackets, our_name, plain
from engine.readers.reading import Reading, SameTableTwiceError
from engine.readers.text.frames import refuse_unsaved
from engine.readers.text.grids import Grid
from engine.stock.settings import SETTINGS, read_setting
from engine.stock.settings.setting import STOCK_UNIT

_NAMES = {plain(name): name for name in SETTINGS}
_HEADER_WITHIN = 8  # rows from the top


def is_settings(grid: Grid) -> bool:
    return plain(grid.name) == "settings" or _header_row(grid) is not None


def read_settings(grid: Grid, reading: Reading) -> None:
    """Add each setting's value, None where the table leaves it empty."""
    entries, earlier = list(_entries(grid)), set(reading.settings)
    values = (cell for _, _, cells in entries for cell in cells)
    decimal = decimal_mark(values, semicolons=True) if grid.separator == ";" else None
    own_unit = (" ".join(cells) for _, written, cells in entries if plain(written) == "unit")
    stock_unit = next(own_unit, "t")
    for line, written, cells in entries:
        place = f"{grid.source}, table settings, row {line}"
        if (name := _NAMES.get(plain(written))) is None:
            offer = nearest(written.lower(), SETTINGS)
            said = f"{place}: {quoted(written)} is not a setting and was not read.{offer}"
            reading.warnings.append(said)
            continue
        refuse_unsaved(cells, place)
        sign = "%" * (says_percent(written) and any(cells) and "%" not in "".join(cells))
        _check_unit(name, written, stock_unit, place)
        try:
            value = read_setting(name, _as_an_option(name, cells, decimal, grid.separator) + sign)
        except (InputError, AmbiguousNumberError) as error:
            raise InputError(f"{place}, column value: {error}") from None
        if reading.settings.setdefault(name, value) == value:
            continue
        if name in earlier:
            raise SameTableTwiceError(
                f"{place}: another table of settings gives a different {name}. Hand over one "
                "assessment's files at a time."
            )
        raise InputError(f"{place}: {name} is set twice, differently. Remove one of the rows.")


def _check_unit(name: str, written: str, stock_unit: str, place: str) -> None:
    """A setting is in the stock's own units, whatever stands beside it."""
    ours = {STOCK_UNIT: stock_unit, "thousands": count_unit(stock_unit)}.get(SETTINGS[name].unit)
    stated, own = unit_in(in_brackets(written)), unit_in(ours or "")
    if stated and own and stated.size != own.size:
        raise InputError(f"{place}: {name} has to be in {ours}, as the stock is. Convert it.")


def _header_row(grid: Grid) -> int | None:
    for at, row in enumerate(grid.rows[:_HEADER_WITHIN]):
        names = {our_name(cell) for cell in row} - {None}
        if names == {"name", VALUE} or (names > {"name", VALUE} and plain(grid.name) == "settings"):
            return at
    return None


def _entries(grid: Grid) -> Iterator[tuple[int, str, list[str]]]:
    """Each setting's row number, its name as written, and the cells of its value."""
    if (top := _header_row(grid)) is None:
        if (
            len(grid.rows) == 2
            and len(grid.rows[0]) > 1
            and set(map(plain, grid.rows[0])) <= set(_NAMES)
        ):
            yield from (
                (grid.lines[1], name, [cell]) for name, cell in zip(*grid.rows, strict=False)
            )
        else:
            for row, line in zip(grid.rows, grid.lines, strict=True):
                written, *cells = dropwhile(lambda cell: not cell, row)
                yield line, written, cells
        return
    names = [our_name(cell) for cell in grid.rows[top]]
    name, value = names.index("name"), names.index(VALUE)
    units = [at for at, cell in enumerate(grid.rows[top]) if plain(cell) in UNIT_HEADINGS]
    # Cells past the last heading are the rest of a list or a name that was not put in quotes.
    end = value + 1 if any(grid.rows[top][value + 1 :]) else None
    for row, line in zip(grid.rows[top + 1 :], grid.lines[top + 1 :], strict=True):
        beyond = row[len(names) :] if grid.separator and end else []
        if any(beyond) and is_number(row[value + 1]):
            raise InputError(
                f"{grid.source}, table settings, row {line}: there are more cells than headings. "
                "Put a value that holds a comma in quotes."
            )
        if row != grid.rows[top]:
            written, *unit = (row[at] if at < len(row) else "" for at in (name, *units))
            yield line, written + "".join(f" ({each})" for each in unit if each), row[value:end]


def _as_an_option(name: str, cells: list[str], decimal: Decimal | None, separator: str) -> str:
    """`decimal` is the convention of a file with semicolons, where spaces part a list."""
    filled = [at for at, cell in enumerate(cells) if cell]
    cells = cells[filled[0] : filled[-1] + 1] if filled else []
    if isinstance(SETTINGS[name].kind, Text):
        return ", ".join(filter(None, cells))
    if cells == ["NA"]:
        return ""
    if decimal is None:
        return ("," if separator == "," else ", ").join(cells)  # a comma may have torn a number
    text = ";".join(cells)
    if isinstance(SETTINGS[name].kind, Number) and is_number(text):
        return typed(number(text, decimal))
    return re.sub(r"(?<=\d),(?=\d)", ".", text)
