"""Morris's screening by SALib: the mean size of one-at-a-time steps across each input's range."""

from dataclasses import dataclass

import numpy as np

from engine import limits, progress
from engine.attribution.quantities import batch_size, values_of
from engine.attribution.uncertainty import Design

_MOST_PATHS, _FEWEST_PATHS = 200, 10
_MOST_CELLS = 4e6  # of the sample, which SALib holds whole
_LOGNORMAL_RANGE = 0.95  # its ends are infinite, so the grid spans this much of it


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
