"""An assessment's own reference points beside ours, and taking its recruits as it does."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from engine.base import words
from engine.council.check import AGREES_WITHIN
from engine.dynamics.f_scale import scale_name
from engine.readers.reading import Reading
from engine.stock.stock import Stock

LABELS = {
    "f_spr": "F at the SPR target",
    "f_30": "F30%",
    "f_01": "F0.1",
    "f_max": "Fmax",
    "f_msy": "Fmsy",
    "f_lim": "Flim",
    "f_pa": "Fpa",
    "f_threshold": "F threshold",
    "unfished_ssb_per_recruit": "Unfished SSB per recruit",
    "yield_per_recruit_spr": "Yield per recruit at the target",
    "ssb_spr": "SSB at the target",
    "yield_spr": "Yield at the target",
    "unfished_ssb": "Unfished SSB",
    "ssb_msy": "SSBmsy",
    "msy": "MSY",
    "b_msy": "Bmsy",
    "k": "K",
    "b_lim": "Blim",
    "b_pa": "Bpa",
    "msy_btrigger": "MSY Btrigger",
    "ssb_threshold": "SSB threshold",
}


def scale_of_f(official: Mapping[str, Any]) -> str | None:
    """What the assessment's Fs are, in words."""
    return scale_name(official.get("f_basis"), official.get("f_ages"))


def difference(official: float | None, ours: float | None) -> float | None:
    """Ours over the official figure, less 1."""
    return ours / official - 1 if official and ours is not None else None


def agrees(official: float | None, ours: float | None) -> bool:
    gap = difference(official, ours)
    return official == ours if gap is None else abs(gap) <= AGREES_WITHIN


def target_recruitment(official: Mapping[str, Any]) -> float | None:
    """The recruits behind the assessment's SSB and yield at its SPR target."""
    ssb, target, unfished = map(official.get, ("ssb_spr", "spr_target", "unfished_ssb_per_recruit"))
    if ssb and target and unfished and min(ssb, target * unfished) > 0:
        return float(ssb / (target * unfished))
    return None


def warn_of_differences(reading: Reading, causes: str) -> None:
    for name, ours in reading.recomputed.items():
        if name in reading.official and not agrees(official := reading.official[name], ours):
            figures = [
                "none" if value is None else words.brief(value, 4) for value in (ours, official)
            ]
            reading.warnings.append(
                f"{LABELS[name]} ([[{name}]]) is recomputed as {figures[0]}, over 1% from "
                "the official "
                f"{figures[1]}. The model holds something that our schedules do not, such as "
                f"{causes}. Our reference points are not the assessment's."
            )


def has_own_recruitment(stock: Stock) -> bool:
    return "at_age" in stock.tables and target_recruitment(stock.official) is not None


def uses_own_recruitment(stock: Stock) -> bool:
    recruits = target_recruitment(stock.official)
    return has_own_recruitment(stock) and stock.settings.mean_recruitment == recruits


def with_own_recruitment(stock: Stock, *, own: bool) -> Stock:
    """The figure is the assessment's, so it goes into the stock as assessed and is no edit."""
    if not has_own_recruitment(stock):
        return stock
    recruits = target_recruitment(stock.official) if own else None
    given = {**stock.assessed.given, "mean_recruitment": recruits}
    changed = replace(stock.assessed, given=given).edited(*stock.edits)
    if changed.settings.mean_recruitment == recruits:
        return changed
    return changed.with_settings(mean_recruitment=recruits)
