"""The catches and indices of `history` up to the terminal year, checked where they are used."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, MissingInputError, quoted
from engine.stock.indices import index_named
from engine.stock.stock import Stock

_STALE_YEARS = 3  # a biennial survey that missed a turn is this old


class Period(NamedTuple):
    first: int
    last: int
    level: float  # the mean of its years, or their largest

    @property
    def span(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


@dataclass(frozen=True, eq=False)
class Series:
    """The years of one column that have a value."""

    column: str
    place: str  # the table and its file, to open a message with
    years: Ints
    values: Floats

    @property
    def name(self) -> str:
        return self.column.removeprefix("index_")

    @property
    def last_year(self) -> int:
        return int(self.years[-1])

    def refuse(self, bad_years: Ints, remedy: str) -> None:
        if bad_years.size:
            raise InputError(f"{self.place}, column {self.column}, year {bad_years[0]}: {remedy}.")

    def checked(self) -> "Series":
        self.refuse(self.years[self.values < 0], "enter a number of 0 or more")
        return self

    def between(self, first: int, last: int, otherwise: str = "") -> Floats:
        """The value of every one of these years."""
        inside = (self.years >= first) & (self.years <= last)
        # The first gap lies within this reach, however long a period was typed.
        wanted = np.arange(first, min(last, first + self.years.size) + 1)
        remedy = f"the rule uses this year, which has no value. Enter it{otherwise}"
        self.refuse(np.setdiff1d(wanted, self.years), remedy)
        self.refuse(self.years[inside & (self.values < 0)], "enter a number of 0 or more")
        return self.values[inside]

    def mean(self, first: int, last: int) -> Period:
        return Period(first, last, float(self.between(first, last).mean()))


def series_of(stock: Stock, column: str) -> Series:
    values = stock.series(column)
    known = ~np.isnan(values) & (stock.years <= stock.terminal_year)
    if not known.any():
        until = f" up to {stock.terminal_year} ([[terminal_year]])" * stock.has("history", column)
        raise MissingInputError(
            f"{stock.name} has no {column}{until}, which the rule needs. Add that column to the "
            "table history."
        )
    return Series(column, stock.tables["history"].place, stock.years[known], values[known])


def catches_in(stock: Stock, first: int, last: int) -> Floats:
    return series_of(stock, "catch").between(first, last, ", or change [[catch_years]]")


def index_names(stock: Stock) -> list[str]:
    """Every index with a value up to the terminal year, in the table's order."""
    columns = (each for each in stock.tables.get("history", ()) if each.startswith("index_"))
    used = stock.years <= stock.terminal_year
    return [c.removeprefix("index_") for c in columns if not np.isnan(stock.series(c)[used]).all()]


def indices_of(stock: Stock) -> list[Series]:
    """Those that the setting `indices` names, or else all."""
    if not (known := index_names(stock)):
        raise MissingInputError(
            f"{stock.name} has no index of abundance, which the rule needs. Add a column such as "
            "index_survey to the table history."
        )
    names = [index_named(stock, asked, "indices") for asked in stock.settings.indices or known]
    if empty := [name for name in names if name not in known]:
        raise InputError(
            f"{stock.name} has no value of the index {quoted(empty[0])} up to "
            f"{stock.terminal_year}. Set [[indices]] from: {', '.join(known)}."
        )
    return [series_of(stock, f"index_{name}") for name in dict.fromkeys(names)]


def if_stale(stock: Stock, series: Series, what: str) -> Iterator[str]:
    if (age := stock.terminal_year - series.last_year) > _STALE_YEARS:
        yield f"{what} ends in {series.last_year}, {age} years before the terminal year."
