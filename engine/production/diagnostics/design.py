"""The fishery as an unplanned experiment: what did it try, and how did growth answer?"""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, finite_or_none
from engine.production.series import Series
from engine.production.statistics import SIGNIFICANT, t_probability

ONE_WAY_TREND = -0.8

Breaks = tuple[float, float]

_ROUNDING = 1e-12  # so that 0.3 / 0.1 lies on a break of 3


@dataclass(frozen=True, kw_only=True, eq=False)
class Design:
    """The years with an index, classed low, medium or high by index and by catch over index."""

    years: Ints
    index: Floats
    harvest: Floats
    index_breaks: Breaks
    harvest_breaks: Breaks
    counts: Ints  # [harvest, index]
    order: list[list[int | None]]  # of first visit
    trend: float | None  # Spearman's correlation of the index with year

    @property
    def one_way_trip(self) -> bool:
        return self.trend is not None and self.trend <= ONE_WAY_TREND + _ROUNDING

    @property
    def has_contrast(self) -> bool:
        """Whether every class of stock size, and every class of harvest, was seen."""
        return bool(self.counts.any(axis=0).all() and self.counts.any(axis=1).all())


@dataclass(frozen=True, kw_only=True, eq=False)
class Behaviour:
    """One entry for each year that has an index and is followed by another."""

    years: Ints
    harvest: Floats
    next_index: Floats
    growth: Floats
    density_slope: float | None  # of growth on the index, harvest held
    density_p: float | None  # one-sided, for a negative slope

    @property
    def slows_when_large(self) -> bool:
        return self.density_p is not None and self.density_p < SIGNIFICANT


def design_of(series: Series, index_breaks: Breaks | None, harvest_breaks: Breaks | None) -> Design:
    seen = ~np.isnan(series.combined_index)
    years, index = series.years[seen], series.combined_index[seen]
    harvest = series.catch[seen] / index
    index_breaks, harvest_breaks = (
        index_breaks or _thirds(index),
        harvest_breaks or _thirds(harvest),
    )
    cells = 3 * _classes(harvest, harvest_breaks) + _classes(index, index_breaks)
    visits = {cell: order for order, cell in enumerate(dict.fromkeys(cells.tolist()), 1)}
    return Design(
        years=years,
        index=index,
        harvest=harvest,
        index_breaks=index_breaks,
        harvest_breaks=harvest_breaks,
        counts=np.bincount(cells, minlength=9).reshape(3, 3),
        order=[[visits.get(3 * row + column) for column in range(3)] for row in range(3)],
        trend=correlation(_ranks(index), np.arange(index.size, dtype=np.float64)),
    )


def behaviour_of(series: Series) -> Behaviour | None:
    index = series.combined_index
    pairs = np.flatnonzero(~np.isnan(np.diff(index)))
    if not pairs.size:
        return None
    before, after = index[pairs], index[pairs + 1]
    harvest, growth = series.catch[pairs] / before, (after - before) / before
    slope, p = _density_dependence(before, harvest, growth)
    return Behaviour(
        years=series.years[pairs],
        harvest=harvest,
        next_index=after,
        growth=growth,
        density_slope=slope,
        density_p=p,
    )


def correlation(x: Floats, y: Floats) -> float | None:
    """Pearson's; None for fewer than three points, or if either never varies."""
    if x.size < 3 or np.ptp(x) == 0 or np.ptp(y) == 0:
        return None
    return finite_or_none(np.corrcoef(x, y)[0, 1])


def _thirds(values: Floats) -> Breaks:
    """Of the largest value: terciles would fill every class, whatever had happened."""
    largest = float(values.max()) or 1.0
    return largest / 3, 2 * largest / 3


def _classes(values: Floats, breaks: Breaks) -> Ints:
    return np.digitize(values * (1 + _ROUNDING), breaks)


def _ranks(values: Floats) -> Floats:
    """Ties share the mean of their ranks."""
    ordered = np.sort(values)
    return np.asarray((ordered.searchsorted(values) + ordered.searchsorted(values, "right")) / 2)


def _density_dependence(
    index: Floats, harvest: Floats, growth: Floats
) -> tuple[float | None, float | None]:
    """Regress growth on the index, once a constant and the harvest are taken out of both."""
    freedom = index.size - 3
    if freedom < 1:
        return None, None
    others = np.column_stack([np.ones(index.size), harvest / (harvest.max() or 1.0)])
    both = np.column_stack([index, growth])
    x, y = (both - others @ np.linalg.lstsq(others, both)[0]).T
    if not x @ x > 1e-20 * (index @ index):
        return None, None
    slope = float(x @ y / (x @ x))
    error = math.sqrt(np.sum((y - slope * x) ** 2) / freedom / (x @ x))
    return slope, t_probability(slope / error, freedom) if error else None
