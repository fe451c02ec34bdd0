"""Do the indices measure the same thing, and have they always?"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.arrays import Floats, Ints
from engine.production.diagnostics.design import correlation
from engine.production.series import Series

FEWEST_PAIRS = 5

_TUNING, _NORMAL_MAD, _MOST_ROUNDS = 4.685, 0.6745, 500  # as in R's MASS::rlm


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
