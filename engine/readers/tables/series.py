"""Series by year and arithmetic on schedules, which the readers of several formats share."""

import math
from collections.abc import Container, Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from engine.base import words
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.readers.headings import slug
from engine.readers.reading import Reading
from engine.stock.table import Table

Series = dict[int, float]  # a year without a value is left out, or NaN
History = dict[str, Series]

OWN_SCALE_OF_F = (
    "There is no F at age, so f is the table's own F: its scale may differ from the fully "
    "selected F of our reference points."
)


def ratio(above: ArrayLike, below: ArrayLike, otherwise: ArrayLike = np.nan) -> Floats:
    """`above` over `below`, and `otherwise` where that is not above 0."""
    usable = np.greater(below, 0)
    return np.asarray(np.where(usable, np.divide(above, np.where(usable, below, 1)), otherwise))


def known_sum(values: Floats, axis: int) -> Floats:
    """The sum of those values that are known; NaN if none is."""
    return np.where(np.isnan(values).all(axis=axis), np.nan, np.nansum(values, axis=axis))


def known_mean(values: Floats, axis: int = 0) -> Floats:
    return ratio(np.nansum(values, axis=axis), (~np.isnan(values)).sum(axis=axis))


def fully_selected_f(f_at_age: Floats, selectivity: Floats) -> Floats:
    """Each year's F on the scale of our reference points, from F [year, cell]."""
    has_f = ~np.isnan(f_at_age)
    return ratio(np.nansum(f_at_age, axis=1), np.nansum(has_f * selectivity, axis=1))


def as_maturity(fecundity: Floats, weight: Floats, reading: Reading) -> Floats:
    """Spawning output as a share of weight. What 0 to 1 cannot hold goes into a setting."""
    maturity = ratio(fecundity, weight, 0.0)
    peak = float(maturity.max())
    if not 0 < peak < np.inf or 0.5 <= peak <= 1:
        return maturity
    reading.derived["spawning_output_scale"] = peak
    if not 0.5 <= peak <= 1.1:
        reading.warnings.append(
            "SSB is spawning output, such as eggs, and not a biomass: it peaks at "
            f"{words.brief(peak, 4)} for "
            "each unit of weight ([[spawning_output_scale]]). Do not read it as tonnes."
        )
    return maturity / peak


def series(years: Iterable[int], values: Iterable[float]) -> Series:
    return {int(year): float(value) for year, value in zip(years, values, strict=True)}


def known_years(values: Series) -> list[int]:
    return [year for year, value in values.items() if not math.isnan(value)]


def add_index(history: History, name: str, values: Series, cvs: Series | None = None) -> None:
    """Add an index under a name that is free. In a model's files, 0 or less is no observation."""
    name = _free(slug(name) or "unnamed", history)
    seen = {year: value for year, value in values.items() if value > 0}
    history[f"index_{name}"] = seen
    if cvs is not None:
        history[f"cv_{name}"] = {year: cvs[year] for year in seen if cvs.get(year, -1) >= 0}


def total(parts: Iterable[Series]) -> Series:
    """The sum of those parts that have a value in each year."""
    summed: Series = {}
    for part in parts:
        for year in known_years(part):
            summed[year] = summed.get(year, 0.0) + part[year]
    return summed


def history_table(history: Mapping[str, Series], source: str, years: Iterable[int] = ()) -> Table:
    """Over `years`, or else every year that any series names."""
    rows = sorted(set(years) or {year for values in history.values() for year in values})
    if not rows:
        raise InputError(f"{source} holds no years. Check that it is the whole file.")
    columns = {
        name: np.array([values.get(year, np.nan) for year in rows])
        for name, values in history.items()
    }
    return Table("history", {"year": rows, **columns}, source)


def history_of(table: Table) -> History:
    if "region" in table:
        raise InputError(f"{table.place} is by region, but the files beside it are not. Sum it.")
    return {name: series(table["year"], table[name]) for name in table.value_columns}


def span(numbers: Iterable[int]) -> str:
    """Years or ages in a message: "2019", or "2015-2019"."""
    ordered = sorted(numbers)
    return str(ordered[0]) if ordered[0] == ordered[-1] else f"{ordered[0]}-{ordered[-1]}"


def forecast_warning(dropped: Iterable[int], last: int) -> str:
    return f"Rows for {span(dropped)} come after the last year, {last}: left out as a forecast."


def _free(name: str, taken: Container[str]) -> str:
    free, count = name, 1
    while f"index_{free}" in taken:
        count += 1
        free = f"{name}_{count}"
    return free
