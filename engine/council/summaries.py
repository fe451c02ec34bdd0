"""What a scenario's simulations come to, summarised as each year is run."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats, floats
from engine.base.compiled import kernel
from engine.council.scenarios import Scenario
from engine.projection.simulator import Year
from engine.stock.structure import Axes

QUANTITIES = ("ssb", "catch", "recruits", "f")
LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_STATISTICS = 2 + len(LEVELS)  # the mean and sd come first
_MOST_SORTED = 20_000  # values, beyond which it is quicker to find only the quantiles
_ROUNDING = 1e-9  # a stock that has settled on its target is not below it


@dataclass(frozen=True, eq=False)
class Summary:
    """One quantity across simulations, by year."""

    paths: Floats  # [simulation, year]: the first few, if they were asked for
    mean: Floats
    sd: Floats
    p05: Floats
    p25: Floats
    p50: Floats
    p75: Floats
    p95: Floats

    @property
    def quantiles(self) -> Floats:
        return floats([self.p05, self.p25, self.p50, self.p75, self.p95])

    def keys(self) -> dict[str, Floats]:
        """As JSON has them."""
        return {name: getattr(self, name) for name in ("mean", "sd", "p05", "p50", "p95")}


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
    landings: Summary
    regions: Mapping[str, Series]  # with two or more
    fleets: Mapping[str, Summary]  # catch, with two or more
    probability_capped: Floats
    below: Mapping[float, Floats]  # the chance of being under each SSB that was asked about
    probability_below_target: Floats | None
    probability_below_limit: Floats | None
    probability_ever_below_limit: float | None  # in any year after the terminal one


@dataclass(frozen=True)
class Summariser:
    axes: Axes
    target: float | None
    limit: float | None
    paths: int
    has_discards: bool = False
    further: tuple[float, ...] = ()  # other SSBs to count the chance of being under

    def outcome(self, name: str, scenario: Scenario, years: Iterable[Year]) -> Outcome:
        levels = list(dict.fromkeys([self.limit or 0.0, self.target or 0.0, *self.further]))
        marks = floats(levels)[:, None] * (1 - _ROUNDING)
        statistics, chances, ever = [], [], np.zeros(1, np.bool_)
        for step, year in enumerate(years):
            values = _every_series(year, self.has_discards)
            below = values[0] < marks
            ever = ever | below[0] if step else ever
            chances.append([np.count_nonzero(each) / each.size for each in (year.capped, *below)])
            statistics.append(statistics_of(values, self.paths))
        by_series = np.transpose(statistics)  # [series, statistic, year]
        each = (Summary(rows[_STATISTICS:], *rows[:_STATISTICS]) for rows in by_series)
        whole = {quantity: next(each) for quantity in QUANTITIES}
        names = self.axes.regions if len(self.axes.regions) > 1 else ()
        regions = {region: Series(*(next(each) for _ in QUANTITIES)) for region in names}
        landings = next(each) if self.has_discards else whole["catch"]
        capped, *under = np.transpose(chances)
        by_level = dict(zip(levels, under, strict=True))
        return Outcome(
            **whole,
            name=name,
            scenario=scenario,
            landings=landings,
            below=by_level,
            regions=regions,
            fleets=dict(zip(self.axes.fleets, each, strict=False)),
            probability_capped=capped,
            probability_below_target=None if self.target is None else by_level[self.target],
            probability_below_limit=None if self.limit is None else by_level[self.limit],
            probability_ever_below_limit=None if self.limit is None else float(ever.mean()),
        )


def _every_series(year: Year, has_discards: bool) -> Floats:
    """[series, simulation]: `QUANTITIES` of the stock and each region, landings, then fleets."""
    rows = [year.ssb, year.catch, year.recruits, year.f]
    if len(year.f) > 1:
        whole = [*(amounts.sum(axis=0) for amounts in rows[:3]), year.f.max(axis=0)]
        rows = [*whole, *(row for region in zip(*rows, strict=True) for row in region)]
    if has_discards:
        landed = year.fleet_catch if year.fleet_landings is None else year.fleet_landings
        rows.append(landed.sum(axis=0))
    return np.vstack([*rows, year.fleet_catch] if len(year.fleet_catch) > 1 else rows)


def statistics_of(values: Floats, paths: int) -> Floats:
    """The rows of a `Summary` [statistic, series]. It reorders `values`, to spare memory."""
    statistics = np.empty((_STATISTICS + min(paths, values.shape[1]), len(values)))
    statistics[_STATISTICS:] = values[:, :paths].T
    if (count := values.shape[1]) <= _MOST_SORTED:
        values.sort(axis=1)
    else:
        for series in values:
            _put_in_place(series, [int(level * (count - 1)) for level in LEVELS])
    _summarise_sorted(values, statistics)
    return statistics


def _put_in_place(values: Floats, ranks: list[int]) -> None:
    """Sort just enough for each of `ranks`, and the one after it, to be right.

    numpy's `partition` is vectorised only when it is given a single rank.
    """
    if ranks:
        half = len(ranks) // 2
        rank = ranks[half]
        values.partition(rank)
        above = values[rank + 1 :]
        least = above.argmin()
        above[0], above[least] = above[least], above[0]
        _put_in_place(values[:rank], ranks[:half])
        _put_in_place(above[1:], [each - rank - 2 for each in ranks[half + 1 :]])


@kernel
def _summarise_sorted(values: Floats, statistics: Floats) -> None:
    count = values.shape[1]
    for series in range(values.shape[0]):
        rising = values[series]
        for level in range(len(LEVELS)):
            place = LEVELS[level] * (count - 1)
            low, high = rising[int(place)], rising[min(int(place) + 1, count - 1)]
            statistics[2 + level, series] = low + (high - low) * (place - int(place))
        # The middle value lies within about one sd of the mean, so squares measured from it lose
        # no digits, and simulations that all agree have an sd of exactly 0.
        middle, total, squares = rising[count // 2], 0.0, 0.0
        for i in range(count):
            total += rising[i] - middle
            squares += (rising[i] - middle) ** 2
        statistics[0, series] = middle + total / count
        statistics[1, series] = math.sqrt(max(squares / count - (total / count) ** 2, 0.0))
