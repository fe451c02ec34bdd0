"""The log posterior and its gradient, with catchabilities and both errors integrated out.

A position is [r, 1/K, ln(B/K) of each year, ln beta of each index if there are powers]. K is in
units of the largest catch. The state equation is linear in r and 1/K, so these are sampled through
a soft floor: as logs they would bend the posterior into a funnel.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiled import inlined, kernel
from engine.production.growth import growth_rate, peak_depletion, production

R, H, STATES = 0, 1, 2
LEAST_DEPLETION = 0.001  # what is left of K after a catch that the stock cannot give


class Target(NamedTuple):
    """A posterior as kernels take it."""

    catch: Floats  # [year], as shares of the largest
    shape: float
    k_over_b_msy: float
    floors: Floats  # [r, 1/K, first state; lowest value, scale, width in scales]; scale 0: none
    priors: Floats  # [r, 1/K, first state, beta; slope, centre, precision] of the log density
    first_is_known: bool  # the first state departs from its centre by a process error
    has_powers: bool
    errors: Floats  # [process, observation; shape, rate] of the precision's Gamma prior
    edges: Ints  # [index + 1]: where each index's observations begin
    observed_year: Ints
    observed_log: Floats
    observed_weight: Floats  # mean 1 within each index


@inlined
def record_size(target: Target) -> int:
    """A record is [r, 1/K, states, (beta, mean residual, sum of squares) by index, process's]."""
    return STATES + target.catch.size + 3 * (target.edges.size - 1) + 1


@inlined
def _softplus(u: float) -> tuple[float, float]:
    """ln(1 + e^u) and its slope."""
    small = math.exp(-abs(u))
    return max(u, 0.0) + math.log1p(small), (1.0 if u > 0 else small) / (1 + small)


@inlined
def _floored(u: float, low: float, scale: float, width: float) -> tuple[float, float, float, float]:
    """The value at `u` and its slope; the log of that slope, less a constant, and its slope."""
    if scale == 0:
        return u, 1.0, 0.0, 0.0
    above, rising = _softplus(u)
    beyond, ending = _softplus(u - width) if width < math.inf else (0.0, 0.0)
    value = low + scale * (above - beyond)
    return value, scale * (rising - ending), u - above - beyond, 1 - rising - ending


@inlined
def _prior(log_value: float, priors: Floats, row: int) -> tuple[float, float]:
    slope, away, precision = priors[row, 0], log_value - priors[row, 1], priors[row, 2]
    return slope * log_value - precision * away * away / 2, slope - precision * away


@inlined
def _process(target: Target, record: Floats, gradient: Floats) -> float:
    """The process errors' share of the log density. Overwrites the gradient up to the powers."""
    h, m, years = record[H], target.shape, target.catch.size
    f_msy, k_over_b_msy = record[R] / m, target.k_over_b_msy
    error = record[STATES] - target.priors[STATES, 1] if target.first_is_known else 0.0
    squares, by_r, by_h = error * error, 0.0, 0.0
    for t in range(years - 1):
        p = math.exp(record[STATES + t])
        growth, crowding = growth_rate(p * k_over_b_msy, m)
        expected = p * (1 + f_msy * growth) - h * target.catch[t]
        following = record[STATES + t + 1] - math.log(max(expected, LEAST_DEPLETION))
        pull = following / expected if expected > LEAST_DEPLETION else 0.0
        gradient[STATES + t] = pull * p * (1 + f_msy * (growth - crowding)) - error
        by_r += pull * p * growth
        by_h -= pull * target.catch[t]
        squares += following * following
        error = following
    gradient[R], gradient[H], gradient[STATES + years - 1] = by_r / m, by_h, -error
    record[-1] = squares
    count = years if target.first_is_known else years - 1
    shape, rate = target.errors[0, 0] + count / 2, target.errors[0, 1] + squares / 2
    precision = shape / rate
    for i in range(STATES + years):
        gradient[i] *= precision
    return float(-shape * math.log(rate))


@inlined
def _index(target: Target, j: int, position: Floats, record: Floats, gradient: Floats) -> float:
    """One index's share of the log density, with its power's prior. Adds to the gradient."""
    first, end, after = target.edges[j], target.edges[j + 1], STATES + target.catch.size
    year, seen, weight = target.observed_year, target.observed_log, target.observed_weight
    power = math.exp(position[after + j]) if target.has_powers else 1.0
    mean = squares = by_power = 0.0
    for i in range(first, end):
        residual = seen[i] - power * record[STATES + year[i]]
        mean += weight[i] * residual
        squares += weight[i] * residual * residual
    mean /= end - first
    squares = max(squares - (end - first) * mean * mean, 0.0)
    shape, rate = target.errors[1, 0] + (end - first - 1) / 2, target.errors[1, 1] + squares / 2
    strength = power * shape / rate
    for i in range(first, end):
        x = record[STATES + year[i]]
        pull = strength * weight[i] * (seen[i] - power * x - mean)
        gradient[STATES + year[i]] += pull
        by_power += pull * x
    at = after + 3 * j
    record[at], record[at + 1], record[at + 2] = power, mean, squares
    density: float = -shape * math.log(rate)
    if target.has_powers:
        prior, slope = _prior(position[after + j], target.priors, 3)
        density += prior
        gradient[after + j] = by_power + slope
    return density


@inlined
def log_density(target: Target, position: Floats, gradient: Floats, record: Floats) -> float:
    """Up to a constant. Fills `gradient`, and `record` with the position's natural values."""
    floors = target.floors
    mapped = (
        _floored(position[0], floors[0, 0], floors[0, 1], floors[0, 2]),
        _floored(position[1], floors[1, 0], floors[1, 1], floors[1, 2]),
        _floored(position[2], floors[2, 0], floors[2, 1], floors[2, 2]),
    )
    for i in range(STATES + target.catch.size):
        record[i] = mapped[i][0] if i <= STATES else position[i]
    density = _process(target, record, gradient)
    for j in range(target.edges.size - 1):
        density += _index(target, j, position, record, gradient)
    for i in range(STATES + 1):
        value, stretch, jacobian, jacobian_slope = mapped[i]
        prior, slope = _prior(value if i == STATES else math.log(value), target.priors, i)
        density += prior + jacobian
        slope = slope if i == STATES else slope / value
        gradient[i] = (gradient[i] + slope) * stretch + jacobian_slope
    return density


@kernel
def expected_next(depletion: Floats, f_msy: Floats, taken: Floats, shape: float) -> Floats:
    """The median of next year's B/K in each draw, after a catch of `taken` times K."""
    following, peak = np.empty(depletion.size), peak_depletion(shape)
    for i in range(depletion.size):
        grown = depletion[i] + production(depletion[i], f_msy[i], peak, shape)
        following[i] = max(grown - taken[i], LEAST_DEPLETION)
    return following
