"""The Northeast's index smoother (Ismooth, PlanBsmooth): recent catch times the survey's trend."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints, floats
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.council.index_rules.rule import Evidence, Factor, IndexRule, Smooth
from engine.council.index_rules.series import (
    Period,
    Series,
    catches_in,
    if_stale,
    indices_of,
    series_of,
)

_YEARS_KEPT, _FEWEST_VALUES, _TREND_YEARS = 33, 10, 3
_NEAR_NOUGHT = 0.05  # of the highest within the smooth's window, which rings after a crash
_UNLIKE = 3.0  # an index whose mean is this many times another's all but hides it


class Smoother(IndexRule):
    title = "Index smoother"
    summary = "Northeast: recent catch, times the trend of the smoothed survey."
    source = (
        "The Northeast's Ismooth, as its program PlanBsmooth computes it. Not checked against a "
        "primary source: the three years of catch, and that there is no OFL."
    )
    controls = ("catch_years", "indices", "standardize_indices")

    def _factors(self) -> dict[str, Factor]:
        settings, years = self.stock.settings, self._trend_years
        last = series_of(self.stock, "catch").last_year
        first, last = settings.catch_years or (last - 2, last)
        catch = Period(first, last, float(catches_in(self.stock, first, last).mean()))
        slope = np.polyfit(years.years - years.last_year, np.log(years.values), 1)[0]
        said = f"The smoothed index's yearly change, {years.years[0]}-{years.last_year}"
        return {
            "catch": Factor("Recent catch", catch.level, f"The mean catch of {catch.span}"),
            "trend": Factor("Survey trend", float(np.exp(slope)), said),
        }

    @cached_property
    def _indices(self) -> list[Series]:
        indices = [index.checked() for index in indices_of(self.stock)]
        if not self.stock.settings.standardize_indices:
            return indices
        return [replace(i, values=i.values / (i.values.mean() or 1.0)) for i in indices]

    @cached_property
    def _smooth(self) -> Smooth:
        years: Ints = reduce(np.intersect1d, (index.years for index in self._indices))
        years = years[years > years.max(initial=0) - _YEARS_KEPT]
        span = int(np.ptp(years)) + 1 if years.size else 0
        if years.size < _FEWEST_VALUES or 3 * years.size < 2 * span:
            raise InputError(
                f"The smoother needs at least {_FEWEST_VALUES} values, in at least two thirds of "
                f"their years. Every index has a value in only {years.size} of {span} years. Add "
                "years to history, or choose other [[indices]]."
            )
        values = np.mean([i.values[np.isin(i.years, years)] for i in self._indices], axis=0)
        mean = Series("mean", self._indices[0].place, years, values)
        return Smooth(mean, replace(mean, values=loess(years, values)))

    @cached_property
    def _trend_years(self) -> Series:
        fitted = self._smooth.fitted
        used = (fitted.years > fitted.last_year - _TREND_YEARS) & (fitted.values > 0)
        if used.sum() < 2:
            raise InputError(
                "The smoother's slope needs two values above 0 in "
                f"{fitted.last_year - _TREND_YEARS + 1}-{fitted.last_year}, and the smooth has "
                f"{used.sum()}. Add the missing years to history, or choose other [[indices]]."
            )
        return replace(fitted, years=fitted.years[used], values=fitted.values[used])

    def evidence(self) -> Evidence:
        years, change = self._trend_years, self.factors["trend"].value - 1
        return Evidence(
            f"The smoothed index {'rose' if change > 0 else 'fell'} {words.percent(abs(change))} "
            f"a year in {years.years[0]}-{years.last_year}",
            "Dots are the survey index, and the line is its smooth. The limit is recent catch "
            "times the line's yearly change over its last three years, drawn in orange.",
            smooths=(self._smooth,),
            series=years,
        )

    def cautions(self) -> Iterator[str]:
        mean = self._smooth.observed
        for year in np.setdiff1d(np.arange(mean.years[0], mean.last_year), mean.years):
            yield f"The smooth leaves out {year}, in which an index is missing."
        if (latest := max(index.last_year for index in self._indices)) > mean.last_year:
            yield (
                f"The smooth ends in {mean.last_year}, the last year with every index, though "
                f"one goes on to {latest}."
            )
        fitted = self._smooth.fitted
        recent, decade = (fitted.values[fitted.years > fitted.last_year - n] for n in (3, 10))
        if recent.min() < _NEAR_NOUGHT * decade.max():
            yield Message(
                "The smooth comes near 0 or below in its last three years, where a tiny change is "
                "a huge ratio. The trend may even have the wrong sign: hold it against the index.",
                Severity.DECISIVE,
            )
        yield from if_stale(self.stock, mean, "The index")
        if not self.stock.settings.catch_years:
            yield from if_stale(self.stock, series_of(self.stock, "catch"), "The catch")
        sizes = [index.values.mean() for index in self._indices]
        if max(sizes) > _UNLIKE * min(sizes):
            yield (
                "The indices differ so much in size that the largest all but sets the trend. If "
                "their units differ, turn on [[standardize_indices]]."
            )

    def assumptions(self) -> Iterator[str]:
        if not self.stock.settings.catch_years:
            yield "Recent catch is the mean of the last three years with a catch ([[catch_years]])."
        yield (
            f"The index is the mean of {words.listed(index.name for index in self._indices)}, "
            "each in the year that history gives it. To lag an autumn survey by a year, move its "
            "values down a row yourself."
        )


def loess(years: Ints, values: Floats) -> Floats:
    """R's `loess` with a span of 9.9 years: local parabolas under tricube weights.

    R fits them at the corners of a tree, which here are all the years but the last and a point
    just beyond it. So the last year is interpolated. Cleveland and Grosse (1991), Statistics and
    Computing 1: 47-62.
    """
    from scipy.interpolate import CubicHermiteSpline  # slow to import

    span = years[-1] - years[0] + 1
    neighbours = int(9.9 * years.size / span + 1e-5)

    def slope_and_value(at: float) -> Floats:
        distance = np.abs(years - at)
        weights = np.maximum(1 - (distance / np.sort(distance)[neighbours - 1]) ** 3, 0) ** 3
        return floats(np.polyfit(years - at, values, 2, w=np.sqrt(weights))[1:])

    corners = np.append(years[:-1], years[-1] + 0.005 * (span - 1))
    slopes, heights = np.transpose([slope_and_value(at) for at in corners])
    return floats(CubicHermiteSpline(corners, heights, slopes)(years))
