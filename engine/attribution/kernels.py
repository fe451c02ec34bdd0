"""A quantity at the SPR target as a function of one vector of inputs, and batches of it."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiled import inlined, kernel
from engine.equilibrium.per_recruit import F_LIMIT, lifetime_sums
from engine.stock.model import Model

RATE, YIELD, SSB = range(3)

# Newton's method stops at a step this small, relative to F. The error left is its square.
_EXACT, _SAMPLED, _ONE_STEP = 1e-8, 1e-3, math.inf
_NUDGE = 1e-5  # of the whole change in an input, for central differences


class Layout(NamedTuple):
    """What to compute, the lengths of the axes, and where each group starts in the vector."""

    measure: int  # RATE, YIELD or SSB
    is_total: bool  # multiplied by recruitment
    solves: bool  # else F is read from the vector
    moves: bool
    parts: int  # solved apart: the regions if they are independent, else 1
    fleets: int
    regions: int
    sexes: int
    ages: int
    weight: int  # from here on, in the order of `AXES`
    catch_weight: int
    selectivity: int
    maturity: int
    natural_mortality: int
    f: int
    mean_recruitment: int
    fleet_shares: int
    recruitment_shares: int
    movement: int
    female_fraction: int
    sexes_counted: int
    f_before_spawning: int
    m_before_spawning: int
    spr_target: int
    age_range: int


class Sets(NamedTuple):
    """Sets of places in the vector: set i is `places[starts[i]:starts[i + 1]]`."""

    starts: Ints
    places: Ints


@kernel
def _blank_model(at: Layout) -> tuple[Model, Floats]:
    """Room for one part of the stock, and for its recruits."""
    regions = at.regions // at.parts
    shape = (regions, at.sexes, at.ages)
    model = Model(
        np.empty(shape),
        np.empty(shape),
        np.empty(shape),
        np.empty(shape),
        np.empty((at.sexes, at.ages, regions, regions)),
        at.moves,
        np.empty(at.sexes),
        0.0,
        0.0,
        np.empty(at.ages),
        0.0,
    )
    return model, np.empty(regions)


@inlined
def _sum(x: Floats, first: int, count: int, stride: int) -> float:
    total = 0.0
    for i in range(count):
        total += x[first + i * stride]
    return total


@inlined
def _fill_region(x: Floats, at: Layout, region: int, room: Model, r: int) -> None:
    all_fleets = _sum(x, at.fleet_shares + region, at.fleets, at.regions)
    for s in range(at.sexes):
        row = (region * at.sexes + s) * at.ages
        for a in range(at.ages):
            room.natural_mortality[r, s, a] = x[at.natural_mortality + row + a]
            mature = x[at.maturity + row + a] * x[at.sexes_counted]
            room.fecundity[r, s, a] = x[at.weight + row + a] * mature
            room.selectivity[r, s, a] = room.selected_weight[r, s, a] = 0.0
        for k in range(at.fleets):
            share = x[at.fleet_shares + k * at.regions + region] / all_fleets
            cell = k * at.regions * at.sexes * at.ages + row
            for a in range(at.ages):
                fishing = share * x[at.selectivity + cell + a]
                room.selectivity[r, s, a] += fishing
                room.selected_weight[r, s, a] += fishing * x[at.catch_weight + cell + a]


@inlined
def _fill_movement(x: Floats, at: Layout, movement: Floats) -> None:
    for s in range(at.sexes):
        for a in range(at.ages):
            for origin in range(at.regions):
                row = at.movement + ((s * at.ages + a) * at.regions + origin) * at.regions
                scale = 1 / _sum(x, row, at.regions, 1)
                for goal in range(at.regions):
                    movement[s, a, origin, goal] = x[row + goal] * scale


@inlined
def _filled(x: Floats, at: Layout, part: int, room: Model, recruits: Floats) -> Model:
    """One part's model, written into `room`. Shares are scaled to sum to 1."""
    all_regions = _sum(x, at.recruitment_shares, at.regions, 1)
    for r in range(recruits.size):
        _fill_region(x, at, part + r, room, r)
        recruits[r] = x[at.recruitment_shares + r] / all_regions if at.parts == 1 else 1.0
    if at.moves:
        _fill_movement(x, at, room.movement)
    females = min(x[at.female_fraction], 1.0)
    for s in range(at.sexes):
        room.sex_shares[s] = 1 - females if s else females
    for a in range(at.ages):
        room.counted[a] = x[at.age_range + a]
    return Model(
        room.natural_mortality,
        room.selectivity,
        room.selected_weight,
        room.fecundity,
        room.movement,
        room.moves,
        room.sex_shares,
        x[at.f_before_spawning],
        x[at.m_before_spawning],
        room.counted,
        x[at.age_range + at.ages],
    )


@inlined
def _at_target(
    model: Model, recruits: Floats, target: float, f: float, tolerance: float
) -> tuple[float, float, float]:
    """F, yield and SSB, by Newton's method from `f`; NaN if the target is out of reach.

    Yield follows its slope over the last step, which saves a pass over the ages. After a
    single step from a neighbour's root, that is the implicit-function rule.
    """
    wanted = target * lifetime_sums(model, 0.0, recruits)[0]
    for _ in range(100):
        ssb, slope, catch, catch_slope = lifetime_sums(model, f, recruits)
        if not (ssb > 0 and slope < 0 and wanted > 0):
            break
        step = -math.log(ssb / wanted) * ssb / slope
        f = max(f + step, 0.0)
        if not f <= F_LIMIT:
            break
        if abs(step) <= tolerance * f:
            return f, catch + catch_slope * step, wanted
    return math.nan, math.nan, math.nan


@kernel
def _value(
    x: Floats, at: Layout, room: Model, recruits: Floats, f: Floats, tolerance: float
) -> float:
    """The quantity. `f` [part] holds where to start the search, and is left at its end."""
    total = 0.0
    for part in range(at.parts):
        model = _filled(x, at, part, room, recruits)
        if at.solves:
            start = f[part] if f[part] > 0 else 0.0
            f[part], catch, ssb = _at_target(model, recruits, x[at.spr_target], start, tolerance)
        else:
            ssb, _, catch, _ = lifetime_sums(model, x[at.f + part], recruits)
        found = f[part] if at.measure == RATE else catch if at.measure == YIELD else ssb
        if at.parts > 1:
            found *= x[at.recruitment_shares + part] / _sum(x, at.recruitment_shares, at.parts, 1)
        total += found
    return total * x[at.mean_recruitment] if at.is_total else total


@kernel
def mixtures(base: Floats, new: Floats, bits: Ints, masks: Ints, at: Layout, f: Floats) -> Floats:
    """For each mask, the quantity with `new`'s values wherever `bits` has one of its bits.

    `f` [part] is left at the last mixture's solution.
    """
    room, recruits = _blank_model(at)
    x, values = np.empty(base.size), np.empty(masks.size)
    for i in range(masks.size):
        for place in range(x.size):
            x[place] = new[place] if bits[place] & masks[i] else base[place]
        for part in range(at.parts):
            f[part] = 0.0  # a common start, so that equal mixtures have equal values
        values[i] = _value(x, at, room, recruits, f, _EXACT)
    return values


@kernel
def slopes(x: Floats, change: Floats, slices: Sets, at: Layout) -> tuple[float, Floats]:
    """The quantity at `x`, and its slope as each slice alone moves along `change`."""
    room, recruits = _blank_model(at)
    solved, f, nudged = np.zeros(at.parts), np.empty(at.parts), x.copy()
    value = _value(x, at, room, recruits, solved, _EXACT)
    found = np.zeros(slices.starts.size - 1)
    for i in range(found.size):
        for direction in range(-1, 2, 2):
            for j in range(slices.starts[i], slices.starts[i + 1]):
                place = slices.places[j]
                nudged[place] = x[place] + direction * _NUDGE * change[place]
            for part in range(at.parts):
                f[part] = solved[part]
            found[i] += direction * _value(nudged, at, room, recruits, f, _ONE_STEP)
        found[i] /= 2 * _NUDGE
        for j in range(slices.starts[i], slices.starts[i + 1]):
            nudged[slices.places[j]] = x[slices.places[j]]
    return value, found


@kernel
def swaps(
    nominal: Floats, draws: Ints, first: Floats, second: Floats, factors: Sets, at: Layout
) -> Floats:
    """[row, 1 + factor]: the quantity under `first`, then with each factor from `second`.

    Those are multipliers [row, draw]; `draws` says which multiplies each place, or -1 for none.
    """
    room, recruits = _blank_model(at)
    x, solved, f = np.empty(nominal.size), np.zeros(at.parts), np.empty(at.parts)
    values = np.empty((first.shape[0], factors.starts.size))
    for row in range(first.shape[0]):
        for place in range(x.size):
            x[place] = nominal[place] * (first[row, draws[place]] if draws[place] >= 0 else 1.0)
        values[row, 0] = _value(x, at, room, recruits, solved, _EXACT)
        for i in range(factors.starts.size - 1):
            start, end = factors.starts[i], factors.starts[i + 1]
            for j in range(start, end):
                place = factors.places[j]
                x[place] = nominal[place] * second[row, draws[place]]
            for part in range(at.parts):
                f[part] = solved[part]
            unmoved = start == end
            values[row, i + 1] = (
                values[row, 0] if unmoved else _value(x, at, room, recruits, f, _SAMPLED)
            )
            for j in range(start, end):
                place = factors.places[j]
                x[place] = nominal[place] * first[row, draws[place]]
    return values
