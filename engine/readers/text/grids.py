"""A delimited file or a workbook's sheets, as rows of text."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from engine.base import limits, progress
from engine.base.errors import InputError
from engine.base.kinds import printable
from engine.base.messages import Message, Severity
from engine.base.numerals import is_number
from engine.readers.files import File
from engine.readers.headings import age_of, named, our_name, plain
from engine.readers.text.header import (
    HEADER_WITHIN,
    KEYS,
    MISSING_WORDS,
    Group,
    best_row,
    first_year,
    header_of,
    is_run,
    phrases,
)

_SEPARATORS = ("\t", ";", ",", "|")
_SAMPLE_LINES, _SAMPLE_SIZE = 200, 50_000
_SHEET_COLUMNS = 16_384  # a spreadsheet may save as many, nearly all of them empty
_LARGE, _HEAD = 2**20, 2**16  # bytes
_ROWS_A_REPORT = 5_000
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, each with its number in the file. Headings take one row."""

    source: str  # for messages
    name: str  # of the file or sheet, which may tell the table's role
    rows: list[list[str]]
    lines: list[int]
    separator: str = ""  # none in a workbook
    ends_mid_line: bool = False
    unclear: list[Group] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # to be said if it is read


Wanted = Callable[[Grid], bool]


def has_our_headings(grid: Grid, chosen: Mapping[str, str] | None = None) -> bool:
    """Whether the first rows of a table show anything that could be read."""
    headings = grid.rows[best_row(grid.rows, chosen or {})] if grid.rows else []
    names = {named(heading, chosen or {}) for heading in set(headings)} - {None}
    return not headings or is_run(headings[1:]) or bool(names - KEYS) or len(names) > 1


def grids_of(file: File, is_wanted: Wanted = has_our_headings) -> list[Grid]:
    """Each sheet of a workbook, or the one grid of a text file. Other files have none.

    Nor has a large table, unless `is_wanted` says so of its first rows.
    """
    if file.is_workbook:
        return _sheets(file, is_wanted)
    if file.data.startswith(_OLD_OFFICE) or file.name.lower().endswith(".ods"):
        raise InputError(f"{file.name} is not an .xlsx workbook. Save it as .xlsx or as CSV.")
    if len(file.data) > _LARGE and (head := File(file.name, file.data[:_HEAD]).text):
        with suppress(InputError):  # the whole file will then say what is wrong
            if not is_wanted(text_grid(head.rpartition("\n")[0], file.name, file.stem)):
                return []
    if file.text is not None:
        return [text_grid(file.text, file.name, file.stem)]
    if file.name.lower().endswith((".csv", ".tsv")):
        raise InputError(f"{file.name} holds bytes that are not text. Save it again as CSV.")
    return []


def text_grid(text: str, source: str, name: str) -> Grid:
    # Two checks before any cell is made, which would take many times the memory of the text.
    if (height := text.count("\n") + 1) > 2 * limits.ROWS + _SAMPLE_LINES:
        limits.within(height, limits.ROWS, f"rows in {source}")
    if (width := max(map(text.count, _SEPARATORS)) // height) > _SHEET_COLUMNS:
        limits.within(width, limits.COLUMNS, f"columns in {source}")
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's own hint
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text)
    if separator == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    try:
        grid = _headed(source, name, _split(text, separator, source), separator)
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{source} cannot be split into cells: a quotation mark may be left open. Close it."
        ) from None
    return replace(grid, ends_mid_line=not text.endswith("\n"))


def _split(text: str, separator: str, source: str) -> Iterator[tuple[int, list[str]]]:
    stream = io.StringIO(text)
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    for count, row in enumerate(reader, 1):
        if count % _ROWS_A_REPORT == 0:
            progress.report(stream.tell() / len(text), f"Reading {source}")
        yield reader.line_num, row


def _headed(
    source: str, name: str, numbered: Iterable[tuple[int, Sequence[str]]], separator: str = ""
) -> Grid:
    rows, lines = _filled(numbered, source)
    if not rows or plain(name) == "settings":
        return Grid(source, name, rows, lines, separator)
    notes: list[str] = []
    if separator == " ":
        _join_words(rows)
    for at, row in enumerate(rows[:HEADER_WITHIN]):  # fishing years that run across
        if (years := list(map(first_year, row))) != row and is_run(years[1:]):
            notes.append(_fishing_year_note(source, row))
            rows[at] = years
    tiers, headings, unclear = header_of(rows, lines, is_aligned=separator != " ")
    if len(tiers) > 1:
        said = f"rows {lines[tiers[0]]} to {lines[tiers[-1]]} were read together, as the headings"
        notes.append(Message(f"{source}: {said}.", Severity.NOTE))
        old = rows[tiers.start : tiers.stop]
        rows[tiers.start : tiers.stop], lines[tiers.start : tiers[-1]] = [headings], []
        rows = [headings if row in old else row for row in rows]
    year = next((at for at, heading in enumerate(headings) if our_name(heading) == "year"), 0)
    dated = [row for row in rows[tiers.start + 1 :] if len(row) > year and len(row[year]) > 4]
    if fishing := [row for row in dated if first_year(row[year]) != row[year]]:
        notes.append(_fishing_year_note(source, [fishing[0][year]]))
        for row in fishing:
            row[year] = first_year(row[year])
    return Grid(source, name, rows, lines, separator, unclear=unclear, notes=notes)


def _fishing_year_note(source: str, cells: Sequence[str]) -> str:
    cell = next(cell for cell in cells if first_year(cell) != cell)
    said = f"the fishing year {cell} was read as {first_year(cell)}, and the others likewise"
    return Message(f"{source}: {said}.", Severity.NOTE)


def _join_words(rows: list[list[str]]) -> None:
    """Where only spaces part the cells, put together the words of each heading and row's name."""
    first = next((at for at, row in enumerate(rows) if _is_figures(row[-2:])), 0)
    if not first:  # ages run across, or there are no figures
        for row in rows[1:] if is_run(rows[0][1:]) else ():
            words = len(row) - len(rows[0]) + 1
            if words > 1 and our_name(label := " ".join(row[:words])):
                row[:words] = [label]
        return
    head = rows[max(first - HEADER_WITHIN, 0) : first]
    row = head[best_row(head, {})]
    if not any(" " in cell for cell in row):  # else they stand in quotes
        row[:] = phrases(row, len(rows[first]))


def _is_figures(cells: Sequence[str]) -> bool:
    return all(is_number(cell) or cell.lower() in MISSING_WORDS for cell in cells)


def _is_spaced(sample: str) -> bool:
    """Whether spaces part the figures, as in a table copied from a PDF with its 4,945."""
    rows = [line.split(" ") for line in sample.splitlines()[:-1] if line.lstrip()[:1].isdigit()]
    rows = [[cell for cell in row if cell] for row in rows]
    spaced = sum(len(r) > 1 and bool(age_of(first_year(r[0]))) and _is_figures(r[1:]) for r in rows)
    return spaced * 2 > len(rows) and not any(mark in sample for mark in "\t|")


def _separator(text: str) -> str:
    from clevercsv import Sniffer  # slow to import

    sample = "".join(islice(io.StringIO(text[:_SAMPLE_SIZE]), _SAMPLE_LINES))
    if _is_spaced(sample):
        return " "
    is_a_list = our_name(sample.partition("\n")[0]) == "region"  # of names, with spaces in them
    dialect = Sniffer().sniff(sample, [*_SEPARATORS, *" " * (not is_a_list)])
    return str(dialect.delimiter) if dialect and dialect.delimiter else ","


def _filled(
    numbered: Iterable[tuple[int, Sequence[str]]], source: str
) -> tuple[list[list[str]], list[int]]:
    rows, lines = [], []
    for line, row in numbered:
        cells = [_unguarded(cell) if "'" in cell else cell.strip() for cell in row]
        if any(cells):
            if len(cells) > limits.COLUMNS:
                used = max(at for at, cell in enumerate(cells) if cell) + 1
                limits.within(used, limits.COLUMNS, f"columns in {source}")
                del cells[used:]
            rows.append(cells)
            lines.append(line)
        if line > limits.ROWS:
            limits.within(len(rows) - 1, limits.ROWS, f"rows in {source}")
    return rows, lines


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running text as a formula."""
    return re.sub(r"^'(?='*[=+@-])", "", cell.strip())


def _sheets(file: File, is_wanted: Wanted) -> list[Grid]:
    from engine.readers.text.workbooks import sheets_of  # slow to import, and seldom needed

    grids = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            for sheet in sheets_of(file.data):
                source = f"{file.name}, sheet {printable(sheet.title)}"
                head = islice(sheet.rows(), HEADER_WITHIN)
                if len(sheet.xml) < _LARGE or is_wanted(_headed(source, sheet.title, head)):
                    grids.append(_headed(source, sheet.title, sheet.rows()))
                    grids[-1].notes.extend(f"{source}: {note}" for note in sheet.notes)
                else:  # it is named as not read
                    grids.append(Grid(source, "", [["unread"]], [1]))
    except InputError:
        raise
    except Exception:  # openpyxl lets its parsers' many kinds of error through
        raise InputError(
            f"{file.name} cannot be opened as a workbook. Save it again as .xlsx or as CSV."
        ) from None
    return [grid for grid in grids if grid.rows] or grids[:1]
