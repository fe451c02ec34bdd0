"""Lowestoft files, as the VPA suite, FLR and SAM read them: one quantity a file."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.base.messages import Message, Severity
from engine.base.units import units_in
from engine.readers.files import File
from engine.readers.tables.by_year import (
    CATCHES,
    DISCARDED,
    F_AT_AGE,
    LANDED,
    SHARES,
    TOTAL_CATCH,
    TOTAL_DISCARDS,
    TOTAL_LANDINGS,
    TOTALS,
    UNREAD,
    Sheet,
    role_named,
)
from engine.readers.text.stream import ends_early, head_of, number_in, numbers_in, text_of

_CAUGHT = (TOTAL_CATCH, CATCHES, "catch_weight")
_TYPE_CODES = {
    **dict(enumerate((*_CAUGHT, "weight", "natural_mortality", "maturity", *SHARES), 1)),
    **dict(enumerate((F_AT_AGE, "numbers"), 12)),
    **dict(enumerate((TOTAL_DISCARDS, DISCARDED, "discard_weight", *_CAUGHT), 21)),
    **dict(enumerate((F_AT_AGE, "numbers"), 27)),
}
_BESIDE_DISCARDS = dict(enumerate((TOTAL_LANDINGS, LANDED, "landings_weight"), 1))
# Words may follow the numbers of a header's row. More numbers would make it a row of a table.
_WORDS = r"[ \t,]*+(?![\d.+-]|NA\b)[^\n]*"
_PAIR = rf"[ \t]*(\d{{1,4}})[ \t,]+(\d{{1,4}}+){_WORDS}\n\s*"
_HEADER = re.compile(rf"(?:[^\n]*\n\s*+){{1,3}}?{_PAIR * 3}(\d){_WORDS}", re.ASCII)


class Header(NamedTuple):
    type_code: int
    years: range
    ages: range
    layout: int
    end: int  # its position in the text


def header_of(text: str) -> Header | None:
    if (match := _HEADER.match(text[:4000])) is None:
        return None
    sex, code, first_year, last_year, first_age, last_age, layout = map(int, match.groups())
    if sex > 3 or first_year <= last_age:
        return None
    years, ages = range(first_year, last_year + 1), range(first_age, last_age + 1)
    return Header(code, years, ages, layout, match.end())


def roles_of(files: Sequence[File]) -> list[str]:
    """By name, since some sets put the same type code in every file; else by that code."""
    codes = [header.type_code if (header := header_of(head_of(file))) else 0 for file in files]
    meanings = _TYPE_CODES | (_BESIDE_DISCARDS if any(21 <= code <= 26 for code in codes) else {})
    roles = []
    for file, code in zip(files, codes, strict=True):
        by_name, by_code = role_named(file.stem), meanings.get(code, UNREAD)
        # Such a word says whose figures these are, and the code says which.
        is_of_a_part = re.search("landings|discards", file.stem.lower()) and by_name == UNREAD
        if is_of_a_part and (code in (21, 22, 23) or by_code in _BESIDE_DISCARDS.values()):
            by_name = None if code > 3 or "landings" in file.stem.lower() else UNREAD
        roles.append(by_name or by_code)
    return roles


def read_sheet(file: File, role: str, warnings: list[str]) -> Sheet:
    text = text_of(file)
    header = header_of(text)
    if header is None or not (header.years and header.ages):
        raise InputError(
            f"{file.name} needs its first and last year, then its first and last age, in rows 3 "
            "and 4. Check them."
        )
    limits.within(len(header.years), limits.YEARS, f"years in {file.name}")
    limits.within(len(header.ages), limits.AGES, f"ages in {file.name}")
    years, ages = len(header.years), len(header.ages)
    shapes = {
        1: (years, 1 if role in TOTALS else ages),
        2: (1, ages),
        3: (1, 1),
        5: (years, 1),
    }
    if header.layout not in shapes:
        raise InputError(
            f"{file.name} has the layout code {header.layout}. Use 1 (a row a year), 2 (one row), "
            "3 (one number) or 5 (a number a year)."
        )
    has_commas = bool(re.search(r"(?m)^\s*\d+[ \t]*,[ \t]*\d", text[: header.end]))
    between = r"[\s,]+" if has_commas else r",?\s+|,$"
    lines = enumerate(text[header.end :].split("\n"), text.count("\n", 0, header.end) + 1)
    cut = ((at, re.split(between, line.partition("#")[0].strip())) for at, line in lines)
    rows = [(at, list(filter(None, cells))) for at, cells in cut if any(cells)]
    values = _values(file.name, rows, header, shapes[header.layout], warnings)
    title = text.partition("\n")[0]
    if any(unit.size not in (1, 1e3) for unit in units_in(title)):  # titles are often stale
        warnings.append(
            f"{file.name}: {quoted(title)} names a unit that was not applied. Lowestoft files have "
            "to be in thousands of fish, kg and tonnes."
        )
    if (values < 0).any():
        said = f"{file.name}: negative values were read as missing."
        warnings.append(Message(said, Severity.NOTE))
    values = np.broadcast_to(np.where(values < 0, np.nan, values), (years, ages))
    return Sheet(file.name, np.array(header.years), np.array(header.ages), values)


def _values(
    source: str,
    rows: Sequence[tuple[int, list[str]]],
    header: Header,
    shape: tuple[int, int],
    warnings: list[str],
) -> Floats:
    height, width = shape
    if sum(len(cells) for _, cells in rows) == height * width and len(rows) != height:
        wrapped = [numbers_in(cells, f"{source}, row {at}") for at, cells in rows]
        ends = set(np.cumsum([len(part) for part in wrapped]).tolist())
        if ends.issuperset(range(width, height * width, width)):  # each year starts a line
            return np.concatenate(wrapped).reshape(shape)
    if len(rows) < height:
        raise ends_early(source, f"with {len(rows)} rows of values where it needs {height}")
    labels = [number_in(cells[0]) for _, cells in rows[:height]]
    skip = int(labels == list(header.years) and all(len(c) > width for _, c in rows[:height]))
    values = []
    for at, cells in rows[:height]:
        if len(cells) < width:
            raise InputError(
                f"{source}, row {at}: there are {len(cells)} values for {width} ages, so one is "
                "missing or the file ends early. Add it, or -1 if it is unknown."
            )
        known = ("-1" if cell.upper() == "NA" else cell for cell in cells[skip : skip + width])
        values.append(numbers_in(known, f"{source}, row {at}"))
    if skip:
        said = f"{source}: its first column holds the years, and is not an age."
        warnings.append(Message(said, Severity.NOTE))
    if len(rows) > height or any(len(cells) > skip + width for _, cells in rows):
        warnings.append(
            f"{source} has more rows or columns than its header says: they are ignored."
        )
    return np.array(values)
