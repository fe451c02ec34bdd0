"""What catches and indices can tell without a model: contrast, agreement and bounds on biomass."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from engine.base.arrays import Floats, Ints, finite_or_none
from engine.base.errors import InputError
from engine.crosschecks.production.age_based import mean_biomass, mean_biomass_per_recruit
from engine.crosschecks.production.series import Series, refuse_years
from engine.crosschecks.production.statistics import SIGNIFICANT, t_probability
from engine.dynamics.per_recruit import equilibrium
from engine.equilibrium.search import F_MAX, find_points
from engine.stock.inputs import CELL
from engine.stock.stock import Stock

ONE_WAY_TREND = -0.8

Breaks = tuple[float, float]

_ROUNDING = 1e-12  # so that 0.3 / 0.1 lies on a break of 3
FEWEST_PAIRS = 5
AGREEING = 0.3  # the least correlation at which two indices are said to move together

_TUNING, _NORMAL_MAD, _MOST_ROUNDS = 4.685, 0.6745, 500  # as in R's MASS::rlm
Bracket = tuple[float, float]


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
    def mostly_fell(self) -> bool:
        """A one-way trip, or nearly one."""
        return self.trend is not None and self.trend < ONE_WAY_TREND + 0.15

    @property
    def has_usual_breaks(self) -> bool:
        usual = _thirds(self.index), _thirds(self.harvest)
        return (self.index_breaks, self.harvest_breaks) == usual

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


@dataclass(frozen=True, kw_only=True, eq=False)
class Stanza:
    """The pairs of one block of years, with their bisquare line if there are enough."""

    years: Ints
    x: Floats
    y: Floats
    intercept: float | None
    slope: float | None
    weights: Floats  # near 0 for an outlier


@dataclass(frozen=True, kw_only=True, eq=False)
class IndexPair:
    x: str
    y: str
    correlation: float | None  # of the logs
    stanzas: Sequence[Stanza]

    @property
    def conflicts(self) -> bool:
        return self.correlation is not None and self.correlation < 0

    @property
    def agrees(self) -> bool:
        return self.correlation is not None and self.correlation >= AGREEING

    @property
    def finding(self) -> str:
        if self.correlation is None:
            return "cannot be compared"
        if self.agrees:
            return "move together"
        return "conflict" if self.conflicts else "have little in common"


def index_pairs(series: Series, stanza_starts: Sequence[int], lag: int) -> list[IndexPair]:
    """Each index in year t against each later-listed one in year t + `lag`."""
    count = series.years.size
    rows = np.arange(max(0, -lag), min(count, count - lag))
    pairs = []
    for first, second in combinations(range(len(series.names)), 2):
        x, y = series.indices[first, rows], series.indices[second, rows + lag]
        shared = ~np.isnan(x + y)
        if shared.sum() < FEWEST_PAIRS:
            continue
        years, x, y = series.years[rows][shared], x[shared], y[shared]
        block = np.searchsorted(sorted(stanza_starts), years, side="right")
        blocks = (block == each for each in np.unique(block))
        pairs.append(
            IndexPair(
                x=series.names[first],
                y=series.names[second],
                correlation=correlation(np.log(x), np.log(y)),
                stanzas=[_stanza(years[own], x[own], y[own]) for own in blocks],
            )
        )
    return pairs


def _stanza(years: Ints, x: Floats, y: Floats) -> Stanza:
    """Tukey's bisquare, by reweighted least squares from the plain line."""
    weights = np.ones(x.size)
    line = _weighted_line(x, y, weights) if x.size >= FEWEST_PAIRS else None
    for _ in range(_MOST_ROUNDS):
        if line is None:
            break
        errors = y - line[0] - line[1] * x
        scale = np.median(np.abs(errors)) / _NORMAL_MAD
        if scale <= 1e-13 * y.max():
            break
        reweighted = np.maximum(0, 1 - (errors / (_TUNING * scale)) ** 2) ** 2
        if np.abs(reweighted - weights).max() < 1e-11:
            break
        weights, line = reweighted, _weighted_line(x, y, reweighted)
    intercept, slope = line or (None, None)
    return Stanza(years=years, x=x, y=y, intercept=intercept, slope=slope, weights=weights)


def _weighted_line(x: Floats, y: Floats, weights: Floats) -> tuple[float, float] | None:
    if np.ptp(x[weights > 0]) == 0:
        return None
    x_mean, y_mean = weights @ x / weights.sum(), weights @ y / weights.sum()
    leverage = weights * (x - x_mean)
    slope = leverage @ (y - y_mean) / (leverage @ (x - x_mean))
    return float(y_mean - slope * x_mean), float(slope)


@dataclass(frozen=True, eq=False)
class Bounds:
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Envelope:
    low: Floats | None  # catch over the high exploitation rate
    high: Floats | None
    swept_area: dict[str, Bounds]
    per_recruit: float | None = None  # at Fmax and mean recruitment


@dataclass(frozen=True, eq=False)
class Smoothing:
    production: Floats
    biomass_smoothed: Floats
    both_smoothed: Floats  # the only coherent way: it equals smoothed production


def envelope_of(
    series: Series, exploitation: Bracket, catchabilities: Mapping[str, Bracket]
) -> Envelope:
    swept_area = {
        name: Bounds(index / catchabilities[name][1], index / catchabilities[name][0])
        for name, index in zip(series.names, series.indices, strict=True)
        if name in catchabilities
    }
    if np.isnan(series.catch).all():
        return Envelope(None, None, swept_area)
    return Envelope(series.catch / exploitation[1], series.catch / exploitation[0], swept_area)


def smoothing_of(series: Series, years: int) -> Smoothing:
    """Surplus production, raw and from centred means over an odd number of `years`."""

    def production(biomass: Floats, catch: Floats) -> Floats:
        return np.diff(biomass, append=np.nan) + catch

    def smoothed(values: Floats) -> Floats:
        padded = np.pad(values, years // 2, constant_values=np.nan)
        return np.asarray(np.lib.stride_tricks.sliding_window_view(padded, years).mean(axis=1))

    biomass, catch = series.biomass, series.catch
    return Smoothing(
        production(biomass, catch),
        production(smoothed(biomass), catch),
        production(smoothed(biomass), smoothed(catch)),
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class WeightedF:
    """Yield over mean biomass, now and in equilibrium at the same F at age. Arrays are by age."""

    year: int  # of the F
    observed: float
    equilibrium: float
    biomass: Floats
    equilibrium_biomass: Floats | None  # None if recruitment is unknown
    equilibrium_shares: Floats
    contribution: Floats  # to observed minus equilibrium


def with_schedules(stock: Stock) -> Stock:
    """The stock, ready for the model by age. Nothing here spawns, so maturity may be absent."""
    at_age = stock.table("at_age")
    if len(stock.axes.regions) > 1:
        raise InputError(
            f"{stock.name} has more than one region, and production diagnostics describe one. "
            "Give the whole stock's schedules, without the column region."
        )
    if stock.has("at_age", "maturity"):
        return stock
    filled = at_age.changed({"maturity": np.ones(at_age.rows)})
    return replace(stock, tables={**stock.tables, "at_age": filled})


def biomass_at_f_max(stock: Stock) -> float | None:
    """Start-of-year biomass in equilibrium at mean recruitment; None if there is no Fmax."""
    biology, one = stock.biology, np.ones(1)
    f_max = find_points(biology.model, one, 0.5, 0, math.nan)[1][F_MAX, 0]
    if stock.mean_recruitment is None or math.isnan(f_max):
        return None
    numbers = equilibrium(biology.model, f_max * one, one)[0]
    return stock.mean_recruitment * float((numbers * biology.weight).sum())


def weighted_f(stock: Stock) -> WeightedF | None:
    """From `numbers` and the last `f` of `history`; None if there are no fish."""
    rates = stock.series("f")
    last = np.flatnonzero(~np.isnan(rates))[-1:]
    place, f = stock.tables["history"].place, float(rates[last[0]])
    refuse_years(place, "f", stock.years[last][rates[last] < 0], "a number of 0 or more")
    present = mean_biomass(stock, f, stock.axes.complete(stock.table("at_age"), "numbers", CELL))
    settled = mean_biomass_per_recruit(stock, f)
    if not (present.sum() > 0 and settled.sum() > 0):
        return None
    f_at_age, recruits = f * stock.biology.model.selectivity, stock.mean_recruitment
    shares, settled_shares = present / present.sum(), settled / settled.sum()
    settled_f = float((f_at_age * settled_shares).sum())
    return WeightedF(
        year=int(stock.years[last[0]]),
        observed=float((f_at_age * shares).sum()),
        equilibrium=settled_f,
        biomass=present.sum(axis=(0, 1)),
        equilibrium_biomass=None if recruits is None else recruits * settled.sum(axis=(0, 1)),
        equilibrium_shares=settled_shares.sum(axis=(0, 1)),
        contribution=((f_at_age - settled_f) * (shares - settled_shares)).sum(axis=(0, 1)),
    )
