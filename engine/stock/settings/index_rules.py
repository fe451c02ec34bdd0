"""The settings of the rules on catches and an index."""

from dataclasses import dataclass

from engine.base.kinds import Choice, Flag, Number, Period
from engine.stock.settings.setting import POSITIVE, SHARE, YEARS, Topic

_rules = Topic("Advice from catches and an index", "chosen")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class IndexRuleSettings:
    catch_years: tuple[int, int] | None = _rules(
        "Years of catch", Period(), None,
        "The period whose catches the limit starts from; the smoother's last three if empty.")
    catch_statistic: str = _rules(
        "Catch to take", Choice(("mean", "max")), "mean",
        "Tier 6's OFL is the mean or the largest catch of those years.")
    standardize_indices: bool = _rules(
        "Standardize indices", Flag(), False,
        "The smoother divides each index by its own mean before averaging them.")
    tier_5_m: float | None = _rules(
        "Tier 5 M", Number(above=0, high=10), None,
        "The natural mortality that Tier 5 multiplies biomass by.", "per year", role="stated")
    reference_length: float | None = _rules(
        "Reference length", POSITIVE, None,
        "The mean length of the catch expected at F = M, in the unit of history's mean lengths.",
        role="stated")
    index_trigger: float | None = _rules(
        "Index trigger", POSITIVE, None,
        "The index below which ICES cuts its advice; 1.4 times the lowest value if empty.",
        role="stated")
    index_years: int = _rules(
        "Years of index", YEARS, 1, "How many of the index's last years the chr rule averages.")
    target_harvest_rate: float | None = _rules(
        "Target harvest rate", POSITIVE, None, "The chr rule's catch for each unit of the index.",
        role="stated")
    advice_multiplier: float | None = _rules(
        "Multiplier", Number(above=0, high=10), None,
        "ICES's precaution: 0.5 if empty, but rfb needs 0.95 (growth k below 0.2) or 0.9.")
    discard_rate: float | None = _rules(
        "Discard rate", SHARE, None,
        "The share of the advised catch that is discarded, to give its landings.", role="stated")
# fmt: on
