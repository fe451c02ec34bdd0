"""The past years that a long-term simulation draws its biology and its fishing from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.base import words
from engine.base.arrays import Bools, Floats, floats
from engine.base.errors import InputError
from engine.dynamics.drawn_cohorts import Schedules
from engine.stock.biology import caught_columns, filled
from engine.stock.inputs import CELL
from engine.stock.stock import Stock
from engine.stock.structure import undated

_USUAL_YEARS = 5
_ALIKE = 0.01
_OF_BIOLOGY = ("weight", "catch_weight", "landings_weight", "maturity", "natural_mortality")
_OF_FISHING = ("f", "landed_fraction")


@dataclass(frozen=True, eq=False)
class PastYears:
    schedules: Schedules
    biology: tuple[int, ...]  # none if all of it is at_age's
    fishing: tuple[int, ...]
    edited: tuple[str, ...]  # columns of by_year that an edit has set aside
    shifted: tuple[str, ...]  # those of them whose past years were unlike at_age before the edit
    is_landings: bool

    @classmethod
    def of(cls, stock: Stock) -> "PastYears":
        biology, usual = stock.biology, _usual(stock)
        known = [name for name in (*_OF_BIOLOGY, *_OF_FISHING) if stock.has("by_year", name)]
        before = _usual(stock.without_what_ifs) if _has_what_ifs(stock) else usual
        edited = [n for n in known if not np.array_equal(usual[n], before[n], equal_nan=True)]
        drawn = [name for name in known if name not in edited]
        of_biology = _years(stock, "biology_years", [n for n in drawn if n in _OF_BIOLOGY])
        of_fishing = _years(stock, "reference_years", [n for n in drawn if n in _OF_FISHING])

        def column(name: str) -> Floats:
            """[year, sex, age]: each year's own, else at_age's."""
            listed = of_biology if name in _OF_BIOLOGY else of_fishing
            if name not in drawn or not listed:
                return floats([usual[name]] * max(len(listed), 1))
            own = floats([_of_year(stock, name, year) for year in listed])
            return filled(own, usual[name])

        weight, m, landed = column("weight"), column("natural_mortality"), column("landed_fraction")
        catch_weight = filled(column("catch_weight"), weight)
        if is_landings := not np.isnan(landed).all():
            catch_weight = filled(column("landings_weight"), catch_weight)
        spawned = weight * column("maturity") * np.exp(-biology.m_before_spawning * m)
        selectivity = column("f")
        arrays = m, spawned, catch_weight, selectivity, selectivity * np.nan_to_num(landed, nan=1)
        m, spawned, catch_weight, selectivity, landed = (
            floats(np.moveaxis(each, 0, -1)) for each in arrays
        )
        early = float(biology.f_before_spawning)
        schedules = Schedules(m, spawned, catch_weight, selectivity, landed, early)
        shifted = (n for n in edited if _is_unlike(stock.without_what_ifs, n, before[n]))
        return cls(schedules, of_biology, of_fishing, tuple(edited), tuple(shifted), is_landings)

    @property
    def vary(self) -> bool:
        return any(np.ptp(each, axis=-1).any() for each in self.schedules[:-1])


def _is_unlike(stock: Stock, name: str, usual: Floats) -> bool:
    """Whether the mean of the years that would be drawn is far from the undated schedule."""
    setting = "biology_years" if name in _OF_BIOLOGY else "reference_years"
    if not stock.has("by_year", name) or not (years := _years(stock, setting, [name])):
        return False
    drawn = np.mean([filled(_of_year(stock, name, year), usual) for year in years], axis=0)
    return bool(np.nansum(np.abs(drawn - usual)) > _ALIKE * np.nansum(usual))


def _has_what_ifs(stock: Stock) -> bool:
    before = stock.without_what_ifs
    return before is not stock and "at_age" in before.tables and before.axes == stock.axes


def _usual(stock: Stock) -> dict[str, Floats]:
    """The undated schedules [sex, age] of all fleets together; NaN for one that is not given."""
    biology = stock.biology
    fishing = biology.fleet_selectivity[:, 0]
    given = caught_columns(undated(stock.tables), biology.axes, biology.fleet_shares)
    blank = np.full(biology.selectivity.shape, np.nan)
    stated, landed, landings_weight = (
        given.get(name, blank)[:, 0]
        for name in ("catch_weight", "landed_fraction", "landings_weight")
    )

    def mixed(values: Floats, shares: Floats, default: Floats | float) -> Floats:
        if np.isnan(values).all():
            return floats(values[0])
        shares = np.where(shares.any(axis=0), shares, 1.0)
        return np.asarray(np.average(filled(values, default), 0, shares))

    landing = fishing * np.nan_to_num(landed, nan=1)
    return {
        "weight": biology.weight[0],
        "maturity": biology.maturity[0],
        "natural_mortality": biology.natural_mortality[0],
        "f": biology.model.selectivity[0],
        "landed_fraction": mixed(landed, fishing, 1.0),
        "catch_weight": mixed(stated, landing, biology.weight),
        "landings_weight": mixed(landings_weight, landing, filled(stated, biology.weight)),
    }


def _years(stock: Stock, setting: str, columns: list[str]) -> tuple[int, ...]:
    """Those to draw `columns` from. A year with none of them, or with no fishing, is no draw."""
    period, table = getattr(stock.settings, setting), stock.tables.get("by_year")
    if table is None:  # `reference_years` may be there for the VPA
        if period and setting == "biology_years":
            raise InputError(f"[[{setting}]] needs the table by_year. Add it, or clear them.")
        return ()
    listed = np.unique(table["year"]).tolist()
    wanted = range(period[0], period[1] + 1) if period else ()
    if (lacking := next((year for year in wanted if year not in listed), None)) is not None:
        raise InputError(
            f"[[{setting}]] takes in {lacking}, which {table.place} lacks. Choose years from "
            f"{listed[0]} to {listed[-1]}."
        )
    if not columns:
        return ()
    filled = ~np.isnan([table[name] for name in columns]).all(axis=0)
    if "f" in columns:
        filled = _in_f_ages(stock, table["age"]) & (table["f"] > 0)
    usable = np.unique(table["year"][filled]).tolist()
    first, last = period or (listed[0], stock.terminal_year)
    if not (years := [year for year in usable if first <= year <= last]) and period:
        raise InputError(
            f"{table.place} has no {words.listed(columns)} in [[{setting}]]. Choose other years."
        )
    return tuple(years if period else years[-_USUAL_YEARS:])


def _in_f_ages(stock: Stock, ages: ArrayLike) -> Bools:
    first, last = stock.settings.f_ages or (-np.inf, np.inf)
    return (np.asarray(ages) >= first) & (np.asarray(ages) <= last)


def _of_year(stock: Stock, column: str, year: int) -> Floats:
    """A column of by_year [sex, age], in the terms of `_usual`."""
    table, biology = stock.tables["by_year"], stock.biology
    rows = np.flatnonzero(table["year"] == year)
    values = floats(biology.axes.spread(table, column, CELL, rows)[0])
    if column == "maturity":
        values[1:] = 0  # males
        return values * stock.settings.spawning_output_scale
    if column == "f":
        counted = _in_f_ages(stock, biology.axes.ages) & ~np.isnan(values)
        values *= biology.model.selectivity[0][counted].mean() / values[counted].mean()
    return values
