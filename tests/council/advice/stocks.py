"""Stocks for the tests of advice."""

from dataclasses import replace

import numpy as np

from engine.stock.table import Table
from engine.workspace.samples import sample_stock

ICES = {"msy_btrigger": 40_000, "b_lim": 24_000}


def flounder(**settings):
    return sample_stock("simulated_overfished").with_settings(**settings)


def cod(year=2024, **settings):
    return sample_stock(f"simulated_cod_{year}").with_settings(**settings)


def ling(**settings):
    return sample_stock("simulated_three_regions").with_settings(**settings)


def with_table(stock, name, **columns):
    """The stock as if it had been assessed with these columns."""
    table = stock.tables[name].changed(columns) if name in stock.tables else Table(name, columns)
    return replace(stock, tables={**stock.tables, name: table}, edits=(), original=None)


def scaled(stock, **factors):
    at_age = stock.tables["at_age"]
    return with_table(stock, "at_age", **{c: at_age[c] * np.asarray(f) for c, f in factors.items()})


def without(stock, *names):
    tables = {name: table for name, table in stock.tables.items() if name not in names}
    return replace(stock, tables=tables, edits=(), original=None)
