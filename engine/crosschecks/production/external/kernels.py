"""Least squares and Metropolis for P = a B + b B² with moving-average errors.

`data` is [production, biomass, root of the weight; year], with a weight of 0 in a year without a
production. A point is two numbers for the curve, then the partial coefficients of the errors.
"""

import math

import numpy as np

from engine.base.arrays import Floats
from engine.base.compiled import inlined, kernel
from engine.base.solvers import eliminate

BY_COEFFICIENTS, BY_B_MSY, BY_MSY = range(3)  # the curve as (a, b), (a, Bmsy) or (a, MSY)
PARTIAL_LIMIT = 0.95  # beyond 1 the filter explodes, and gives false minima


@inlined
def _curve(form: int, a: float, other: float) -> tuple[float, float]:
    """b, and its slope in a."""
    if form == BY_B_MSY:
        return -a / (2 * other), -1 / (2 * other)
    if form == BY_MSY:
        return -a * a / (4 * other), -a / (2 * other)
    return other, 0.0


@kernel
def lag_coefficients(point: Floats, lags: Floats) -> None:
    """Fill `lags` from the point's partial coefficients (Durbin and Levinson's recursion)."""
    for k in range(lags.size):
        partial = point[2 + k]
        for j in range((k + 1) // 2):
            near, far = lags[j], lags[k - 1 - j]
            lags[j], lags[k - 1 - j] = near + partial * far, far + partial * near
        lags[k] = partial


@inlined
def _is_allowed(lags: Floats, spare: Floats) -> bool:
    """Whether every partial coefficient is within its limit: that recursion run backwards."""
    for k in range(lags.size):
        spare[k] = lags[k]
    for k in range(lags.size - 1, -1, -1):
        partial = spare[k]
        if abs(partial) > PARTIAL_LIMIT:
            return False
        for j in range((k + 1) // 2):
            near, far, shrink = spare[j], spare[k - 1 - j], 1 - partial * partial
            spare[j] = (near - partial * far) / shrink
            spare[k - 1 - j] = (far - partial * near) / shrink
    return True


@kernel
def squares(data: Floats, a: float, b: float, lags: Floats, errors: Floats) -> float:
    """The weighted sum of squares. Fills `errors`, unweighted."""
    total = 0.0
    for t in range(errors.size):
        error = 0.0
        if data[2, t] > 0:
            error = data[0, t] - data[1, t] * (a + b * data[1, t])
            for j in range(min(lags.size, t)):
                error -= lags[j] * errors[t - 1 - j]
        errors[t] = error
        total += (data[2, t] * error) ** 2
    return total


@kernel
def error_slopes(data: Floats, lags: Floats, errors: Floats, slopes: Floats) -> None:
    """Fill `slopes` [a, b, each lag; year] with the derivatives of `errors`."""
    for row in range(slopes.shape[0]):
        for t in range(errors.size):
            slope = 0.0
            if data[2, t] > 0:
                if row < 2:
                    slope = -data[1, t] * (data[1, t] if row else 1.0)
                elif t >= row - 1:
                    slope = -errors[t - row + 1]
                for j in range(min(lags.size, t)):
                    slope -= lags[j] * slopes[row, t - 1 - j]
            slopes[row, t] = slope


@inlined
def _to_partials(point: Floats, lags: Floats, slopes: Floats, spare: Floats) -> None:
    """Turn slopes in the lags into slopes in the partial coefficients, each linear in them."""
    order = lags.size
    for k in range(order):
        partial = point[2 + k]
        point[2 + k] = partial + 1
        lag_coefficients(point, spare[k, :order])
        point[2 + k] = partial
    for t in range(slopes.shape[1]):
        for k in range(order):
            spare[order, k] = 0.0
            for j in range(order):
                spare[order, k] += slopes[2 + j, t] * (spare[k, j] - lags[j])
        for k in range(order):
            slopes[2 + k, t] = spare[order, k]


@inlined
def _damped_step(normal: Floats, damping: float, system: Floats) -> None:
    """Solve the normal equations [row, (columns, right side)] into the last column of `system`."""
    size = normal.shape[0]
    for i in range(size):
        for j in range(size + 1):
            system[i, j] = normal[i, j]
        system[i, i] += damping * normal[i, i] + 1e-300
    eliminate(system)


@inlined
def _normal_equations(
    data: Floats, errors: Floats, slopes: Floats, point: Floats, box: Floats, normal: Floats
) -> None:
    """A parameter that presses on its bound is held: its equation becomes "no step"."""
    size = point.size
    for i in range(size):
        for j in range(i, size + 1):
            total = 0.0
            for t in range(errors.size):
                other = slopes[j, t] if j < size else -errors[t]
                total += data[2, t] * data[2, t] * slopes[i, t] * other
            normal[i, j] = total
            if j < size:
                normal[j, i] = total
    for i in range(size):
        pull = normal[i, size]
        if (point[i] <= box[0, i] and pull <= 0) or (point[i] >= box[1, i] and pull >= 0):
            for j in range(size):
                normal[i, j] = normal[j, i] = 0.0
            normal[i, i], normal[i, size] = 1.0, 0.0


@kernel
def minimise(data: Floats, form: int, box: Floats, point: Floats) -> float:
    """Move `point` to a minimum inside `box` [low, high; parameter] by Levenberg-Marquardt.

    In the forms that name Bmsy or MSY, the box must hold that value fixed.
    """
    size, years = point.size, data.shape[1]
    lags, errors, slopes = np.empty(size - 2), np.empty(years), np.empty((size, years))
    normal, system, trial = np.empty((size, size + 1)), np.empty((size, size + 1)), np.empty(size)
    best, damping = math.inf, 1e-6
    for turn in range(500):
        promised = 0.0
        for i in range(size):
            moved = point[i] + system[i, size] if turn else point[i]
            trial[i] = min(max(moved, box[0, i]), box[1, i])
            promised += (trial[i] - point[i]) * normal[i, size] if turn else 0.0
        b, b_by_a = _curve(form, trial[0], trial[1])
        lag_coefficients(trial, lags)
        total = squares(data, trial[0], b, lags, errors)
        gain = best - total
        if gain > 0:
            best = total
            for i in range(size):
                point[i] = trial[i]
        if abs(gain) <= 1e-13 * total or damping > 1e10:
            break
        if gain > 0:
            error_slopes(data, lags, errors, slopes)
            for t in range(years):
                slopes[0, t] += b_by_a * slopes[1, t]
            _to_partials(point, lags, slopes, system)
            _normal_equations(data, errors, slopes, point, box, normal)
        # A step that gains little of its promise overshot: undamped, it would swing to and fro.
        if not gain >= 0.3 * abs(promised):
            damping = max(4 * damping, 0.01)
        elif gain > 0.7 * promised:
            damping /= 3
        _damped_step(normal, damping, system)
    return best


@kernel
def metropolis(data: Floats, start: Floats, steps: Floats, thresholds: Floats) -> Floats:
    """A random walk in (a, b, lags) whose density is S^(-n/2), for a > 0 and b <= 0.

    `thresholds` are the ratios of S up to which each of `steps` is taken. Returns [draw, (a, b)].
    """
    size, errors = start.size, np.empty(data.shape[1])
    here, trial, spare = np.empty(size), np.empty(size), np.empty(size)
    draws, held = np.empty((thresholds.size, 2)), math.inf
    for i in range(size):
        here[i] = start[i]
    for turn in range(thresholds.size):
        for i in range(size):
            trial[i] = here[i] + steps[turn, i]
        if trial[0] > 0 and trial[1] <= 0 and _is_allowed(trial[2:], spare):
            total = squares(data, trial[0], trial[1], trial[2:], errors)
            if total < held * thresholds[turn]:
                held = total
                for i in range(size):
                    here[i] = trial[i]
        draws[turn, 0], draws[turn, 1] = here[0], here[1]
    return draws
