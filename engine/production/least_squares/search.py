"""Kernels of the observation-error fit: the global search, and refits in bulk."""

import math

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiled import inlined, kernel
from engine.production.least_squares.descent import (
    Problem,
    Scratch,
    descend,
    scratch_for,
    squares,
    survives,
)

_NODES = 40  # along each line of the scan
_NEAREST = 1e-10  # of the way from collapse to the box: a depleted stock's best fit is this close
_DESCENTS = 16
_HOPELESS = 2.0  # a dip this many times the best minimum so far is not descended from


@inlined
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
def _scan_line(
    problem: Problem, firsts: Ints, point: Floats, axis: int, box: Floats, scratch: Scratch
) -> Floats:
    """The best along `axis` [window, (value, sum of squares)] for each of the falling `firsts`.

    Windows that end together have the same biomasses, so each node is projected only once.
    """
    path, _, sums, _ = scratch
    totals, best = np.full((firsts.size, _NODES), math.inf), np.empty((firsts.size, 2))
    floor = _collapse_point(problem, point, axis, box, path)
    for node in range(_NODES):
        point[axis] = _node(floor, box[1, axis], float(node))
        if not survives(problem, point, path):
            continue
        sums.fill(0.0)
        at, total = problem.year.size, 0.0
        for window in range(firsts.size):
            while at > firsts[window]:  # Welford's running sum of squares, an index at a time
                at -= 1
                index, weight = problem.survey[at], problem.weight[at]
                gap = problem.log_value[at] - math.log(path[problem.year[at], 0]) - sums[index, 0]
                share = weight / (sums[index, 1] + weight)
                total += sums[index, 1] * share * gap * gap
                sums[index, 0] += share * gap
                sums[index, 1] += weight
            totals[window, node] = total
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
