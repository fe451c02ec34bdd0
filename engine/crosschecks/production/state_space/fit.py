"""`fit --model state-space`: a production model in which both growth and the indices err."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.kinds import PriorKind
from engine.base.messages import Message, Severity
from engine.crosschecks.production.growth import SCHAEFER
from engine.crosschecks.production.series import Series, series_of, setting_words, settings_used
from engine.crosschecks.production.state_space.posterior import (
    P10,
    P50,
    P90,
    Posterior,
    Projection,
    posterior_of,
    project_catch,
)
from engine.crosschecks.production.state_space.priors import Priors, priors_of, variant_priors
from engine.crosschecks.production.statistics import PEELS, RunsTest, runs_test
from engine.crosschecks.result import CrossCheck
from engine.stock.settings import SETTINGS
from engine.stock.stock import Stock

MOST_YEARS, MOST_CATCHES, FEWEST_OBSERVED_YEARS = 250, 12, 3
PRIOR_SETTINGS = (
    "k_prior",
    "r_prior",
    "initial_depletion",
    "process_prior",
    "observation_prior",
    "catchability_model",
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StateSpaceFit(CrossCheck):
    """Use the figures only if `converged`. F is catch over biomass."""

    series: Series
    shape: float
    posterior: Posterior
    variants: Sequence[Posterior]  # empty unless asked for
    constant_catches: Sequence[float]  # as asked for

    @property
    def converged(self) -> bool:
        return self.posterior.convergence.converged

    @property
    def unusable(self) -> str:
        return "" if self.converged else "The sampler did not converge: do not use these figures"

    @property
    def caveat(self) -> str:
        assumed = words.listed(self.posterior.unlearned)
        return assumed and f"the prior, not the data, sets {assumed}"

    @property
    def residuals(self) -> Mapping[str, Floats]:
        return _residuals(self.series, self.posterior)

    @property
    def departures(self) -> list[str]:
        own = {name: getattr(self.stock.settings, name) for name in PRIOR_SETTINGS}
        return [f"shape {words.as_given(self.shape)}"] * (self.shape != SCHAEFER) + [
            f"{SETTINGS[name].label[0].lower()}{SETTINGS[name].label[1:]} {setting_words(value)}"
            for name, value in own.items()
            if value != SETTINGS[name].default
        ]

    @property
    def runs_tests(self) -> dict[str, RunsTest]:
        return {name: runs_test(residuals) for name, residuals in self.residuals.items()}

    @property
    def projected_years(self) -> range:
        first = int(self.series.years[-1]) + 1
        return range(first, first + max(self.stock.settings.projection_years - 1, 1))

    @cached_property
    def projections(self) -> list[Projection]:
        """Of the catches asked for, or else of a closure and some near the last catch."""
        last = next(float(catch) for catch in self.series.catch[::-1] if catch > 0)
        usual = [0.0, float(f"{0.75 * last:.3g}"), last, float(f"{1.25 * last:.3g}")]
        catches = self.constant_catches or usual
        years, seed = len(self.projected_years), self.stock.settings.seed
        return [project_catch(self.posterior, self.shape, c, years, seed) for c in catches]

    @cached_property
    def peels(self) -> list[Posterior]:
        """Refits without the last years, under the same priors. Each is a whole run."""
        shorter = [self.series.without_last(years) for years in range(1, PEELS + 1)]
        usable = [
            s for s in shorter if _observed_years(s) >= FEWEST_OBSERVED_YEARS and s.catch.any()
        ]
        priors, seed = self.posterior.priors, self.stock.settings.seed
        return [
            posterior_of(series, priors, self.shape, seed, (at, len(usable)))
            for at, series in enumerate(usable)
        ]

    def _answer(self) -> dict[str, Any]:
        answer = _posterior_keys(self.posterior) | {"years": self.series.years}
        answer |= {"biomass": _band(self.posterior.biomass), "runs_test": self.runs_tests}
        if self.variants:
            answer["variants"] = [_prior_keys(v.priors) | _posterior_keys(v) for v in self.variants]
        if self.constant_catches:
            answer["projections"] = [
                vars(each) | {"years": self.projected_years, "b_ratio": _band(each.b_ratio)}
                for each in self.projections
            ]
        return answer


def fit_state_space(
    stock: Stock,
    *,
    shape: float | None = None,
    constant_catches: Sequence[float] = (),
    variants: bool = False,
) -> StateSpaceFit:
    """The model of Meyer and Millar (1999), with the priors of NEFSC (2001) by default."""
    series, seed, shape = series_of(stock), stock.settings.seed, shape or SCHAEFER
    limits.within(len(constant_catches), MOST_CATCHES, "constant catches")
    _check(series)
    priors = priors_of(stock.settings, series)
    others = variant_priors(priors, series) if variants else []
    runs = dict.fromkeys([priors, *others])
    found = {
        each: posterior_of(series, each, shape, seed, (at, len(runs)))
        for at, each in enumerate(runs)
    }
    cautions = list(_cautions(series, found[priors]))
    cautions += [
        f"Variant {number} did not converge: {found[each].convergence.faults_in_words}."
        for number, each in enumerate(others, 1)
        if not found[each].convergence.converged
    ]
    return StateSpaceFit(
        stocks=(stock,),
        cautions=tuple(cautions),
        assumed=_assumptions(stock, priors, shape),
        seed=seed,
        series=series,
        shape=shape,
        posterior=found[priors],
        variants=[found[each] for each in others],
        constant_catches=tuple(dict.fromkeys(constant_catches)),
    )


def _observed_years(series: Series) -> int:
    return int(series.observed.any(axis=0).sum())


def _check(series: Series) -> None:
    remedy = "Choose a shorter period with [[fit_years]]."
    limits.within(series.years.size, MOST_YEARS, "years for the state-space model", remedy)
    if not series.catch.any():
        raise InputError(
            f"{series.place}, column catch: every catch is 0, so nothing sets the stock's size. "
            "Enter the catches."
        )
    if _observed_years(series) < FEWEST_OBSERVED_YEARS:
        raise InputError(
            f"{series.place} has an index in fewer than {FEWEST_OBSERVED_YEARS} of the years to "
            "fit. Add index values, or widen [[fit_years]]."
        )


def _residuals(series: Series, posterior: Posterior) -> dict[str, Floats]:
    """ln(observed / median fit) by index [year]."""
    observed = zip(series.names, series.indices, strict=True)
    return {name: np.log(index / posterior.fitted[name][P50]) for name, index in observed}


def _band(quantiles: Floats) -> dict[str, Floats]:
    return {"p10": quantiles[P10], "p50": quantiles[P50], "p90": quantiles[P90]}


def _prior_keys(priors: Priors) -> dict[str, Any]:
    return {
        "k_prior": PriorKind().stored(priors.k),
        "initial_depletion": PriorKind().stored(priors.initial_depletion),
        "catchability_model": "power" if priors.has_powers else "linear",
    }


def _posterior_keys(posterior: Posterior) -> dict[str, Any]:
    summaries: dict[str, Any] = {name: each.summary() for name, each in posterior.marginals.items()}
    for quantity, by_name in posterior.by_index.items():
        summaries[quantity] = {name: each.summary() for name, each in by_name.items()}
    checks = {"converged": posterior.convergence.converged, **vars(posterior.convergence)}
    return checks | {"posterior": summaries, "kobe": posterior.kobe}


def _cautions(series: Series, posterior: Posterior) -> Iterator[str]:
    if not posterior.convergence.converged:
        yield Message(
            f"The sampler did not converge: {posterior.convergence.faults_in_words}. Do not use "
            "these figures. Narrower priors or fewer indices may help.",
            Severity.DECISIVE,
        )
    if (years := series.years[series.catch > posterior.biomass[P50]]).size:
        yield (
            f"The catch of {years[0]} exceeds the whole fitted biomass at that year's start. Check "
            "that [[k_prior]] is in the unit of the catch."
        )
    if not posterior.convergence.converged:
        return
    for name in posterior.unlearned:
        yield f"The posterior of {name} is much like its prior: it was assumed, not learned."
    for name, (low, high) in posterior.prior_shares.items():
        if getattr(posterior.priors, name.lower()).family == "lognormal" and (
            low > 0.975 or high < 0.025
        ):
            yield f"The data pull {name} far into its prior's tail. Check [[{name.lower()}_prior]]."
    for name, residuals in _residuals(series, posterior).items():
        if runs_test(residuals).fails:
            yield f"The residuals of {name} come in runs: the model misses a trend in that index."


def _assumptions(stock: Stock, priors: Priors, shape: float) -> tuple[str, ...]:
    said = [*settings_used(stock, *PRIOR_SETTINGS, "indices"), *stock.assumed("unit")]
    curve = "Schaefer's, of shape 2" if shape == SCHAEFER else f"of shape {words.as_given(shape)}"
    said.append(f"The state-space model's curve is assumed to be {curve} ([[shape]]).")
    if stock.settings.k_prior is None:
        said.insert(
            0,
            "The prior of K is assumed lognormal, with 10% and 90% points of "
            f"{words.as_given(priors.k.low)} "
            f"and {words.as_given(priors.k.high)} {stock.unit}: 3 and 30 times the largest catch "
            "([[k_prior]]).",
        )
    return tuple(said)
