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
from engine.dynamics.f_scale import f_scale_of
from engine.dynamics.recruitment import (
    Recruits,
    expected_recruits,
    is_random,
    recruitment_luck,
    simulated_recruits,
)
from engine.dynamics.varied import Varied, sigmas_of
from engine.projection.control_rule import Limits
from engine.projection.fishing import Effort, Fishing
from engine.projection.last_year import estimated_survivors, last_year
from engine.projection.population import Dynamics, Population
from engine.projection.start import (
    assessed_numbers,
    f_pattern,
    size_errors,
    start_spread,
    starting_numbers,
)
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
    f: Floats  # on the scale in force
    fleet_catch: Floats  # [fleet, simulation]
    fleet_landings: Floats | None  # None if all is landed
    capped: Bools  # [simulation]: f_cap left the catch short
    total_catch: Floats  # [simulation]: exactly what was asked for, where that could be taken
    effort: Effort

    @property
    def limits(self) -> Limits | None:
        return self.effort.limits


class Paths(NamedTuple):
    """The whole stock [year, simulation], from the terminal year."""

    ssb: Floats
    capped: Bools


def run(
    batches: Sequence[Population],
    plan: Iterable[Fishing],
    luck: Iterator[Floats] | None = None,
) -> Iterator[Year]:
    """Take `batches` through each year of `plan`, in place.

    `luck` is each later year's, for its recruits. Without it, those are as expected.
    """
    ends = list(accumulate((batch.size for batch in batches), initial=0))
    is_long = sum(batch.numbers.size for batch in batches) > LONG_JOB

    def advance(fishing: Fishing, drawn: Floats | None, at: int) -> Year:
        stock = batches[at]
        if stock.is_fished:
            stock.age(None if drawn is None else drawn[:, ends[at] : ends[at + 1]])
        recruits, effort = stock.first_age, fishing.effort(stock)
        f = stock.shown_f(effort.f, effort.by_fleet)
        ssb, catches, landings = stock.fish(effort.f, effort.by_fleet)
        catch, by_fleet, wanted = catches.sum(axis=0), catches.sum(axis=1), effort.wanted
        capped = np.zeros(stock.size, np.bool_) if effort.capped is None else effort.capped
        total = catch.sum(axis=0) if wanted is None else np.where(capped, catch.sum(axis=0), wanted)
        landed = None if landings is catches else landings.sum(axis=1)
        effort = effort._replace(capped=None, wanted=None)
        return Year(ssb, catch, recruits, f, by_fleet, landed, capped, total, effort)

    for fishing in plan:
        drawn = next(luck) if luck and batches[0].is_fished else None
        work, parts = partial(advance, fishing, drawn), range(len(batches))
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
    fished: Year

    @property
    def ssb(self) -> float:
        return float(self.fished.ssb.sum())

    @property
    def catch(self) -> float:
        return float(self.fished.total_catch.item())

    @property
    def fleet_catch(self) -> Floats:
        return self.fished.fleet_catch[:, 0]

    @property
    def fleet_landings(self) -> Floats:
        landed = self.fished.fleet_landings
        return self.fleet_catch if landed is None else landed[:, 0]

    @property
    def landings(self) -> float:
        is_all = self.fished.fleet_landings is None
        return self.catch if is_all else float(self.fleet_landings.sum())

    @property
    def recruits(self) -> float:
        return float(self.fished.recruits.sum())

    @property
    def regional_f(self) -> Floats:
        """Fully selected."""
        return self.fished.effort.f[:, 0]

    @property
    def full_f(self) -> float:
        """The hardest-fished region's."""
        return float(self.regional_f.max())

    @property
    def f(self) -> float:
        """The hardest-fished region's, on the scale in force."""
        return float(self.fished.f.max())

    @cached_property
    def fleet_f(self) -> Floats:
        """[fleet, region]: each multiplies its fleet's own selectivity."""
        f, by_fleet = self.fished.effort.f, self.fished.effort.by_fleet
        return (self.start.fleet_f(f) if by_fleet is None else by_fleet)[..., 0]

    @property
    def reported_f(self) -> float | None:
        """On the assessment's scale, if the stock has one."""
        found = self.start.reported_f(0.0, self.fleet_f[..., None])
        return None if found is None else float(found.max())

    @property
    def fell_short(self) -> bool:
        return bool(self.fished.capped[0])

    @property
    def limits(self) -> Limits | None:
        return self.fished.limits

    @cached_property
    def next_start(self) -> Population:
        return self.end.copy().age()


def at_mean(start: Population, fishing: Fishing) -> MeanYear:
    """`run` for one year, leaving `start` as it is."""
    end = start.copy()
    (year,) = run([end], [fishing])
    return MeanYear(start, end, year)


def onwards(start: Population, policy: Callable[[int], Fishing]) -> Iterator[MeanYear]:
    """This year and every later one, each fished as `policy` says for it."""
    while True:
        year = at_mean(start, policy(start.year))
        yield year
        start = year.next_start


def dynamics_of(stock: Stock, recruitment: Recruits) -> Dynamics:
    schedules = (last_year(stock).biology, *stock.schedules[1:])
    cap, scale = stock.settings.f_cap, f_scale_of(stock)
    return Dynamics(schedules, f_pattern(stock), recruitment, cap, scale)


def as_assessed(stock: Stock, recruitment: Recruits | None = None) -> Population:
    """One simulation at the start of the terminal year, with the expected recruits."""
    numbers = assessed_numbers(stock)
    dynamics = dynamics_of(stock, recruitment or expected_recruits(stock))
    start = Population.of(dynamics, stock.terminal_year, numbers)
    if (survivors := estimated_survivors(stock)) is not None:
        start.survivors = survivors[..., None]
    return start


def varies(stock: Stock) -> bool:
    """Whether its simulations can differ."""
    return is_random(stock) or start_spread(stock) is not None or bool(sigmas_of(stock))


class Simulator:
    """A stock ready to run. Every plan meets the same starting numbers and the same luck."""

    def __init__(self, stock: Stock, numbers: Floats | None = None) -> None:
        """`numbers` [draw, region, sex, age] replace the stock's own."""
        self.stock = stock
        self.starts = starting_numbers(stock) if numbers is None else numbers
        self.spread = start_spread(stock) if numbers is None else None
        self.survivors = estimated_survivors(stock) if numbers is None else None
        self.recruitment, self.sigmas = simulated_recruits(stock), sigmas_of(stock)
        self.is_random = is_random(stock) or bool(self.sigmas)  # the seed matters
        is_drawn = self.is_random or self.spread not in (None, "draws")
        self.simulations = stock.settings.simulations if is_drawn else len(self.starts)
        self.dynamics = dynamics_of(stock, self.recruitment)
        self._cells = self.simulations * self.starts[0].size
        self._cells *= 1 + 2 * len(self.sigmas) * len(stock.axes.fleets)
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
        return run(self._batches(), plan, recruitment_luck(self.stock, self.simulations))

    def _batches(self) -> list[Population]:
        stock, batches = self.stock, []
        draws = np.arange(self.simulations) % len(self.starts)
        by_cell = floats(np.moveaxis(self.starts, 0, -1))
        for at, first in enumerate(range(0, self.simulations, _BATCH)):
            part = draws[first : first + _BATCH]
            batch = Population(self.dynamics, stock.terminal_year, by_cell.take(part, axis=-1))
            errors: float | Floats = 1.0
            if self.spread not in (None, "draws"):
                errors = size_errors(stock, np.arange(first, first + part.size))
                batch.numbers *= errors
            if self.survivors is not None:
                batch.survivors = self.survivors[..., None] * errors
            if self.sigmas:
                batch.varied = Varied(self.sigmas, stock.settings.seed, at, part.size)
            batches.append(batch)
        return batches
