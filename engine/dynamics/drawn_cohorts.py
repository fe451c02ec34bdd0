"""The year of `cohorts`, where each simulation draws its schedules from past years.

`numbers` are [sex, row of `cohorts`, F, simulation]: several Fs of one region, which meet the same
draws. Each cell's schedules are looked up once for all of them.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.compiled import decay, inlined, kernel
from engine.dynamics.year import mean_alive

_CLOSE = 1e-4  # a step of Newton's method this small, relative to F, leaves an error near 1e-9


class Schedules(NamedTuple):
    """Arrays are [sex, age, year to draw]."""

    natural_mortality: Floats  # these three are of the years of biology
    spawned: Floats  # one fish's output, less the M before spawning
    yield_weight: Floats
    selectivity: Floats  # these two are of the years of fishing
    landed_selectivity: Floats
    f_before_spawning: float


@kernel
def aligned_zeros(rows: int, count: int) -> Floats:
    """Starting on a line of the cache. A vector that straddles two costs half as much again."""
    spare = np.zeros(rows * count + 8)
    first = -np.int64(spare.ctypes.data) // 8 % 8
    return spare[first : first + rows * count].reshape(rows, count)


@inlined
def _look_up(by_year: Floats, years: Ints, found: Floats) -> None:
    for i in range(found.size):
        found[i] = by_year[np.uint64(years[i])]  # unsigned, so that numba tests for no wrapping


@kernel
def spawn_and_fish_drawn(
    schedules: Schedules,
    years: Ints,
    numbers: Floats,
    step: int,
    f: Floats,
    is_even: bool,
    yields: Floats,
) -> Floats:
    """Fish at `f` [F, simulation], leaving the survivors, and return the SSB on the same axes.

    `years` are those drawn [(of biology, of fishing), simulation]. The yield is added to `yields`,
    unless that is empty. If each simulation's Fs rise in even steps, each share that survives is
    the one before times a constant, which spares most of the exponentials.
    """
    sexes, ages, rates, count = numbers.shape
    ssb, rows = aligned_zeros(rates, count), aligned_zeros(9, count)
    early = schedules.f_before_spawning
    m, spawned, selectivity, weight, landed = rows[0], rows[1], rows[2], rows[3], rows[4]
    survived, ratio, early_ratio, output = rows[5], rows[6], rows[7], rows[8]
    is_even = is_even and rates > 1
    for s in range(sexes):
        for a in range(ages):
            _look_up(schedules.natural_mortality[s, a], years[0], m)
            _look_up(schedules.spawned[s, a], years[0], spawned)
            _look_up(schedules.selectivity[s, a], years[1], selectivity)
            if yields.size:
                _look_up(schedules.yield_weight[s, a], years[0], weight)
                _look_up(schedules.landed_selectivity[s, a], years[1], landed)
            if is_even:
                _ratios(f[0], f[1], selectivity, 1.0, ratio)
            if is_even and early != 0:
                _ratios(f[0], f[1], selectivity, early, early_ratio)
            for k in range(rates):
                fish, rate, spawners = numbers[s, (a - step) % ages, k], f[k], ssb[k]
                if k == 0 or not is_even:
                    _shares(rate, selectivity, m, spawned, early, survived, output)
                if yields.size:
                    _land(fish, rate, selectivity, m, survived, landed, weight, yields[k])
                _spawn_and_die(fish, output if early else spawned, survived, ratio, spawners)
                for i in range(count if is_even and early else 0):
                    output[i] *= early_ratio[i]
    return ssb


@inlined
def _ratios(f: Floats, next_f: Floats, selectivity: Floats, share: float, ratio: Floats) -> None:
    for i in range(ratio.size):
        ratio[i] = decay(share * (next_f[i] - f[i]) * selectivity[i])


@inlined
def _shares(
    f: Floats,
    selectivity: Floats,
    m: Floats,
    spawned: Floats,
    early: float,
    survived: Floats,
    output: Floats,
) -> None:
    """Fill `survived`, and where some F comes before spawning, each fish's `output`."""
    for i in range(f.size):
        survived[i] = decay(f[i] * selectivity[i] + m[i])
    for i in range(f.size if early else 0):
        output[i] = spawned[i] * decay(early * f[i] * selectivity[i])


@inlined
def _land(
    fish: Floats,
    f: Floats,
    selectivity: Floats,
    m: Floats,
    survived: Floats,
    landed: Floats,
    weight: Floats,
    taken: Floats,
) -> None:
    for i in range(fish.size):
        alive = mean_alive(f[i] * selectivity[i] + m[i], survived[i])
        taken[i] += fish[i] * f[i] * landed[i] * alive * weight[i]


@inlined
def _spawn_and_die(
    fish: Floats, output: Floats, survived: Floats, ratio: Floats, ssb: Floats
) -> None:
    """And move `survived` on to the next F."""
    for i in range(fish.size):
        alive, share = fish[i], survived[i]
        ssb[i], fish[i], survived[i] = ssb[i] + alive * output[i], alive * share, share * ratio[i]


@kernel
def ssb_left(
    schedules: Schedules, years: Ints, numbers: Floats, step: int, f: Floats
) -> tuple[Floats, Floats]:
    """The SSB that `f` would leave, and its slope in F."""
    sexes, ages, rates, count = numbers.shape
    ssb, slope = aligned_zeros(rates, count), aligned_zeros(rates, count)
    rows, early = aligned_zeros(2, count), schedules.f_before_spawning
    spawned, selectivity = rows[0], rows[1]
    for s in range(sexes):
        for a in range(ages):
            _look_up(schedules.spawned[s, a], years[0], spawned)
            if early != 0:
                _look_up(schedules.selectivity[s, a], years[1], selectivity)
            for k in range(rates):
                fish, rate, spawners, fall = (
                    numbers[s, (a - step) % ages, k],
                    f[k],
                    ssb[k],
                    slope[k],
                )
                if early == 0:
                    for i in range(count):
                        spawners[i] += fish[i] * spawned[i]
                else:
                    for i in range(count):
                        exposure = early * selectivity[i]
                        output = fish[i] * spawned[i] * decay(rate[i] * exposure)
                        spawners[i], fall[i] = spawners[i] + output, fall[i] - output * exposure
    return ssb, slope


@kernel
def triggered_f(
    schedules: Schedules, years: Ints, numbers: Floats, step: int, full: Floats, trigger: float
) -> Floats:
    """The F that is `full` x min(1, SSB / `trigger`), on the SSB which that F leaves itself.

    SSB is convex in F, so from its second step Newton's method climbs to the root.
    """
    f = full.copy()
    for _ in range(100):
        ssb, slope = ssb_left(schedules, years, numbers, step, f)
        unsettled = 0
        for k in range(f.shape[0]):
            rate, most, spawners, fall = f[k], full[k], ssb[k], slope[k]
            for i in range(rate.size):
                aimed = most[i] * (spawners[i] - fall[i] * rate[i]) / (trigger - most[i] * fall[i])
                aimed = min(aimed, most[i])
                unsettled += abs(aimed - rate[i]) > _CLOSE * aimed
                rate[i] = aimed
        if not unsettled or schedules.f_before_spawning == 0:
            break
    return f
