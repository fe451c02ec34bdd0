"""Putting tables into a stock that is already open, and reading its files again."""

from contextlib import suppress
from dataclasses import replace

from engine.base.errors import InputError
from engine.stock.changes import changed_rows, merged
from engine.stock.edits import Edit, TableEdit
from engine.stock.stock import Stock, changes_between
from engine.workspace.contents import Entry


def completes(addition: Stock, entry: Entry) -> bool:
    """Whether all of `addition` is tables that the stock lacks, and that fit its own."""
    if addition.format != "table" or addition.tables.keys() & entry.stock.tables.keys():
        return False
    if addition.settings.name not in (None, entry.stock.name):
        return False  # it says that it is another stock
    try:
        with_tables(entry, addition)
    except InputError:
        return False
    return True


def with_tables(entry: Entry, addition: Stock) -> Entry:
    """Rows of a table that the stock has are merged by their keys, as an edit.

    A table that it lacks is more of the assessment, and so joins the stock as assessed.
    """
    stock, read = entry.stock, entry.stock.assessed
    known = {*stock.tables, *read.tables}
    if lacking := {name: table for name, table in addition.tables.items() if name not in known}:
        settings = {name: value for name, value in addition.given.items() if name != "name"}
        answered = tuple(f"has no column {name}." for name in lacking)
        read = replace(
            read,
            tables={**read.tables, **lacking},
            given={**settings, **read.given},
            sources=tuple(dict.fromkeys(read.sources + addition.sources)),
            warnings=(*(w for w in read.warnings if not w.endswith(answered)), *addition.warnings),
        )
        entry = replace(entry, stock=read.edited(*stock.edits))
    edits = (
        TableEdit(name, merged(stock.tables[name], rows) if name in stock.tables else rows)
        for name, rows in addition.tables.items()
        if name in known
    )
    return entry.edited(*edits)


def what_would_change(entry: Entry, addition: Stock) -> list[str]:
    before, after = entry.stock, with_tables(entry, addition).stock
    said = list(changes_between(before, after))
    if before.has("at_age", "numbers") and after.terminal_year != before.terminal_year:
        said.append(
            f"The terminal year, at whose start the numbers at age stand, moves from "
            f"{before.terminal_year} to {after.terminal_year}. To keep it, first type it under "
            "Edit settings."
        )
    return said


def read_again(entry: Entry, assessed: Stock) -> tuple[Entry, str]:
    """The entry on another reading of its files, and what became of its what-ifs."""
    stock = entry.stock
    with suppress(InputError):
        again = assessed
        for edit in stock.edits:
            again = again.edited(_carried(edit, stock.assessed, again))
        return replace(entry, stock=again), "Your what-ifs were kept." * stock.is_edited
    again = assessed.edited(*stock.without_what_ifs.edits)
    return replace(entry, stock=again), "Your what-ifs no longer fit, and were taken back."


def _carried(edit: Edit, old: Stock, new: Stock) -> Edit:
    """Only the cells that were retyped, or the whole table would hide the new reading."""
    if not (isinstance(edit, TableEdit) and edit.content and edit.table in old.tables):
        return edit
    before, table = old.tables[edit.table], new.table(edit.table)
    if table == before:
        return edit
    if before.row_keys() != edit.content.row_keys() or table.row_keys() != before.row_keys():
        raise InputError("The rows differ.")
    return TableEdit(edit.table, merged(table, changed_rows(before, edit.content)))
