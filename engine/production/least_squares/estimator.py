"""What the two ways of fitting, by observation error and by process error, have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.production.series import Series

F_BOX = (0.005, 0.995)
B_BOX = (0.5, 500.0)  # times the largest catch
DEPLETION_BOX = (0.05, 1.5)


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    f_msy: float  # catch over biomass, per year
    b_msy: float
    initial_depletion: float | None
    catchability: Floats  # [index]
    rss: float
    freedom: int
    biomass: Floats  # [year]
    fitted: Floats  # [index, year]
    residuals: Floats  # [index, year], unweighted; NaN without an observation
    spread: Floats  # (JᵀJ)⁻¹ of ln Fmsy and ln Bmsy; NaN if singular

    @property
    def msy(self) -> float:
        return self.f_msy * self.b_msy

    @property
    def variance(self) -> float:
        """s², kept above 0 so that an exact fit has intervals of no width."""
        return max(self.rss / self.freedom, 1e-300)

    @property
    def b_ratio(self) -> Floats:
        return self.biomass / self.b_msy

    def f_ratio(self, catch: Floats) -> Floats:
        return catch[: self.biomass.size] / self.biomass / self.f_msy


class Draws(NamedTuple):
    f_msy: Floats
    b_msy: Floats
    biomass: Floats  # in the last year that the fit has one

    @property
    def msy(self) -> Floats:
        return self.f_msy * self.b_msy


class Held(NamedTuple):
    b_msy: float
    rss: float


class Estimator(ABC):
    """A model bound to its data."""

    series: Series
    names: tuple[str, ...]  # of the indices as fitted
    values: Floats  # [index, year]
    n: int
    p: int

    @abstractmethod
    def estimate(self) -> Estimate | str:
        """The least-squares estimate, or why there is none."""

    @abstractmethod
    def without_last(self, years: int) -> "Estimator": ...

    @abstractmethod
    def holding(self, quantity: str, value: float) -> Held:
        """The best fit with f_msy, b_msy or msy held at `value`."""

    @abstractmethod
    def rss_across(self, f_msy: float, b_msy: Floats) -> Floats:
        """One row of the response surface."""

    @abstractmethod
    def redrawn(self, estimate: Estimate, count: int, random: np.random.Generator) -> Floats:
        """Bootstrap refits [draw, `Draws`]."""

    @abstractmethod
    def windows(self, firsts: Ints, last: int) -> Floats:
        """[window, (Fmsy, Bmsy, the first index's q)] for falling `firsts`; NaN if it failed."""

    @property
    def cost(self) -> int:
        """The work of one refit, in years and observations handled."""
        return self.series.years.size + self.n

    def box(self, quantity: str) -> tuple[float, float]:
        largest = float(self.series.catch.max())
        b_box = B_BOX[0] * largest, B_BOX[1] * largest
        msy_box = F_BOX[0] * b_box[0], F_BOX[1] * b_box[1]
        return {"f_msy": F_BOX, "b_msy": b_box, "msy": msy_box}[quantity]

    def data_problem(self, observations: str) -> str | None:
        if self.n <= self.p:
            return f"{self.n} {observations} cannot determine {self.p} parameters"
        if not self.series.catch.max() > 0:
            return "nothing was caught, so the stock's size cannot be told"
        return None
