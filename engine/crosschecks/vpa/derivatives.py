"""Exact derivatives of a VPA's F, numbers and yield per recruit, and their delta-method errors."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Floats, floats
from engine.crosschecks.vpa.inputs import Inputs
from engine.crosschecks.vpa.kernels import VARIANCE, differentiate, yield_terms
from engine.crosschecks.vpa.population import Population, ratio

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


@dataclass(frozen=True, eq=False)
class YieldCurve:
    """By multiplier. A CV or sensitivity is NaN where its quantity is 0."""

    inputs: Inputs
    multiplier: Floats
    yield_per_recruit: Floats  # kg
    gain: Floats  # percent, against the yield at a multiplier of 1
    yield_spread: Spread
    gain_spread: Spread

    @property
    def sd(self) -> Floats:
        return self.yield_spread.sd(self.inputs)

    @property
    def cv(self) -> Floats:
        return ratio(self.sd, self.yield_per_recruit)

    @property
    def gain_sd(self) -> Floats:
        return self.gain_spread.sd(self.inputs)

    @property
    def gain_cv(self) -> Floats:
        return ratio(self.gain_sd, np.abs(self.gain))

    @property
    def sensitivity(self) -> ByGroup:
        return self.yield_spread.sensitivity(self.yield_per_recruit)

    @property
    def gain_sensitivity(self) -> ByGroup:
        return self.gain_spread.sensitivity(self.gain)

    def with_cv(self, group: str, cv: float) -> "YieldCurve":
        """The same curve, were that the CV of M, terminal F or weights."""
        changed: dict[str, Any] = {f"{group}_cv": cv}
        return replace(self, inputs=replace(self.inputs, **changed))


def yield_curve(population: Population, reference: Slopes, multipliers: ArrayLike) -> YieldCurve:
    """`reference` holds the slopes of the population's reference F."""
    inputs, m = population.inputs, population.inputs.natural_mortality
    multiplier = np.append(floats(multipliers), 1.0)[:, None]
    partials = yield_terms(
        multiplier * population.reference_f, m, inputs.catch_weight, inputs.plus_group
    )
    partials[1] *= m
    partials[2] *= multiplier
    total = partials[0].sum(axis=1)
    relative = ratio(total[:-1], total[-1])
    of_yield, at_reference = partials[:, :-1], partials[:, -1:]
    of_gain = ratio(100 * (of_yield - relative[:, None] * at_reference), total[-1])

    def spread(in_weight: Floats, in_m: Floats, in_reference_f: Floats) -> Spread:
        """The chain rule: M acts on yield directly, and through the VPA as well."""
        return Slopes(
            np.tensordot(in_reference_f, reference.catch, axes=1),
            in_reference_f @ reference.natural_mortality + in_m,
            in_reference_f @ reference.terminal_f,
            in_weight,
        ).spread(inputs)

    gain = 100 * (relative - 1)
    return YieldCurve(
        inputs, multiplier[:-1, 0], total[:-1], gain, spread(*of_yield), spread(*of_gain)
    )
