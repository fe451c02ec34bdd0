"""A delimited file or a workbook's sheets, as rows of text."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from engine.base import limits
from engine.base.errors import InputError
from engine.base.kinds import printable, typed
from engine.readers.files import File
from engine.readers.headings import our_name

_SEPARATORS = ("\t", ";", ",", "|")
_SAMPLE_LINES, _SAMPLE_SIZE = 200, 50_000
_SHEET_COLUMNS = 16_384  # a spreadsheet may save as many, nearly all of them empty
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, each with its number in the file."""

    source: str  # for messages
    name: str  # of the file or sheet, which may tell the table's role
    rows: list[list[str]]
    lines: list[int]
    separator: str = ""  # none in a workbook
    ends_mid_line: bool = False


def grids_of(file: File) -> list[Grid]:
    """Each sheet of a workbook, or the one grid of a text file. Other files have none."""
    if file.is_workbook:
        return _sheets(file)
    if file.data.startswith(_OLD_WORKBOOK) or file.name.lower().endswith(".ods"):
        raise InputError(f"{file.name} is not an .xlsx workbook. Save it as .xlsx or as CSV.")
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
        reader = _reader(text, separator)
        rows, lines = _filled(((reader.line_num, row) for row in reader), source)
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{source} cannot be split into cells: a quotation mark may be left open. Close it."
        ) from None
    return Grid(source, name, rows, lines, separator, not text.endswith("\n"))


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _separator(text: str) -> str:
    from clevercsv import Sniffer  # slow to import

    sample = "".join(islice(io.StringIO(text[:_SAMPLE_SIZE]), _SAMPLE_LINES))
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


def _sheets(file: File) -> list[Grid]:
    from openpyxl import load_workbook  # slow to import, and most stocks are not workbooks

    grids = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers declare a wrong size
                source = f"{file.name}, sheet {printable(sheet.title)}"
                cells = ([_cell(value) for value in row] for row in sheet.values)
                grids.append(Grid(source, sheet.title, *_filled(enumerate(cells, 1), source)))
    except InputError:
        raise
    except Exception:  # openpyxl lets its parsers' many kinds of error through
        raise InputError(
            f"{file.name} cannot be opened as a workbook. Save it again as .xlsx or as CSV."
        ) from None
    return [grid for grid in grids if grid.rows] or grids[:1]


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    text = typed(value)
    # A stored number is never in doubt: a fourth decimal keeps 1.234 from passing for thousands.
    return text + "0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
