"""A stock's stock-recruit curve, as its settings and its table of regions give it."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.stock.stock import Stock
from engine.year import CURVES, RICKER


class Curve(NamedTuple):
    form: int  # one of year.CURVES
    steepness: Floats  # [region]; all alike unless each region has its own curve
    by_region: bool


def curve_of(stock: Stock) -> Curve | None:
    """The curve, or None if the stock has no steepness."""
    settings, regions = stock.settings, len(stock.axes.regions)
    if settings.steepness is not None:
        steepness = np.full(regions, settings.steepness)
    elif stock.has("regions", "steepness"):
        steepness = stock.axes.complete(stock.tables["regions"], "steepness", ("region",))
    else:
        return None
    form = CURVES[settings.stock_recruit]
    by_region = regions > 1 and settings.spatial != "global"
    if form == RICKER and by_region:
        raise InputError(
            f"stock_recruit ricker needs one curve for the whole stock, but spatial is "
            f"{settings.spatial}. Use spatial global, or beverton_holt."
        )
    for value in steepness.tolist():
        if value <= 0.2 or (form != RICKER and value > 1):
            allowed = "above 0.2" if form == RICKER else "above 0.2 and at most 1"
            raise InputError(
                f"steepness cannot be {value:g} for {settings.stock_recruit}. "
                f"Enter a number that is {allowed}."
            )
    if regions > 1 and not by_region and settings.steepness is None:
        steepness = np.full(regions, steepness.mean())
    return Curve(form, steepness, by_region)
