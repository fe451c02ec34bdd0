"""The one simulator. A year is: observe, set the limit, fish, and age.

All simulations are taken through one year before the next. Only the numbers at age are kept from
year to year, so memory does not grow with the years.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from engine.base import limits
from engine.base.arrays import Bools, Floats, floats
from engine.base.compiled import in_parallel
from engine.dynamics.recruitment import (
    CurveRecruits,
    SteadyRecruits,
    is_random,
    recruitment_deviations,
    recruits_before_deviations,
)
from engine.projection.control_rule import Limits
from engine.projection.fishing import Fishing
from engine.projection.population import Dynamics, Population
from engine.projection.start import f_pattern, starting_numbers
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
    total_catch: Floats  # [simulation]: exactly what was asked for, where that could be taken
    limits: Limits | None


class Paths(NamedTuple):
    """The whole stock [year, simulation], from the terminal year."""

    ssb: Floats
    capped: Bools


def run(
    batches: Sequence[Population],
    plan: Iterable[Fishing],
    deviations: Iterator[Floats] | None = None,
) -> Iterator[Year]:
    """Take `batches` through each year of `plan`, in place.

    `deviations` multiply each later year's recruits. Without them, nothing is random.
    """
    ends = list(accumulate((batch.size for batch in batches), initial=0))
    is_long = sum(batch.numbers.size for batch in batches) > LONG_JOB

    def advance(fishing: Fishing, deviation: Floats | None, at: int) -> Year:
        stock = batches[at]
        if stock.is_fished:
            stock.age(1.0 if deviation is None else deviation[:, ends[at] : ends[at + 1]])
        recruits = stock.numbers[:, :, 0].sum(axis=1) if stock.recruits is None else stock.recruits
        f, capped, wanted, found = fishing.effort(stock)
        ssb, catches = stock.fish(f)
        catch, by_fleet = catches.sum(axis=0), catches.sum(axis=1)
        capped = np.zeros(stock.size, np.bool_) if capped is None else capped
        total = catch.sum(axis=0) if wanted is None else np.where(capped, catch.sum(axis=0), wanted)
        return Year(ssb, catch, recruits, f, by_fleet, capped, total, found)

    for fishing in plan:
        deviation = next(deviations) if deviations and batches[0].is_fished else None
        work, parts = partial(advance, fishing, deviation), range(len(batches))
        yield _joined(list(in_parallel(work, parts) if is_long else map(work, parts)))


def _joined(parts: Sequence[Any]) -> Any:
    """The batches' records as one."""
    first = parts[0]
    if len(parts) == 1 or first is None:
        return first
    if isinstance(first, np.ndarray):
        return np.concatenate(parts, axis=-1)
    return type(first)(*map(_joined, zip(*parts, strict=True)))


@dataclass(frozen=True, eq=False)
class MeanYear:
    """One year of a single run at the expected recruits, which can be branched from."""

    start: Population
    end: Population
    ssb: float
    catch: float
    regional_f: Floats
    fell_short: bool
    limits: Limits | None

    @property
    def f(self) -> float:
        """The hardest-fished region's."""
        return float(self.regional_f.max())

    @cached_property
    def next_start(self) -> Population:
        return self.end.copy().age()


def at_mean(start: Population, fishing: Fishing) -> MeanYear:
    """`run` for one year, leaving `start` as it is."""
    end = start.copy()
    (year,) = run([end], [fishing])
    ssb, catch = float(year.ssb.sum()), year.total_catch.item()
    return MeanYear(start, end, ssb, catch, year.f[:, 0], bool(year.capped[0]), year.limits)


def onwards(start: Population, policy: Callable[[int], Fishing]) -> Iterator[MeanYear]:
    """This year and every later one, each fished as `policy` says for it."""
    while True:
        year = at_mean(start, policy(start.year))
        yield year
        start = year.next_start


def dynamics_of(stock: Stock, recruitment: SteadyRecruits | CurveRecruits) -> Dynamics:
    return Dynamics([stock.biology], f_pattern(stock), recruitment, stock.settings.f_cap)


class Simulator:
    """A stock ready to run. Every plan meets the same starting numbers and the same deviations."""

    def __init__(self, stock: Stock, numbers: Floats | None = None) -> None:
        """`numbers` [draw, region, sex, age] replace the stock's own."""
        self.stock = stock
        self.starts = starting_numbers(stock) if numbers is None else numbers
        self.recruitment = recruits_before_deviations(stock)
        self.is_random = is_random(stock)
        self.simulations = stock.settings.simulations if self.is_random else len(self.starts)
        self.dynamics = dynamics_of(stock, self.recruitment)
        self._cells = self.simulations * self.starts[0].size
        what = "numbers to hold (simulations x regions x sexes x ages)"
        limits.within(self._cells, MOST_CELLS, what, "Ask for fewer simulations.")

    def check_work(self, years: int) -> None:
        """Refuse a request whose plans have too many `years` between them."""
        regions, fleets = len(self.stock.axes.regions), len(self.stock.axes.fleets)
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
        return run(self._batches(), plan, recruitment_deviations(self.stock, self.simulations))

    def _batches(self) -> list[Population]:
        draws = np.arange(self.simulations) % len(self.starts)
        by_cell, year = floats(np.moveaxis(self.starts, 0, -1)), self.stock.terminal_year
        parts = (draws[first : first + _BATCH] for first in range(0, self.simulations, _BATCH))
        return [Population(self.dynamics, year, by_cell.take(part, axis=-1)) for part in parts]
