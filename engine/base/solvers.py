"""The root finders and the one linear solver, all for use inside kernels.

scipy's cannot be called from a kernel. Its `elementwise.find_root` takes 1.2 ms on an equation that
`largest` solves in 0.06 ms, and a rule may solve several in each year.
"""

from collections.abc import Callable

import numpy as np

from engine.base.arrays import Floats
from engine.base.compiled import inlined, kernel

# A falling function's root lies between `low` and `high`. Then come its values at those two, and
# the end that was moved last: 1 for low, -1 for high, 0 for neither.
Bracket = tuple[float, float, float, float, float]

_PRECISION = 1e-12
_MOST_STEPS = 200


@inlined
def secant(bracket: Bracket) -> float:
    """Where the line through both ends crosses 0."""
    low, high, at_low, at_high, _ = bracket
    return low + (high - low) * at_low / (at_low - at_high)


@inlined
def narrowed(bracket: Bracket, x: float, found: float) -> Bracket:
    """Regula falsi in its Illinois form: an end that stays put twice has its value halved."""
    low, high, at_low, at_high, side = bracket
    if found >= 0:
        return x, high, found, at_high / 2 if side > 0 else at_high, 1.0
    return low, x, at_low / 2 if side < 0 else at_low, found, -1.0


@inlined
def halley(lacking: float, slope: float, bend: float) -> float:
    """The step in x that adds `lacking` to a function with those first and second derivatives.

    Near the root it cubes the error. Far from it, it is held to twice Newton's step.
    """
    newton = lacking / slope
    return lacking / max(slope + newton * bend / 2, slope / 2)


def largest(spare: Callable[[Floats], Floats], most: Floats) -> Floats:
    """The largest x from 0 to `most` at which the falling `spare` is 0 or more; 0 if none is.

    Each element is an equation of its own, and all are solved side by side.
    """
    at_most = spare(most)
    if at_most.min() >= 0:
        return most
    zeros = np.zeros(most.size)
    brackets = np.array([np.where(at_most >= 0, most, 0), most, spare(zeros), at_most, zeros])
    x, found = brackets[0].copy(), brackets[2].copy()
    for step in range(_MOST_STEPS):
        if not _next_trials(brackets, x, found, step > 0):
            break
        found = spare(x)
    return np.asarray(brackets[0])


@kernel
def _next_trials(brackets: Floats, x: Floats, found: Floats, is_tried: bool) -> bool:
    """Narrow each open bracket [5, equation] by `found` at `x`, and put its next trial in `x`."""
    is_open = False
    for i in range(x.size):
        bracket = (brackets[0, i], brackets[1, i], brackets[2, i], brackets[3, i], brackets[4, i])
        if is_tried and bracket[0] < x[i] < bracket[1]:
            bracket = narrowed(bracket, x[i], found[i])
            for part in range(5):
                brackets[part, i] = bracket[part]
        low, high, at_low = bracket[0], bracket[1], bracket[2]
        x[i] = low
        if at_low > 0 and high - low > _PRECISION * high:
            margin = _PRECISION * high / 4  # or a root beside one end would never be stepped over
            x[i], is_open = min(max(secant(bracket), low + margin), high - margin), True
    return is_open


@inlined
def eliminate(system: Floats) -> None:
    """Solve [row, (columns, right side)] into its last column, by Gauss and Jordan's method.

    There is no pivoting, so the matrix must be diagonally dominant or positive definite.
    """
    size = system.shape[0]
    for pivot in range(size):
        for row in range(size):
            if row != pivot:
                factor = system[row, pivot] / system[pivot, pivot]
                for column in range(pivot, size + 1):
                    system[row, column] -= factor * system[pivot, column]
    for row in range(size):
        system[row, size] /= system[row, row]
