"""Quantities, groups of inputs and changes, in words for titles and labels."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.attribution.change import Explanation
from engine.attribution.methods import Path
from engine.attribution.quantities import discards_bear
from engine.base import words
from engine.charts import theme
from engine.stock.stock import Stock

PAST_MARKER = "\u00a0"  # opens a label that a diamond would otherwise touch
_MOST_DECIMALS = 12
_WITHOUT_DIRECTION = (
    "fleet_shares",
    "recruitment_shares",
    "movement",
    "age_range",
    "sexes_counted",
)
_ONE_WAY = 0.9  # an input rose or fell only if nearly all of its change, over ages, went that way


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
    return words.MINUS + size if share < 0 and not words.is_nought(size) else size


def _decimals(values: Iterable[float], figures: int) -> int:
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    needed = figures - 1 - math.floor(math.log10(largest)) if largest else 0
    return min(max(needed, 0), _MOST_DECIMALS)


def names(result: Explanation) -> Names:
    return names_of(result.quantity, result.stocks)


def show_of(result: Explanation) -> words.Show:
    ends = result.comparison.path.ends
    return to_one_place(result.quantity, ends, (result.effects or {}).values())


def subtitle(result: Explanation, method: str = "") -> str:
    base, new = result.stocks
    how = f"{method or result.method.capitalize()}, {f_treatment(result.f_as_input)}"
    return f"{words.from_to(base.name, new.name)}: {names(result).long}. {how}"


def moved(base: float, new: float) -> str:
    """As in "fell 77%"."""
    if abs(new - base) <= 1e-9 * base:
        return "did not change"
    size = f" {fine_percent(abs(new / base - 1))}" if base else " from 0"
    size = size.replace(" 0.00%", " by under 0.01%")
    return ("rose" if new > base else "fell") + size


def main_cause(effects: Mapping[str, float], change: float) -> tuple[str, float] | None:
    """The group that pushed hardest the way that things went, and its share of that push."""
    pushes = {group: abs(effect) for group, effect in effects.items() if effect * change > 0}
    if not pushes:
        return None
    group = max(pushes, key=pushes.__getitem__)
    return group, pushes[group] / sum(pushes.values())


def larger_against(effects: Mapping[str, float], cause: str) -> str | None:
    """The group that pushed the other way harder than `cause` pushed, if one did."""
    largest = max(effects, key=lambda group: abs(effects[group]))
    return largest if abs(effects[largest]) > abs(effects[cause]) else None


def finding(result: Explanation) -> str:
    name, (base, new) = names(result).short, result.comparison.path.ends
    if result.change is None:
        return f"{name} does not exist in both: the SPR target is out of reach"
    opening = f"{name} {moved(base, new)}"
    if not (shares := result.shares):
        return f"{opening}, but this method cannot say why"
    if opening.endswith("did not change"):
        return opening + (": the effects cancel" if any(shares.effects.values()) else "")
    cause = main_cause({**shares.effects, "interaction": shares.interaction}, new - base)
    if cause is None or cause[0] == "interaction":
        return f"{opening}, most of all through inputs acting together"
    (group, share), named = cause, {each: group_words(each) for each in shares.effects}
    if any(map(discards_bear, result.stocks)):
        named["catch_weight"] = "yield per fish killed"
    if against := larger_against(shares.effects, group):
        return f"{opening}, led by {named[group]} and despite {named[against]}"
    if share <= 0.5:
        return f"{opening}; the largest cause is {named[group]}"
    extent = "because" if share > 1 - 1e-9 else "mostly because"
    return f"{opening}, {extent} {named[group]} {direction(result.comparison.path, group)}"


def direction(path: Path, group: str) -> str:
    before, after = path.base[group], path.new[group]
    changes = (after - before) / np.maximum(after + before, 1e-300)
    if group in _WITHOUT_DIRECTION or abs(changes.sum()) <= _ONE_WAY * np.abs(changes).sum():
        return "changed"
    return "rose" if changes.sum() > 0 else "fell"
