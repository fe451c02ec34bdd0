"""Survey biomass smoothed as a random walk in its logarithm, as the Alaska center's `rema` does.

Sullivan and others (2022), AFSC Processed Report 2022-08. The model is linear and Gaussian, so
its Laplace approximation is exact, and its precision matrix P is tridiagonal.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats

_LOG_SIGMAS = np.linspace(np.log(1e-4), np.log(10), 60)
_FLAT = 0.001  # below this sigma the walk is a constant, and its sigma's error is not defined
_STEP = 1e-3  # in ln sigma, for derivatives


class Walk(NamedTuple):
    log_biomass: Floats
    variance: Floats  # of it
    sigma: float  # of a year's step


def fitted_walk(logs: Floats, weights: Floats) -> Walk:
    """`logs` of consecutive years, each with its inverse variance: 0 where there was no survey."""
    from scipy.linalg import cho_solve_banded, cholesky_banded  # slow to import
    from scipy.optimize import minimize_scalar

    def solved(log_sigma: float) -> tuple[float, Floats, Floats]:
        """The deviance, the walk, and the Cholesky factor of P."""
        precision = np.exp(-2 * log_sigma)
        bands = np.array([np.full(logs.size, -precision), weights + 2 * precision])
        bands[1, [0, -1]] = weights[[0, -1]] + precision
        factor = cholesky_banded(bands)
        walk = cho_solve_banded((factor, False), weights * logs)
        misfit = weights @ (logs - walk) ** 2 + precision * np.sum(np.diff(walk) ** 2)
        return misfit + 2 * (logs.size - 1) * log_sigma + 2 * np.log(factor[1]).sum(), walk, factor

    # The deviance can have a second, flat minimum at the smallest sigma, so scan before refining.
    best = int(np.argmin([solved(each)[0] for each in _LOG_SIGMAS]))
    bounds = _LOG_SIGMAS[max(best - 1, 0) : best + 2][[0, -1]]
    found = minimize_scalar(lambda s: solved(s)[0], bounds=bounds, options={"xatol": 1e-9}).x
    (below, lower, _), (least, walk, factor), (above, upper, _) = (
        solved(found + step) for step in (-_STEP, 0, _STEP)
    )
    variance = np.diag(cho_solve_banded((factor, False), np.eye(logs.size)))
    curvature = (below - 2 * least + above) / _STEP**2
    if np.exp(found) >= _FLAT and curvature > 0:
        variance = variance + 2 * ((upper - lower) / (2 * _STEP)) ** 2 / curvature
    return Walk(walk, variance, float(np.exp(found)))
