"""`fit --model all`: every route to MSY that the stock can feed, side by side."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from engine.base import progress, words
from engine.base.arrays import Floats
from engine.base.errors import InputError, MissingInputError
from engine.crosschecks.production.age_based import fit_age_based, fully_selected
from engine.crosschecks.production.external.fit import fit_external
from engine.crosschecks.production.least_squares.fit import fit_least_squares
from engine.crosschecks.production.replacement_yield import replacement_yield
from engine.crosschecks.production.state_space.fit import fit_state_space
from engine.crosschecks.production.statistics import QUANTITIES, Interval
from engine.crosschecks.result import CrossCheck
from engine.dynamics.recruitment import curve_of
from engine.dynamics.year import BEVERTON_HOLT
from engine.equilibrium.points import Point
from engine.equilibrium.refpoints import refpoints
from engine.stock.result import Result
from engine.stock.stock import Stock

FIGURES = ("b_ratio", "f_ratio", *QUANTITIES)
LEVEL, _Z = 0.95, 1.959963984540054


@dataclass(frozen=True, eq=False)
class Finding:
    """What one method says. A figure or interval that it does not give is left out."""

    source: Result
    figures: Mapping[str, float | None] = field(default_factory=dict)
    intervals: Mapping[str, Interval | None] = field(default_factory=dict)
    years: Mapping[str, int] = field(default_factory=dict)  # of each ratio


class Method(NamedTuple):
    key: str
    name: str
    find: Callable[..., Finding]  # of a stock, and any options of its own
    biomass_is: str
    f_is: str
    interval_is: str

    @property
    def is_by_age(self) -> bool:
        return self.f_is == _FULLY_SELECTED


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MethodComparison(CrossCheck):
    """Compare the ratios first: each method has its own meaning of biomass and of F."""

    findings: Sequence[tuple[Method, Finding]]  # a method that failed has no figures
    left_out: Sequence[tuple[Method, str]]  # with the reason

    @property
    def caveat(self) -> str:
        failed = [method.name for method, found in self.findings if not found.figures]
        return f"{words.listed(failed)} gave no answer" if failed else ""

    def _answer(self) -> dict[str, Any]:
        methods = [
            {"method": method.key}
            | {name: finding.figures.get(name) for name in FIGURES}
            | {
                "intervals": {name: finding.intervals.get(name) for name in FIGURES},
                "years": {name: finding.years.get(name) for name in FIGURES[:2]},
                "biomass_is": method.biomass_is,
                "f_is": method.f_is,
                "interval_is": method.interval_is,
            }
            for method, finding in self.findings
        ]
        return {"methods": methods, "left_out": {m.key: reason for m, reason in self.left_out}}


def compare_methods(stock: Stock, *, shape: float | None, **external: Any) -> MethodComparison:
    """Each method as it is fitted alone. `shape` is the state-space model's."""
    options = {"state-space": {"shape": shape}, "external": external}
    findings, refusals = [], []
    for at, method in enumerate(METHODS):
        progress.report(at / len(METHODS), f"Fitting: {method.name}")
        try:
            findings.append((method, method.find(stock, **options.get(method.key, {}))))
        except InputError as error:
            refusals.append((method, error))
    if not findings:
        lacking = MissingInputError(
            f"{stock.name} feeds none of the methods. They need the table history with catch and "
            "either an index or biomass, or else the table at_age with weight, maturity, "
            "selectivity and natural_mortality."
        )
        raise next((e for _, e in refusals if not isinstance(e, MissingInputError)), lacking)
    cautions = [f"{m.name}: {said}" for m, found in findings for said in found.source.cautions]
    cautions += [
        f"{method.name} is left out. {error.sentence}"
        for method, error in refusals
        if not isinstance(error, MissingInputError)
    ]
    sources = [found.source for _, found in findings]
    return MethodComparison(
        stocks=(stock,),
        cautions=tuple(cautions),
        assumed=tuple(dict.fromkeys(said for each in sources for said in each.assumed)),
        seed=next((each.seed for each in sources if each.seed is not None), None),
        findings=findings,
        left_out=[(method, error.sentence) for method, error in refusals],
    )


def _least_squares(model: str, stock: Stock) -> Finding:
    fit = fit_least_squares(stock, model=model, level=LEVEL, bootstraps=1000)
    if fit.b_ratio is None or fit.f_ratio is None:
        return Finding(fit)
    figures = {name: getattr(fit, name) for name in QUANTITIES}
    figures |= {"b_ratio": float(fit.b_ratio[-1]), "f_ratio": float(fit.f_ratio[-1])}
    intervals = dict(fit.intervals["profile"])
    intervals.update(zip(FIGURES[:2], fit.status_intervals, strict=True))
    return Finding(fit, figures, intervals, dict.fromkeys(FIGURES[:2], int(fit.years[-1])))


def _state_space(stock: Stock, shape: float | None) -> Finding:
    fit = fit_state_space(stock, shape=shape)
    if not fit.converged:
        return Finding(fit)
    marginals = {name: fit.posterior.marginals[name] for name in FIGURES}
    return Finding(
        fit,
        {name: marginal.p50 for name, marginal in marginals.items()},
        {name: marginal.interval for name, marginal in marginals.items()},
        dict.fromkeys(FIGURES[:2], int(fit.series.years[-1])),
    )


def _external(stock: Stock, **options: Any) -> Finding:
    fit = fit_external(stock, level=LEVEL, bootstraps=0, **options)
    figures = {name: getattr(fit, name) for name in QUANTITIES}
    found = Finding(fit, figures, fit.intervals["profile"] or {})
    biomass = stock.series("biomass")
    with np.errstate(all="ignore"):  # years outside the fit are unchecked
        return _with_status(found, biomass, stock.series("catch") / biomass)


def _age_based(stock: Stock) -> Finding:
    fit = fit_age_based(stock)
    if not (each := [_of_point(model.at_msy) for model in fit.plausible]):
        return Finding(fit)
    spans = {name: sorted(figures[name] or 0.0 for figures in each) for name in QUANTITIES}
    intervals = {name: (span[0], span[-1]) for name, span in spans.items() if len(span) > 1}
    return _with_assessed_status(Finding(fit, each[0], intervals))


def _own_curve(stock: Stock) -> Finding:
    if (curve := curve_of(stock)) is None:
        raise MissingInputError(f"{stock.name} has no stock-recruit curve. Set [[steepness]].")
    points = refpoints(fully_selected(stock))
    if curve.form == BEVERTON_HOLT and curve.steepness.max() == 1:  # Fmsy is then no target
        return Finding(points)
    return _with_assessed_status(Finding(points, _of_point(points.f_msy)))


def _proxy(stock: Stock) -> Finding:
    points = refpoints(fully_selected(stock), steepness=None)
    return _with_assessed_status(Finding(points, _of_point(points.f_spr)))


def _replacement(stock: Stock) -> Finding:
    fit = replacement_yield(stock)
    catch, margin = fit.replacement_yield, _Z * fit.replacement_yield_se
    figures = {"f_msy": fit.exploitation_rate, "b_msy": fit.mean_biomass, "msy": catch}
    return Finding(fit, figures, {"msy": (catch - margin, catch + margin)})


def _of_point(point: Point | None) -> dict[str, float | None]:
    return {"f_msy": point.f, "b_msy": point.ssb, "msy": point.yield_} if point else {}


def _with_assessed_status(found: Finding) -> Finding:
    stock = found.source.stock
    return _with_status(found, stock.series("ssb"), stock.series("f"))


def _with_status(found: Finding, biomass: Floats, f: Floats) -> Finding:
    """Add the assessment's last biomass and F, taken as exact, over the method's targets."""
    stock = found.source.stock
    first, last = stock.settings.fit_years or (0, np.inf)
    figures, intervals, years = dict(found.figures), dict(found.intervals), {}
    for ratio, name, values in (("b_ratio", "b_msy", biomass), ("f_ratio", "f_msy", f)):
        known = np.flatnonzero((stock.years >= first) & (stock.years <= last) & (values >= 0))
        if known.size and (target := figures.get(name)):
            now, years[ratio] = float(values[known[-1]]), int(stock.years[known[-1]])
            figures[ratio] = now / target
            if ends := intervals.get(name):
                low, high = (now / end if end else None for end in ends[::-1])
                intervals[ratio] = low, high
    return Finding(found.source, figures, intervals, years)


_INDEXED, _SHARE = "what the indices follow, on 1 January", "catch / biomass"
_SPAWNING, _FULLY_SELECTED = "spawning biomass (SSB)", "fully selected, instantaneous"
_PROFILE = "95% profile; bootstrap for the ratios"

# fmt: off
METHODS = (
    Method("schaefer", "Schaefer", partial(_least_squares, "schaefer"), _INDEXED, _SHARE, _PROFILE),
    Method("fox", "Fox", partial(_least_squares, "fox"), _INDEXED, _SHARE, _PROFILE),
    Method("state-space", "State-space", _state_space, _INDEXED, _SHARE, "95% of the posterior"),
    Method("external", "External production", _external, "the assessment's total, on 1 January",
           _SHARE, "95% profile, taking the assessment as exact"),
    Method("age-based", "Age-based, best fit", _age_based, _SPAWNING, _FULLY_SELECTED,
           "the range of the curves within 2 of the best AIC"),
    Method("refpoints", "Stock's own curve", _own_curve, _SPAWNING, _FULLY_SELECTED, "none"),
    Method("proxy", "Per-recruit proxy", _proxy, _SPAWNING, _FULLY_SELECTED, "none"),
    Method("replacement-yield", "Replacement yield", _replacement,
           "the period's mean, a rough stand-in for Bmsy", "replacement yield / mean biomass",
           "95% from its standard error"),
)
# fmt: on
