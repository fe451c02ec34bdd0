"""What ASAP's input and its results both hold."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.readers.by_year import Assessment
from engine.readers.schedules import known_sum, ratio
from engine.readers.series import History, Series, add_index, series, span
from engine.readers.sheets import CATCHES, SHARES, Sheet

F_BASES = ("mean", "numbers_weighted_mean", "biomass_weighted_mean")


class Removals(NamedTuple):
    """One fleet's landings, or its dead discards."""

    weight_caught: Floats  # [year]
    composition: Floats  # [year, age], on any scale
    weights: Floats  # [year, age]


@dataclass(kw_only=True)
class Run:
    source: str
    years: Ints
    values: dict[str, Floats]  # by role [year, age]
    removals: list[Removals]
    spawning_time: float
    spawns_by_number: bool
    official: dict[str, Any]
    indices: list[tuple[Series, Series]]  # those in use: values and CVs
    index_names: list[str] = field(default_factory=list)
    estimates: History = field(default_factory=dict)
    first_age: int = 1

    @property
    def ages(self) -> Ints:
        return self.first_age + np.arange(self.values["maturity"].shape[1])

    @property
    def catch(self) -> Floats:
        parts = np.array([part.weight_caught for part in self.removals])
        return known_sum(np.where(parts < 0, np.nan, parts), axis=0)

    def assessment(self, warnings: list[str]) -> Assessment:
        values = self.values | {CATCHES: self._catch_at_age(warnings)}
        values |= {name: np.full_like(values["maturity"], self.spawning_time) for name in SHARES}
        history = {"catch": series(self.years, self.catch), **self.estimates}
        names: Iterable[object] = self.index_names or range(1, len(self.indices) + 1)
        for name, (observed, cvs) in zip(names, self.indices, strict=True):
            add_index(history, str(name), observed, cvs)
        return Assessment(
            source=self.source,
            sheets={
                role: Sheet(self.source, self.years, self.ages, v) for role, v in values.items()
            },
            history=history,
            catches_are_raised=True,
            spawns_by_number=self.spawns_by_number,
        )

    def _catch_at_age(self, warnings: list[str]) -> Floats:
        """Each composition raised with its own weights, and then added."""
        parts, unsampled = [], np.zeros(self.years.size)
        for caught, composition, weights in self.removals:
            shares, tonnes = np.where(composition > 0, composition, 0), np.maximum(caught, 0)
            factor = ratio(tonnes, (shares * weights).sum(axis=1))
            parts.append(shares * factor[:, None])
            unsampled += np.where(np.isnan(factor), tonnes, 0)
        if (short := ratio(unsampled, self.catch) > 0.01).any():
            warnings.append(
                f"In {short.sum()} of the years {span(self.years[short])} some catch has no age "
                "composition, so catch_at_age holds less than the whole catch."
            )
        return known_sum(np.array(parts), axis=0)
