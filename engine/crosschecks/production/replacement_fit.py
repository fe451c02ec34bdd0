"""Fitting B[y+1] = B[y] + RY - catch[y] to indices: once, or across the choices that drive it.

After Butterworth and Rademeyer (2016), Annex A.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.base import limits, progress
from engine.base.arrays import Floats
from engine.base.errors import InputError, MissingInputError, quoted
from engine.crosschecks.production.series import Series, refuse_years, series_of
from engine.stock.stock import Stock

_LEAST_YEARS = 3
_STEPS = 200
_SINGULAR = 1e-12  # one minus the squared correlation of the two parameters
MULTIPLES = (1.0, 2.0, 3.0, 4.0)
MOST_CHOICES = 8  # along each side

_RECENT_PERIODS = (20, 10)  # years: the paper's


@dataclass(frozen=True, eq=False)
class PathFit:
    """In the unit of the catch. Biomass is on 1 January of each year, and of the year after."""

    replacement_yield: float
    path: Floats
    covariance: Floats  # of the first biomass and the replacement yield
    catchability: Floats  # [index]
    nll: Floats  # [index]
    sigma: Floats  # [index, year], NaN without an observation
    scatter: float  # the root mean square of the residuals, each over its sigma

    @property
    def replacement_yield_se(self) -> float:
        return math.sqrt(self.covariance[1, 1])

    @property
    def biomass(self) -> Floats:
        return self.path[:-1]

    @property
    def path_se(self) -> Floats:
        return self._sd(_design(np.arange(self.path.size)))

    @property
    def cv(self) -> Floats:
        return self._sd(self._log_slopes)

    @property
    def last_over_this(self) -> Floats:
        return np.asarray(self.biomass[-1] / self._divisor)

    @property
    def last_over_this_cv(self) -> Floats:
        return self._sd(self._log_slopes[-1] - self._log_slopes)

    @property
    def _divisor(self) -> Floats:
        return np.where(self.biomass == 0, np.nan, self.biomass)

    @property
    def _log_slopes(self) -> Floats:
        return _design(np.arange(self.biomass.size)) / self._divisor[:, None]

    def _sd(self, slopes: Floats) -> Floats:
        return np.asarray(np.sqrt(np.maximum((slopes @ self.covariance * slopes).sum(axis=1), 0)))


class _Likelihood(NamedTuple):
    """Over the years that have an index value, with the free catchabilities profiled out."""

    design: Floats  # [year, 2]
    removed: Floats  # [year]: all the catch before it
    log_index: Floats  # [index, year], less log q where that is fixed; 0 for a blank
    weight: Floats  # [index, year]; 0 for a blank
    free_share: Floats  # [index, year]: of the index's weight; 0 where q is fixed

    def biomass(self, parameters: Floats) -> Floats:
        return self.design @ parameters - self.removed

    def residuals(self, biomass: Floats) -> tuple[Floats, Floats]:
        """Those, and each free index's log q."""
        gaps = self.log_index - np.log(biomass)
        log_q = (self.free_share * gaps).sum(axis=1)
        return gaps - log_q[:, None], log_q

    def misfit(self, parameters: Floats) -> float:
        biomass = self.biomass(parameters)
        if not biomass.min() > 0:
            return math.inf
        return float((self.weight * self.residuals(biomass)[0] ** 2).sum() / 2)

    def curvature(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The gradient and the Hessian."""
        biomass = self.biomass(parameters)
        g = self.design / biomass[:, None]
        pull = (self.weight * self.residuals(biomass)[0]).sum(axis=0)
        profiled = (self.weight @ g).T @ (self.free_share @ g)
        gauss_newton = (g.T * self.weight.sum(axis=0)) @ g - profiled
        return -pull @ g, gauss_newton + (g.T * pull) @ g


def fit_path(series: Series, fixed_q: Mapping[str, float], *, published: bool) -> PathFit:
    """`published` weights the indices as the paper did, and not as their CVs require."""
    q = np.array([fixed_q.get(name, np.nan) for name in series.names])
    is_free, observed = np.isnan(q), series.observed
    _refuse_unfittable(series, is_free.all())
    variance = np.exp(series.log_variances) if published else series.log_variances
    scaled = np.log(series.indices / np.where(is_free, 1.0, q)[:, None])
    level = math.exp(np.nanmean(scaled[~is_free]))
    seen = np.flatnonzero(observed.any(axis=0))
    weight = np.nan_to_num(1 / variance)[:, seen]
    # Parameters at the middle of the data are nearly uncorrelated, and in units of `level` near 1.
    middle, removed = seen.mean(), np.append(0, np.cumsum(series.catch))
    likelihood = _Likelihood(
        _design(seen - middle),
        removed[seen] / level,
        np.nan_to_num(scaled - math.log(level))[:, seen],
        weight,
        is_free[:, None] * weight / weight.sum(axis=1, keepdims=True),
    )
    best = _best_of_starts(likelihood, series.catch / level)
    if best is None:
        raise InputError(
            "The fit did not converge: these index values cannot tell the biomass from the "
            "replacement yield. Fix the catchability of an index with values in more years."
        )
    residuals, log_q = likelihood.residuals(likelihood.biomass(best))
    nll = (np.nansum(np.log(variance), axis=1) + (weight * residuals**2).sum(axis=1)) / 2
    if published:
        nll += is_free * observed.sum(axis=1) * math.log(2 * math.pi) / 2
    to_first_year = level * np.array([[1, -middle], [0, 1]])
    first, replacement_yield = to_first_year @ best
    return PathFit(
        float(replacement_yield),
        first + replacement_yield * np.arange(removed.size) - removed,
        to_first_year @ np.linalg.inv(likelihood.curvature(best)[1]) @ to_first_year.T,
        np.where(is_free, np.exp(log_q), q),
        nll,
        np.sqrt(variance),
        math.sqrt(2 * likelihood.misfit(best) / observed.sum()),
    )


def _design(years_on: ArrayLike) -> Floats:
    """The derivatives of biomass in the two parameters [year, 2]."""
    return np.column_stack(np.broadcast_arrays(1.0, years_on))


def _refuse_unfittable(series: Series, all_free: bool) -> None:
    if all_free:
        raise MissingInputError(
            "Replacement yield needs the catchability of at least one index in use. Set "
            f"catchability, such as {series.names[0]}=1 for an unbiased estimate of biomass."
        )
    for name, observed, cvs in zip(series.names, series.observed, series.cvs, strict=True):
        if np.isnan(cvs).all():
            raise MissingInputError(
                f"{series.place}: the index {name} has no CV, from {series.years[observed][0]} on. "
                f"Add the column cv_{name}, or leave it out with indices."
            )
        blank = series.years[observed & np.isnan(cvs)]
        refuse_years(series.place, f"cv_{name}", blank, "a CV above 0")
    if (years := series.observed.any(axis=0).sum()) < _LEAST_YEARS:
        raise InputError(
            f"Replacement yield needs index values in at least {_LEAST_YEARS} years, and "
            f"{series.years[0]}-{series.years[-1]} has {years}. Add years, or widen [[fit_years]]."
        )


def _best_of_starts(likelihood: _Likelihood, catch: Floats) -> Floats | None:
    """Indices that disagree can leave two minima: start level, steeply falling and rising."""
    found, steep = [], 3 / catch.size
    for production, floor in (
        (catch.mean(), 1),
        (catch.min() - steep, 0.1),
        (catch.max() + steep, 0.1),
    ):
        lowest = likelihood.biomass(np.array([0, production])).min()
        if (end := _descend(likelihood, np.array([floor - lowest, production]))) is not None:
            found.append(end)
    return min(found, key=likelihood.misfit, default=None)


def _descend(likelihood: _Likelihood, start: Floats) -> Floats | None:
    """None without a true minimum."""
    from scipy.optimize import minimize  # slow to import

    def curvature(parameters: Floats) -> tuple[Floats, Floats]:
        is_alive = likelihood.biomass(parameters).min() > 0
        return likelihood.curvature(parameters) if is_alive else (np.zeros(2), np.eye(2))

    found = minimize(
        likelihood.misfit,
        start,
        method="trust-exact",
        jac=lambda parameters: curvature(parameters)[0],
        hess=lambda parameters: curvature(parameters)[1],
        options={"gtol": 1e-7, "maxiter": _STEPS},
    ).x
    gradient, hessian = curvature(found)
    if not (math.isfinite(likelihood.misfit(found)) and _is_definite(hessian)):
        return None
    step = -np.linalg.solve(hessian, gradient)  # Newton's, which also gives the last digits
    is_settled = np.abs(likelihood.design @ step / likelihood.biomass(found)).max() < 1e-6
    return found + step if is_settled else None


def _is_definite(matrix: Floats) -> bool:
    (a, b), (_, d) = matrix.tolist()
    return bool(a > 0 and d > 0 and b * b < a * d * (1 - _SINGULAR))


@dataclass(frozen=True, eq=False)
class Cell:
    first_year: int
    without: str | None  # the index left out
    multiple: float  # of every fixed catchability
    fit: PathFit | None  # None if those years and indices cannot be fitted


@dataclass(frozen=True)
class ChoiceGrid:
    first_years: tuple[int, ...]
    without: str | None
    multiples: tuple[float, ...]

    def cells(self, stock: Stock, series: Series, fixed_q: Mapping[str, float]) -> Iterator[Cell]:
        published = stock.settings.likelihood == "published"
        rows = list(product(self.first_years, dict.fromkeys((None, self.without))))
        for done, (first_year, without) in enumerate(rows):
            progress.report(done / len(rows), "Fitting the grid")
            chosen = _chosen(stock, series, first_year, without)
            for multiple in self.multiples:
                fit, q = None, {name: multiple * each for name, each in fixed_q.items()}
                with suppress(InputError):
                    fit = fit_path(chosen, q, published=published) if chosen else None
                yield Cell(first_year, without, multiple, fit)


def grid_of(
    series: Series,
    fixed_q: Mapping[str, float],
    first_years: Sequence[int],
    without: str,
    multiples: Sequence[float],
) -> ChoiceGrid:
    """The grid asked for. What is not asked follows the paper."""
    first, last = int(series.years[0]), int(series.years[-1])
    recent = (last + 1 - span for span in _RECENT_PERIODS if span < series.years.size)
    grid = ChoiceGrid(
        tuple(sorted(set(first_years or (first, *recent)))),
        without or _dispensable(series, fixed_q),
        tuple(sorted(set(multiples or MULTIPLES))),
    )
    limits.within(len(grid.first_years), MOST_CHOICES, "years in [[grid_starts]]")
    limits.within(len(grid.multiples), MOST_CHOICES, "multiples in [[grid_multiples]]")
    if late := [year for year in grid.first_years if year >= last]:
        raise InputError(f"[[grid_starts]] cannot hold {late[0]}. Enter years before {last}.")
    if without and without not in series.names:
        raise InputError(
            f"[[grid_without]] cannot be {quoted(without)}. Enter an index in use: "
            f"{', '.join(series.names)}."
        )
    return grid


def _dispensable(series: Series, fixed_q: Mapping[str, float]) -> str | None:
    """The last index whose catchability is free, else the last of several."""
    free = [name for name in series.names if name not in fixed_q]
    return (free or series.names)[-1] if len(series.names) > 1 else None


def _chosen(stock: Stock, series: Series, first_year: int, without: str | None) -> Series | None:
    """None if those years cannot be used. An index with no value in them drops out."""
    later = stock.years >= first_year
    later &= stock.years <= series.years[-1]
    names = [
        name
        for name in series.names
        if name != without and (stock.series(f"index_{name}")[later] > 0).any()
    ]
    if not names or first_year < stock.years[0]:
        return None
    try:
        period = first_year, series.years[-1]
        return series_of(stock.with_settings(fit_years=period, indices=names))
    except InputError:
        return None
