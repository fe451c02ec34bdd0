"""Biomass without a model: the envelope of what it could be, and what smoothing does to it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.production.series import Series

Bracket = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Bounds:
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Envelope:
    low: Floats | None  # catch over the high exploitation rate
    high: Floats | None
    swept_area: dict[str, Bounds]
    per_recruit: float | None = None  # at Fmax and mean recruitment


@dataclass(frozen=True, eq=False)
class Smoothing:
    production: Floats
    biomass_smoothed: Floats
    both_smoothed: Floats  # the only coherent way: it equals smoothed production


def envelope_of(
    series: Series, exploitation: Bracket, catchabilities: Mapping[str, Bracket]
) -> Envelope:
    swept_area = {
        name: Bounds(index / catchabilities[name][1], index / catchabilities[name][0])
        for name, index in zip(series.names, series.indices, strict=True)
        if name in catchabilities
    }
    if np.isnan(series.catch).all():
        return Envelope(None, None, swept_area)
    return Envelope(series.catch / exploitation[1], series.catch / exploitation[0], swept_area)


def smoothing_of(series: Series, years: int) -> Smoothing:
    """Surplus production, raw and from centred means over an odd number of `years`."""

    def production(biomass: Floats, catch: Floats) -> Floats:
        return np.diff(biomass, append=np.nan) + catch

    def smoothed(values: Floats) -> Floats:
        padded = np.pad(values, years // 2, constant_values=np.nan)
        return np.asarray(np.lib.stride_tricks.sliding_window_view(padded, years).mean(axis=1))

    biomass, catch = series.biomass, series.catch
    return Smoothing(
        production(biomass, catch),
        production(smoothed(biomass), catch),
        production(smoothed(biomass), smoothed(catch)),
    )
