"""Sobol's shares of variance, with intervals from independently scrambled sequences.

Total indices are Jansen's (1999) estimator, and first-order ones that of Saltelli and others
(2010). Pairs are SALib's, on the same runs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine import progress
from engine.arrays import Floats, floats
from engine.attribution.kernels import NO_SETS, SAMPLED, swapped
from engine.attribution.quantities import batch_size
from engine.attribution.uncertainty import Design
from engine.compiled import in_parallel

SEQUENCES = 8
_T = 2.365  # Student's t at 97.5%, with one degree of freedom fewer than there are sequences
_ROUNDING = 1e-12
_LONG = 3e7  # runs times inputs: shorter work leaves the shared threads to others

Interval = tuple[float, float]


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
