"""Kernels of the observation-error fit: the biomass recursion, its descent and the global search.

    B[y+1] = B[y] + Fmsy B[y] g(B[y] / Bmsy) - catch[y]       in the unit of the catch
    minimise the sum of weight x (ln I - ln q - ln B)²        over all index values I

with Fmsy per year and g from `growth_rate`. A point is (ln Fmsy, ln Bmsy, ln of initial depletion).
Each ln q has a closed form, so it is never searched for. A coordinate is held by giving its box no
width. In the sums over observations, `f`, `b` and `start` are the slopes of ln B in those three.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.compiled import borrowing, inlined, kernel
from engine.crosschecks.production.growth import growth_rate

# Slopes of ln B in ln Bmsy: beyond the first, steps need steering; at the second, rounding rules.
_SENSITIVE, KNIFE_EDGE = 20.0, 1e10
_MOST_STEPS = 1000
_NODES = 40  # along each line of the scan
_NEAREST = 1e-10  # of the way from collapse to the box: a depleted stock's best fit is this close
_DESCENTS = 16
_HOPELESS = 2.0  # a dip this many times the best minimum so far is not descended from


class Problem(NamedTuple):
    """Observations are in order of year."""

    catch: Floats
    year: Ints  # [observation]: its place in `catch`
    survey: Ints  # [observation]: which index
    log_value: Floats  # [observation]
    weight: Floats  # [observation]
    indices: int
    shape: float
    peak: float  # Bmsy / K
    tilt: float  # 1 makes a point's first coordinate ln MSY, so that it can be held; else 0


class Scratch(NamedTuple):
    path: Floats  # [year, (B, its three slopes)]
    terms: Floats  # [observation, (ln I - ln B, the three slopes of ln B)]
    means: Floats  # [index, (those four, total weight)]
    # JᵀJ beside Jᵀe, and under them how much of Bmsy's column of J was taken from each other one.
    # On a thin ridge the columns are so alike that the plain JᵀJ would keep none of its digits.
    normal: Floats


@kernel
def scratch_for(problem: Problem) -> Scratch:
    return Scratch(
        np.empty((problem.catch.size, 4)),
        np.empty((problem.year.size, 4)),
        np.empty((problem.indices, 5)),
        np.empty((4, 4)),
    )


@inlined
def _natural(problem: Problem, point: Floats) -> tuple[float, float, float]:
    """Fmsy, Bmsy and the first year's biomass."""
    f_msy, b_msy = math.exp(point[0] - problem.tilt * point[1]), math.exp(point[1])
    return f_msy, b_msy, math.exp(point[2]) * b_msy / problem.peak


@borrowing
def _years_alive(problem: Problem, point: Floats, path: Floats) -> int:
    """Fill `path` to the last year, or to the first that finds the stock exhausted."""
    f_msy, b_msy, biomass = _natural(problem, point)
    by_f, by_b, by_start, inverse = 0.0, biomass, biomass, 1 / b_msy
    for year in range(problem.catch.size):
        path[year, 0], path[year, 1] = biomass, by_f
        path[year, 2], path[year, 3] = by_b - problem.tilt * by_f, by_start
        if not biomass > 0:
            return year
        rate, crowding = growth_rate(biomass * inverse, problem.shape)
        carried, grown = 1 + f_msy * (rate - crowding), f_msy * biomass * rate
        by_f = carried * by_f + grown
        by_b = carried * by_b + f_msy * biomass * crowding
        by_start *= carried
        biomass += grown - problem.catch[year]
    return problem.catch.size


@inlined
def survives(problem: Problem, point: Floats, path: Floats) -> bool:
    return _years_alive(problem, point, path) == problem.catch.size


@borrowing
def squares(problem: Problem, first: int, point: Floats, scratch: Scratch) -> float:
    """The sum of squares from observation `first` on. Leaves the normal equations in `scratch`."""
    path, terms, means, normal = scratch
    if not survives(problem, point, path):
        return math.inf
    means.fill(0.0)
    for at in range(first, problem.year.size):
        year, index, weight = problem.year[at], problem.survey[at], problem.weight[at]
        inverse = 1 / path[year, 0]
        terms[at, 0] = problem.log_value[at] + math.log(inverse)
        for k in range(1, 4):
            terms[at, k] = path[year, k] * inverse
        for k in range(4):
            means[index, k] += weight * terms[at, k]
        means[index, 4] += weight
    for index in range(problem.indices):
        for k in range(4):
            means[index, k] /= means[index, 4]
    # x_y is the weighted sum of x times y: the entries of the normal equations.
    b_b = b_f = b_start = 0.0
    for at in range(first, problem.year.size):
        for k in range(4):
            terms[at, k] -= means[problem.survey[at], k]
        b = problem.weight[at] * terms[at, 2]
        b_b, b_f, b_start = (
            b_b + b * terms[at, 2],
            b_f + b * terms[at, 1],
            b_start + b * terms[at, 3],
        )
    shear_f, shear_start = b_f / b_b, b_start / b_b
    total = f_f = f_start = start_start = f_error = b_error = start_error = 0.0
    for at in range(first, problem.year.size):
        weight, error, b = problem.weight[at], terms[at, 0], terms[at, 2]
        f, start = terms[at, 1] - shear_f * b, terms[at, 3] - shear_start * b
        total, f_f, f_start, start_start = (
            total + weight * error * error,
            f_f + weight * f * f,
            f_start + weight * f * start,
            start_start + weight * start * start,
        )
        f_error, b_error, start_error = (
            f_error + weight * f * error,
            b_error + weight * b * error,
            start_error + weight * start * error,
        )
    normal[0, 0], normal[0, 1], normal[0, 2], normal[0, 3] = f_f, 0.0, f_start, f_error
    normal[1, 0], normal[1, 1], normal[1, 2], normal[1, 3] = 0.0, b_b, 0.0, b_error
    normal[2, 0], normal[2, 1], normal[2, 2], normal[2, 3] = f_start, 0.0, start_start, start_error
    normal[3, 0], normal[3, 1], normal[3, 2], normal[3, 3] = shear_f, 0.0, shear_start, 0.0
    return total if total < math.inf else math.inf


@inlined
def _damped_step(normal: Floats, damping: Floats, step: Floats) -> None:
    """Solve the normal equations, Bmsy eliminated first. Infinite damping holds a coordinate."""
    b_b, b_error, shear_f, shear_start = normal[1, 1], normal[1, 3], normal[3, 0], normal[3, 2]
    held = 1 / (1 + b_b / damping[1])  # the share of Bmsy's part that damping leaves to the others
    f_f = normal[0, 0] + held * b_b * shear_f * shear_f + damping[0]
    f_start = normal[0, 2] + held * b_b * shear_f * shear_start
    start_start = normal[2, 2] + held * b_b * shear_start * shear_start + damping[2]
    f_error, start_error = (
        normal[0, 3] + held * b_error * shear_f,
        normal[2, 3] + held * b_error * shear_start,
    )
    step[2] = (start_error - f_start * f_error / f_f) / (start_start - f_start * f_start / f_f)
    step[0] = (f_error - f_start * step[2]) / f_f
    step[1] = (b_error - b_b * (shear_f * step[0] + shear_start * step[2])) / (b_b + damping[1])


@inlined
def _step_inside(
    normal: Floats, damping: float, point: Floats, box: Floats, dampings: Floats, trial: Floats
) -> float:
    """Fill `trial`, and return how far it is. A step is shortened whole, to keep to its ridge."""
    for k in range(3):
        dampings[k] = damping if box[0, k] < box[1, k] else math.inf
    for _ in range(4):
        _damped_step(normal, dampings, trial)
        blocked = -1
        for k in range(3):
            if (trial[k] < 0 and point[k] <= box[0, k]) or (trial[k] > 0 and point[k] >= box[1, k]):
                slope = normal[k, 3] + normal[3, k] * normal[1, 3]
                blocked = k if blocked < 0 or trial[k] * slope > 0 else blocked
        if blocked < 0:
            break
        dampings[blocked] = math.inf
    share, length = 1.0, 0.0
    for k in range(3):
        if trial[k] != 0:
            room = box[int(trial[k] > 0), k] - point[k]
            share = min(share, 1.000001 * room / trial[k], 1 / abs(trial[k]))
            length += abs(trial[k])
    for k in range(3):
        trial[k] = min(max(point[k] + share * trial[k], box[0, k]), box[1, k])
    return length


@inlined
def _copy(source: Floats, goal: Floats) -> None:
    for row in range(source.shape[0]):
        for column in range(4):
            goal[row, column] = source[row, column]


@borrowing
def _steer(problem: Problem, point: Floats, held: Floats, trial: Floats, path: Floats) -> float:
    """Adjust the trial's Bmsy until biomass changes as the step from `point` meant it to.

    After years of depletion the ridge is so thin that any straight step leaves it. Aiming at the
    biomass of the most sensitive year of `held`, the path at `point`, follows its bend.
    Returns that year's sensitivity.
    """
    pivot, along_b = 0, trial[1] - point[1]
    for year in range(problem.catch.size):
        if abs(held[year, 2]) * held[pivot, 0] > abs(held[pivot, 2]) * held[year, 0]:
            pivot = year
    sensitivity: float = abs(held[pivot, 2]) / held[pivot, 0]
    for _ in range(12 if sensitivity > _SENSITIVE else 0):
        year = min(pivot, _years_alive(problem, trial, path))
        change = held[year, 1] * (trial[0] - point[0]) + held[year, 3] * (trial[2] - point[2])
        aim = held[year, 0] * math.exp((change + held[year, 2] * along_b) / held[year, 0])
        trial[1] += (aim - path[year, 0]) / path[year, 2]
        if year == pivot and not abs(aim - path[year, 0]) > 1e-3 * aim:
            break
    return sensitivity


@kernel
def descend(problem: Problem, first: int, point: Floats, box: Floats, scratch: Scratch) -> float:
    """Move `point` to its local minimum in `box` [(low, high), 3] by Levenberg-Marquardt."""
    normal, dampings, trial = np.empty((4, 4)), np.empty(3), np.empty(3)
    held, least, damping = np.empty((problem.catch.size, 4)), math.inf, 1e-3
    for k in range(3):
        trial[k] = point[k]
    for step in range(_MOST_STEPS):
        total = squares(problem, first, trial, scratch)
        if total < least:
            gain, least, damping = least - total, total, max(damping / 3, 1e-12)
            on_side = False
            for k in range(3):
                on_side |= trial[k] != point[k] and not box[0, k] < trial[k] < box[1, k]
                point[k] = trial[k]
            _copy(scratch.normal, normal)
            _copy(scratch.path, held)
            if gain < 1e-11 * least and not on_side:
                break
        elif step == 0:
            break
        else:
            damping = max(4 * damping, 1e-6 * least)
        if not _step_inside(normal, damping, point, box, dampings, trial) > 1e-13:
            break
        if box[0, 1] < trial[1] < box[1, 1]:
            if _steer(problem, point, held, trial, scratch.path) > KNIFE_EDGE and step > 10:
                break
            trial[1] = min(max(trial[1], box[0, 1]), box[1, 1])
    return least


@borrowing
def _collapse_point(problem: Problem, point: Floats, axis: int, box: Floats, path: Floats) -> float:
    """The least value on `axis` at which the stock survives its catches."""
    low: float = box[0, axis]
    high: float = box[1, axis]
    for halving in range(42):
        point[axis] = low if halving == 0 else high if halving == 1 else (low + high) / 2
        alive = survives(problem, point, path)
        if halving < 2 and alive == (halving == 0):
            return low  # it survives throughout, or overshoots at the top: scan the whole line
        if halving >= 2:
            low, high = (low, point[axis]) if alive else (point[axis], high)
    return high


@inlined
def _node(floor: float, ceiling: float, place: float) -> float:
    """Nodes crowd toward collapse at `floor`, where a small change moves biomass most."""
    return floor + (ceiling - floor) * math.pow(_NEAREST, (place / (_NODES - 1)) ** 1.5)


@kernel
def _biomass_by_node(
    problem: Problem, point: Floats, axis: int, floor: float, ceiling: float
) -> Floats:
    """[year, node] along `axis`; NaN once the stock is exhausted.

    Each year waits for the one before, so nodes go side by side to keep the processor busy.
    """
    biomass = np.empty((problem.catch.size, _NODES))
    f_msy, inverse = np.empty(_NODES), np.empty(_NODES)
    for node in range(_NODES):
        point[axis] = _node(floor, ceiling, float(node))
        f_msy[node], b_msy, biomass[0, node] = _natural(problem, point)
        inverse[node] = 1 / b_msy
    for year in range(problem.catch.size - 1):
        now, following, catch = biomass[year], biomass[year + 1], problem.catch[year]
        for node in range(_NODES):
            rate = growth_rate(now[node] * inverse[node], problem.shape)[0]
            left = now[node] + (f_msy[node] * now[node] * rate - catch)
            following[node] = left if left > 0 else math.nan
    return biomass


@kernel
def _scan_line(
    problem: Problem, firsts: Ints, point: Floats, axis: int, box: Floats, scratch: Scratch
) -> Floats:
    """The best along `axis` [window, (value, sum of squares)] for each of the falling `firsts`.

    Windows that end together have the same biomasses, so each node is projected only once.
    """
    floor = _collapse_point(problem, point, axis, box, scratch.path)
    biomass = _biomass_by_node(problem, point, axis, floor, box[1, axis])
    totals, best = np.empty((firsts.size, _NODES)), np.empty((firsts.size, 2))
    means, weights = np.zeros((problem.indices, _NODES)), np.zeros(problem.indices)
    at, total = problem.year.size, np.zeros(_NODES)
    for window in range(firsts.size):
        while at > firsts[window]:  # Welford's running sum of squares, an index at a time
            at -= 1
            index, weight = problem.survey[at], problem.weight[at]
            before, share = weights[index], weight / (weights[index] + weight)
            mean, seen, log_value = means[index], biomass[problem.year[at]], problem.log_value[at]
            for node in range(_NODES):
                gap = log_value - math.log(seen[node]) - mean[node]
                total[node] += before * share * gap * gap
                mean[node] += share * gap
            weights[index] += weight
        for node in range(_NODES):
            totals[window, node] = total[node] if biomass[-1, node] > 0 else math.inf
    for window in range(firsts.size):
        node = 0
        for other in range(_NODES):
            node = other if totals[window, other] < totals[window, node] else node
        shift, least = 0.0, totals[window, node]
        if 0 < node < _NODES - 1:
            before, after = totals[window, node - 1], totals[window, node + 1]
            if 2 * least < before + after < math.inf:  # the foot of the parabola through the three
                shift = (before - after) / (2 * (before + after - 2 * least))
                least -= (before - after) * shift / 4
        best[window, 0], best[window, 1] = _node(floor, box[1, axis], node + shift), least
    return best


@kernel
def best_fits(
    problem: Problem, firsts: Ints, starts: Floats, axis: int, box: Floats, slack: float
) -> Floats:
    """The global minimum [window, (point, sum of squares)] from each of the falling `firsts`.

    The ridge runs close to collapse and can have several minima. It is traced by scanning along
    `axis` through each of `starts`, neighbours in turn, and its deepest dips are descended from.
    With `slack`, so are lines within that share of being a dip, where two minima may lie close.
    """
    scratch, point, lines = scratch_for(problem), np.empty(3), starts.shape[0]
    values, totals = np.empty((firsts.size, lines)), np.full((firsts.size, lines + 2), math.inf)
    for line in range(lines):
        for k in range(3):
            point[k] = starts[line, k]
        best = _scan_line(problem, firsts, point, axis, box, scratch)
        for window in range(firsts.size):
            values[window, line], totals[window, line + 1] = best[window, 0], best[window, 1]
    found, dips = np.full((firsts.size, 4), math.inf), np.empty(lines)
    for window in range(firsts.size):
        for line in range(lines):
            here = totals[window, line + 1]
            is_dip = here <= (1 + slack) * min(totals[window, line], totals[window, line + 2])
            dips[line] = here if is_dip else math.inf
        for _ in range(_DESCENTS):
            line = 0
            for other in range(lines):
                line = other if dips[other] < dips[line] else line
            if not dips[line] < _HOPELESS * found[window, 3]:
                break
            dips[line] = math.inf
            for k in range(3):
                point[k] = values[window, line] if k == axis else starts[line, k]
            total = descend(problem, firsts[window], point, box, scratch)
            if total < found[window, 3]:
                found[window, 3] = total
                for k in range(3):
                    found[window, k] = point[k]
    return found


@kernel
def refits(problem: Problem, log_values: Floats, start: Floats, box: Floats, year: int) -> Floats:
    """Descend from `start` on each row of `log_values`: [row, (Fmsy, Bmsy, B in `year`)].

    Overwrites the problem's own values.
    """
    scratch, point = scratch_for(problem), np.empty(3)
    found = np.empty((log_values.shape[0], 3))
    for row in range(log_values.shape[0]):
        for at in range(problem.year.size):
            problem.log_value[at] = log_values[row, at]
        for k in range(3):
            point[k] = start[k]
        descend(problem, np.int64(0), point, box, scratch)  # type: ignore[arg-type]
        survives(problem, point, scratch.path)
        found[row, 0], found[row, 1] = math.exp(point[0]), math.exp(point[1])
        found[row, 2] = scratch.path[year, 0]
    return found


@kernel
def squares_across(problem: Problem, log_f: float, log_bs: Floats, box: Floats) -> Floats:
    """The sum of squares at each of `log_bs`, with initial depletion refitted if it is free."""
    scratch, held, firsts = scratch_for(problem), box.copy(), np.zeros(1, np.int64)
    point, totals = np.empty(3), np.empty(log_bs.size)
    for node in range(log_bs.size):
        held[0, 0] = held[1, 0] = point[0] = log_f
        held[0, 1] = held[1, 1] = point[1] = log_bs[node]
        point[2] = box[0, 2]
        if box[0, 2] < box[1, 2]:
            point[2] = _scan_line(problem, firsts, point, firsts[0] + 2, held, scratch)[0, 0]
            totals[node] = descend(problem, firsts[0], point, held, scratch)
        else:
            totals[node] = squares(problem, firsts[0], point, scratch)
    return totals
