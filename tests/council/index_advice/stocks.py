import numpy as np

from engine.stock.stock import Stock
from engine.stock.table import Table
from engine.workspace.samples import samples

EARLIER, DAB = samples()["simulated_survey"].stocks


def stock_of(rule, columns, **settings):
    """Every column ends in 2020."""
    count = max(map(len, columns.values()))
    padded = {name: [None] * (count - len(each)) + list(each) for name, each in columns.items()}
    history = Table("history", {"year": np.arange(2021 - count, 2021), **padded})
    return Stock(tables={"history": history}, given={"rule": rule, **settings})


def under(rule, stock=DAB):
    multiplier = 0.95 if rule == "ices-rfb" else None
    return stock.with_settings(rule=rule, advice_multiplier=multiplier, catch_years="2010-2019")
