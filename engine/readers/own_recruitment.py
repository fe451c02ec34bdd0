"""Totals at the SPR target as the assessment has them: on its recruits, not on their mean."""

from dataclasses import replace

from engine.readers.recomputed import target_recruitment
from engine.stock.stock import Stock


def has_own_recruitment(stock: Stock) -> bool:
    return "at_age" in stock.tables and target_recruitment(stock.official) is not None


def uses_own_recruitment(stock: Stock) -> bool:
    recruits = target_recruitment(stock.official)
    return has_own_recruitment(stock) and stock.settings.mean_recruitment == recruits


def with_own_recruitment(stock: Stock, *, own: bool) -> Stock:
    """The figure is the assessment's, so it goes into the stock as assessed and is no edit."""
    if not has_own_recruitment(stock):
        return stock
    recruits = target_recruitment(stock.official) if own else None
    given = {**stock.assessed.given, "mean_recruitment": recruits}
    changed = replace(stock.assessed, given=given).edited(*stock.edits)
    if changed.settings.mean_recruitment == recruits:
        return changed
    return changed.with_settings(mean_recruitment=recruits)
