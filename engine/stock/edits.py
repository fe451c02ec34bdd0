"""Changes that a user makes to a stock, kept apart from the stock as assessed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, nearest, quoted
from engine.base.kinds import Number
from engine.stock.schema import LAYOUTS, UNDATED
from engine.stock.settings import (
    CATCH_BEATEN_BY,
    SETTINGS,
    read_setting,
    stored_settings,
)
from engine.stock.table import Table

_BY_AGE = ("at_age", "selectivity", "draws", "by_year")
_FORECAST = ("fleets", "forecast")
_CATCHES = ("catch", "landings")
CATCH_WEIGHTS = ("catch_weight", "landings_weight", "discard_weight")


@dataclass(frozen=True)
class SettingsEdit:
    """Settings of one rank. None clears one."""

    values: Mapping[str, Any]

    @staticmethod
    def of(**values: object) -> "SettingsEdit":
        read = {name: read_setting(name, value) for name, value in values.items()}
        if values.get("expected_catch") is not None:  # empty, it clears the tables' catches too
            read["expected_catch"] = read["expected_catch"] or ()
        return SettingsEdit(read)

    def set_aside(self, tables: Mapping[str, Table], terminal_year: int) -> dict[str, Table]:
        """The tables, less what they state of later years that these settings replace."""
        cleared: list[str] = []
        if self.values.get("expected_catch") == ():
            cleared += [*_CATCHES, "f"]
        if self.values.get("recruitment_model"):
            cleared += ["recruits", "recruitment_multiplier"]
        changed = {}
        for table in (tables[name] for name in _FORECAST if "year" in tables.get(name, ())):
            later = table["year"] > terminal_year
            names = [name for name in cleared if name in table]
            if blanked := {name: np.where(later, np.nan, table[name]) for name in names}:
                changed[table.name] = table.changed(blanked)
        return changed


@dataclass(frozen=True)
class ColumnEdit:
    """Every row of a column set to `amount`, or with `scale` multiplied by it.

    Dated rows up to the terminal year are a record and stay, but for that year's in `by_year` if
    that table is named. The weights of landings and discards go with `catch_weight`, which they
    would otherwise override.
    """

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
        usual = "forecast" if column in LAYOUTS["forecast"].values else "at_age"
        holders = _holders(tables, column) or [usual]
        reached = {*holders, *_holders(tables, *_parts(column))}
        is_by_age = column != "f" and reached & set(_BY_AGE)
        if not table and not (is_by_age and (len(reached) > 1 or holders == ["by_year"])):
            table = min(holders, key=lambda name: name == "by_year")
        return ColumnEdit(table, column, Number().read(amount, f"The value for {column}"), scale)

    def applied(self, tables: Mapping[str, Table], terminal_year: int) -> dict[str, Table]:
        """The tables that it changes."""
        holders = [name for name in _holders(tables, self.column) if name in _BY_AGE]
        names = [self.table] if self.table else holders or ["at_age"]
        changed = {name: self._applied_to(name, tables, terminal_year) for name in names}
        for name in [self.table] if self.table else _holders(tables, *_parts(self.column)):
            table = changed.get(name, tables[name])
            parts = [part for part in _parts(self.column) if part in table]
            if new := {part: self._new(table, part, terminal_year, fills=False) for part in parts}:
                changed[name] = table.changed(new)
        return changed

    def _applied_to(self, name: str, tables: Mapping[str, Table], terminal_year: int) -> Table:
        if name not in tables:
            raise InputError(f"The stock has no table {quoted(name)} to edit.")
        table = tables[name]
        known = [*table.value_columns, *(() if self.scale else LAYOUTS[name].values)]
        if self.column not in known:
            raise InputError(
                f"{table.place} has no column {quoted(self.column)} to edit."
                + nearest(self.column, known)
            )
        return table.changed({self.column: self._new(table, self.column, terminal_year)})

    def _new(self, table: Table, column: str, terminal_year: int, fills: bool = True) -> Floats:
        old = table.get(column, np.full(table.rows, np.nan))
        rows = fills | ~np.isnan(old)
        if table.name in ("by_year", "selectivity", "fleets") and "year" in table:
            first = terminal_year + (self.table != "by_year")
            is_reached = (table["year"] >= first) & (bool(self.table) | ~np.isnan(old))
            rows &= is_reached | (table["year"] == UNDATED)
        return np.where(rows, (old if self.scale else 1) * self.amount, old)


def _parts(column: str) -> tuple[str, ...]:
    return CATCH_WEIGHTS[1:] if column == CATCH_WEIGHTS[0] else ()


def _holders(tables: Mapping[str, Table], *columns: str) -> list[str]:
    return [name for name in LAYOUTS if any(column in tables.get(name, ()) for column in columns)]


@dataclass(frozen=True)
class TableEdit:
    """A table replaced, added, or with None removed."""

    table: str
    content: Table | None


Edit = SettingsEdit | ColumnEdit | TableEdit

STATED_TABLES = ("official",)


def lasting_parts(edits: Sequence[Edit], as_read: Mapping[str, Table]) -> Iterator[Edit | None]:
    """What each edit states or chooses, without what it supposes."""
    tables = dict(as_read)
    for edit in edits:
        if isinstance(edit, TableEdit) and edit.table in _FORECAST and edit.content:
            stated = _with_catches_of(edit.content, tables.get(edit.table))
            if stated is None or stated == tables.get(edit.table):
                yield None
                continue
            tables[edit.table] = stated
            yield edit if stated == edit.content else TableEdit(edit.table, stated)
        else:
            yield _lasting_part(edit)


def _with_catches_of(edited: Table, before: Table | None) -> Table | None:
    """`before` with the catches and landings of `edited`, which are facts."""
    if not set(_CATCHES) & {*edited, *(before or ())}:
        return before
    rows: dict[tuple[Any, ...], dict[str, Any]] = {}
    keys = LAYOUTS[edited.name].keys
    for table, is_stated in ((before, False), (edited, True)):
        cells = table.to_lists() if table else {}
        for row in (
            dict(zip(cells, each, strict=True)) for each in zip(*cells.values(), strict=True)
        ):
            kept = {n: v for n, v in row.items() if n in keys or (n in _CATCHES) == is_stated}
            if not is_stated or any(kept.get(name) is not None for name in _CATCHES):
                rows.setdefault(tuple(map(row.get, keys)), {}).update(kept)
    names = dict.fromkeys(name for row in rows.values() for name in row)
    columns = {name: [row.get(name) for row in rows.values()] for name in names}
    return Table(edited.name, columns, edited.source) if rows else None


def _lasting_part(edit: Edit) -> Edit | None:
    if isinstance(edit, ColumnEdit) and edit.table in _FORECAST:
        return edit if edit.column in _CATCHES and not edit.scale else None
    if not isinstance(edit, SettingsEdit):
        return edit if edit.table in STATED_TABLES else None
    lasting = {n: value for n, value in edit.values.items() if SETTINGS[n].role != "edited"}
    return edit if len(lasting) == len(edit.values) else SettingsEdit(lasting) if lasting else None


_REACH_FURTHER = (*CATCH_BEATEN_BY, "recruitment_model", "expected_catch")


def _reaches(name: str, value: object) -> bool:
    return value == () if name == "expected_catch" else value is not None


def without_superseded(edits: Sequence[Edit]) -> tuple[Edit, ...]:
    """The same changes, less those that a later edit overwrites whole."""
    kept: list[Edit] = []
    overwritten: set[object] = set()
    for edit in reversed(edits):
        if isinstance(edit, SettingsEdit):
            # Setting an F also clears a catch, which clearing that F does not; and so on.
            names = edit.values.items()
            target: object = frozenset(
                (n, n in _REACH_FURTHER and not _reaches(n, v)) for n, v in names
            )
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
