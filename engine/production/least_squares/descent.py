"""Kernels of the observation-error fit: the biomass recursion, and the way to a local minimum.

A point is (ln Fmsy, ln Bmsy, ln of initial depletion). Each ln q has a closed form, so it is
never searched for. A coordinate is held by giving its box no width.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiled import inlined, kernel
from engine.production.growth import growth_rate, peak_depletion

# Slopes of ln B in ln Bmsy: beyond the first, steps need steering; at the second, rounding rules.
_SENSITIVE, KNIFE_EDGE = 20.0, 1e10
_MOST_STEPS = 1000


class Problem(NamedTuple):
    """Observations are in order of year."""

    catch: Floats
    year: Ints  # [observation]: its place in `catch`
    survey: Ints  # [observation]: which index
    log_value: Floats  # [observation]
    weight: Floats  # [observation]
    indices: int
    shape: float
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


@kernel
def _years_alive(problem: Problem, point: Floats, path: Floats) -> int:
    """Fill `path` to the last year, or to the first that finds the stock exhausted."""
    f_msy, b_msy = math.exp(point[0] - problem.tilt * point[1]), math.exp(point[1])
    biomass = math.exp(point[2]) * b_msy / peak_depletion(problem.shape)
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


@kernel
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
    bb = bf = bs = 0.0
    for at in range(first, problem.year.size):
        for k in range(4):
            terms[at, k] -= means[problem.survey[at], k]
        b = problem.weight[at] * terms[at, 2]
        bb, bf, bs = bb + b * terms[at, 2], bf + b * terms[at, 1], bs + b * terms[at, 3]
    shear_f, shear_s = bf / bb, bs / bb
    total = ff = fs = ss = fe = be = se = 0.0
    for at in range(first, problem.year.size):
        w, e, b = problem.weight[at], terms[at, 0], terms[at, 2]
        f, s = terms[at, 1] - shear_f * b, terms[at, 3] - shear_s * b
        total, ff, fs, ss = total + w * e * e, ff + w * f * f, fs + w * f * s, ss + w * s * s
        fe, be, se = fe + w * f * e, be + w * b * e, se + w * s * e
    normal[0, 0], normal[0, 1], normal[0, 2], normal[0, 3] = ff, 0.0, fs, fe
    normal[1, 0], normal[1, 1], normal[1, 2], normal[1, 3] = 0.0, bb, 0.0, be
    normal[2, 0], normal[2, 1], normal[2, 2], normal[2, 3] = fs, 0.0, ss, se
    normal[3, 0], normal[3, 1], normal[3, 2], normal[3, 3] = shear_f, 0.0, shear_s, 0.0
    return total if total < math.inf else math.inf


@inlined
def _damped_step(normal: Floats, damping: Floats, step: Floats) -> None:
    """Solve the normal equations, Bmsy eliminated first. Infinite damping holds a coordinate."""
    bb, be, shear_f, shear_s = normal[1, 1], normal[1, 3], normal[3, 0], normal[3, 2]
    held = 1 / (1 + bb / damping[1])  # the share of Bmsy's part that damping leaves to the others
    ff = normal[0, 0] + held * bb * shear_f * shear_f + damping[0]
    fs = normal[0, 2] + held * bb * shear_f * shear_s
    ss = normal[2, 2] + held * bb * shear_s * shear_s + damping[2]
    fe, se = normal[0, 3] + held * be * shear_f, normal[2, 3] + held * be * shear_s
    step[2] = (se - fs * fe / ff) / (ss - fs * fs / ff)
    step[0] = (fe - fs * step[2]) / ff
    step[1] = (be - bb * (shear_f * step[0] + shear_s * step[2])) / (bb + damping[1])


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


@kernel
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
