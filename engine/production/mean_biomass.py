"""Biomass averaged over the year: the measure that yield is a share of."""

import numpy as np

from engine.arrays import Floats
from engine.equilibrium.per_recruit import equilibrium, yearly_shares
from engine.stock.stock import Stock


def mean_biomass(stock: Stock, f: float, numbers: Floats) -> Floats:
    """Of `numbers` [region, sex, age] at the start of a year fished at a fully selected `f`.

    Fish weigh what they do in the catch; at an age that no fleet takes, the fleets' mean.
    """
    biology, model = stock.biology, stock.biology.model
    untaken = (biology.fleet_shares[:, :, None, None] * biology.catch_weight).sum(axis=0)
    is_taken = model.selectivity > 0
    weight = np.divide(model.selected_weight, model.selectivity, out=untaken, where=is_taken)
    return np.asarray(numbers * weight * yearly_shares(model, np.full(len(numbers), f))[1])


def mean_biomass_per_recruit(stock: Stock, f: float) -> Floats:
    """In equilibrium [region, sex, age], in kg."""
    shares = stock.biology.recruitment_shares
    numbers, _ = equilibrium(stock.biology.model, np.full(shares.size, f), shares)
    return mean_biomass(stock, f, numbers)
