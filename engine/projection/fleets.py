"""The fleets' Fs, solved together. Arrays are [fleet, region, simulation] unless noted.

A fleet's catch is its F times its exposure, which falls as all fleets fish harder. Dividing what
is wanted by the exposure, over and over, therefore climbs to the answer.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Bools, Floats
from engine.stock.biology import Biology
from engine.stock.yearly import peak_f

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
    peaks = peak_f(np.maximum(directed, 0), biology.selectivity)
    return _over(peaks, biology.model.selectivity.max(axis=(1, 2))[:, None])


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
    peak = biology.model.selectivity.max(axis=(1, 2))
    alone = _over(biology.selectivity.max(axis=(2, 3)), peak)[..., None] * spread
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


def allocated(biology: Biology, shares: Floats, f: Floats, exposed: Exposed) -> Floats:
    """The Fs that share the catch as `shares` [fleet], and make the stock's F `f`."""
    fixed = 0.0 if biology.fixed_f is None else biology.fixed_f[..., None]
    # Each fleet keeps its own pattern over the regions.
    usual = biology.fleet_shares[..., None]
    usual = np.where(usual.any(axis=1, keepdims=True), usual, 1.0)
    effort = shares[:, None, None] * np.ones((1, 1, f.shape[-1]))
    by_fleet = np.zeros((len(shares), *f.shape)) + fixed
    for _ in range(_MOST_STEPS):
        directed = effort * usual
        new = directed * _over(f, stock_f(biology, directed + fixed)) + fixed
        if np.all(np.abs(new - by_fleet) <= _PRECISION * new):
            break
        by_fleet = new
        caught = (by_fleet * exposed(by_fleet).catch).sum(axis=1, keepdims=True)
        effort = np.where(caught > 0, effort * _over(shares[:, None, None], caught), effort)
        effort /= effort.sum(axis=0)
    return by_fleet


def _over(above: Floats, below: Floats) -> Floats:
    """0 where there is nothing to divide by."""
    shape = np.broadcast_shapes(above.shape, below.shape)
    return np.asarray(np.divide(above, below, out=np.zeros(shape), where=below > 0))
