"""What the model assumes before it sees an index, and the six variants of NEFSC (2001)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Floats, floats
from engine.base.errors import InputError
from engine.base.kinds import Prior, PriorKind
from engine.crosschecks.production.growth import peak_depletion
from engine.crosschecks.production.series import Series
from engine.crosschecks.production.state_space.sampler import STATES, H, R, Target
from engine.stock.settings import Settings

POWER_PRIOR = Prior("lognormal", 0.5, 2.0)
ESTIMATED_DEPLETION = Prior("uniform", 0.05, 1.5)
CHAINS = 4

_Z90 = 1.2815515655446004
_SOFTNESS, _FIRST_STATE_SOFTNESS = 0.03, 0.1
_PLAUSIBLE = 1e9  # a prior beyond this multiple of its natural unit is a slip
_FREE_START = Prior("uniform", 0.01, 1000.0)


@dataclass(frozen=True, kw_only=True)
class Priors:
    r: Prior
    k: Prior
    initial_depletion: float | Prior
    process: tuple[float, float]  # shape and rate of the precision's Gamma
    observation: tuple[float, float]
    has_powers: bool


def default_k_prior(series: Series) -> Prior:
    return Prior("lognormal", 3 * float(series.catch.max()), 30 * float(series.catch.max()))


def priors_of(settings: Settings, series: Series) -> Priors:
    start = settings.initial_depletion
    priors = Priors(
        r=settings.r_prior,
        k=settings.k_prior or default_k_prior(series),
        initial_depletion=ESTIMATED_DEPLETION if isinstance(start, str) else start,
        process=settings.process_prior,
        observation=settings.observation_prior,
        has_powers=settings.catchability_model == "power",
    )
    units = {"r_prior": 1.0, "k_prior": float(series.catch.max()), "initial_depletion": 1.0}
    for name, prior in zip(units, (priors.r, priors.k, priors.initial_depletion), strict=True):
        ends = [prior.low or prior.high, prior.high] if isinstance(prior, Prior) else [prior]
        if not all(1 / _PLAUSIBLE < end / units[name] < _PLAUSIBLE for end in ends):
            raise InputError(
                f"[[{name}]] cannot be {PriorKind().text(prior)}: that is out of all proportion to "
                "the stock. Check its unit."
            )
    return priors


def log_moments(prior: Prior) -> tuple[float, float]:
    """The mean and standard deviation of the log, for a lognormal prior."""
    low, high = math.log(prior.low), math.log(prior.high)
    return (low + high) / 2, (high - low) / (2 * _Z90)


def share_below(prior: Prior, values: Floats) -> Floats:
    from scipy.special import ndtr  # slow to import

    if prior.family == "uniform":
        return np.clip((values - prior.low) / (prior.high - prior.low), 0, 1)
    centre, spread = log_moments(prior)
    return np.asarray(ndtr((np.log(np.maximum(values, 1e-300)) - centre) / spread))


def sigma_share_below(gamma: tuple[float, float], values: Floats) -> Floats:
    """The same for a standard deviation whose precision has a Gamma prior."""
    from scipy.special import gammaincc

    return np.asarray(gammaincc(gamma[0], gamma[1] / np.maximum(values, 1e-100) ** 2))


def index_weights(series: Series) -> Floats:
    """[index, year]: by the CVs where an index has them throughout, and 1 on average."""
    weights = np.where(series.observed, 1.0, np.nan)
    for row, seen, variances in zip(weights, series.observed, series.log_variances, strict=True):
        if seen.any() and not np.isnan(variances[seen]).any():
            row[seen] = 1 / variances[seen] / np.mean(1 / variances[seen])
    return weights


def target_of(series: Series, priors: Priors, shape: float) -> Target:
    """Indices without an observation are left out."""
    largest, start = float(series.catch.max()), priors.initial_depletion
    k = priors.k
    inverse_k = Prior(k.family, largest / k.high, largest / k.low if k.low else math.inf)
    terms = [_positive(priors.r, 0.0), _positive(inverse_k, -2.0), _first_state(start)]
    centre, spread = log_moments(POWER_PRIOR)
    seen, counts = series.observed, series.observed.sum(axis=1)
    logs = np.log(series.indices[seen])
    return Target(
        catch=series.catch / largest,
        shape=float(shape),
        k_over_b_msy=1 / peak_depletion(float(shape)),
        floors=floats([floor for floor, _ in terms]),
        priors=floats([*(prior for _, prior in terms), (0.0, centre, spread**-2)]),
        first_is_known=not isinstance(start, Prior),
        has_powers=priors.has_powers,
        errors=floats([priors.process, priors.observation]),
        edges=np.append(0, np.cumsum(counts[counts > 0])).astype(np.int64),
        observed_year=np.array(np.nonzero(seen)[1], dtype=np.int64),
        observed_log=logs,
        observed_weight=index_weights(series)[seen],
    )


def starting_points(target: Target, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Scattered positions [chain, position], and a first guess at the spread of each entry."""
    years = target.catch.size
    powers = target.edges.size - 1 if target.has_powers else 0
    starts = 0.05 * rng.standard_normal((CHAINS, STATES + years + powers))
    first = target.priors[STATES, 1]
    starts[:, STATES : STATES + years] += np.linspace(first, min(first, 0) - 0.7, years)
    starts[:, R] = rng.uniform(0.15, 0.5, CHAINS)
    starts[:, H] = 1 / rng.uniform(12, 25, CHAINS)
    spreads = np.full(starts.shape[1], 0.03)
    for row, (low, scale, width) in enumerate(target.floors):
        if scale:
            above = (starts[:, row] - low) / scale
            inside = rng.uniform(0.25, 0.75, CHAINS) * min(width, 10)
            above = np.where(
                above <= 0, inside, np.where(above >= width, min(width, 1e300) - inside, above)
            )
            starts[:, row] = above + np.log(np.expm1(-above) / np.expm1(above - width))
            spreads[row] = 0.3
    return starts, spreads


_Row = tuple[float, float, float]


def _positive(prior: Prior, uniform_slope: float) -> tuple[_Row, _Row]:
    """The floor and prior of r or 1/K. A uniform K has a density in 1/K of the power -2."""
    if prior.family == "uniform":
        return (prior.low, _SOFTNESS, (prior.high - prior.low) / _SOFTNESS), (uniform_slope, 0, 0)
    centre, spread = log_moments(prior)
    return (0, _SOFTNESS, math.inf), (-1, centre, spread**-2)


def _first_state(start: float | Prior) -> tuple[_Row, _Row]:
    """The floor and prior of ln(B/K) in the first year."""
    if not isinstance(start, Prior):
        return (0, 0, 0), (0, math.log(start), 0)
    if start.family == "lognormal":
        centre, spread = log_moments(start)
        return (0, 0, 0), (0, centre, spread**-2)
    low, high = math.log(start.low or 1e-9 * start.high), math.log(start.high)
    width = (high - low) / _FIRST_STATE_SOFTNESS
    return (low, _FIRST_STATE_SOFTNESS, width), (1, min(max(low, 0), high), 0)


def variant_priors(own: Priors, series: Series) -> list[Priors]:
    """In the report's order. Each pair of alternatives holds the stock's own choice.

    The vague prior of K stands to the informative one as the report's, 1 to 10,000, does to its
    100 to 1,000.
    """
    informative = own.k if own.k.family == "lognormal" else default_k_prior(series)
    vague = Prior("uniform", informative.low / 100, informative.high * 10)
    vague = own.k if own.k.family == "uniform" else vague
    start = own.initial_depletion
    fixed, free = (1.0, start) if isinstance(start, Prior) else (start, _FREE_START)
    crossed: list[tuple[Prior, float | Prior, bool]] = [
        (informative, fixed, True),
        (vague, fixed, True),
        (vague, free, True),
        (informative, free, True),
        (informative, fixed, False),
        (vague, fixed, False),
    ]
    return [
        replace(own, k=k, initial_depletion=first, has_powers=powers)
        for k, first, powers in crossed
    ]
