"""What the quantities and groups are called on a chart, and how their numbers are written."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.charts import theme, words
from engine.stock.stock import Stock

PAST_MARKER = "\u00a0"  # opens a label that a diamond would otherwise touch
_MOST_DECIMALS = 12


class Names(NamedTuple):
    short: str  # opens a title
    long: str  # spelt out, for a subtitle
    unit: str

    @property
    def axis(self) -> str:
        return f"{self.short} ({self.unit})"

    @property
    def inside(self) -> str:
        """The short name within a sentence."""
        has_article = self.short.startswith(("MSY", "Target"))
        return "the " * has_article + in_sentence(self.short)


def names_of(quantity: str, stocks: Sequence[Stock]) -> Names:
    stock, targets = stocks[-1], {stock.settings.spr_target for stock in stocks}
    f, b = "the target F", "Target SSB"
    if len(targets) == 1:
        f, b = (words.spr_name(stock.settings.spr_target, symbol) for symbol in "FB")
    spawned = "kg" if stock.ssb_is_biomass else stock.ssb_unit
    spawners = "spawning biomass (SSB)" if stock.ssb_is_biomass else "spawning output"
    per_recruit = "SSB per recruit" if stock.ssb_is_biomass else "Spawning output per recruit"
    return {
        "f_spr": Names(f.replace("the t", "T"), "fully selected F at the SPR target", "per year"),
        "yield_per_recruit": Names("Yield per recruit", f"yield per recruit at {f}", "kg"),
        "ssb_per_recruit": Names(per_recruit, f"{spawners} per recruit at {f}", spawned),
        "msy": Names("MSY proxy", f"long-term yield at {f}", stock.unit),
        "ssb_msy": Names(b, f"long-term {spawners} at {f}", stock.ssb_unit),
    }[quantity]


def in_sentence(label: str) -> str:
    """Lower-case the first word, unless it is a symbol such as F or SSB."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def group_words(group: str) -> str:
    return in_sentence(theme.group_label(group))


def f_treatment(f_as_input: bool) -> str:
    return "F as an input" if f_as_input else "F re-solved"


def to_one_place(quantity: str, totals: Iterable[float], steps: Iterable[float]) -> words.Show:
    """A format that gives totals and steps the same decimals, so that they visibly add up."""
    decimals = max(3 * (quantity == "f_spr"), _decimals(totals, 3), _decimals(steps, 2))

    def show(value: float | None) -> str:
        if value is None or not math.isfinite(value) or value == 0:
            return words.estimate(value)
        size = f"{abs(value):,.{decimals + (round(value, decimals) == 0)}f}"
        if words.is_nought(size):
            return "0"
        return words.MINUS + size if value < 0 else size

    return show


def fine_percent(share: float | None) -> str:
    """A percentage with one decimal below 10%, where changes between assessments often lie."""
    if share is None or not math.isfinite(share) or share == 0 or abs(share) >= 0.0995:
        return words.percent(share).replace(">99", "100")
    size = f"{100 * abs(share):.{1 if abs(share) >= 1e-3 else 2}f}%"
    return words.MINUS + size if share < 0 else size


def _decimals(values: Iterable[float], figures: int) -> int:
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    needed = figures - 1 - math.floor(math.log10(largest)) if largest else 0
    return min(max(needed, 0), _MOST_DECIMALS)
