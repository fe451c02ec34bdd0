"""What a VPA needs of a stock, as checked arrays, and moving its two assumptions."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Floats, Ints, floats
from engine.base.errors import InputError, MissingInputError
from engine.stock.biology import Biology
from engine.stock.edits import ColumnEdit
from engine.stock.stock import Stock
from engine.stock.structure import usual_axes
from engine.stock.table import Table

_REFERENCE_YEARS = 5
_ROUNDING = 0.011  # what a correlation printed to two decimals may be out by
STEP = 0.01

_M = "natural_mortality"


@dataclass(frozen=True, kw_only=True, eq=False)
class Inputs:
    """Arrays are by age unless noted."""

    years: Ints
    ages: Ints
    catch: Floats  # [year, age], in numbers
    natural_mortality: Floats
    weight: Floats
    catch_weight: Floats
    maturity: Floats  # times spawning_output_scale
    terminal_f: float  # fully selected, in the last year
    terminal_selectivity: Floats  # its largest value is 1
    oldest_age_f: Floats  # [year but the last]; NaN where it follows the last year's
    plus_group: bool
    chained: bool  # cohorts end in the plus group
    reference: slice  # of the years
    f_before_spawning: float
    m_before_spawning: float
    catch_cv: Floats
    catch_correlation: Floats  # [age, age], within a year
    natural_mortality_cv: float
    terminal_f_cv: float
    catch_weight_cv: float

    @property
    def terminal_fs(self) -> Floats:
        """The last year's F at each age, then each earlier year's at the oldest age."""
        last_year = self.terminal_f * self.terminal_selectivity
        earlier = np.where(np.isnan(self.oldest_age_f), last_year[-1], self.oldest_age_f)
        return np.concatenate([last_year, earlier])


def inputs_of(stock: Stock) -> Inputs:
    table, settings = stock.table("catch_at_age"), stock.settings
    _refuse_structure(stock)
    biology = _biology(stock)
    _refuse_other_ages(stock, table, [int(age) for age in table.value_columns])
    years, catch = np.array(table["year"]), _catch(table)
    if settings.terminal_f is None:
        raise MissingInputError(
            f"A VPA starts from a terminal F, the fully selected F in {years[-1]}. "
            "Set [[terminal_f]] to a number above 0."
        )
    selectivity = biology.selectivity.ravel()
    if selectivity.max() == 0:
        raise InputError(
            "Column selectivity is 0 at every age, so every terminal F is too. "
            "Enter a selectivity above 0 at the ages that are caught."
        )
    return Inputs(
        years=years,
        ages=np.array(stock.axes.ages),
        catch=catch,
        natural_mortality=floats(biology.natural_mortality.ravel()),
        weight=biology.weight.ravel(),
        catch_weight=floats(biology.catch_weight.ravel()),
        maturity=biology.maturity.ravel(),
        terminal_f=settings.terminal_f,
        terminal_selectivity=selectivity / selectivity.max(),
        oldest_age_f=by_year(stock, "oldest_age_f", years[:-1]),
        plus_group=settings.plus_group,
        chained=settings.plus_group and settings.plus_method == "chained",
        reference=_reference(settings.reference_years, years),
        f_before_spawning=settings.f_before_spawning,
        m_before_spawning=settings.m_before_spawning,
        catch_cv=_catch_cv(stock),
        catch_correlation=_correlation(stock),
        natural_mortality_cv=settings.natural_mortality_cv,
        terminal_f_cv=settings.terminal_f_cv,
        catch_weight_cv=settings.catch_weight_cv,
    )


def by_year(stock: Stock, column: str, years: Ints) -> Floats:
    """A column of `history` in consecutive `years`, NaN where it has none."""
    values = np.full(years.size, np.nan)
    values[np.isin(years, stock.years)] = stock.series(column)[np.isin(stock.years, years)]
    return values


def has_selectivity(stock: Stock) -> bool:
    return "selectivity" in stock.tables or stock.has("at_age", "selectivity")


def _biology(stock: Stock) -> Biology:
    at_age = stock.table("at_age")
    if has_selectivity(stock):
        return stock.biology
    flat = at_age.changed({"selectivity": np.ones(at_age.rows)})
    return replace(stock, tables={**stock.tables, "at_age": flat}).biology


def _refuse_structure(stock: Stock) -> None:
    axes = usual_axes(stock.tables, stock.axes)
    for key, labels in (("sex", axes.sexes), ("region", axes.regions), ("fleet", axes.fleets)):
        if len(labels) > 1:
            raise InputError(
                f"A VPA takes one {key}, and {stock.name} has {len(labels)}. "
                f"Combine them, and remove the column {key}."
            )


def _refuse_other_ages(stock: Stock, table: Table, ages: list[int]) -> None:
    known = stock.axes.ages
    if tuple(ages) != known:
        raise InputError(
            f"{table.place} has ages {ages[0]}-{ages[-1]}, but at_age has ages "
            f"{known[0]}-{known[-1]}. Give both tables the same ages."
        )


def _catch(table: Table) -> Floats:
    catch = floats(np.column_stack([table[age] for age in table.value_columns]))
    if (blank := np.argwhere(np.isnan(catch))).size:
        row, column = blank[0]
        year = table["year"][row]
        if np.isnan(catch[row]).all():
            raise InputError(
                f"{table.place} has no catch for year {year}. Years must be consecutive: add it."
            )
        raise InputError(
            f"{table.place}, column {table.value_columns[column]}, year {year}: the catch is "
            "blank. Enter a number, or 0 if none were caught."
        )
    if not catch.any():
        raise InputError(f"{table.place}: every catch is 0. Enter the numbers caught.")
    return catch


def _reference(period: tuple[int, int] | None, years: Ints) -> slice:
    if period is None:
        return slice(max(years.size - _REFERENCE_YEARS, 0), years.size)
    if period[0] < years[0] or period[1] > years[-1]:
        raise InputError(
            f"[[reference_years]] {period[0]}-{period[1]} lie outside the catches at age. "
            f"Choose reference years from {years[0]} to {years[-1]}."
        )
    return slice(int(period[0] - years[0]), int(period[1] - years[0]) + 1)


def _catch_cv(stock: Stock) -> Floats:
    if stock.settings.catch_cv is None and stock.has("at_age", "catch_cv"):
        return stock.axes.complete(stock.tables["at_age"], "catch_cv", ("age",))
    return np.full(len(stock.axes.ages), stock.settings.catch_cv or 0.0)


def _correlation(stock: Stock) -> Floats:
    """The table, which may give one triangle only."""
    ages = stock.axes.ages
    if (table := stock.tables.get("catch_correlation")) is None:
        return np.eye(len(ages))
    _refuse_other_ages(stock, table, table["age"].tolist())
    _refuse_other_ages(stock, table, [int(age) for age in table.value_columns])
    given = np.column_stack([table[age] for age in table.value_columns])
    whole = np.where(np.isnan(given), given.T, given)
    faults = {
        "it is blank. Enter a correlation from -1 to 1.": np.isnan(whole),
        "an age's correlation with itself is 1. Enter 1.": np.diag(
            whole.diagonal() < 1 - _ROUNDING
        ),
        "it is not symmetric. Make it so, or leave one triangle blank.": (
            np.abs(whole - whole.T) > _ROUNDING
        ),
    }
    for problem, cells in faults.items():
        if cells.any():
            row, column = np.argwhere(cells)[0]
            raise InputError(f"{table.place}, column {ages[column]}, age {ages[row]}: {problem}")
    correlation = (whole + whole.T) / 2
    if np.linalg.eigvalsh(correlation)[0] < -_ROUNDING:
        raise InputError(
            f"{table.place}: these correlations cannot all hold at once (the matrix is not "
            "positive semidefinite). Check their signs and sizes."
        )
    return floats(correlation)


def mean_mortality(stock: Stock) -> float | None:
    """M averaged over ages, free of rounding noise. None if it is missing, or 0 throughout."""
    mean = float(stock.tables["at_age"][_M].mean()) if stock.has("at_age", _M) else 0.0
    return round(mean, 10) if mean > 1e-9 else None


def mortality_varies(stock: Stock) -> bool:
    m = stock.tables["at_age"][_M]
    return bool(m.min() != m.max())


def mortality_edit(stock: Stock, mean: float) -> ColumnEdit:
    """The edit that gives M that mean, and keeps its shape by age."""
    if mortality_varies(stock):
        return ColumnEdit("at_age", _M, mean / float(stock.tables["at_age"][_M].mean()), scale=True)
    return ColumnEdit("at_age", _M, mean)


def range_around(usual: float, value: float) -> tuple[float, float]:
    """Rates worth trying. They follow `usual`, so as to hold still while `value` moves."""
    return min(STEP, value), max(math.ceil(25 * usual) / 10, value)
