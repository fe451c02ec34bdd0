"""Finding the reference points that share one F over the whole of a model."""

import math

import numpy as np

from engine.base.arrays import Floats
from engine.base.compiled import inlined, kernel
from engine.base.solvers import narrowed, secant
from engine.dynamics.per_recruit import F_LIMIT, f_leaving, lifetime_sums
from engine.dynamics.year import equilibrium_recruits
from engine.stock.biology import Model

F_SPR, F_01, F_MAX, F_MSY = range(4)

_NO_CURVE = -1
_GRID = 48  # steps of about 18% in F: two peaks closer than that are not told apart


@inlined
def _yield_and_slope(
    sums: tuple[float, float, float, float], unfished: float, curve: int, steepness: float
) -> tuple[float, float]:
    """Equilibrium yield for each unfished recruit, and its slope in F."""
    ssb, ssb_slope, catch, catch_slope = sums
    if curve == _NO_CURVE:
        return catch, catch_slope
    share, share_slope = equilibrium_recruits(curve, steepness, ssb / unfished)
    return share * catch, share * catch_slope + share_slope * ssb_slope / unfished * catch


@kernel
def _where_slope_is(
    wanted: float,
    low: float,
    high: float,
    model: Model,
    recruits: Floats,
    unfished: float,
    curve: int,
    steepness: float,
) -> tuple[float, float]:
    """The F between `low` and `high` where the slope falls to `wanted`, and the yield there.

    A few halvings come first where a cliff at collapse would stall the secant.
    """
    bracket, catch, f = (low, high, 0.0, 0.0, 0.0), 0.0, 0.0
    for step in range(200):
        before, is_gentle = f, -1e3 * bracket[2] < bracket[3]
        if step < 2:
            f = high if step else low
        else:
            f = secant(bracket) if is_gentle else (bracket[0] + bracket[1]) / 2
        catch, slope = _yield_and_slope(
            lifetime_sums(model, f, recruits), unfished, curve, steepness
        )
        # A slope of exactly 0 is that of a collapsed stock, which lies beyond the peak.
        bracket = narrowed(bracket, f, slope - wanted if slope != wanted else -1e-300)
        if step > 2 and abs(f - before) <= 1e-12 * f:
            break
    return f, catch


@kernel
def _highest_peak(
    grid: Floats, sums: Floats, model: Model, recruits: Floats, curve: int, steepness: float
) -> float:
    unfished = sums[0, 0]
    best_f, best = math.nan, 0.0
    rising, catch = False, 0.0
    for i in range(grid.size):
        here = (sums[i, 0], sums[i, 1], sums[i, 2], sums[i, 3])
        catch, slope = _yield_and_slope(here, unfished, curve, steepness)
        if rising and not slope > 0:
            f, peak = _where_slope_is(
                0.0, grid[i - 1], grid[i], model, recruits, unfished, curve, steepness
            )
            if peak > best:
                best_f, best = f, peak
        rising = slope > 0
    # A curve that only levels off has no peak, whatever rounding does to its slope.
    return best_f if best > catch * (1 + 1e-12) else math.nan


@kernel
def find_points(
    model: Model, recruits: Floats, spr_target: float, curve: int, steepness: float
) -> tuple[float, Floats]:
    """Unfished SSB, and [point, (F, SSB, yield)] with NaN for a point that does not exist.

    A `steepness` of NaN means no stock-recruit curve, and so no `F_MSY`.
    """
    grid, sums = np.zeros(_GRID + 1), np.empty((_GRID + 1, 4))
    least = 0.002 / max(1.0, model.selectivity.max())
    for i in range(grid.size):
        if i:
            grid[i] = least * (F_LIMIT / least) ** ((i - 1) / (_GRID - 1))
        sums[i, 0], sums[i, 1], sums[i, 2], sums[i, 3] = lifetime_sums(model, grid[i], recruits)
    unfished, tenth = sums[0, 0], 0.1 * sums[0, 3]
    no_curve = np.int64(_NO_CURVE)  # not a literal, for which numba would compile anew
    points = np.full((4, 3), math.nan)
    points[F_SPR, 0] = f_leaving(model, recruits, spr_target * unfished)
    for i in range(1, grid.size):
        if tenth > 0 and sums[i, 3] <= tenth:
            points[F_01, 0] = _where_slope_is(
                tenth, grid[i - 1], grid[i], model, recruits, unfished, int(no_curve), steepness
            )[0]
            break
    points[F_MAX, 0] = _highest_peak(grid, sums, model, recruits, int(no_curve), steepness)
    if unfished > 0 and not math.isnan(steepness):
        points[F_MSY, 0] = _highest_peak(grid, sums, model, recruits, curve, steepness)
    for point in range(4):
        if not math.isnan(points[point, 0]):
            points[point, 1], _, points[point, 2], _ = lifetime_sums(
                model, points[point, 0], recruits
            )
    return unfished, points
