"""The one equation that rules and rebuilding plans keep posing: how much is the most allowed?"""

from collections.abc import Callable

_PRECISION = 1e-12
_MOST_STEPS = 200


def largest(spare: Callable[[float], float], most: float) -> float:
    """The largest x from 0 to `most` at which the falling `spare` is 0 or more; 0 if none is.

    Regula falsi in its Illinois form. scipy's solvers take longer to import than advice takes
    to compute, and may stop on the wrong side of the root.
    """
    low, high, short = 0.0, most, spare(most)
    if short >= 0:
        return most
    over, side = spare(0.0), 0
    for _ in range(_MOST_STEPS):
        if over <= 0 or high - low <= _PRECISION * high:
            break
        margin = _PRECISION * high / 4  # or a root beside one end would never be stepped over
        x = min(max(low + (high - low) * over / (over - short), low + margin), high - margin)
        if (found := spare(x)) >= 0:
            low, over, short, side = x, found, short / 2 if side > 0 else short, 1
        else:
            high, short, over, side = x, found, over / 2 if side < 0 else over, -1
    return low
