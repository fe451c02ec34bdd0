"""The ways that one year can be fished. A plan is one of these for each year."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from engine.base.arrays import Bools, Floats
from engine.projection.control_rule import ControlRule, Limits, Ramp, TargetF
from engine.projection.fleets import Quotas, stock_f, taking
from engine.projection.population import Population
from engine.stock.yearly import StatedFleets


class Effort(NamedTuple):
    f: Floats  # [region, simulation]
    capped: Bools | None = None  # [simulation]: the cap on F left a catch short
    wanted: float | Floats | None = None  # that catch
    limits: Limits | None = None  # if a rule was consulted
    by_fleet: Floats | None = None  # [fleet, region, simulation], where `f` does not tell it


class Fishing(Protocol):
    def effort(self, stock: Population) -> Effort: ...


@dataclass(frozen=True, eq=False)
class Catch:
    """A total catch in weight, shared among regions as their F was in the terminal year."""

    amount: float | Floats  # or one for each simulation
    least_cap: float = 0.0  # F may go this high, whatever `f_cap` is
    is_landings: bool = False
    shares: Floats | None = None  # [fleet, simulation]: of the catch, if not as their Fs give

    def effort(self, stock: Population) -> Effort:
        pattern, cap = stock.dynamics.pattern, max(stock.f_cap, self.least_cap)
        if self.shares is not None:
            shares, total = self.shares[:, None], np.broadcast_to(self.amount, stock.size)
            quotas = Quotas(shares, np.zeros(shares.shape, np.bool_), total)
            found = _by_fleet(stock, quotas, stock.fleet_f(stock.rates(0.0)), cap)
            return found._replace(wanted=self.amount if stock.biology.fixed_f is None else None)
        f, capped = stock.f_taking(self.amount, cap, pattern, as_landings=self.is_landings)
        # A fixed F takes its catch whatever was asked for.
        is_exact = not self.is_landings and stock.biology.fixed_f is None
        return Effort(pattern[:, None] * f, capped, self.amount if is_exact else None)


@dataclass(frozen=True, eq=False)
class Rate:
    """One F for all regions, or one each."""

    f: float | Floats
    is_typed: bool = False  # on the scale in force; else it is fully selected

    def effort(self, stock: Population) -> Effort:
        f = np.reshape(self.f, (-1, 1))
        return Effort(stock.full_f(f) if self.is_typed else stock.rates(f))


@dataclass(frozen=True, eq=False)
class ByFleet:
    """Each fleet's stated catch, landings or F. One with none takes its part of `otherwise`."""

    stated: StatedFleets
    otherwise: Fishing = Rate(0.0)

    def effort(self, stock: Population) -> Effort:
        catch, landings, f = (each[..., None] for each in self.stated)
        amounts, others = self.stated.amounts[..., None], np.nan_to_num(f) + stock.rates(0.0)
        if (is_silent := self.stated.is_silent[..., None]).any():
            usual = self.otherwise.effort(stock)
            theirs = stock.fleet_f(usual.f) if usual.by_fleet is None else usual.by_fleet
            others = np.where(is_silent, theirs, others)
            if usual.capped is not None:  # a catch was asked for, so their parts are in tonnes
                parts = stock.at(usual.f, theirs).catches
                is_directed = is_silent & ~stock.biology.is_bycatch[..., None]
                if amounts.shape[1] < parts.shape[1]:
                    parts = parts.sum(axis=1, keepdims=True)
                    is_directed = is_directed.all(axis=1, keepdims=True)
                amounts = np.where(is_directed, parts, amounts)
        if np.isnan(amounts).all():
            return Effort(stock_f(stock.biology, others), by_fleet=others)
        quotas = Quotas(amounts, np.isnan(catch) & ~np.isnan(landings))
        return _by_fleet(stock, quotas, others, stock.f_cap)


def _by_fleet(stock: Population, quotas: Quotas, others: Floats, cap: float) -> Effort:
    f, capped = taking(stock.biology, quotas, others, stock.dynamics.pattern, cap, stock.exposure)
    return Effort(stock_f(stock.biology, f), capped, by_fleet=f)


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
    fleets: StatedFleets | None = None  # what some fleets take, whatever the rest do

    def effort(self, stock: Population) -> Effort:
        seen = self.observe(stock)
        limits = self.rule.limits(seen)
        return self.fishing(seen, limits).effort(stock)._replace(limits=limits)

    def fishing(self, seen: Population, limits: Limits) -> Fishing:
        """How the year is fished, once its `limits` are set."""
        fishing = self.instead or _acl(seen, limits, self.rule)
        return fishing if self.fleets is None else ByFleet(self.fleets, fishing)


def _acl(stock: Population, limits: Limits, rule: ControlRule) -> Catch:
    """Dated fleets share it as they share the catch at the rule's F, before any buffer on it."""
    # f_cap does not touch an F that is given, and so not the rule's own.
    least_cap = max(rule.ofl.f, (rule.abc or rule.ofl).f, limits.f_ofl.max())
    biology, shares = stock.biology, None
    if biology.has_dated_fleets and biology.allocation is None and len(biology.fleet_shares) > 1:
        is_bycatch = np.asarray(biology.is_bycatch.all(axis=1))[:, None]
        catches = stock.at(limits.f_target).catches.sum(axis=1) * ~is_bycatch
        shares = np.where(is_bycatch, np.nan, catches / np.maximum(catches.sum(axis=0), 1e-300))
    return Catch(limits.acl, least_cap, shares=shares)
