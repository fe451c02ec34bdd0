"""Where the stock stands in the bridge year."""

from dataclasses import dataclass

from engine.forecast.council.outlook import Outlook
from engine.forecast.council.rules.north_pacific import NorthPacific
from engine.forecast.council.scenarios import is_approaching_overfished, is_overfished
from engine.forecast.council.season import ROUNDING

_KOBE = (("yellow", "red"), ("green", "orange"))  # [at the target][F above Fmsy]


@dataclass(frozen=True, kw_only=True, slots=True)
class Status:
    year: int
    ssb: float
    f: float  # the hardest-fished region's
    ssb_ratio: float
    f_ratio: float
    overfished: bool
    overfishing: bool  # the catch is above the year's OFL
    kobe: str


@dataclass(frozen=True, kw_only=True, slots=True)
class TierStatus(Status):
    approaching_overfished: bool


def status_of(outlook: Outlook) -> Status:
    rule, season, taken = outlook.rule, outlook.bridge, outlook.bridged
    ssb, f = taken.outcome.ssb, taken.highest_f
    kind: type[Status] = Status
    further = {}
    overfished = ssb < rule.ssb_threshold
    if isinstance(rule, NorthPacific):
        overfished = is_overfished(outlook, rule)
        kind = TierStatus
        further = {"approaching_overfished": is_approaching_overfished(outlook, rule)}
    return kind(
        year=season.year,
        ssb=ssb,
        f=f,
        ssb_ratio=ssb / rule.ssb_msy,
        f_ratio=f / rule.f_msy,
        overfished=overfished,
        overfishing=taken.outcome.catch > season.catch_at(rule.f_ofl(season)) * (1 + ROUNDING),
        kobe=_KOBE[ssb >= rule.ssb_msy * (1 - ROUNDING)][f > rule.f_msy * (1 + ROUNDING)],
        **further,
    )
