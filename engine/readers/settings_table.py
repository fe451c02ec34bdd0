"""The table `settings`: a name and a value in each row."""

import re
from typing import Any

from engine.errors import InputError, nearest, quoted
from engine.kinds import Text
from engine.readers.grids import Grid
from engine.readers.headings import VALUE, our_name, plain
from engine.stock.settings import SETTINGS, read_setting

_NAMES = {plain(name): name for name in SETTINGS}


def read_settings(grid: Grid, warnings: list[str]) -> dict[str, Any]:
    """Each setting's value, None where the table leaves it empty."""
    settings: dict[str, Any] = {}
    rows = list(zip(grid.rows, grid.lines, strict=True))
    first, width = 0, 2
    for at, (row, _) in enumerate(rows):
        names = [our_name(cell) for cell in row]
        if "name" in names and VALUE in names[names.index("name") + 1 :][:1]:
            first, rows = names.index("name"), rows[at + 1 :]
            width = sum(map(bool, row))
            break
    for row, line in rows:
        written, *cells = row[first:] or [""]
        place = f"{grid.source}, table settings, row {line}"
        if (name := _NAMES.get(plain(written))) is None:
            offer = nearest(written.lower(), SETTINGS)
            warnings.append(f"{place}: {quoted(written)} is not a setting and was not read.{offer}")
            continue
        # Cells past the headings are the rest of a list or a name that was not put in quotes.
        text = ",".join(cell for cell in (cells if width == 2 else cells[:1]) if cell)
        if not isinstance(SETTINGS[name].kind, Text):
            if grid.separator == ";":
                text = " ".join(
                    re.sub(r"(?<=\d),(?=\d)", ".", c) for c in cells[: 1 if width > 2 else None]
                )
            text = "" if text.strip().upper() == "NA" else text
        try:
            value = read_setting(name, text)
        except InputError as error:
            raise InputError(f"{place}, column value: {error}") from None
        if settings.setdefault(name, value) != value:
            raise InputError(f"{place}: {name} is set twice, differently. Remove one of the rows.")
    return settings
