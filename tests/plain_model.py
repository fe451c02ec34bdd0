"""The per-recruit model in plain numpy: an independent route, and the benchmarks' baseline."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar


@dataclass(frozen=True, eq=False)
class PlainModel:
    weight: np.ndarray
    selectivity: np.ndarray
    maturity: np.ndarray
    m: np.ndarray
    f_before: float = 0.0
    m_before: float = 0.0
    plus_group: bool = True

    @classmethod
    def of(cls, stock):
        columns = ("weight", "selectivity", "maturity", "natural_mortality")
        given = stock.settings
        schedules = (stock.tables["at_age"][column] for column in columns)
        return cls(*schedules, given.f_before_spawning, given.m_before_spawning, given.plus_group)

    def sums(self, f):
        """SSB and yield per recruit. `f` may be complex, or a column of rates."""
        fishing = f * self.selectivity
        z = fishing + self.m
        alive = np.exp(z - np.cumsum(z, axis=-1))
        if self.plus_group:
            alive[..., -1] /= 1 - np.exp(-z[..., -1])
        spawners = alive * np.exp(-self.f_before * fishing - self.m_before * self.m)
        caught = alive * fishing / z * (1 - np.exp(-z))
        return spawners @ (self.weight * self.maturity), caught @ self.weight

    def yield_slope(self, f):
        return self.sums(f + 1e-20j)[1].imag / 1e-20

    def f_spr(self, target):
        wanted = target * self.sums(0.0)[0]
        excess = lambda f: self.sums(f)[0] - wanted  # noqa: E731
        return brentq(excess, 0, 5, xtol=1e-13) if excess(5.0) < 0 else None

    def f_01(self, grid):
        tenth = 0.1 * self.yield_slope(0.0)
        flat = np.flatnonzero(self.yield_slope(grid[:, None]) <= tenth)
        if not flat.size:
            return None
        bracket = grid[flat[0] - 1], grid[flat[0]]
        return brentq(lambda f: self.yield_slope(f) - tenth, *bracket, xtol=1e-13)

    def f_peak(self, grid, steepness=None, ricker=False):
        """Fmax, or with a steepness Fmsy: the best of `grid`, then polished."""
        unfished = self.sums(0.0)[0]

        def total(f):
            ssb, catch = self.sums(f)
            spr, h = ssb / unfished, steepness
            if h is None:
                return catch
            if ricker:
                return catch * np.maximum((1 + np.log(spr) / (1.25 * np.log(5 * h))) / spr, 0)
            return catch * np.maximum((4 * h * spr - 1 + h) / ((5 * h - 1) * spr), 0)

        best = int(np.argmax(total(grid[:, None])))
        if best == grid.size - 1:
            return None
        bounds = grid[max(best - 1, 0)], grid[best + 1]
        return minimize_scalar(lambda f: -total(f), bounds=bounds, options={"xatol": 1e-10}).x
