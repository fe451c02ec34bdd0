"""Kernels that take many simulations through one year, side by side.

`numbers` are [region, sex, age, simulation]. With simulations innermost every loop runs on the
processor's vector units, and no simulation's arithmetic depends on its neighbours. A cohort
keeps its row for life, so that ageing copies nothing: after `step` years, age a is in row a - step,
wrapped round.

With N in thousands, weights in kg, F = f x selectivity and Z = F + M, all per year:

    SSB   = sum of N x fecundity x exp(-pF F - pM M)         in tonnes
    catch = sum of N x weight x F (1 - exp(-Z)) / Z          in tonnes (Baranov)
    N'    = N exp(-Z), a year older, and then moved
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Bools, Floats
from engine.base.compiled import decay, inlined, kernel
from engine.base.solvers import halley
from engine.dynamics.year import alive_at_spawning, mean_alive, mean_alive_slope, move
from engine.stock.biology import Model

_CATCH_TOLERANCE = 1e-9
_CLOSE = 5e-5  # a step of Halley's method this small, relative to F, leaves an error near 1e-13
_TILE = 1024  # simulations whose sums stay in the processor's nearest cache


@kernel
def spawn_and_fish(
    model: Model, by_fleet: Floats, numbers: Floats, step: int, f: Floats, kills: bool
) -> Floats:
    """Fish `numbers` at `f` [region, simulation]. If it `kills`, the survivors take their place.

    `by_fleet` is selectivity times catch weight [fleet, region, sex, age].
    Returns SSB and then each fleet's catch [1 + fleet, region, simulation].
    """
    regions, sexes, ages, count = numbers.shape
    sums, exposed = np.zeros((1 + by_fleet.shape[0], regions, count)), np.empty(min(count, _TILE))
    f_before, m_before = model.f_before_spawning, model.m_before_spawning
    for first in range(0, count, _TILE):
        last = min(first + _TILE, count)
        for r in range(regions):
            rate, ssb = f[r, first:last], sums[0, r, first:last]
            is_shared = True
            for i in range(rate.size):
                is_shared = is_shared and rate[i] == rate[0]
            for s in range(sexes):
                for a in range(ages):
                    fish = numbers[r, s, (a - step) % ages, first:last]
                    selectivity, m = model.selectivity[r, s, a], model.natural_mortality[r, s, a]
                    spawned = model.fecundity[r, s, a] * alive_at_spawning(0.0, m, 0.0, m_before)
                    if spawned != 0:
                        _spawn(fish, rate, is_shared, selectivity * f_before, spawned, ssb)
                    _fish(fish, rate, is_shared, selectivity, m, kills, exposed)
                    for k in range(by_fleet.shape[0]):
                        landed, weight = sums[1 + k, r, first:last], by_fleet[k, r, s, a]
                        for i in range(landed.size):
                            landed[i] += exposed[i] * weight
    return sums


@inlined
def _spawn(
    fish: Floats, f: Floats, is_shared: bool, early_selectivity: float, spawned: float, ssb: Floats
) -> None:
    if is_shared or early_selectivity == 0:
        alive = decay(f[0] * early_selectivity)
        for i in range(fish.size):
            ssb[i] += fish[i] * spawned * alive
    else:
        for i in range(fish.size):
            ssb[i] += fish[i] * spawned * decay(f[i] * early_selectivity)


@inlined
def _fish(
    fish: Floats,
    f: Floats,
    is_shared: bool,
    selectivity: float,
    m: float,
    kills: bool,
    exposed: Floats,
) -> None:
    """Put the catch for a selectivity of 1 in `exposed`."""
    if is_shared:  # one F for all: the same arithmetic as below, done once
        z = f[0] * selectivity + m
        survived = decay(z)
        caught, left = f[0] * mean_alive(z, survived), survived if kills else 1.0
        for i in range(fish.size):
            exposed[i], fish[i] = fish[i] * caught, fish[i] * left
    else:
        for i in range(fish.size):
            z = f[i] * selectivity + m
            survived = decay(z)
            caught, left = f[i] * mean_alive(z, survived), survived if kills else 1.0
            exposed[i], fish[i] = fish[i] * caught, fish[i] * left


@kernel
def solve_catch(
    model: Model, numbers: Floats, step: int, pattern: Floats, wanted: Floats, cap: float
) -> tuple[Floats, Bools]:
    """The multiples of `pattern` that catch `wanted` [simulation], and where `cap` left it short.

    Halley's method starts from an F of 0, where all simulations share their exponentials.
    """
    regions, sexes, ages, count = numbers.shape
    f, short, solved = np.zeros(count), np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    for trial in range(200):
        sums = np.zeros((3, count))
        catch, slope, bend = sums[0], sums[1], sums[2]
        for r in range(regions):
            for s in range(sexes):
                for a in range(ages):
                    fish, m = numbers[r, s, (a - step) % ages], model.natural_mortality[r, s, a]
                    selectivity = pattern[r] * model.selectivity[r, s, a]
                    weight = pattern[r] * model.selected_weight[r, s, a]
                    unfished = _caught(0.0, selectivity, m)
                    for i in range(count):
                        each = _caught(f[i], selectivity, m) if trial else unfished
                        biomass = fish[i] * weight
                        catch[i] += biomass * each[0]
                        slope[i] += biomass * each[1]
                        bend[i] += biomass * each[2]
        finished = True
        for i in range(count):
            if solved[i]:
                continue
            lacking = wanted[i] - catch[i]
            if wanted[i] == 0:
                solved[i] = True
            elif f[i] == cap and lacking >= 0:
                short[i], solved[i] = lacking > _CATCH_TOLERANCE * wanted[i], True
            else:
                change = cap if lacking > 0 else -cap
                if slope[i] > 0:
                    change = halley(lacking, slope[i], bend[i])
                f[i] = min(max(f[i] + change, 0.0), cap)
                solved[i] = abs(change) <= _CLOSE * f[i] and f[i] < cap
            finished = finished and solved[i]
        if finished:
            break
    return f, short


@inlined
def _caught(f: float, selectivity: float, m: float) -> tuple[float, float, float]:
    """The share caught for each unit of selectivity, and its first two derivatives in `f`."""
    fishing = f * selectivity
    z = fishing + m
    survived = decay(z)
    alive, slope = mean_alive(z, survived), mean_alive_slope(z, survived)
    bend = -(survived + 2 * slope) / max(z, 1e-9)
    return f * alive, alive + fishing * slope, selectivity * (2 * slope + fishing * bend)


@kernel
def age_recruit_and_move(model: Model, numbers: Floats, step: int, recruits: Floats) -> None:
    """Turn last year's survivors and `recruits` [region, simulation] into this year's numbers."""
    regions, sexes, ages, count = numbers.shape
    plus, before, after = model.plus, np.empty((regions, count)), np.empty((regions, count))
    for s in range(sexes):
        share = model.sex_shares[s]
        for r in range(regions):
            # The recruits take over the row of those who were the oldest.
            youngest, oldest = numbers[r, s, -step % ages], numbers[r, s, (-1 - step) % ages]
            for i in range(count):
                staying = youngest[i] * plus
                youngest[i] = recruits[r, i] * share
                oldest[i] += staying
        for a in range(ages if model.moves else 0):
            row = (a - step) % ages
            for r in range(regions):
                _copy(numbers[r, s, row], before[r])
            move(before, model.movement[s, a], after)
            for r in range(regions):
                _copy(after[r], numbers[r, s, row])


@inlined
def _copy(source: Floats, goal: Floats) -> None:
    for i in range(goal.size):
        goal[i] = source[i]


class Cells(NamedTuple):
    """Schedules fleet by fleet. The last axis is by simulation, or of length 1 if all share it."""

    natural_mortality: Floats  # [region, sex, age, .]
    fecundity: Floats
    selectivity: Floats  # [fleet, region, sex, age, .]
    caught: Floats  # selectivity x catch weight
    landed: Floats  # selectivity x landed weight
    f_before_spawning: float
    m_before_spawning: float


@kernel
def fish_by_fleet(cells: Cells, numbers: Floats, step: int, f: Floats, kills: bool) -> Floats:
    """As `spawn_and_fish`, with each fleet at its own `f` [fleet, region, simulation].

    Returns [4, fleet, region, simulation]: catch and landings per unit of the fleet's F, the
    first's slope as all F grows in proportion, and (for fleet 0) the SSB.
    """
    regions, sexes, ages, count = numbers.shape
    sums, ones = np.zeros((4, f.shape[0], regions, count)), np.ones(count)
    fishing, m = np.empty(count), np.empty(count)
    exposed, bend, spawners = np.empty(count), np.empty(count), np.empty(count)
    f_before, m_before = cells.f_before_spawning, cells.m_before_spawning
    for r in range(regions):
        for s in range(sexes):
            for a in range(ages):
                fish = numbers[r, s, (a - step) % ages]
                for i in range(count):
                    fishing[i] = m[i] = 0.0
                _add_product(m, ones, cells.natural_mortality[r, s, a])
                for k in range(f.shape[0]):
                    _add_product(fishing, f[k, r], cells.selectivity[k, r, s, a])
                for i in range(count):
                    z = fishing[i] + m[i]
                    survived = decay(z)
                    exposed[i] = fish[i] * mean_alive(z, survived)
                    bend[i] = fish[i] * fishing[i] * mean_alive_slope(z, survived)
                    spawners[i] = fish[i] * decay(f_before * fishing[i] + m_before * m[i])
                    fish[i] *= survived if kills else 1.0
                _add_product(sums[3, 0, r], spawners, cells.fecundity[r, s, a])
                for k in range(f.shape[0]):
                    _add_product(sums[0, k, r], exposed, cells.caught[k, r, s, a])
                    _add_product(sums[1, k, r], exposed, cells.landed[k, r, s, a])
                    _add_product(sums[2, k, r], bend, cells.caught[k, r, s, a])
    return sums


@inlined
def _add_product(total: Floats, values: Floats, factors: Floats) -> None:
    if factors.size == 1:
        factor = factors[0]
        for i in range(total.size):
            total[i] += values[i] * factor
    else:
        for i in range(total.size):
            total[i] += values[i] * factors[i]


@kernel
def share_caught(f: Floats, m: Floats) -> Floats:
    """Baranov's share of a year's fish that are caught, from flat arrays."""
    caught = np.empty(f.size)
    for i in range(f.size):
        caught[i] = f[i] * mean_alive(f[i] + m[i], decay(f[i] + m[i]))
    return caught
