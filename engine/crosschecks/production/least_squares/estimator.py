"""What both ways of fitting share, and refitting either to every window of years."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base import limits, progress
from engine.base.arrays import Bools, Floats, Ints
from engine.base.compiled import in_parallel
from engine.base.errors import InputError
from engine.crosschecks.production.series import Series

F_BOX = (0.005, 0.995)
B_BOX = (0.5, 500.0)  # times the largest catch
DEPLETION_BOX = (0.05, 1.5)
_MOST_WINDOWS, _MOST_WORK = 20_000, 8_000_000
_USUAL_WORK = 400_000
_SPAN, _ROBUST_ROUNDS = 2 / 3, 3  # Cleveland's defaults


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    f_msy: float  # catch over biomass, per year
    b_msy: float
    initial_depletion: float | None
    catchability: Floats  # [index]
    rss: float
    freedom: int
    biomass: Floats  # [year]
    fitted: Floats  # [index, year]
    residuals: Floats  # [index, year], unweighted; NaN without an observation
    spread: Floats  # (JᵀJ)⁻¹ of ln Fmsy and ln Bmsy; NaN if singular

    @property
    def msy(self) -> float:
        return self.f_msy * self.b_msy

    @property
    def variance(self) -> float:
        """s², kept above 0 so that an exact fit has intervals of no width."""
        return max(self.rss / self.freedom, 1e-300)

    @property
    def b_ratio(self) -> Floats:
        return self.biomass / self.b_msy

    def f_ratio(self, catch: Floats) -> Floats:
        return catch[: self.biomass.size] / self.biomass / self.f_msy


class Draws(NamedTuple):
    f_msy: Floats
    b_msy: Floats
    biomass: Floats  # in the last year that the fit has one

    @property
    def msy(self) -> Floats:
        return self.f_msy * self.b_msy


class Held(NamedTuple):
    b_msy: float
    rss: float


class Estimator(ABC):
    """A model bound to its data."""

    series: Series
    names: tuple[str, ...]  # of the indices as fitted
    values: Floats  # [index, year]
    n: int
    p: int

    @abstractmethod
    def estimate(self) -> Estimate | str:
        """The least-squares estimate, or why there is none."""

    @abstractmethod
    def without_last(self, years: int) -> "Estimator": ...

    @abstractmethod
    def holding(self, quantity: str, value: float) -> Held:
        """The best fit with f_msy, b_msy or msy held at `value`."""

    @abstractmethod
    def rss_across(self, f_msy: float, b_msy: Floats) -> Floats:
        """One row of the response surface."""

    @abstractmethod
    def redrawn(self, estimate: Estimate, count: int, random: np.random.Generator) -> Floats:
        """Bootstrap refits [draw, `Draws`]."""

    @abstractmethod
    def windows(self, firsts: Ints, last: int) -> Floats:
        """[window, (Fmsy, Bmsy, the first index's q)] for falling `firsts`; NaN if it failed."""

    @property
    def cost(self) -> int:
        """The work of one refit, in years and observations handled."""
        return self.series.years.size + self.n

    def box(self, quantity: str) -> tuple[float, float]:
        largest = float(self.series.catch.max())
        b_box = B_BOX[0] * largest, B_BOX[1] * largest
        msy_box = F_BOX[0] * b_box[0], F_BOX[1] * b_box[1]
        return {"f_msy": F_BOX, "b_msy": b_box, "msy": msy_box}[quantity]

    def data_problem(self, observations: str) -> str | None:
        if self.n <= self.p:
            return f"{self.n} {observations} cannot determine {self.p} parameters"
        if not self.series.catch.max() > 0:
            return "nothing was caught, so the stock's size cannot be told"
        return None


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

    def most_left_out(self, years_short: int) -> int:
        """Of the years, by any window that is `nearly_whole`."""
        return min(years_short, int(self.length[-1] - self.length[0]))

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


def upper_hull(x: Floats, y: Floats) -> Floats:
    """The top of the points' convex hull at each of the rising `x`."""
    corners: list[int] = []
    for at in range(x.size):
        while len(corners) > 1:
            before, last = corners[-2:]
            rise, run = y[at] - y[before], x[at] - x[before]
            if (y[last] - y[before]) * run > rise * (x[last] - x[before]):
                break
            corners.pop()
        corners.append(at)
    return np.asarray(np.interp(x, x[corners], y[corners]))


def lowess(x: Floats, y: Floats) -> Floats:
    """Cleveland's (1979) robust local line, at each distinct `x` in rising order."""
    places, group = np.unique(x, return_inverse=True)
    gaps = places[None, :] - places[:, None]
    nearest = max(int(_SPAN * x.size) - 1, 0)
    reach = np.array([np.partition(np.abs(x - place), nearest)[nearest] for place in places])
    nearness = np.clip(1 - np.abs(gaps / np.maximum(reach, 1e-9)[:, None]) ** 3, 0, None) ** 3
    trust = np.ones(x.size)
    for _ in range(_ROBUST_ROUNDS + 1):
        weights, sums = np.bincount(group, trust), np.bincount(group, trust * y)
        total, first, second = ((nearness * gaps**power) @ weights for power in range(3))
        level, tilt = nearness @ sums, (nearness * gaps) @ sums
        spread = total * second - first**2
        trend = level / total
        np.divide(
            second * level - first * tilt, spread, out=trend, where=spread > 1e-9 * total * second
        )
        misses = np.abs(y - trend[group])
        if not (scale := 6 * np.median(misses)) > 0:
            break
        trust = np.clip(1 - (misses / scale) ** 2, 1e-6, None) ** 2
    return np.asarray(trend)
