"""What a least-squares fit returns."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, Ints
from engine.production.growth import SCHAEFER, peak_depletion
from engine.production.least_squares import uncertainty
from engine.production.least_squares.estimator import Draws, Estimate, Estimator
from engine.production.least_squares.funnel import Funnel
from engine.production.least_squares.process import ProcessError
from engine.production.least_squares.uncertainty import ControlRule, Surface
from engine.production.series import Series
from engine.production.statistics import (
    QUANTITIES,
    Interval,
    RunsTest,
    mohns_rho,
    percentile_interval,
    runs_test,
)
from engine.result import Result


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LeastSquaresFit(Result):
    """F is catch over biomass. If the fit failed, every estimate is None and `failure` says why."""

    model: Estimator
    shape: float
    level: float
    estimate: Estimate | None
    failure: str = ""
    intervals: dict[str, dict[str, Interval]]  # by method, then quantity
    peels: tuple[Estimate, ...] = ()  # those that converged, the longest first
    draws: Draws | None = None
    surface: Surface | None = None
    funnel: Funnel | None = None

    @property
    def converged(self) -> bool:
        return self.estimate is not None

    @property
    def best(self) -> Estimate:
        """The estimate of a fit that is known to have converged."""
        assert self.estimate is not None
        return self.estimate

    @property
    def series(self) -> Series:
        return self.model.series

    @property
    def years(self) -> Ints:
        return self.series.years

    @property
    def is_process_error(self) -> bool:
        return isinstance(self.model, ProcessError)

    @property
    def f_msy(self) -> float | None:
        return self.estimate.f_msy if self.estimate else None

    @property
    def b_msy(self) -> float | None:
        return self.estimate.b_msy if self.estimate else None

    @property
    def msy(self) -> float | None:
        return self.estimate.msy if self.estimate else None

    @property
    def r(self) -> float | None:
        return self.shape * self.estimate.f_msy if self.estimate else None

    @property
    def k(self) -> float | None:
        return self.estimate.b_msy / peak_depletion(self.shape) if self.estimate else None

    @property
    def sigma(self) -> float | None:
        return math.sqrt(self.estimate.rss / self.model.n) if self.estimate else None

    @property
    def biomass(self) -> Floats | None:
        return self.estimate.biomass if self.estimate else None

    @property
    def b_ratio(self) -> Floats | None:
        return self.estimate.b_ratio if self.estimate else None

    @property
    def f_ratio(self) -> Floats | None:
        return self.estimate.f_ratio(self.series.catch) if self.estimate else None

    @property
    def msy_lower_bound(self) -> float | None:
        """Schaefer's B + g(B) never exceeds MSY ((1 + r)/r)², and it had to cover each catch."""
        if self.estimate is None or self.shape != SCHAEFER:
            return None
        r, needed = 2 * self.estimate.f_msy, self.estimate.biomass[1:] + self.series.catch[:-1]
        return float(np.nanmean(needed)) * (r / (1 + r)) ** 2

    @cached_property
    def runs_tests(self) -> dict[str, RunsTest]:
        rows = self.estimate.residuals if self.estimate else ()
        return {name: runs_test(row) for name, row in zip(self.model.names, rows, strict=False)}

    @cached_property
    def mohns_rho(self) -> dict[str, float | None]:
        if self.estimate is None:
            return {}
        return {
            name: mohns_rho(full, (self.ratios(peel)[name] for peel in self.peels))
            for name, full in self.ratios(self.estimate).items()
        }

    def ratios(self, estimate: Estimate) -> dict[str, Floats]:
        """B/Bmsy and F/Fmsy by year, of the fit or of one of its peels."""
        return {"b_ratio": estimate.b_ratio, "f_ratio": estimate.f_ratio(self.series.catch)}

    @cached_property
    def latest(self) -> int:
        """The place in `years` of the last year that has a fitted biomass."""
        return int(np.flatnonzero(~np.isnan(self.best.biomass))[-1])

    @property
    def status_draws(self) -> tuple[Floats, Floats] | None:
        """The bootstrap's B/Bmsy and F/Fmsy in the `latest` year."""
        if self.draws is None:
            return None
        f_msy, b_msy, biomass = self.draws
        return biomass / b_msy, self.series.catch[self.latest] / biomass / f_msy

    @property
    def status_intervals(self) -> list[Interval]:
        draws = self.status_draws or (np.empty(0), np.empty(0))
        return [percentile_interval(ratio, self.level) for ratio in draws]

    def region_rss(self, probability: float) -> float:
        return uncertainty.region_rss(self.model, self.best, probability)

    def control_rule(self, biomass: Floats, *, with_ridge: bool = True) -> ControlRule:
        assert self.surface is not None
        region = self.surface.inside(self.region_rss(self.level), with_ridge=with_ridge)
        return uncertainty.control_rule(self.best, region, biomass)

    def _answer(self) -> dict[str, Any]:
        best = self.estimate
        answer = {"converged": self.converged, "n": self.model.n, "rss": best and best.rss}
        named = ("sigma", *QUANTITIES, "r", "k", "msy_lower_bound", "years", "biomass")
        answer |= {name: getattr(self, name) for name in (*named, "b_ratio", "f_ratio")}
        methods = ("delta", "profile", "bootstrap")
        return answer | {
            "initial_depletion": best and best.initial_depletion,
            "catchability": best and dict(zip(self.model.names, best.catchability, strict=True)),
            "runs_test": self.runs_tests or None,
            "mohns_rho": self.mohns_rho or None,
            "intervals": best and {method: self.intervals.get(method) for method in methods},
            **self._surface_keys(),
            "funnel": self.funnel and _window_keys(self.funnel),
        }

    def _surface_keys(self) -> dict[str, Any]:
        if (grid := self.surface) is None:
            return {"surface": None, "control_rule": None}
        levels = [{"probability": p, "rss": self.region_rss(p)} for p in uncertainty.PROBABILITIES]
        biomass = np.linspace(0, 2, 41) * self.best.b_msy
        return {
            "surface": {
                "f_msy": grid.f_msy,
                "b_msy": grid.b_msy,
                "rss": grid.rss,
                "levels": levels,
            },
            "control_rule": self.control_rule(biomass, with_ridge=False),
        }


def _window_keys(funnel: Funnel) -> list[dict[str, Any]]:
    keys = ("first_year", "last_year", "converged", "f_msy", "b_msy")
    rows = zip(*(getattr(funnel, key).tolist() for key in keys), strict=True)
    return [dict(zip(keys, row, strict=True)) for row in rows]
