"""One posterior: sampled, judged, summarised and carried forward under constant catches."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.base import progress
from engine.base.arrays import Floats, floats
from engine.crosschecks.production.growth import peak_depletion
from engine.crosschecks.production.series import Series
from engine.crosschecks.production.state_space.priors import (
    Priors,
    share_below,
    starting_points,
    target_of,
)
from engine.crosschecks.production.state_space.sampler import (
    LEAST_DEPLETION,
    STATES,
    H,
    R,
    Target,
    expected_next,
    sample,
)
from engine.crosschecks.production.statistics import Convergence, judge, kobe_shares

LEVELS = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
P10, P50, P90 = 1, 3, 5  # rows of `LEVELS`

_PASSES = ((5_000, 0.9), (10_000, 0.98))  # draws a chain, and the acceptance to aim for
_KEPT = 4_000  # draws for pictures and projections: a whole run is megabytes for each user


@dataclass(frozen=True, eq=False)
class Marginal:
    """One quantity's posterior. Its figures come from every draw; `draws` are a thinned few."""

    mean: float
    cv: float
    p10: float
    p50: float
    p90: float
    interval: tuple[float, float]  # the central 95%
    draws: Floats

    def summary(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in ("mean", "cv", "p10", "p50", "p90")}


@dataclass(frozen=True, kw_only=True, eq=False)
class Posterior:
    priors: Priors
    convergence: Convergence
    draws: int
    marginals: Mapping[str, Marginal]
    by_index: Mapping[str, Mapping[str, Marginal]]  # quantity, then index
    biomass: Floats  # [LEVELS, year]
    b_ratio: Floats  # [LEVELS, year]
    f_ratio: Floats  # [year], medians
    process_errors: Floats  # [year], medians, in logs; NaN in a first year with its own prior
    fitted: Mapping[str, Floats]  # by index [LEVELS, year]
    kobe: Mapping[str, float]

    @property
    def prior_shares(self) -> dict[str, Floats]:
        """For r and K, the share of the prior below the posterior's 10% and 90% points."""
        pairs = {
            "r": (self.priors.r, self.marginals["r"]),
            "K": (self.priors.k, self.marginals["k"]),
        }
        return {name: share_below(p, floats([m.p10, m.p90])) for name, (p, m) in pairs.items()}

    @property
    def unlearned(self) -> list[str]:
        """Those of r and K whose posterior is much like the prior."""
        return [name for name, (low, high) in self.prior_shares.items() if high - low > 0.7]


def posterior_of(
    series: Series, priors: Priors, shape: float, seed: int, part: tuple[int, int] = (0, 1)
) -> Posterior:
    """Sample, and again with more care if that fails. This run is `part` (which, of how many)."""
    target, rng = target_of(series, priors, shape), np.random.default_rng(seed)
    for attempt, (draws, acceptance) in enumerate(_PASSES):

        def report(share: float, attempt: int = attempt) -> None:
            doing = "Sampling again with shorter steps" if attempt else "Sampling the posterior"
            progress.report((part[0] + (attempt + share) / 2) / part[1], doing)

        sampled = sample(target, *starting_points(target, rng), draws, acceptance, rng, report)
        convergence = judge(_judged(target, sampled.records), sampled.divergences)
        is_cut_short = sampled.records.shape[1] < draws / 2  # shorter steps would leave fewer still
        if convergence.converged or is_cut_short:
            break
    records = sampled.records.reshape(-1, sampled.records.shape[-1])
    with np.errstate(all="ignore"):  # a run that went astray may overflow; it is marked as failed
        return _reduced(series, priors, target, convergence, records, rng)


def _judged(target: Target, records: Floats) -> list[Floats]:
    after = STATES + target.catch.size
    powers = range(after, records.shape[-1] - 1, 3) if target.has_powers else ()
    columns = [R, H, STATES, after - 1, -1, *powers]
    return [records[..., R] / records[..., H], *(records[..., column] for column in columns)]


def _quantiles(draws: Floats, levels: tuple[float, ...] = LEVELS) -> Floats:
    """[level, ...] along the last axis. Sorting is several times faster than `np.quantile`."""
    places = np.rint(floats(levels) * (draws.shape[-1] - 1)).astype(np.int64)
    return floats(np.sort(draws)[..., places].T)


def _marginal(draws: Floats) -> Marginal:
    low, p10, p50, p90, high = _quantiles(draws, (0.025, 0.1, 0.5, 0.9, 0.975)).tolist()
    mean = draws.mean()
    kept = floats(draws[:: max(draws.size // _KEPT, 1)])
    return Marginal(float(mean), float(draws.std() / mean), p10, p50, p90, (low, high), kept)


def _reduced(
    series: Series,
    priors: Priors,
    target: Target,
    convergence: Convergence,
    records: Floats,
    rng: np.random.Generator,
) -> Posterior:
    count, years, shape = len(records), series.years.size, target.shape
    r, k = floats(records[:, R]), series.catch.max() / records[:, H]
    states = floats(records[:, STATES : STATES + years].T)
    depletion, peak = np.exp(states), peak_depletion(shape)
    f_msy, biomass = r / shape, depletion * k
    sigma = _sigma(priors.process, years - 1 + target.first_is_known, records[:, -1], rng)
    following = expected_next(depletion[-1], f_msy, series.catch[-1] / k, shape)
    draws = {
        "r": r,
        "k": k,
        "f_msy": f_msy,
        "b_msy": peak * k,
        "msy": f_msy * peak * k,
        "process_sigma": sigma,
        "initial_depletion": depletion[0],
        "next_biomass": k * following * np.exp(sigma * rng.standard_normal(count)),
        "b_ratio": depletion[-1] / peak,
        "f_ratio": series.catch[-1] / biomass[-1] / f_msy,
    }
    few = slice(None, None, max(count // _KEPT, 1))
    by_index: dict[str, dict[str, Marginal]] = {"catchability": {}, "observation_sigma": {}}
    fitted = {}
    names = [name for name, seen in zip(series.names, series.observed, strict=True) if seen.any()]
    for j, (name, size) in enumerate(zip(names, np.diff(target.edges), strict=True)):
        power, mean, squares = records[:, STATES + years + 3 * j :].T[:3]
        tau = _sigma(priors.observation, size - 1, squares, rng)
        level = mean + tau / np.sqrt(size) * rng.standard_normal(count)
        by_index["catchability"][name] = _marginal(np.exp(level - power * np.log(k)))
        by_index["observation_sigma"][name] = _marginal(tau)
        if priors.has_powers:
            by_index.setdefault("catchability_power", {})[name] = _marginal(power)
        fitted[name] = np.exp(_quantiles(level[few] + power[few] * states[:, few]))
    return Posterior(
        priors=priors,
        convergence=convergence,
        draws=count,
        marginals={name: _marginal(values) for name, values in draws.items()},
        by_index=by_index,
        biomass=_quantiles(biomass),
        b_ratio=_quantiles(depletion) / peak,
        f_ratio=series.catch / _quantiles(biomass * f_msy)[P50],
        process_errors=_process_errors(series, target, depletion[:, few], f_msy[few], k[few]),
        fitted=fitted,
        kobe=kobe_shares(draws["b_ratio"], draws["f_ratio"]),
    )


def _sigma(
    prior: tuple[float, float], freedom: int, squares: Floats, rng: np.random.Generator
) -> Floats:
    """Draws of an error's standard deviation, given each draw's sum of squares."""
    precision = rng.gamma(prior[0] + freedom / 2, size=squares.size) / (prior[1] + squares / 2)
    return np.asarray(precision**-0.5)


def _process_errors(
    series: Series, target: Target, depletion: Floats, f_msy: Floats, k: Floats
) -> Floats:
    first = np.exp(target.priors[STATES, 1]) if target.first_is_known else np.nan
    expected = [np.full(k.size, first)] + [
        expected_next(floats(row), floats(f_msy), catch / k, target.shape)
        for row, catch in zip(depletion[:-1], series.catch[:-1], strict=True)
    ]
    return np.asarray(np.log(_quantiles(depletion / floats(expected))[P50]))


@dataclass(frozen=True, eq=False)
class Projection:
    """By year, from the one after the last catch."""

    catch: float
    b_ratio: Floats  # [LEVELS, year]
    above_b_msy: Floats  # chances
    above_f_msy: Floats
    collapsed: Floats  # the catch could not be taken, in that year or before


def project_catch(
    posterior: Posterior, shape: float, catch: float, years: int, seed: int
) -> Projection:
    """Every catch meets the same process errors, so that only the catch differs."""
    k, f_msy, sigma, biomass = (
        posterior.marginals[name].draws for name in ("k", "f_msy", "process_sigma", "next_biomass")
    )
    rng, peak = np.random.default_rng([seed, 1]), peak_depletion(shape)
    depletion, taken, has_collapsed = biomass / k, catch / k, np.zeros(k.size, dtype=bool)
    quantiles, chances = [], []
    for _ in range(years):
        expected = expected_next(depletion, f_msy, taken, shape)
        has_collapsed |= (expected <= LEAST_DEPLETION) & (catch > 0)
        quantiles.append(np.quantile(depletion / peak, LEVELS))
        chances.append(np.mean([depletion >= peak, taken > f_msy * depletion, has_collapsed], 1))
        depletion = expected * np.exp(sigma * rng.standard_normal(k.size))
    return Projection(catch, floats(quantiles).T, *floats(chances).T)
