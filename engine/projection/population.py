"""Many simulations of one stock, side by side, at one moment. Arrays end in [simulation]."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Bools, Floats, floats
from engine.base.solvers import largest
from engine.dynamics.cohorts import (
    Cells,
    age_recruit_and_move,
    fish_by_fleet,
    solve_catch,
    spawn_and_fish,
)
from engine.dynamics.f_scale import ANY_F, FScale, full_f
from engine.dynamics.recruitment import Recruits
from engine.dynamics.varied import Varied, cells_of
from engine.projection.fleets import Exposure, allocated
from engine.stock.biology import Biology

_SHORT = 1e-9  # of a catch


class Dynamics(NamedTuple):
    """How a stock goes from year to year."""

    schedules: Sequence[Biology]  # of each year from the first; the last holds for ever
    pattern: Floats  # [region]: how a catch is shared, as F over the hardest-fished region's
    recruitment: Recruits
    f_cap: float  # as typed
    scale: FScale | None = None


class Fished(NamedTuple):
    """What comes of a year's fishing."""

    regional_ssb: Floats  # [region, simulation]
    catches: Floats  # [fleet, region, simulation]
    landings: Floats  # the same array, if all is landed

    @property
    def ssb(self) -> Floats:
        return np.asarray(self.regional_ssb.sum(axis=0))

    @property
    def catch(self) -> Floats:
        return np.asarray(self.catches.sum(axis=(0, 1)))

    @property
    def landed(self) -> Floats:
        return np.asarray(self.landings.sum(axis=(0, 1)))


@dataclass(eq=False)
class Population:
    """`fish` and `age` change it in place, to spare memory. To branch off, take a `copy`.

    Every F is fully selected, unless it is said to be typed or shown.
    """

    dynamics: Dynamics
    year: int
    numbers: Floats  # [region, sex, row of `cohorts`, simulation]
    step: int = 0  # years since the first
    is_fished: bool = False  # then `numbers` are the survivors at the end of the year
    past_ssb: dict[int, Floats] = field(default_factory=dict)  # by step, while recruits need it
    first_f: Floats | None = None  # [region, simulation]
    last_f: Floats | None = None
    recruits: Floats | None = None  # [region, simulation]: this year's, before they moved
    survivors: Floats | None = None  # next year's numbers by age, where above 0: estimates
    varied: Varied | None = None
    _cells: Cells | None = field(default=None, init=False)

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

    @property
    def first_age(self) -> Floats:
        """This year's recruits [region, simulation]."""
        return self.numbers[:, :, 0].sum(axis=1) if self.recruits is None else self.recruits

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

    def fleet_f(self, f: Floats) -> Floats:
        """Each fleet's F [fleet, region, simulation], at the stock's `f` [region, simulation]."""
        biology = self.biology
        if biology.allocation is not None:
            return allocated(biology, biology.allocation, f, self.cells, self.numbers, self.step)
        fixed = 0.0 if biology.fixed_f is None else biology.fixed_f[..., None]
        return np.asarray(biology.fleet_shares[..., None] * f + fixed)

    def reported_f(self, f: float | Floats, by_fleet: Floats | None = None) -> Floats | None:
        """`f` on the assessment's scale [region, simulation], if the stock has one."""
        if (scale := self.dynamics.scale) is None:
            return None
        by_fleet = self.fleet_f(self.rates(f)) if by_fleet is None else by_fleet
        return scale.reported(self.biology, by_fleet, lambda: self.at_age)

    def shown_f(self, f: float | Floats, by_fleet: Floats | None = None) -> Floats:
        """`f` on the scale in force [region, simulation]."""
        reported = self.reported_f(f, by_fleet) if self._converts_f else None
        return self.rates(f) if reported is None else reported

    def full_f(self, typed: float | Floats) -> Floats:
        """The F [region, simulation] that an F typed on the scale in force means this year."""
        wanted = self.rates(typed)
        if (scale := self.dynamics.scale) is None or not scale.is_in_force:
            return wanted

        def figure(f: Floats) -> Floats:
            return self.shown_f(f.reshape(wanted.shape)).ravel()

        return full_f(figure, wanted.ravel(), is_linear=self._is_linear).reshape(wanted.shape)

    @property
    def f_cap(self) -> float:
        """One cap serves all simulations, so a scale that goes by their numbers leaves it ours."""
        return self.full_cap() if self._converts_f and self._is_linear else self.dynamics.f_cap

    def full_cap(self) -> float:
        """`f_cap` on our scale. One that never gets so high, like catch over biomass, keeps it."""
        cap, pattern = self.dynamics.f_cap, self.dynamics.pattern
        full = self.full_f(cap)[:, 0]
        reach = (full < ANY_F) & (pattern > 0)
        return max(cap, float(min(full[reach] / pattern[reach], default=cap)))

    def at(self, f: float | Floats, by_fleet: Floats | None = None) -> Fished:
        """What fishing at `f` would give, or at each fleet's own F."""
        return self._fished(self.rates(f), by_fleet, kills=False)

    @property
    def cells(self) -> Cells:
        if self._cells is None:
            biology, varied = self.biology, self.varied
            self._cells = varied.cells(biology, self.step) if varied else cells_of(biology)
        return self._cells

    def exposure(self, by_fleet: Floats, *, kills: bool = False) -> Exposure:
        sums = fish_by_fleet(self.cells, self.numbers, self.step, floats(by_fleet), kills)
        return Exposure(sums[0], sums[1], sums[2], sums[3, 0])

    def f_taking(
        self, catch: float | Floats, cap: float, pattern: Floats, *, as_landings: bool = False
    ) -> tuple[Floats, Bools]:
        """The multiple of `pattern` [region] that takes `catch`, and where `cap` left it short."""
        wanted = np.empty(self.size)
        wanted[:] = catch
        if not self._is_one_gear:

            def spare(f: Floats) -> Floats:
                fished = self.at(pattern[:, None] * f)
                return wanted - (fished.landed if as_landings else fished.catch)

            f = largest(spare, np.full(self.size, float(cap)))
            return f, (f == cap) & (spare(f) > _SHORT * wanted)
        model = (self.biology.landings_only if as_landings else self.biology).model
        return solve_catch(model, self.numbers, self.step, pattern, wanted, float(cap))

    def ssb_after(self, catch: Floats) -> Floats:
        """This year's SSB under a catch that a rule sets, which `f_cap` does not touch."""
        if not self.biology.f_before_spawning:
            return self.at(0.0).ssb
        pattern = self.dynamics.pattern
        return self.at(pattern[:, None] * self.f_taking(catch, ANY_F, pattern)[0]).ssb

    def fish(self, f: Floats, by_fleet: Floats | None = None) -> Fished:
        """Spawn and fish at `f` [region, simulation], or at each fleet's own F."""
        fished = self._fished(f, by_fleet, kills=True)
        self.past_ssb[self.step], self.last_f, self.is_fished = fished.regional_ssb, f, True
        self.past_ssb.pop(self.step - max(self.dynamics.recruitment.lag, 1), None)
        self.first_f = f if self.first_f is None else self.first_f
        return fished

    def age(self, luck: Floats | None = None) -> "Population":
        """Begin the next year. Without `luck`, its recruits are the expected ones."""
        self.year, self.step, self.is_fished = self.year + 1, self.step + 1, False
        self._cells, recruitment = None, self.dynamics.recruitment
        estimated, self.survivors = self.survivors, None
        born = (
            recruitment.of_simulations(self.step, self.past_ssb, luck) if recruitment.lag else 0.0
        )
        self.recruits = self.rates(born)
        age_recruit_and_move(self.biology.model, self.numbers, self.step, self.recruits)
        if estimated is not None:
            rolled = np.roll(estimated, -self.step, axis=2)
            np.copyto(self.numbers, rolled, where=rolled > 0)
        if not recruitment.lag:
            self._recruit_from_this_year(luck)
        if estimated is not None and estimated[:, :, 0].any():
            self.recruits = self.numbers[:, :, -self.step % estimated.shape[2]].sum(axis=1)
        return self

    def _recruit_from_this_year(self, luck: Floats | None) -> None:
        """From the older fish alone. If fishing precedes spawning, last year's F stands in."""
        model, youngest = self.biology.model, self.numbers[:, :, -self.step % self.numbers.shape[2]]
        estimated, youngest[:] = youngest.copy(), 0.0
        ssb = {self.step: self.at(0.0 if self.last_f is None else self.last_f).regional_ssb}
        self.recruits = self.rates(self.dynamics.recruitment.of_simulations(self.step, ssb, luck))
        born = np.einsum("fn,sft,s->tsn", self.recruits, model.movement[:, 0], model.sex_shares)
        youngest[:] = np.where(estimated > 0, estimated, born)

    @property
    def _converts_f(self) -> bool:
        return self.dynamics.scale is not None and self.dynamics.scale.is_in_force

    @property
    def _is_linear(self) -> bool:
        scale = self.dynamics.scale
        return scale is not None and scale.is_linear and self.biology.allocation is None

    @property
    def _is_one_gear(self) -> bool:
        """Whether F at age is the stock's F times one selectivity, which is quicker to run."""
        biology = self.biology
        return biology.fixed_f is None and biology.allocation is None and self.varied is None

    def _fished(self, f: Floats, by_fleet: Floats | None, *, kills: bool) -> Fished:
        biology = self.biology
        is_all_landed = biology.landed_fraction is None
        if by_fleet is None and self._is_one_gear:
            model, weights = biology.model, biology.fleet_weights
            sums = spawn_and_fish(model, weights, self.numbers, self.step, f, kills)
            catches = sums[1 : 1 + len(biology.fleet_shares)]
            return Fished(sums[0], catches, catches if is_all_landed else sums[-len(catches) :])
        by_fleet = self.fleet_f(f) if by_fleet is None else by_fleet
        found = self.exposure(by_fleet, kills=kills)
        catches = by_fleet * found.catch
        return Fished(found.ssb, catches, catches if is_all_landed else by_fleet * found.landings)
