"""A table as a description, for any medium, and the numbers behind a chart as rows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.base import words
from engine.charts.marks import Axis, Band, Bars, Chart, Heat, Mark, Note, Rule, Whiskers
from engine.stock.result import plain

Row = tuple[Any, Any, Any, Any, Any]  # x, y, low, high, value


@dataclass(frozen=True, eq=False)
class Field:
    """A column. Text is shown as it is, and numbers by `show` (or by one of them for each row)."""

    heading: str
    values: Sequence[Any] | NDArray[Any]
    show: Callable[[Any], str] | Sequence[Callable[[Any], str]] = words.estimate

    @property
    def is_text(self) -> bool:
        return all(isinstance(value, str) for value in self.values)

    @property
    def texts(self) -> list[str]:
        shows = [self.show] * len(self.values) if callable(self.show) else self.show
        cells = zip(plain(self.values), shows, strict=True)
        return [_text(value, show) for value, show in cells]


@dataclass(frozen=True, eq=False)
class Listing:
    title: str
    fields: Sequence[Field]
    _: KW_ONLY
    note: str = ""
    printed: bool = True  # False keeps a long table out of the command's output
    footer: str = ""  # filled in by the catalogue

    @property
    def headings(self) -> list[str]:
        return [field.heading for field in self.fields]

    def rows(self) -> list[list[Any]]:
        """The values, with every digit."""
        return [list(row) for row in zip(*(plain(f.values) for f in self.fields), strict=True)]

    def text_rows(self) -> list[list[str]]:
        """The values as they are shown."""
        return [list(row) for row in zip(*(f.texts for f in self.fields), strict=True)]


def _text(value: Any, show: Callable[[Any], str]) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else show(value)


Charts = Mapping[str, Callable[[], Chart]]  # how to build each, by name; the main one first
Listings = Mapping[str, Callable[[], Listing]]


def chart_rows(chart: Chart) -> list[list[Any]]:
    """One row a point. Bars and bands run from `low` to `high`; a cell's colour is its `value`."""
    rows: list[list[Any]] = [["panel", "series", "x", "y", "low", "high", "value", "x_is", "y_is"]]
    for panel in chart.panels:
        for mark in panel.marks:
            name = mark.label if isinstance(mark, Rule) else getattr(mark, "name", "")
            for x, y, *rest in _points(mark) if name else ():
                place = _along(panel.x, x), _along(panel.y, y)
                rows.append([panel.title, name, *place, *rest, panel.x.title, panel.y.title])
    rows[0].append("source")
    return [rows[0], *([*row, chart.footer] for row in rows[1:])]


def _along(axis: Axis, value: Any) -> Any:
    if axis.categories and value is not None and -0.5 < value < len(axis.categories) - 0.5:
        return axis.categories[round(value)]
    return value


def _points(mark: Mark) -> Iterator[Row]:
    if isinstance(mark, Rule):
        x, y = (mark.value, None) if mark.vertical else (None, mark.value)
        yield x, y, None, None, None
    elif isinstance(mark, Band):
        for x, low, high in zip(mark.x, mark.low, mark.high, strict=True):
            yield x, None, low, high, None
    elif isinstance(mark, Bars):
        bases = np.broadcast_to(mark.base, len(mark.values))
        for at, size, base in zip(mark.at, mark.values, bases, strict=True):
            x, y = (size, at) if mark.horizontal else (at, size)
            yield x, y, base, base + size, None
    elif isinstance(mark, Whiskers):
        for at, low, high in zip(mark.at, mark.low, mark.high, strict=True):
            x, y = (None, at) if mark.horizontal else (at, None)
            yield x, y, low, high, None
    elif isinstance(mark, Heat):
        for (row, column), value in np.ndenumerate(mark.z):
            yield mark.x[column], mark.y[row], None, None, value
    elif not isinstance(mark, Note):
        for x, y, value in zip_longest(mark.x, mark.y, getattr(mark, "values", ())):
            yield x, y, None, None, value
