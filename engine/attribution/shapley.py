"""Exact Shapley effects of groups of inputs, for any function of them.

A mixture takes some groups from the new inputs and the rest from the base. A group's effect
is what switching it does, averaged over every order of switching (Shapley 1953).
"""

from collections.abc import Callable, Sequence
from math import comb

import numpy as np

from engine.arrays import Floats, floats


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
