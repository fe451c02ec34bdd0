"""A year of the stock that is yet to be fished, on the model of `project` with nothing random."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.forecast.recruitment import CurveRecruits, SteadyRecruits
from engine.forecast.step import Fished, f_for_catch, fished, next_numbers
from engine.stock.model import Model

ROUNDING = 1e-9  # relative: what solving for a catch may leave
_ANY_F = 100.0  # the highest that a setting can hold


class Dynamics(NamedTuple):
    model: Model
    pattern: Floats  # [region]: how a catch is shared, as F over the hardest-fished region's
    recruitment: SteadyRecruits | CurveRecruits
    f_cap: float


class Taken(NamedTuple):
    """How a year was fished, and what came of it."""

    f: float | Floats  # one for all regions, or one each
    outcome: Fished
    fell_short: bool = False

    @property
    def highest_f(self) -> float:
        return self.f if isinstance(self.f, float) else float(np.max(self.f))


@dataclass(frozen=True, eq=False)
class Season:
    dynamics: Dynamics
    year: int
    numbers: Floats  # [region, sex, age], at its start
    past_ssb: tuple[Floats, ...] = ()  # [region], of each year since the run began
    _tried: dict[float, Taken] = field(default_factory=dict)

    @property
    def last_ssb(self) -> float:
        return float(self.past_ssb[-1].sum())

    def at(self, f: float | Floats) -> Taken:
        if isinstance(f, np.ndarray):
            return Taken(f, fished(self.dynamics.model, self.numbers, f))
        if f not in self._tried:
            self._tried[f] = Taken(float(f), fished(self.dynamics.model, self.numbers, f))
        return self._tried[f]

    def catch_at(self, f: float) -> float:
        return self.at(f).outcome.catch

    def ssb_at(self, f: float) -> float:
        return self.at(f).outcome.ssb

    def taking(self, catch: float, at_least_cap: float = 0.0) -> Taken:
        """The year under a catch that is shared among regions as in `project`."""
        model, pattern, _, cap = self.dynamics
        f, short = f_for_catch(model, self.numbers, pattern, catch, max(cap, at_least_cap))
        outcome = fished(model, self.numbers, f * pattern)
        return Taken(f * pattern, outcome if short else outcome._replace(catch=catch), short)

    def ssb_after(self, catch: float) -> float:
        """For a catch that a rule sets, which `f_cap` does not touch."""
        return self.taking(catch, _ANY_F).outcome.ssb

    def f_taking(self, catch: float, most: float) -> float:
        """The F, the same in all regions and at most `most`, that takes `catch`."""
        everywhere = np.ones(len(self.numbers))
        return f_for_catch(self.dynamics.model, self.numbers, everywhere, catch, most)[0]

    def after(self, taken: Taken) -> "Season":
        past = (*self.past_ssb, taken.outcome.regional_ssb)
        recruits = self.dynamics.recruitment.of_year(len(past), past)
        numbers = next_numbers(self.dynamics.model, taken.outcome.survivors, recruits)
        return Season(self.dynamics, self.year + 1, numbers, past)

    def onwards(self, policy: Callable[["Season"], Taken]) -> Iterator[tuple["Season", Taken]]:
        """This year and every later one, each fished by `policy`."""
        season = self
        while True:
            taken = policy(season)
            yield season, taken
            season = season.after(taken)
