"""Rows as CSV or as a workbook, with every digit kept and users' text kept as text."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from engine.base.kinds import printable, typed
from engine.stock.result import plain

Rows = Iterable[Sequence[Any]]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Rows) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs to read it as such."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, plain(row)) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: Any) -> Any:
        if value is None or isinstance(value, int):
            return value
        # openpyxl would round a float to 16 digits, and take text from = on as a formula.
        is_number = isinstance(value, float)
        made = WriteOnlyCell(sheet, typed(value) if is_number else printable(str(value)))
        made.data_type = "n" if is_number else "s"
        return made

    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", printable(title))[:31])
        for row in rows:
            sheet.append([cell(sheet, value) for value in plain(row)])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    """A zip that repeats byte for byte: its members carry no date of today."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def file_stem(text: str) -> str:
    """`text` as a file name that any system takes."""
    return re.sub(r"[\W_]+", "_", text.lower()).strip("_")[:60] or "yearclass"


def _csv_cell(value: Any) -> str:
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula; the apostrophe keeps it text.
        return "'" + value if value.lstrip("'").startswith(_FORMULA_STARTS) else value
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else typed(value)
