"""SS3's benchmark worked out again by our engine, with F on the report's own scale."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.arrays import floats
from engine.equilibrium.per_recruit import equilibrium, lifetime_sums, yearly_shares
from engine.equilibrium.points import spr_point
from engine.stock.stock import Stock


def unfished_ssb_per_recruit(stock: Stock) -> float:
    return lifetime_sums(stock.biology.model, 0.0, np.ones(1))[0]


def recomputed(
    stock: Stock, official: Mapping[str, Any], peak: float, summary_age: int
) -> dict[str, float | None]:
    """`peak` is the selectivity's before it was scaled to 1; biomass counts from `summary_age`."""
    figures: dict[str, float | None] = {"unfished_ssb_per_recruit": unfished_ssb_per_recruit(stock)}
    if "spr_target" not in official:
        return figures
    point = spr_point(stock, official["spr_target"])
    figures["yield_per_recruit_spr"] = point.yield_per_recruit if point else None
    if "f_basis" in official:
        f = point.f if point else None
        figures["f_spr"] = f and _as_reported(stock, f, official, peak, summary_age)
    return figures


def _as_reported(
    stock: Stock, f: float, official: Mapping[str, Any], peak: float, summary_age: int
) -> float:
    model, basis = stock.biology.model, official["f_basis"]
    if basis == "sum_of_fleets":
        return f / peak
    numbers, sums = equilibrium(model, floats([f]), np.ones(1))
    survived, mean_alive, _ = yearly_shares(model, floats([f]))
    f_at_age = f * model.selectivity
    if basis == "exploitation_biomass":
        return float(sums[2, 0] / (numbers * stock.biology.weight)[..., summary_age:].sum())
    if basis == "exploitation_numbers":
        return float((numbers * f_at_age * mean_alive).sum() / numbers[..., summary_age:].sum())
    first, last = official["f_ages"]
    ages = np.s_[..., first : last + 1]
    if not f_at_age[ages].size:
        return math.nan
    if basis == "mean":
        return float(f_at_age[ages].mean())
    unfished = (numbers * np.exp(-model.natural_mortality))[ages].sum()
    return float(np.log(unfished / (numbers * survived)[ages].sum()))
