"""A stock run forward under its rule: one run of the simulator, with nothing random."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from engine.base.errors import InputError
from engine.base.words import amount
from engine.council.rebuilding import Rebuilding, Recovery, rebuilding_plan
from engine.council.rule import Policy, Reckoning, Rule, Seen, basis_of, chance_of_overfishing
from engine.council.rules import rule_named
from engine.council.stated import Stated
from engine.projection.fishing import Catch, Fishing, Managed
from engine.projection.last_year import last_year, terminal_fishing
from engine.projection.population import Population
from engine.projection.simulator import MeanYear, Simulator, as_assessed, at_mean, onwards, varies
from engine.projection.start import assessed_numbers
from engine.stock.stock import Stock

ROUNDING = 1e-9  # relative: what solving for a catch may leave

_KOBE = (("yellow", "red"), ("green", "orange"))  # [at the target][F above Fmsy]


@dataclass(frozen=True, kw_only=True, slots=True)
class YearLimits:
    """A year's limits, after any cap for rebuilding. Each F is the same in all regions."""

    year: int
    ofl: float
    abc: float
    acl: float
    buffer: float | None  # ABC / OFL
    p_star: float | None
    uncapped_acl: float = field(repr=False)
    reckoning: Reckoning = field(repr=False)

    @property
    def is_capped(self) -> bool:
        return self.acl < self.uncapped_acl

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.repr}


@dataclass(frozen=True, slots=True)
class FleetYear:
    fleet: str
    catch: float
    landings: float
    f: float  # multiplies its own selectivity; in its hardest-fished region


@dataclass(frozen=True, kw_only=True, slots=True)
class AdviceYear(YearLimits):
    """The limits, and the year as it is then fished. `f` is the hardest-fished region's.

    Each F is on the scale in force.
    """

    f_ofl: float
    f_abc: float
    catch: float
    f: float
    ssb: float
    ssb_ratio: float
    probability_overfishing: float | None
    reported_f: float | None  # on the assessment's scale
    landings: float
    recruits: float
    fleets: tuple[FleetYear, ...]
    fell_short: bool = field(repr=False)


@dataclass(frozen=True, kw_only=True, slots=True)
class Status:
    """Where the stock stands in the bridge year."""

    year: int
    ssb: float
    f: float  # the hardest-fished region's
    ssb_ratio: float
    f_ratio: float
    overfished: bool
    overfishing: bool  # a fitted F is above Fmsy, or an assumed catch above the year's OFL
    fitted: bool  # the year is fished as the assessment estimated
    reported_f: float | None
    kobe: str
    further: dict[str, bool]  # findings that only its rule makes

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        own = (each.name for each in fields(self) if each.name != "further")
        return {name: getattr(self, name) for name in own} | self.further


class Forecast:
    """One stock under its own settings."""

    def __init__(self, stock: Stock) -> None:
        rule_named(stock.settings.rule)
        assessed_numbers(stock)  # each refuses what it lacks, the likelier gap first
        self.stock, self.rule = stock, rule_of(stock)
        self.settings = self.rule.settings
        self.bridge, self.bridge_fishing = as_assessed(stock), terminal_fishing(stock)
        self.bridged = as_stated(stock, self.bridge, self.bridge_fishing, "current_catch")
        self.first = self.bridged.next_start
        self.stated = Stated(stock)
        self.expected = self.stated.expected
        self._stated_years = [self.bridged]
        while fishing := self.stated.years.get((start := self._stated_years[-1].next_start).year):
            setting = "expected_catch" if start.year in self.expected else None
            self._stated_years.append(as_stated(stock, start, fishing, setting))
        if self.settings.rebuild_probability is not None and self.simulator is None:
            raise InputError(
                "[[rebuild_probability]] needs something random. Set [[recruitment_sigma]] or "
                "[[recruitment_model]], add the table draws, or clear it."
            )

    @cached_property
    def simulator(self) -> Simulator | None:
        """None if every simulation would be the same."""
        if not varies(self.stock):
            return None
        simulator = Simulator(self.stock)
        return simulator if simulator.is_random or simulator.simulations > 1 else None

    @property
    def first_open_year(self) -> int:
        """The first whose catch is not stated."""
        return self._stated_years[-1].start.year + 1

    @cached_property
    def recovery(self) -> Recovery:
        years = range(self.first.year, self.first_open_year)
        stated = [self.bridge_fishing, *(self.stated.years[year] for year in years)]
        ssb = [year.ssb for year in self._stated_years]
        return Recovery(self._stated_years[-1].next_start, stated, ssb, self.simulator, self.stated)

    @cached_property
    def rebuilding(self) -> Rebuilding:
        return rebuilding_plan(self.recovery, self.rule, self.stock.biology)

    @cached_property
    def mean_years(self) -> tuple[MeanYear, ...]:
        """The years of advice, as the simulator ran them."""
        return tuple(islice(onwards(self.first, self.fishing_in), self.settings.advice_years))

    @cached_property
    def years(self) -> tuple[AdviceYear, ...]:
        return tuple(map(self._row, self.mean_years))

    @cached_property
    def status(self) -> Status:
        rule, (ssb, f, catch) = self.rule, (self.bridged.ssb, self.bridged.f, self.bridged.catch)
        findings = rule.status(ssb, lambda policy: (y.ssb for y in onwards(self.first, policy)))
        is_fitted, is_above = last_year(self.stock).is_fitted, f > rule.f_msy * (1 + ROUNDING)
        ofl = self.bridge.at(rule.ofl.prescribed(self.bridge)).catch.item()
        return Status(
            year=self.bridge.year,
            ssb=ssb,
            f=f,
            ssb_ratio=ssb / rule.ssb_msy,
            f_ratio=f / rule.f_msy,
            overfished=findings.pop("overfished"),
            overfishing=is_above if is_fitted else catch > ofl * (1 + ROUNDING),
            fitted=is_fitted,
            reported_f=self.bridged.reported_f,
            kobe=_KOBE[ssb >= rule.ssb_msy * (1 - ROUNDING)][is_above],
            further=findings,
        )

    def f_rebuild_in(self, year: int) -> float | None:
        """The F at which rebuilding caps that year's limits, if it does."""
        if (last := self.settings.rebuild_by) is None:
            return None
        plan = self.rebuilding
        return plan.f_rebuild or 0.0 if plan.start_year <= year <= last else None

    def fishing_in(self, year: int) -> Managed:
        """The year's limits, and what is stated of it, else the fixed catch or F, else its ACL."""
        rule = self.rule.compiled(year, self.f_rebuild_in(year))
        return Managed(rule, self.stated.instead(year), fleets=self.stated.partly.get(year))

    def plan(self, years: int) -> list[Fishing]:
        """How simulations fish `years` years after the terminal one.

        A limit that has been advised is the same tonnes in all. Later ones follow the rule.
        """
        plan: list[Fishing] = []
        for at in range(years):
            managed = self.fishing_in(self.first.year + at)
            if at < len(self.mean_years) and (limits := self.mean_years[at].limits):
                plan.append(managed.fishing(self.mean_years[at].start, limits))
            else:
                plan.append(self.stated.wholly(self.first.year + at) or managed)
        return plan

    def every_year(self) -> Iterator[MeanYear]:
        """From the bridge year on."""
        yield self.bridged
        yield from onwards(self.first, self.fishing_in)

    def scenarios(self, years: int) -> dict[str, tuple[AdviceYear, ...] | None]:
        """The rule's standard scenarios, which no rebuilding plan caps."""

        def rows(policy: Policy) -> tuple[AdviceYear, ...]:
            return self._rows(lambda year: Managed(self.rule.compiled(year), policy(year)), years)

        keys = self.rule.standard_scenarios.names if self.rule.standard_scenarios else ()
        policies = {key: self.rule.scenario(key, self.stated.years) for key in keys}
        return {key: policy and rows(policy) for key, policy in policies.items()}

    def _rows(self, policy: Policy, count: int) -> tuple[AdviceYear, ...]:
        return tuple(map(self._row, islice(onwards(self.first, policy), count)))

    def _row(self, year: MeanYear) -> AdviceYear:
        assert year.limits is not None
        stock = year.start
        ofl, abc, acl, own_abc, own_acl, f_ofl, f_target = (each.item() for each in year.limits)
        seen = Seen(
            stock.year,
            own_abc,
            own_acl,
            lambda: stock.last_ssb.item(),
            lambda catch: stock.ssb_after(np.array([catch])).item(),
            stock,
            f_target,
        )
        found = limit_fields(self.rule, seen, ofl, abc, acl)
        f_abc = self.f_rebuild_in(stock.year) if abc < own_abc else None
        if f_abc is None and self.rule.abc and self.rule.buffer(stock.year).share == 1:
            f_abc = float(stock.shown_f(f_target).max())
        elif f_abc is None:
            full = stock.f_taking(abc, f_target, np.ones(len(stock.numbers)))[0]
            f_abc = float(stock.shown_f(full).max())
        sigma = found["reckoning"].sigma
        chance = None if sigma is None else chance_of_overfishing(year.catch, ofl, sigma)
        return AdviceYear(
            **found,
            f_ofl=float(stock.shown_f(f_ofl).max()),
            f_abc=f_abc,
            catch=year.catch,
            f=year.f,
            ssb=year.ssb,
            ssb_ratio=year.ssb / self.rule.ssb_msy,
            probability_overfishing=chance,
            reported_f=year.reported_f,
            landings=year.landings,
            recruits=year.recruits,
            fleets=fleet_years(year),
            fell_short=year.fell_short,
        )


def as_stated(stock: Stock, start: Population, fishing: Fishing, setting: str | None) -> MeanYear:
    """One year. A catch that a `setting` states is refused if it cannot be taken."""
    year, unit = at_mean(start, fishing), stock.unit
    if setting and isinstance(fishing, Catch) and year.fell_short:
        raise InputError(
            f"[[{setting}]] of {amount(float(fishing.amount), unit)} cannot be taken in "
            f"{start.year}: at the [[f_cap]] of {stock.settings.f_cap:g} the stock yields "
            f"{amount(year.catch, unit)}. Check its unit, or raise [[f_cap]]."
        )
    return year


def rule_of(stock: Stock) -> Rule:
    """The stock's rule. It refuses now whatever its reference points lack."""
    settings = replace(stock.settings, terminal_year=stock.terminal_year)
    buffers = {column: stock.yearly.forecast(column) for column in ("f_buffer", "catch_buffer")}
    rule = rule_named(settings.rule)(settings, basis_of(stock), buffers)
    rule.reference_points()
    return rule


def fleet_years(year: MeanYear) -> tuple[FleetYear, ...]:
    figures = year.fleet_catch, year.fleet_landings, year.fleet_f.max(axis=1)
    return tuple(map(FleetYear, year.start.biology.axes.fleets, *(f.tolist() for f in figures)))


def limit_fields(rule: Rule, seen: Seen, ofl: float, abc: float, acl: float) -> dict[str, Any]:
    """The fields of `YearLimits`."""
    reckoning = rule.reckoning(seen)
    found = {"year": seen.year, "ofl": ofl, "abc": abc, "acl": acl, "uncapped_acl": seen.acl}
    buffer = abc / ofl if ofl else None
    return found | {"buffer": buffer, "p_star": reckoning.p_star, "reckoning": reckoning}
