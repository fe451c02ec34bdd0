"""How soon a stock could rebuild, and the constant F that rebuilds it by a date.

After the National Standard 1 guidelines (81 FR 71858). Rebuilt means SSB at or above its target.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from engine.base import limits, progress
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.solvers import largest
from engine.council.rule import Rule
from engine.council.stated import Stated
from engine.dynamics.per_recruit import equilibrium
from engine.projection.fishing import Fishing, Prescribed, Rate
from engine.projection.population import Population
from engine.projection.simulator import Simulator, onwards
from engine.stock.biology import Biology

LONGEST = 100  # years looked ahead for Tmin
_USUAL_T_MAX = 10
_USUAL_TRIALS = 20  # of F, for the cap on work and the progress bar


@dataclass(frozen=True, slots=True)
class Rebuilding:
    """Times are years after `start_year`, the first with no stated catch."""

    start_year: int
    t_min: int | None
    generation_time: float
    t_max: int | None
    t_at_75_percent: int | None
    target_year: int | None
    f_rebuild: float | None


@dataclass(frozen=True, eq=False)
class Recovery:
    """The stock from the first year with no stated catch, at a constant F on the scale in force.

    What is stated of a later year, or of a fleet, is taken whatever that F is.
    """

    start: Population
    stated: Sequence[Fishing]  # the years before it, the terminal one first
    stated_ssb: Sequence[float]  # in those years
    simulator: Simulator | None  # None if nothing is random
    later: Stated

    def ssb(self, f: float, last_year: int) -> list[float]:
        """Each year's from the start, at mean recruitment."""
        return list(
            islice(self._ssb_onwards(Rate(f, is_typed=True)), last_year - self.start.year + 1)
        )

    def simulated_ssb(self, f: float, last_year: int) -> Floats:
        """[year, simulation], from the terminal year."""
        assert self.simulator is not None
        return self.simulator.paths(self._plan(f, last_year)).ssb

    def years_to(self, target: float, fishing: Fishing) -> int | None:
        path = enumerate(islice(self._ssb_onwards(fishing), LONGEST + 1))
        return next((years for years, ssb in path if ssb >= target), None)

    def f_reaching(self, target: float, year: int, chance: float | None) -> float | None:
        """The largest F that leaves `target` in `year`: at mean recruitment, or with `chance`."""
        trials: dict[float, float] = {}

        def spare(f: float) -> float:
            if f not in trials:
                progress.report(len(trials) / _USUAL_TRIALS, "Finding the rebuilding F")
                reached = (
                    self.ssb(f, year)[-1] if chance is None else self._ssb_with(chance, f, year)
                )
                trials[f] = reached - target
            return trials[f]

        if chance is not None and self.simulator:
            self.simulator.check_work(_USUAL_TRIALS * len(self._plan(0.0, year)))
        if spare(0.0) < 0:
            return None
        most = np.array([self.start.dynamics.f_cap])
        return float(largest(lambda f: np.array([spare(f.item())]), most).item())

    def _ssb_with(self, chance: float, f: float, year: int) -> float:
        """The SSB that a share `chance` of simulations reach. Unlike a share, it is smooth in F."""
        reached = np.sort(self.simulated_ssb(f, year)[-1])
        return float(reached[-max(math.ceil(chance * reached.size - 1e-9), 1)])

    def _ssb_onwards(self, fishing: Fishing) -> Iterator[float]:
        years = onwards(self.start, lambda year: self.later.around(year, fishing))
        return (year.ssb for year in years)

    def _plan(self, f: float, last_year: int) -> list[Fishing]:
        years = range(self.start.year, last_year + 1)
        return [*self.stated, *(self.later.around(year, Rate(f, is_typed=True)) for year in years)]


def rebuilding_plan(recovery: Recovery, rule: Rule, biology: Biology) -> Rebuilding:
    start, settings = recovery.start.year, rule.settings
    t_min, generation = recovery.years_to(rule.ssb_msy, Rate(0.0)), generation_time(biology)
    t_max = None
    if t_min is not None:
        t_max = _USUAL_T_MAX if t_min <= _USUAL_T_MAX else t_min + math.floor(generation + 0.5)
    year, f = settings.rebuild_by, None
    if year is None and t_max is not None:
        year = start + t_max
    if year is not None:
        if year < start:
            raise InputError(
                f"[[rebuild_by]] cannot be {year}: the catches up to {start - 1} are "
                "already stated. "
                f"Enter {start} or later, or clear [[expected_catch]]."
            )
        limits.within(
            year - start, limits.YEARS, "years to rebuild", "Set an earlier [[rebuild_by]]."
        )
        f = recovery.f_reaching(rule.ssb_msy, year, settings.rebuild_probability)
    at_75_percent = recovery.years_to(rule.ssb_msy, Prescribed(rule.at_f_msy(0.75)))
    return Rebuilding(start, t_min, generation, t_max, at_75_percent, year, f)


def generation_time(biology: Biology) -> float:
    """The mean age of spawning in the unfished stock, the plus group at its own mean age."""
    model = biology.model
    numbers, _ = equilibrium(model, np.zeros(len(biology.axes.regions)), biology.recruitment_shares)
    ages = np.broadcast_to(np.array(biology.axes.ages, dtype=float), numbers.shape).copy()
    if biology.plus_group:
        ages[..., -1] += 1 / np.expm1(model.natural_mortality[..., -1])
    return float(np.average(ages, weights=numbers * model.fecundity))
