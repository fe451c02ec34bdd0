"""A change in words, for titles and subtitles."""

from collections.abc import Mapping

import numpy as np

from engine.attribution.change import Explanation
from engine.attribution.methods import Path
from engine.charts import words
from engine.charts.attribution.naming import (
    Names,
    f_treatment,
    fine_percent,
    group_words,
    names_of,
    to_one_place,
)

_WITHOUT_DIRECTION = (
    "fleet_shares",
    "recruitment_shares",
    "movement",
    "age_range",
    "sexes_counted",
)
_ONE_WAY = 0.9  # an input rose or fell only if nearly all of its change, over ages, went that way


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
    group, share = cause
    if against := larger_against(shares.effects, group):
        return f"{opening}, led by {group_words(group)} and despite {group_words(against)}"
    if share <= 0.5:
        return f"{opening}; the largest cause is {group_words(group)}"
    extent = "because" if share > 1 - 1e-9 else "mostly because"
    return f"{opening}, {extent} {group_words(group)} {direction(result.comparison.path, group)}"


def direction(path: Path, group: str) -> str:
    before, after = path.base[group], path.new[group]
    changes = (after - before) / np.maximum(after + before, 1e-300)
    if group in _WITHOUT_DIRECTION or abs(changes.sum()) <= _ONE_WAY * np.abs(changes).sum():
        return "changed"
    return "rose" if changes.sum() > 0 else "fell"
