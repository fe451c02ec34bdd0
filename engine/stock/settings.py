"""Every setting, declared once. Files, options, keywords, widgets and the manual follow from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from engine import limits
from engine.errors import InputError, nearest, quoted
from engine.kinds import (
    Choice,
    Depletion,
    Flag,
    Kind,
    ListOf,
    NamedNumbers,
    Number,
    Period,
    Prior,
    PriorKind,
    Text,
)

RULES = ("mid-atlantic", "new-england", "pacific", "pacific-flatfish", "north-pacific", "ices")
RECRUITMENT_MODELS = ("mean", "zero", "curve", "inverse_gaussian", "empirical", "empirical_cdf")
STOCK_UNIT = "stock unit"  # stands for the stock's own unit of catch and biomass

_SHARE = Number(low=0, high=1)
_POSITIVE = Number(above=0)
_AMOUNT = Number(low=0)
_RATE = Number(low=0, high=100)
_SPREAD = Number(low=0, high=10)
_YEAR = Number(low=0, high=9999, whole=True)
_YEARS = Number(low=1, high=limits.YEARS, whole=True)


# What typing a setting amounts to. Only a what-if marks the stock as edited, and is reset.
Role = Literal["edited", "stated", "chosen"]


@dataclass(frozen=True)
class Setting:
    topic: str
    label: str
    kind: Kind
    default: Any
    help: str
    unit: str
    role: Role


@dataclass(frozen=True)
class _Topic:
    title: str
    role: Role = "edited"

    def __call__(
        self,
        label: str,
        kind: Kind,
        default: Any,
        help: str,
        unit: str = "",
        role: Role | None = None,
    ) -> Any:
        setting = Setting(self.title, label, kind, default, help, unit, role or self.role)
        return field(default=default, metadata={"setting": setting})


_general = _Topic("General", "chosen")
_biology = _Topic("Biology")
_recruits = _Topic("Recruitment")
_forecast = _Topic("Projection")
_advice = _Topic("Advice")
_vpa = _Topic("VPA")
_fits = _Topic("Production models", "chosen")
_record = _Topic("Reader's record", "chosen")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Settings:
    """A stock's settings, defaults filled in. None means that a setting has no value."""

    name: str | None = _general(
        "Name", Text(), None, "The stock's title; the file's name if empty.")
    unit: str = _general(
        "Unit", Text(), "t", "The label of catch and biomass. It converts nothing.")
    seed: int = _general(
        "Seed", Number(low=0, high=2**53, whole=True), 1, "Fixes the random numbers.")

    plus_group: bool = _biology(
        "Plus group", Flag(), True, "The last age holds all older fish too.")
    f_before_spawning: float = _biology(
        "Share of F before spawning", _SHARE, 0.0,
        "The share of a year's fishing mortality that comes before spawning.")
    m_before_spawning: float = _biology(
        "Share of M before spawning", _SHARE, 0.0,
        "The share of a year's natural mortality that comes before spawning.")
    spawning_output_scale: float = _biology(
        "Spawning output scale", _POSITIVE, 1.0, "Multiplies every computed SSB.")
    female_fraction: float = _biology(
        "Female fraction", _SHARE, 0.5, "The share of a two-sex stock's recruits that are female.")
    recruits_move: bool = _biology(
        "Recruits move", Flag(), False, "The first age moves between regions too.")
    spatial: str = _biology(
        "Regions share targets", Choice(("global", "local", "independent")), "global",
        "One stock-recruit curve for all regions, one for each, or each region solved alone.",
        role="chosen")
    spr_target: float = _biology(
        "SPR target", Number(above=0, below=1), 0.4,
        "The share of unfished spawning biomass per recruit to keep.")

    mean_recruitment: float | None = _recruits(
        "Mean recruitment", _AMOUNT, None,
        "Recruits a year, both sexes; the mean of the past recruits if empty.", "thousands")
    first_recruitment_year: int | None = _recruits(
        "First recruitment year", _YEAR, None, "The first year of history's recruits to use.")
    last_recruitment_year: int | None = _recruits(
        "Last recruitment year", _YEAR, None, "The last year of history's recruits to use.")
    stock_recruit: str = _recruits(
        "Stock-recruit curve", Choice(("beverton_holt", "ricker")), "beverton_holt",
        "The form of the curve of recruits on spawning biomass.")
    steepness: float | None = _recruits(
        "Steepness", Number(above=0.2), None,
        "The share of unfished recruitment at 20% of unfished SSB; at most 1 for Beverton-Holt.")
    unfished_recruitment: float | None = _recruits(
        "Unfished recruitment", _POSITIVE, None, "The curve's recruits with no fishing, R0.",
        "thousands")

    terminal_year: int | None = _forecast(
        "Terminal year", _YEAR, None,
        "The year at whose start the numbers stand; history's last if empty.")
    current_catch: float | None = _forecast(
        "Catch in the terminal year", _AMOUNT, None, "The catch assumed for the terminal year.",
        STOCK_UNIT, role="stated")
    current_f: float | None = _forecast(
        "F in the terminal year", _RATE, None, "Used when that year has no catch.", "per year")
    f_cap: float = _forecast(
        "Cap on F", Number(above=0, high=100), 2.0, "The most F that a catch may need.", "per year")
    recruitment_model: str = _forecast(
        "Future recruits", Choice(RECRUITMENT_MODELS), "mean", "Where future recruits come from.",
        role="chosen")
    recruitment_sigma: float = _forecast(
        "Recruitment sigma", _SPREAD, 0.0, "The standard deviation of log recruitment deviations.",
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
        "Years to project", _YEARS, 15, "How many years, the terminal one included.", role="chosen")
    threshold_alpha: float = _forecast(
        "Threshold cut-off", Number(low=0, below=1), 0.05,
        "The share of target SSB at which the threshold scenario stops fishing.", role="chosen")

    rule: str | None = _advice(
        "Rule", Choice(RULES), None, "The council's rule for turning an OFL into a limit.",
        role="chosen")
    advice_years: int = _advice(
        "Years of advice", _YEARS, 3, "How many years after the terminal one.", role="chosen")
    assessment_year: int | None = _advice(
        "Assessment year", _YEAR, None,
        "The year the assessment was made; the terminal year if empty.", role="stated")
    expected_catch: tuple[float, ...] | None = _advice(
        "Expected catches", ListOf(_AMOUNT), None,
        "Catches assumed for the years after the terminal one.", STOCK_UNIT, role="stated")
    fixed_catch: float | None = _advice(
        "Fixed catch", _AMOUNT, None, "Taken after the expected catches, instead of the ACL.",
        STOCK_UNIT)
    fixed_f: float | None = _advice(
        "Fixed F", _RATE, None, "Applied after the expected catches, instead of the ACL.",
        "per year")
    f_msy: float | None = _advice(
        "Official Fmsy", Number(above=0, high=100), None,
        "Replaces the rule's computed Fmsy. It must be on our scale of F.", "per year",
        role="stated")
    ssb_msy: float | None = _advice(
        "Official SSBmsy", _POSITIVE, None, "Replaces the rule's computed SSB target.", STOCK_UNIT,
        role="stated")
    unfished_ssb: float | None = _advice(
        "Official unfished SSB", _POSITIVE, None, "Replaces the computed unfished SSB.", STOCK_UNIT,
        role="stated")
    msy_btrigger: float | None = _advice(
        "MSY Btrigger", _POSITIVE, None, "The SSB below which ICES lowers F.", STOCK_UNIT,
        role="stated")
    b_lim: float | None = _advice(
        "Blim", _POSITIVE, None, "The SSB below which ICES deems recruitment impaired.", STOCK_UNIT,
        role="stated")
    p_star: float | None = _advice(
        "P*", Number(above=0, high=0.5), None,
        "The accepted chance of overfishing; if empty, the Mid-Atlantic ramp or the Pacific 0.45.",
        role="chosen")
    ofl_cv: float = _advice(
        "CV of the OFL", _SPREAD, 1.0, "The Mid-Atlantic uncertainty of the OFL: 1 is 100%.",
        role="chosen")
    ofl_sigma: float = _advice(
        "Sigma of the OFL", _SPREAD, 0.5, "The Pacific standard deviation of log OFL.",
        role="chosen")
    ofl_sigma_growth: float = _advice(
        "Growth of sigma", _SPREAD, 0.075, "How fast that sigma grows as the assessment ages.",
        "per year", role="chosen")
    f_fraction: float = _advice(
        "Share of Fmsy", Number(above=0, high=1), 0.75, "The New England ABC's share of Fmsy.",
        role="chosen")
    recent_f: float | None = _advice(
        "Recent F", _RATE, None, "The five-year mean F, for Tier 3's fourth scenario.", "per year",
        role="stated")
    rebuild_by: int | None = _advice(
        "Rebuild by", _YEAR, None, "The year by which the stock must be at its target.",
        role="chosen")
    rebuild_probability: float | None = _advice(
        "Chance of rebuilding", Number(above=0, below=1), None,
        "The chance required of that; mean recruitment is used if empty.", role="chosen")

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
        "Effort multipliers", ListOf(_AMOUNT), tuple(step / 10 for step in range(1, 21)),
        "The multiples of the reference F on the yield curve.", role="chosen")
    catch_cv: float | None = _vpa(
        "CV of catches", _SPREAD, None, "One CV for all ages; at_age's column if empty.",
        role="chosen")
    natural_mortality_cv: float = _vpa(
        "CV of M", _SPREAD, 0.0, "The CV of natural mortality at each age.", role="chosen")
    terminal_f_cv: float = _vpa(
        "CV of terminal F", _SPREAD, 0.0, "The CV of each terminal F.", role="chosen")
    catch_weight_cv: float = _vpa(
        "CV of weights", _SPREAD, 0.0, "The CV of catch weight at each age.", role="chosen")

    fit_years: tuple[int, int] | None = _fits(
        "Years to fit", Period(), None, "The period of history to use; all of it if empty.")
    indices: tuple[str, ...] | None = _fits(
        "Indices", ListOf(Text()), None, "Which indices to use, in order; all if empty.")
    catchability: tuple[tuple[str, float], ...] | None = _fits(
        "Fixed catchability", NamedNumbers(_POSITIVE), None,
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
        "Prior of process error", ListOf(_POSITIVE, 2), (4.0, 0.01),
        "Shape and rate of the Gamma prior of the process precision.")
    observation_prior: tuple[float, float] = _fits(
        "Prior of observation error", ListOf(_POSITIVE, 2), (2.0, 0.01),
        "Shape and rate of the Gamma prior of each index's precision.")
    catchability_model: str = _fits(
        "Catchability model", Choice(("linear", "power")), "linear",
        "An index is in proportion to biomass, or to a power of it.")

    first_average_year: int | None = _record(
        "First year averaged", _YEAR, None, "The first year that a reader averaged schedules over.")
    last_average_year: int | None = _record(
        "Last year averaged", _YEAR, None, "The last year that a reader averaged schedules over.")
# fmt: on


SETTINGS: dict[str, Setting] = {each.name: each.metadata["setting"] for each in fields(Settings)}
CATCH_BEATEN_BY = {"current_f": "current_catch", "fixed_f": "fixed_catch"}


def read_setting(name: str, value: object) -> Any:
    """`value` checked and in its Python form; None if it is empty."""
    if name not in SETTINGS:
        raise InputError(f"There is no setting or option {quoted(name)}.{nearest(name, SETTINGS)}")
    if isinstance(value, str):
        value = value.strip()
    if value is None or (isinstance(value, str | list | tuple | dict) and not value):
        return None
    return SETTINGS[name].kind.read(value, name)


def overlaid(given: Mapping[str, Any], changes: Mapping[str, object]) -> dict[str, Any]:
    """`given` under a layer of higher rank, in which an empty value clears a setting."""
    layer = {name: read_setting(name, value) for name, value in changes.items()}
    for f, catch in CATCH_BEATEN_BY.items():
        if layer.get(f) is not None:
            layer.setdefault(catch, None)
    return {name: value for name, value in {**given, **layer}.items() if value is not None}


def setting_text(name: str, value: Any) -> str:
    """A setting's value as it would be typed."""
    return "" if value is None else SETTINGS[name].kind.text(value)


def stored_settings(values: Mapping[str, Any]) -> dict[str, Any]:
    """Settings as JSON holds them."""
    return {
        name: None if value is None else SETTINGS[name].kind.stored(value)
        for name, value in values.items()
    }
