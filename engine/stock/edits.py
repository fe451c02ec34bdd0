"""Changes that a user makes to a stock, kept apart from the stock as assessed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.base.errors import InputError, nearest, quoted
from engine.base.kinds import Number
from engine.stock.schema import LAYOUTS
from engine.stock.settings import (
    CATCH_BEATEN_BY,
    SETTINGS,
    read_setting,
    stored_settings,
)
from engine.stock.table import Table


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

STATED_TABLES = ("official",)


def lasting_part(edit: Edit) -> Edit | None:
    """What an edit states or chooses, without what it supposes."""
    if not isinstance(edit, SettingsEdit):
        return edit if edit.table in STATED_TABLES else None
    lasting = {n: value for n, value in edit.values.items() if SETTINGS[n].role != "edited"}
    return edit if len(lasting) == len(edit.values) else SettingsEdit(lasting) if lasting else None


def without_superseded(edits: Sequence[Edit]) -> tuple[Edit, ...]:
    """The same changes, less those that a later edit overwrites whole."""
    kept: list[Edit] = []
    overwritten: set[object] = set()
    for edit in reversed(edits):
        if isinstance(edit, SettingsEdit):
            # Setting an F also clears a catch, which clearing that F does not.
            names = edit.values.items()
            target: object = frozenset((n, n in CATCH_BEATEN_BY and v is None) for n, v in names)
        else:
            target = edit.table
        if target not in overwritten:
            kept.append(edit)
        if not isinstance(edit, ColumnEdit):
            overwritten.add(target)
    return tuple(reversed(kept))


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
