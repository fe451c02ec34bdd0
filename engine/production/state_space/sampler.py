"""Hamiltonian Monte Carlo with a dense metric, learned from draws and gradients together."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, floats
from engine.compiled import inlined, kernel
from engine.production.state_space.density import Target, log_density, record_size

_WINDOWS = (40, 40, 60, 100, 200, 100)
_DIAGONAL_WINDOWS, _EAGER_WINDOWS, _EAGER_ACCEPTANCE = 2, 3, 0.8
_MOST_STEPS = 256
_DIVERGENCE = 1000.0
_FEWEST_DRAWS = 500
_WORK = 6e9  # of one pass, in multiplications or their like: a few seconds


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
