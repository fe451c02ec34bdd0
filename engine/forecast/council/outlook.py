"""A stock run forward under its rule: each year's limits, then the catch that is taken."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import islice

from engine import limits
from engine.errors import InputError
from engine.forecast.council.basis import basis_of
from engine.forecast.council.rebuilding import Rebuilding, Recovery, rebuilding_plan
from engine.forecast.council.rule import Limits, Rule, chance_of_overfishing
from engine.forecast.council.rules import rule_named
from engine.forecast.council.season import Dynamics, Season, Taken
from engine.forecast.plans import Catch
from engine.forecast.recruitment import expected_recruits, is_random
from engine.forecast.simulation import Simulator
from engine.forecast.start import assessed_numbers, f_pattern, terminal_fishing
from engine.stock.stock import Stock


@dataclass(frozen=True, kw_only=True, slots=True)
class YearLimits:
    """A year's limits, after any cap for rebuilding. Each F is the same in all regions."""

    year: int
    ofl: float
    abc: float
    acl: float
    buffer: float | None  # ABC / OFL
    p_star: float | None
    uncapped: Limits = field(repr=False)

    @property
    def is_capped(self) -> bool:
        return self.acl < self.uncapped.acl

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.repr}


@dataclass(frozen=True, kw_only=True, slots=True)
class AdviceYear(YearLimits):
    """The limits, and the year as it is then fished. `f` is the hardest-fished region's."""

    f_ofl: float
    f_abc: float
    catch: float
    f: float
    ssb: float
    ssb_ratio: float
    probability_overfishing: float | None
    fell_short: bool = field(repr=False)


class Outlook:
    """One stock under its own settings."""

    def __init__(self, stock: Stock) -> None:
        kind = rule_named(stock.settings.rule)
        self.stock, numbers = stock, assessed_numbers(stock)
        self.settings = replace(stock.settings, terminal_year=stock.terminal_year)
        self.rule: Rule = kind(self.settings, basis_of(stock))
        self.rule.reference_points()  # refuses now what the rule lacks
        dynamics = Dynamics(
            stock.biology.model, f_pattern(stock), expected_recruits(stock), self.settings.f_cap
        )
        self.bridge = Season(dynamics, stock.terminal_year, numbers)
        self.bridge_fishing = fishing = terminal_fishing(stock)
        self.bridged = (
            self._stated(self.bridge, fishing.amount, "current_catch")
            if isinstance(fishing, Catch)
            else self.bridge.at(fishing.f)
        )
        self.first = self.bridge.after(self.bridged)
        self.expected = dict(enumerate(self.settings.expected_catch or (), self.first.year))
        limits.within(len(self.expected), limits.YEARS, "years of expected_catch")
        self._first_open = self.first  # the first year with no stated catch
        for catch in self.expected.values():
            taken = self._stated(self._first_open, catch, "expected_catch")
            self._first_open = self._first_open.after(taken)
        if self.settings.rebuild_probability is not None and self.simulator is None:
            raise InputError(
                "rebuild_probability needs something random. Set recruitment_sigma or "
                "recruitment_model, add the table draws, or clear it."
            )

    @cached_property
    def simulator(self) -> Simulator | None:
        """None if every simulation would be the same."""
        if not is_random(self.stock) and "draws" not in self.stock.tables:
            return None
        simulator = Simulator(self.stock)
        return simulator if simulator.is_random or simulator.simulations > 1 else None

    @cached_property
    def recovery(self) -> Recovery:
        ssb = [float(regional.sum()) for regional in self._first_open.past_ssb]
        stated = [self.bridge_fishing, *map(Catch, self.expected.values())]
        return Recovery(self._first_open, stated, ssb, self.simulator)

    @cached_property
    def rebuilding(self) -> Rebuilding:
        return rebuilding_plan(self.recovery, self.rule, self.stock.biology)

    @cached_property
    def years(self) -> tuple[AdviceYear, ...]:
        return self.rows(self.take, self.settings.advice_years, self.cap_in)

    def cap_in(self, year: int) -> float | None:
        """The F at which rebuilding caps that year's limits, if it does."""
        if self.settings.rebuild_by is None:
            return None
        plan = self.rebuilding
        return (
            plan.f_rebuild or 0.0 if plan.start_year <= year <= self.settings.rebuild_by else None
        )

    def take(self, season: Season) -> Taken:
        """The year's expected catch, else the fixed catch or F, else its ACL."""
        if (taken := self.take_expected(season)) is not None:
            return taken
        if self.settings.fixed_catch is not None:
            return season.taking(self.settings.fixed_catch)
        if self.settings.fixed_f is not None:
            return season.at(self.settings.fixed_f)
        found = limits_of(self.rule, season, self.cap_in(season.year))
        # f_cap does not touch an F that is given, and so not the rule's own.
        return season.taking(found.acl, max(self.rule.f_msy, found.uncapped.f_abc or 0.0))

    def take_expected(self, season: Season) -> Taken | None:
        return season.taking(self.expected[season.year]) if season.year in self.expected else None

    def seasons(self) -> Iterator[tuple[Season, Taken]]:
        """Every year from the bridge year on."""
        yield self.bridge, self.bridged
        yield from self.first.onwards(self.take)

    def rows(
        self,
        policy: Callable[[Season], Taken],
        count: int,
        cap_in: Callable[[int], float | None] = lambda year: None,
    ) -> tuple[AdviceYear, ...]:
        run = islice(self.first.onwards(policy), count)
        return tuple(self._row(season, taken, cap_in(season.year)) for season, taken in run)

    def _row(self, season: Season, taken: Taken, cap: float | None) -> AdviceYear:
        found, f_ofl = limits_of(self.rule, season, cap), self.rule.f_ofl(season)
        own, catch, ssb = found.uncapped, taken.outcome.catch, taken.outcome.ssb
        f_abc = cap if found.abc < own.abc else own.f_abc
        chance = None if own.sigma is None else chance_of_overfishing(catch, own.ofl, own.sigma)
        return AdviceYear(
            **{each.name: getattr(found, each.name) for each in fields(found)},
            f_ofl=f_ofl,
            f_abc=season.f_taking(found.abc, f_ofl) if f_abc is None else f_abc,
            catch=catch,
            f=taken.highest_f,
            ssb=ssb,
            ssb_ratio=ssb / self.rule.ssb_msy,
            probability_overfishing=chance,
            fell_short=taken.fell_short,
        )

    def _stated(self, season: Season, catch: float, setting: str) -> Taken:
        taken = season.taking(catch)
        if taken.fell_short:
            raise InputError(
                f"{setting} of {amount(catch, self.stock.unit)} cannot be taken in {season.year}: "
                f"at the f_cap of {self.settings.f_cap:g} the stock yields "
                f"{amount(taken.outcome.catch, self.stock.unit)}. Check its unit, or raise f_cap."
            )
        return taken


def limits_of(rule: Rule, season: Season, cap: float | None) -> YearLimits:
    """The rule's limits, none above the catch at the rebuilding F `cap`."""
    own = rule.limits(season, season.catch_at(rule.f_ofl(season)))
    if cap is None:
        return year_limits(season.year, own, own.abc, own.acl)
    most = season.catch_at(cap)
    abc = own.abc if rule.has_own_acl else min(own.abc, most)
    return year_limits(season.year, own, abc, min(own.acl, most))


def year_limits(year: int, own: Limits, abc: float, acl: float) -> YearLimits:
    buffer = abc / own.ofl if own.ofl else None
    return YearLimits(
        year=year, ofl=own.ofl, abc=abc, acl=acl, buffer=buffer, p_star=own.p_star, uncapped=own
    )


def amount(value: float, unit: str) -> str:
    """A catch, for a message."""
    return f"{value:,.0f} {unit}" if value >= 1000 else f"{value:.4g} {unit}"
