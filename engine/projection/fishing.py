"""The ways that one year can be fished. A plan is one of these for each year."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from engine.base.arrays import Bools, Floats
from engine.projection.control_rule import ControlRule, Limits, Ramp, TargetF
from engine.projection.population import Population


class Effort(NamedTuple):
    f: Floats  # [region, simulation]
    capped: Bools | None = None  # [simulation]: the cap on F left a catch short
    wanted: float | Floats | None = None  # that catch
    limits: Limits | None = None  # if a rule was consulted


class Fishing(Protocol):
    def effort(self, stock: Population) -> Effort: ...


@dataclass(frozen=True, eq=False)
class Catch:
    """A total catch in weight, shared among regions as their F was in the terminal year."""

    amount: float | Floats  # or one for each simulation
    least_cap: float = 0.0  # F may go this high, whatever `f_cap` is

    def effort(self, stock: Population) -> Effort:
        pattern, cap = stock.dynamics.pattern, max(stock.dynamics.f_cap, self.least_cap)
        f, capped = stock.f_taking(self.amount, cap, pattern)
        return Effort(pattern[:, None] * f, capped, self.amount)


@dataclass(frozen=True, eq=False)
class Rate:
    """One F for all regions, or one each."""

    f: float | Floats

    def effort(self, stock: Population) -> Effort:
        return Effort(stock.rates(np.reshape(self.f, (-1, 1))))


@dataclass(frozen=True)
class Current:
    """Each region's F in the terminal year."""

    def effort(self, stock: Population) -> Effort:
        return Effort(stock.rates(0.0) if stock.first_f is None else stock.first_f)


@dataclass(frozen=True, eq=False)
class Threshold:
    """The target F, lowered in a straight line as last year's SSB falls below its target."""

    f: Floats  # [region]
    ssb: Floats  # one target for the whole stock, or one for each region
    alpha: float  # the share of the target at which fishing stops

    def rates(self, last_ssb: Floats) -> Floats:
        """F [region, simulation], from last year's SSB on the same axes."""
        ssb = last_ssb if self.ssb.size > 1 else last_ssb.sum(axis=0, keepdims=True)
        top = self.ssb[:, None]
        return self.f[:, None] * Ramp(top, self.alpha * top).share(ssb)

    def effort(self, stock: Population) -> Effort:
        return Effort(self.rates(stock.past_ssb[stock.step - 1]))


@dataclass(frozen=True, eq=False)
class Prescribed:
    """A multiple of the F that a rule prescribes."""

    target: TargetF
    multiple: float = 1.0

    def effort(self, stock: Population) -> Effort:
        return Effort(stock.rates(self.multiple * self.target.prescribed(stock)))


@dataclass(frozen=True, eq=False)
class Managed:
    """A manager observes the stock and sets the rule's limits. The ACL is then caught."""

    rule: ControlRule
    instead: Fishing | None = None  # how the year is fished, if not to its ACL
    observe: Callable[[Population], Population] = lambda truth: truth

    def effort(self, stock: Population) -> Effort:
        rule = self.rule
        limits = rule.limits(self.observe(stock))
        # f_cap does not touch an F that is given, and so not the rule's own.
        fishing = self.instead or Catch(limits.acl, max(rule.ofl.f, (rule.abc or rule.ofl).f))
        return fishing.effort(stock)._replace(limits=limits)
