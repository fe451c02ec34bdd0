"""What a scenario's simulations come to, summarised as each year is run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, floats
from engine.forecast.scenarios import Scenario
from engine.forecast.simulation import Year
from engine.stock.structure import Axes

QUANTITIES = ("ssb", "catch", "recruits", "f")
LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_ROUNDING = 1e-9  # a stock that has settled on its target is not below it


@dataclass(frozen=True, eq=False)
class Summary:
    """One quantity across simulations, by year."""

    mean: Floats
    sd: Floats
    p05: Floats
    p25: Floats
    p50: Floats
    p75: Floats
    p95: Floats
    paths: Floats  # [simulation, year]: the first few, if they were asked for

    @property
    def quantiles(self) -> Floats:
        return floats([self.p05, self.p25, self.p50, self.p75, self.p95])


@dataclass(frozen=True, eq=False)
class Series:
    ssb: Summary
    catch: Summary
    recruits: Summary
    f: Summary  # for the whole stock, the highest of the regions'


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome(Series):
    """One scenario. Probabilities are by year, and None where there is no such SSB."""

    name: str
    scenario: Scenario
    regions: Mapping[str, Series]  # with two or more
    fleets: Mapping[str, Summary]  # catch, with two or more
    probability_capped: Floats
    probability_below_target: Floats | None
    probability_below_limit: Floats | None
    probability_ever_below_limit: float | None  # in any year after the terminal one


@dataclass(frozen=True)
class Summariser:
    axes: Axes
    target: float | None
    limit: float | None
    paths: int

    def outcome(self, name: str, scenario: Scenario, years: Iterable[Year]) -> Outcome:
        marks = floats([[self.target or 0], [self.limit or 0]]) * (1 - _ROUNDING)
        statistics, chances, ever = [], [], np.zeros(1, np.bool_)
        for step, year in enumerate(years):
            values = _every_series(year)
            below = values[0] < marks
            ever = ever | (below[1] & (step > 0))
            chances.append([np.count_nonzero(each) / each.size for each in (year.capped, *below)])
            statistics.append(_statistics(values, self.paths))
        by_series = np.transpose(statistics)  # [series, statistic, year]
        each = (Summary(*rows[:7], paths=rows[7:]) for rows in by_series)  # type: ignore[misc]
        whole = {quantity: next(each) for quantity in QUANTITIES}
        names = self.axes.regions if len(self.axes.regions) > 1 else ()
        regions = {region: Series(*(next(each) for _ in QUANTITIES)) for region in names}
        capped, below_target, below_limit = np.transpose(chances)
        return Outcome(
            **whole,
            name=name,
            scenario=scenario,
            regions=regions,
            fleets=dict(zip(self.axes.fleets, each, strict=False)),
            probability_capped=capped,
            probability_below_target=None if self.target is None else below_target,
            probability_below_limit=None if self.limit is None else below_limit,
            probability_ever_below_limit=None if self.limit is None else float(ever.mean()),
        )


def _every_series(year: Year) -> Floats:
    """[series, simulation]: `QUANTITIES` of the whole stock and of each region, then fleets."""
    rows = [year.ssb, year.catch, year.recruits, year.f]
    if len(year.f) > 1:
        whole = [*(amounts.sum(axis=0) for amounts in rows[:3]), year.f.max(axis=0)]
        rows = [*whole, *(row for region in zip(*rows, strict=True) for row in region)]
    return np.vstack([*rows, year.fleet_catch])


def _statistics(values: Floats, paths: int) -> Floats:
    """The rows of a `Summary` [statistic, series]. It works in `values`, to spare memory."""
    count, first = values.shape[1], values[:, :paths].T.copy()
    values.sort(axis=1)
    weight, whole = np.modf(floats(LEVELS) * (count - 1))
    at = whole.astype(np.int64)
    low, high = values[:, at], values[:, np.minimum(at + 1, count - 1)]
    quantiles = (low + (high - low) * weight).T
    # Measured from the median, so that simulations which all agree have an sd of exactly 0.
    median = quantiles[LEVELS.index(0.5)]
    values -= median[:, None]
    shift = values.sum(axis=1) / count
    values -= shift[:, None]
    sd = np.sqrt(np.einsum("ij,ij->i", values, values) / count)
    return np.vstack([median + shift, sd, quantiles, first])
