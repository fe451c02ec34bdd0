"""A short-cut closed loop: a manager sets limits from what it sees, and the truth is fished.

The assessment is imitated by one error on all ages, and is never refitted. The limits come from the
compiled rule of `advice`, and the truth is run by the simulator of `project`.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat

import numpy as np

from engine.base.arrays import Floats
from engine.council.forecast import Forecast, rule_of
from engine.council.performance import LoopYear
from engine.dynamics.recruitment import is_random, recruitment_luck, simulated_recruits
from engine.projection.control_rule import ControlRule
from engine.projection.errors import assessment_errors, implementation_errors
from engine.projection.fishing import ByFleet, Catch, Effort, Fishing, Managed
from engine.projection.population import Population
from engine.projection.simulator import Year, dynamics_of, run
from engine.projection.start import starting_numbers
from engine.stock.stock import Stock

_ROOM = 1 + 1e-6  # so that rounding does not put an F that was given above its own cap


class Strategy:
    """The manager's side: the stock under a strategy's settings, with its rule for every year."""

    def __init__(self, stock: Stock, years: range) -> None:
        self.forecast = forecast = Forecast(stock)
        self.settings, rule = forecast.settings, forecast.rule
        self.assessed_in = years[:: self.settings.advice_years]
        self.rules: dict[int, ControlRule] = {}
        made = self.settings.assessment_year or stock.terminal_year
        for year in years:
            if year in self.assessed_in and "assessment_year" in rule.references:
                moved = replace(self.settings, assessment_year=made + year - years[0])
                rule = replace(rule, settings=moved)
            self.rules[year] = rule.compiled(year)
        self.f_rebuild = {year: forecast.f_rebuild_in(year) for year in years}
        self.bridge_catch = _in_tonnes(forecast.bridge, forecast.bridge_fishing)

    @property
    def stocks_held(self) -> int:
        """The most copies of the numbers at age that its loop holds at once."""
        return 3 + min(self.settings.data_lag // self.settings.advice_years, len(self.assessed_in))

    def is_stated(self, year: int) -> bool:
        return year in self.forecast.stated.years

    def limit(self, seen: Population, last: Floats) -> Catch:
        """The year's limit [simulation], given last year's, as the fleets are to share it."""
        rule, change = self.rules[seen.year], self.settings.max_change
        if planned := self.forecast.stated.wholly(seen.year):
            catch = _in_tonnes(seen, planned)
        else:
            acl = Managed(rule).fishing(seen, rule.limits(seen))
            assert isinstance(acl, Catch)
            catch = acl
        limit = np.full(seen.size, catch.amount)
        if change is not None and not self.is_stated(seen.year):
            is_lifted = (last == 0) | (seen.last_ssb < self.forecast.rule.ssb_threshold)
            limit = np.where(is_lifted, limit, limit.clip(last * (1 - change), last * (1 + change)))
        if not planned and (f_rebuild := self.f_rebuild[seen.year]) is not None:
            limit = np.minimum(limit, seen.at(seen.full_f(f_rebuild)).catch)
        return Catch(limit, catch.least_cap, shares=catch.shares)

    def fishing(self, year: int, catch: Catch) -> Fishing:
        """A fleet whose own catch is stated takes that, whatever the limit is."""
        fleets = self.forecast.stated.partly.get(year)
        return catch if fleets is None else ByFleet(fleets, catch)


class World:
    """The truth's side, and the yardstick that the stock's own rule gives for it."""

    def __init__(self, truth: Stock) -> None:
        self.stock, self.yardstick, self.starts = truth, rule_of(truth), starting_numbers(truth)
        self.dynamics = dynamics_of(truth, simulated_recruits(truth))

    @property
    def is_random(self) -> bool:
        settings = self.stock.settings
        errs = settings.assessment_sigma > 0 or settings.implementation_sigma > 0
        return errs or is_random(self.stock)

    def start(self, error: Floats) -> Population:
        """Today's assessment errs too, unless its draws already say by how much."""
        starts = np.moveaxis(self.starts, 0, -1)
        numbers = starts.take(np.arange(error.size) % starts.shape[-1], axis=-1)
        if "draws" not in self.stock.tables:
            numbers /= error
        return Population(self.dynamics, self.stock.terminal_year, numbers)


class _Loop:
    """A way of fishing that remembers: what the manager has seen, and what was caught since."""

    def __init__(self, strategy: Strategy, world: World, simulations: int) -> None:
        self.strategy, self.world, self.bridge = strategy, world, strategy.forecast.bridge
        self.errors = assessment_errors(world.stock.settings, simulations)
        self.overruns = implementation_errors(world.stock.settings, simulations)
        self.truth, self.true_ofl = world.start(next(self.errors)), world.yardstick.ofl
        self.true_ssb: dict[int, Floats] = {}  # by step, while the manager may ask for it
        self.taken: dict[int, Catch] = {}  # by year, likewise
        self.sightings: dict[int, Population] = {}  # by the year whose assessment will use them
        self.seen, self.limit, self.ofl = self.bridge, strategy.bridge_catch, np.zeros(simulations)

    def effort(self, stock: Population) -> Effort:
        strategy, year = self.strategy, stock.year
        if not stock.step:
            return self.limit.effort(stock)
        error, used_in = next(self.errors), year + strategy.settings.data_lag
        if used_in in strategy.assessed_in:
            known = replace(stock, dynamics=self.bridge.dynamics, past_ssb=self.true_ssb)
            self.sightings[used_in] = known.seen_with(error)
        if year in strategy.assessed_in:
            self.seen = self._assessed(year)
        else:
            _step(self.seen, strategy.fishing(year - 1, self.limit))
        self.limit = catch = strategy.limit(self.seen, np.asarray(self.limit.amount))
        self.ofl = stock.at(self.true_ofl.prescribed(stock)).catch
        overrun = next(self.overruns)
        if not strategy.is_stated(year):
            catch = Catch(catch.amount * overrun, catch.least_cap, shares=catch.shares)
        return strategy.fishing(year, catch).effort(stock)

    def _assessed(self, year: int) -> Population:
        """The stock as the manager projects it to `year`, losing the catches really taken."""
        if (seen := self.sightings.pop(year, None)) is None:
            numbers = np.repeat(self.bridge.numbers, self.truth.size, axis=-1)
            seen = replace(self.bridge, numbers=numbers, past_ssb={})
        while seen.year < year:
            _step(seen, self.taken[seen.year])
        return seen

    def years(self) -> Iterator[LoopYear]:
        truth, last_catch = self.truth, self.ofl
        luck = recruitment_luck(self.world.stock, truth.size)
        for done in run([truth], repeat(self, 1 + len(self.strategy.rules)), luck):
            self._remember(done)
            if truth.step:
                limit, believed = np.asarray(self.limit.amount), self.seen.last_ssb
                outcome = done.ssb[0], done.total_catch, done.f[0], limit, self.ofl
                yield LoopYear(*outcome, done.capped, last_catch, believed)
            last_catch = done.total_catch

    def _remember(self, done: Year) -> None:
        step, year = self.truth.step, self.truth.year
        shares = None if done.effort.by_fleet is None else _shares(done.fleet_catch)
        self.taken[year] = Catch(done.total_catch, self.limit.least_cap, shares=shares)
        self.taken.pop(year - max(self.strategy.settings.data_lag, 1), None)
        self.true_ssb[step] = done.ssb
        self.true_ssb.pop(step - max(self.bridge.dynamics.recruitment.lag, 1), None)


def closed_loop(strategy: Strategy, world: World, simulations: int) -> Iterator[LoopYear]:
    """Each year after the terminal one. Every strategy and truth meets the same random numbers."""
    return _Loop(strategy, world, simulations).years()


def _in_tonnes(seen: Population, fishing: Fishing) -> Catch:
    """The catch that the manager expects of `fishing`. As in `advice`, a given F has no cap."""
    if isinstance(fishing, Catch) and not fishing.is_landings:
        return fishing
    effort = fishing.effort(seen)
    catches = seen.at(effort.f, effort.by_fleet).catches[:, 0]
    shares = None if effort.by_fleet is None else _shares(catches)
    return Catch(catches.sum(axis=0), float(effort.f.max()) * _ROOM, shares=shares)


def _shares(catches: Floats) -> Floats | None:
    """Of catches [fleet, simulation]; none where one fleet takes all."""
    return catches / np.maximum(catches.sum(axis=0), 1e-300) if len(catches) > 1 else None


def _step(stock: Population, fishing: Fishing) -> None:
    effort = fishing.effort(stock)
    stock.fish(effort.f, effort.by_fleet)
    stock.age()
