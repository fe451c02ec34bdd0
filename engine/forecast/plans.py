"""The ways that one year of a projection can be fished."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats


@dataclass(frozen=True)
class Catch:
    """A total catch in weight, shared among regions as their F was in the terminal year."""

    amount: float


@dataclass(frozen=True, eq=False)
class Rate:
    """One F for all regions, or one each."""

    f: float | Floats


@dataclass(frozen=True)
class Current:
    """Each region's F in the terminal year."""


@dataclass(frozen=True, eq=False)
class Threshold:
    """The target F, lowered in a straight line as last year's SSB falls below its target."""

    f: Floats  # [region]
    ssb: Floats  # one target for the whole stock, or one for each region
    alpha: float  # the share of the target at which fishing stops

    def rates(self, last_ssb: Floats) -> Floats:
        """F [region, simulation], from last year's SSB on the same axes."""
        ssb = last_ssb if self.ssb.size > 1 else last_ssb.sum(axis=0, keepdims=True)
        with np.errstate(all="ignore"):
            share = (ssb / self.ssb[:, None] - self.alpha) / (1 - self.alpha)
        share[self.ssb == 0] = 1  # no stock is below a target of nothing
        return self.f[:, None] * share.clip(0, 1, out=share)


Fishing = Catch | Rate | Current | Threshold
