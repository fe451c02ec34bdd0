"""Alaska's Tier 5: the OFL is smoothed survey biomass times natural mortality."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from engine.base import limits, words
from engine.base.errors import InputError
from engine.council.index_rules.random_walk import fitted_walk
from engine.council.index_rules.rule import Evidence, Factor, IndexRule, Smooth
from engine.council.index_rules.series import Series, if_stale, indices_of

_FEWEST_SURVEYS = 3
_CVS = 1e-6, 1e3  # beyond these a survey's weight cannot be held beside the walk's


class Tier5(IndexRule):
    title = "Alaska Tier 5"
    summary = "Survey biomass, times natural mortality, less a buffer."
    source = "The North Pacific's Tier 5, with biomass smoothed as the program rema does."
    controls = ("tier_5_m", "f_fraction", "indices")
    has_ofl = True
    factors_to_a_catch = 2

    def _factors(self) -> dict[str, Factor]:
        (m,) = self.needs("tier_5_m")
        biomass = sum(float(smooth.fitted.values[-1]) for smooth in self._smooths)
        said = f"The smooth of {self._names} in {self.stock.terminal_year}"
        return {
            "biomass": Factor("Survey biomass", biomass, said),
            "natural_mortality": Factor("Natural mortality", m, "M, which stands in for Fmsy"),
            "buffer": self.buffer(),
        }

    @property
    def _names(self) -> str:
        return " plus ".join(smooth.fitted.name for smooth in self._smooths)

    @cached_property
    def _smooths(self) -> tuple[Smooth, ...]:
        return tuple(self._smooth(index.checked()) for index in indices_of(self.stock))

    def _smooth(self, index: Series) -> Smooth:
        stock, found = self.stock, index.values > 0
        index = replace(index, years=index.years[found], values=index.values[found])
        if index.years.size < _FEWEST_SURVEYS:
            raise InputError(
                f"{index.place}, column {index.column}: Tier 5 needs at least three values above "
                f"0, and it has {index.years.size}. Add surveys, or leave it out of [[indices]]."
            )
        cvs = stock.series(f"cv_{index.name}")[np.isin(stock.years, index.years)]
        replace(index, column=f"cv_{index.name}").refuse(
            index.years[~((cvs >= _CVS[0]) & (cvs <= _CVS[1]))],
            "Tier 5 weighs each survey by its CV. Enter one above 0, such as 0.2 for 20%",
        )
        years = np.arange(index.years[0], stock.terminal_year + 1)
        limits.within(years.size, limits.YEARS, "years to smooth", "Check [[terminal_year]].")
        logs, weights = np.zeros((2, years.size))
        surveyed = index.years - years[0]
        logs[surveyed], weights[surveyed] = np.log(index.values), 1 / np.log1p(cvs**2)
        walk = fitted_walk(logs, weights)
        middle, reach = np.exp(walk.log_biomass), np.exp(1.96 * np.sqrt(walk.variance))
        fitted = replace(index, years=years, values=middle)
        return Smooth(index, fitted, (middle / reach, middle * reach), walk.sigma)

    def evidence(self) -> Evidence:
        biomass = words.amount(self.factors["biomass"].value, self.stock.unit)
        return Evidence(
            f"Smoothed survey biomass is {biomass} in {self.stock.terminal_year}",
            "Dots are the surveys. The line follows the precise ones most closely, and the band "
            "is its 95% interval. The limit starts from the end of the line.",
            smooths=self._smooths,
        )

    def cautions(self) -> Iterator[str]:
        for index in indices_of(self.stock):
            if zeros := index.years[index.values == 0].tolist():
                years = words.listed(map(str, zeros))
                yield f"The index {index.name} is zero in {years}, which is taken as no survey."
        for smooth in self._smooths:
            yield from if_stale(self.stock, smooth.observed, f"The survey {smooth.observed.name}")
        if len(self._smooths) > 1 and not self.stock.settings.indices:
            yield (
                f"Biomass is {self._names}. If they cover the same water, this counts its fish "
                "more than once: choose one for each area with [[indices]]."
            )

    def assumptions(self) -> Iterator[str]:
        yield f"Each index is taken to be the whole biomass of its own area, in {self.stock.unit}."
        yield from self.stock.assumed("f_fraction")
