"""A quantity at the SPR target as a function of one vector of inputs, in batches.

Every method of `explain` and `sensitivity` swaps sets of inputs between two vectors, so one
kernel serves them all. The vector `x` holds each input of `INPUTS` in turn, flattened.
"""

import math
from collections import namedtuple
from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Bools, Floats, Ints
from engine.base.compiled import borrowing, inlined
from engine.dynamics.per_recruit import EXACT, lifetime_sums, solve_spr
from engine.stock.biology import Model, over_fleets
from engine.stock.inputs import INPUTS

RATE, YIELD, SSB = range(3)

SAMPLED, ONE_STEP = 0.02, math.inf  # tolerances for `solve_spr`, beside `EXACT`

Starts = namedtuple("Starts", INPUTS)  # type: ignore[misc]  # of each input, in the vector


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
    start: Any  # `Starts`
    f_ages: tuple[int, int] = (0, 0)  # if a range of that axis, RATE is the mean F over it


class Sets(NamedTuple):
    """Sets of places in the vector: set i is `places[starts[i]:starts[i + 1]]`."""

    starts: Ints
    places: Ints
    alters_unfished: Bools  # [set]: False spares a pass over the ages


NO_SETS = Sets(np.zeros(1, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0, dtype=bool))


class _Scratch(NamedTuple):
    """What the kernel writes to as it works, since it allocates nothing."""

    model: Model  # of one part
    recruits: Floats  # [region of that part]
    x: Floats
    f: Floats  # [part]: of the row before any swap
    unfished: Floats  # [part]: likewise its SSB at F = 0


def swapped(
    first: Floats, second: Floats, sets: Sets, at: Layout, tolerance: float, run: int = 0
) -> tuple[Floats, Floats]:
    """The quantity for vectors [row, place], and the F [part] of the last row of `first`.

    The quantity is [row, 1 + set]: for `first`, then with each set's places from `second`. F is
    solved exactly for `first`, and from there to within `tolerance`. Each row's search starts from
    the last row's F, or afresh after every `run` rows, so that batching cannot change a digit.
    """
    regions = at.regions // at.parts
    mortality, selectivity, selected_weight, fecundity = np.empty((4, regions, at.sexes, at.ages))
    model = Model(
        natural_mortality=mortality,
        selectivity=selectivity,
        selected_weight=selected_weight,
        fecundity=fecundity,
        movement=np.empty((at.sexes, at.ages, regions, regions)),
        moves=at.moves,
        sex_shares=np.empty(at.sexes),
        f_before_spawning=0.0,
        m_before_spawning=0.0,
        counted=np.empty(at.ages),
        plus=0.0,
    )
    scratch = _Scratch(model, np.empty(regions), np.empty(first.shape[1]), *np.zeros((2, at.parts)))
    values = np.empty((len(first), sets.starts.size))
    first, second = np.ascontiguousarray(first), np.ascontiguousarray(second)
    _swap(first, second, sets, at, tolerance, run or len(first), scratch, values)
    return values, scratch.f


@inlined
def _sum(x: Floats, first: int, count: int, stride: int) -> float:
    total = 0.0
    for i in range(count):
        total += x[first + i * stride]
    return total


@inlined
def _by_fleet(x: Floats, first: int, stride: int, fleets: int) -> Floats:
    return x[first : first + fleets * stride : stride]


@inlined
def _fill(x: Floats, at: Layout, part: int, model: Model, recruits: Floats) -> None:
    """Write one part's arrays into `model`. Shares are scaled to sum to 1.

    Fecundity is weight (kg) x maturity x sexes counted, and selectivity the mean over fleets,
    weighted by their shares of F.
    """
    all_regions = _sum(x, at.start.recruitment_shares, at.regions, 1)
    cells = at.regions * at.sexes * at.ages
    for r in range(recruits.size):
        recruits[r] = x[at.start.recruitment_shares + r] / all_regions if at.parts == 1 else 1.0
        shares = _by_fleet(x, at.start.fleet_shares + part + r, at.regions, at.fleets)
        for s in range(at.sexes):
            for a in range(at.ages):
                cell = ((part + r) * at.sexes + s) * at.ages + a
                model.selectivity[r, s, a], model.selected_weight[r, s, a] = over_fleets(
                    shares,
                    _by_fleet(x, at.start.selectivity + cell, cells, at.fleets),
                    _by_fleet(x, at.start.catch_weight + cell, cells, at.fleets),
                )
                mature = x[at.start.maturity + cell] * x[at.start.sexes_counted]
                model.fecundity[r, s, a] = x[at.start.weight + cell] * mature
                model.natural_mortality[r, s, a] = x[at.start.natural_mortality + cell]
                model.counted[a] = x[at.start.age_range + a]
    females = min(x[at.start.female_fraction], 1.0)
    for s in range(at.sexes):
        model.sex_shares[s] = 1 - females if s else females


@inlined
def _fill_movement(x: Floats, at: Layout, movement: Floats) -> None:
    for s in range(at.sexes):
        for a in range(at.ages):
            for origin in range(at.regions):
                row = at.start.movement + ((s * at.ages + a) * at.regions + origin) * at.regions
                scale = 1 / _sum(x, row, at.regions, 1)
                for goal in range(at.regions):
                    movement[s, a, origin, goal] = x[row + goal] * scale


@borrowing
def _outcome(
    at: Layout, scratch: _Scratch, part: int, tolerance: float, is_unfished_known: bool
) -> float:
    """One part's F, yield or SSB per recruit; NaN if the target is out of reach.

    F solves SSB(F) = target x SSB(0), with SSB in kg a recruit. A single step of Newton's method
    from a neighbour's root is the implicit-function rule.
    """
    x, arrays = scratch.x, scratch.model
    model = Model(
        arrays.natural_mortality,
        arrays.selectivity,
        arrays.selected_weight,
        arrays.fecundity,
        arrays.movement,
        arrays.moves,
        arrays.sex_shares,
        x[at.start.f_before_spawning],
        x[at.start.m_before_spawning],
        arrays.counted,
        x[at.start.age_range + at.ages],
    )
    if not at.solves:
        ssb, _, catch, _ = lifetime_sums(model, x[at.start.f + part], scratch.recruits)
        return catch if at.measure == YIELD else ssb
    f, unfished = scratch.f[part], scratch.unfished[part]
    if not is_unfished_known:
        unfished = lifetime_sums(model, 0.0, scratch.recruits)[0]
    wanted: float = x[at.start.spr_target] * unfished
    f, catch = solve_spr(model, scratch.recruits, wanted, f, tolerance)
    if math.isnan(f):
        return f
    if tolerance == EXACT:
        scratch.f[part], scratch.unfished[part] = f, unfished
    if at.measure == RATE:
        return f * _mean_selected(model.selectivity, at.f_ages[0], at.f_ages[1])
    return catch if at.measure == YIELD else wanted


@inlined
def _mean_selected(selectivity: Floats, first: int, end: int) -> float:
    """In the hardest-fished region; 1 if there are no such ages."""
    regions, sexes, _ = selectivity.shape
    most = 0.0
    for r in range(regions):
        total = 0.0
        for s in range(sexes):
            for a in range(first, end):
                total += selectivity[r, s, a]
        most = max(most, total)
    return most / (sexes * (end - first)) if end > first else 1.0


@inlined
def _share(x: Floats, at: Layout, part: int) -> float:
    """A part's share of the recruits."""
    if at.parts == 1:
        return 1.0
    return float(x[at.start.recruitment_shares + part]) / _sum(
        x, at.start.recruitment_shares, at.parts, 1
    )


@inlined
def _copy_set(source: Floats, sets: Sets, i: int, x: Floats) -> None:
    for j in range(sets.starts[i], sets.starts[i + 1]):
        x[sets.places[j]] = source[sets.places[j]]


@borrowing
def _swap(
    first: Floats,
    second: Floats,
    sets: Sets,
    at: Layout,
    tolerance: float,
    run: int,
    scratch: _Scratch,
    values: Floats,
) -> None:
    x = scratch.x
    for row in range(first.shape[0]):
        for part in range(0 if row % run else at.parts):
            scratch.f[part] = 0.0
        for place in range(x.size):
            x[place] = first[row, place]
        for i in range(-1, sets.starts.size - 1):
            if i >= 0 and sets.starts[i] == sets.starts[i + 1]:
                values[row, i + 1] = values[row, 0]
                continue
            if i >= 0:
                _copy_set(second[row], sets, i, x)
            if at.moves:
                _fill_movement(x, at, scratch.model.movement)
            total, is_unfished_known = 0.0, i >= 0 and not sets.alters_unfished[i]
            for part in range(at.parts):
                _fill(x, at, part, scratch.model, scratch.recruits)
                found = _outcome(
                    at, scratch, part, tolerance if i >= 0 else EXACT, is_unfished_known
                )
                total += found * _share(x, at, part)
            values[row, i + 1] = total * x[at.start.mean_recruitment] if at.is_total else total
            if i >= 0:
                _copy_set(first[row], sets, i, x)
