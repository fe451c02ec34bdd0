"""One year of one run, on the kernels that the simulations use.

`numbers` are [region, sex, age] at the start of the year. `f` is one F, or one a region.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, floats
from engine.forecast.cohorts import age_recruit_and_move, solve_catch, spawn_and_fish
from engine.stock.model import Model


class Fished(NamedTuple):
    ssb: float
    catch: float
    regional_ssb: Floats
    survivors: Floats  # [region, sex, age], at the end of the year


def fished(model: Model, numbers: Floats, f: float | Floats) -> Fished:
    """The year's SSB and catch at `f`."""
    survivors, rates = floats(numbers[..., None]), np.empty((len(numbers), 1))
    rates[:, 0] = f
    sums = spawn_and_fish(model, floats(model.selected_weight[None]), survivors, 0, rates)[:, :, 0]
    ssb, catch = sums.sum(axis=1).tolist()
    return Fished(ssb, catch, sums[0], survivors[..., 0])


def f_for_catch(
    model: Model, numbers: Floats, pattern: Floats, catch: float, cap: float
) -> tuple[float, bool]:
    """The multiple of `pattern` [region] that takes `catch`, and whether `cap` left it short."""
    f = np.zeros(1)
    short = solve_catch(
        model, floats(numbers[..., None]), 0, floats(pattern), float(catch), float(cap), f
    )
    return float(f[0]), bool(short[0])


def next_numbers(model: Model, survivors: Floats, recruits: Floats) -> Floats:
    """Next year's numbers: `survivors` aged, `recruits` [region] added, and all moved."""
    numbers = floats(survivors[..., None])
    age_recruit_and_move(model, numbers, 1, floats(recruits[:, None]))
    return np.concatenate((numbers[:, :, -1:, 0], numbers[:, :, :-1, 0]), axis=2)
