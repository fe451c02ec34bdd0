"""The official figures: ours beside them, and a rule applied to official OFLs alone."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.base.errors import InputError, MissingInputError
from engine.base.words import amount
from engine.council.check import AGREES_WITHIN, check_of
from engine.council.forecast import YearLimits, limit_fields
from engine.council.rule import Rule, Seen, basis_of
from engine.council.rules import RULES, rule_named
from engine.stock.settings.council import INDEX_RULE_NAMES
from engine.stock.stock import Stock
from engine.stock.table import Table

QUANTITIES = ("ofl", "abc", "acl", "ssb")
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
        return difference is not None and abs(difference) <= AGREES_WITHIN


def official_value(stock: Stock, quantity: str, year: int) -> float | None:
    table = stock.tables["official"].undated if stock.has("official", quantity) else None
    if table is None:
        return None
    found = table[quantity][table["year"] == year]
    return float(found[0]) if found.size and not math.isnan(found[0]) else None


def with_official_value(
    stock: Stock, quantity: str, year: int, value: float | None
) -> Table | None:
    """The table `official` with one cell set or cleared; None if that leaves it empty."""
    table = stock.tables.get("official")
    columns = table.to_lists() if table else {"year": []}
    fleets = columns.get("fleet", [None] * len(columns["year"]))
    if (year, None) not in (keys := list(zip(columns["year"], fleets, strict=True))):
        keys.append((year, None))
        columns = {
            name: [*cells, year if name == "year" else None] for name, cells in columns.items()
        }
    columns.setdefault(quantity, [None] * len(keys))[keys.index((year, None))] = value
    columns = {name: cells for name, cells in columns.items() if set(cells) != {None}}
    changed = Table("official", columns, table.source if table else "")
    if not changed.value_columns:
        return None
    cells = np.array([changed[name] for name in changed.value_columns])
    return changed.where(np.asarray(~np.isnan(cells).all(axis=0)))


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
    """An official case has the check instead, and any other difference is the user's what-if."""
    covered = {(row.year, row.quantity, row.official) for row in check_of(stock).rows}
    apart = [c for c in checks if not c.agrees and (c.year, c.quantity, c.official) not in covered]
    for check in apart[:_MOST_NAMED]:
        unit = stock.ssb_unit if check.quantity == "ssb" else stock.unit
        yield (
            f"The {check.year} {check.quantity.upper()} of {amount(check.computed, unit)} is over "
            f"1% from the official {amount(check.official, unit)}."
        )
    if len(apart) > _MOST_NAMED:
        yield f"{len(apart) - _MOST_NAMED} more figures are over 1% from the official ones."


def _official_ssb(stock: Stock, year: int, limit_year: int) -> float:
    if (ssb := official_value(stock, "ssb", year)) is None:
        raise MissingInputError(
            f"{stock.tables['official'].place}, column ssb, year {year}: the rule needs it for the "
            f"limit of {limit_year}. Enter it."
        )
    return ssb


def _official_limits(stock: Stock, rule: Rule, year: int, ofl: float) -> YearLimits:
    last, this = (partial(_official_ssb, stock, each, year) for each in (year - 1, year))
    found = rule.buffer(year).applied(
        np.array([ofl]), lambda: np.array([last()]), lambda catch: np.array([this()])
    )
    abc, acl = (each.item() for each in found)
    seen = Seen(year, abc, acl, last, lambda catch: this())
    return YearLimits(**limit_fields(rule, seen, ofl, abc, acl))


def official_rule(stock: Stock) -> Rule:
    kind = rule_named(stock.settings.rule)
    if not kind.buffers_the_ofl:
        able = ", ".join(name for name in RULES if RULES[name].buffers_the_ofl)
        raise InputError(
            f"The rule {stock.settings.rule} needs at_age with numbers, so it cannot start from "
            f"official OFLs. With [[from_official]], set [[rule]] to one of {able}."
        )
    settings, basis = stock.settings, None
    if stock.years.size:
        settings = replace(settings, terminal_year=stock.terminal_year)
    with suppress(MissingInputError):  # the rule asks for what it needs of it, by name
        basis = basis_of(stock)
    return kind(settings, basis)


def official_years(stock: Stock, rule: Rule) -> tuple[YearLimits, ...]:
    table = stock.table("official")
    if not stock.has("official", "ofl"):
        raise MissingInputError(f"{table.place} has no ofl to start from. Add that column.")
    rows = []
    for year in dict.fromkeys(table["year"].tolist()):
        if (ofl := official_value(stock, "ofl", year)) is not None:
            rows.append(_official_limits(stock, rule, year, ofl))
    return tuple(rows)


def has_only_official_ofls(stock: Stock) -> bool:
    is_by_index = stock.settings.rule in INDEX_RULE_NAMES
    return stock.has("official", "ofl") and not (is_by_index or stock.has("at_age", "numbers"))
