"""Schaefer, Fox and Pella-Tomlinson fits, with their uncertainty and their diagnostics."""

from dataclasses import replace

from engine.errors import InputError
from engine.kinds import Prior
from engine.production.growth import FOX, SCHAEFER
from engine.production.least_squares import uncertainty
from engine.production.least_squares.estimator import Estimate, Estimator
from engine.production.least_squares.funnel import funnel_of
from engine.production.least_squares.observation import ObservationError
from engine.production.least_squares.process import ProcessError
from engine.production.least_squares.result import LeastSquaresFit
from engine.production.series import series_of
from engine.production.statistics import (
    NAMES,
    PEELS,
    QUANTITIES,
    RHO_RANGE,
    percentile_interval,
    rho_is_large,
)
from engine.stock.stock import Stock

_SHAPES = {"schaefer": SCHAEFER, "fox": FOX}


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
        assumptions=_assumptions(stock, estimator),
        model=estimator,
        shape=shape,
        level=level,
        estimate=None if isinstance(best, str) else best,
        failure=best if isinstance(best, str) else "",
        intervals={},
        funnel=funnel_of(estimator, funnel) if funnel else None,
    )
    if isinstance(best, Estimate):
        result = _with_uncertainty(result, best, bootstraps, surface)
    return replace(result, cautions=_cautions(result, bootstraps))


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
    result: LeastSquaresFit, best: Estimate, bootstraps: int, nodes: int | None
) -> LeastSquaresFit:
    model, level, seed = result.model, result.level, result.stock.settings.seed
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


def _assumptions(stock: Stock, model: Estimator) -> tuple[str, ...]:
    said = list(stock.assumed("unit"))
    if isinstance(model, ObservationError):
        if "initial_depletion" not in stock.given:
            first = model.series.years[0]
            said.append(
                f"The stock is assumed to have been unfished in {first} (initial_depletion)."
            )
        if not model.is_weighted:
            said.append("Not every index value has a CV, so all are given the same weight.")
    return tuple(said)


def _cautions(result: LeastSquaresFit, bootstraps: int) -> tuple[str, ...]:
    said = [f"The fit failed: {result.failure}."] if result.failure else []
    if result.is_process_error:
        said += result.series.combining_cautions
    elif isinstance(result.stock.settings.initial_depletion, Prior):
        said.append("Least squares takes no prior, so initial_depletion is estimated instead.")
    if result.estimate:
        said += _interval_cautions(result, bootstraps) + _misfit_cautions(result, result.estimate)
    return tuple(said)


def _interval_cautions(result: LeastSquaresFit, bootstraps: int) -> list[str]:
    said = []
    for end, side in enumerate(("lower", "upper")):
        ends = result.intervals["profile"].items()
        if unbounded := [NAMES[name] for name, interval in ends if interval[end] is None]:
            said.append(f"The data set no {side} limit on {' or '.join(unbounded)} (profile).")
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
    if dropped := bootstraps - (result.draws.f_msy.size if result.draws else 0):
        said.append(f"{dropped:,} of {bootstraps:,} bootstrap refits failed and are left out.")
    return said


def _misfit_cautions(result: LeastSquaresFit, best: Estimate) -> list[str]:
    said = []
    if streaky := [name for name, test in result.runs_tests.items() if test.fails]:
        said.append(
            f"The residuals of {', '.join(streaky)} run in streaks (runs test, p < 0.05): the "
            "model misses a pattern, and its intervals are too narrow."
        )
    said += [
        f"Mohn's rho of {NAMES[name]} is {rho:+.2f}, outside {RHO_RANGE[0]} to {RHO_RANGE[1]:.2f}: "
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
