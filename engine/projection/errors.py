"""How a manager errs: in the stock that it sees, and in the catch or F that comes of its limit."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from engine.base.arrays import Floats
from engine.dynamics.luck import stream
from engine.stock.settings import Settings

ADVICE_ERROR, DRAWN_YEARS, ASSESSMENT, IMPLEMENTATION = range(2101, 2105)  # purposes of streams


def autocorrelated(
    seed: int, purpose: int, simulations: int, sigma: float, rho: float
) -> Iterator[Floats]:
    """Each year of a normal AR(1) series [simulation], whose SD is `sigma` from the first."""
    error = np.zeros(simulations)
    for step in count():
        if sigma:
            shock = stream(seed, purpose, step, 0).standard_normal(simulations)
            error = rho * error + sigma * math.sqrt(1 - rho**2) * shock if step else sigma * shock
        yield error


def assessment_errors(settings: Settings, simulations: int) -> Iterator[Floats]:
    """Assessed over true stock size, from the terminal year."""
    sigma, rho = settings.assessment_sigma, settings.assessment_autocorrelation
    for error in autocorrelated(settings.seed, ASSESSMENT, simulations, sigma, rho):
        yield settings.assessment_bias * np.exp(error)


def implementation_errors(settings: Settings, simulations: int) -> Iterator[Floats]:
    """Catch over its limit, from the year after the terminal one."""
    sigma = settings.implementation_sigma
    for error in autocorrelated(settings.seed, IMPLEMENTATION, simulations, sigma, 0.0):
        yield settings.implementation_bias * np.exp(error - sigma**2 / 2)
