"""A workbook's sheets as rows of text, at a cost that follows the cells that hold something."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from engine.base import limits, progress
from engine.base.errors import quoted
from engine.base.kinds import typed
from engine.base.numerals import UNSAVED, is_number
from engine.base.units import unit_in

_EMPTY_CELL = re.compile(rb'<c r="[^>]*?(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^>]*?(?:/>|></row>)')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_ROWS_A_REPORT = 500
_PLAIN_UNITS = [unit_in(unit) for unit in ("t", "kg", "lb", "fish")]
_LITERAL = re.compile(r'"[^"]*"|\\.')


@dataclass(frozen=True)
class Sheet:
    title: str
    xml: bytes
    book: Any
    strings: Any
    is_calculated: bool  # else a formula's 0 is only what its writer left there
    notes: dict[str, None] = field(default_factory=dict)  # of the rows read so far

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row with its number. A merged cell stands in every cell that it covers."""
        source = io.BytesIO(self.xml)
        parser = _Parser(source, self.strings, True, self.book.epoch, self.book._date_formats)
        starts: dict[int, list[tuple[int, int, int]]] = {}
        for area in _MERGED.findall(self.xml):
            left, top, right, bottom = map(int, range_boundaries(area.decode()))
            starts.setdefault(top, []).append((left, min(right, limits.COLUMNS), bottom))
        covered: dict[int, tuple[str, int]] = {}  # by column: a text, and the last row to take it
        percentages, scaling = _percentage_styles(self.book), _scaling_styles(self.book)
        above: dict[int, str] = {}  # by column: the last words that name a unit
        for count, (line, cells) in enumerate(parser.parse()):
            if count % _ROWS_A_REPORT == 0:
                progress.report(source.tell() / len(self.xml), f"Reading the sheet {self.title}")
            texts = {c["column"]: text for c in cells if (text := self._text(c, percentages))}
            if scaling:
                above |= {at: x for at, x in texts.items() if not is_number(x) and unit_in(x)}
                for cell in (c for c in cells if c["style_id"] in scaling):
                    if is_number(texts.get(at := cell["column"], "")):
                        stated = above.get(at) or above.get(1, "")  # or a title, or a row's name
                        texts[at] = self._as_meant(texts[at], *scaling[cell["style_id"]], stated)
            for left, right, bottom in starts.get(line, ()):
                text = texts.get(left, "")
                # A title or a note is merged from the first column, and a total across its parts.
                last = left if left == 1 or is_number(text) else right
                covered |= dict.fromkeys(range(left, last + 1), (text, bottom))
            if texts:
                covered = {at: each for at, each in covered.items() if each[1] >= line}
                texts = {at: text for at, (text, _) in covered.items()} | texts
                above |= {at: x for at, (x, _) in covered.items() if scaling and unit_in(x)}
                yield line, [texts.get(at, "") for at in range(1, max(texts) + 1)]

    def _as_meant(self, stored: str, divisor: int, has_suffix: bool, stated: str) -> str:
        """A unit is written for what the sheet shows, but "12k" under "(t)" is 12,000 t."""
        unit = unit_in(stated)
        is_shown = unit and not (has_suffix and unit in _PLAIN_UNITS)
        how = f"as shown, since it says {quoted(stated)}" if is_shown else "in full, as stored"
        self.notes[f"a format shows numbers divided by {divisor:,}. They were read {how}."] = None
        return _never_thousands(f"{float(stored) / divisor:.15g}") if is_shown else stored

    def _text(self, cell: dict[str, Any], percentages: set[int]) -> str:
        value = cell["value"]
        if cell["formula"] and (value is None or (value == 0 and not self.is_calculated)):
            return f"{UNSAVED}{cell['formula']}"
        if type(value) not in (int, float):
            return "" if value is None else str(value)
        if cell["style_id"] in percentages:
            return _never_thousands(f"{100 * value:.15g}") + "%"
        return _never_thousands(typed(value)) if isinstance(value, float) else str(value)


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """openpyxl's own rows are padded to the last formatted cell, and hide a formula's blank."""

    def parse_cell(self, element: Any) -> Any:
        has_formula = element.find(FORMULA_TAG) is not None and element.get("t") != "str"
        return {**super().parse_cell(element), "formula": has_formula and element.get("r", "?")}


def sheets_of(data: bytes) -> Iterator[Sheet]:
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        is_calculated = not _NEVER_CALCULATED.search(archive.read("xl/workbook.xml"))
        sheet: Any
        for sheet in book.worksheets:
            xml = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", archive.read(sheet._worksheet_path)))
            yield Sheet(sheet.title, xml, book, sheet._shared_strings, is_calculated)


def _percentage_styles(book: Any) -> set[int]:
    """The styles that show 0.15 as 15%. Formats 9 and 10 are built in, and others start at 164."""
    own = (at for at, form in enumerate(book._number_formats, 164) if re.search(r"[0#] ?%", form))
    formats = {9, 10, *own}
    return {at for at, style in enumerate(book._cell_styles) if style.numFmtId in formats}


def _scaling_styles(book: Any) -> dict[int, tuple[int, bool]]:
    """Each comma after a format's digits shows thousands. With it, whether letters follow."""
    formats = {}
    for at, form in enumerate(book._number_formats, 164):
        positive = re.sub(r"\[.*?\]|[_*].", "", form).partition(";")[0]
        if commas := re.search(r"[0#?](,+)(?![,0#?])", _LITERAL.sub(" ", positive)):
            formats[at] = 1000 ** len(commas[1]), any(map(str.isalpha, positive))
    styles = enumerate(book._cell_styles)
    return {at: formats[style.numFmtId] for at, style in styles if style.numFmtId in formats}


def _never_thousands(text: str) -> str:
    """A stored number is never in doubt: a fourth decimal keeps 1.234 from passing for 1234."""
    return text + "0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
