"""What-ifs that another table or setting overrides, so that they move less than they seem to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.base.errors import InputError
from engine.base.messages import Message, Severity, marked
from engine.stock.biology import Biology
from engine.stock.edits import CATCH_WEIGHTS
from engine.stock.stock import Stock

_BY_AGE = ("at_age", "selectivity", "by_year")
_ALONE = ("weight", "maturity", "natural_mortality", "selectivity", "landed_fraction")
_SCHEDULES = (*((column,) for column in _ALONE), CATCH_WEIGHTS)
_WHY = "it is of other years or of fish that are not taken, or another column or table decides."
_OF_THE_MEAN = ("mean_recruitment", "first_recruitment_year", "last_recruitment_year")
_OF_THE_CURVE = ("unfished_recruitment", "steepness", "virgin_ssb")


def unreached_targets(stock: Stock) -> Iterator[str]:
    for what, same in _schedule_edits(stock):
        if same[0]:
            yield f"The edit of {what} moves no reference point: {_WHY}"


def unreached_years(stock: Stock) -> Iterator[str]:
    for what, same in _schedule_edits(stock):
        if all(same):
            said = f"The edit of {what} moves no target and no projection: {_WHY}"
            yield Message(said, Severity.DECISIVE)
        elif not same[0] and any(same[2:]):
            year = stock.terminal_year + same.index(True, 2) - 1
            yield Message(
                f"The edit of {what} moves the targets, but not the years from {year}, which have "
                "their own in the table by_year or selectivity. Edit the whole column, or those "
                "too.",
                Severity.DECISIVE,
            )
    yield from _recruits(stock)


def _schedule_edits(stock: Stock) -> Iterator[tuple[str, list[bool]]]:
    """What was edited, and whether that leaves alone the undated schedules, then each year's.

    Found by taking the edit back, since one table can override another in many ways.
    """
    for columns in _SCHEDULES:
        edited = [(name, c) for name in _BY_AGE for c in columns if is_edited(stock, name, c)]
        if not edited:
            continue
        tables = dict(stock.tables)
        try:
            for name, column in edited:
                tables[name] = tables[name].changed({column: _as_read(stock, name, column)})
            unedited = replace(stock, tables=tables)
            now, before = ((each.biology, *each.schedules) for each in (stock, unedited))
        except InputError:  # the edit gave what was lacking
            continue
        what = marked(f"{name}.{column}" for name, column in edited)
        yield what, list(map(_is_same, now, before))


def _is_same(one: Biology, other: Biology) -> bool:
    def arrays(year: Biology) -> tuple[np.ndarray, ...]:
        fish = year.weight, year.maturity, year.natural_mortality
        return *fish, year.selectivity, year.catch_weight, year.landed_weight

    pairs = zip(arrays(one), arrays(other), strict=True)
    return all(np.allclose(*pair, rtol=1e-13, atol=0) for pair in pairs)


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
    is_kept = now.virgin_ssb and not typed(["virgin_ssb"])
    if is_curve and is_kept and typed(["unfished_recruitment"]):
        yield (
            "The curve keeps its [[virgin_ssb]], which went with the old [[unfished_recruitment]]. "
            "Change that too, or clear it."
        )
    stated = [year for year in stock.yearly.forecast("recruits") if year > stock.terminal_year]
    if stated and (names := typed(_OF_THE_CURVE if is_curve else _OF_THE_MEAN)):
        yield (
            f"The table forecast states the recruits up to {max(stated)}, so {marked(names)} does "
            "not move them. Choosing a [[recruitment_model]] sets them aside."
        )


def is_edited(stock: Stock, name: str, column: str) -> bool:
    """In a table that has kept its rows."""
    now, before = stock.tables.get(name), stock.assessed.tables.get(name)
    if now is None or before is None or now is before or column not in now:
        return False
    is_kept = np.array_equal(now[column], _as_read(stock, name, column), equal_nan=True)
    return not is_kept and now.row_keys() == before.row_keys()


def _as_read(stock: Stock, name: str, column: str) -> np.ndarray:
    table = stock.assessed.tables[name]
    return table.get(column, np.full(table.rows, np.nan))
