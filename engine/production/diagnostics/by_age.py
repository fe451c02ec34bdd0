"""The diagnostics that need schedules by age."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.equilibrium.per_recruit import equilibrium
from engine.equilibrium.search import F_MAX, find_points
from engine.errors import InputError
from engine.production.mean_biomass import mean_biomass, mean_biomass_per_recruit
from engine.production.series import refuse_years
from engine.stock.biology import CELL
from engine.stock.stock import Stock


@dataclass(frozen=True, kw_only=True, eq=False)
class WeightedF:
    """Yield over mean biomass, now and in equilibrium at the same F at age. Arrays are by age."""

    year: int  # of the F
    observed: float
    equilibrium: float
    biomass: Floats
    equilibrium_biomass: Floats | None  # None if recruitment is unknown
    equilibrium_shares: Floats
    contribution: Floats  # to observed minus equilibrium


def with_schedules(stock: Stock) -> Stock:
    """The stock, ready for the model by age. Nothing here spawns, so maturity may be absent."""
    at_age = stock.table("at_age")
    if len(stock.axes.regions) > 1:
        raise InputError(
            f"{stock.name} has more than one region, and production diagnostics describe one. "
            "Give the whole stock's schedules, without the column region."
        )
    if stock.has("at_age", "maturity"):
        return stock
    filled = at_age.changed({"maturity": np.ones(at_age.rows)})
    return replace(stock, tables={**stock.tables, "at_age": filled})


def biomass_at_f_max(stock: Stock) -> float | None:
    """Start-of-year biomass in equilibrium at mean recruitment; None if there is no Fmax."""
    biology, one = stock.biology, np.ones(1)
    f_max = find_points(biology.model, one, 0.5, 0, math.nan)[1][F_MAX, 0]
    if stock.mean_recruitment is None or math.isnan(f_max):
        return None
    numbers = equilibrium(biology.model, f_max * one, one)[0]
    return stock.mean_recruitment * float((numbers * biology.weight).sum())


def weighted_f(stock: Stock) -> WeightedF | None:
    """From `numbers` and the last `f` of `history`; None if there are no fish."""
    rates = stock.series("f")
    last = np.flatnonzero(~np.isnan(rates))[-1:]
    place, f = stock.tables["history"].place, float(rates[last[0]])
    refuse_years(place, "f", stock.years[last][rates[last] < 0], "a number of 0 or more")
    present = mean_biomass(stock, f, stock.axes.complete(stock.table("at_age"), "numbers", CELL))
    settled = mean_biomass_per_recruit(stock, f)
    if not (present.sum() > 0 and settled.sum() > 0):
        return None
    f_at_age, recruits = f * stock.biology.model.selectivity, stock.mean_recruitment
    shares, settled_shares = present / present.sum(), settled / settled.sum()
    settled_f = float((f_at_age * settled_shares).sum())
    return WeightedF(
        year=int(stock.years[last[0]]),
        observed=float((f_at_age * shares).sum()),
        equilibrium=settled_f,
        biomass=present.sum(axis=(0, 1)),
        equilibrium_biomass=None if recruits is None else recruits * settled.sum(axis=(0, 1)),
        equilibrium_shares=settled_shares.sum(axis=(0, 1)),
        contribution=((f_at_age - settled_f) * (shares - settled_shares)).sum(axis=(0, 1)),
    )
