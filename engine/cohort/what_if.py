"""Moving a VPA's two assumptions, terminal F and M, each by one number."""

import math

from engine.stock.edits import ColumnEdit
from engine.stock.stock import Stock

STEP = 0.01

_M = "natural_mortality"


def mean_mortality(stock: Stock) -> float | None:
    """M averaged over ages, free of rounding noise. None if it is missing, or 0 throughout."""
    mean = float(stock.tables["at_age"][_M].mean()) if stock.has("at_age", _M) else 0.0
    return round(mean, 10) if mean > 1e-9 else None


def mortality_varies(stock: Stock) -> bool:
    m = stock.tables["at_age"][_M]
    return bool(m.min() != m.max())


def mortality_edit(stock: Stock, mean: float) -> ColumnEdit:
    """The edit that gives M that mean, and keeps its shape by age."""
    if mortality_varies(stock):
        return ColumnEdit("at_age", _M, mean / float(stock.tables["at_age"][_M].mean()), scale=True)
    return ColumnEdit("at_age", _M, mean)


def range_around(usual: float, value: float) -> tuple[float, float]:
    """Rates worth trying. They follow `usual`, so as to hold still while `value` moves."""
    return min(STEP, value), max(math.ceil(25 * usual) / 10, value)
