"""Yield per recruit at multiples of the reference F, and what it leans on."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, floats
from engine.cohort.inputs import Inputs
from engine.cohort.kernels import yield_terms
from engine.cohort.population import Population, ratio
from engine.cohort.uncertainty import ByGroup, Slopes, Spread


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
