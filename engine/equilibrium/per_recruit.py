"""Lifetime spawning biomass and yield of a recruit, with their exact slopes in F.

`recruits` [region] enter the first age, both sexes together; `f` is fully selected.
After Thompson and Bell (1934), with sexes, regions and movement.
"""

import math

import numpy as np

from engine.arrays import Floats
from engine.compiled import inlined, kernel
from engine.stock.model import Model
from engine.year import alive_at_spawning, mean_alive, mean_alive_slope, move, survival

F_LIMIT = 5.0  # a reference point beyond it does not exist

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
    """Turn a plus group's yearly `entrants` into its standing numbers, x = entrants + x D T.

    The system is diagonally dominant, so elimination needs no pivoting.
    """
    size = entrants.size
    system = np.empty((size, size))
    for goal in range(size):
        for origin in range(size):
            system[goal, origin] = (goal == origin) - survived[origin] * proportions[origin, goal]
    for pivot in range(size):
        for row in range(size):
            if row != pivot:
                factor = system[row, pivot] / system[pivot, pivot]
                for column in range(pivot, size):
                    system[row, column] -= factor * system[pivot, column]
                entrants[row] -= factor * entrants[pivot]
    for row in range(size):
        entrants[row] /= system[row, row]


@kernel
def equilibrium(model: Model, f: Floats, recruits: Floats) -> tuple[Floats, Floats]:
    """The standing stock with an F for each region.

    Returns numbers at the start of the year [region, sex, age], and `Sums` for where the fish
    are [4, region]. Slopes are for the same addition to every region's F.
    """
    regions, sexes, ages = model.selectivity.shape
    numbers, sums = np.empty((regions, sexes, ages)), np.zeros((4, regions))
    left, left_slope, survived = np.empty(regions), np.empty(regions), np.empty(regions)
    here, here_slope = np.empty(regions), np.empty(regions)
    plus, plus_slope = np.zeros(regions), np.zeros(regions)
    for s in range(sexes):
        for r in range(regions):
            left[r], left_slope[r] = recruits[r] * model.sex_shares[s], 0.0
        for a in range(ages):
            proportions = model.movement[s, a]
            move(left, proportions, here)
            move(left_slope, proportions, here_slope)
            for r in range(regions):
                selectivity = model.selectivity[r, s, a]
                survived[r] = survival(f[r] * selectivity + model.natural_mortality[r, s, a])
                left[r] = here[r] * survived[r]
                left_slope[r] = (here_slope[r] - here[r] * selectivity) * survived[r]
            beyond = model.plus if a == ages - 1 else 0.0
            if beyond != 0:
                move(left, proportions, plus)
                _settle(survived, proportions, plus)
                for r in range(regions):
                    left_slope[r] -= plus[r] * model.selectivity[r, s, a] * survived[r]
                move(left_slope, proportions, plus_slope)
                _settle(survived, proportions, plus_slope)
            for r in range(regions):
                fish = model.counted[a] * here[r] + beyond * plus[r]
                slope = model.counted[a] * here_slope[r] + beyond * plus_slope[r]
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


@kernel
def f_leaving(model: Model, recruits: Floats, ssb_wanted: float, start: float) -> float:
    """The F at which SSB is `ssb_wanted`, or NaN if none up to `F_LIMIT` is.

    log SSB is convex in F, so from its second step Newton's method climbs to the root.
    """
    f = start
    for _ in range(100):
        ssb, slope, _, _ = lifetime_sums(model, f, recruits)
        if not (ssb > 0 and slope < 0 and ssb_wanted > 0):
            return math.nan
        step = -math.log(ssb / ssb_wanted) * ssb / slope
        f = max(f + step, 0.0)
        if f > F_LIMIT:
            return math.nan
        if abs(step) <= 1e-8 * f:  # convergence is quadratic: what is left is rounding
            break
    return f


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
