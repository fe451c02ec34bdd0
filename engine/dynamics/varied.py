"""Schedules that vary among simulations by their stated CVs, as AGEPRO's do.

Each cell is multiplied by a lognormal of mean 1: afresh each year if its schedule is dated, else
once. A share that would pass 1 is drawn again.
"""

from collections.abc import Mapping

import numpy as np

from engine.base.arrays import Floats, floats, log_sd
from engine.dynamics.cohorts import Cells
from engine.dynamics.luck import stream
from engine.stock.biology import Biology
from engine.stock.inputs import CELL, FLEET_CELL
from engine.stock.stock import Stock

# Each CV's table, and the columns whose dated rows make it vary by year.
_CVS = {
    "cv_weight": ("at_age", ("weight",)),
    "cv_maturity": ("at_age", ("maturity",)),
    "cv_natural_mortality": ("at_age", ("natural_mortality",)),
    "cv_selectivity": ("selectivity", ("selectivity",)),
    "cv_landings_weight": ("selectivity", ("landings_weight", "catch_weight")),
    "cv_discard_weight": ("selectivity", ("discard_weight",)),
    "cv_discard_fraction": ("selectivity", ("landed_fraction",)),
}
_PURPOSE = 101


def cells_of(biology: Biology) -> Cells:
    """The schedules that every simulation shares."""
    model, selectivity = biology.model, biology.selectivity
    caught, landed = selectivity * biology.catch_weight, selectivity * biology.landed_weight
    arrays = model.natural_mortality, model.fecundity, selectivity, caught, landed
    m, fecundity, selectivity, caught, landed = (floats(each[..., None]) for each in arrays)
    timing = model.f_before_spawning, model.m_before_spawning
    return Cells(m, fecundity, selectivity, caught, landed, *timing)


def sigmas_of(stock: Stock) -> dict[str, tuple[Floats, bool]]:
    """Each varied schedule's sd of logs, and whether it is drawn each year."""
    found, yearly = {}, stock.yearly
    for name, (table, columns) in _CVS.items():
        if not stock.has(table, name):
            continue
        rows, keys = stock.tables[table], CELL if table == "at_age" else FLEET_CELL
        given = np.flatnonzero(~np.isnan(rows[name]))[::-1]  # the first row to give a cell wins
        cv = np.nan_to_num(stock.axes.spread(rows, name, keys, given))
        dated = (yearly.by_year, yearly.selectivity)
        owned = (each.own(c, y) for each in dated for c in columns for y in each.years)
        if cv.any():
            found[name] = log_sd(cv), any(own is not None for own in owned)
    return found


def _peaking_at_1(selectivity: Floats) -> Floats:
    peak = selectivity.max(axis=(2, 3), keepdims=True)
    return np.asarray(selectivity / np.where(peak > 0, peak, 1))


class Varied:
    """One batch of simulations' schedules."""

    def __init__(
        self, sigmas: Mapping[str, tuple[Floats, bool]], seed: int, batch: int, size: int
    ) -> None:
        self.sigmas, self.seed, self.batch, self.size = sigmas, seed, batch, size
        self._last: dict[str, tuple[int, Floats, Floats]] = {}

    def cells(self, biology: Biology, step: int) -> Cells:
        def drawn(name: str, values: Floats, most: float = np.inf) -> Floats:
            return self._drawn(name, step, values, most)

        selectivity = biology.selectivity[..., None]
        if "cv_selectivity" in self.sigmas:  # it keeps its peak, so that F keeps its meaning
            shape = drawn("cv_selectivity", _peaking_at_1(biology.selectivity), 1)
            selectivity = _peaking_at_1(shape) * selectivity.max(axis=(2, 3), keepdims=True)
        fraction, weight = biology.landed_fraction, biology.landings_weight
        if fraction is None or weight is None:
            caught = landed = selectivity * drawn("cv_landings_weight", biology.catch_weight)
        else:
            thrown = biology.catch_weight - biology.landed_weight
            thrown = np.divide(thrown, 1 - fraction, out=np.zeros(thrown.shape), where=fraction < 1)
            discarded = drawn("cv_discard_fraction", 1 - fraction, 1)
            landed = selectivity * (1 - discarded) * drawn("cv_landings_weight", weight)
            caught = landed + selectivity * discarded * drawn("cv_discard_weight", thrown)
        mature = drawn("cv_maturity", biology.maturity, max(biology.maturity.max(), 1))
        return Cells(
            floats(drawn("cv_natural_mortality", biology.natural_mortality)),
            floats(drawn("cv_weight", biology.weight) * mature),
            floats(selectivity),
            floats(caught),
            floats(landed),
            float(biology.f_before_spawning),
            float(biology.m_before_spawning),
        )

    def _drawn(self, name: str, step: int, values: Floats, most: float) -> Floats:
        from scipy.special import ndtr, ndtri  # slow to import

        if name not in self.sigmas:
            return values[..., None]
        sigma, is_yearly = self.sigmas[name]
        step = step if is_yearly else 0
        if (last := self._last.get(name)) and last[0] == step and np.array_equal(last[1], values):
            return last[2]
        luck = stream(self.seed, _PURPOSE, list(_CVS).index(name), step, self.batch)
        shape = (self.size, *values.shape)
        if most == np.inf:
            normal = luck.standard_normal(shape)
        else:  # drawing again until it fits is drawing from the part of the curve that does
            with np.errstate(all="ignore"):
                highest = np.log(np.maximum(most / values, 1)) / sigma + sigma / 2
            normal = ndtri((1 - luck.random(shape)) * ndtr(np.minimum(np.nan_to_num(highest), 8)))
        found = np.moveaxis(values * np.exp(sigma * normal - sigma**2 / 2), 0, -1)
        self._last[name] = step, values, floats(found)
        return self._last[name][2]
