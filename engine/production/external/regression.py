"""One curve with one order of errors, fitted; and the choice among them.

Biomass and production are in units of the largest biomass here.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from engine.arrays import Floats, floats
from engine.production.external.kernels import (
    BY_COEFFICIENTS,
    PARTIAL_LIMIT,
    error_slopes,
    lag_coefficients,
    minimise,
    squares,
)
from engine.production.statistics import SIGNIFICANT, t_probability

_PARTIAL_STARTS = (0.0, -0.8, 0.8)


@dataclass(frozen=True, eq=False)
class Regression:
    data: Floats  # as the kernels take it
    is_linear: bool
    point: Floats  # a, b and the partial coefficients
    rss: float

    @property
    def n(self) -> int:
        return int(np.count_nonzero(self.data[2]))

    @property
    def free(self) -> list[int]:
        """The positions of the parameters that were estimated."""
        return [at for at in range(self.point.size) if not (self.is_linear and at == 1)]

    @property
    def freedom(self) -> int:
        return self.n - len(self.free)

    @property
    def box(self) -> Floats:
        return box_of(self.point.size - 2, self.is_linear)

    @cached_property
    def lags(self) -> Floats:
        lags = np.empty(self.point.size - 2)
        lag_coefficients(self.point, lags)
        return lags

    @cached_property
    def errors(self) -> Floats:
        errors = np.empty(self.data.shape[1])
        squares(self.data, self.point[0], self.point[1], self.lags, errors)
        return errors

    @cached_property
    def covariance(self) -> Floats:
        """Of a, b and the lag coefficients; 0 for a b that is held."""
        slopes = np.empty((self.point.size, self.errors.size))
        error_slopes(self.data, self.lags, self.errors, slopes)
        inverse = np.zeros_like(slopes)
        weighted = slopes[self.free] * self.data[2]
        lengths = np.maximum(np.linalg.norm(weighted, axis=1, keepdims=True), 1e-300)
        inverse[self.free] = np.linalg.pinv((weighted / lengths).T) / lengths
        return np.asarray(self.rss / self.freedom * inverse @ inverse.T)

    def chance_below(self, at: int) -> float:
        """Student's probability of the t value of a, b or a lag coefficient."""
        value = float(self.point[at] if at < 2 else self.lags[at - 2])
        error = math.sqrt(self.covariance[at, at])
        return t_probability(value / error, self.freedom) if error > 0 else 0.5


def box_of(order: int, is_linear: bool) -> Floats:
    high = floats([math.inf, 0.0 if is_linear else math.inf, *[PARTIAL_LIMIT] * order])
    return floats([0.0 - high, high])


def starts_from(point: Floats) -> Floats:
    """`point`, then its curve with errors from all over their range."""
    spread = product(_PARTIAL_STARTS, repeat=point.size - 2) if point.size > 2 else ()
    return np.vstack([point, *(np.append(point[:2], partials) for partials in spread)])


def least(data: Floats, form: int, box: Floats, starts: Floats) -> tuple[float, Floats]:
    points = floats(starts)
    totals = [minimise(data, form, box, point) for point in points]
    return min(totals), points[np.argmin(totals)]


def regress(data: Floats, order: int, is_linear: bool) -> Regression:
    plain = np.zeros(2)
    minimise(data, BY_COEFFICIENTS, box_of(0, is_linear), plain)
    starts = starts_from(np.append(plain, np.zeros(order)))
    rss, point = least(data, BY_COEFFICIENTS, box_of(order, is_linear), starts)
    return Regression(data, is_linear, point, rss)


def chosen_order(data: Floats, is_linear: bool) -> int:
    """The highest order, up to one for each ten years, whose last coefficient is significant."""
    for order in range(min(3, int(np.count_nonzero(data[2])) // 10), 0, -1):
        below = regress(data, order, is_linear).chance_below(1 + order)
        if 2 * min(below, 1 - below) < SIGNIFICANT:
            return order
    return 0


def reference_points(a: Floats, b: Floats) -> dict[str, Floats]:
    """A curve that never bends down has no finite Bmsy or MSY; one that never rises has 0."""
    b_msy = np.where(b < 0, np.maximum(a, 0) / (-2 * np.where(b < 0, b, -1.0)), np.inf)
    msy = np.where(b < 0, np.where(b < 0, b_msy, 0) * np.maximum(a, 0) / 2, np.inf)
    return {"f_msy": a / 2, "b_msy": b_msy, "msy": msy}
