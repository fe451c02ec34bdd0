"""`fit --model age-based`: MSY from fitted stock-recruit curves and the per-recruit model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints, floats
from engine.base.errors import InputError, MissingInputError
from engine.crosschecks.production.series import fitted_rows, refuse_years
from engine.crosschecks.result import CrossCheck
from engine.dynamics.f_scale import scale_in_force
from engine.dynamics.per_recruit import F_LIMIT, equilibrium, yearly_shares
from engine.dynamics.recruitment import curve_of
from engine.equilibrium.points import Point, all_points
from engine.equilibrium.refpoints import by_age_assumptions, refpoints
from engine.stock.stock import Stock

FORMS = ("beverton_holt", "ricker", "constant")
LIKELIHOODS = ("lognormal", "normal")
BETA_RANGES = {"beverton_holt": (0.001, 100.0), "ricker": (0.01, 100.0)}  # times the largest SSB

_NODES, _ZOOMS = 101, 5  # each zoom narrows the search fiftyfold
FEWEST_PAIRS = 4
PLAUSIBLE_AIC = 2.0  # a model within this of the best fits about as well
_REPLACEMENTS = (0.1, 500.0)  # times that a spawner can credibly replace itself, unfished

FORM_NAMES = {"beverton_holt": "Beverton-Holt", "ricker": "Ricker", "constant": "Constant"}


def fully_selected(stock: Stock) -> Stock:
    """Showing F as history holds it, whatever its own scale is. That is no edit of the user's."""
    if scale_in_force(stock) is None:
        return stock
    return replace(stock, given={**stock.given, "f_scale": "full"}, original=None, edits=())


def mean_biomass(stock: Stock, f: float, numbers: Floats) -> Floats:
    """Of `numbers` [region, sex, age] at the start of a year fished at a fully selected `f`.

    Fish weigh what they do in the catch; at an age that no fleet takes, the fleets' mean.
    """
    biology, model = stock.biology, stock.biology.model
    untaken = (biology.fleet_shares[:, :, None, None] * biology.catch_weight).sum(axis=0)
    is_taken = model.selectivity > 0
    weight = np.divide(model.selected_weight, model.selectivity, out=untaken, where=is_taken)
    return np.asarray(numbers * weight * yearly_shares(model, np.full(len(numbers), f))[1])


def mean_biomass_per_recruit(stock: Stock, f: float) -> Floats:
    """In equilibrium [region, sex, age], in kg."""
    shares = stock.biology.recruitment_shares
    numbers, _ = equilibrium(stock.biology.model, np.full(shares.size, f), shares)
    return mean_biomass(stock, f, numbers)


class FittedCurve(NamedTuple):
    form: str
    likelihood: str
    alpha: float
    beta: float | None
    aic: float
    converged: bool  # False if the data do not set beta within its range

    def recruits(self, ssb: Floats) -> Floats:
        return np.asarray(self.alpha * _shape(self.form, ssb, self.beta or 0.0))

    def steepness_and_r0(self, unfished: float) -> tuple[float, float] | None:
        """The same curve as settings describe it, given unfished SSB per recruit.

        None if the stock could not replace itself even without fishing.
        """
        if self.beta is None:
            found = 1.0, self.alpha
        elif self.form == "ricker":
            compensation = math.log(self.alpha * unfished)
            found = math.exp(compensation / 1.25) / 5, self.beta * compensation / unfished
        else:
            slope = self.alpha * unfished / self.beta
            found = slope / (4 + slope), self.alpha - self.beta / unfished
        # Six figures can be read and typed, and all that follows is worked out from them.
        steepness, r0 = (float(f"{value:.6g}") for value in found)
        return (steepness, r0) if steepness > 0.2 and r0 > 0 else None


def fit_curve(form: str, likelihood: str, ssb: Floats, recruits: Floats) -> FittedCurve:
    """Alpha has a closed form, so only beta is searched: on a grid, which misses no minimum."""
    beta, converged = None, True
    if form in BETA_RANGES:
        limits = low, high = np.log(ssb.max() * np.array(BETA_RANGES[form]))
        for _ in range(_ZOOMS):
            logs = np.linspace(low, high, _NODES)
            shapes = _shape(form, ssb, np.exp(logs)[:, None])
            best = int(_alpha_and_squares(likelihood, shapes, recruits)[1].argmin())
            low, high = logs[max(best - 1, 0)], logs[min(best + 1, _NODES - 1)]
        beta = math.exp(logs[best])
        is_inside = np.abs(limits - logs[best]).min() > math.log(1.01)
        converged = bool(is_inside and np.ptp(ssb) > 0)  # at one SSB, every beta fits alike
    alpha, squares = _alpha_and_squares(likelihood, _shape(form, ssb, beta or 0.0), recruits)
    n, parameters = ssb.size, 2 if beta is None else 3
    rounding = 1e-24 * (1 if likelihood == "lognormal" else np.mean(recruits**2))
    aic = n * math.log(2 * math.pi * max(squares / n, rounding)) + n + 2 * parameters
    if likelihood == "lognormal":  # the Jacobian, without which the two errors cannot be compared
        aic += 2 * float(np.log(recruits).sum())
    return FittedCurve(form, likelihood, float(alpha), beta, aic, converged)


def _shape(form: str, ssb: Floats, beta: float | Floats) -> Floats:
    """Recruits for an alpha of 1."""
    if form == "ricker":
        return np.asarray(ssb * np.exp(-ssb / beta))
    return np.asarray(ssb / (beta + ssb)) if form == "beverton_holt" else np.ones_like(ssb)


def _alpha_and_squares(likelihood: str, shapes: Floats, recruits: Floats) -> tuple[Floats, Floats]:
    """Along the last axis of `shapes`."""
    if likelihood == "lognormal":
        logs = np.log(recruits / shapes)
        return np.exp(logs.mean(axis=-1)), recruits.size * logs.var(axis=-1)
    alpha = (shapes * recruits).sum(axis=-1, keepdims=True) / (shapes**2).sum(-1, keepdims=True)
    return alpha[..., 0], ((recruits - alpha * shapes) ** 2).sum(axis=-1)


@dataclass(frozen=True, eq=False)
class Candidate:
    """One curve under one error. F is fully selected."""

    curve: FittedCurve
    aic_weight: float
    settings: Mapping[str, Any]  # those that give a stock this curve; empty if it cannot be used
    at_msy: Point | None
    b_msy: float | None  # mean biomass over the year

    @property
    def name(self) -> str:
        return f"{FORM_NAMES[self.curve.form]}, {self.curve.likelihood}"

    @property
    def figures(self) -> dict[str, float | None]:
        point = self.at_msy
        f, catch, ssb = (point.f, point.yield_, point.ssb) if point else (None, None, None)
        return {
            "f_msy": f,
            "f_msy_biomass_weighted": catch / self.b_msy if catch and self.b_msy else None,
            "msy": catch,
            "ssb_msy": ssb,
            "b_msy": self.b_msy,
        }


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AgeBasedFit(CrossCheck):
    years: Ints  # of spawning
    ssb: Floats
    recruits: Floats
    models: Sequence[Candidate]

    @property
    def ranked(self) -> list[Candidate]:
        return sorted(self.models, key=lambda model: model.curve.aic)

    @property
    def best(self) -> Candidate | None:
        """The lowest AIC among the models that give an MSY."""
        return next((model for model in self.ranked if model.at_msy), None)

    @property
    def plausible(self) -> list[Candidate]:
        return _plausible(self.models)

    @property
    def caveat(self) -> str:
        if (best := self.best) is None:
            return ""
        if self.ranked[0].curve.aic < best.curve.aic - PLAUSIBLE_AIC:
            return "a curve without an MSY fits clearly better"
        is_beyond = (best.figures["ssb_msy"] or 0) > self.ssb.max()
        return "SSBmsy is an extrapolation" if is_beyond else ""

    def equilibria(self, model: Candidate, highest_f: float) -> tuple[Floats, Floats, Floats]:
        """F, and the yield and SSB that it settles at under a model that can be used."""
        curves = refpoints(fully_selected(self.stock), **model.settings).curves(highest_f)
        assert curves.recruitment_share is not None
        recruits = model.settings["unfished_recruitment"] * curves.recruitment_share
        return curves.f, recruits * curves.yield_per_recruit, recruits * curves.ssb_per_recruit

    def _answer(self) -> dict[str, Any]:
        fitted = ("likelihood", "converged", "alpha", "beta", "aic")
        models = [
            {"stock_recruit": model.curve.form}
            | {key: getattr(model.curve, key) for key in fitted}
            | {"aic_weight": model.aic_weight, **model.figures, "settings": model.settings or None}
            for model in self.models
        ]
        return {"n": self.years.size, "models": models}


def fit_age_based(stock: Stock) -> AgeBasedFit:
    """After Sissenwine and Shepherd (1987), as applied in section D of NEFSC (2001)."""
    biology = stock.biology
    years, ssb, recruits = _pairs(stock)
    unfished = all_points(stock, None).unfished_ssb_per_recruit
    curves = [fit_curve(form, error, ssb, recruits) for form in FORMS for error in LIKELIHOODS]
    aic = floats([curve.aic for curve in curves])
    weights = np.exp((aic.min() - aic) / 2)
    models = [
        _candidate(stock, curve, float(weight), unfished)
        for curve, weight in zip(curves, weights / weights.sum(), strict=True)
    ]
    cautions = [*_unit_cautions(ssb, recruits, unfished), *_cautions(models, ssb)]
    if biology.axes.ages[0] == 0 and stock.settings.recruitment_lag is None:
        cautions.append(
            "Recruits are of age 0, so the fit pairs them with the same year's SSB. A projection "
            "with an adopted curve takes them from the year before."
        )
    usual = by_age_assumptions(fully_selected(stock))
    assumed = [s for s in usual if not s.startswith("Mean recruitment")]
    return AgeBasedFit(
        stocks=(stock,),
        cautions=tuple(cautions),
        assumed=(*assumed, "A lognormal curve is the median of recruits, below their mean."),
        years=years,
        ssb=ssb,
        recruits=recruits,
        models=models,
    )


def _pairs(stock: Stock) -> tuple[Ints, Floats, Floats]:
    """Each year's SSB, with the recruits that it gave."""
    if len(stock.axes.regions) > 1:
        raise MissingInputError(
            f"{stock.name} has more than one region, and this fit describes one. Give the whole "
            "stock's tables, without the column region."
        )
    if absent := [name for name in ("ssb", "recruits") if not stock.has("history", name)]:
        raise MissingInputError(
            f"{stock.name} has no {' or '.join(absent)} by year. A stock-recruit curve needs the "
            "columns ssb and recruits in the table history."
        )
    rows, place = fitted_rows(stock), stock.tables["history"].place
    if (lag := stock.settings.recruitment_lag) is None:
        lag = stock.axes.ages[0]
    recruits = stock.series("recruits")[rows][lag:]
    years, ssb = stock.years[rows][: recruits.size], stock.series("ssb")[rows][: recruits.size]
    paired = ~np.isnan(ssb + recruits)
    years, ssb, recruits = years[paired], ssb[paired], recruits[paired]
    refuse_years(place, "ssb", years[ssb <= 0], "a number above 0, or a blank")
    refuse_years(place, "recruits", years[recruits <= 0] + lag, "a number above 0, or a blank")
    if years.size < FEWEST_PAIRS:
        raise InputError(
            f"{place} pairs ssb with recruits in only {years.size} years, and a curve needs "
            f"{FEWEST_PAIRS}. Add years or widen [[fit_years]]."
        )
    return years, ssb, recruits


def _candidate(stock: Stock, curve: FittedCurve, weight: float, unfished: float) -> Candidate:
    if not curve.converged or not (described := curve.steepness_and_r0(unfished)):
        return Candidate(curve, weight, {}, None, None)
    settings = {
        "stock_recruit": "ricker" if curve.form == "ricker" else "beverton_holt",
        "steepness": described[0],
        "unfished_recruitment": described[1],
    }
    if stock.settings.virgin_ssb:  # the assessment's own would bend the fitted curve
        settings["virgin_ssb"] = described[1] * unfished
    adopted = stock.with_settings(**settings)
    point = all_points(adopted, curve_of(adopted)).f_msy
    if point is None or point.f is None or point.recruitment is None:
        return Candidate(curve, weight, settings, None, None)
    b_msy = point.recruitment * float(mean_biomass_per_recruit(stock, point.f).sum())
    return Candidate(curve, weight, settings, point, b_msy)


def _plausible(models: Sequence[Candidate]) -> list[Candidate]:
    """Of the models that give an MSY, those that fit about as well as the best of them."""
    usable = sorted((model for model in models if model.at_msy), key=lambda m: m.curve.aic)
    return [model for model in usable if model.curve.aic <= usable[0].curve.aic + PLAUSIBLE_AIC]


def _unit_cautions(ssb: Floats, recruits: Floats, unfished: float) -> Iterator[str]:
    """Recruits in fish where thousands are meant would move every MSY a thousandfold, unseen."""
    replacements = float(np.median(recruits / ssb)) * unfished
    if not _REPLACEMENTS[0] < replacements < _REPLACEMENTS[1]:
        yield (
            f"There are implausibly {'many' if replacements > 1 else 'few'} recruits for the SSB. "
            "Check the units: recruits times weight must be in those of ssb (thousands times kg "
            "is t)."
        )


def _cautions(models: Sequence[Candidate], ssb: Floats) -> Iterator[str]:
    for model in models:
        if not model.curve.converged:
            yield f"{model.name}: the fit failed, for the data do not set beta within its range."
        elif not model.settings:
            yield f"{model.name}: the stock could not replace itself even unfished, so has no MSY."
        elif not model.at_msy:
            yield f"{model.name}: yield has no peak below F = {F_LIMIT:g}, so there is no MSY."
    if not (plausible := _plausible(models)):
        return
    best, yields = plausible[0], [model.figures["msy"] or 0.0 for model in plausible]
    if any(model.curve.aic < best.curve.aic - PLAUSIBLE_AIC for model in models):
        yield f"A model that gives no MSY fits clearly better than {best.name}, the best that does."
    if max(yields) > 1.25 * min(yields):
        yield (
            f"Curves that fit about equally well give MSYs {max(yields) / min(yields):.1f} times "
            "apart: the choice of curve is the main uncertainty."
        )
    if (best.figures["ssb_msy"] or 0) > ssb.max():
        yield f"{best.name}: SSBmsy is above every SSB that was fitted, so is an extrapolation."
    if best.curve.form == "constant":
        yield "With constant recruitment, Fmsy is only Fmax: nothing guards the spawners."
