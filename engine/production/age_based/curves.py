"""Stock-recruit curves, fitted by least squares on recruits or on their logs."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats

FORMS = ("beverton_holt", "ricker", "constant")
LIKELIHOODS = ("lognormal", "normal")
BETA_RANGES = {"beverton_holt": (0.001, 100.0), "ricker": (0.01, 100.0)}  # times the largest SSB

_NODES, _ZOOMS = 101, 5  # each zoom narrows the search fiftyfold


class FittedCurve(NamedTuple):
    form: str
    likelihood: str
    alpha: float
    beta: float | None
    aic: float
    converged: bool  # False if the data do not set beta within its range

    def recruits(self, ssb: Floats) -> Floats:
        return np.asarray(self.alpha * _shape(self.form, ssb, self.beta or 0.0))

    def steepness_and_r0(self, unfished: float) -> tuple[float, float] | None:
        """The same curve as settings describe it, given unfished SSB per recruit.

        None if the stock could not replace itself even without fishing.
        """
        if self.beta is None:
            found = 1.0, self.alpha
        elif self.form == "ricker":
            compensation = math.log(self.alpha * unfished)
            found = math.exp(compensation / 1.25) / 5, self.beta * compensation / unfished
        else:
            slope = self.alpha * unfished / self.beta
            found = slope / (4 + slope), self.alpha - self.beta / unfished
        # Six figures can be read and typed, and all that follows is worked out from them.
        steepness, r0 = (float(f"{value:.6g}") for value in found)
        return (steepness, r0) if steepness > 0.2 and r0 > 0 else None


def fit_curve(form: str, likelihood: str, ssb: Floats, recruits: Floats) -> FittedCurve:
    """Alpha has a closed form, so only beta is searched: on a grid, which misses no minimum."""
    beta, converged = None, True
    if form in BETA_RANGES:
        limits = low, high = np.log(ssb.max() * np.array(BETA_RANGES[form]))
        for _ in range(_ZOOMS):
            logs = np.linspace(low, high, _NODES)
            shapes = _shape(form, ssb, np.exp(logs)[:, None])
            best = int(_alpha_and_squares(likelihood, shapes, recruits)[1].argmin())
            low, high = logs[max(best - 1, 0)], logs[min(best + 1, _NODES - 1)]
        beta = math.exp(logs[best])
        is_inside = np.abs(limits - logs[best]).min() > math.log(1.01)
        converged = bool(is_inside and np.ptp(ssb) > 0)  # at one SSB, every beta fits alike
    alpha, squares = _alpha_and_squares(likelihood, _shape(form, ssb, beta or 0.0), recruits)
    n, parameters = ssb.size, 2 if beta is None else 3
    rounding = 1e-24 * (1 if likelihood == "lognormal" else np.mean(recruits**2))
    aic = n * math.log(2 * math.pi * max(squares / n, rounding)) + n + 2 * parameters
    if likelihood == "lognormal":  # the Jacobian, without which the two errors cannot be compared
        aic += 2 * float(np.log(recruits).sum())
    return FittedCurve(form, likelihood, float(alpha), beta, aic, converged)


def _shape(form: str, ssb: Floats, beta: float | Floats) -> Floats:
    """Recruits for an alpha of 1."""
    if form == "ricker":
        return np.asarray(ssb * np.exp(-ssb / beta))
    return np.asarray(ssb / (beta + ssb)) if form == "beverton_holt" else np.ones_like(ssb)


def _alpha_and_squares(likelihood: str, shapes: Floats, recruits: Floats) -> tuple[Floats, Floats]:
    """Along the last axis of `shapes`."""
    if likelihood == "lognormal":
        logs = np.log(recruits / shapes)
        return np.exp(logs.mean(axis=-1)), recruits.size * logs.var(axis=-1)
    alpha = (shapes * recruits).sum(axis=-1, keepdims=True) / (shapes**2).sum(-1, keepdims=True)
    return alpha[..., 0], ((recruits - alpha * shapes) ** 2).sum(axis=-1)
