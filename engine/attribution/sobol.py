"""Sobol's shares of variance with their intervals, and Morris's screening.

Total indices are Jansen's (1999) estimator, and first-order ones that of Saltelli and others
(2010). Pairs are SALib's, on the same runs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.attribution.kernels import NO_SETS, SAMPLED, swapped
from engine.attribution.quantities import batch_size, values_of
from engine.attribution.uncertainty import Design
from engine.base import limits, progress
from engine.base.arrays import Floats, floats
from engine.base.compiled import in_parallel

SEQUENCES = 8
_T = 2.365  # Student's t at 97.5%, with one degree of freedom fewer than there are sequences
_ROUNDING = 1e-12
_LONG = 3e7  # runs times inputs: shorter work leaves the shared threads to others

Interval = tuple[float, float]
_MOST_PATHS, _FEWEST_PATHS = 200, 10
_MOST_CELLS = 4e6  # of the sample, which SALib holds whole
_LOGNORMAL_RANGE = 0.95  # its ends are infinite, so the grid spans this much of it


@dataclass(frozen=True)
class Index:
    group: str
    sex: str | None
    age: int | None
    total: float
    total_interval: Interval
    first_order: float
    first_order_interval: Interval


@dataclass(frozen=True)
class Pair:
    groups: tuple[str, str]
    second_order: float
    second_order_interval: Interval


def sobol_indices(
    design: Design, by: str, rows: int, seed: int
) -> tuple[Floats, list[Index] | None]:
    """The quantity in every draw, and the indices; None if it is ever NaN, or never varies."""
    values, totals, firsts = [], [], []
    for under_a, under_b in _runs(design, by, rows, seed, both_ways=False):
        a, b = under_a[:, 0].copy(), under_b[:, 0]
        values.append(both := np.append(a, b))
        changes = under_a[:, 1:]
        changes -= a[:, None]
        if not np.isfinite(changes.sum() + both.sum()):
            return floats([np.nan]), None
        if both.std() <= _ROUNDING * both.mean():
            return both, None
        changes[np.abs(changes) <= _ROUNDING * both.mean()] = 0
        totals.append(np.einsum("ij,ij->j", changes, changes) / (2 * rows * both.var()))
        firsts.append(np.einsum("i,ij->j", b - both.mean(), changes) / (rows * both.var()))
    each = zip(design.factors(by)[0], _estimates(totals), _estimates(firsts), strict=True)
    return np.concatenate(values), [Index(*factor, *total, *first) for factor, total, first in each]


def pair_indices(design: Design, rows: int, seed: int) -> list[Pair] | None:
    """Second-order indices of the groups that have any effect."""
    from SALib.analyze.sobol import analyze  # slow to import

    groups = [factor.group for factor in design.factors("group")[0]]
    problem = {"num_vars": len(groups), "names": groups}
    found, acts = [], np.zeros(len(groups), dtype=bool)
    for under_a, under_b in _runs(design, "group", rows, seed, both_ways=True):
        runs = np.hstack([under_a, under_b[:, 1:], under_b[:, :1]])  # SALib's order
        mirrored = np.hstack([under_b, under_a[:, 1:], under_a[:, :1]])
        if not np.isfinite(runs).all():
            return None
        acts |= np.abs(under_a[:, 1:] - under_a[:, :1]).max(axis=0) > _ROUNDING * runs.mean()
        # Averaging with A and B exchanged cancels the noise of the large first-order effects.
        # SALib's bootstrap goes unused, since it cannot see how even a Sobol sample is.
        both = (analyze(problem, y.ravel(), num_resamples=2, seed=1) for y in (runs, mirrored))
        found.append(np.mean([each["S2"] for each in both], axis=0))
    pairs = list(combinations(np.flatnonzero(acts), 2))
    estimates = _estimates([floats([each[pair] for pair in pairs]) for each in found])
    return [
        Pair((groups[i], groups[j]), *estimate)
        for (i, j), estimate in zip(pairs, estimates, strict=True)
    ]


def _estimates(by_sequence: Sequence[Floats]) -> list[tuple[float, Interval]]:
    means = np.mean(by_sequence, axis=0).tolist()
    margins = (_T * np.std(by_sequence, axis=0, ddof=1) / np.sqrt(SEQUENCES)).tolist()
    return [(mean, (mean - half, mean + half)) for mean, half in zip(means, margins, strict=True)]


def _runs(
    design: Design, by: str, rows: int, seed: int, *, both_ways: bool
) -> Iterator[tuple[Floats, Floats]]:
    """For each sequence, `swapped` from sample A to B, and from B (to A, if `both_ways`)."""
    factors, factor_of_draw = design.factors(by)
    places, runs_a_row = design.places(factor_of_draw), (len(factors) + 2) * (1 + both_ways)
    remedy = "Take fewer samples, or go by group."
    runs = SEQUENCES * rows * runs_a_row
    batch = batch_size(runs, design.nominal.size, remedy) // runs_a_row
    # A Sobol sequence is balanced only in powers of two.
    batch = 1 << min(max(batch.bit_length() - 1, 0), (rows - 1).bit_length(), 10)

    def run(points: Floats) -> tuple[Floats, Floats]:
        a, b = design.vectors(points[:, ::2]), design.vectors(points[:, 1::2])
        from_a = swapped(a, b, places, design.layout, SAMPLED)[0]
        return from_a, swapped(b, a, places if both_ways else NO_SETS, design.layout, SAMPLED)[0]

    is_long = runs * design.nominal.size > _LONG
    done = (in_parallel if is_long else map)(run, _points(2 * len(design.draws), rows, batch, seed))
    for sequence in range(SEQUENCES):
        parts = []
        for first in range(0, rows, batch):
            progress.report((sequence + first / rows) / SEQUENCES, "Varying the inputs")
            parts.append(next(done))
        under_a, under_b = (np.vstack(each) for each in zip(*parts, strict=True))
        yield under_a, under_b


def _points(dimensions: int, rows: int, batch: int, seed: int) -> Iterator[Floats]:
    """Drawn on the calling thread, in order, so that the number of threads cannot matter."""
    from scipy.stats.qmc import Sobol  # slow to import

    for number in range(SEQUENCES):
        sequence = Sobol(dimensions, rng=np.random.default_rng([seed, number]))
        for first in range(0, rows, batch):
            yield sequence.random(batch)[: rows - first]


@dataclass(frozen=True)
class Screened:
    """`mu_star` is in the quantity's own unit, for a move across the input's whole range."""

    group: str
    sex: str | None
    age: int | None
    mu_star: float
    mu_star_interval: tuple[float, float]


def morris_screening(design: Design, by: str, seed: int) -> list[Screened] | None:
    """None if the quantity is ever NaN."""
    from SALib.analyze.morris import analyze  # slow to import
    from SALib.sample.morris import sample

    factors, factor_of_draw = design.factors(by)
    draws, cells = len(design.draws), (len(factors) + 1) * len(design.draws)
    limits.within(_FEWEST_PATHS * cells, _MOST_CELLS, "values to draw for Morris", "Go by group.")
    paths = min(int(_MOST_CELLS / cells), _MOST_PATHS)
    batch = batch_size(paths * (len(factors) + 1), design.nominal.size, "Go by group.")
    problem = {
        "num_vars": draws,
        "names": [f"draw {at}" for at in range(draws)],
        "bounds": [[0.0, 1.0]] * draws,
        "groups": [f"factor {at}" for at in factor_of_draw],
    }
    points = sample(problem, paths, seed=seed + 1)  # SALib reads a seed of 0 as none
    spans = np.where(design.is_lognormal, _LOGNORMAL_RANGE, 1.0)
    values = np.empty(len(points))
    for first in range(0, values.size, batch):
        progress.report(first / values.size, "Screening the inputs")
        vectors = design.vectors(0.5 + spans * (points[first : first + batch] - 0.5))
        values[first : first + batch] = values_of(vectors, design.layout)
    if not np.isfinite(values).all():
        return None
    found = analyze(problem, points, values, seed=seed + 1)
    sizes, margins = (np.asarray(found[key], dtype=float) for key in ("mu_star", "mu_star_conf"))
    acts = sizes > 1e-12 * values.mean()
    rows = zip(factors, (sizes * acts).tolist(), (margins * acts).tolist(), strict=True)
    return [Screened(*factor, size, (size - half, size + half)) for factor, size, half in rows]
