"""The settings that make a stock's projection the assessment's own."""

from dataclasses import dataclass

from engine.base import limits
from engine.base.kinds import Choice, Flag, NamedNumbers, Number, Period
from engine.stock.settings.setting import AMOUNT, POSITIVE, RATE, SHARE, SPREAD, STOCK_UNIT, Topic

F_BASES = (
    "mean",
    "numbers_weighted_mean",
    "biomass_weighted_mean",
    "exploitation_biomass",
    "exploitation_numbers",
    "sum_of_fleets",
)

_scale = Topic("Scale of F", "stated")
_case = Topic("The assessment's forecast")
_points = Topic("Official figures", "stated")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class OfficialSettings:
    f_basis: str | None = _scale(
        "Basis of F", Choice(F_BASES), None,
        "How the assessment sums F at age into one figure; the mean, if only ages are given.")
    f_ages: tuple[int, int] | None = _scale(
        "Ages of F", Period(), None, "The ages of that figure, such as 2-6.")
    f_from_survival: bool = _scale(
        "F from survival", Flag(), False,
        "A numbers-weighted mean F is Stock Synthesis's: Z less M, from the share that survives.")
    f_scale: str | None = _scale(
        "Scale of F", Choice(("assessment", "full")), None,
        "Whether Fs are the assessment's or fully selected; the assessment's if it has a basis.")
    official_case: bool = _case(
        "Check the official figures", Flag(), False,
        "The table official holds this stock's own results, which ours must match.", role="chosen")
    recruitment_lag: int | None = _case(
        "Years from SSB to recruits", Number(low=0, high=limits.AGES, whole=True), None,
        "The first age, and at least 1, if empty.")
    virgin_ssb: float | None = _case(
        "Virgin SSB", POSITIVE, None,
        "The curve's unfished SSB in projections; computed if empty.", STOCK_UNIT)
    yield_basis: str = _case(
        "Yield counts", Choice(("catch", "landings")), "catch",
        "What reference points count as yield. Limits stay total catch.")
    forecast_f: float | None = _case(
        "Forecast's F", RATE, None,
        "The fully selected F of the assessment's own rule; Fmsy if empty.", "per year")
    ramp: str | None = _case(
        "Forecast's ramp", Choice(("f", "catch")), None,
        "What the assessment's own rule lowers in a straight line as SSB falls.")
    ramp_top: float | None = _case(
        "Top of the ramp", POSITIVE, None, "The SSB at which that ramp starts.", STOCK_UNIT)
    ramp_bottom: float | None = _case(
        "Bottom of the ramp", AMOUNT, None, "The SSB at which it reaches 0.", STOCK_UNIT)
    recruitment_average: str = _case(
        "Mean of past recruits", Choice(("arithmetic", "geometric")), "arithmetic",
        "How past recruits give an empty mean recruitment.")
    survivors: str = _case(
        "Survivors", Choice(("projected", "estimated", "estimated_older")), "projected",
        "Numbers in the year after the terminal one: projected, or the assessment's estimates.")
    allocation: tuple[tuple[str, float], ...] | None = _case(
        "Allocation", NamedNumbers(SHARE), None,
        "Each fleet's share of the catch in weight, in every year after the terminal one.")
    ssb_threshold: float | None = _points(
        "Official SSB threshold", POSITIVE, None, "Replaces the rule's overfished line.",
        STOCK_UNIT)
    f_msy_lower: float | None = _points(
        "Lower Fmsy", RATE, None, "The bottom of the official range of Fmsy.", "per year")
    f_msy_upper: float | None = _points(
        "Upper Fmsy", RATE, None, "The top of the official range of Fmsy.", "per year")
    f_pa: float | None = _points("Fpa", RATE, None, "The precautionary F.", "per year")
    f_lim: float | None = _points("Flim", RATE, None, "The limit of F.", "per year")
    b_pa: float | None = _points("Bpa", POSITIVE, None, "The precautionary SSB.", STOCK_UNIT)
    previous_advice: float | None = _points(
        "Advice in force", AMOUNT, None, "The advice or limit now in force.", STOCK_UNIT)
    retro_rho: float = _points(
        "Retrospective adjustment", Number(above=-1, high=100, usual=3), 0.0,
        "Mohn's rho of SSB: the terminal year's numbers are divided by 1 + rho.")
    ssb_cv: float | None = _points(
        "CV of today's SSB", SPREAD, None,
        "How uncertain the stock's size is, in simulations: 0.2 is 20%, and 0 takes it as exact.")
    assessed_ofl_cv: float | None = _points(
        "Assessed CV of the OFL", SPREAD, None,
        "The assessment's own uncertainty of its first OFL. It never changes an ABC.")
# fmt: on
