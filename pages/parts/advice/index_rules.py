"""Advice, and why it changed, under a rule on catches and an index."""

from engine.stock.stock import Stock


def applies_to(stock: Stock) -> bool:
    return False


def show_advice() -> None:
    raise NotImplementedError
