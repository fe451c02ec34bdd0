"""The simulated cod, saved again in other ways."""

import csv
import io

import openpyxl
import pytest

import engine
from tests.readers.reading import read
from tests.support import SAMPLES

FOLDER = SAMPLES / "simulated_cod_2024"
COD = engine.read_stock(FOLDER)


def columns(table, *names):
    """Our headings -> the cod's values."""
    return {name: COD.tables[table][name].tolist() for name in names or COD.tables[table]}


def times(values, factor):
    return [float(f"{value * factor:.12g}") for value in values]


def restated(table, **changes):
    """The table with some columns under a new heading and multiplied: name=(heading, factor)."""
    return {
        changes.get(name, (name, 1))[0]: times(values, changes.get(name, (name, 1))[1])
        for name, values in columns(table).items()
    }


def rows_of(table, *tiers):
    return [*(tiers or [list(table)]), *map(list, zip(*table.values(), strict=True))]


def as_csv(rows, separator=","):
    text = io.StringIO()
    whole = ([int(c) if isinstance(c, float) and c.is_integer() else c for c in r] for r in rows)
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(whole)
    return text.getvalue()


def as_workbook(rows, merged=(), change=lambda sheet: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([cell if cell != "" else None for cell in row])
    for area in merged:
        book.active.merge_cells(area)
    change(book.active)
    book.save(file)
    return file.getvalue()


def cod_with(options=None, **tables):
    """The cod's at_age and history, without settings, and with these tables in their place."""
    files = {}
    for name, table in (
        {"at_age": columns("at_age"), "history": columns("history")} | tables
    ).items():
        data = as_csv(rows_of(table)) if isinstance(table, dict) else table
        files[f"{name}.{'xlsx' if isinstance(data, bytes) else 'csv'}"] = data
    return read(files, **options or {})


def assert_is_cod(stock, table, *names):
    for name, values in columns(table, *names).items():
        assert stock.tables[table][name].tolist() == pytest.approx(values, rel=1e-11), name
