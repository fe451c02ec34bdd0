"""The effect of numbers at age on a limit, opened into a general rescaling and each year class."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Bools, Floats, finite_or_none, floats
from engine.readers.tables.series import ratio
from engine.stock.stock import Stock

KINDS = ("re_estimated", "first_estimated", "still_assumed")
_SET_TO_A_MEAN = 1e-4  # relative: estimated recruits are never this close by chance
_LEAST_SHARE = 0.01  # of the re-estimated biomass, for a class to have a say in the rescaling
_LEAST_CLASSES = 3


@dataclass(frozen=True)
class YearClass:
    year_class: int
    kind: str
    ratio: float | None  # of its numbers, the later assessment's over the earlier's
    effect: float


class Side(NamedTuple):
    """One assessment at the start of the year before the limit's."""

    stock: Stock
    numbers: Floats  # [region, sex, age], aligned with the other's
    limit: Callable[[Floats], float]  # from all its own inputs, but these numbers


class Opened(NamedTuple):
    scale_factor: float
    scale: float  # the effect of that factor
    classes: tuple[YearClass, ...]  # youngest first


def last_estimated_year(stock: Stock) -> int:
    """The last year whose recruits were estimated, and not set to a mean."""
    if stock.settings.last_estimated_year is not None:
        return stock.settings.last_estimated_year
    recruits = dict(zip(stock.years.tolist(), stock.series("recruits").tolist(), strict=True))
    first = last = stock.terminal_year
    mean = recruits.get(last, math.nan)
    while math.isclose(recruits.get(first - 1, math.nan), mean, rel_tol=_SET_TO_A_MEAN):
        first -= 1
    return last if first == last else first - 1


def opened(base: Side, new: Side, weight: Floats, year: int, effect: float) -> Opened:
    """Share `effect` out. The numbers stand at the start of `year`, and `weight` is the later's.

    Each part is made at the earlier end and undone at the later, and takes the mean of the two.
    """
    before, after = base.numbers, new.numbers
    recruited = year - np.arange(before.shape[-1])
    was_known, is_known = (recruited <= last_estimated_year(side.stock) for side in (base, new))
    kinds = np.select([was_known, is_known], KINDS[:2], KINDS[2])
    ratios = ratio(after.sum(axis=(0, 1)), before.sum(axis=(0, 1)))
    factor = _scale_factor(ratios, ((before + after) * weight).sum(axis=(0, 1)), was_known)
    k = np.where(was_known, factor, 1.0)
    trials = [(k * before, after / k)] + [
        (np.where(is_own, after / k, before), np.where(is_own, k * before, after))
        for is_own in np.eye(recruited.size, dtype=bool)
    ]
    parts = np.zeros(len(trials))
    if effect:
        start, end = base.limit(before), new.limit(after)
        parts = floats(
            [base.limit(forth) - start + end - new.limit(back) for forth, back in trials]
        )
        parts /= 2
        sizes = np.abs(parts) if parts.any() else np.ones(parts.size)
        parts += (effect - parts.sum()) * sizes / sizes.sum()
    age = new.stock.settings.recruitment_age
    born = recruited - (new.stock.axes.ages[0] if age is None else age)
    found = born.tolist(), kinds.tolist(), map(finite_or_none, ratios), parts[1:].tolist()
    return Opened(factor, float(parts[0]), tuple(map(YearClass, *found)))


def _scale_factor(ratios: Floats, biomass: Floats, is_re_estimated: Bools) -> float:
    """A median, so that one great year class is not taken for the stock."""
    counts = is_re_estimated & (biomass >= _LEAST_SHARE * biomass[is_re_estimated].sum())
    usable = ratios[counts & (ratios > 0)]
    return float(np.median(usable)) if usable.size >= _LEAST_CLASSES else 1.0
