"""The waterfall of a change, and the list of its other charts and tables."""

import math
from collections.abc import Mapping
from functools import partial

from engine.attribution.change import Explanation
from engine.attribution.official import Official
from engine.charts import theme, words
from engine.charts.attribution import change_details as details
from engine.charts.attribution import change_tables as tables
from engine.charts.attribution.findings import direction, finding, moved, names, show_of, subtitle
from engine.charts.attribution.naming import group_words, in_sentence, to_one_place
from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.marks import Chart
from engine.charts.schedules import schedules_chart
from engine.charts.waterfall import Row, Step, Total, group_step, waterfall_panels
from engine.stock.align_inputs import COLUMNS

READING = (
    "Read down from the earlier value. Each coloured bar is what one group of inputs added or "
    "took away, and the bars add up to the later value."
)
_SETTINGS = ("f_before_spawning", "m_before_spawning", "spr_target", "age_range", "female_fraction")


@charts_of.register
def _charts(result: Explanation) -> Charts:
    charts = {"waterfall": partial(_waterfall, result)}
    if official := result.official:
        charts["official"] = partial(_official, result, official)
    if result.shares and result.shares.multipliers:
        charts["ratios"] = partial(details.ratios, result, result.shares.multipliers)
    if result.shares and result.comparison.path.changed:
        charts["by_age"] = partial(details.by_age, result)
        charts["joint"] = partial(details.joint, result)
        charts["methods"] = partial(details.methods, result)
        if result.quantity != "f_spr":
            charts["f_treatments"] = partial(details.f_treatments, result)
    return charts | {"schedules": partial(_schedules, result)}


@listings_of.register
def _listings(result: Explanation) -> Listings:
    listings = {"effects": partial(tables.effects, result)}
    if official := result.official:
        listings["official"] = partial(tables.official, result, official)
    if result.shares and result.comparison.path.changed:
        listings["by_age"] = partial(tables.by_age, result)
        listings["joint"] = partial(tables.joint, result)
        listings["methods"] = partial(tables.methods, result)
    return listings


def _waterfall(result: Explanation) -> Chart:
    base, new = result.comparison.path.ends
    steps = _steps(result, result.effects, result.interaction or 0) if result.effects else []
    rows = [Total(result.stocks[0].name, base), *steps, Total(result.stocks[1].name, new)]
    return Chart(
        title=finding(result),
        subtitle=subtitle(result),
        reading=READING,
        panels=waterfall_panels(rows, names(result).short, names(result).unit, show_of(result)),
        share_y=True,
    )


def _official(result: Explanation, official: Official) -> Chart:
    steps = _steps(result, official.effects, official.interaction)
    if official.f_scale is not None:
        steps.append(Step(tables.F_SCALE, official.f_scale))
    steps.append(Step(tables.UNEXPLAINED, official.unexplained, theme.WHITE))
    show = to_one_place(result.quantity, [official.base], (step.value for step in steps))
    rows = [
        Total("Official, earlier", official.base),
        *steps,
        Total("Official, later", official.new),
    ]
    name = names(result)
    unit = "their own scale" if result.quantity == "f_spr" else name.unit
    amount = words.signed(show)(official.unexplained)
    left = f"; {amount}{'' if result.quantity == 'f_spr' else ' ' + unit} is not explained"
    if abs(official.unexplained) < 5e-4 * official.base:
        is_scale = (official.f_scale or 0) / (official.new - official.base or math.inf) > 0.5
        left = ", mostly through how F is reported" if is_scale else "; all of it is explained"
    change = moved(official.base, official.new)
    return Chart(
        title=f"The official {in_sentence(name.short)} {change}{left}",
        subtitle=subtitle(result).replace("fully selected F", "official F"),
        reading=f"The ends are the assessments' own figures. {tables.official_note(result)}",
        panels=waterfall_panels(rows, name.short, unit, show),
        share_y=True,
    )


def _steps(result: Explanation, effects: Mapping[str, float], interaction: float) -> list[Row]:
    """A row a group, but the settings that did not change share one. The table has them all."""
    path = result.comparison.path
    folded = [g for g in effects if g in _SETTINGS and g not in path.changed]
    steps: list[Row] = [group_step(g, effect) for g, effect in effects.items() if g not in folded]
    if folded:
        steps.append(Step("Other settings", 0.0))
    if result.method == "keyfitz":
        steps.append(group_step("interaction", interaction))
    return steps


def _schedules(result: Explanation) -> Chart:
    path = result.comparison.path
    changed = [group for group in path.changed if group in COLUMNS]
    title = "The schedules by age did not change"
    if len(changed) == 1:
        title = f"Of the schedules by age, only {group_words(*changed)} {direction(path, *changed)}"
    elif changed:
        title = words.listed(map(group_words, changed)).capitalize() + " changed"
    return schedules_chart(result.stocks, title)
