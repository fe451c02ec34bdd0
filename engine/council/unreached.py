"""What-ifs that another table or setting overrides, so that they move less than they seem to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.base.errors import InputError
from engine.base.messages import Message, Severity, marked
from engine.projection.last_year import estimated_survivors
from engine.stock.biology import Biology
from engine.stock.edits import CATCH_WEIGHTS
from engine.stock.stock import Stock

_BY_AGE = ("at_age", "selectivity", "by_year")
_ALONE = ("weight", "maturity", "natural_mortality", "selectivity", "landed_fraction")
_SCHEDULES = (*((column,) for column in _ALONE), CATCH_WEIGHTS)
_OF_THE_MEAN = ("mean_recruitment", "first_recruitment_year", "last_recruitment_year")
_OF_THE_CURVE = ("unfished_recruitment", "steepness", "virgin_ssb")


def unreached_edits(stock: Stock) -> Iterator[str]:
    if stock.edits:
        for columns in _SCHEDULES:
            yield from _schedule(stock, columns)
        yield from (*_numbers(stock), *_recruits(stock))


def _schedule(stock: Stock, columns: Sequence[str]) -> Iterator[str]:
    """Found by taking the edit back, since one table can override another in many ways."""
    edited = [(name, c) for name in _BY_AGE for c in columns if _is_edited(stock, name, c)]
    if not edited:
        return
    tables = dict(stock.tables)
    try:
        for name, column in edited:
            tables[name] = tables[name].changed({column: _as_read(stock, name, column)})
        unedited = replace(stock, tables=tables)
        now, before = ((each.biology, *each.schedules) for each in (stock, unedited))
    except InputError:  # the edit gave what was lacking
        return
    what = marked([f"{name}.{column}" for name, column in edited])
    same = list(map(_is_same, now, before))
    if all(same):
        yield Message(
            f"The edit of {what} moves no target and no projection: it is of past years, or of "
            "fish that are not caught or discarded, or another column or table decides.",
            Severity.DECISIVE,
        )
    elif not same[0] and any(same[2:]):
        year = stock.terminal_year + same.index(True, 2) - 1
        yield Message(
            f"The edit of {what} moves the targets, but not the years from {year}, which have "
            "their own in the table by_year or selectivity. Edit the whole column, or those too.",
            Severity.DECISIVE,
        )


def _is_same(one: Biology, other: Biology) -> bool:
    def arrays(year: Biology) -> tuple[np.ndarray, ...]:
        fish = year.weight, year.maturity, year.natural_mortality
        return *fish, year.selectivity, year.catch_weight, year.landed_weight

    pairs = zip(arrays(one), arrays(other), strict=True)
    return all(np.allclose(*pair, rtol=1e-13, atol=0) for pair in pairs)


def _numbers(stock: Stock) -> Iterator[str]:
    edited = [name for name in ("at_age", "by_year") if _is_edited(stock, name, "numbers")]
    if edited == ["at_age"] and estimated_survivors(stock) is not None:
        yield Message(
            f"The edit of [[at_age.numbers]] does not reach {stock.terminal_year + 1}, whose "
            "numbers are the assessment's. Edit the whole column, or set [[survivors]] to "
            "[[projected]].",
            Severity.DECISIVE,
        )


def _recruits(stock: Stock) -> Iterator[str]:
    now, before = stock.settings, stock.assessed.settings

    def typed(names: Sequence[str]) -> list[str]:
        return [name for name in names if getattr(now, name) != getattr(before, name)]

    is_curve = now.recruitment_model == "curve"
    if is_curve and (names := typed(_OF_THE_MEAN)):
        yield (
            f"Future recruits follow the stock-recruit curve, so {marked(names)} does not move "
            "them. Change [[unfished_recruitment]], or set [[recruitment_model]] to [[mean]]."
        )
    stated = [year for year in stock.yearly.forecast("recruits") if year > stock.terminal_year]
    if stated and (names := typed(_OF_THE_CURVE if is_curve else _OF_THE_MEAN)):
        yield (
            f"The table forecast states the recruits up to {max(stated)}, so {marked(names)} does "
            "not move them. Choosing a [[recruitment_model]] sets them aside."
        )


def _is_edited(stock: Stock, name: str, column: str) -> bool:
    """In a table that has kept its rows."""
    now, before = stock.tables.get(name), stock.assessed.tables.get(name)
    if now is None or before is None or now is before or column not in now:
        return False
    is_kept = np.array_equal(now[column], _as_read(stock, name, column), equal_nan=True)
    return not is_kept and now.row_keys() == before.row_keys()


def _as_read(stock: Stock, name: str, column: str) -> np.ndarray:
    table = stock.assessed.tables[name]
    return table.get(column, np.full(table.rows, np.nan))
