"""Tests, intervals and checks of convergence that several production models share.

Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021), Bayesian Analysis 16: 667-718.
Draws are [chain, draw].
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.base.arrays import Floats, Ints, finite_or_none
from engine.base.solvers import narrowed, secant

QUANTITIES = ("f_msy", "b_msy", "msy")
NAMES = {"f_msy": "Fmsy", "b_msy": "Bmsy", "msy": "MSY", "b_ratio": "B/Bmsy", "f_ratio": "F/Fmsy"}
PEELS = 5
RHO_RANGE = (-0.15, 0.20)  # Hurtado-Ferro et al. (2015), for longer-lived species
SIGNIFICANT = 0.05
PROFILE_REACH = 20.0  # an interval's end is sought within this factor of the estimate

Interval = tuple[float | None, float | None]  # None for an end that does not exist
RHAT_LIMIT, ESS_NEEDED = 1.01, 1000


@dataclass(frozen=True, slots=True)
class RunsTest:
    runs: int
    p: float | None  # one-sided, for too few runs

    @property
    def fails(self) -> bool:
        return self.p is not None and self.p < SIGNIFICANT


def runs_test(residuals: Floats) -> RunsTest:
    """Wald and Wolfowitz's test on residuals in order of year. Zeros and NaN are dropped."""
    positive = residuals[(residuals > 0) | (residuals < 0)] > 0
    n, above = positive.size, int(positive.sum())
    runs = int(np.count_nonzero(positive[1:] != positive[:-1])) + (n > 0)
    if n < 3 or above in (0, n):
        return RunsTest(runs, None)
    mean = 1 + 2 * above * (n - above) / n
    variance = (mean - 1) * (mean - 2) / (n - 1)
    return RunsTest(runs, 0.5 * math.erfc((mean - runs) / math.sqrt(2 * variance)))


def mohns_rho(full: Floats, peels: Iterable[Floats]) -> float | None:
    """The mean of (peel / full - 1) in each peel's last year, where both have a value.

    Each peel starts in the same year as `full`. Leave out the peels that failed.
    """
    ends = [(float(peel[-1]), float(full[peel.size - 1])) for peel in peels if peel.size]
    errors = [short / whole - 1 for short, whole in ends if whole > 0 and math.isfinite(short)]
    return sum(errors) / len(errors) if errors else None


def rho_is_large(rho: float | None) -> bool:
    return rho is not None and not RHO_RANGE[0] <= rho <= RHO_RANGE[1]


def t_value(level: float, freedom: int) -> float:
    """Student's two-sided value."""
    from scipy.special import stdtrit

    return float(stdtrit(freedom, (1 + level) / 2))


def t_probability(t: float, freedom: int) -> float:
    """The chance that Student's t is below `t`."""
    from scipy.special import stdtr

    return float(stdtr(freedom, t))


def profile_end(
    tau: Callable[[float], float], estimate: float, bound: float, t: float
) -> float | None:
    """Where `tau` first reaches `t`, going from `estimate` to `bound`; None if it never does.

    Both are positive. `tau` is the root of the profiled excess of squares, and may be infinite.
    """
    reach = math.log(bound / estimate)
    near, below, far = 0.0, -t, 0.0
    while True:
        if near == reach:
            return None
        far = math.copysign(min(abs(near) + min(0.05 + abs(near), 0.25), abs(reach)), reach)
        if (above := tau(estimate * math.exp(far)) - t) >= 0:
            break
        near, below = far, above
    # scipy's brentq is no faster (2.2 ms against 2.1 for hake's six ends), and would move released
    # answers in their eighth digit.
    bracket = near, far, -below, -above, 0.0
    for _ in range(60):
        is_finite = -bracket[3] < 100 * t
        middle = secant(bracket) if is_finite else (bracket[0] + bracket[1]) / 2
        gap = tau(estimate * math.exp(middle)) - t
        if abs(gap) < 1e-6 * t or abs(bracket[1] - bracket[0]) < 1e-8:
            break
        bracket = narrowed(bracket, middle, -gap)
    return estimate * math.exp(middle)


def profile_interval(
    tau: Callable[[float], float],
    estimate: float,
    t: float,
    box: tuple[float, float] = (0.0, math.inf),
    reach: float = PROFILE_REACH,
) -> Interval:
    """Both ends, each within the `box` and a factor of `reach` of the estimate."""
    low, high = max(box[0], estimate / reach), min(box[1], estimate * reach)
    return profile_end(tau, estimate, low, t), profile_end(tau, estimate, high, t)


def resampled(
    residuals: Floats,
    parameters: int,
    count: int,
    random: np.random.Generator,
    groups: Ints | None = None,
) -> Floats:
    """Bootstrap draws [count, observation] of weighted residuals.

    They are centred and drawn within each of `groups`, and widened for the parameters fitted.
    """
    n = residuals.size
    groups = np.zeros(n, dtype=np.int64) if groups is None else groups
    draws = np.empty((count, n))
    for group in np.unique(groups):
        own = groups == group
        pool = (residuals[own] - residuals[own].mean()) * math.sqrt(n / (n - parameters))
        draws[:, own] = pool[random.integers(pool.size, size=(count, pool.size))]
    return draws


def percentile_interval(draws: Floats, level: float) -> Interval:
    """The central interval of draws. NaN is dropped; an end that is infinite is None."""
    ordered = np.sort(draws[~np.isnan(draws)]).tolist()
    if not ordered:
        return None, None

    def end(share: float) -> float | None:
        place = share * (len(ordered) - 1)
        low, high = ordered[math.floor(place)], ordered[math.ceil(place)]
        return finite_or_none(low + (high - low) * (place % 1))

    return end((1 - level) / 2), end((1 + level) / 2)


def kobe_shares(b_ratio: Floats, f_ratio: Floats) -> dict[str, float]:
    """The share of draws in each quadrant of the Kobe plot."""
    enough, gentle = b_ratio >= 1, f_ratio <= 1
    quadrants = {
        "green": enough & gentle,
        "yellow": ~enough & gentle,
        "orange": enough & ~gentle,
        "red": ~enough & ~gentle,
    }
    return {colour: float(inside.mean()) for colour, inside in quadrants.items()}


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
    """Rank-normalised split R-hat and bulk effective sample size of draws [chain, draw].

    arviz-stats gives the same figures in six times as long, which slows a whole fit by a fifth.
    """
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
