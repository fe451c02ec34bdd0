"""Schaefer, Fox and Pella-Tomlinson fits, with their uncertainty and their warnings."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.kinds import Prior
from engine.base.messages import Message, Severity
from engine.crosschecks.production.growth import FOX, SCHAEFER, peak_depletion
from engine.crosschecks.production.least_squares import uncertainty
from engine.crosschecks.production.least_squares.estimator import (
    Draws,
    Estimate,
    Estimator,
    Funnel,
    funnel_of,
)
from engine.crosschecks.production.least_squares.observation import ObservationError
from engine.crosschecks.production.least_squares.process import ProcessError
from engine.crosschecks.production.least_squares.uncertainty import ControlRule, Surface
from engine.crosschecks.production.series import Series, series_of, settings_used
from engine.crosschecks.production.statistics import (
    NAMES,
    PEELS,
    QUANTITIES,
    RHO_RANGE,
    Interval,
    RunsTest,
    mohns_rho,
    percentile_interval,
    rho_is_large,
    runs_test,
)
from engine.crosschecks.result import CrossCheck
from engine.stock.stock import Stock

_SHAPES = {"schaefer": SCHAEFER, "fox": FOX}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LeastSquaresFit(CrossCheck):
    """F is catch over biomass. If the fit failed, every estimate is None and `failure` says why."""

    model: Estimator
    shape: float
    level: float
    estimate: Estimate | None
    failure: str = ""
    intervals: dict[str, dict[str, Interval]]  # by method, then quantity
    peels: tuple[Estimate, ...] = ()  # those that converged, the longest first
    bootstraps: int  # as asked for
    draws: Draws | None = None
    surface: Surface | None = None
    funnel: Funnel | None = None

    @property
    def converged(self) -> bool:
        return self.estimate is not None

    @property
    def unusable(self) -> str:
        if self.converged:
            return ""
        if self.funnel:
            shorter = self.funnel.converged[self.funnel.nearly_whole(PEELS)][:-1]
            if failed := int(np.sum(~shorter)):
                return f"The fit failed, and so did {failed} of the {shorter.size} nearest windows"
        return "The fit failed, so there is no estimate"

    @property
    def caveat(self) -> str:
        open_ended = self.unbounded(1) or self.unbounded(0) if self.converged else ""
        return open_ended.replace("The", "the", 1)

    @property
    def departures(self) -> list[str]:
        start = 1 if self.is_process_error else self.stock.settings.initial_depletion
        if isinstance(start, str | Prior):
            return ["start estimated"]
        return [f"starting at {words.as_given(start)} of K"] * (start != 1)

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

    def unbounded(self, end: int) -> str:
        """In words, what has no lower (0) or upper (1) end to its profile; empty if all have."""
        ends = self.intervals["profile"].items()
        names = " or ".join(NAMES[name] for name, interval in ends if interval[end] is None)
        return names and f"The data set no {('lower', 'upper')[end]} limit on {names}"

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


def fit_least_squares(
    stock: Stock,
    *,
    model: str = "schaefer",
    shape: float | None = None,
    error: str = "observation",
    level: float = 0.95,
    bootstraps: int = 0,
    surface: int | None = None,
    funnel: int | None = None,
) -> LeastSquaresFit:
    shape = _shape_of(model, shape)
    estimator = estimator_for(stock, shape, error)
    best = estimator.estimate()
    result = LeastSquaresFit(
        stocks=(stock,),
        assumed=_assumptions(stock, estimator),
        model=estimator,
        shape=shape,
        level=level,
        estimate=None if isinstance(best, str) else best,
        failure=best if isinstance(best, str) else "",
        intervals={},
        bootstraps=bootstraps,
        funnel=funnel_of(estimator, funnel) if funnel else None,
    )
    if isinstance(best, Estimate):
        result = _with_uncertainty(result, best, surface)
    return replace(result, cautions=_cautions(result))


def estimator_for(stock: Stock, shape: float = SCHAEFER, error: str = "observation") -> Estimator:
    series, depletion = series_of(stock), stock.settings.initial_depletion
    if error == "process":
        return ProcessError(series)
    return ObservationError(
        series, shape, None if isinstance(depletion, str | Prior) else depletion
    )


def _shape_of(model: str, shape: float | None) -> float:
    if model == "pella" and shape is None:
        raise InputError(
            "The model pella needs a shape, such as 1.188, which puts Bmsy at 40% of K."
        )
    if model != "pella" and shape not in (None, _SHAPES[model]):
        raise InputError(
            f"The model {model} has a shape of {_SHAPES[model]:g}. For another, use pella."
        )
    return shape or _SHAPES[model]


def _with_uncertainty(
    result: LeastSquaresFit, best: Estimate, nodes: int | None
) -> LeastSquaresFit:
    model, level, seed = result.model, result.level, result.stock.settings.seed
    bootstraps = result.bootstraps
    surface = uncertainty.response_surface(model, best, nodes) if nodes else None
    draws = uncertainty.bootstrap(model, best, bootstraps, seed) if bootstraps else None
    intervals = {
        "delta": uncertainty.delta_intervals(best, level),
        "profile": uncertainty.profile_intervals(model, best, level),
    }
    if draws:
        intervals["bootstrap"] = {
            name: percentile_interval(getattr(draws, name), level) for name in QUANTITIES
        }
    peels = (model.without_last(years).estimate() for years in range(1, PEELS + 1))
    return replace(
        result,
        intervals=intervals,
        peels=tuple(peel for peel in peels if isinstance(peel, Estimate)),
        draws=draws if draws and draws.f_msy.size else None,
        surface=surface,
        seed=seed if bootstraps else None,
    )


def start_assumed(stock: Stock, first_year: int) -> str:
    """Where a fit with observation error starts, be that the default or typed."""
    start = stock.settings.initial_depletion
    if isinstance(start, str | Prior):
        return f"The fit estimates the stock's depletion in {first_year} ([[initial_depletion]])."
    state = "unfished" if start == 1 else f"at {words.as_given(start)} of its unfished biomass"
    return f"The stock is assumed to have been {state} in {first_year} ([[initial_depletion]])."


def _assumptions(stock: Stock, model: Estimator) -> tuple[str, ...]:
    said = [*stock.assumed("unit"), *settings_used(stock, "indices")]
    if isinstance(model, ObservationError):
        said.append(start_assumed(stock, model.series.years[0]))
        if not model.is_weighted:
            said.append("Not every index value has a CV, so all are given the same weight.")
    return tuple(said)


def _cautions(result: LeastSquaresFit) -> tuple[str, ...]:
    failed = Message(f"The fit failed: {result.failure}.", Severity.DECISIVE)
    said: list[str] = [failed] if result.failure else []
    if result.is_process_error:
        said += result.series.combining_cautions
    elif isinstance(result.stock.settings.initial_depletion, Prior):
        said.append("Least squares takes no prior, so [[initial_depletion]] is estimated instead.")
    if result.estimate:
        said += _interval_cautions(result) + _misfit_cautions(result, result.estimate)
    return tuple(said)


def _interval_cautions(result: LeastSquaresFit) -> list[str]:
    said = [f"{sentence} (profile)." for end in (0, 1) if (sentence := result.unbounded(end))]
    if None in result.intervals["profile"]["f_msy"]:
        said.append("The intervals of Bmsy and MSY may end only where the search for Fmsy does.")
    lows = [low for low, _ in result.intervals["delta"].values()]
    if None in lows:
        said.append("The parameters cannot be told apart, so the delta intervals do not exist.")
    elif any(low is not None and low < 0 for low in lows):
        said.append("A delta interval goes below zero: trust the profile interval instead.")
    if result.surface and result.surface.is_coarse(result.region_rss(result.level)):
        said.append(
            "The confidence region is thinner than the surface's grid. Charts follow its ridge; "
            "the band of control_rule, from the nodes alone, may be too narrow."
        )
    if dropped := result.bootstraps - (result.draws.f_msy.size if result.draws else 0):
        said.append(
            f"{dropped:,} of {result.bootstraps:,} bootstrap refits failed and are left out."
        )
    return said


def _misfit_cautions(result: LeastSquaresFit, best: Estimate) -> list[str]:
    said = []
    if streaky := [name for name, test in result.runs_tests.items() if test.fails]:
        said.append(
            f"The residuals of {', '.join(streaky)} run in streaks (runs test, p < 0.05): the "
            "model misses a pattern, and its intervals are too narrow."
        )
    said += [
        f"Mohn's rho of {NAMES[name]} is {rho:+.2f}, outside {RHO_RANGE[0]} to "
        f"{words.ratio(RHO_RANGE[1])}: "
        "estimates shift as years are added."
        for name, rho in result.mohns_rho.items()
        if rho_is_large(rho)
    ]
    if failed := PEELS - len(result.peels):
        said.append(f"{failed} of the {PEELS} retrospective fits failed; Mohn's rho skips them.")
    if (years := result.years[result.series.catch > best.biomass]).size:
        said.append(
            f"The catch of {years[0]} exceeds the whole fitted biomass at that year's start."
        )
    return said
