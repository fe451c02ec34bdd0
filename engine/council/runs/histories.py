"""The runs' estimates by year, on scales that can be compared."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from engine.base import arrays
from engine.base.arrays import Floats, Ints
from engine.stock.align import ssb_units_differ
from engine.stock.stock import Stock

Z_90 = 1.645  # a 90% interval reaches this many standard deviations each way


def columns_of(stocks: Sequence[Stock]) -> dict[str, str]:
    """Each quantity's column of `history`. F is the assessments' own only if all report one."""
    is_reported = all(stock.has("history", "reported_f") for stock in stocks)
    return {"ssb": "ssb", "f": "reported_f" if is_reported else "f", "recruits": "recruits"}


def values_in(stock: Stock, column: str, years: Ints) -> Floats:
    """NaN where the run has none."""
    known = dict(zip(stock.years.tolist(), stock.series(column).tolist(), strict=True))
    return np.array([known.get(year, math.nan) for year in years.tolist()])


def last_value(stock: Stock, column: str, end: int) -> tuple[int, float] | None:
    """The latest year up to `end` that has a value, and that value."""
    values = stock.series(column)
    known = np.flatnonzero(np.isfinite(values) & (stock.years <= end))
    return (int(stock.years[known[-1]]), float(values[known[-1]])) if known.size else None


def log_sd(cv: float) -> float:
    return float(arrays.log_sd(cv))


def ssb_groups(stocks: Sequence[Stock]) -> list[list[int]]:
    """The runs' positions, by the unit of their SSB. One that cannot tell goes with the first."""
    groups: dict[int, list[int]] = {}
    for at, stock in enumerate(stocks):
        alike = (lead for lead in groups if not _differ(stocks[lead], stock))
        groups.setdefault(next(alike, at), []).append(at)
    return list(groups.values())


def _differ(one: Stock, other: Stock) -> bool:
    can_tell = one.has("at_age", "maturity") and other.has("at_age", "maturity")
    return can_tell and ssb_units_differ(one, other)


def short_names(stocks: Sequence[Stock]) -> list[str]:
    """What tells each run from the others: its name without the words that all open with."""
    parts = [stock.name.replace("_", " ").split() for stock in stocks]
    while min(map(len, parts)) > 1 and len({each[0] for each in parts}) == 1:
        parts = [each[1:] for each in parts]
    names = [" ".join(each) or "Run" for each in parts]
    counts = Counter(names)
    return [f"{name} ({at})" if counts[name] > 1 else name for at, name in enumerate(names, 1)]
