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


@inlined
def _look_up(by_year: Floats, years: Ints, found: Floats) -> None:
    for i in range(found.size):
        found[i] = by_year[np.uint64(years[i])]  # unsigned, so that numba tests for no wrapping


@kernel
def spawn_and_fish_drawn(
    schedules: Schedules, years: Ints, numbers: Floats, step: int, f: Floats, with_yield: bool
) -> tuple[Floats, Floats]:
    """Fish at `f`, leaving the survivors. Returns SSB and yield, each [F, simulation] as `f` is.

    `years` are those drawn [(of biology, of fishing), simulation].
    """
    sexes, ages, rates, count = numbers.shape
    ssb, yields = np.zeros(f.shape), np.zeros((rates * with_yield, count))
    m, spawned, selectivity = np.empty(count), np.empty(count), np.empty(count)
    weight, landed, early = np.empty(count), np.empty(count), schedules.f_before_spawning
    for s in range(sexes):
        for a in range(ages):
            _look_up(schedules.natural_mortality[s, a], years[0], m)
            _look_up(schedules.spawned[s, a], years[0], spawned)
            _look_up(schedules.selectivity[s, a], years[1], selectivity)
            if with_yield:
                _look_up(schedules.yield_weight[s, a], years[0], weight)
                _look_up(schedules.landed_selectivity[s, a], years[1], landed)
            for k in range(rates):
                fish, rate, spawners = numbers[s, (a - step) % ages, k], f[k], ssb[k]
                if early == 0:
                    for i in range(count):
                        spawners[i] += fish[i] * spawned[i]
                else:
                    for i in range(count):
                        spawners[i] += (
                            fish[i] * spawned[i] * decay(early * rate[i] * selectivity[i])
                        )
                if with_yield:
                    taken = yields[k]
                    for i in range(count):
                        z = rate[i] * selectivity[i] + m[i]
                        survived = decay(z)
                        caught = fish[i] * rate[i] * landed[i] * mean_alive(z, survived)
                        taken[i], fish[i] = taken[i] + caught * weight[i], fish[i] * survived
                else:
                    for i in range(count):
                        fish[i] *= decay(rate[i] * selectivity[i] + m[i])
    return ssb, yields


@kernel
def ssb_left(
    schedules: Schedules, years: Ints, numbers: Floats, step: int, f: Floats
) -> tuple[Floats, Floats]:
    """The SSB that `f` would leave, and its slope in F."""
    sexes, ages, rates, count = numbers.shape
    ssb, slope, early = np.zeros(f.shape), np.zeros(f.shape), schedules.f_before_spawning
    spawned, selectivity = np.empty(count), np.empty(count)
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
