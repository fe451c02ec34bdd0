"""The table `settings`: a name and a value in each row."""

import re
from collections.abc import Iterator
from typing import Any

from engine.errors import InputError, nearest, quoted
from engine.kinds import Text
from engine.readers.grids import Grid
from engine.readers.headings import VALUE, our_name, plain
from engine.stock.settings import SETTINGS, read_setting

_NAMES = {plain(name): name for name in SETTINGS}
_HEADER_WITHIN = 8  # rows from the top


def is_settings(grid: Grid) -> bool:
    return plain(grid.name) == "settings" or _header_row(grid) is not None


def read_settings(grid: Grid, warnings: list[str]) -> dict[str, Any]:
    """Each setting's value, None where the table leaves it empty."""
    settings: dict[str, Any] = {}
    for line, written, cells in _entries(grid):
        place = f"{grid.source}, table settings, row {line}"
        if (name := _NAMES.get(plain(written))) is None:
            offer = nearest(written.lower(), SETTINGS)
            warnings.append(f"{place}: {quoted(written)} is not a setting and was not read.{offer}")
            continue
        try:
            value = read_setting(name, _as_an_option(name, cells, grid.separator))
        except InputError as error:
            raise InputError(f"{place}, column value: {error}") from None
        if settings.setdefault(name, value) != value:
            raise InputError(f"{place}: {name} is set twice, differently. Remove one of the rows.")
    return settings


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
            yield from (
                (line, row[0], row[1:]) for row, line in zip(grid.rows, grid.lines, strict=True)
            )
        return
    names = [our_name(cell) for cell in grid.rows[top]]
    name, value = names.index("name"), names.index(VALUE)
    # Cells past the last heading are the rest of a list or a name that was not put in quotes.
    end = value + 1 if any(grid.rows[top][value + 1 :]) else None
    for row, line in zip(grid.rows[top + 1 :], grid.lines[top + 1 :], strict=True):
        if row != grid.rows[top]:
            yield line, row[name] if name < len(row) else "", row[value:end]


def _as_an_option(name: str, cells: list[str], separator: str) -> str:
    cells = [cell for cell in cells if cell]
    if isinstance(SETTINGS[name].kind, Text):
        return ", ".join(cells)
    if cells == ["NA"]:
        return ""
    if separator == ";":  # the comma is decimal, and spaces part a list
        return " ".join(re.sub(r"(?<=\d),(?=\d)", ".", cell) for cell in cells)
    return ",".join(cells)
