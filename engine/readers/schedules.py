"""Arithmetic on schedules by age that several formats share."""

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.readers.reading import Reading


def ratio(above: ArrayLike, below: ArrayLike, otherwise: ArrayLike = np.nan) -> Floats:
    """`above` over `below`, and `otherwise` where that is not above 0."""
    usable = np.greater(below, 0)
    return np.asarray(np.where(usable, np.divide(above, np.where(usable, below, 1)), otherwise))


def known_sum(values: Floats, axis: int) -> Floats:
    """The sum of those values that are known; NaN if none is."""
    return np.where(np.isnan(values).all(axis=axis), np.nan, np.nansum(values, axis=axis))


def known_mean(values: Floats, axis: int = 0) -> Floats:
    return ratio(np.nansum(values, axis=axis), (~np.isnan(values)).sum(axis=axis))


def fully_selected_f(f_at_age: Floats, selectivity: Floats) -> Floats:
    """Each year's F on the scale of our reference points, from F [year, cell]."""
    has_f = ~np.isnan(f_at_age)
    return ratio(np.nansum(f_at_age, axis=1), np.nansum(has_f * selectivity, axis=1))


def as_maturity(fecundity: Floats, weight: Floats, reading: Reading) -> Floats:
    """Spawning output as a share of weight. What 0 to 1 cannot hold goes into a setting."""
    maturity = ratio(fecundity, weight, 0.0)
    peak = float(maturity.max())
    if not 0 < peak < np.inf or 0.5 <= peak <= 1:
        return maturity
    reading.derived["spawning_output_scale"] = peak
    if not 0.5 <= peak <= 1.1:
        reading.warnings.append(
            f"SSB is spawning output, such as eggs, and not a biomass: it peaks at {peak:.4g} for "
            "each unit of weight (spawning_output_scale). Do not read it as tonnes."
        )
    return maturity / peak
