"""Stocks with years and fleets of their own."""

from dataclasses import replace

import numpy as np

from engine.stock.table import Table
from engine.workspace.samples import sample_stock


def rockfish(**settings):
    return sample_stock("simulated_official").with_settings(**settings)


def with_rows(stock, name, *rows):
    """The stock as if its files had these rows in place of the table's."""
    columns = {key: [row.get(key) for row in rows] for each in rows for key in each}
    return replace(stock, tables={**stock.tables, name: Table(name, columns)}, original=None)


def rows_of(stock, name):
    columns = stock.tables[name].to_lists()
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def with_fleets(stock, *rows):
    """With its terminal year's rows of `fleets`, and then these."""
    own = [row for row in rows_of(stock, "fleets") if row["year"] == stock.terminal_year]
    return with_rows(stock, "fleets", *own, *rows)


def with_bycatch(stock, f=0.02):
    rows = {"fleet": "Trawl", "f_share": 1}, {"fleet": "Line", "fixed_f": f}
    return with_fleets(stock, *({"year": 2025} | row for row in rows))


def column(rows, name):
    return np.array([getattr(row, name) for row in rows])
