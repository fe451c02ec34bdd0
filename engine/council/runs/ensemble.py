"""The OFL over weighted runs, as a mixture of lognormals. Nothing is simulated."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from engine.council.runs.histories import log_sd
from engine.council.runs.run import Run

_FORGIVEN = 1e-9
_STEPS = 2**52  # between the least and greatest log OFL
_REACH = 9  # standard deviations


class Component(NamedTuple):
    weight: float
    median: float
    sigma: float  # of log OFL

    @property
    def is_exact(self) -> bool:
        return self.sigma == 0 or self.median == 0

    def share_up_to(self, ofl: float) -> float:
        if self.is_exact or ofl == 0:
            return self.weight * (self.median <= ofl)
        return self.weight * NormalDist(math.log(self.median), self.sigma).cdf(math.log(ofl))


@dataclass(frozen=True)
class Ensemble:
    components: tuple[Component, ...]  # one a run
    abc: float  # the base's

    def share_up_to(self, ofl: float) -> float:
        return sum(each.share_up_to(ofl) for each in self.components)

    def quantile(self, share: float) -> float:
        """The least OFL at which the distribution reaches `share`."""
        share -= _FORGIVEN
        if self.share_up_to(0) >= share:
            return 0.0
        logs = [(math.log(each.median), each.sigma) for each in self.components if each.median]
        low = min(middle - _REACH * sigma for middle, sigma in logs) - 1
        high = max(middle + _REACH * sigma for middle, sigma in logs) + 1

        def ofl(step: int) -> float:
            return math.exp(low + (high - low) * step / _STEPS)

        # Bisection, for an exact run puts a jump in the distribution.
        return ofl(bisect_left(range(_STEPS), share, key=lambda at: self.share_up_to(ofl(at))))

    @property
    def sigma(self) -> float | None:
        """The SD of log OFL, within and between runs; None if some OFL is 0."""
        weights, medians, sigmas = np.array([each for each in self.components if each.weight]).T
        if not medians.all():
            return None
        between = np.log(medians) - weights @ np.log(medians)
        return math.sqrt(weights @ (sigmas**2 + between**2))

    @property
    def probability_overfishing(self) -> float:
        return min(self.share_up_to(self.abc * (1 - _FORGIVEN)), 1.0) if self.abc else 0.0

    def keys(self) -> dict[str, float | None]:
        """As JSON has them."""
        return {
            **{f"p{round(100 * share):02}": self.quantile(share) for share in (0.05, 0.5, 0.95)},
            "sigma": self.sigma,
            "probability_overfishing": self.probability_overfishing,
        }


def cv_of_ofl(run: Run) -> float:
    stated = (run.stock.settings.assessed_ofl_cv, run.stock.settings.ssb_cv)
    return next((cv for cv in stated if cv is not None), 0.0)


def ensemble_of(runs: Sequence[Run]) -> Ensemble:
    """Of runs that all have an OFL."""
    components = (Component(run.weight, run.ofl or 0.0, log_sd(cv_of_ofl(run))) for run in runs)
    return Ensemble(tuple(components), runs[0].abc or 0.0)
