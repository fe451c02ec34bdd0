"""MSY when fish move but each region has its own Beverton-Holt curve and its own F."""

import numpy as np

from engine.arrays import Floats, floats
from engine.compiled import kernel
from engine.equilibrium.per_recruit import F_LIMIT, equilibrium
from engine.stock.model import Model
from engine.year import BEVERTON_HOLT, curve_recruits

_SCAN = np.geomspace(0.005, F_LIMIT, 16)


def local_msy(model: Model, shares: Floats, steepness: Floats) -> tuple[Floats, Floats] | None:
    """Each region's F, and its recruits as a share of total R0, at the greatest total yield."""
    from scipy.optimize import minimize  # slow to import, and only this search needs it

    regions = shares.size
    unfished = equilibrium(model, np.zeros(regions), shares)[1][0]

    def settled(f: Floats) -> tuple[Floats, float]:
        ssb, catch = _by_birthplace(model, floats(f))
        recruits = largest_recruits(ssb, unfished, shares, steepness)
        return recruits, float(recruits @ catch)

    # Yield is flat at 0 wherever the stock collapses, so each search starts from the best F on
    # a line: the same in all regions, or in one region alone.
    lines = [np.ones(regions), *np.eye(regions)]
    starts = [max((line * f for f in _SCAN), key=lambda f: settled(f)[1]) for line in lines]
    scale = max(settled(start)[1] for start in starts)
    if not scale > 0:
        return None
    searches = [
        minimize(
            lambda f: -settled(f)[1] / scale,
            start,
            method="SLSQP",
            jac="3-point",
            bounds=[(0, F_LIMIT)] * regions,
            options={"ftol": 1e-14, "maxiter": 300},
        )
        for start in starts
    ]
    best = min([*starts, *(search.x for search in searches)], key=lambda f: -settled(f)[1])
    best = np.where(best < 1e-9, 0.0, np.where(best > F_LIMIT - 1e-9, F_LIMIT, best))
    return best, settled(best)[0]


@kernel
def _by_birthplace(model: Model, f: Floats) -> tuple[Floats, Floats]:
    """One recruit's lifetime SSB [born in, spawning in] and total yield [born in]."""
    ssb, catch, born = np.empty((f.size, f.size)), np.empty(f.size), np.zeros(f.size)
    for origin in range(f.size):
        born[origin] = 1.0
        sums = equilibrium(model, f, born)[1]
        born[origin] = 0.0
        for region in range(f.size):
            ssb[origin, region] = sums[0, region]
        catch[origin] = sums[2].sum()
    return ssb, catch


def largest_recruits(ssb: Floats, unfished: Floats, shares: Floats, steepness: Floats) -> Floats:
    """Solve R = curve(R S). Zero always does; from the curves' ceiling Newton falls to the best."""
    recruits = shares * 4 * steepness / (5 * steepness - 1)
    for _ in range(100):
        excess, jacobian = _excess_recruits(recruits, ssb, unfished, shares, steepness)
        step = np.linalg.solve(jacobian, excess)
        recruits = np.maximum(recruits - step, 0)
        if np.abs(step).max() < 1e-13:
            break
    return recruits


@kernel
def _excess_recruits(
    recruits: Floats, ssb: Floats, unfished: Floats, shares: Floats, steepness: Floats
) -> tuple[Floats, Floats]:
    """Recruits less those that their spawning would give, and the Jacobian of that."""
    size = recruits.size
    excess, jacobian = np.empty(size), np.zeros((size, size))
    for r in range(size):
        spawning = 0.0
        for origin in range(size):
            spawning += recruits[origin] * ssb[origin, r]
        h = steepness[r]
        depletion = spawning / unfished[r] if unfished[r] > 0 else 0.0
        excess[r] = recruits[r] - shares[r] * curve_recruits(BEVERTON_HOLT, h, depletion)
        jacobian[r, r] = 1.0
        if depletion > 0 and h < 1:
            slope = 4 * h * (1 - h) / (1 - h + (5 * h - 1) * depletion) ** 2
            for origin in range(size):
                jacobian[r, origin] -= shares[r] * slope * ssb[origin, r] / unfished[r]
    return excess, jacobian
