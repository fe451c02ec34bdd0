"""Observation error: biomass follows the curve exactly, and the indices miss it by chance.

After Polacheck, Hilborn and Punt (1993).
"""

import math
from functools import cached_property

import numpy as np

from engine.base.arrays import Floats, Ints, floats
from engine.crosschecks.production.growth import peak_depletion
from engine.crosschecks.production.least_squares import kernels
from engine.crosschecks.production.least_squares.estimator import (
    DEPLETION_BOX,
    F_BOX,
    Estimate,
    Estimator,
    Held,
)
from engine.crosschecks.production.series import Series
from engine.crosschecks.production.statistics import resampled

_NAMES = ("Fmsy", "Bmsy", "the initial depletion")
_NEAR_SIDE = (math.log(1.01), -math.log(0.99))
_EXHAUSTED = 1e-5  # B/Bmsy: the search has stopped against collapse, and not at a minimum
# Minima crowd together at high rates, where the stock overshoots, so lines do too.
_LOG_RATES = np.log(np.linspace(np.cbrt(F_BOX[0]), np.cbrt(F_BOX[1]), 61) ** 3)
_RATE_BANDS = np.log([(F_BOX[0], 0.05), (0.05, 0.4), (0.4, F_BOX[1])])
_SLACK = 0.02
_DEPLETIONS = (0.12, 0.35, 0.7, 1.2)
_WHOLE = np.zeros(1, dtype=np.int64)


class ObservationError(Estimator):
    def __init__(self, series: Series, shape: float, depletion: float | None) -> None:
        """A `depletion` of None is estimated."""
        self.series, self.shape, self.depletion = series, shape, depletion
        self.names, self.values = series.names, series.indices
        year, index = (np.array(at, dtype=np.int64) for at in np.nonzero(series.observed.T))
        weight = 1 / series.log_variances[index, year]
        self.is_weighted = bool(year.size) and not np.isnan(weight).any()
        weight = weight / weight.mean() if self.is_weighted else np.ones(year.size)
        logs = np.log(series.indices[index, year])
        curve = float(shape), peak_depletion(float(shape))
        self.problem = kernels.Problem(
            floats(series.catch), year, index, logs, weight, len(self.names), *curve, 0.0
        )
        self.n = year.size
        self.p = self._parameters(np.unique(index).size)

    @property
    def cost(self) -> int:
        return super().cost * (1 if self.depletion else len(_DEPLETIONS))

    def estimate(self) -> Estimate | str:
        if problem := self.data_problem("index values"):
            return problem
        box = self._log_box
        found = kernels.best_fits(self.problem, _WHOLE, self._starts(_LOG_RATES), 1, box, _SLACK)[0]
        scratch = kernels.scratch_for(self.problem)
        return self._failure(0, found, box, scratch) or self._estimate_at(found, scratch)

    def without_last(self, years: int) -> "ObservationError":
        return ObservationError(self.series.without_last(years), self.shape, self.depletion)

    def holding(self, quantity: str, value: float) -> Held:
        whole, held = self._log_box, math.log(value)
        problem = self.problem._replace(tilt=float(quantity == "msy"))
        axis, starts = int(quantity != "b_msy"), self._starts(floats([held]), held)
        # A line along which Fmsy changes can have several minima, so it is searched in parts.
        spans = {
            "f_msy": whole[None, :, 1],
            "b_msy": _RATE_BANDS,
            "msy": np.clip(held - _RATE_BANDS[:, ::-1], *whole[:, 1]),
        }[quantity]
        fits, box = [], whole.copy()
        for span in spans[(spans[:, 0] < spans[:, 1]) | (np.ptp(spans) == 0)]:
            box[:, axis], box[:, 1 - axis] = span, held
            fits.append(kernels.best_fits(problem, _WHOLE, starts, axis, box, _SLACK)[0])
        best = min(fits, key=lambda found: found[3])
        return Held(math.exp(best[1]), float(best[3]))

    def rss_across(self, f_msy: float, b_msy: Floats) -> Floats:
        return kernels.squares_across(self.problem, math.log(f_msy), np.log(b_msy), self._log_box)

    def redrawn(self, estimate: Estimate, count: int, random: np.random.Generator) -> Floats:
        problem, root = self.problem, np.sqrt(self.problem.weight)
        at = problem.survey, problem.year
        errors = resampled(root * estimate.residuals[at], self.p, count, random, problem.survey)
        logs = np.log(estimate.fitted[at]) + errors / root
        start = np.log(floats([estimate.f_msy, estimate.b_msy, estimate.initial_depletion or 1]))
        spare = problem._replace(log_value=floats(problem.log_value))
        return kernels.refits(spare, logs, start, self._log_box, problem.catch.size - 1)

    def windows(self, firsts: Ints, last: int) -> Floats:
        """A window has only its own indices, but all earlier catches: it is not unfished."""
        found = np.full((firsts.size, 3), np.nan)
        model = self.without_last(self.series.years.size - 1 - last)
        if model.data_problem(""):
            return found
        problem, box = model.problem, model._log_box
        if model.is_weighted and not self.is_weighted:
            problem.weight.fill(1.0)
        froms = np.searchsorted(problem.year, firsts).astype(np.int64)
        latest = np.full(problem.indices, -1)
        np.maximum.at(latest, problem.survey, np.arange(model.n))
        present = latest >= froms[:, None]
        usable = np.flatnonzero(model.n - froms > self._parameters(0) + present.sum(axis=1))
        fits = kernels.best_fits(problem, froms[usable], self._starts(_LOG_RATES[::2]), 1, box, 0.0)
        scratch = kernels.scratch_for(problem)
        for window, best in zip(usable, fits, strict=True):
            if not model._failure(int(froms[window]), best, box, scratch):
                found[window] = np.exp([best[0], best[1], scratch.means[0, 0]])
        return found

    def _parameters(self, indices: int) -> int:
        return 2 + indices + (self.depletion is None)

    @cached_property
    def _log_box(self) -> Floats:
        start = DEPLETION_BOX if self.depletion is None else (self.depletion, self.depletion)
        return floats(np.log([F_BOX, self.box("b_msy"), start]).T)

    def _starts(self, log_rates: Floats, log_b: float = 0.0) -> Floats:
        depletions = np.log(_DEPLETIONS if self.depletion is None else [self.depletion])
        starts = np.empty((depletions.size, log_rates.size, 3))
        starts[..., 0], starts[..., 1], starts[..., 2] = log_rates, log_b, depletions[:, None]
        return starts.reshape(-1, 3)

    def _failure(self, first: int, found: Floats, box: Floats, scratch: kernels.Scratch) -> str:
        """Why a minimum is no estimate. If it is one, `scratch` is left holding its terms."""
        *point, rss = found.tolist()
        if rss == math.inf:
            return "no stock within the range searched could have survived these catches"
        for name, value, low, high in zip(_NAMES, point, *box.tolist(), strict=True):
            if low < high and not low + _NEAR_SIDE[0] < value < high - _NEAR_SIDE[1]:
                side = "lower" if value - low < high - value else "upper"
                return (
                    f"{name} ran to the {side} limit of the search, so the data do not pin it down"
                )
        kernels.squares(self.problem, first, found[:3], scratch)
        if scratch.path[:, 0].min() < _EXHAUSTED * math.exp(point[1]):
            return "the best fit has the catches wiping the stock out"
        if np.abs(scratch.path[:, 2] / scratch.path[:, 0]).max() > kernels.KNIFE_EDGE:
            return "the fitted stock is so near collapse for so long that no minimum can be located"
        return ""

    def _estimate_at(self, found: Floats, scratch: kernels.Scratch) -> Estimate:
        f_msy, b_msy, depletion = np.exp(found[:3]).tolist()
        biomass, catchability = floats(scratch.path[:, 0]), np.exp(scratch.means[:, 0])
        fitted = np.outer(catchability, biomass)
        residuals = np.log(self.values / fitted)
        residuals[np.abs(residuals) < 1e-12] = 0  # a lone observation is met exactly
        free = self._parameters(0)
        try:
            unshear = np.eye(2, free) - np.outer([0, 1], scratch.normal[3, :free])
            spread = unshear @ np.linalg.inv(scratch.normal[:free, :free]) @ unshear.T
        except np.linalg.LinAlgError:
            spread = np.full((2, 2), np.nan)
        return Estimate(
            f_msy=f_msy,
            b_msy=b_msy,
            initial_depletion=self.depletion or depletion,
            catchability=catchability,
            rss=float(found[3]),
            freedom=self.n - self.p,
            biomass=biomass,
            fitted=fitted,
            residuals=residuals,
            spread=floats(spread),
        )
