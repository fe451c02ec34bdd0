"""One curve with one order of errors: its fit, the choice among them, and four intervals.

Biomass and production are in units of the largest biomass here.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from engine.base import progress
from engine.base.arrays import Floats, floats
from engine.crosschecks.production.external.kernels import (
    BY_B_MSY,
    BY_COEFFICIENTS,
    BY_MSY,
    PARTIAL_LIMIT,
    error_slopes,
    lag_coefficients,
    metropolis,
    minimise,
    squares,
)
from engine.crosschecks.production.statistics import (
    SIGNIFICANT,
    Convergence,
    Interval,
    judge,
    profile_interval,
    resampled,
    t_probability,
)

_PARTIAL_STARTS = (0.0, -0.8, 0.8)
_FORMS = {"f_msy": BY_COEFFICIENTS, "b_msy": BY_B_MSY, "msy": BY_MSY}
_BATCH = 1000
_CHAINS, _LENGTHS, _THINNING = 4, (25_000, 150_000), 10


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


def delta_interval(fit: Regression, quantity: str, estimate: float, t: float) -> Interval:
    a, b = fit.point[:2]
    powers = {"f_msy": (1, 0), "b_msy": (1, -1), "msy": (2, -1)}[quantity]  # of a and of b
    slopes = estimate * floats([powers[0] / a, powers[1] / b if b else 0.0])
    error = math.sqrt(slopes @ fit.covariance[:2, :2] @ slopes)
    return estimate - t * error, estimate + t * error


def profiled_interval(fit: Regression, quantity: str, estimate: float, t: float) -> Interval:
    box, scattered = fit.box, starts_from(fit.point)
    box[0, 0] = 0
    if fit.point[1] < 0:
        box[1, 1] = 0

    def tau(held: float, starts: Floats) -> float:
        if quantity == "f_msy":
            box[:, 0] = 2 * held
        else:
            box[:, 1] = held
        rss, _ = least(fit.data, _FORMS[quantity], box, starts)
        return math.sqrt(max(rss / fit.rss - 1, 0) * fit.freedom)

    # The estimate's own valley is quick to follow. Others matter only if one fits an end better.
    ends = profile_interval(lambda held: tau(held, scattered[:1]), estimate, t)
    if all(end is None or tau(end, scattered) > 0.999 * t for end in ends):
        return ends
    return profile_interval(lambda held: tau(held, scattered), estimate, t)


def bootstrap_draws(fit: Regression, count: int, rng: np.random.Generator) -> dict[str, Floats]:
    data, box, points = floats(fit.data), fit.box, np.tile(fit.point, (count, 1))
    biomass, used = data[1], data[2] > 0
    curve = biomass * (fit.point[0] + fit.point[1] * biomass)
    for first in range(0, count, _BATCH):
        progress.report(first / count, "Bootstrapping")
        batch = points[first : first + _BATCH]
        errors = np.zeros((len(batch), biomass.size))
        drawn = resampled((fit.errors * data[2])[used], len(fit.free), len(batch), rng)
        errors[:, used] = drawn / data[2, used]
        productions = curve + errors
        for lag, coefficient in enumerate(fit.lags, 1):
            productions[:, lag:] += coefficient * errors[:, :-lag]
        for data[0], point in zip(productions, batch, strict=True):
            minimise(data, BY_COEFFICIENTS, box, point)
    return reference_points(points[:, 0], points[:, 1])


def posterior_draws(
    fit: Regression, rng: np.random.Generator
) -> tuple[dict[str, Floats], Convergence]:
    """Under flat priors on a > 0, b < 0 and the lag coefficients."""
    start = floats(fit.point)
    start[1] = min(start[1], 0)
    lag_coefficients(np.clip(fit.point, -0.99 * PARTIAL_LIMIT, 0.99 * PARTIAL_LIMIT), start[2:])
    values, vectors = np.linalg.eigh(fit.covariance[np.ix_(fit.free, fit.free)])
    spread = np.zeros((len(fit.free), start.size))
    spread[:, fit.free] = (vectors * np.sqrt(np.maximum(values, 0) * 5 / len(fit.free))).T

    def chain(length: int) -> Floats:
        steps = np.einsum("ij,jk->ik", rng.standard_normal((length, len(spread))), spread)
        thresholds = np.exp(2 * rng.standard_exponential(length) / fit.n)
        return floats(metropolis(fit.data, start, steps, thresholds)[length // 20 :: _THINNING])

    for length in _LENGTHS:
        draws = floats([chain(length) for _ in range(_CHAINS)])
        convergence = judge(draws[..., at] for at in fit.free if at < 2)
        if convergence.converged:
            break
    return reference_points(draws[..., 0].ravel(), draws[..., 1].ravel()), convergence
