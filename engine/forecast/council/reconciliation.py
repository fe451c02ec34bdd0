"""Our figures beside the official ones. Nothing is tuned to make them agree."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine.forecast.council.outlook import YearLimits, amount
from engine.stock.stock import Stock
from engine.stock.table import Table

QUANTITIES = ("ofl", "abc", "acl", "ssb")
_AGREES_WITHIN = 0.01
_MOST_NAMED = 6


@dataclass(frozen=True, slots=True)
class Check:
    year: int
    quantity: str
    official: float
    computed: float
    relative_difference: float | None  # None if only the official figure is 0

    @property
    def agrees(self) -> bool:
        difference = self.relative_difference
        return difference is not None and abs(difference) <= _AGREES_WITHIN


def official_value(stock: Stock, quantity: str, year: int) -> float | None:
    if not stock.has("official", quantity):
        return None
    table = stock.tables["official"]
    found = table[quantity][table["year"] == year]
    return float(found[0]) if found.size and not math.isnan(found[0]) else None


def with_official_value(
    stock: Stock, quantity: str, year: int, value: float | None
) -> Table | None:
    """The table `official` with one cell set or cleared; None if that leaves it empty."""
    table = stock.tables.get("official")
    years = sorted({year, *(table["year"].tolist() if table else ())})
    cells = {(q, y): official_value(stock, q, y) for q in QUANTITIES for y in years}
    filled = {
        at: cell for at, cell in (cells | {(quantity, year): value}).items() if cell is not None
    }
    if not filled:
        return None
    years = sorted({y for _, y in filled})
    columns = {q: [filled.get((q, y)) for y in years] for q, _ in filled}
    return Table("official", {"year": years, **columns}, table.source if table else "")


def reconciled(stock: Stock, years: Sequence[YearLimits]) -> tuple[Check, ...]:
    checks = []
    for row in years:
        for quantity in QUANTITIES:
            official, ours = official_value(stock, quantity, row.year), getattr(row, quantity, None)
            if official is not None and ours is not None:
                difference = ours / official - 1 if official else None if ours else 0.0
                checks.append(Check(row.year, quantity, official, ours, difference))
    return tuple(checks)


def disagreements(stock: Stock, checks: Sequence[Check]) -> Iterator[str]:
    apart = [check for check in checks if not check.agrees]
    for check in apart[:_MOST_NAMED]:
        unit = stock.ssb_unit if check.quantity == "ssb" else stock.unit
        yield (
            f"The {check.year} {check.quantity.upper()} of {amount(check.computed, unit)} is over "
            f"1% from the official {amount(check.official, unit)}."
        )
    if len(apart) > _MOST_NAMED:
        yield f"{len(apart) - _MOST_NAMED} more figures are over 1% from the official ones."
