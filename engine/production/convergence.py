"""Have Markov chains converged? Rank-normalised split R-hat and bulk effective sample size.

Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021), Bayesian Analysis 16: 667-718.
Draws are [chain, draw].
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.arrays import Floats

RHAT_LIMIT, ESS_NEEDED = 1.01, 1000


@dataclass(frozen=True)
class Convergence:
    rhat: float  # the worst; infinite if a quantity never moved
    ess: float  # the least
    divergences: int = 0

    @property
    def faults(self) -> list[str]:
        checks = (
            (self.rhat < RHAT_LIMIT, f"R-hat is not below {RHAT_LIMIT}"),
            (self.ess >= ESS_NEEDED, f"there are under {ESS_NEEDED:,} effective draws"),
            (self.divergences == 0, f"{self.divergences:,} of the sampler's paths diverged"),
        )
        return [fault for passed, fault in checks if not passed]

    @property
    def faults_in_words(self) -> str:
        return "; ".join(self.faults)

    @property
    def converged(self) -> bool:
        return not self.faults


def judge(quantities: Iterable[Floats], divergences: int = 0) -> Convergence:
    rhats, sizes = zip(*map(rhat_and_ess, quantities), strict=True)
    return Convergence(max(rhats), min(sizes), divergences)


def rhat_and_ess(draws: Floats) -> tuple[float, float]:
    half = draws.shape[1] // 2
    split = np.vstack([draws[:, :half], draws[:, -half:]])
    if not np.isfinite(split).all() or not np.ptp(split, axis=1).any():
        return math.inf, 0.0
    bulk, tails = _normal_scores(split), _normal_scores(np.abs(split - np.median(split)))
    return max(_rhat(bulk), _rhat(tails)), _ess(bulk)


def _normal_scores(draws: Floats) -> Floats:
    """Blom's scores. A rejected proposal repeats a draw, so ties share their mean rank."""
    order = np.argsort(draws, axis=None)
    rising = draws.ravel()[order]
    edges = np.flatnonzero(np.concatenate([[True], rising[1:] != rising[:-1], [True]]))
    scores = np.empty(draws.size)
    scores[order] = _scores_by_half_rank(draws.size)[edges[:-1] + edges[1:] - 1].repeat(
        np.diff(edges)
    )
    return scores.reshape(draws.shape)


@lru_cache(maxsize=4)
def _scores_by_half_rank(count: int) -> Floats:
    from scipy.special import ndtri  # slow to import

    ranks = np.arange(2, 2 * count + 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (count + 1 / 4)))


def _rhat(draws: Floats) -> float:
    length = draws.shape[1]
    within, between = draws.var(axis=1, ddof=1).mean(), draws.mean(axis=1).var(ddof=1)
    return math.sqrt((length - 1) / length + between / within) if within > 0 else math.inf


def _ess(draws: Floats) -> float:
    """Autocorrelations are summed in pairs while those stay positive and fall (Geyer 1992)."""
    length, means = draws.shape[1], draws.mean(axis=1)
    spectra = np.fft.rfft(draws - means[:, None], 2 * length)
    covariance = np.fft.irfft((spectra.real**2 + spectra.imag**2).mean(axis=0))[:length] / length
    within = covariance[0] * length / (length - 1)
    correlation = 1 - (within - covariance) / (covariance[0] + means.var(ddof=1))
    correlation[0] = 1
    pairs = correlation[: (length - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    end = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else pairs.size - 1
    time = 2 * np.minimum.accumulate(pairs[:end]).sum() - 1 + max(correlation[2 * end], 0)
    return float(draws.size / max(time, 1 / math.log10(draws.size)))
