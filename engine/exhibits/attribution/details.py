"""A change looked at more closely: as ratios, by age, in pairs, and by each method."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from engine.attribution.change import METHODS, Explanation
from engine.attribution.methods import Joint, Shares
from engine.base import words
from engine.base.arrays import Floats, floats
from engine.base.errors import InputError
from engine.charts import theme
from engine.charts.marks import AGES, Axis, Bars, Chart, Mark, Panel, Points, Rule, Whiskers
from engine.exhibits.attribution.wording import (
    PAST_MARKER,
    f_treatment,
    group_words,
    main_cause,
    moved,
    names,
    show_of,
    subtitle,
)

_MOST_JOINT = 10


def shares_by(result: Explanation, method: str, f_as_input: bool | None = None) -> Shares | None:
    """The same change by another method; None if that fails or is too much work."""
    try:
        treatment = result.f_as_input if f_as_input is None else f_as_input
        return result.comparison.shares(method, treatment)
    except InputError:
        return None


def with_interaction(shares: Shares | None) -> dict[str, float]:
    return {**shares.effects, "interaction": shares.interaction} if shares else {}


def multipliers_of(result: Explanation, of_groups: Mapping[str, float]) -> dict[str, float]:
    """Each group's multiplier, with what is left over by Keyfitz's."""
    base, new = result.comparison.path.ends
    if result.method != "keyfitz":
        return dict(of_groups)
    return {**of_groups, "interaction": new / base / math.prod(of_groups.values())}


def times(multiplier: float | None) -> str:
    return words.ABSENT if multiplier is None else f"\u00d7{words.rate(multiplier)}"


def effect_bars(
    groups: Sequence[str], effects: Mapping[str, float], show: words.Show, axis: Axis, title: str
) -> Panel:
    """A bar from zero for each of `groups`."""
    values = [effects.get(group, math.nan) for group in groups]
    labels = ["" if math.isnan(v) else words.signed(show)(v) if v else "no effect" for v in values]
    colors = [theme.group_color(group) for group in groups]
    bars = Bars(range(len(groups)), values, "Effect", color=colors, horizontal=True, labels=labels)
    rows = Axis(categories=[theme.group_label(group) for group in groups])
    return Panel(axis, rows, [bars, Rule(0, vertical=True, dash="solid")], title)


def groups_that_matter(each: Sequence[Mapping[str, float]]) -> list[str]:
    """In the order of the fullest of them; the first group if none has any effect."""
    groups = dict.fromkeys(g for effects in sorted(each, key=len, reverse=True) for g in effects)
    return [g for g in groups if any(effects.get(g) for effects in each)] or list(groups)[:1]


def ratios(result: Explanation, of_groups: Mapping[str, float]) -> Chart:
    base, new = result.comparison.path.ends
    factors = multipliers_of(result, of_groups)
    shown = groups_that_matter([{group: factor - 1 for group, factor in factors.items()}])
    values = floats([*(factors[group] for group in shown), new / base])
    bars = Bars(
        range(values.size),
        values - 1,
        "Multiplier less 1",
        base=1.0,
        color=[*map(theme.group_color, shown), theme.DARK],
        horizontal=True,
        labels=[times(value) for value in values],
    )
    rows = Axis(categories=[*map(theme.group_label, shown), "All together"])
    axis = Axis("Multiplier on the earlier value", zero=False, log=True)
    return Chart(
        title=f"{names(result).short} is {words.ratio(new / base)} times its earlier value",
        subtitle=subtitle(result),
        reading="Each bar multiplies the earlier value: left of 1 lowers it. Multiplied together "
        "they give the dark bar. Groups with no effect are left out.",
        panels=[Panel(axis, rows, [bars, Rule(1, vertical=True, dash="solid")])],
    )


def by_age(result: Explanation) -> Chart:
    shares = shares_by(result, "horiuchi")
    cells = {g: each for g, each in (shares.by_sex_and_age if shares else {}).items() if each.any()}
    name, show = names(result), words.signed(show_of(result))
    title = "No schedule by age had any effect" if shares else "The effects by age do not exist"
    if cells:
        group = max(cells, key=lambda group: np.abs(cells[group].sum(axis=0)).max())
        effects = cells[group].sum(axis=0)
        at = int(np.abs(effects).argmax())
        title = f"{theme.group_label(group)} at age {result.ages[at]} moved {name.inside} most"
        title += f": {show(effects[at])} {name.unit}"
    sexes, ages = result.comparison.path.base.axes.shape[1:]
    drawn = cells or {"weight": np.full((sexes, ages), 0.0 if shares else np.nan)}
    females = " A white diamond marks the females' part." if sexes > 1 else ""
    return Chart(
        title=title,
        subtitle=subtitle(result, "Horiuchi"),
        reading="Each bar is what the change in one input at one age did. A panel's bars add up "
        f"to the figure in its heading.{females}",
        panels=[_age_panel(result, group, each) for group, each in drawn.items()],
        columns=min(len(drawn), 2 if len(drawn) == 4 else 3),
        share_y=True,
    )


def _age_panel(result: Explanation, group: str, cells: Floats) -> Panel:
    total, label = words.signed(show_of(result))(cells.sum()), theme.group_label(group)
    bars = Bars(result.ages, cells.sum(axis=0), label, color=theme.group_color(group))
    females = Points(result.ages, cells[0], "Females", symbol="diamond", filled=False, size=10)
    marks: list[Mark] = [
        bars,
        Rule(0, dash="solid", width=1),
        *([females] if len(cells) > 1 else []),
    ]
    return Panel(AGES, Axis(), marks, f"{label}: {total} {names(result).unit}")


def joint_label(each: Joint) -> str:
    first, *rest = each.groups
    return " + ".join([theme.group_label(first), *map(group_words, rest)])


def joint(result: Explanation) -> Chart:
    shares = shares_by(result, "keyfitz")
    alone = shares.effects if shares else {}
    sets = [
        (each, sum(alone[group] for group in each.groups))
        for each in (shares.joint if shares else ())
        if all(alone[group] for group in each.groups)
    ]
    sets = sorted(sets, key=lambda pair: -abs(pair[0].effect - pair[1]))[:_MOST_JOINT]
    name, show = names(result), words.signed(show_of(result))
    title = "No two groups act together" if shares else "The joint effects do not exist"
    if sets and abs(gap := sets[0][0].effect - sets[0][1]) > 1e-9 * (result.base or 0):
        groups = words.listed(map(group_words, sets[0][0].groups))
        title = f"The largest interaction is of {groups}: {show(gap)} {name.unit}"
    at, together = range(len(sets) or 1), [each.effect for each, _ in sets] or [math.nan]
    apart = [total for _, total in sets] or [math.nan]
    tips = np.maximum(np.fmax(together, apart), 0).tolist()
    marks: list[Mark] = [
        Bars(at, together, "Changed together", horizontal=True),
        Whiskers(at, tips, tips, horizontal=True, labels=[PAST_MARKER + show(x) for x in together]),
        Rule(0, vertical=True, dash="solid"),
        Points(apart, at, "Sum of separate effects", symbol="diamond", filled=False),
    ]
    rows = Axis(categories=[joint_label(each) for each, _ in sets] or ["Pairs of groups"])
    return Chart(
        title=title,
        subtitle=subtitle(result, "Keyfitz"),
        reading="A bar is what those groups do when changed together, and the diamond the sum of "
        "what each does alone. The gap is their interaction; the widest is on top.",
        panels=[Panel(Axis(f"Effect on {name.inside} ({name.unit})"), rows, marks)],
    )


def methods(result: Explanation) -> Chart:
    each = {method.capitalize(): shares_by(result, method) for method in METHODS}
    causes = {_cause(result, shares) for shares in each.values() if shares}
    title = "The methods differ on the main cause"
    if len(causes) == 1:
        title = f"The methods agree on the main cause: {causes.pop()}"
    reading = (
        "Keyfitz changes one group at a time and leaves an interaction over. Shapley averages over "
        "every order of changing them, and Horiuchi changes all together in small steps."
    )
    return _side_by_side(result, each, title, subtitle(result, "Three methods"), reading)


def f_treatments(result: Explanation) -> Chart:
    each = {f_treatment(held): shares_by(result, result.method, held) for held in (False, True)}
    solved, held = (_cause(result, shares) for shares in each.values())
    title = f"With F re-solved the main cause is {solved}; as an input, {held}"
    if solved == held:
        title = f"However F is treated, the main cause is {solved}"
    reading = (
        "The target F moves only because other inputs did. Re-solved, its effect is credited to "
        "them; as an input, as in the paper, it has a bar of its own. The total is the same."
    )
    about = subtitle(result).rpartition(",")[0]
    return _side_by_side(result, each, title, about, reading)


def _cause(result: Explanation, shares: Shares | None) -> str:
    cause = main_cause(shares.effects, result.change or 0) if shares else None
    return group_words(cause[0]) if cause else words.ABSENT


def _side_by_side(
    result: Explanation, each: Mapping[str, Shares | None], title: str, about: str, reading: str
) -> Chart:
    effects = {label: with_interaction(shares) for label, shares in each.items()}
    groups, name = groups_that_matter(list(effects.values())), names(result)
    axis, show = Axis(f"Effect ({name.unit})"), show_of(result)
    panels = [
        effect_bars(groups, own, show, axis, label if own else f"{label}: does not exist")
        for label, own in effects.items()
    ]
    if not any(own.get(groups[0]) for own in effects.values()):
        title = f"{name.short} {moved(*result.comparison.path.ends)}, by any method"
    return Chart(
        title=title, subtitle=about, reading=reading, panels=panels, share_x=True, share_y=True
    )
