"""The same model refitted to every window of years: do the estimates settle as data accrue?"""

import math
from dataclasses import dataclass

import numpy as np

from engine import limits, progress
from engine.arrays import Bools, Floats, Ints
from engine.compiled import in_parallel
from engine.errors import InputError
from engine.production.least_squares.estimator import Estimator

_MOST_WINDOWS, _MOST_WORK = 20_000, 8_000_000
_USUAL_WORK = 400_000


@dataclass(frozen=True, eq=False)
class Funnel:
    """One entry a window, by length and then first year. NaN marks a fit that failed."""

    first_year: Ints
    last_year: Ints
    f_msy: Floats
    b_msy: Floats
    catchability: Floats  # of the first index; NaN too if the window lacks it

    @property
    def msy(self) -> Floats:
        return self.f_msy * self.b_msy

    @property
    def length(self) -> Ints:
        return self.last_year - self.first_year + 1

    @property
    def converged(self) -> Bools:
        return np.asarray(~np.isnan(self.f_msy))

    def nearly_whole(self, years_short: int) -> Bools:
        return np.asarray(self.length >= self.length[-1] - years_short)


def funnel_of(model: Estimator, shortest: int) -> Funnel:
    first, last = _indexed_span(model)
    span, years = last - first + 1, model.series.years
    if shortest > span:
        raise InputError(
            f"funnel cannot be {shortest}: the indices span only {span} years, "
            f"{years[first]}-{years[last]}. Enter a shorter window."
        )
    lengths = span - shortest + 1
    most = min(_MOST_WINDOWS, _MOST_WORK // model.cost)
    limits.within(lengths * (lengths + 1) // 2, most, "windows", "Raise funnel, the shortest one.")

    def ending_in(end: int) -> Floats:
        firsts = np.arange(end - shortest + 1, first - 1, -1, dtype=np.int64)
        return np.column_stack([firsts, np.full(firsts.size, end), model.windows(firsts, end)])

    blocks = []
    for block in in_parallel(ending_in, range(first + shortest - 1, last + 1)):
        blocks.append(block)
        progress.report((len(blocks) / lengths) ** 2, "Refitting to every window of years")
    rows = np.concatenate(blocks)
    starts, ends, *estimates = rows[np.lexsort((rows[:, 0], rows[:, 1] - rows[:, 0]))].T
    return Funnel(years[starts.astype(int)], years[ends.astype(int)], *estimates)


def usual_shortest(model: Estimator) -> int:
    """Half of the years with an index, or more where that would be too many windows to wait for."""
    first, last = _indexed_span(model)
    span = last - first + 1
    return min(max(span // 2, span + 1 - math.isqrt(2 * _USUAL_WORK // model.cost), 2), span)


def _indexed_span(model: Estimator) -> tuple[int, int]:
    indexed = np.flatnonzero(~np.isnan(model.values).all(axis=0))
    return int(indexed[0]), int(indexed[-1])
