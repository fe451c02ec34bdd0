"""Process error: the index is exact, and growth misses Schaefer's curve by chance.

I(t+1) - I(t) = a I - b I² - q C is a linear regression, with Fmsy = a/2 and Bmsy = a/(2bq).
"""

import math
from functools import cached_property

import numpy as np

from engine.base import words
from engine.base.arrays import Bools, Floats, Ints, floats
from engine.base.compiled import inlined, kernel
from engine.crosschecks.production.least_squares.estimator import Estimate, Estimator, Held
from engine.crosschecks.production.series import Series
from engine.crosschecks.production.statistics import resampled

_ZOOMS, _NODES = 5, 81


class ProcessError(Estimator):
    def __init__(self, series: Series) -> None:
        self.series, self.index = series, series.combined_index
        self.names, self.values = series.names[:1], self.index[None]
        self.pairs = np.flatnonzero(~np.isnan(np.diff(self.index)))  # each by its earlier year
        self.before, self.catch = self.index[self.pairs], series.catch[self.pairs]
        self.change = self.index[self.pairs + 1] - self.before
        self.design = np.column_stack([self.before, -(self.before**2), -self.catch])
        self.n, self.p = self.pairs.size, 3

    @cached_property
    def _solver(self) -> Floats | None:
        return _pseudoinverse(self.design)

    def estimate(self) -> Estimate | str:
        if problem := self.data_problem("pairs of consecutive years with an index"):
            return problem
        if self._solver is None:
            return "catch and index move in step, so their effects cannot be told apart"
        coefficients = self._solver @ self.change
        a, b, q = coefficients.tolist()
        if not _is_sensible(coefficients):
            return _nonsense(a, b, q)
        fitted, residuals = np.full((2, 1, self.index.size), np.nan)
        errors = self.change - self.design @ coefficients
        residuals[0, self.pairs + 1] = errors
        fitted[0, self.pairs + 1] = self.index[self.pairs + 1] - errors
        slopes = np.array([[1 / a, 0, 0], [1 / a, -1 / b, -1 / q]]) @ self._solver
        return Estimate(
            f_msy=a / 2,
            b_msy=a / (2 * b * q),
            initial_depletion=None,
            catchability=floats([q]),
            rss=float(errors @ errors),
            freedom=self.n - self.p,
            biomass=self.index / q,
            fitted=fitted,
            residuals=residuals,
            spread=slopes @ slopes.T,
        )

    def without_last(self, years: int) -> "ProcessError":
        return ProcessError(self.series.without_last(years))

    def box(self, quantity: str) -> tuple[float, float]:
        return self._boxes[quantity]

    @cached_property
    def _boxes(self) -> dict[str, tuple[float, float]]:
        """The regression has no limits of its own, so the box is stretched to hold its estimate."""
        boxes, best = {}, self.estimate()
        for quantity in ("f_msy", "b_msy"):
            low, high = super().box(quantity)
            value = getattr(best, quantity, low)
            boxes[quantity] = min(low, value), max(high, value)
        (f_low, f_high), (b_low, b_high) = boxes.values()
        return boxes | {"msy": (f_low * b_low, f_high * b_high)}

    def holding(self, quantity: str, value: float) -> Held:
        low, high = self.box("f_msy" if quantity == "b_msy" else "b_msy")
        if quantity == "msy":
            low, high = np.clip(value / floats(self.box("f_msy"))[::-1], low, high)
        held, steps = np.full(_NODES, value), np.linspace(0, 1, _NODES)
        for _ in range(_ZOOMS):
            free = low * (high / low) ** steps
            f_msy = {"f_msy": held, "b_msy": free, "msy": held / free}[quantity]
            totals = self._rss(f_msy, held if quantity == "b_msy" else free)
            best = int(totals.argmin())
            low, high = free[max(best - 1, 0)], free[min(best + 1, _NODES - 1)]
        return Held(value if quantity == "b_msy" else float(free[best]), float(totals[best]))

    def rss_across(self, f_msy: float, b_msy: Floats) -> Floats:
        return self._rss(np.full(b_msy.size, f_msy), floats(b_msy))

    def redrawn(self, estimate: Estimate, count: int, random: np.random.Generator) -> Floats:
        assert self._solver is not None
        errors = estimate.residuals[0, self.pairs + 1]
        changes = self.change - errors + resampled(errors, self.p, count, random)
        coefficients = np.einsum("kn,dn->kd", self._solver, changes)
        a, b, q = coefficients[:, _is_sensible(coefficients)]
        latest = self.index[~np.isnan(self.index)][-1]
        return np.column_stack([a / 2, a / (2 * b * q), latest / q])

    def windows(self, firsts: Ints, last: int) -> Floats:
        found = np.full((firsts.size, 3), np.nan)
        end = np.searchsorted(self.pairs, last)
        for window, start in enumerate(np.searchsorted(self.pairs, firsts)):
            solver = _pseudoinverse(self.design[start:end]) if end - start > self.p else None
            if solver is not None and _is_sensible(fitted := solver @ self.change[start:end]):
                a, b, q = fitted
                found[window] = a / 2, a / (2 * b * q), q
        return found

    def _rss(self, f_msy: Floats, b_msy: Floats) -> Floats:
        return _least_over_q(self.before, self.change, self.catch, f_msy, b_msy)


def _pseudoinverse(design: Floats) -> Floats | None:
    """None if the columns are collinear. They are scaled first, as their units lie far apart."""
    scale = np.abs(design).max(axis=0)
    if not scale.all():
        return None
    left, sizes, right = np.linalg.svd(design / scale, full_matrices=False)
    return (right.T / sizes) @ left.T / scale[:, None] if sizes[-1] > 1e-10 * sizes[0] else None


def _is_sensible(coefficients: Floats) -> Bools:
    return np.asarray((coefficients > 0).all(axis=0) & (coefficients[0] < 2))


def _nonsense(a: float, b: float, q: float) -> str:
    if q <= 0:
        return "larger catches were not followed by a lower index, so catchability is not positive"
    if b <= 0:
        return "growth did not slow as the index rose, so the stock has no ceiling"
    return f"the rate of growth, r, came out at {words.ratio(a)}, outside 0 to 2"


@inlined
def _newton_root(b: float, d: float, z: float, way: float) -> float:
    """Walk from `z` toward a rising root of z⁴ + bz³ - dz - 1, while it lies that `way`."""
    for _ in range(200):
        slope = (4 * z + 3 * b) * z * z - d
        step = (1 - ((z + b) * z * z - d) * z) / slope
        if not (slope > 0 and step * way > 1e-14 * z and z + step > 0):
            break
        z += step
    return z


@kernel
def _least_over_q(
    index: Floats, change: Floats, catch: Floats, f_msy: Floats, b_msy: Floats
) -> Floats:
    """The least of Σ(u + v/q + qC)² over q > 0, for each pair of Fmsy and Bmsy.

    Its slope is a quartic that is concave and then convex, so Newton's method finds the two
    possible minima, one from either end.
    """
    totals = np.full(f_msy.size, math.inf)
    for node in range(f_msy.size):
        a, crowding = 2 * f_msy[node], f_msy[node] / b_msy[node]
        cc = uc = uv = vv = 0.0
        for t in range(index.size):
            u, v = change[t] - a * index[t], crowding * index[t] * index[t]
            cc, uc, uv, vv = cc + catch[t] * catch[t], uc + u * catch[t], uv + u * v, vv + v * v
        unit = (vv / cc) ** 0.25
        b, d = uc / (cc * unit), uv * unit / vv
        for way in (1.0, -1.0):
            q = unit * _newton_root(b, d, 0.0 if way > 0 else 2 + abs(b) + abs(d), way)
            total = 0.0
            for t in range(index.size):
                total += (change[t] - (a - crowding * index[t] / q) * index[t] + q * catch[t]) ** 2
            if total < totals[node]:
                totals[node] = total
    return totals
