"""The titled tables of a Report.sso, read a row at a time so that a large one stays cheap."""

import math
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from engine.base import limits, progress
from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.readers.text.stream import ends_early, number_in

# In the order of a report, each with the columns that tell its header.
_HEADERS = {
    "PARAMETERS": ("label", "value"),
    "DERIVED_QUANTITIES": ("label", "value"),
    "TIME_SERIES": ("yr", "era", "seas", "area"),
    "SPAWN_RECRUIT": ("yr", "exp_recr", "pred_recr"),
    "INDEX_1": ("fleet", "num=0/bio=1", "err_type"),
    "INDEX_2": ("fleet", "yr", "obs", "se"),
    "AGE_SELEX": ("factor", "fleet", "yr", "sex", "0"),
    "NUMBERS_AT_AGE": ("sex", "morph", "yr", "beg/mid", "era", "0"),
    "CATCH_AT_AGE": ("fleet", "sex", "yr", "0"),
    "Natural_Mortality": ("sex", "0"),
    "Natural_Mortality_Bmark": ("sex", "0"),
    "Natural_Mortality_endyr": ("sex", "0"),
    "MEAN_BODY_WT(Begin)": ("morph", "yr", "0"),
}
_AFTER_THOSE = ("MEAN_SIZE_TIMESERIES", "AGE_LENGTH_KEY", "Dynamic_Bzero", "SPR/YPR_Profile")
_ORDER = [title.lower() for title in (*_HEADERS, *_AFTER_THOSE)]
_TITLES = "|".join(map(re.escape, _ORDER))
_TITLE = re.compile(rf"\n[ \t]*([XY][ \t]+)?({_TITLES})(?!\S)", re.IGNORECASE | re.ASCII)
_OLDER_NAMES = {"year": "yr", "gender": "sex", "name": "fleet_name"}
MISSING = re.compile(r"_|NA|[+-]?(nan|inf|1\.#)\S*", re.IGNORECASE)
_NOTES = 12  # lines between a title and its header
_LONG_NOTES = {"SPAWN_RECRUIT": 100}  # it opens with the curve's parameters
_FRONT = 200_000  # characters that hold the definitions


def is_report(head: str) -> bool:
    """SS3 puts its version atop its input files too; only a report has these titles."""
    titles = r"(?m)^\s*([XYN]\s+)?(DEFINITIONS|DERIVED_QUANTITIES|TIME_SERIES)\b"
    return head.lstrip().startswith("#V3.") and bool(re.search(titles, head))


def _lines(text: str, start: int) -> Iterator[tuple[int, str]]:
    """Each line from `start`, with the position after it."""
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield end, text[start:end]
        start = end


@dataclass(frozen=True)
class Section:
    source: str
    title: str
    notes: str  # from the title to the header
    header: list[str]  # in lower case
    text: str
    start: int

    def __contains__(self, column: str) -> bool:
        return column in self.header

    @property
    def ages(self) -> int:
        return len(self.header) - self.header.index("0")

    def rows(self, *columns: str) -> Iterator[tuple[list[str], list[str]]]:
        """The cells of `columns` and all the cells, in each row that is as wide as the header."""
        places = [self.header.index(column) for column in columns]
        for cells in self.ragged_rows():
            if len(cells) == len(self.header):
                yield [cells[at] for at in places], cells

    def ragged_rows(self) -> Iterator[list[str]]:
        for count, (end, line) in enumerate(_lines(self.text, self.start)):
            if not (cells := line.split()) or " report:" in line:
                return
            if count % 2000 == 0:
                progress.report(end / len(self.text), f"Reading {self.title} in {self.source}")
            if not cells[0].startswith("#") and cells[0].lower() != self.header[0]:
                yield cells

    def number(self, cell: str) -> float:
        if (value := number_in(cell)) is not None:
            return value
        if MISSING.fullmatch(cell):
            return math.nan
        raise self.damaged(f"{quoted(cell)} is not a number")

    def whole(self, cell: str) -> int:
        if not (cell.isascii() and cell.isdigit() and len(cell) < 5):
            raise self.damaged(f"{quoted(cell)} is not a year, fleet or sex")
        return int(cell)

    def by_age(self, cells: Sequence[str]) -> Floats:
        cells = cells[-self.ages :]
        try:
            values = np.array(cells, dtype=np.float64)
        except ValueError:
            values = np.array([self.number(cell) for cell in cells])
        return np.where(np.isinf(values), np.nan, values)

    def damaged(self, problem: str) -> InputError:
        return InputError(
            f"{self.source}, table {self.title}: {problem}. Hand over the report as Stock "
            "Synthesis wrote it."
        )


@dataclass
class Rows:
    """A table's rows by age, under a key and a year. Only those asked for become numbers."""

    section: Section
    _texts: dict[Hashable, dict[int, str]] = field(default_factory=dict)

    def add(self, key: Hashable, year: int, cells: Sequence[str]) -> None:
        self._texts.setdefault(key, {}).setdefault(year, " ".join(cells[-self.section.ages :]))

    def at(self, keys: Sequence[Hashable], year: int) -> Floats | None:
        """[key, age] in `year`, else in the latest before it: old reports print only changes."""
        found = []
        for key in keys:
            rows = self._texts.get(key, {})
            if (latest := max((each for each in rows if each <= year), default=None)) is None:
                return None
            found.append(self.section.by_age(rows[latest].split()))
        return np.array(found)


class Fleet(NamedTuple):
    name: str
    is_bycatch: bool = False
    index_units: str = "1"  # SS3's codes
    index_error: str = "0"


class Report:
    def __init__(self, source: str, text: str) -> None:
        self.source, self.text = source, text
        self.sections: dict[str, Section] = {}
        promised, found = set(), set()
        progress.report(0, f"Finding the tables of {source}")
        for match in _TITLE.finditer(text):
            title = match[2].lower()
            if match[1]:
                promised.add(title)
            elif title in map(str.lower, _AFTER_THOSE) or self._take(title, match.start() + 1):
                found.add(title)
        last = max(map(_ORDER.index, found), default=-1)
        if "AGE_SELEX" in self.sections:  # the contents of 3.24 leave out what always follows it
            promised.add("mean_body_wt(begin)")
        self._refuse_if_cut(lacks_promised=bool(promised.intersection(_ORDER[last + 1 : -2])))

    def stated(self, name: str) -> str:
        """The word after `name` among the definitions, if it is there."""
        match = re.search(rf"(?m)^[ \t]*{name}:?[ \t]+(\S+)", self.text[:_FRONT])
        return match[1] if match else ""

    def fleet(self, number: int) -> Fleet:
        return self._fleets.get(number, Fleet(f"Fleet {number}"))

    @cached_property
    def _fleets(self) -> dict[int, Fleet]:
        """From the table among the definitions, or in older reports a line of names and INDEX_1."""
        front, fleets = self.text[:_FRONT], {}
        if names := re.search(r"(?m)^[ \t]*fleet_names:(.*)", front):
            fleets = {number: Fleet(name) for number, name in enumerate(names[1].split(), 1)}
        if section := self.sections.get("INDEX_1"):
            units, error = section.header.index("num=0/bio=1"), section.header.index("err_type")
            for cells in section.ragged_rows():
                if len(cells) > max(units, error) and re.fullmatch("[0-9]{1,4}", cells[0]):
                    name = fleets.get(number := int(cells[0]), Fleet(f"Fleet {number}")).name
                    fleets[number] = Fleet(name, False, cells[units], cells[error])
        if table := re.search(r"(?m)^[ \t]*Fleet fleet_type timing .*\n", front):
            header = table[0].lower().split()
            for _, line in _lines(front, table.end()):
                row = dict(zip(header, line.split(), strict=False))
                if "fleet_name" not in row or not re.fullmatch("[0-9]{1,4}", row["fleet"]):
                    break
                codes = row.get("survey_units", "1"), row.get("survey_error", "0")
                fleets[int(row["fleet"])] = Fleet(
                    row["fleet_name"], row["fleet_type"] == "2", *codes
                )
        return fleets

    def _take(self, lower_title: str, start: int) -> bool:
        title = next(title for title in _HEADERS if title.lower() == lower_title)
        notes = _LONG_NOTES.get(title, _NOTES)
        for count, (end, line) in enumerate(islice(_lines(self.text, start), notes)):
            header = [_OLDER_NAMES.get(word, word) for word in line.lower().split()]
            if set(_HEADERS[title]) <= set(header) and count:
                section = Section(self.source, title, self.text[start:end], header, self.text, end)
                if "0" in _HEADERS[title]:
                    limits.within(section.ages, limits.AGES, f"ages in {self.source}")
                    if header[-section.ages :] != list(map(str, range(section.ages))):
                        raise section.damaged("its header skips an age or ends early")
                self.sections.setdefault(title, section)
                return True
            if count and (" report:" in line or _TITLE.match("\n" + line)):
                break
        return False

    def _refuse_if_cut(self, *, lacks_promised: bool) -> None:
        """A report has no mark at its end: judge by its last rows and its list of contents."""
        *_, before, last = ["", *self.text[-20_000:].split("\n")]
        ends_in_a_table = bool(last.strip() or before.strip())
        cells = last.split()
        is_short_row = 0 < len(cells) < len(before.split()) and number_in(cells[0]) is not None
        if is_short_row or (lacks_promised and ends_in_a_table):
            raise ends_early(self.source, "in the middle of a table")
