"""The settings of a stock itself: its name, biology and recruitment."""

from dataclasses import dataclass

from engine.base.kinds import Choice, Flag, Number, Text
from engine.stock.settings.setting import AMOUNT, POSITIVE, SHARE, YEAR, Topic

_general = Topic("General", "chosen")
_biology = Topic("Biology")
_recruits = Topic("Recruitment")
_record = Topic("Reader's record", "chosen")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class GeneralSettings:
    name: str | None = _general(
        "Name", Text(), None, "The stock's title; the file's name if empty.")
    unit: str = _general(
        "Unit", Text(), "t", "The label of catch and biomass. It converts nothing.")
    seed: int = _general(
        "Seed", Number(low=0, high=2**53, whole=True), 1, "Fixes the random numbers.")


@dataclass(frozen=True, kw_only=True)
class BiologySettings:
    plus_group: bool = _biology(
        "Plus group", Flag(), True, "The last age holds all older fish too.")
    f_before_spawning: float = _biology(
        "Share of F before spawning", SHARE, 0.0,
        "The share of a year's fishing mortality that comes before spawning.")
    m_before_spawning: float = _biology(
        "Share of M before spawning", SHARE, 0.0,
        "The share of a year's natural mortality that comes before spawning.")
    spawning_output_scale: float = _biology(
        "Spawning output scale", POSITIVE, 1.0, "Multiplies every computed SSB.")
    ssb_in_eggs: bool = _biology(
        "SSB in eggs", Flag(), False,
        "SSB counts eggs or the like, even if its size could pass for a biomass.")
    female_fraction: float = _biology(
        "Female fraction", SHARE, 0.5, "The share of a two-sex stock's recruits that are female.")
    recruits_move: bool = _biology(
        "Recruits move", Flag(), False, "The first age moves between regions too.")
    spatial: str = _biology(
        "Regions share targets", Choice(("global", "local", "independent")), "global",
        "One stock-recruit curve for all regions, one for each, or each region solved alone.",
        role="chosen")
    spr_target: float = _biology(
        "SPR target", Number(above=0, below=1), 0.4,
        "The share of unfished spawning biomass per recruit to keep.")


@dataclass(frozen=True, kw_only=True)
class RecruitmentSettings:
    mean_recruitment: float | None = _recruits(
        "Mean recruitment", AMOUNT, None,
        "Recruits a year, both sexes; the mean of the past recruits if empty.", "thousands")
    first_recruitment_year: int | None = _recruits(
        "First recruitment year", YEAR, None, "The first year of history's recruits to use.")
    last_recruitment_year: int | None = _recruits(
        "Last recruitment year", YEAR, None, "The last year of history's recruits to use.")
    stock_recruit: str = _recruits(
        "Stock-recruit curve", Choice(("beverton_holt", "ricker")), "beverton_holt",
        "The form of the curve of recruits on spawning biomass.")
    steepness: float | None = _recruits(
        "Steepness", Number(above=0.2), None,
        "The share of unfished recruitment at 20% of unfished SSB; at most 1 for Beverton-Holt.")
    unfished_recruitment: float | None = _recruits(
        "Unfished recruitment", POSITIVE, None, "The curve's recruits with no fishing, R0.",
        "thousands")


@dataclass(frozen=True, kw_only=True)
class RecordSettings:
    first_average_year: int | None = _record(
        "First year averaged", YEAR, None, "The first year that a reader averaged schedules over.")
    last_average_year: int | None = _record(
        "Last year averaged", YEAR, None, "The last year that a reader averaged schedules over.")
# fmt: on
