"""The outline and the trend of a funnel's points."""

import numpy as np

from engine.arrays import Floats

_SPAN, _ROBUST_ROUNDS = 2 / 3, 3  # Cleveland's defaults


def upper_hull(x: Floats, y: Floats) -> Floats:
    """The top of the points' convex hull at each of the rising `x`."""
    corners: list[int] = []
    for at in range(x.size):
        while len(corners) > 1:
            before, last = corners[-2:]
            rise, run = y[at] - y[before], x[at] - x[before]
            if (y[last] - y[before]) * run > rise * (x[last] - x[before]):
                break
            corners.pop()
        corners.append(at)
    return np.asarray(np.interp(x, x[corners], y[corners]))


def lowess(x: Floats, y: Floats) -> Floats:
    """Cleveland's (1979) robust local line, at each distinct `x` in rising order."""
    places, group = np.unique(x, return_inverse=True)
    gaps = places[None, :] - places[:, None]
    nearest = max(int(_SPAN * x.size) - 1, 0)
    reach = np.array([np.partition(np.abs(x - place), nearest)[nearest] for place in places])
    nearness = np.clip(1 - np.abs(gaps / np.maximum(reach, 1e-9)[:, None]) ** 3, 0, None) ** 3
    trust = np.ones(x.size)
    for _ in range(_ROBUST_ROUNDS + 1):
        weights, sums = np.bincount(group, trust), np.bincount(group, trust * y)
        total, first, second = ((nearness * gaps**power) @ weights for power in range(3))
        level, tilt = nearness @ sums, (nearness * gaps) @ sums
        spread = total * second - first**2
        trend = level / total
        np.divide(
            second * level - first * tilt, spread, out=trend, where=spread > 1e-9 * total * second
        )
        misses = np.abs(y - trend[group])
        if not (scale := 6 * np.median(misses)) > 0:
            break
        trust = np.clip(1 - (misses / scale) ** 2, 1e-6, None) ** 2
    return np.asarray(trend)
