"""Constant catches, carried forward from the posterior's draws."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, floats
from engine.production.growth import peak_depletion
from engine.production.state_space.density import LEAST_DEPLETION, expected_next
from engine.production.state_space.posterior import LEVELS, Posterior


@dataclass(frozen=True, eq=False)
class Projection:
    """By year, from the one after the last catch."""

    catch: float
    b_ratio: Floats  # [LEVELS, year]
    above_b_msy: Floats  # chances
    above_f_msy: Floats
    collapsed: Floats  # the catch could not be taken, in that year or before


def project_catch(
    posterior: Posterior, shape: float, catch: float, years: int, seed: int
) -> Projection:
    """Every catch meets the same process errors, so that only the catch differs."""
    k, f_msy, sigma, biomass = (
        posterior.marginals[name].draws for name in ("k", "f_msy", "process_sigma", "next_biomass")
    )
    rng, peak = np.random.default_rng([seed, 1]), peak_depletion(shape)
    depletion, taken, has_collapsed = biomass / k, catch / k, np.zeros(k.size, dtype=bool)
    quantiles, chances = [], []
    for _ in range(years):
        expected = expected_next(depletion, f_msy, taken, shape)
        has_collapsed |= (expected <= LEAST_DEPLETION) & (catch > 0)
        quantiles.append(np.quantile(depletion / peak, LEVELS))
        chances.append(np.mean([depletion >= peak, taken > f_msy * depletion, has_collapsed], 1))
        depletion = expected * np.exp(sigma * rng.standard_normal(k.size))
    return Projection(catch, floats(quantiles).T, *floats(chances).T)
