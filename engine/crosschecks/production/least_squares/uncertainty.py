"""How well a least-squares fit is known: intervals, confidence curves and the response surface."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base import limits, progress
from engine.base.arrays import Floats, floats
from engine.crosschecks.production.least_squares.estimator import Draws, Estimate, Estimator
from engine.crosschecks.production.statistics import (
    PROFILE_REACH,
    QUANTITIES,
    Interval,
    profile_interval,
    t_value,
)

PROBABILITIES = (0.5, 0.75, 0.9, 0.95, 0.99)
CLOSED_BELOW = 0.25  # of Bmsy, in the control rule

_SURFACE_REACH = 10.0
_LOG_SLOPES = {"f_msy": (1, 0), "b_msy": (0, 1), "msy": (1, 1)}
_BOOTSTRAP_WORK, _SURFACE_WORK = 30_000_000, 60_000_000
_BLOCK = 200_000  # resampled values held at once


class ConfidenceCurve(NamedTuple):
    """Rising values of a quantity, the estimate among them."""

    values: Floats
    tau: Floats


@dataclass(frozen=True, eq=False)
class Surface:
    f_msy: Floats
    b_msy: Floats
    rss: Floats  # [f_msy, b_msy]; infinite where the stock collapses
    ridge_b_msy: Floats  # the best Bmsy for each Fmsy, which may lie between nodes
    ridge_rss: Floats

    def is_coarse(self, greatest_rss: float) -> bool:
        """Whether a region is so thin that it slips between the nodes."""
        found = np.count_nonzero((self.rss <= greatest_rss).any(axis=1))
        return bool(found < 0.9 * np.count_nonzero(self.ridge_rss <= greatest_rss))

    def inside(self, greatest_rss: float, *, with_ridge: bool) -> tuple[Floats, Floats]:
        """Fmsy and Bmsy of the nodes in a region, and of its ridge if the nodes miss that."""
        rows, columns = np.nonzero(self.rss <= greatest_rss)
        added = (self.ridge_rss <= greatest_rss) & (with_ridge and self.is_coarse(greatest_rss))
        f_msy = np.append(self.f_msy[rows], self.f_msy[added])
        return f_msy, np.append(self.b_msy[columns], self.ridge_b_msy[added])


@dataclass(frozen=True, eq=False)
class ControlRule:
    biomass: Floats
    f: Floats
    f_low: Floats
    f_high: Floats


def standard_error(estimate: Estimate, quantity: str) -> float:
    slopes = floats(_LOG_SLOPES[quantity])
    variance = estimate.variance * float(slopes @ estimate.spread @ slopes)
    return float(getattr(estimate, quantity)) * math.sqrt(variance) if variance >= 0 else math.nan


def delta_intervals(estimate: Estimate, level: float) -> dict[str, Interval]:
    def ends(quantity: str) -> Interval:
        value = getattr(estimate, quantity)
        reach = t_value(level, estimate.freedom) * standard_error(estimate, quantity)
        return (value - reach, value + reach) if math.isfinite(reach) else (None, None)

    return {quantity: ends(quantity) for quantity in QUANTITIES}


def profile_intervals(model: Estimator, estimate: Estimate, level: float) -> dict[str, Interval]:
    t = t_value(level, estimate.freedom)
    return {
        name: profile_interval(
            _tau(model, estimate, name), getattr(estimate, name), t, model.box(name)
        )
        for name in QUANTITIES
    }


def confidence_curve(
    model: Estimator, estimate: Estimate, quantity: str, highest_tau: float
) -> ConfidenceCurve:
    """Cook and Weisberg's (1990) curve, out to `highest_tau` or the edge of the search."""
    value = getattr(estimate, quantity)
    ends = _span(model, estimate, quantity, highest_tau, PROFILE_REACH)
    outward = np.linspace(0, 1, 21)[1:] ** 1.5
    below, above = (value * (end / value) ** outward for end in ends)
    values = np.concatenate([below[::-1], [value], above])
    return ConfidenceCurve(values, floats(list(map(_tau(model, estimate, quantity), values))))


def bootstrap(model: Estimator, estimate: Estimate, count: int, seed: int) -> Draws:
    work = "bootstraps for a series this long"
    limits.within(count, _BOOTSTRAP_WORK // model.cost, work, "Ask for fewer.")
    random, block, blocks = np.random.default_rng(seed), max(_BLOCK // model.n, 1), []
    for done in range(0, count, block):
        progress.report(done / count, "Refitting to resampled data")
        blocks.append(model.redrawn(estimate, min(block, count - done), random))
    return Draws(*np.concatenate(blocks).T)


def region_rss(model: Estimator, estimate: Estimate, probability: float) -> float:
    """The greatest sum of squares inside the joint confidence region."""
    from scipy.special import fdtri

    quantile = float(fdtri(model.p, estimate.freedom, probability))
    return estimate.rss + estimate.variance * model.p * quantile


def most_nodes(model: Estimator) -> int:
    """On each side of a response surface."""
    refits = model.cost // (model.series.years.size + model.n)
    return math.isqrt(_SURFACE_WORK // (model.cost * refits))


def response_surface(model: Estimator, estimate: Estimate, nodes: int) -> Surface:
    limits.within(nodes, most_nodes(model), "surface nodes for this fit", "Ask for fewer.")
    widest = region_rss(model, estimate, PROBABILITIES[-1])
    tau = math.sqrt((widest - estimate.rss) / estimate.variance)
    f_msy, b_msy = (
        np.geomspace(*_span(model, estimate, quantity, tau, _SURFACE_REACH), nodes)
        for quantity in ("f_msy", "b_msy")
    )
    rss = np.empty((nodes, nodes))
    for row, f in enumerate(f_msy.tolist()):
        progress.report(row / nodes, "Mapping the response surface")
        rss[row] = model.rss_across(f, b_msy)
    ridge = floats([model.holding("f_msy", f) for f in f_msy.tolist()])
    return Surface(f_msy, b_msy, rss, *ridge.T)


def control_rule(estimate: Estimate, region: tuple[Floats, Floats], biomass: Floats) -> ControlRule:
    """The rule at the estimate, and its range over the (Fmsy, Bmsy) of a region."""
    f_msy, b_msy = np.append(estimate.f_msy, region[0]), np.append(estimate.b_msy, region[1])
    ramp = (biomass[:, None] / b_msy - CLOSED_BELOW) / (1 - CLOSED_BELOW)
    rules = f_msy * np.clip(ramp, 0, 1)
    return ControlRule(biomass, floats(rules[:, 0]), rules.min(axis=1), rules.max(axis=1))


def _tau(model: Estimator, estimate: Estimate, quantity: str) -> Callable[[float], float]:
    def tau(value: float) -> float:
        excess = model.holding(quantity, value).rss - estimate.rss
        return math.sqrt(max(excess, 0.0) / estimate.variance)

    return tau


def _span(
    model: Estimator, estimate: Estimate, quantity: str, tau: float, reach: float
) -> tuple[float, float]:
    """Out to where the profile meets `tau`, but no farther than the box or `reach`."""
    value, box = getattr(estimate, quantity), model.box(quantity)
    low, high = profile_interval(_tau(model, estimate, quantity), value, tau, box, reach)
    return low or max(box[0], value / reach), high or min(box[1], value * reach)
