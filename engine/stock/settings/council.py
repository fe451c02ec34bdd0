"""The settings of projections and advice."""

from dataclasses import dataclass

from engine.base import limits
from engine.base.kinds import Choice, Flag, ListOf, Number
from engine.stock.settings.setting import (
    AMOUNT,
    POSITIVE,
    RATE,
    SPREAD,
    STOCK_UNIT,
    YEAR,
    YEARS,
    Topic,
)

RULE_NAMES = (
    "mid-atlantic",
    "new-england",
    "pacific",
    "pacific-flatfish",
    "north-pacific",
    "ices",
    "assessment",
)
INDEX_RULE_NAMES = ("index-smoother", "tier-5", "tier-6", "ices-rfb", "ices-rb", "ices-chr")
RECRUITMENT_MODELS = (
    "mean",
    "zero",
    "curve",
    "inverse_gaussian",
    "empirical",
    "empirical_cdf",
    "table",
    "ensemble",
)

_forecast = Topic("Projection")
_advice = Topic("Advice")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class ProjectionSettings:
    terminal_year: int | None = _forecast(
        "Terminal year", YEAR, None,
        "The year at whose start the numbers stand; history's last if empty.")
    current_catch: float | None = _forecast(
        "Catch in the terminal year", AMOUNT, None, "The catch assumed for the terminal year.",
        STOCK_UNIT, role="stated")
    current_f: float | None = _forecast(
        "F in the terminal year", RATE, None, "Used when that year has no catch.", "per year")
    f_cap: float = _forecast(
        "Cap on F", Number(above=0, high=100), 2.0, "The most F that a catch may need.", "per year")
    recruitment_model: str = _forecast(
        "Future recruits", Choice(RECRUITMENT_MODELS), "mean", "Where future recruits come from.",
        role="chosen")
    recruitment_sigma: float = _forecast(
        "Recruitment sigma", SPREAD, 0.0, "The standard deviation of log recruitment deviations.",
        role="chosen")
    recruitment_autocorrelation: float = _forecast(
        "Recruitment autocorrelation", Number(low=-1, high=1), 0.0,
        "The correlation of one year's deviation with the next.", role="chosen")
    bias_correction: bool = _forecast(
        "Bias correction", Flag(), True, "Lognormal deviations keep the mean, not the median.",
        role="chosen")
    simulations: int = _forecast(
        "Simulations", Number(low=1, high=limits.SIMULATIONS, whole=True), 1000,
        "How many random projections to run.", role="chosen")
    projection_years: int = _forecast(
        "Years to project", YEARS, 15, "How many years, the terminal one included.", role="chosen")
    threshold_alpha: float = _forecast(
        "Threshold cut-off", Number(low=0, below=1), 0.05,
        "The share of target SSB at which the threshold scenario stops fishing.", role="chosen")


@dataclass(frozen=True, kw_only=True)
class AdviceSettings:
    rule: str | None = _advice(
        "Rule", Choice(RULE_NAMES + INDEX_RULE_NAMES), None,
        "The council's rule for setting a limit.", role="chosen")
    advice_years: int = _advice(
        "Years of advice", YEARS, 3, "How many years after the terminal one.", role="chosen")
    assessment_year: int | None = _advice(
        "Assessment year", YEAR, None,
        "The year the assessment was made; the terminal year if empty.", role="stated")
    expected_catch: tuple[float, ...] | None = _advice(
        "Expected catches", ListOf(AMOUNT), None,
        "Catches assumed for the years after the terminal one.", STOCK_UNIT, role="stated")
    fixed_catch: float | None = _advice(
        "Fixed catch", AMOUNT, None, "Taken after the expected catches, instead of the ACL.",
        STOCK_UNIT)
    fixed_f: float | None = _advice(
        "Fixed F", RATE, None, "Applied after the expected catches, instead of the ACL.",
        "per year")
    f_msy: float | None = _advice(
        "Official Fmsy", Number(above=0, high=100), None,
        "Replaces the rule's computed Fmsy.", "per year", role="stated")
    ssb_msy: float | None = _advice(
        "Official SSBmsy", POSITIVE, None, "Replaces the rule's computed SSB target.", STOCK_UNIT,
        role="stated")
    unfished_ssb: float | None = _advice(
        "Official unfished SSB", POSITIVE, None, "Replaces the computed unfished SSB.", STOCK_UNIT,
        role="stated")
    msy_btrigger: float | None = _advice(
        "MSY Btrigger", POSITIVE, None, "The SSB below which ICES lowers F.", STOCK_UNIT,
        role="stated")
    b_lim: float | None = _advice(
        "Blim", POSITIVE, None, "The SSB below which ICES deems recruitment impaired.", STOCK_UNIT,
        role="stated")
    p_star: float | None = _advice(
        "P*", Number(above=0, high=0.5), None,
        "The accepted chance of overfishing; if empty, the Mid-Atlantic ramp or the Pacific 0.45.",
        role="chosen")
    ofl_cv: float = _advice(
        "CV of the OFL", SPREAD, 1.0, "The Mid-Atlantic uncertainty of the OFL: 1 is 100%.",
        role="chosen")
    ofl_sigma: float = _advice(
        "Sigma of the OFL", SPREAD, 0.5, "The Pacific standard deviation of log OFL.",
        role="chosen")
    ofl_sigma_growth: float = _advice(
        "Growth of sigma", SPREAD, 0.075, "How fast that sigma grows as the assessment ages.",
        "per year", role="chosen")
    f_fraction: float = _advice(
        "Share of Fmsy", Number(above=0, high=1), 0.75, "The New England ABC's share of Fmsy.",
        role="chosen")
    recent_f: float | None = _advice(
        "Recent F", RATE, None, "The five-year mean F, for Tier 3's fourth scenario.", "per year",
        role="stated")
    rebuild_by: int | None = _advice(
        "Rebuild by", YEAR, None, "The year by which the stock must be at its target.",
        role="chosen")
    rebuild_probability: float | None = _advice(
        "Chance of rebuilding", Number(above=0, below=1), None,
        "The chance required of that; mean recruitment is used if empty.", role="chosen")
# fmt: on
