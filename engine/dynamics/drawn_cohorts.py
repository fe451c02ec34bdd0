"""The year of `cohorts`, where each simulation draws its schedules from past years.

`numbers` are [sex, row of `cohorts`, F, simulation]: several Fs of one region, which meet the same
draws. Each cell's schedules are looked up once for all of them.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.compiled import decay, inlined, kernel
from engine.base.solvers import halley
from engine.dynamics.year import mean_alive

_CLOSE = 1e-3  # a step of Halley's method that moves SSB by this share leaves an error near 1e-10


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
def ssb_left(schedules: Schedules, years: Ints, numbers: Floats, step: int, f: Floats) -> Floats:
    """The SSB that `f` would leave."""
    spawned, exposure = _spawning(schedules, years)
    ssb, sums = np.empty(f.shape), aligned_zeros(3, f.shape[1])
    for k in range(f.shape[0]):
        _sum_spawners(spawned, exposure, numbers, step, k, f[k], sums)
        for i in range(f.shape[1]):
            ssb[k, i] = sums[0, i]
    return ssb


@kernel
def triggered_f(
    schedules: Schedules, years: Ints, numbers: Floats, step: int, full: Floats, trigger: float
) -> Floats:
    """The F that is `full` x min(1, SSB / `trigger`), on the SSB which that F leaves itself.

    Halley's method starts from an F of 0, which needs no exponentials.
    """
    spawned, exposure = _spawning(schedules, years)
    f, sums = aligned_zeros(full.shape[0], full.shape[1]), aligned_zeros(3, full.shape[1])
    ssb, slope, bend = sums[0], sums[1], sums[2]
    for k in range(f.shape[0]):
        rate, most = f[k], full[k]
        for _ in range(100):
            _sum_spawners(spawned, exposure, numbers, step, k, rate, sums)
            unsettled = 0
            for i in range(rate.size):
                lacking = most[i] * ssb[i] - trigger * rate[i]
                change = halley(lacking, trigger - most[i] * slope[i], -most[i] * bend[i])
                aimed = min(max(rate[i] + change, 0.0), most[i])
                unsettled += abs(aimed - rate[i]) * bend[i] > -_CLOSE * slope[i]
                rate[i] = aimed
            if not unsettled:
                break
    return f


@kernel
def _spawning(schedules: Schedules, years: Ints) -> tuple[Floats, Floats]:
    """One fish's output, and its F before spawning at an F of 1: [sex x age, simulation]."""
    sexes, ages, _ = schedules.spawned.shape
    spawned = aligned_zeros(sexes * ages, years.shape[1])
    exposure = aligned_zeros(sexes * ages, years.shape[1])
    for s in range(sexes):
        for a in range(ages):
            _look_up(schedules.spawned[s, a], years[0], spawned[s * ages + a])
            early = schedules.f_before_spawning * schedules.selectivity[s, a]
            _look_up(early, years[1], exposure[s * ages + a])
    return spawned, exposure


@inlined
def _sum_spawners(
    spawned: Floats, exposure: Floats, numbers: Floats, step: int, k: int, f: Floats, sums: Floats
) -> None:
    """Fill `sums` with the SSB of row `k` of the Fs at `f`, and its first two derivatives in F."""
    sexes, ages, _, count = numbers.shape
    ssb, slope, bend, is_fished = sums[0], sums[1], sums[2], f.any()
    sums.fill(0.0)
    for s in range(sexes):
        for a in range(ages):
            fish = numbers[s, (a - step) % ages, k]
            each, early = spawned[s * ages + a], exposure[s * ages + a]
            for i in range(count):
                output = fish[i] * each[i] * (decay(f[i] * early[i]) if is_fished else 1.0)
                ssb[i] += output
                slope[i] -= output * early[i]
                bend[i] += output * early[i] * early[i]
