"""Four ways to an interval for Fmsy, Bmsy and MSY, in the regression's units."""

import math

import numpy as np

from engine import progress
from engine.arrays import Floats, floats
from engine.production.convergence import Convergence, judge
from engine.production.external.kernels import (
    BY_B_MSY,
    BY_COEFFICIENTS,
    BY_MSY,
    PARTIAL_LIMIT,
    lag_coefficients,
    metropolis,
    minimise,
)
from engine.production.external.regression import (
    Regression,
    least,
    reference_points,
    starts_from,
)
from engine.production.statistics import Interval, profile_interval, resampled

_FORMS = {"f_msy": BY_COEFFICIENTS, "b_msy": BY_B_MSY, "msy": BY_MSY}
_BATCH = 1000
_CHAINS, _LENGTHS, _THINNING = 4, (25_000, 150_000), 10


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
