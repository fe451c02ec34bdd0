"""A table being typed into. Good cells take effect at once; slips are kept and marked."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from engine.base.errors import InputError
from engine.readers.tables.plain import typed_table
from engine.stock.edits import TableEdit
from engine.stock.table import Table
from engine.workspace.contents import Entry

MARK = "\u26a0 "

Row = dict[str, str]  # by column, as typed

_MOST_SLIPS = 200


class Slips(NamedTuple):
    """How the grid differs from the last good table. Saved workspaces hold these as they are."""

    cells: list[tuple[list[str], str, str]]  # a row's keys, a column, and what was typed there
    added: list[tuple[int, Row]]  # rows that do not fit yet, and where they stand
    removed: list[list[str]]  # keys of rows that cannot be done without
    message: str


def slips_of(entry: Entry, name: str) -> Slips | None:
    saved: Any = entry.choices.get(f"slips.{name}")
    with suppress(TypeError, ValueError, AttributeError):  # it may have come from a damaged file
        cells, added, removed, message = saved
        return Slips(
            [(list(map(str, keys)), str(column), str(text)) for keys, column, text in cells],
            [(int(at), {column: str(text) for column, text in row.items()}) for at, row in added],
            [list(map(str, keys)) for keys in removed],
            str(message),
        )
    return None


def without_slips(entry: Entry, name: str) -> Entry:
    return entry.choosing(**{f"slips.{name}": None})


def rows_of(entry: Entry, name: str) -> list[Row]:
    """The grid: the table, with its slips marked."""
    table = entry.stock.table(name)
    rows = _rows(table)
    if (slips := slips_of(entry, name)) is None:
        return list(rows.values())
    for keys, column, text in slips.cells:
        if column in rows.get(tuple(keys), ()):
            rows[tuple(keys)][column] = MARK + text
    shown = [row for keys, row in rows.items() if list(keys) not in slips.removed]
    for at, row in slips.added:
        marked = {key: MARK + row.get(key, "") for key in table.key_columns}
        shown.insert(at, {column: row.get(column, "") for column in table} | marked)
    return shown


def retyped(entry: Entry, name: str, grid: Sequence[Mapping[str, Any]]) -> Entry:
    """The entry with all of `grid` that can be used, and the rest as slips."""
    table = entry.stock.table(name)
    rows = [{c: str(row.get(c) or "").strip(MARK + "\t") for c in table} for row in grid]
    try:
        return without_slips(_with_rows(entry, table, rows), name)
    except InputError as error:
        message = error.sentence
    good, added, cells = _rows(table), list[tuple[int, Row]](), list[tuple[list[str], str, str]]()
    seen: dict[tuple[str, ...], Row] = {}
    keyed = [(at, tuple(row[key] for key in table.key_columns), row) for at, row in enumerate(rows)]
    # Of two rows with the same keys, the one that is most like the table's is the real one.
    keyed.sort(key=lambda each: -len(each[2].items() & good.get(each[1], {}).items()))
    for at, keys, row in keyed:
        if keys in good and keys not in seen:
            bad = list(_bad_cells(table, good[keys], row))
            cells += [(list(keys), column, row[column]) for column in bad]
            seen[keys] = row | {column: good[keys][column] for column in bad}
        elif any(row.values()):
            added.append((at, row))
    added.sort(key=lambda each: each[0])
    if len(cells) + len(added) > _MOST_SLIPS:
        raise InputError(f"{message} So many cells are amiss that none of them was taken.")
    with suppress(InputError):
        entry = _with_rows(
            entry, table, [*(seen[k] for k in good if k in seen), *(row for _, row in added)]
        )
        return entry.choosing(**{f"slips.{name}": list(Slips(cells, [], [], message))})
    with suppress(InputError):
        entry = _with_rows(entry, table, list((good | seen).values()))
    removed = [list(keys) for keys in good if keys not in seen]
    return entry.choosing(**{f"slips.{name}": list(Slips(cells, added, removed, message))})


def _rows(table: Table) -> dict[tuple[str, ...], Row]:
    texts = table.to_texts()
    rows = (dict(zip(texts, cells, strict=True)) for cells in zip(*texts.values(), strict=True))
    return {tuple(row[key] for key in table.key_columns): row for row in rows}


def _typed(table: Table, rows: Sequence[Row]) -> Table:
    return typed_table(table.name, {column: [row[column] for row in rows] for column in table})


def _with_rows(entry: Entry, table: Table, rows: Sequence[Row]) -> Entry:
    return entry.edited(TableEdit(table.name, _typed(table, rows)))


def _bad_cells(table: Table, good: Row, row: Row) -> Iterator[str]:
    for column in (column for column in row if row[column] != good[column]):
        try:
            _typed(table, [good | {column: row[column]}])
        except InputError:
            yield column
