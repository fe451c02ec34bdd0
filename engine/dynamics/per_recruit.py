"""Lifetime spawning biomass and yield of a recruit, with their exact slopes in F.

`recruits` [region] enter the first age, both sexes together; `f` is fully selected.
After Thompson and Bell (1934), with sexes, regions and movement.
"""

import math

import numpy as np

from engine.base.arrays import Floats
from engine.base.compiled import inlined, kernel
from engine.base.solvers import eliminate
from engine.dynamics.year import alive_at_spawning, mean_alive, mean_alive_slope, move, survival
from engine.stock.biology import Model

F_LIMIT = 5.0  # a reference point beyond it does not exist
EXACT = 1e-8  # a tolerance for `solve_spr`

Sums = tuple[float, float, float, float]  # SSB, its slope, yield, its slope


@inlined
def _cell(
    model: Model, r: int, s: int, a: int, f: float, survived: float, fish: float, slope: float
) -> Sums:
    """What `fish` of one region, sex and age add to the sums; `slope` is their own."""
    selectivity, m = model.selectivity[r, s, a], model.natural_mortality[r, s, a]
    z = f * selectivity + m
    spawned = model.fecundity[r, s, a]
    if spawned != 0:
        spawned *= alive_at_spawning(
            f * selectivity, m, model.f_before_spawning, model.m_before_spawning
        )
    weight, alive = model.selected_weight[r, s, a], mean_alive(z, survived)
    return (
        fish * spawned,
        (slope - fish * model.f_before_spawning * selectivity) * spawned,
        fish * f * weight * alive,
        weight
        * ((slope * f + fish) * alive + fish * f * selectivity * mean_alive_slope(z, survived)),
    )


@kernel
def _sums_staying_put(model: Model, f: float, recruits: Floats) -> Sums:
    """The common case, without the matrices or any allocation."""
    regions, sexes, ages = model.selectivity.shape
    ssb = ssb_slope = catch = catch_slope = 0.0
    for r in range(regions):
        for s in range(sexes):
            alive = recruits[r] * model.sex_shares[s]
            exposure = 0.0  # selectivity summed over younger ages: minus the slope of log(alive)
            for a in range(ages):
                selectivity = model.selectivity[r, s, a]
                survived = survival(f * selectivity + model.natural_mortality[r, s, a])
                fish = alive * model.counted[a]
                slope = -exposure * fish
                if a == ages - 1 and model.plus != 0:
                    older = alive * model.plus * survived / (1 - survived)
                    fish += older
                    slope -= older * (exposure + selectivity / (1 - survived))
                added = _cell(model, r, s, a, f, survived, fish, slope)
                ssb += added[0]
                ssb_slope += added[1]
                catch += added[2]
                catch_slope += added[3]
                alive *= survived
                exposure += selectivity
    return ssb, ssb_slope, catch, catch_slope


@kernel
def _settle(survived: Floats, proportions: Floats, entrants: Floats) -> None:
    """Turn a plus group's yearly `entrants` [region] into its numbers, x = entrants + x D T."""
    size = entrants.size
    system = np.empty((size, size + 1))
    for goal in range(size):
        for origin in range(size):
            system[goal, origin] = (goal == origin) - survived[origin] * proportions[origin, goal]
        system[goal, size] = entrants[goal]
    eliminate(system)
    for goal in range(size):
        entrants[goal] = system[goal, size]


@kernel
def equilibrium(model: Model, f: Floats, recruits: Floats) -> tuple[Floats, Floats]:
    """The standing stock with an F for each region.

    Returns numbers at the start of the year [region, sex, age], and `Sums` for where the fish
    are [4, region]. Slopes are for the same addition to every region's F.
    """
    regions, sexes, ages = model.selectivity.shape
    numbers, sums = np.empty((regions, sexes, ages)), np.zeros((4, regions))
    # Each holds [region, (fish, their slope in F)]: last year's survivors, this age, and older.
    left, here, plus = np.empty((regions, 2)), np.empty((regions, 2)), np.zeros((regions, 2))
    survived = np.empty(regions)
    for s in range(sexes):
        for r in range(regions):
            left[r, 0], left[r, 1] = recruits[r] * model.sex_shares[s], 0.0
        for a in range(ages):
            proportions = model.movement[s, a]
            move(left, proportions, here)
            for r in range(regions):
                selectivity = model.selectivity[r, s, a]
                survived[r] = survival(f[r] * selectivity + model.natural_mortality[r, s, a])
                left[r, 0] = here[r, 0] * survived[r]
                left[r, 1] = (here[r, 1] - here[r, 0] * selectivity) * survived[r]
            beyond = model.plus if a == ages - 1 else 0.0
            if beyond != 0:
                move(left, proportions, plus)
                _settle(survived, proportions, plus[:, 0])
                for r in range(regions):  # the slope also loses what F takes of the plus group
                    left[r, 0] = plus[r, 0]
                    left[r, 1] -= plus[r, 0] * model.selectivity[r, s, a] * survived[r]
                move(left, proportions, plus)
                _settle(survived, proportions, plus[:, 1])
                for r in range(regions):
                    plus[r, 0] = left[r, 0]
            for r in range(regions):
                fish = model.counted[a] * here[r, 0] + beyond * plus[r, 0]
                slope = model.counted[a] * here[r, 1] + beyond * plus[r, 1]
                numbers[r, s, a] = fish
                added = _cell(model, r, s, a, f[r], survived[r], fish, slope)
                for each in range(4):
                    sums[each, r] += added[each]
    return numbers, sums


@kernel
def lifetime_sums(model: Model, f: float, recruits: Floats) -> Sums:
    """The whole stock's SSB and yield, each with its slope, at one F everywhere."""
    if not model.moves:
        return _sums_staying_put(model, f, recruits)
    sums = equilibrium(model, np.full(recruits.size, f), recruits)[1]
    return sums[0].sum(), sums[1].sum(), sums[2].sum(), sums[3].sum()


@kernel
def sums_along(model: Model, rates: Floats, recruits: Floats) -> Floats:
    """`lifetime_sums` at each of `rates` [4, rate]."""
    sums = np.empty((4, rates.size))
    for i in range(rates.size):
        sums[0, i], sums[1, i], sums[2, i], sums[3, i] = lifetime_sums(model, rates[i], recruits)
    return sums


@inlined
def solve_spr(
    model: Model, recruits: Floats, ssb_wanted: float, start: float, tolerance: float
) -> tuple[float, float]:
    """The F at which SSB is `ssb_wanted`, and the yield there; NaN if no F up to `F_LIMIT` is.

    log SSB is convex in F, so from its second step Newton's method climbs to the root. It stops
    at a step of `tolerance` times F, which leaves an error of about the square of that. Yield
    follows its slope over that last step, which saves a pass over the ages.
    """
    f = start
    for _ in range(100):
        ssb, slope, catch, catch_slope = lifetime_sums(model, f, recruits)
        step = -math.log(ssb / ssb_wanted) * ssb / slope
        f = max(f + step, 0.0)
        if not (slope < 0 and math.isfinite(step) and f <= F_LIMIT):
            break
        if abs(step) <= tolerance * f:
            return f, catch + catch_slope * step
    return math.nan, math.nan


@kernel
def f_leaving(model: Model, recruits: Floats, ssb_wanted: float) -> float:
    """The F of `solve_spr`, to the last digit or two."""
    return solve_spr(model, recruits, ssb_wanted, 0.0, EXACT)[0]


@kernel
def yearly_shares(model: Model, f: Floats) -> Floats:
    """For each fish at the start of a year [3, region, sex, age].

    The chance that it survives, the mean share of it alive, and its spawning output.
    """
    regions, sexes, ages = model.selectivity.shape
    shares = np.empty((3, regions, sexes, ages))
    for r in range(regions):
        for s in range(sexes):
            for a in range(ages):
                z = f[r] * model.selectivity[r, s, a] + model.natural_mortality[r, s, a]
                survived = survival(z)
                shares[0, r, s, a] = survived
                shares[1, r, s, a] = mean_alive(z, survived)
                shares[2, r, s, a] = _cell(model, r, s, a, f[r], survived, 1.0, 0.0)[0]
    return shares
