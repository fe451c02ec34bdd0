"""The recruitment model `table`: each simulation and year picks one of several models."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.base.errors import MissingInputError
from engine.base.solvers import largest
from engine.dynamics.luck import stream
from engine.dynamics.per_recruit import lifetime_sums
from engine.stock.recruit_models import Mixture, mixture_of
from engine.stock.stock import Stock

_PURPOSE = 2_100  # in a key of three parts, so that no other stream has it
_TRIALS = np.geomspace(1e-6, 1e15, 5_000)  # thousands of recruits, 1% apart


@dataclass(frozen=True, eq=False)
class TableRecruits:
    """Recruits from the whole stock's SSB of `lag` years before, shared among regions."""

    mixture: Mixture
    shares: Floats  # [region]
    terminal_year: int
    lag: int
    earlier_ssb: Mapping[int, float]  # by steps below 0, where history has it
    cautions: tuple[str, ...] = ()

    @classmethod
    def of(cls, stock: Stock) -> "TableRecruits":
        if "recruitment" not in stock.tables:
            raise MissingInputError(
                "[[recruitment_model]] [[table]] needs the table recruitment, with the columns "
                "component and kind. Add it, or use another model."
            )
        mixture, last, lag = (
            mixture_of(stock.tables),
            stock.terminal_year,
            stock.settings.recruitment_lag,
        )
        if lag is None:
            lag = max(1, stock.biology.axes.ages[0])
        past = dict(zip((stock.years - last).tolist(), stock.series("ssb").tolist(), strict=True))
        earlier = {step: past[step] for step in range(1 - lag, 0) if past.get(step, -1) >= 0}
        cautions = []
        lacking = [str(last + step) for step in range(1 - lag, 0) if step not in earlier]
        if lacking and mixture.mean is None:
            cautions.append(
                f"history has no ssb for {', '.join(lacking)}, so recruits follow the SSB of "
                f"{last} instead."
            )
        typed, mean = stock.settings.mean_recruitment, mixture.mean
        if typed is not None and mean is not None and not math.isclose(typed, mean, rel_tol=1e-3):
            cautions.append(
                f"Future recruits come from the table recruitment, and average "
                f"{words.estimate(mean)} thousand. The [[mean_recruitment]] of "
                f"{words.estimate(typed)} sets only the reference points: to project with it too, "
                "set [[recruitment_model]] to [[mean]]."
            )
        if (
            mean is None
            and stock.mean_recruitment is None
            and (settled := recruits_at_target(stock))
        ):
            cautions.append(
                f"With no [[mean_recruitment]], a rule's targets rest on {words.estimate(settled)} "
                "thousand recruits, where the table recruitment settles at the SPR target."
            )
        return cls(mixture, stock.recruitment_shares, last, lag, earlier, tuple(cautions))

    @property
    def mean(self) -> float | None:
        """Mean recruits, if they do not depend on SSB."""
        return self.mixture.mean

    def of_simulations(
        self, step: int, ssb: Sequence[Floats] | Mapping[int, Floats], luck: Floats | None = None
    ) -> Floats:
        """Recruits [region, simulation], `step` years after the terminal one.

        `ssb` is [region, simulation] by step. Without `luck`, from `table_luck`, they are the mean.
        """
        spawned = step - self.lag
        spawners = ssb[max(spawned, 0)].sum(axis=0)
        if spawned in self.earlier_ssb:
            spawners = np.full(spawners.shape, self.earlier_ssb[spawned])
        chances = self.mixture.chances_in(self.terminal_year + spawned)
        if luck is None:
            return np.outer(self.shares, self.mixture.expected(chances, spawners))
        spawners = np.broadcast_to(spawners, luck.shape[1:])
        picked = np.searchsorted(chances.cumsum()[:-1], luck[0], "right")
        recruits = np.empty(spawners.size)
        for number, component in enumerate(self.mixture.components):
            its = picked == number
            recruits[its] = component.recruits(spawners[its], luck[1:, its])
        return np.outer(self.shares, recruits)


def recruits_at_target(stock: Stock) -> float | None:
    """The most recruits that replace themselves at the SPR target; None if there is no most."""
    if not {"recruitment", "at_age"} <= stock.tables.keys():
        return None
    mixture = mixture_of(stock.tables)
    unfished = lifetime_sums(stock.biology.model, 0.0, stock.recruitment_shares)[0]

    def spare(recruits: Floats) -> Floats:
        ssb = recruits * unfished * stock.settings.spr_target
        return mixture.expected(mixture.chances[-1], ssb) - recruits

    enough = np.flatnonzero(spare(_TRIALS) >= 0)  # two stages can settle at two levels
    if not enough.size or enough[-1] == _TRIALS.size - 1:
        return None
    low, high = _TRIALS[enough[-1] : enough[-1] + 2]
    return float(low + largest(lambda more: spare(low + more), np.array([high - low]))[0])


def table_luck(stock: Stock, step: int, simulations: int) -> Floats:
    """One year's random numbers [3, simulation]: uniform for model and list, then normal."""
    pick, item, error = (stream(stock.settings.seed, _PURPOSE, step, part) for part in range(3))
    return np.array(
        [pick.random(simulations), item.random(simulations), error.standard_normal(simulations)]
    )
