"""Many simulations of one stock, side by side, at one moment. Arrays end in [simulation]."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Bools, Floats, floats
from engine.dynamics.cohorts import age_recruit_and_move, solve_catch, spawn_and_fish
from engine.dynamics.recruitment import CurveRecruits, SteadyRecruits
from engine.stock.biology import Biology

_ANY_F = 100.0  # the highest that a setting can hold


class Dynamics(NamedTuple):
    """How a stock goes from year to year."""

    schedules: Sequence[Biology]  # of each year from the first; the last holds for ever
    pattern: Floats  # [region]: how a catch is shared, as F over the hardest-fished region's
    recruitment: SteadyRecruits | CurveRecruits
    f_cap: float


class Fished(NamedTuple):
    """What comes of a year's fishing."""

    regional_ssb: Floats  # [region, simulation]
    catches: Floats  # [fleet, region, simulation]

    @property
    def ssb(self) -> Floats:
        return np.asarray(self.regional_ssb.sum(axis=0))

    @property
    def catch(self) -> Floats:
        return np.asarray(self.catches.sum(axis=(0, 1)))


@dataclass(eq=False)
class Population:
    """`fish` and `age` change it in place, to spare memory. To branch off, take a `copy`."""

    dynamics: Dynamics
    year: int
    numbers: Floats  # [region, sex, row of `cohorts`, simulation]
    step: int = 0  # years since the first
    is_fished: bool = False  # then `numbers` are the survivors at the end of the year
    past_ssb: dict[int, Floats] = field(
        default_factory=dict
    )  # by step, while recruits depend on it
    first_f: Floats | None = None  # [region, simulation]
    last_f: Floats | None = None
    recruits: Floats | None = None  # [region, simulation]: this year's, before they moved

    @classmethod
    def of(cls, dynamics: Dynamics, year: int, numbers: Floats) -> "Population":
        """One simulation, from `numbers` [region, sex, age]."""
        return cls(dynamics, year, floats(numbers[..., None]))

    @property
    def size(self) -> int:
        return int(self.numbers.shape[-1])

    @property
    def biology(self) -> Biology:
        schedules = self.dynamics.schedules
        return schedules[min(self.step, len(schedules) - 1)]

    @property
    def at_age(self) -> Floats:
        """The numbers [region, sex, age, simulation]."""
        return np.roll(self.numbers, self.step, axis=2)

    @property
    def last_ssb(self) -> Floats:
        return np.asarray(self.past_ssb[self.step - 1].sum(axis=0))

    def copy(self) -> "Population":
        return replace(self, numbers=self.numbers.copy(), past_ssb=dict(self.past_ssb))

    def seen_with(self, error: float | Floats) -> "Population":
        """As a manager sees it whose assessment is out by the factor `error` [simulation]."""
        past = {step: ssb * error for step, ssb in self.past_ssb.items()}
        return replace(self, numbers=floats(self.numbers * error), past_ssb=past)

    def rates(self, f: float | Floats) -> Floats:
        """`f` spread over [region, simulation]."""
        spread = np.empty((len(self.numbers), self.size))
        spread[:] = f
        return spread

    def at(self, f: float | Floats) -> Fished:
        """What fishing at `f` would give."""
        return self._fished(self.numbers.copy(), self.rates(f))

    def f_taking(self, catch: float | Floats, cap: float, pattern: Floats) -> tuple[Floats, Bools]:
        """The multiple of `pattern` [region] that takes `catch`, and where `cap` left it short."""
        f, wanted = np.zeros(self.size), np.empty(self.size)
        if self.last_f is not None:
            np.minimum(self.last_f.max(axis=0), cap, out=f)  # the first guess
        wanted[:] = catch
        model = self.biology.model
        return f, solve_catch(model, self.numbers, self.step, pattern, wanted, float(cap), f)

    def ssb_after(self, catch: Floats) -> Floats:
        """This year's SSB under a catch that a rule sets, which `f_cap` does not touch."""
        if not self.biology.f_before_spawning:
            return self.at(0.0).ssb
        pattern = self.dynamics.pattern
        return self.at(pattern[:, None] * self.f_taking(catch, _ANY_F, pattern)[0]).ssb

    def fish(self, f: Floats) -> Fished:
        """Spawn and fish at `f` [region, simulation]."""
        fished = self._fished(self.numbers, f)
        self.past_ssb[self.step], self.last_f, self.is_fished = fished.regional_ssb, f, True
        self.past_ssb.pop(self.step - self.dynamics.recruitment.lag, None)
        self.first_f = f if self.first_f is None else self.first_f
        return fished

    def age(self, deviations: float | Floats = 1.0) -> "Population":
        """Begin the next year, with the expected recruits times `deviations`."""
        self.year, self.step, self.is_fished = self.year + 1, self.step + 1, False
        expected = self.dynamics.recruitment.of_simulations(self.step, self.past_ssb)
        self.recruits = self.rates(expected * deviations)
        age_recruit_and_move(self.biology.model, self.numbers, self.step, self.recruits)
        return self

    def _fished(self, numbers: Floats, f: Floats) -> Fished:
        biology = self.biology
        sums = spawn_and_fish(biology.model, biology.fleet_weights, numbers, self.step, f)
        return Fished(sums[0], sums[1:])
