"""The year's arithmetic: recruit, move, spawn, fish and age.

Reference points, explanations, projections, advice and the VPA all build on these formulas,
so that no two can disagree. F and M are per year, and Z is their sum.
"""

import math

from engine.base.arrays import Floats
from engine.base.compiled import inlined

BEVERTON_HOLT, RICKER = 0, 1
CURVES = {"beverton_holt": BEVERTON_HOLT, "ricker": RICKER}

_SMALL_Z = 1e-3  # below it the closed forms lose digits, and their series do not


@inlined
def survival(z: float) -> float:
    return math.exp(-z)


@inlined
def mean_alive(z: float, survived: float) -> float:
    """The mean share alive over the year, (1 - exp(-Z)) / Z. Catch is F times this (Baranov)."""
    if z < _SMALL_Z:
        return 1 - z / 2 * (1 - z / 3 * (1 - z / 4))
    return (1 - survived) / z


@inlined
def mean_alive_slope(z: float, survived: float) -> float:
    """The derivative of `mean_alive` in Z."""
    if z < _SMALL_Z:
        return -0.5 + z / 3 - z * z / 8
    return (survived - mean_alive(z, survived)) / z


@inlined
def alive_at_spawning(f: float, m: float, f_before: float, m_before: float) -> float:
    deaths = f_before * f + m_before * m
    return math.exp(-deaths) if deaths != 0 else 1.0


@inlined
def move(before: Floats, proportions: Floats, after: Floats) -> None:
    """Fill `after` from `before`, both [region, column], by `proportions` [from, to]."""
    for goal in range(after.shape[0]):
        arrived = after[goal]
        for i in range(arrived.size):
            arrived[i] = 0.0
        for origin in range(before.shape[0]):
            was, proportion = before[origin], proportions[origin, goal]
            for i in range(arrived.size):
                arrived[i] += was[i] * proportion


@inlined
def curve_recruits(curve: int, steepness: float, depletion: float) -> float:
    """Recruits as a share of R0, at a spawning biomass of `depletion` times the unfished."""
    if depletion <= 0:
        return 0.0
    if curve == RICKER:
        return depletion * math.exp(1.25 * math.log(5 * steepness) * (1 - depletion))
    return 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)


@inlined
def equilibrium_recruits(curve: int, steepness: float, spr: float) -> tuple[float, float]:
    """Where the curve settles at `spr`, as a share of R0, and its derivative in `spr`.

    The share is negative where the stock collapses; callers floor it at 0.
    """
    spr = max(spr, 1e-100)
    if curve == RICKER:
        compensation = 1.25 * math.log(5 * steepness)
        share = (1 + math.log(spr) / compensation) / spr
        return share, (1 / (compensation * spr) - share) / spr
    share = (4 * steepness * spr - (1 - steepness)) / ((5 * steepness - 1) * spr)
    return share, (1 - steepness) / ((5 * steepness - 1) * spr * spr)
