"""MSY when fish move but each region has its own Beverton-Holt curve and its own F."""

from typing import NamedTuple

import numpy as np

from engine.base import progress
from engine.base.arrays import Floats, floats
from engine.base.compiled import kernel
from engine.dynamics.per_recruit import F_LIMIT, equilibrium, yearly_shares
from engine.dynamics.recruitment import largest_recruits, regional_curves
from engine.stock.biology import Model

_SCAN = 20  # Fs tried along each line
_STEP = 1e-6  # of F on the most selected fish, for central differences


def local_msy(model: Model, shares: Floats, steepness: Floats) -> tuple[Floats, Floats] | None:
    """Each region's F, and its recruits as a share of total R0, at the greatest total yield."""
    from scipy.optimize import minimize  # slow to import, and only this search needs it

    regions, peak = shares.size, max(float(model.selectivity.max()), 1.0)
    stock = _Coupled(model, equilibrium(model, np.zeros(regions), shares)[1][0], shares, steepness)
    # Yield is flat at 0 wherever the stock collapses, so each search starts from the best F on
    # a line: the same in all regions, or in one region alone.
    scan = np.geomspace(min(0.005, (steepness.min() - 0.2) / 20) / peak, F_LIMIT, _SCAN)
    lines = [np.ones(regions), *np.eye(regions)]
    starts = [max((line * f for f in scan), key=stock.total_yield) for line in lines]
    if not (scale := max(map(stock.total_yield, starts))) > 0:
        return None
    found, unit = list(starts), float(starts[0][0])  # the search works best on Fs near 1
    for done, start in enumerate(starts):
        progress.report(done / len(starts), "Searching for each region's Fmsy")
        search = minimize(
            lambda x: -stock.total_yield(x * unit) / scale,
            start / unit,
            method="SLSQP",
            jac=lambda x: -stock.gradient(x * unit, _STEP / peak) * unit / scale,
            bounds=[(0, F_LIMIT / unit)] * regions,
            options={"ftol": 1e-14, "maxiter": 300},
        )
        found.append(search.x * unit)
    best = max(found, key=stock.total_yield)
    best = np.where(best < 1e-8 * unit, 0.0, np.where(best > F_LIMIT - 1e-9, F_LIMIT, best))
    return best, stock.settled(best)[0]


class _Coupled(NamedTuple):
    """Regions whose recruits depend on each other's, through the fish that move."""

    model: Model
    unfished: Floats  # SSB [region]
    shares: Floats
    steepness: Floats

    def settled(self, f: Floats) -> tuple[Floats, Floats, Floats]:
        """Recruits [region], the `_lifetime` values of each [region, value], and of every fish."""
        values = _lifetime(self.model, floats(f))
        born = np.tensordot(self.model.sex_shares, self.model.movement[:, 0] @ values[:, 0], 1)
        recruits = largest_recruits(born[:, :-1], self.unfished, self.shares, self.steepness)
        return recruits, born, values

    def total_yield(self, f: Floats) -> float:
        recruits, born, _ = self.settled(f)
        return float(recruits @ born[:, -1])

    def gradient(self, f: Floats, step: float) -> Floats:
        """Of `total_yield`: what fishing adds to this year's catch, less what it takes later."""
        model, (recruits, born, values) = self.model, self.settled(f)
        ssb, catch = born[:, :-1], born[:, -1]
        slopes = regional_curves(recruits @ ssb, self.unfished, self.shares, self.steepness)[1]
        # The yield that one more unit of each region's SSB brings, over all generations.
        worth = slopes * np.linalg.solve(np.eye(f.size) - ssb * slopes, catch)
        unmoved = np.einsum("saij,saj->isa", model.movement, values @ np.append(worth, 1))
        next_year = np.concatenate([unmoved[..., 1:], model.plus * unmoved[..., -1:]], axis=2)
        survived, caught, spawned = (_yearly(model, f + step) - _yearly(model, f - step)) / step / 2
        per_fish = caught + worth[:, None, None] * spawned + survived * next_year
        return floats((equilibrium(model, floats(f), recruits)[0] * per_fish).sum(axis=(1, 2)))


def _yearly(model: Model, f: Floats) -> Floats:
    """A fish's chance of surviving a year, its yield and its spawning [3, region, sex, age]."""
    shares = yearly_shares(model, f)
    shares[1] *= f[:, None, None] * model.selected_weight
    return shares


def _lifetime(model: Model, f: Floats) -> Floats:
    """A fish's SSB in each region, then its yield, from now on [sex, age, region, value]."""
    survived, caught, spawned = _yearly(model, f).transpose(0, 2, 3, 1)[..., None]
    values = np.concatenate([spawned * np.eye(f.size), caught], axis=3)
    staying = model.plus * survived[:, -1] * model.movement[:, -1]
    values[:, -1] = np.linalg.solve(np.eye(f.size) - staying, values[:, -1])
    values = np.ascontiguousarray(values)
    _add_later_years(values, floats(survived[..., 0]), model.movement)
    return values


@kernel
def _add_later_years(values: Floats, survived: Floats, movement: Floats) -> None:
    sexes, ages, regions, count = values.shape
    for s in range(sexes):
        for a in range(ages - 2, -1, -1):
            for origin in range(regions):
                for goal in range(regions):
                    share = survived[s, a, origin] * movement[s, a + 1, origin, goal]
                    for k in range(count):
                        values[s, a, origin, k] += share * values[s, a + 1, goal, k]
