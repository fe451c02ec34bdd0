"""Sensitivities and delta-method errors of F and numbers, from exact derivatives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, floats
from engine.cohort.inputs import Inputs
from engine.cohort.kernels import VARIANCE, differentiate
from engine.cohort.population import Population, ratio

GROUPS = ("catch", "natural_mortality", "terminal_f", "catch_weight")

ByGroup = dict[str, Floats]


class Slopes(NamedTuple):
    """Derivatives of some quantities [quantity, input] in the log of each input."""

    catch: Floats  # [quantity, year, age], from the first reference year on
    natural_mortality: Floats
    terminal_f: Floats
    catch_weight: Floats

    def spread(self, inputs: Inputs) -> "Spread":
        scaled = self.catch * inputs.catch_cv
        from_catch = np.einsum("qya,qya->q", scaled @ inputs.catch_correlation, scaled)
        sums = (np.abs(slopes).reshape(len(slopes), -1).sum(axis=1) for slopes in self)
        return Spread(
            dict(zip(GROUPS, sums, strict=True)),
            np.maximum(from_catch, 0),
            {group: np.square(getattr(self, group)).sum(axis=1) for group in GROUPS[1:]},
        )


class Spread(NamedTuple):
    """How far the inputs move some quantities, in the units of those quantities."""

    absolute: ByGroup  # the absolute slopes, summed
    catch_variance: Floats
    squares: ByGroup  # the variance from each other group, were its CV 1

    def sensitivity(self, values: Floats) -> ByGroup:
        return {group: ratio(sums, np.abs(values)) for group, sums in self.absolute.items()}

    def sd(self, inputs: Inputs) -> Floats:
        others = (
            getattr(inputs, f"{group}_cv") ** 2 * sums for group, sums in self.squares.items()
        )
        return np.sqrt(sum(others, self.catch_variance))


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Relative to each quantity, and NaN where that is 0."""

    sensitivity: dict[str, ByGroup]  # of f and numbers [year, age]
    cv: dict[str, Floats]  # of those, and of reference_f [age]
    reference_slopes: Slopes  # of reference F at each age


def uncertainty_of(population: Population) -> Uncertainty:
    inputs, f = population.inputs, population.f
    ages, period = inputs.ages.size, inputs.reference
    cvs = np.broadcast_arrays(inputs.catch_cv, inputs.natural_mortality_cv, inputs.terminal_f_cv)
    of_f, of_numbers, *summed = differentiate(
        f,
        inputs.natural_mortality,
        population.cohorts,
        inputs.chained,
        floats(cvs),
        period.start,
        period.stop,
    )
    for slopes in summed:
        slopes /= period.stop - period.start
    reference = Slopes(summed[0], summed[1], summed[2], np.zeros((ages, ages)))
    sensitivity, cv = {}, {}
    # The kernel's slopes of numbers are those of their log, so relative already.
    for name, sums, size in (("f", of_f, f), ("numbers", of_numbers, np.sign(population.numbers))):
        sensitivity[name] = {g: ratio(sums[..., at], size) for at, g in enumerate(GROUPS[:3])}
        cv[name] = ratio(np.sqrt(sums[..., VARIANCE]), size)
    cv["reference_f"] = ratio(reference.spread(inputs).sd(inputs), population.reference_f)
    return Uncertainty(sensitivity, cv, reference)
