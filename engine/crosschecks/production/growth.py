"""The surplus production curve of Pella and Tomlinson (1969), in terms of Fmsy and Bmsy.

Its shape m is 2 for Schaefer (1954) and 1 for Fox (1970). F is catch over biomass.
"""

import math

from engine.base.compiled import inlined

SCHAEFER, FOX = 2.0, 1.0


@inlined
def growth_rate(b_ratio: float, shape: float) -> tuple[float, float]:
    """Production / (Fmsy B) at B/Bmsy = `b_ratio`, and minus its derivative in ln B."""
    if shape == SCHAEFER:
        return 2 - b_ratio, b_ratio
    log_ratio = math.log(b_ratio)
    if shape == FOX:
        return 1 - log_ratio, 1.0
    excess = math.expm1((shape - 1) * log_ratio)  # keeps its digits as the shape nears 1
    return 1 - excess / (shape - 1), 1 + excess


@inlined
def production(biomass: float, f_msy: float, b_msy: float, shape: float) -> float:
    """A year's surplus production. The intrinsic rate r is `shape` times `f_msy`."""
    if biomass <= 0:
        return 0.0
    return f_msy * biomass * growth_rate(biomass / b_msy, shape)[0]


@inlined
def peak_depletion(shape: float) -> float:
    """Bmsy / K."""
    return math.exp(-1.0 if shape == FOX else -math.log(shape) / (shape - 1))
