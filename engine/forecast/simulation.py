"""Simulations of a stock under a plan, all taken through one year before the next.

Only the numbers at age are kept from year to year, so memory does not grow with the years.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from engine import limits
from engine.arrays import Bools, Floats, floats
from engine.compiled import in_parallel
from engine.forecast.cohorts import age_recruit_and_move, solve_catch, spawn_and_fish
from engine.forecast.plans import Catch, Current, Fishing, Rate
from engine.forecast.recruitment import is_random, luck, recruits_before_luck
from engine.forecast.start import f_pattern, starting_numbers
from engine.stock.stock import Stock

MOST_CELLS = 60_000_000  # simulations x regions x sexes x ages: 480 MB of numbers
MOST_WORK = 20_000_000_000  # those cells x years x scenarios
MOST_KEPT = 12_000_000  # simulations x years of whole paths
LONG_JOB = 1_000_000  # cells below which threads cost more than they save
_BATCH = 5_000  # simulations to a job: enough to hide the cost of calling a kernel


class Year(NamedTuple):
    """One year of every simulation. Arrays are [region, simulation] unless noted."""

    ssb: Floats
    catch: Floats
    recruits: Floats  # before they move
    f: Floats
    fleet_catch: Floats  # [fleet, simulation]
    capped: Bools  # [simulation]: f_cap left the catch short


class Paths(NamedTuple):
    """The whole stock [year, simulation], from the terminal year."""

    ssb: Floats
    capped: Bools


@dataclass(frozen=True, eq=False)
class _Batch:
    part: slice  # of the simulations
    numbers: Floats  # [region, sex, age, simulation]


class Simulator:
    """A stock ready to run. Every plan meets the same starting numbers and the same luck."""

    def __init__(self, stock: Stock, numbers: Floats | None = None) -> None:
        """`numbers` [draw, region, sex, age] replace the stock's own."""
        self.stock = stock
        biology = stock.biology
        self.starts = starting_numbers(stock) if numbers is None else numbers
        self.recruitment = recruits_before_luck(stock)
        self.is_random = is_random(stock)
        self.simulations = stock.settings.simulations if self.is_random else len(self.starts)
        self._pattern = f_pattern(stock)
        self._by_fleet = floats(biology.fleet_selectivity * biology.catch_weight)
        self._cells = self.simulations * self.starts[0].size
        what = "numbers to hold (simulations x regions x sexes x ages)"
        limits.within(self._cells, MOST_CELLS, what, "Ask for fewer simulations.")

    def check_work(self, years: int) -> None:
        """Refuse a request whose plans have too many `years` between them."""
        regions, fleets = len(self._pattern), len(self._by_fleet)
        # Movement and fleets add passes over the numbers, and a summary costs about 10 ages.
        each_year = self._cells * (1 + (regions + fleets) // 10)
        each_year += self.simulations * 10 * (4 * regions + fleets)
        what = "steps of work (about simulations x years x scenarios x regions x sexes x ages)"
        remedy = "Ask for fewer simulations, years or scenarios."
        limits.within(each_year * years, MOST_WORK, what, remedy)

    def paths(self, plan: Sequence[Fishing]) -> Paths:
        """Every simulation's totals. `plan` has an entry for each year, the terminal one first."""
        shape = len(plan), self.simulations
        what = "simulated years to keep (simulations x years)"
        limits.within(shape[0] * shape[1], MOST_KEPT, what, "Ask for fewer simulations or years.")
        paths = Paths(np.empty(shape), np.empty(shape, np.bool_))
        for step, year in enumerate(self.years(plan)):
            paths.ssb[step], paths.capped[step] = year.ssb.sum(axis=0), year.capped
        return paths

    def years(self, plan: Sequence[Fishing]) -> Iterator[Year]:
        """Each year of `plan` in turn, the terminal one first."""
        self.check_work(len(plan))
        batches = self._batches()
        chance = luck(self.stock, self.simulations)
        ssb: dict[int, Floats] = {}
        first_f = last_f = np.zeros((len(self._pattern), self.simulations))
        for step, fishing in enumerate(plan):
            year = self._blank_year()
            if step == 0:
                for batch in batches:
                    year.recruits[:, batch.part] = batch.numbers[:, :, 0].sum(axis=1)
            else:
                year.recruits[:] = self.recruitment.of_simulations(step, ssb) * next(chance)
            if isinstance(fishing, Catch):
                year.f[:] = np.minimum(last_f, self.stock.settings.f_cap)  # the first guess
            elif isinstance(fishing, Rate):
                year.f[:] = np.reshape(fishing.f, (-1, 1))
            else:
                year.f[:] = (
                    first_f if isinstance(fishing, Current) else fishing.rates(ssb[step - 1])
                )
            work = partial(self._advance, year, fishing, step)
            list(in_parallel(work, batches) if self._cells > LONG_JOB else map(work, batches))
            ssb[step], last_f = year.ssb, year.f
            ssb.pop(step - self.recruitment.lag, None)
            if step == 0:
                first_f = year.f
            yield year

    def _batches(self) -> list[_Batch]:
        draws = np.arange(self.simulations) % len(self.starts)
        parts = (slice(first, first + _BATCH) for first in range(0, self.simulations, _BATCH))
        by_cell = floats(np.moveaxis(self.starts, 0, -1))
        return [_Batch(part, by_cell.take(draws[part], axis=-1)) for part in parts]

    def _blank_year(self) -> Year:
        ssb, catch, recruits, f = (
            np.empty((len(self._pattern), self.simulations)) for _ in range(4)
        )
        fleet_catch = np.empty((len(self._by_fleet), self.simulations))
        return Year(ssb, catch, recruits, f, fleet_catch, np.zeros(self.simulations, np.bool_))

    def _advance(self, year: Year, fishing: Fishing, step: int, batch: _Batch) -> None:
        """Fill in one batch's part of `year`."""
        model, part, numbers = self.stock.biology.model, batch.part, batch.numbers
        if step:
            age_recruit_and_move(model, numbers, step, floats(year.recruits[:, part]))
        if isinstance(fishing, Catch):
            f, cap = year.f[:, part].max(axis=0), float(self.stock.settings.f_cap)
            wanted = float(fishing.amount)
            year.capped[part] = solve_catch(model, numbers, step, self._pattern, wanted, cap, f)
            year.f[:, part] = self._pattern[:, None] * f
        sums = spawn_and_fish(model, self._by_fleet, numbers, step, floats(year.f[:, part]))
        year.ssb[:, part], year.catch[:, part] = sums[0], sums[1:].sum(axis=0)
        year.fleet_catch[:, part] = sums[1:].sum(axis=1)
