"""Warnings of inputs that are legal but probably not meant, for projections and advice alike."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import Floats
from engine.forecast.start import assessed_numbers
from engine.kinds import typed
from engine.stock.stock import Stock

_DRAWS_APART = 0.1  # a bootstrap's own bias is usually less


def thousands_mark(name: str, catches: Sequence[float], biomass: float) -> Iterator[str]:
    """12,500 is two years' catches, but 12500 is likelier meant if the stock is that big."""
    parts = [typed(catch) for catch in catches]
    in_threes = 1 < len(parts) < 4 and all(len(part) == 3 for part in parts[1:])
    joined = "".join(parts)
    if in_threes and joined.isdigit() and catches[0] and int(joined) < biomass:
        yield (
            f"{name} is read as {', then '.join(parts)}, year by year. "
            f"If you meant {joined}, leave out the comma."
        )


def biomass_of(stock: Stock, numbers: Floats) -> float:
    """Of `numbers` [region, sex, age], or the mean of several such."""
    return float((numbers * stock.biology.weight).sum(axis=(-3, -2, -1)).mean())


def unlike_draws(stock: Stock, draws: Floats) -> Iterator[str]:
    """Simulations start from `draws`, so they can tell of another stock than `at_age` does."""
    if "draws" not in stock.tables or not stock.has("at_age", "numbers"):
        return
    if np.isnan(numbers := stock.tables["at_age"]["numbers"]).any():
        return
    before = stock.assessed.tables
    if before.get("draws") is stock.tables["draws"] and not np.array_equal(
        before["at_age"].get("numbers", ()), numbers
    ):
        yield (
            "Simulations start from the table draws, which the edit of at_age's numbers does not "
            "reach. Edit draws.numbers too, or remove that table."
        )
        return
    drawn, assessed = biomass_of(stock, draws), biomass_of(stock, assessed_numbers(stock))
    if assessed and abs(drawn / assessed - 1) > _DRAWS_APART:
        yield (
            f"Simulations start from the table draws, whose mean biomass is {drawn / assessed:.3g} "
            "times that of at_age's numbers. Check that both are of the same year and unit."
        )
