"""Three ways to share the change in a quantity among groups of inputs.

A mixture takes some groups from the new inputs and the rest from the base. A group's effect
is what switching it does, averaged over every order of switching (Shapley 1953).

Keyfitz (1968) switches one group at a time, Shapley (1953) averages over every order of
switching, and Horiuchi, Wilmoth and Pletcher (2008) integrate along the path between the two.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from engine.attribution.kernels import ONE_STEP, Layout, Sets, swapped
from engine.attribution.quantities import batch_size, labelled, sets_of, values_of, vector
from engine.base import progress
from engine.base.arrays import Floats, floats
from engine.stock.align import Inputs
from engine.stock.inputs import AXES

_NODES = (16, 32, 64, 128, 256, 512)
_CROWDING = ((1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (2, 2))  # for a path that is steep at an end
_LONG = 2e5  # slices times inputs, from which a node is dear enough to save
_NUDGE = 5e-5  # of the way to the nearer end, so that it is small even beside an input near 0
_ADDS_UP = 1e-8  # of the larger end
_WILL_DO = 1e-6  # likewise, where no number of nodes does better; and of the log of the ratio
_ROUNDING = 1e-7  # likewise
_NOISE = 1e-9  # of the larger end: an effect below it is rounding, and is given as 0
_SMALLER = "Use the method keyfitz, or fewer fleets and regions."


def shapley(value: Callable[[frozenset[str]], float], groups: Sequence[str]) -> dict[str, float]:
    """The effect of each of `groups`, where `value` takes the set of those that are switched.

    It is called 2**len(groups) times, so pass only groups that changed. One NaN spoils all.
    """
    mixtures = (
        frozenset(group for bit, group in enumerate(groups) if mask >> bit & 1)
        for mask in range(2 ** len(groups))
    )
    effects = shapley_effects(floats([value(mixture) for mixture in mixtures]))
    return dict(zip(groups, effects.tolist(), strict=True))


def shapley_effects(values: Floats) -> Floats:
    """Effects from the value of every mixture: group g is switched where the index has bit g."""
    count = values.size.bit_length() - 1
    masks = np.arange(values.size)
    switched = masks >> np.arange(count)[:, None] & 1
    sizes = switched.sum(axis=0)
    weights = floats([1 / (count * comb(count - 1, size)) for size in range(count)])
    effects = np.empty(count)
    for group in range(count):
        without = masks[switched[group] == 0]
        effects[group] = weights[sizes[without]] @ (values[without | 1 << group] - values[without])
    return effects


@dataclass(frozen=True)
class Joint:
    groups: tuple[str, ...]
    effect: float


@dataclass(frozen=True, eq=False)
class Shares:
    """`effects` and `interaction` add up to the change; `multipliers` multiply to the ratio."""

    effects: Mapping[str, float]
    multipliers: Mapping[str, float] | None  # None if the quantity is ever 0, or all but
    interaction: float = 0.0
    joint: Sequence[Joint] = ()
    by_sex_and_age: Mapping[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Path:
    """From one set of inputs to another on the same axes. A method gives None if it fails."""

    base: Inputs
    new: Inputs
    groups: Sequence[str]
    layout: Layout
    ends: tuple[float, float]

    @cached_property
    def changed(self) -> list[str]:
        return [g for g in self.groups if not np.array_equal(self.base[g], self.new[g])]

    def shapley(self) -> Shares | None:
        if (values := self._mixed(range(2 ** len(self.changed)))) is None:
            return None
        logs = shapley_effects(np.log(values)) if values.min() > 0 else None
        return Shares(self._effects(shapley_effects(values)), self._multipliers(logs))

    def keyfitz(self) -> Shares | None:
        names = sorted(self.changed)
        triples = [trio for trio in combinations(names, 3) if {"f", "selectivity"} <= set(trio)]
        joint = [*combinations(names, 2), *triples]
        switched = [(), *((group,) for group in self.changed), *joint]
        masks = [sum(1 << self.changed.index(group) for group in each) for each in switched]
        if (values := self._mixed(masks)) is None:
            return None
        alone, together = np.split(values[1:], [len(names)])
        effects = self._effects(alone - values[0])
        remainder = self.ends[1] - self.ends[0] - sum(effects.values())
        positive = min(*self.ends, *alone) > 0
        joint_effects = self._clean(together - values[0]).tolist()
        return Shares(
            effects,
            self._multipliers(np.log(alone / values[0]) if positive else None),
            float(self._clean(floats(remainder))),
            [Joint(*each) for each in zip(joint, joint_effects, strict=True)],
        )

    def horiuchi(self) -> Shares | None:
        _, sexes, ages = self.base.axes.shape
        by_cell = np.arange(sexes * ages).reshape(sexes, ages)
        slices, count = {}, 0
        for group in self.groups:
            trailing = (1, 1) if group == "movement" else ()
            own = by_cell.reshape(sexes, ages, *trailing) if "age" in AXES[group] else np.array(0)
            slices[group], count = own + count, count + own.size
        if (integrals := self._integrals(slices, count)) is None:
            return None
        plain, logs = (floats([each[slices[g]].sum() for g in self.changed]) for each in integrals)
        by_sex_and_age = {
            group: self._clean(integrals[0][at]).reshape(sexes, ages)
            for group, at in slices.items()
            if at.ndim
        }
        multipliers = self._multipliers(logs if self._multiplies_out(logs.sum()) else None)
        return Shares(self._effects(plain), multipliers, by_sex_and_age=by_sex_and_age)

    def _mixed(self, masks: Sequence[int]) -> Floats | None:
        """The quantity with the changed groups switched by the bits of each mask."""
        base, new = vector(self.base), vector(self.new)
        bits = labelled(self.base, {group: 1 << at for at, group in enumerate(self.changed)}, 0)
        batch, values = batch_size(len(masks), base.size, _SMALLER), np.empty(len(masks))
        for first in range(0, len(masks), batch):
            progress.report(first / len(masks), "Mixing the two assessments")
            switched = np.array(masks[first : first + batch])[:, None] & bits
            values[first : first + batch] = values_of(np.where(switched, new, base), self.layout)
        return values if np.isfinite(values).all() else None

    def _integrals(self, slices: Mapping[str, np.ndarray], count: int) -> Floats | None:
        """Each slice's effect on the quantity and on its logarithm [2, slice]."""
        start = vector(self.base)
        change = vector(self.new) - start
        labels = np.where(change != 0, labelled(self.base, slices, -1), -1)
        moving, labels = np.unique(np.append(labels, -1), return_inverse=True)
        sets = sets_of(self.base, labels[:-1] - 1, moving.size - 1)
        together = sets_of(self.base, np.where(change != 0, 0, -1), 1)
        is_long = moving.size * start.size > _LONG
        crowding = _CROWDING if is_long else _CROWDING[:1]
        closest, least = None, _WILL_DO
        for nodes in _NODES:
            # To try a rule on all inputs at once takes two evaluations a node, not two an input.
            trials = []
            for rule in (_gauss_legendre(nodes, *ends) for ends in crowding):
                totals = self._summed(start, change, together, rule)
                if not np.isfinite(totals).all():
                    return None
                trials.append((not self._settles(totals), self._miss(totals), rule))
                if self._settles(totals):
                    break
            is_unsettled, miss, rule = min(trials, key=lambda trial: trial[:2])
            if miss > _WILL_DO:
                continue
            batch_size(2 * nodes * moving.size, start.size, _SMALLER)
            sums = np.zeros((2, count))
            sums[:, moving[1:]] = self._summed(start, change, sets, rule)
            # Where the rule is good, what is left is the rounding of many small slopes.
            is_rounding = is_long and not is_unsettled and self._miss(sums) <= _ROUNDING
            if is_rounding or self._settles(sums):
                return sums
            if self._miss(sums) <= least:
                closest, least = sums, self._miss(sums)
        return closest

    def _summed(self, start: Floats, change: Floats, sets: Sets, rule: "_Rule") -> Floats:
        """Each set's slope, and that of the logarithm, summed over the nodes of a rule [2, set]."""
        sums = np.zeros((2, sets.starts.size - 1))
        batch = max(1, int(_LONG) // (sets.starts.size * start.size))
        for first in range(0, rule.along.size, batch):
            along, weights = (each[first : first + batch] for each in rule)
            progress.report(along[0], "Following the path between the assessments")
            here = np.repeat(start + along[:, None] * change, 2, axis=0)
            nudges = _NUDGE * np.minimum(along, 1 - along)
            nudged = here + np.outer(nudges, [1, -1]).reshape(-1, 1) * change
            values = swapped(here, nudged, sets, self.layout, ONE_STEP, run=2)[0]
            slopes = (values[::2, 1:] - values[1::2, 1:]) / (2 * nudges[:, None])
            level = values[::2, 0]
            sums += np.array([weights, weights / np.where(level, level, np.inf)]) @ slopes
        return sums

    def _miss(self, sums: Floats) -> float:
        return abs(float(sums[0].sum()) - (self.ends[1] - self.ends[0])) / (max(self.ends) or 1)

    def _settles(self, sums: Floats) -> bool:
        adds_up = self._miss(sums) <= _ADDS_UP
        return adds_up and (min(self.ends) == 0 or self._multiplies_out(sums[1].sum()))

    def _multiplies_out(self, log_total: float) -> bool:
        base, new = self.ends
        return min(base, new) > 0 and bool(abs(log_total - np.log(new / base)) <= _WILL_DO)

    def _clean(self, effects: Floats) -> Floats:
        return np.where(np.abs(effects) <= _NOISE * max(self.ends), 0.0, effects)

    def _effects(self, of_changed: Floats) -> dict[str, float]:
        return self._every_group(self._clean(of_changed), 0.0)

    def _multipliers(self, logs: Floats | None) -> dict[str, float] | None:
        if logs is None:
            return None
        return self._every_group(np.exp(np.where(np.abs(logs) <= _NOISE, 0.0, logs)), 1.0)

    def _every_group(self, of_changed: Floats, rest: float) -> dict[str, float]:
        found = dict(zip(self.changed, of_changed.tolist(), strict=True))
        return {group: found.get(group, rest) for group in self.groups}


class _Rule(NamedTuple):
    along: Floats
    weights: Floats


@cache
def _gauss_legendre(count: int, first: int, last: int) -> _Rule:
    """For an integral from 0 to 1, its nodes crowded towards each end by that end's power."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    u = (nodes + 1) / 2
    v = u**first
    slope = first * u ** (first - 1) * last * (1 - v) ** (last - 1)
    return _Rule(v if last == 1 else 1 - (1 - v) ** last, weights / 2 * slope)
