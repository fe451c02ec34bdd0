"""A short-cut closed loop: a manager sets limits from what it sees, and the truth is fished.

The assessment is imitated by one error on all ages, and is never refitted. The limits come from the
compiled rule of `advice`, and the truth is run by the simulator of `project`.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat

import numpy as np

from engine.base.arrays import Floats
from engine.council.forecast import Forecast
from engine.council.performance import LoopYear
from engine.council.rule import Rule, basis_of
from engine.council.rules import rule_named
from engine.dynamics.recruitment import recruitment_deviations
from engine.projection.control_rule import ControlRule
from engine.projection.errors import assessment_errors, implementation_errors
from engine.projection.fishing import Catch, Effort, Fishing, Rate
from engine.projection.population import Population
from engine.projection.simulator import Simulator, run
from engine.stock.stock import Stock


class Strategy:
    """The manager's side: the stock under a strategy's settings, with its rule for every year."""

    def __init__(self, stock: Stock, years: range) -> None:
        self.forecast = forecast = Forecast(stock)
        self.settings = settings = forecast.settings
        self.assessed_in = years[:: settings.advice_years]
        self.rules: dict[int, ControlRule] = {}
        made = (
            settings.terminal_year if settings.assessment_year is None else settings.assessment_year
        )
        assert made is not None
        for year in years:
            if year in self.assessed_in:
                moved = replace(settings, assessment_year=made + year - years[0])
                rule = replace(forecast.rule, settings=moved)
            self.rules[year] = rule.compiled(year)
        self.f_rebuild = {year: forecast.f_rebuild_in(year) for year in years}

    @property
    def stocks_held(self) -> int:
        """The most copies of the numbers at age that its loop holds at once."""
        return 3 + min(self.settings.data_lag // self.settings.advice_years, len(self.assessed_in))

    def limit(self, seen: Population, last: Floats) -> tuple[Floats, Fishing]:
        """The year's limit, given last year's, and how the manager expects it to be fished."""
        settings, rule = self.settings, self.rules[seen.year]
        planned = self.forecast.fishing_in(seen.year).instead
        if planned is None:
            limit = rule.limits(seen).acl
        elif isinstance(planned, Catch):
            limit = np.full(seen.size, planned.amount)
        else:
            limit = seen.at(planned.effort(seen).f).catch
        if settings.max_change is not None and not self.is_stated(seen.year):
            held = limit.clip(last * (1 - settings.max_change), last * (1 + settings.max_change))
            is_lifted = (last == 0) | (seen.last_ssb < self.forecast.rule.ssb_threshold)
            limit = np.where(is_lifted, limit, held)
        if planned is None and (f_rebuild := self.f_rebuild[seen.year]) is not None:
            limit = np.minimum(limit, seen.at(f_rebuild).catch)
        return limit, self.taking(limit, seen.year)

    def is_stated(self, year: int) -> bool:
        return year in self.forecast.expected

    def taking(self, catch: Floats, year: int) -> Catch:
        """As in `advice`, f_cap does not touch the rule's own F or one that is given."""
        if (rule := self.rules.get(year)) is None:
            return Catch(catch)
        planned = self.forecast.fishing_in(year).instead
        if isinstance(planned, Rate):
            return Catch(catch, float(np.max(planned.f)))
        return Catch(catch, 0.0 if planned else max(rule.ofl.f, (rule.abc or rule.ofl).f))


class World:
    """The truth's side, and the yardstick that the stock's own rule gives for it."""

    def __init__(self, truth: Stock, rule: str | None) -> None:
        self.stock, self.simulator = truth, Simulator(truth)
        settings = replace(truth.settings, terminal_year=truth.terminal_year, rule=rule)
        self.yardstick: Rule = rule_named(rule)(settings, basis_of(truth))
        self.reference_points = self.yardstick.reference_points()

    @property
    def is_random(self) -> bool:
        settings = self.stock.settings
        errs = settings.assessment_sigma > 0 or settings.implementation_sigma > 0
        return errs or self.simulator.is_random

    @property
    def recruits_ignore_ssb(self) -> bool:
        return self.stock.settings.recruitment_model not in ("curve", "ensemble", "table")

    def start(self, error: Floats) -> Population:
        """Today's assessment errs too, unless its draws already say by how much."""
        starts = np.moveaxis(self.simulator.starts, 0, -1)
        numbers = starts.take(np.arange(error.size) % starts.shape[-1], axis=-1)
        if "draws" not in self.stock.tables:
            numbers /= error
        return Population(self.simulator.dynamics, self.stock.terminal_year, numbers)


class _Loop:
    """A way of fishing that remembers: what the manager has seen, and what was caught since."""

    def __init__(self, strategy: Strategy, world: World, simulations: int) -> None:
        self.strategy, self.world, self.bridge = strategy, world, strategy.forecast.bridge
        self.errors = assessment_errors(world.stock.settings, simulations)
        self.overruns = implementation_errors(world.stock.settings, simulations)
        self.truth = world.start(next(self.errors))
        self.true_ssb: dict[int, Floats] = {}  # by step, while the manager may ask for it
        self.taken: dict[int, Floats] = {}  # by year, likewise
        self.sightings: dict[int, Population] = {}  # by the year whose assessment will use them
        self.limit = self.ofl = np.full(simulations, strategy.forecast.bridged.catch)
        self.seen = self.bridge
        self.expected: Fishing = strategy.forecast.bridge_fishing

    def effort(self, stock: Population) -> Effort:
        strategy, year = self.strategy, stock.year
        if not stock.step:
            return strategy.taking(self.limit, year).effort(stock)
        error, used_in = next(self.errors), year + strategy.settings.data_lag
        if used_in in strategy.assessed_in:
            known = replace(stock, dynamics=self.bridge.dynamics, past_ssb=self.true_ssb)
            self.sightings[used_in] = known.seen_with(error)
        if year in strategy.assessed_in:
            self.seen = self._assessed(year)
        else:
            _step(self.seen, self.expected)
        self.limit, self.expected = strategy.limit(self.seen, self.limit)
        self.ofl = stock.at(self.world.yardstick.ofl.prescribed(stock)).catch
        overrun = next(self.overruns)
        catch = self.limit if strategy.is_stated(year) else self.limit * overrun
        return strategy.taking(catch, year).effort(stock)

    def _assessed(self, year: int) -> Population:
        """The stock as the manager projects it to `year`, losing the catches really taken."""
        if (seen := self.sightings.pop(year, None)) is None:
            numbers = np.repeat(self.bridge.numbers, self.truth.size, axis=-1)
            seen = replace(self.bridge, numbers=numbers, past_ssb={})
        while seen.year < year:
            _step(seen, self.strategy.taking(self.taken[seen.year], seen.year))
        return seen

    def years(self) -> Iterator[LoopYear]:
        truth, strategy = self.truth, self.strategy
        luck = recruitment_deviations(self.world.stock, truth.size)
        for done in run([truth], repeat(self, 1 + len(strategy.rules)), luck):
            self.true_ssb[truth.step], self.taken[truth.year] = done.ssb, done.total_catch
            if truth.step:
                outcome = done.ssb[0], done.total_catch, done.f[0], self.limit, self.ofl
                yield LoopYear(
                    *outcome, done.capped, self.taken[truth.year - 1], self.seen.last_ssb
                )
            self.true_ssb.pop(truth.step - max(self.bridge.dynamics.recruitment.lag, 1), None)
            self.taken.pop(truth.year - max(strategy.settings.data_lag, 1), None)


def closed_loop(strategy: Strategy, world: World, simulations: int) -> Iterator[LoopYear]:
    """Each year after the terminal one. Every strategy and truth meets the same random numbers."""
    return _Loop(strategy, world, simulations).years()


def _step(stock: Population, fishing: Fishing) -> None:
    stock.fish(fishing.effort(stock).f)
    stock.age()
