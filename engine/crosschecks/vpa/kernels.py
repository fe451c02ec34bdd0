"""Walking each cohort back from its terminal cell, and a recruit forward through its life.

A slope is a derivative with respect to the log of one input. After Pelletier (1990).
"""

import math

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.compiled import inlined, kernel
from engine.dynamics.year import alive_at_spawning, mean_alive, mean_alive_slope, survival

BIRTH, FIRST, CAUGHT, LAST, TERMINAL = range(5)  # the columns of a table of cohorts
CATCH, MORTALITY, TERMINAL_F, VARIANCE = range(4)


@inlined
def _mean_time_alive(z: float) -> float:
    """When in the year the mean death comes: minus the derivative of log `mean_alive` in Z."""
    survived = survival(z)
    return -mean_alive_slope(z, survived) / mean_alive(z, survived)


@kernel
def _f_before(catch: float, survivors: float, m: float) -> float:
    """The F that takes `catch` and leaves `survivors`. The equation is convex in log F."""
    wanted = catch / survivors
    f = math.log1p(math.exp(-m / 2) * wanted)
    for _ in range(100):
        z = f + m
        excess = math.log(f / wanted * mean_alive(z, survival(z))) + z
        step = excess / (1 + f * (1 - _mean_time_alive(z)))
        f *= math.exp(-step)
        if not abs(step) > 1e-9:  # convergence is quadratic: what is left is rounding
            break
    return f


@kernel
def back_calculate(
    catch: Floats, m: Floats, terminal_fs: Floats, cohorts: Ints, chained: bool
) -> tuple[Floats, Floats]:
    """F and the numbers on 1 January [year, age]."""
    f, numbers = np.zeros(catch.shape), np.zeros(catch.shape)
    for c in range(len(cohorts)):
        birth, end = cohorts[c, BIRTH], cohorts[c, CAUGHT]
        rate = terminal_fs[cohorts[c, TERMINAL]]
        z = rate + m[end]
        fish = catch[birth + end, end] / (rate * mean_alive(z, survival(z)))
        f[birth + end, end], numbers[birth + end, end] = rate, fish
        for a in range(end, cohorts[c, LAST]):
            numbers[birth + a + 1, a + 1] = numbers[birth + a, a] * survival(f[birth + a, a] + m[a])
        if chained and end == m.size - 1:
            fish = catch[birth + end, end] * z / rate
        for a in range(end - 1, cohorts[c, FIRST] - 1, -1):
            if catch[birth + a, a] > 0:
                f[birth + a, a] = _f_before(catch[birth + a, a], fish, m[a])
            fish /= survival(f[birth + a, a] + m[a])
            numbers[birth + a, a] = fish
    return f, numbers


@kernel
def _sum_up(slopes: Floats, cvs: Floats, sums: Floats) -> None:
    """One cohort's catches all fall in different years, so none of its inputs covary."""
    for group in range(3):
        for a in range(slopes.shape[1]):
            sums[group] += abs(slopes[group, a])
            sums[VARIANCE] += (slopes[group, a] * cvs[group, a]) ** 2


@kernel
def _start(log_n: Floats, end: int, f: float, m: float, per_z: float) -> None:
    """The slopes of log N at a terminal cell, where it rises by `per_z` with Z."""
    log_n[CATCH, end] = 1.0
    log_n[MORTALITY, end] = per_z * m
    log_n[TERMINAL_F, 0] = per_z * f - 1


@kernel
def differentiate(
    f: Floats, m: Floats, cohorts: Ints, chained: bool, cvs: Floats, first: int, stop: int
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Carry each cohort's slopes [group, age] along it. `cvs` has that shape too.

    Returns, for F and for log N [year, age, 4], each group's absolute slopes summed, and the
    variance. Then the slopes of F at each age summed over the years `first` to `stop`: in the
    catches from `first` on [age, year, age], in M [age, age] and in the terminal Fs [age, each].
    """
    years, ages = f.shape
    of_f, of_n = np.zeros((years, ages, 4)), np.zeros((years, ages, 4))
    in_catch = np.zeros((ages, years - first, ages))
    in_m, in_terminal = np.zeros((ages, ages)), np.zeros((ages, ages + years - 1))
    for c in range(len(cohorts)):
        birth, end = cohorts[c, BIRTH], cohorts[c, CAUGHT]
        d_f, log_n, later = np.zeros((3, ages)), np.zeros((3, ages)), np.zeros((3, ages))
        rate = f[birth + end, end]
        per_z = _mean_time_alive(rate + m[end])
        d_f[TERMINAL_F, 0] = rate
        _start(log_n, end, rate, m[end], per_z)
        _start(later, end, rate, m[end], per_z)
        for a in range(end, cohorts[c, LAST]):
            later[TERMINAL_F, 0] -= f[birth + a, a]
            later[MORTALITY, a] -= m[a]
            _sum_up(later, cvs, of_n[birth + a + 1, a + 1])
        for a in range(end, cohorts[c, FIRST] - 1, -1):
            if a < end:
                _step_back(d_f, log_n, a, f[birth + a, a], m[a])
            _sum_up(d_f, cvs, of_f[birth + a, a])
            _sum_up(log_n, cvs, of_n[birth + a, a])
            if chained and a == ages - 1:
                _start(log_n, end, rate, m[end], 1 / (rate + m[end]))
            if first <= birth + a < stop:
                in_terminal[a, cohorts[c, TERMINAL]] += d_f[TERMINAL_F, 0]
                for older in range(a, end + 1):
                    in_catch[a, birth + older - first, older] = d_f[CATCH, older]
                    in_m[a, older] += d_f[MORTALITY, older]
    return of_f, of_n, in_catch, in_m, in_terminal


@kernel
def _step_back(d_f: Floats, log_n: Floats, a: int, f: float, m: float) -> None:
    """Turn the slopes of a year later into those of F and log N at age `a`."""
    u = 1 - _mean_time_alive(f + m)
    gain = f / (1 + f * u)
    for group in range(3):
        for older in range(log_n.shape[1]):
            d_f[group, older] = -gain * log_n[group, older]
            log_n[group, older] += d_f[group, older]
    d_f[CATCH, a] = log_n[CATCH, a] = gain
    d_f[MORTALITY, a] = -gain * u * m
    log_n[MORTALITY, a] = d_f[MORTALITY, a] + m


@kernel
def yield_terms(f: Floats, m: Floats, weight: Floats, plus_group: bool) -> Floats:
    """For each pattern `f` [pattern, age]: each age's yield per recruit, and the derivatives of
    their sum in that age's M and F [3, pattern, age]."""
    patterns, ages = f.shape
    terms = np.empty((3, patterns, ages))
    for p in range(patterns):
        alive = 1.0
        for a in range(ages):
            z = f[p, a] + m[a]
            survived = survival(z)
            exposure, slope = mean_alive(z, survived), mean_alive_slope(z, survived)
            if plus_group and a == ages - 1:
                exposure, slope = 1 / z, -1 / (z * z)
            terms[0, p, a] = weight[a] * alive * f[p, a] * exposure
            terms[1, p, a] = weight[a] * alive * f[p, a] * slope
            terms[2, p, a] = weight[a] * alive * exposure
            alive *= survived
        older = 0.0
        for a in range(ages - 1, -1, -1):
            terms[1, p, a] -= older
            terms[2, p, a] += terms[1, p, a]
            older += terms[0, p, a]
    return terms


@kernel
def shares_of_year(f: Floats, m: Floats, f_before: float, m_before: float) -> Floats:
    """The share of each cell's fish that survive, are alive on average, and live to spawn."""
    years, ages = f.shape
    shares = np.empty((3, years, ages))
    for y in range(years):
        for a in range(ages):
            z = f[y, a] + m[a]
            shares[0, y, a] = survival(z)
            shares[1, y, a] = mean_alive(z, shares[0, y, a])
            shares[2, y, a] = alive_at_spawning(f[y, a], m[a], f_before, m_before)
    return shares
