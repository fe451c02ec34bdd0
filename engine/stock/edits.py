"""Changes that a user makes to a stock, kept apart from the stock as assessed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.errors import InputError, nearest, quoted
from engine.kinds import Number, typed
from engine.stock.schema import LAYOUTS
from engine.stock.settings import SETTINGS, read_setting, setting_text, stored_settings
from engine.stock.table import Table

_CELLS_NAMED = 4


@dataclass(frozen=True)
class SettingsEdit:
    """Settings of one rank. None clears one."""

    values: Mapping[str, Any]

    @staticmethod
    def of(**values: object) -> "SettingsEdit":
        return SettingsEdit({name: read_setting(name, value) for name, value in values.items()})


@dataclass(frozen=True)
class ColumnEdit:
    """Every row of a column set to `amount`, or with `scale` multiplied by it."""

    table: str  # empty for every table by age that has the column
    column: str
    amount: float
    scale: bool = False

    @staticmethod
    def of(text: str, tables: Mapping[str, Table], *, scale: bool) -> "ColumnEdit":
        """From COLUMN=NUMBER or TABLE.COLUMN=NUMBER.

        A bare column is the first table's, but one by age is edited wherever it stands: `draws`
        and `selectivity` override `at_age`, so that editing it alone would change no answer.
        """
        target, _, amount = (part.strip() for part in text.partition("="))
        table, _, column = target.rpartition(".")
        holders = [name for name in LAYOUTS if name in tables and column in tables[name]]
        if not table and not (len(holders) > 1 and holders[0] == "at_age"):
            table = next(iter(holders), "at_age")
        return ColumnEdit(table, column, Number().read(amount, f"The value for {column}"), scale)

    def applied(self, tables: Mapping[str, Table]) -> dict[str, Table]:
        """The tables that it changes."""
        holders = (name for name, table in tables.items() if self.column in table)
        names = [self.table] if self.table else holders
        return {name: self._applied_to(name, tables) for name in names}

    def _applied_to(self, name: str, tables: Mapping[str, Table]) -> Table:
        if name not in tables:
            raise InputError(f"The stock has no table {quoted(name)} to edit.")
        table = tables[name]
        known = [*table.value_columns, *(() if self.scale else LAYOUTS[name].values)]
        if self.column not in known:
            raise InputError(
                f"{table.place} has no column {quoted(self.column)} to edit."
                + nearest(self.column, known)
            )
        factor = table[self.column] if self.scale else np.ones(table.rows)
        return table.changed({self.column: factor * self.amount})


@dataclass(frozen=True)
class TableEdit:
    """A table replaced, added, or with None removed."""

    table: str
    content: Table | None


Edit = SettingsEdit | ColumnEdit | TableEdit


def stored_edit(edit: Edit) -> dict[str, Any]:
    if isinstance(edit, SettingsEdit):
        return {"settings": stored_settings(edit.values)}
    if isinstance(edit, ColumnEdit):
        action = "scale" if edit.scale else "set"
        return {"table": edit.table, "column": edit.column, action: edit.amount}
    return {"table": edit.table, "content": edit.content and edit.content.to_lists()}


def restored_edit(stored: Mapping[str, Any]) -> Edit:
    if "settings" in stored:
        return SettingsEdit.of(**stored["settings"])
    table = str(stored["table"])
    if "column" in stored:
        scale = "scale" in stored
        amount = Number().read(stored["scale" if scale else "set"], "An edit's amount")
        return ColumnEdit(table, str(stored["column"]), amount, scale)
    content = stored["content"]
    return TableEdit(table, None if content is None else Table(table, content))


def setting_change(name: str, before: Any, after: Any) -> str:
    old, new = (setting_text(name, value) or "empty" for value in (before, after))
    return f"{SETTINGS[name].label} changed from {old} to {new}."


def table_changes(name: str, before: Table | None, after: Table | None) -> list[str]:
    """In words, how a table differs from the one assessed."""
    if before is None or after is None:
        return [f"Table {name} {'added' if before is None else 'removed'}."]
    keys = [key for key in LAYOUTS[name].keys if key in before or key in after]
    if any(not np.array_equal(before.get(key, ()), after.get(key, ())) for key in keys):
        return [f"Table {name} replaced: {before.rows} rows became {after.rows}."]
    columns = dict.fromkeys(before.value_columns + after.value_columns)
    changes = ((column, _column_change(column, before, after)) for column in columns)
    return [f"{name}, {column}: {change}." for column, change in changes if change]


def _column_change(column: str, before: Table, after: Table) -> str:
    if column not in after:
        return "removed"
    old, new = before.get(column, np.full(before.rows, np.nan)), after[column]
    rows = np.flatnonzero((old != new) & ~(np.isnan(old) & np.isnan(new)))
    if rows.size > 1 and np.all(new == new[0]):
        return f"set to {typed(new[0])} in every row"
    if rows.size > 1 and old[rows[0]] != 0:
        factor = new[rows[0]] / old[rows[0]]
        if np.allclose(old * factor, new, rtol=1e-12, atol=0, equal_nan=True):
            return f"multiplied by {factor:.10g}"
    cells = [
        f"{after.row_name(row)} from {old[row]:.10g} to {new[row]:.10g}".replace(" nan", " blank")
        for row in rows[:_CELLS_NAMED]
    ]
    more = f"; and {rows.size - _CELLS_NAMED} more rows" if rows.size > _CELLS_NAMED else ""
    return "; ".join(cells) + more
