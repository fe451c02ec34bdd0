"""How one table or setting differs from another, and merging rows into a table by their keys."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.kinds import typed
from engine.stock.settings import SETTINGS, setting_text
from engine.stock.table import Table

_NAMED = 4  # cells or rows; the rest are counted
_DIGITS = 10  # a difference past these is dust, and would read as "0.035 to 0.035"


def setting_change(name: str, before: Any, after: Any) -> str:
    old, new = (setting_text(name, value) or "empty" for value in (before, after))
    return f"{SETTINGS[name].label} changed from {old} to {new}."


def table_changes(name: str, before: Table | None, after: Table | None) -> list[str]:
    """In words, how a table differs from what it was."""
    if after is None:
        return [] if before is None else [f"Table {name} removed."]
    if before is None and after.rows > _NAMED:
        return [f"Table {name} added."]
    if before is not None and before.key_columns != after.key_columns:
        return [f"Table {name} replaced: {before.rows} rows became {after.rows}."]
    columns = dict.fromkeys([*(before.value_columns if before else ()), *after.value_columns])
    changes = ((column, _column_change(column, before, after)) for column in columns)
    said = [f"[[{name}.{column}]]: {change}." for column, change in changes if change]
    if before is not None:
        kept = set(after.row_keys())
        if gone := [row for row, keys in enumerate(before.row_keys()) if keys not in kept]:
            said.append(f"Table {name} loses {_some(map(before.row_name, gone), len(gone))}.")
    return said or ([] if before is None or before.rows == after.rows else [f"Table {name} grew."])


def merged(table: Table, rows: Table) -> Table:
    """`table` with the values of `rows` written over its own. A blank leaves a cell as it is.

    A row that lacks one of the table's keys, such as sex, stands for every value of that key.
    """
    keys, shared = table.key_columns, rows.key_columns
    if extra := [key for key in shared if key not in keys]:
        raise InputError(
            f"{rows.place} is by {extra[0]}, and the stock's own is not. Leave out that column, "
            "or open the rows as a new stock."
        )
    source = {row_keys: row for row, row_keys in enumerate(rows.row_keys())}
    targets = table.row_keys(shared)
    columns = {name: list(cells) for name, cells in table.to_lists().items()}
    others = [key for key in keys if key not in shared]
    parts = list(dict.fromkeys(table.row_keys(others))) if others else [()]
    present = set(targets)
    for new in (each for each in source if each not in present):
        for part in parts:
            cells = dict(zip([*shared, *others], [*new, *part], strict=True))
            for name, column in columns.items():
                column.append(cells.get(name))
            targets.append(new)
    at = np.array([source.get(each, -1) for each in targets])
    changed: dict[str, Any] = {}
    for name in rows.value_columns:
        if rows[name].dtype == object:
            texts = zip(np.where(at >= 0, rows[name][at], ""), columns.get(name, ""), strict=False)
            changed[name] = [new or old for new, old in texts]
            continue
        given = np.where(at >= 0, rows[name][at], np.nan)
        own = np.array(columns.get(name, [None] * len(at)), dtype=np.float64)
        changed[name] = np.where(np.isnan(given), own, given)
    return Table(table.name, columns | changed, table.source)


def changed_rows(before: Table, after: Table) -> Table:
    """`after`, blank wherever it agrees with `before`."""
    olds = {name: _aligned(name, before, after) for name in after.value_columns if name != "kind"}
    return after.changed(
        {name: np.where(old == after[name], np.nan, after[name]) for name, old in olds.items()}
    )


def _aligned(column: str, before: Table | None, after: Table) -> Floats:
    """A column of `before` on the rows of `after`; blank where it has none."""
    if before is None or column not in before:
        return np.full(after.rows, np.nan)
    if all(np.array_equal(before[key], after[key]) for key in after.key_columns):
        return before[column]
    old = dict(zip(before.row_keys(), before[column].tolist(), strict=True))
    return np.array([old.get(keys, np.nan) for keys in after.row_keys()])


def _column_change(column: str, before: Table | None, after: Table) -> str:
    if column not in after:
        return "removed"
    old, new = _aligned(column, before, after), after[column]
    if new.dtype == object:
        return "" if old.tolist() == new.tolist() else "changed"
    rows = np.flatnonzero(~np.isclose(old, new, rtol=10.0 ** (1 - _DIGITS), atol=0, equal_nan=True))
    if rows.size > 1 and np.isnan(new).all():
        return "cleared"
    if rows.size > 1 and np.all(new == new[0]):
        return f"set to {typed(new[0])} in every row"
    if rows.size > 1 and old[rows[0]] != 0:
        factor = new[rows[0]] / old[rows[0]]
        if np.allclose(old * factor, new, rtol=1e-12, atol=0, equal_nan=True):
            return f"multiplied by {_cell(factor)}"
    if rows.size > _NAMED and "year" in after and "age" in after:  # the past is a record
        year = after["year"][rows]
        later = (after["year"] >= year[year >= 0].min(initial=9999)) | np.isin(after["year"], year)
        since = f" from {year[year >= 0].min()}" if year.max() >= 0 else " in its undated rows"
        if np.all(new[later & ~np.isnan(new)] == new[rows[0]]):
            return f"set to {typed(new[rows[0]])}{since}"
        factor = new[rows[0]] / (old[rows[0]] or np.nan)
        if np.allclose(old[later] * factor, new[later], rtol=1e-12, atol=0, equal_nan=True):
            return f"multiplied by {_cell(factor)}{since}"
    cells = (f"{after.row_name(r)} from {_cell(old[r])} to {_cell(new[r])}" for r in rows.tolist())
    return _some(cells, rows.size)


def _cell(value: float) -> str:
    return "blank" if np.isnan(value) else f"{value:.{_DIGITS}g}"


def _some(rows: Iterable[str], count: int) -> str:
    named = "; ".join(row for row, _ in zip(rows, range(_NAMED), strict=False))
    return named + (f"; and {count - _NAMED} more rows" if count > _NAMED else "")
