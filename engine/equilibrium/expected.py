"""The yield and SSB that the year classes really seen would have given at a constant F."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, floats
from engine.equilibrium.per_recruit import equilibrium, yearly_shares
from engine.stock.stock import Stock


@dataclass(frozen=True, eq=False)
class Expected:
    years: Ints
    yield_: Floats
    ssb: Floats


def expected_from_recruits(stock: Stock, f: float, mean_recruitment: float) -> Expected:
    """For a one-region stock, in each year whose recruits are known (Rago and Rothschild 2023).

    Each age is its own cohort; a year without a figure has mean recruitment. The sums are taken
    as departures from the equilibrium, which counts the cohorts before the history exactly.
    """
    model, rate = stock.biology.model, floats([f])
    recruits = stock.series("recruits")
    known = ~np.isnan(recruits)
    departures = np.where(known, recruits - mean_recruitment, 0.0)
    numbers, sums = equilibrium(model._replace(plus=0.0), rate, np.ones(1))
    if model.plus:
        sums = equilibrium(model, rate, np.ones(1))[1]
    survived, mean_alive, spawned = yearly_shares(model, rate)

    def by_year(per_fish: Floats, per_recruit: float) -> Floats:
        by_age = (numbers * per_fish)[0]  # [sex, age]
        years_older = np.arange(1, recruits.size + 1)
        older = model.plus * by_age[:, -1:] * survived[0, :, -1:] ** years_older
        lifetime = np.hstack([by_age, older]).sum(axis=0)
        changes = np.convolve(departures, lifetime)[: recruits.size]
        return np.asarray((mean_recruitment * per_recruit + changes)[known])

    catch = by_year(f * model.selected_weight * mean_alive, sums[2, 0])
    return Expected(stock.years[known], catch, by_year(spawned, sums[0, 0]))
