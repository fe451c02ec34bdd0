"""Kernels that take many simulations through one year, side by side.

`numbers` are [region, sex, age, simulation]. With simulations innermost every loop runs on the
processor's vector units, and no simulation's arithmetic depends on its neighbours.
"""

import numpy as np

from engine.arrays import Bools, Floats
from engine.compiled import kernel
from engine.forecast.decay import decay
from engine.stock.model import Model
from engine.year import alive_at_spawning, mean_alive, mean_alive_slope

_CATCH_TOLERANCE = 1e-9


@kernel
def spawn_and_fish(model: Model, by_fleet: Floats, numbers: Floats, f: Floats) -> Floats:
    """Fish `numbers` at `f` [region, simulation], leaving the survivors in their place.

    `by_fleet` is selectivity times catch weight [fleet, region, sex, age], for any fleets wanted.
    Returns SSB, catch and each of those fleets' catch [2 + fleet, region, simulation].
    """
    regions, sexes, ages, count = numbers.shape
    sums, exposed = np.zeros((2 + by_fleet.shape[0], regions, count)), np.empty(count)
    f_before, m_before = model.f_before_spawning, model.m_before_spawning
    for r in range(regions):
        rate, ssb, catch = f[r], sums[0, r], sums[1, r]
        for s in range(sexes):
            for a in range(ages):
                fish, fecundity = numbers[r, s, a], model.fecundity[r, s, a]
                selectivity, m = model.selectivity[r, s, a], model.natural_mortality[r, s, a]
                spawned = fecundity * alive_at_spawning(0.0, m, 0.0, m_before)
                if spawned != 0 and f_before != 0:
                    for i in range(count):
                        ssb[i] += fish[i] * spawned * decay(rate[i] * selectivity * f_before)
                elif spawned != 0:
                    for i in range(count):
                        ssb[i] += fish[i] * spawned
                weight = model.selected_weight[r, s, a]
                for i in range(count):
                    z = rate[i] * selectivity + m
                    survived = decay(z)
                    exposed[i] = fish[i] * rate[i] * mean_alive(z, survived)
                    catch[i] += exposed[i] * weight
                    fish[i] *= survived
                for k in range(by_fleet.shape[0]):
                    landed, weight = sums[2 + k, r], by_fleet[k, r, s, a]
                    for i in range(count):
                        landed[i] += exposed[i] * weight
    return sums


@kernel
def solve_catch(
    model: Model, numbers: Floats, pattern: Floats, wanted: float, cap: float, f: Floats
) -> Bools:
    """Turn the guesses `f` [simulation] into the multiples of `pattern` that catch `wanted`.

    Returns where `cap` left the catch short. Catch is concave in F, so from its second step
    Newton's method climbs to the root.
    """
    regions, sexes, ages, count = numbers.shape
    short, solved = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    for _ in range(200):
        per_f, bend = np.zeros(count), np.zeros(count)
        for r in range(regions):
            for s in range(sexes):
                for a in range(ages):
                    fish, m = numbers[r, s, a], model.natural_mortality[r, s, a]
                    selectivity = pattern[r] * model.selectivity[r, s, a]
                    weight = pattern[r] * model.selected_weight[r, s, a]
                    for i in range(count):
                        z = f[i] * selectivity + m
                        survived, biomass = decay(z), fish[i] * weight
                        per_f[i] += biomass * mean_alive(z, survived)
                        bend[i] += biomass * selectivity * mean_alive_slope(z, survived)
        finished = True
        for i in range(count):
            if solved[i]:
                continue
            lacking, slope = wanted - f[i] * per_f[i], per_f[i] + f[i] * bend[i]
            if wanted == 0:
                f[i], solved[i] = 0.0, True
            elif f[i] == cap and lacking >= 0:
                short[i], solved[i] = lacking > _CATCH_TOLERANCE * wanted, True
            else:
                step = lacking / slope if slope > 0 else cap if lacking > 0 else -cap
                f[i] = min(max(f[i] + step, 0.0), cap)
                # Convergence is quadratic, so a step this small leaves an error near 1e-13.
                solved[i] = abs(step) <= 3e-7 * f[i] and f[i] < cap
            finished = finished and solved[i]
        if finished:
            break
    return short


@kernel
def age_recruit_and_move(model: Model, numbers: Floats, recruits: Floats) -> None:
    """Turn a year's survivors into next year's numbers. `recruits` are [region, simulation]."""
    regions, sexes, ages, count = numbers.shape
    arriving = np.empty((regions, count))
    for s in range(sexes):
        for a in range(ages - 1, -1, -1):
            share = model.sex_shares[s] if a == 0 else 1.0
            staying = model.plus if a == ages - 1 else 0.0
            for r in range(regions):
                younger = recruits[r] if a == 0 else numbers[r, s, a - 1]
                fish = numbers[r, s, a]
                aged = arriving[r] if model.moves else fish
                if staying != 0:
                    for i in range(count):
                        aged[i] = younger[i] * share + fish[i] * staying
                else:
                    for i in range(count):
                        aged[i] = younger[i] * share
            if model.moves:
                for goal in range(regions):
                    fish = numbers[goal, s, a]
                    for i in range(count):
                        fish[i] = 0.0
                    for origin in range(regions):
                        aged, proportion = arriving[origin], model.movement[s, a, origin, goal]
                        for i in range(count):
                            fish[i] += aged[i] * proportion
