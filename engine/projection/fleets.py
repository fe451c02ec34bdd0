"""The fleets' Fs, solved together. Arrays are [fleet, region, simulation] unless noted.

A fleet's catch is its F times its exposure, which falls as all fleets fish harder. Dividing what
is wanted by the exposure, over and over, therefore climbs to the answer.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Bools, Floats, floats
from engine.base.compiled import kernel
from engine.dynamics.cohorts import Cells, fish_by_fleet
from engine.stock.biology import Biology

_PRECISION, _SHORT = 1e-11, 1e-7
_MOST_STEPS = 200
_LONGEST_STRIDE = 2.0  # in log F


class Exposure(NamedTuple):
    catch: Floats  # per unit of the fleet's own F
    landings: Floats
    slope: Floats  # of `catch`, as every F grows in proportion
    ssb: Floats  # [region, simulation]


Exposed = Callable[[Floats], Exposure]


class Quotas(NamedTuple):
    """What some fleets must take. With one column of regions, each is for the whole stock."""

    amounts: Floats  # NaN for a fleet without one
    are_landings: Bools
    total: Floats | None = None  # [simulation]: the amounts are shares of what others leave of it


def stock_f(biology: Biology, by_fleet: Floats) -> Floats:
    """The stock's F [region, simulation]: the peak F at age over the peak that an F of 1 gives."""
    directed = by_fleet if biology.fixed_f is None else by_fleet - biology.fixed_f[..., None]
    return _peak_over(floats(directed), floats(biology.selectivity), _usual_peaks(biology))


def _usual_peaks(biology: Biology) -> Floats:
    """[region]"""
    return np.asarray(biology.model.selectivity.max(axis=(1, 2)))


@kernel
def _peak_over(by_fleet: Floats, selectivity: Floats, usual_peaks: Floats) -> Floats:
    fleets, regions, sexes, ages = selectivity.shape
    count = by_fleet.shape[2]
    peaks, at_age = np.zeros((regions, count)), np.zeros(count)
    for r in range(regions):
        for s in range(sexes if usual_peaks[r] > 0 else 0):
            for a in range(ages):
                for k in range(fleets):
                    share = selectivity[k, r, s, a] / usual_peaks[r]
                    for i in range(count):
                        at_age[i] += max(by_fleet[k, r, i], 0.0) * share
                for i in range(count):
                    peaks[r, i], at_age[i] = max(peaks[r, i], at_age[i]), 0.0
    return peaks


def taking(
    biology: Biology, quotas: Quotas, others: Floats, pattern: Floats, cap: float, exposed: Exposed
) -> tuple[Floats, Bools]:
    """The Fs that take `quotas`, and where `cap` left one short. The rest fish at `others`."""
    is_whole = quotas.amounts.shape[1] < others.shape[1]
    spread = pattern[:, None] if is_whole else np.ones((1, 1))
    is_solved, wanted = ~np.isnan(quotas.amounts), np.nan_to_num(quotas.amounts)

    def summed(each: Floats) -> Floats:
        return each.sum(axis=1, keepdims=True) if is_whole else each

    # A fleet's F of 1 alone makes this F of the stock's.
    alone = _over(biology.selectivity.max(axis=(2, 3)), _usual_peaks(biology))[..., None] * spread
    most = _over(cap + 0 * alone, alone.max(axis=1, keepdims=True) if is_whole else alone)
    most = most[:, : wanted.shape[1]]
    f = np.zeros(np.broadcast_shapes(wanted.shape, others[:, :1].shape))
    for _ in range(_MOST_STEPS):
        by_fleet = np.where(is_solved, f * spread, others)
        found = exposed(by_fleet)
        caught = summed(by_fleet * found.catch)
        if quotas.total is not None:
            left = np.maximum(quotas.total - (caught * ~is_solved).sum(axis=(0, 1)), 0)
            wanted = np.nan_to_num(quotas.amounts) * left
        per_f = summed(np.where(quotas.are_landings, found.landings, found.catch) * spread)
        new = _over(wanted, per_f)
        # A rise in all Fs lowers every exposure: allow for that, as Newton would.
        rise = np.log(new / np.where(f > 0, f, 1), where=(f > 0) & (new > 0), out=np.zeros(f.shape))
        bend = -_over(summed(found.slope * spread), summed(found.catch * spread)) * is_solved
        weights = _over(caught, caught.sum(axis=0))
        common = _over((weights * rise).sum(axis=0), 1 - (weights * bend).sum(axis=0))
        new = np.minimum(new * np.exp(bend * np.clip(common, -1, _LONGEST_STRIDE)), most)
        if (new * alone).sum(axis=0).max() > cap:
            reached = stock_f(biology, np.where(is_solved, new * spread, 0))
            new = new / np.maximum((reached.max(axis=0) if is_whole else reached) / cap, 1)
        if np.all(np.abs(new - f) <= _PRECISION * new):
            break
        f = new
    return by_fleet, np.asarray((f * per_f < wanted * (1 - _SHORT)).any(axis=(0, 1)))


def allocated(
    biology: Biology, shares: Floats, f: Floats, cells: Cells, numbers: Floats, step: int
) -> Floats:
    """The Fs that share the catch as `shares` [fleet], and make the stock's F `f`."""
    usual = biology.fleet_shares  # each fleet keeps its own pattern over the regions
    usual = np.where(usual.any(axis=1, keepdims=True), usual, 1.0)
    directed = (shares[:, None] * usual)[..., None] * np.ones(f.shape)
    fixed = np.zeros(usual.shape) if biology.fixed_f is None else floats(biology.fixed_f)
    peaks = floats(biology.selectivity), _usual_peaks(biology)
    return _allocated(
        floats(shares), floats(f), floats(directed), fixed, *peaks, cells, numbers, step
    )


@kernel
def _allocated(
    shares: Floats,
    f: Floats,
    directed: Floats,
    fixed: Floats,
    selectivity: Floats,
    usual_peaks: Floats,
    cells: Cells,
    numbers: Floats,
    step: int,
) -> Floats:
    """Scale each fleet's `directed` Fs by its share over its catch, until that changes nothing."""
    fleets, regions, count = directed.shape
    by_fleet = np.zeros(directed.shape)
    for _ in range(_MOST_STEPS):
        reached, is_settled = _peak_over(directed, selectivity, usual_peaks), True
        for k, r, i in np.ndindex(fleets, regions, count):
            directed[k, r, i] *= f[r, i] / reached[r, i] if reached[r, i] > 0 else 0.0
            new = directed[k, r, i] + fixed[k, r]
            if abs(new - by_fleet[k, r, i]) > _PRECISION * new:
                is_settled = False
            by_fleet[k, r, i] = new
        if is_settled:
            break
        exposure = fish_by_fleet(cells, numbers, step, by_fleet, False)[0]
        caught, total = np.zeros((fleets, count)), np.zeros(count)
        for k, r, i in np.ndindex(fleets, regions, count):
            catch = by_fleet[k, r, i] * exposure[k, r, i]
            caught[k, i], total[i] = caught[k, i] + catch, total[i] + catch
        for k, r, i in np.ndindex(fleets, regions, count):
            if caught[k, i] > 0:
                directed[k, r, i] *= shares[k] * total[i] / caught[k, i]
    return by_fleet


def _over(above: Floats, below: Floats) -> Floats:
    """0 where there is nothing to divide by."""
    shape = np.broadcast_shapes(above.shape, below.shape)
    return np.asarray(np.divide(above, below, out=np.zeros(shape), where=below > 0))
