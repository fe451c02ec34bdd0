"""The settings of the VPA and the production models."""

from dataclasses import dataclass

from engine.base.kinds import (
    Choice,
    Depletion,
    ListOf,
    NamedNumbers,
    Number,
    Period,
    Prior,
    PriorKind,
    Text,
)
from engine.stock.settings.setting import AMOUNT, POSITIVE, SPREAD, STOCK_UNIT, Topic

_vpa = Topic("VPA")
_fits = Topic("Production models", "chosen")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class VpaSettings:
    terminal_f: float | None = _vpa(
        "Terminal F", Number(above=0, high=100), None,
        "Fully selected F in the last year of catch_at_age.", "per year")
    plus_method: str = _vpa(
        "Plus group method", Choice(("separate", "chained")), "separate",
        "Cohorts end at the last true age, or in the plus group.", role="chosen")
    reference_years: tuple[int, int] | None = _vpa(
        "Reference years", Period(), None, "The years of the reference F; the last 5 if empty.",
        role="chosen")
    multipliers: tuple[float, ...] = _vpa(
        "Effort multipliers", ListOf(AMOUNT), tuple(step / 10 for step in range(1, 21)),
        "The multiples of the reference F on the yield curve.", role="chosen")
    catch_cv: float | None = _vpa(
        "CV of catches", SPREAD, None, "One CV for all ages; at_age's column if empty.",
        role="chosen")
    natural_mortality_cv: float = _vpa(
        "CV of M", SPREAD, 0.0, "The CV of natural mortality at each age.", role="chosen")
    terminal_f_cv: float = _vpa(
        "CV of terminal F", SPREAD, 0.0, "The CV of each terminal F.", role="chosen")
    catch_weight_cv: float = _vpa(
        "CV of weights", SPREAD, 0.0, "The CV of catch weight at each age.", role="chosen")


@dataclass(frozen=True, kw_only=True)
class ProductionSettings:
    fit_years: tuple[int, int] | None = _fits(
        "Years to fit", Period(), None, "The period of history to use; all of it if empty.")
    indices: tuple[str, ...] | None = _fits(
        "Indices", ListOf(Text()), None, "Which indices to use, in order; all if empty.")
    catchability: tuple[tuple[str, float], ...] | None = _fits(
        "Fixed catchability", NamedNumbers(POSITIVE), None,
        "NAME=q for each index whose catchability replacement yield holds fixed.")
    likelihood: str = _fits(
        "Likelihood", Choice(("lognormal", "published")), "lognormal",
        "Replacement yield's index errors: correct, or as the paper computed them.")
    initial_depletion: float | Prior | str = _fits(
        "Initial depletion", Depletion(), 1.0,
        "The first year's biomass as a share of K: a number, a prior, or estimate.")
    k_prior: Prior | None = _fits(
        "Prior of K", PriorKind(), None, "Lognormal from 3 to 30 times the largest catch if empty.",
        STOCK_UNIT)
    r_prior: Prior = _fits(
        "Prior of r", PriorKind(), Prior("uniform", 0.01, 1.99),
        "The prior of the intrinsic rate of growth.", "per year")
    process_prior: tuple[float, float] = _fits(
        "Prior of process error", ListOf(POSITIVE, 2), (4.0, 0.01),
        "Shape and rate of the Gamma prior of the process precision.")
    observation_prior: tuple[float, float] = _fits(
        "Prior of observation error", ListOf(POSITIVE, 2), (2.0, 0.01),
        "Shape and rate of the Gamma prior of each index's precision.")
    catchability_model: str = _fits(
        "Catchability model", Choice(("linear", "power")), "linear",
        "An index is in proportion to biomass, or to a power of it.")
# fmt: on
