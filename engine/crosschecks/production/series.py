"""The yearly series that production models use, and the options that choose and weight them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Bools, Floats, Ints, floats
from engine.base.errors import InputError, MissingInputError
from engine.base.kinds import Choice, Kind, ListOf, Number, Period, Prior, typed
from engine.stock.indices import index_named, index_names
from engine.stock.settings import SETTINGS
from engine.stock.stock import Stock

MOST_INDICES = 50


@dataclass(frozen=True, kw_only=True, eq=False)
class Series:
    """Consecutive years of one region's `history`. NaN marks a blank."""

    place: str  # the table and its file, to open a message with
    years: Ints
    catch: Floats
    names: tuple[str, ...]  # of the indices, without "index_"
    indices: Floats  # [index, year], above 0
    cvs: Floats  # [index, year], unchecked: use `log_variances`
    assessed_biomass: Floats  # unchecked: use `biomass`

    @property
    def observed(self) -> Bools:
        """[index, year]"""
        return np.asarray(~np.isnan(self.indices))

    @property
    def has_biomass(self) -> bool:
        return not np.isnan(self.assessed_biomass).all()

    @property
    def biomass(self) -> Floats:
        """The assessment's start-of-year biomass."""
        values = self.assessed_biomass
        refuse_years(self.place, "biomass", self.years[values <= 0], "a number above 0")
        return values

    @cached_property
    def log_variances(self) -> Floats:
        """ln(1 + cv²) [index, year]; NaN without an observation or without its CV."""
        cvs = np.where(self.observed, self.cvs, np.nan)
        for name, row in zip(self.names, cvs, strict=True):
            refuse_years(self.place, f"cv_{name}", self.years[row < 1e-6], "a CV above 0")
        return np.asarray(np.log1p(cvs**2))

    @cached_property
    def scaled_indices(self) -> Floats:
        """Each index in the first one's units, by their means over the years that they share.

        One that shares no year with the first is NaN throughout.
        """
        scaled = np.full_like(self.indices, np.nan)
        for row, index in enumerate(self.indices):
            if (shared := self.observed[0] & self.observed[row]).any():
                scaled[row] = index * (self.indices[0, shared].mean() / index[shared].mean())
        return scaled

    @cached_property
    def combined_index(self) -> Floats:
        """The mean of the scaled indices present in each year."""
        present = (~np.isnan(self.scaled_indices)).sum(axis=0)
        return np.asarray(
            np.nansum(self.scaled_indices, axis=0) / np.where(present, present, np.nan)
        )

    @property
    def left_out(self) -> tuple[str, ...]:
        """The indices that the combined index cannot hold."""
        rows = zip(self.names, self.scaled_indices, strict=True)
        return tuple(name for name, row in rows if np.isnan(row).all())

    @property
    def combining_cautions(self) -> tuple[str, ...]:
        if not self.left_out:
            return ()
        return (
            f"The combined index leaves out {', '.join(self.left_out)}: no year is shared with "
            f"{self.names[0]}, the first index. Choose another first index with indices.",
        )

    def without_last(self, years: int) -> "Series":
        """A retrospective peel. An index may be left without any observation."""
        kept = slice(0, max(self.years.size - years, 0))
        return Series(
            place=self.place,
            years=self.years[kept],
            catch=floats(self.catch[kept]),
            names=self.names,
            indices=floats(self.indices[:, kept]),
            cvs=floats(self.cvs[:, kept]),
            assessed_biomass=floats(self.assessed_biomass[kept]),
        )


def series_of(stock: Stock, *, catch: str = "required", indices: str = "required") -> Series:
    """The stock's series in the years to fit, refusing by name what is wrong in them.

    `catch` and `indices` are each "required", "optional" (checked if the period has any), or
    "unchecked" (catches as they stand, blanks too; no indices).
    """
    rows = fitted_rows(stock)
    place, years = stock.tables["history"].place, stock.years[rows]
    catches = stock.series("catch")[rows]
    if catch == "required" or (catch == "optional" and not np.isnan(catches).all()):
        _check_catches(stock, years, catches)
    names = () if indices == "unchecked" else _chosen_indices(stock, rows)
    if indices == "required" and not names:
        raise MissingInputError(
            f"{stock.name} has no index of abundance in {years[0]}-{years[-1]}. Add a column such "
            "as index_survey to the table history."
        )

    def columns(prefix: str) -> Floats:
        by_name = [stock.series(prefix + name)[rows] for name in names]
        return floats(by_name).reshape(len(names), years.size)

    values = columns("index_")
    for name, row in zip(names, values, strict=True):
        refuse_years(place, f"index_{name}", years[row <= 0], "a number above 0, or a blank")
    return Series(
        place=place,
        years=years,
        catch=catches,
        names=names,
        indices=values,
        cvs=columns("cv_"),
        assessed_biomass=stock.series("biomass")[rows],
    )


def fitted_rows(stock: Stock) -> Bools:
    """Which of `stock.years` lie in `fit_years`. Refuses a history with several regions."""
    if "history" not in stock.tables:
        raise MissingInputError(
            f"{stock.name} has no table history. Add one with the columns year, catch and an index "
            "such as index_survey."
        )
    history, years = stock.tables["history"], stock.years
    if len(history.labels("region")) > 1:
        raise MissingInputError(
            f"{history.place} has more than one region, and production models describe one. Give "
            "the whole stock's series, without the column region."
        )
    first, last = stock.settings.fit_years or (years[0], years[-1])
    rows: Bools = (years >= first) & (years <= last)
    if not rows.any():
        raise InputError(
            f"{history.place} has no year in [[fit_years]], {first}-{last}. Choose years from "
            f"{years[0]} to {years[-1]}."
        )
    return rows


def settings_used(stock: Stock, *names: str) -> tuple[str, ...]:
    """A sentence for each of these settings, whether it was typed or left to its default."""
    given = (
        f"{SETTINGS[name].label} is set to {setting_words(stock.given[name])} ([[{name}]])."
        for name in names
        if name in stock.given
    )
    return (*stock.assumed(*names), *given)


def setting_words(value: object) -> str:
    if isinstance(value, Prior):
        return f"{value.family} {words.as_given(value.low)} to {words.as_given(value.high)}"
    if isinstance(value, tuple):
        return words.listed(map(setting_words, value))
    return words.as_given(value) if isinstance(value, float) else str(value)


def refuse_years(place: str, column: str, bad_years: Ints, allowed: str) -> None:
    if bad_years.size:
        raise InputError(
            f"{place}, column {column}, year {bad_years[0]}: enter {allowed}, or leave that year "
            "out with [[fit_years]]."
        )


def _check_catches(stock: Stock, years: Ints, catches: Floats) -> None:
    if not stock.has("history", "catch"):
        raise MissingInputError(
            f"{stock.name} has no catches. Add the column catch to the table history."
        )
    place = stock.tables["history"].place
    missing = "the catch (the year is skipped, or its catch is blank)"
    refuse_years(place, "catch", years[np.isnan(catches)], missing)
    refuse_years(place, "catch", years[catches < 0], "a number of 0 or more")


def _chosen_indices(stock: Stock, rows: Bools) -> tuple[str, ...]:
    known = index_names(stock)
    usable = [name for name in known if not np.isnan(stock.series(f"index_{name}")[rows]).all()]
    names = []
    for asked in stock.settings.indices or usable:
        if (name := index_named(stock, asked, "indices")) not in usable:
            raise InputError(
                f"The index {name} has no value in [[fit_years]]. Drop it from indices, or choose "
                "other years."
            )
        names.append(name)
    limits.within(len(names), MOST_INDICES, "indices", "Choose some with the setting indices.")
    return tuple(dict.fromkeys(names))


_POSITIVE = Number(above=0, high=1e30)


@dataclass(frozen=True)
class Range(Kind):
    """Two numbers above 0, the smaller first."""

    item: Number = _POSITIVE

    @property
    def allowed(self) -> str:
        most = f" and at most {typed(self.item.high)}," if self.item.is_share else ""
        return f"two numbers above 0{most} such as 0.15,1, the smaller first"

    def _convert(self, value: Any) -> tuple[float, float]:
        low, high = ListOf(self.item, 2)._convert(value)
        if not 1e-30 <= low < high:
            raise ValueError(value)
        return low, high

    def text(self, value: Any) -> str:
        return f"{typed(value[0])},{typed(value[1])}"


@dataclass(frozen=True)
class Pair(Kind):
    """`KEY=VALUE`, or the two as a tuple."""

    key: Kind
    value: Kind
    example: str

    @property
    def allowed(self) -> str:
        return f"a pair such as {self.example}, its second part {self.value.allowed}"

    def _convert(self, value: Any) -> tuple[Any, Any]:
        # A Python dict arrives as "key=value" with any tuple still in its brackets.
        parts = (
            [p.strip("()[] ") for p in value.rsplit("=", 1)] if isinstance(value, str) else value
        )
        key, item = parts
        return self.key._convert(key), self.value._convert(item)

    def text(self, value: Any) -> str:
        return f"{self.key.text(value[0])}={self.value.text(value[1])}"


YearWeights = Sequence[tuple[tuple[int, int], float]]

YEAR_WEIGHT = Pair(Period(), Number(above=0, high=1e6), "1974-1981=0.25")
MOVING_AVERAGE = Choice(("auto", "0", "1", "2", "3"))
