"""Stock-recruit curves fitted to pairs of SSB and recruits, many resamples at once.

    beverton_holt   R = alpha S / (beta + S)
    ricker          R = alpha S exp(-S / beta)
    segmented       R = alpha min(S, beta)

Each fit is the global least squares of ln R within bounds on beta. Given beta, ln alpha is a mean,
so only beta is searched for. A resample is `weights` [resample, pair]: each pair's share of it.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints, floats
from engine.base.compiled import decay, kernel
from engine.dynamics.year import BEVERTON_HOLT, CURVES, RICKER

SEGMENTED = 2
FORMS = CURVES | {"segmented": SEGMENTED, "segmented_at_b_lim": SEGMENTED}

_BEVERTON_HOLT_RANGE = 1e-3, 100.0  # of beta, over the largest SSB
_RICKER_RANGE = 0.01, 100.0
_GRID = 128  # trials of ln beta, 0.09 apart: ln(beta + S) bends over about ten times that


class Pairs(NamedTuple):
    """In the order of their years, which are those of the recruits."""

    years: Ints
    ssb: Floats
    recruits: Floats


class Fits(NamedTuple):
    """Each is [resample]."""

    form: Floats
    alpha: Floats
    beta: Floats
    sigma: Floats  # the root of the mean squared residual
    rho: Floats  # of successive residuals of the original pairs
    aic: Floats


@kernel
def on_curves(form: Floats, alpha: Floats, beta: Floats, ssb: Floats) -> Floats:
    """Recruits at `ssb` [row, curve], each column on a curve of its own."""
    recruits = np.empty(ssb.shape)
    for row in range(ssb.shape[0]):
        spawners, born = ssb[row], recruits[row]
        for i in range(spawners.size):  # all forms are worked out, for a branch would be slower
            s, b, is_ricker = spawners[i], beta[i], form[i] == RICKER
            ratio = s / (b if is_ricker else b + s)
            domed = s * decay(ratio)
            born[i] = alpha[i] * (
                domed if is_ricker else ratio if form[i] == BEVERTON_HOLT else min(s, b)
            )
    return recruits


def fitted(curve: str, pairs: Pairs, weights: Floats, b_lim: float | None) -> Fits:
    count, is_fixed = len(weights), curve == "segmented_at_b_lim"
    form = np.full(count, float(FORMS[curve]))
    beta = np.full(count, b_lim, np.float64) if is_fixed else _BEST_BETA[curve](pairs, weights)
    shape = on_curves(form, np.ones(count), beta, floats(np.tile(pairs.ssb[:, None], count)))
    residuals = floats(np.log(pairs.recruits / shape.T))
    log_alpha, variance = _mean(residuals, weights), _variance(residuals, weights)
    aic = pairs.ssb.size * np.log(np.maximum(variance, 1e-300)) + 2 * (2 if is_fixed else 3)
    rho = _autocorrelation(residuals, pairs.years)
    return Fits(form, np.exp(log_alpha), beta, np.sqrt(variance), rho, aic)


def _mean(values: Floats, weights: Floats) -> Floats:
    return np.asarray((values * weights).sum(axis=-1))


def _variance(values: Floats, weights: Floats) -> Floats:
    return _mean((values - _mean(values, weights)[..., None]) ** 2, weights)


def _autocorrelation(residuals: Floats, years: Ints) -> Floats:
    (earlier,) = np.nonzero(np.diff(years) == 1)
    if earlier.size < 3:
        return np.zeros(len(residuals))
    before, after = (residuals[:, at] for at in (earlier, earlier + 1))
    before, after = (each - each.mean(axis=1, keepdims=True) for each in (before, after))
    spread = np.sqrt((before**2).sum(axis=1) * (after**2).sum(axis=1))
    return np.asarray(np.clip((before * after).sum(axis=1) / np.maximum(spread, 1e-300), -1, 1))


def _beverton_holt(pairs: Pairs, weights: Floats) -> Floats:
    """The best of a grid over the whole range, then two ever narrower parabolas."""
    per_spawner = np.log(pairs.recruits / pairs.ssb)

    def residuals(log_beta: Floats) -> Floats:
        return np.asarray(per_spawner + np.log(np.exp(log_beta)[..., None] + pairs.ssb))

    ends = np.log(np.multiply(_BEVERTON_HOLT_RANGE, pairs.ssb.max()))
    grid, gap = np.linspace(ends[0], ends[1], _GRID, retstep=True)
    trials = residuals(grid).T
    trials -= trials.mean(axis=0)
    best = grid[(weights @ trials**2 - (weights @ trials) ** 2).argmin(axis=1)]
    for width in (gap, gap / 30):
        low, middle, high = _variance(residuals(best + width * np.c_[[-1, 0, 1]]), weights)
        shift = (low - high) / np.maximum(2 * (low - 2 * middle + high), 1e-300)
        best = np.clip(best + width * np.clip(shift, -1, 1), *ends)
    return floats(np.exp(best))


def _ricker(pairs: Pairs, weights: Floats) -> Floats:
    """ln(R / S) is a straight line in S, whose slope is -1 / beta."""
    largest = pairs.ssb.max()
    ssb = pairs.ssb / largest - _mean(pairs.ssb / largest, weights)[:, None]
    covariance = _mean(ssb * np.log(pairs.recruits / pairs.ssb), weights)
    slope = covariance / np.maximum(_mean(ssb**2, weights), 1e-300)
    return floats(largest / np.clip(-slope, 1 / _RICKER_RANGE[1], 1 / _RICKER_RANGE[0]))


def _segmented(pairs: Pairs, weights: Floats) -> Floats:
    """Between two neighbouring SSBs, the breakpoint is where the best line through the origin for
    the pairs below meets the best level for those above. The best of those is kept.
    """
    order = np.argsort(pairs.ssb)
    ssb, recruits, weights = (
        np.log(pairs.ssb[order]),
        np.log(pairs.recruits[order]),
        weights[:, order],
    )
    per_spawner = recruits - ssb

    def below(values: Floats | float) -> Floats:
        return np.cumsum(weights * values, axis=1)[:, :-1]

    def above(values: Floats | float) -> Floats:
        return np.cumsum((weights * values)[:, ::-1], axis=1)[:, -2::-1]

    share_below, share_above = below(1.0), above(1.0)
    is_inside = (share_below > 0) & (share_above > 0)
    slope = below(per_spawner) / np.where(is_inside, share_below, 1)
    level = above(recruits) / np.where(is_inside, share_above, 1)
    bend = np.clip(level - slope, ssb[:-1], ssb[1:])
    variance = below(per_spawner**2) - share_below * slope**2
    variance += above(recruits**2) - share_above * level**2
    variance += share_below * share_above * (level - slope - bend) ** 2
    best = np.where(is_inside, variance, np.inf).argmin(axis=1)
    lowest = ssb[(weights > 0).argmax(axis=1)]  # should one pair be drawn every time
    return floats(np.exp(np.where(is_inside.any(axis=1), bend[range(len(bend)), best], lowest)))


_BEST_BETA = {"beverton_holt": _beverton_holt, "ricker": _ricker, "segmented": _segmented}
