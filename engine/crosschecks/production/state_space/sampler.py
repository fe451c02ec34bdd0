"""The log posterior with its gradient, and Hamiltonian Monte Carlo on it.

A position is [r, 1/K, ln(B/K) of each year, ln beta of each index if there are powers]. K is in
units of the largest catch. The state equation is linear in r and 1/K, so these are sampled through
a soft floor: as logs they would bend the posterior into a funnel.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints, floats
from engine.base.compiled import inlined, kernel
from engine.crosschecks.production.growth import growth_rate, peak_depletion, production

R, H, STATES = 0, 1, 2
LEAST_DEPLETION = 0.001  # what is left of K after a catch that the stock cannot give
_WINDOWS = (40, 40, 60, 100, 200, 100)
_DIAGONAL_WINDOWS, _EAGER_WINDOWS, _EAGER_ACCEPTANCE = 2, 3, 0.8
_MOST_STEPS = 256
_DIVERGENCE = 1000.0
_FEWEST_DRAWS = 500
_WORK = 6e9  # of one pass, in multiplications or their like: a few seconds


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


class Sampled(NamedTuple):
    records: Floats  # [chain, draw, record]
    divergences: int


@inlined
def _multiply(symmetric: Floats, vector: Floats, product: Floats) -> None:
    """Four rows at a time, so that `product` is read and written a quarter as often."""
    size = vector.size
    for i in range(size):
        product[i] = 0.0
    for j in range(size % 4):
        a = vector[j]
        for i in range(size):
            product[i] += symmetric[j, i] * a
    for j in range(size % 4, size, 4):
        a, b, c, d = vector[j], vector[j + 1], vector[j + 2], vector[j + 3]
        for i in range(size):
            upper = symmetric[j, i] * a + symmetric[j + 1, i] * b
            product[i] += upper + (symmetric[j + 2, i] * c + symmetric[j + 3, i] * d)


@inlined
def _copy(source: Floats, goal: Floats) -> None:
    for i in range(source.size):
        goal[i] = source[i]


@inlined
def _add(goal: Floats, multiple: float, source: Floats) -> None:
    for i in range(source.size):
        goal[i] += multiple * source[i]


@kernel
def _run_chain(
    target: Target,
    position: Floats,
    metric: Floats,
    whitener: Floats,
    step: float,
    acceptance: float,
    normals: Floats,
    uniforms: Floats,
    kept: Floats,
) -> tuple[float, int, int]:
    """Advance `position` once for each row of random numbers; give step, leaps and divergences.

    With an `acceptance` to aim for, the step adapts and `kept` takes positions and gradients.
    With 0 it takes records. `whitener` turns standard normals into momenta.
    """
    size, width = position.size, record_size(target)
    here, gradient, record = np.empty(size), np.empty(size), np.empty(width)
    held_gradient, held_record = np.zeros(size), np.zeros(width)
    momentum, velocity = np.empty(size), np.empty(size)
    held_density, leaps_taken, divergences = -math.inf, 0, 0
    # Turn -1 only evaluates the start, so that the density is compiled into one place.
    for turn in range(-1, normals.shape[0]):
        stride = step * (0.5 + 0.5 * uniforms[turn, 0])
        length = min((1 + 2 * uniforms[turn, 1]) / stride, _MOST_STEPS)
        leaps = math.ceil(length) if turn >= 0 else 0
        energy, density = -held_density, held_density
        for i in range(size):
            here[i], momentum[i], velocity[i] = position[i], 0.5 * stride * held_gradient[i], 0.0
        for j in range(size):
            normal = normals[turn, j]
            energy += normal * normal / 2
            for i in range(size):
                momentum[i] += whitener[j, i] * normal
        for leap in range(leaps + 1):
            if leap > 0 or turn < 0:
                density = log_density(target, here, gradient, record)
                _add(momentum, stride if leap < leaps else stride / 2, gradient)
            if not density > -math.inf:
                break
            _multiply(metric, momentum, velocity)
            if leap < leaps:
                _add(here, stride, velocity)
        error = -density - energy
        for i in range(size):
            error += momentum[i] * velocity[i] / 2
        chance = math.exp(-max(error, 0.0)) if error < _DIVERGENCE else 0.0
        if turn < 0 or uniforms[turn, 2] < chance:
            held_density = density
            _copy(here, position)
            _copy(gradient, held_gradient)
            _copy(record, held_record)
        if turn < 0:
            continue
        leaps_taken += leaps
        divergences += not error < _DIVERGENCE
        if acceptance > 0:
            step *= math.exp(2 * (chance - acceptance) / (turn + 4) ** 0.6)
            _copy(position, kept[turn])
            _copy(held_gradient, kept[turn, size:])
        else:
            _copy(held_record, kept[turn])
    return step, leaps_taken, divergences


def sample(
    target: Target,
    starts: Floats,
    spreads: Floats,
    draws: int,
    acceptance: float,
    rng: np.random.Generator,
    report: Callable[[float], None],
) -> Sampled:
    """Warm up a chain from each of `starts`, then keep `draws` of each, or what work allows."""
    positions, (chains, size) = floats(starts), starts.shape
    metric, step, leaps = np.diag(spreads**2), 0.2, 0.0

    def run(chain: int, aim: float, kept: Floats) -> tuple[float, int, int]:
        whitener = floats(np.linalg.inv(np.linalg.cholesky(metric)))
        noise = rng.standard_normal((len(kept), size)), rng.random((len(kept), 3))
        return _run_chain(target, positions[chain], metric, whitener, step, aim, *noise, kept)

    for window, turns in enumerate(_WINDOWS):
        aim = _EAGER_ACCEPTANCE if window < _EAGER_WINDOWS else acceptance
        seen = np.empty((chains, turns, 2 * size))
        steps, taken, _ = zip(*(run(c, aim, seen[c]) for c in range(chains)), strict=True)
        step, leaps = float(np.median(steps)), sum(taken) / turns
        if window < len(_WINDOWS) - 1:
            pooled = seen[:, turns // 4 :].reshape(-1, 2 * size)
            metric = _learned(metric, pooled[:, :size], pooled[:, size:], window)
    leap_work = size * (size + 60) + 15 * target.observed_log.size
    draws = min(draws, max(int(_WORK / (leaps * leap_work)), _FEWEST_DRAWS))
    records, divergences = np.empty((chains, draws, record_size(target))), 0
    for chain in range(chains):
        report(chain / chains)
        divergences += run(chain, 0.0, records[chain])[2]
    return Sampled(records, divergences)


def _learned(before: Floats, positions: Floats, gradients: Floats, window: int) -> Floats:
    """The metric M that solves M Cov(gradients) M = Cov(positions)."""
    with np.errstate(all="ignore"):
        scales = np.sqrt(positions.std(axis=0) / gradients.std(axis=0))
    if not np.all((scales > 1e-12) & (scales < 1e12)):  # the chains have not moved yet
        return before
    if window < _DIAGONAL_WINDOWS:
        return np.diag(scales**2)
    ridge = 1e-4 * np.eye(scales.size)
    of_positions, of_gradients = (
        np.cov(scaled, rowvar=False) + ridge for scaled in (positions / scales, gradients * scales)
    )
    root, inverse_root = _power(of_gradients, 0.5), _power(of_gradients, -0.5)
    metric = inverse_root @ _power(root @ of_positions @ root, 0.5) @ inverse_root
    return floats((metric + metric.T) / 2 * np.outer(scales, scales))


def _power(matrix: Floats, exponent: float) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors * np.maximum(values, 1e-14 * values[-1]) ** exponent @ vectors.T)
