"""A council's rule compiled to numbers, and the limits that it gives in every simulation.

OFL = the catch at `ofl`
ABC = the catch at `abc` (or else the OFL) x the buffer
ACL = ABC x the buffer's ramp, at the SSB that the ACL leaves
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.base.solvers import largest
from engine.projection.population import Population


class Ramp(NamedTuple):
    """A share that falls in a straight line from 1 at the SSB `top` to 0 at `bottom`."""

    top: float | Floats
    bottom: float | Floats
    of_catch: bool = False  # the line is of catch, not of F, as in the 40-10 rule

    def share(self, ssb: float | Floats) -> Floats:
        with np.errstate(all="ignore"):
            share = np.divide(np.subtract(ssb, self.bottom), self.top - self.bottom)
            if self.of_catch:
                share = np.where(share > 0, share * self.top / ssb, 0)
        return np.asarray(np.fmax(np.fmin(share, 1), 0))  # nothing is below a top of 0


class TargetF(NamedTuple):
    """An F, the same in all regions, that goes by the SSB which it leaves itself."""

    f: float
    ramp: Ramp | None = None
    ssb_floor: float = 0.0  # F is cut further, until two years of it leave this SSB
    is_typed: bool = False  # `f` is on the scale in force; else it is fully selected
    shown_per_f: float = 1.0  # for drawing a fully selected F on that scale

    def at_ssb(self, ssb: float) -> float:
        return self.shown_per_f * self.f * (float(self.ramp.share(ssb)) if self.ramp else 1.0)

    def on_ramp(self, stock: Population) -> Floats:
        def full(f: Floats) -> Floats:
            return np.asarray(stock.full_f(f).min(axis=0)) if self.is_typed else f

        level, ramp = np.full(stock.size, self.f), self.ramp
        if ramp is None:
            return full(level)
        if not stock.biology.f_before_spawning:
            return full(level * ramp.share(stock.at(0.0).ssb))
        return largest(lambda f: full(level * ramp.share(stock.at(f).ssb)) - f, full(level))

    def prescribed(self, stock: Population) -> Floats:
        def spare(f: Floats) -> Floats:
            later = stock.copy()
            later.fish(later.rates(f))
            return later.age().at(f).ssb - self.ssb_floor

        return largest(spare, self.on_ramp(stock)) if self.ssb_floor else self.on_ramp(stock)


class Risk(NamedTuple):
    """An accepted chance of overfishing, P*, in straight lines on last year's SSB."""

    sigma: float  # of log OFL
    p_star: tuple[float, ...]
    at_ssb: tuple[float, ...] = ()  # none if P* is fixed

    def chance(self, last_ssb: Callable[[], float | Floats]) -> Floats:
        if not self.at_ssb:
            return np.array(self.p_star)
        return np.asarray(np.interp(np.asarray(last_ssb()), self.at_ssb, self.p_star))


class Buffer(NamedTuple):
    """From a catch to the ABC and the ACL."""

    share: float = 1.0
    risk: Risk | None = None
    ramp: Ramp | None = None

    def applied(
        self, catch: Floats, last_ssb: Callable[[], Floats], ssb_after: Callable[[Floats], Floats]
    ) -> tuple[Floats, Floats]:
        """The ABC and the ACL. An SSB is asked for only if the rule goes by it."""
        abc, ramp = catch * self.share, self.ramp
        if self.risk:
            abc = abc * lognormal_buffer(self.risk.sigma, self.risk.chance(last_ssb))
        if ramp is None:
            return abc, abc
        return abc, largest(lambda acl: abc * ramp.share(ssb_after(acl)) - acl, abc)


class Limits(NamedTuple):
    """One year's limits [simulation]. A rebuilding plan caps `abc` and `acl`, not the rule's."""

    ofl: Floats
    abc: Floats
    acl: Floats
    rule_abc: Floats
    rule_acl: Floats
    f_ofl: Floats
    f_target: Floats  # of the catch that the buffer is applied to


class ControlRule(NamedTuple):
    """A rule as it stands in one year."""

    ofl: TargetF
    abc: TargetF | None = None
    buffer: Buffer = Buffer()
    f_rebuild: float | None = None  # no limit is above the catch at this typed F
    caps_abc: bool = True  # else `f_rebuild` caps the ACL alone

    def limits(self, stock: Population) -> Limits:
        f_target = f_ofl = self.ofl.prescribed(stock)
        catch = ofl = stock.at(f_ofl).catch
        if self.abc:
            f_target = self.abc.prescribed(stock)
            catch = stock.at(f_target).catch
        own = abc, acl = self.buffer.applied(catch, lambda: stock.last_ssb, stock.ssb_after)
        if self.f_rebuild is not None:
            most = stock.at(stock.full_f(self.f_rebuild)).catch
            abc, acl = np.minimum(abc, most) if self.caps_abc else abc, np.minimum(acl, most)
        return Limits(ofl, abc, acl, *own, f_ofl, f_target)


def lognormal_buffer(sigma: float, p_star: float | Floats) -> Floats:
    """The share of the OFL, a lognormal's median, whose chance of overfishing is `p_star`."""
    from scipy.special import ndtri  # slow to import

    accepts = np.greater(p_star, 0)
    return np.asarray(np.exp(sigma * ndtri(np.where(accepts, p_star, 0.5))) * accepts)
