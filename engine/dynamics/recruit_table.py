"""The recruitment model `table`: each simulation and year picks one of several models."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.base.errors import MissingInputError
from engine.dynamics.luck import stream
from engine.stock.recruit_models import Mixture, mixture_of
from engine.stock.stock import Stock

_PURPOSE = 2_100  # in a key of three parts, so that no other stream has it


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


def table_luck(stock: Stock, step: int, simulations: int) -> Floats:
    """One year's random numbers [3, simulation]: uniform for model and list, then normal."""
    pick, item, error = (stream(stock.settings.seed, _PURPOSE, step, part) for part in range(3))
    return np.array(
        [pick.random(simulations), item.random(simulations), error.standard_normal(simulations)]
    )
