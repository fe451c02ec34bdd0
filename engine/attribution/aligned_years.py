"""One year's schedules from each of two assessments, put on the same axes without changing either.

Fleets are never pooled, for a fixed F or an allocation would not survive that. Where the two name
different fleets, each gains the other's, idle and with its own mean catch weights, so that a
mixture fishes as the pooled fleets would.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.base.arrays import Floats, floats
from engine.projection.simulator import MeanYear
from engine.readers.tables.series import ratio
from engine.stock.align import Inputs, align, inputs_of, pooled
from engine.stock.biology import Biology, filled
from engine.stock.inputs import AXES, in_biology
from engine.stock.stock import Stock

_ALIGNED = tuple(name for name in in_biology() if AXES.get(name) and name != "fleet_shares")
_OF_DISCARDS = ("landed_fraction", "landings_weight", "discard_weight")

Schedules = dict[str, Any]  # the fields of a `Biology`, and those of `_OF_DISCARDS`


def as_fished(year: MeanYear) -> Biology:
    """The year's schedules, with the fleets in the proportions that they came to fish in."""
    biology = year.start.biology
    if year.fished.effort.by_fleet is None and biology.allocation is None:
        return biology
    fixed = None if biology.fixed_f is None else np.minimum(biology.fixed_f, year.fleet_f)
    directed = year.fleet_f if fixed is None else year.fleet_f - fixed
    shares = ratio(directed, year.regional_f, biology.fleet_shares)
    return replace(biology, fleet_shares=shares, fixed_f=fixed, allocation=None)


def aligned_schedules(stocks: Sequence[Stock], years: Sequence[Biology]) -> list[Schedules]:
    """`years` has one of each stock's."""
    found = [
        _schedules(stock, year, side, _fleet_places(years, at))
        for at, (stock, year, side) in enumerate(
            zip(stocks, years, _aligned(stocks, years), strict=True)
        )
    ]
    if any(map(_weighs_discards, stocks)):
        parts = zip(*map(_catch_parts, stocks, years), strict=True)
        for name, arrays in zip(_OF_DISCARDS, parts, strict=True):
            carriers = [replace(y, catch_weight=x) for y, x in zip(years, arrays, strict=True)]
            for own, side in zip(found, _aligned(stocks, carriers), strict=True):
                own[name] = side["catch_weight"]
        # The weight of discards has no bearing where there are none, and so is not known there.
        for own, other in zip(found, found[::-1], strict=True):
            known = filled(other["discard_weight"], own["landings_weight"])
            own["discard_weight"] = filled(own["discard_weight"], known)
    return found


def biology_from(schedules: Schedules) -> Biology:
    fields = dict(schedules)
    fraction, landed, discarded = (fields.pop(name) for name in _OF_DISCARDS)
    if fraction is not None:
        fields["catch_weight"] = discarded + fraction * (landed - discarded)
    return Biology(**fields)


def region_order(stock: Stock, regions: Sequence[str]) -> list[int]:
    """Which of its own regions stands for each of `regions`."""
    own = stock.axes.regions
    return [own.index(name) if len(own) > 1 else 0 for name in regions]


def _weighs_discards(stock: Stock) -> bool:
    return any(stock.has(table, "discard_weight") for table in ("at_age", "by_year", "selectivity"))


def _catch_parts(stock: Stock, year: Biology) -> tuple[Floats, Floats, Floats]:
    """`_OF_DISCARDS`. Without a weight of discards, the landed fraction cannot move the catch."""
    fraction, landed, caught = year.landed_fraction, year.landings_weight, year.catch_weight
    fraction = np.ones(caught.shape) if fraction is None else fraction
    if landed is None or not _weighs_discards(stock):
        return fraction, caught, caught
    return fraction, landed, ratio(caught - year.landed_weight, 1 - fraction)


def _fleet_places(years: Sequence[Biology], at: int) -> tuple[list[int], int]:
    """Where the fleets of one of the two stand among those of both, and how many those are."""
    base, new = (year.axes.fleets for year in years)
    if set(base) == set(new):
        return [base.index(fleet) for fleet in (base, new)[at]], len(base)
    first = at * len(base)
    return list(range(first, first + len((base, new)[at]))), len(base) + len(new)


def _placed(values: Floats, places: tuple[list[int], int], others: float | Floats = 0.0) -> Floats:
    spread = floats(np.broadcast_to(others, (places[1], *values.shape[1:])))
    spread[places[0]] = values
    return spread


def _aligned(stocks: Sequence[Stock], years: Sequence[Biology]) -> tuple[Inputs, Inputs]:
    sides = []
    for at, (stock, year) in enumerate(zip(stocks, years, strict=True)):
        places, fishes = _fleet_places(years, at), year.fleet_shares
        # `align` takes a fleet without a share to be idle, and lends it the other's schedules.
        fishes = fishes + (0 if year.fixed_f is None else year.fixed_f)
        fishes = fishes + (0 if year.allocation is None else year.allocation[:, None])
        inputs = inputs_of(stock, year).changed(fleet_shares=fishes + ~fishes.any(axis=0))
        weight = inputs["catch_weight"]
        usual = pooled(inputs.changed(catch_weight=np.nan_to_num(weight)))["catch_weight"]
        usual = np.where(np.isnan(weight).all(axis=0), np.nan, usual)
        inputs = inputs.changed(
            selectivity=_placed(inputs["selectivity"], places),
            catch_weight=_placed(weight, places, usual),
            fleet_shares=_placed(inputs["fleet_shares"], places, 1.0),
        )
        fleets = tuple(map(str, range(places[1])))
        sides.append(replace(inputs, axes=replace(inputs.axes, fleets=fleets)))
    aligned = align(stocks[0], stocks[1], sides)
    return aligned.base, aligned.new


def _schedules(
    stock: Stock, year: Biology, aligned: Inputs, places: tuple[list[int], int]
) -> Schedules:
    female, axes = aligned["female_fraction"], aligned.axes
    order, fixed, allocation = region_order(stock, axes.regions), year.fixed_f, year.allocation
    own = {name: getattr(year, name) for name in (*in_biology(), "has_catch_weight")}
    return (
        own
        | {name: aligned[name] for name in _ALIGNED}
        | {
            "axes": axes,
            "sex_shares": floats([female, 1 - female][: len(axes.sexes)]),
            "fleet_shares": _placed(year.fleet_shares[:, order], places),
            "fixed_f": None if fixed is None else _placed(fixed[:, order], places),
            "allocation": None if allocation is None else _placed(allocation, places),
            **dict.fromkeys(_OF_DISCARDS),
        }
    )
