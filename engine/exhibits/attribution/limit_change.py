"""The waterfall of a catch limit, in tonnes."""

from functools import partial

from engine.attribution.limit_change import LimitChange
from engine.base import words
from engine.base.words import in_sentence
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Chart
from engine.charts.waterfall import Row, Step, Total, waterfall_panels
from engine.exhibits.attribution.histories import histories_chart
from engine.exhibits.attribution.story import (
    catches_chart,
    catches_table,
    classes_chart,
    classes_table,
    limit_name,
    pair_stamp,
    sides,
    steps_table,
    story_chart,
    wording_of,
)
from engine.exhibits.attribution.wording import larger_against, main_cause
from engine.exhibits.council.overlay import can_overlay

_WHOLE_LIMIT = (
    "It assumes that the whole limit was caught, where the earlier assessment states no catch, so "
    "uncaught quota passes for a revision of numbers at age."
)
_OF_THE_RULE = "reference_points", "buffer", "f_rebuild"


def charts_of(result: LimitChange) -> Charts:
    charts = {"waterfall": partial(_waterfall, result)}
    if (story := result.story) is None:
        return charts
    told = {"story": story_chart, "year_classes": classes_chart, "catches": catches_chart}
    first = {name: partial(chart, result, story) for name, chart in told.items()}
    if can_overlay(result.stocks):
        first["histories"] = partial(histories_chart, result)
    return first | charts


def listings_of(result: LimitChange) -> Listings:
    listings = {"effects": partial(_effects, result)}
    if (story := result.story) is None:
        return listings
    told = {"steps": steps_table, "year_classes": classes_table, "catches": catches_table}
    return {name: partial(table, result, story) for name, table in told.items()} | listings


def _label(result: LimitChange, group: str) -> str:
    own = {"current_catch": f"{result.year - 1} catch", "buffer": "Buffer policy"}
    return own.get(group) or theme.group_label(group)


def _rows(result: LimitChange, *, fold: bool = False) -> list[Row]:
    """With `fold`, the rule's settings share a row if none of them has an effect."""
    show, rows = wording_of(result).catch, list[Row]()

    def step(label: str, effect: float, color: str = theme.GREY) -> Step:
        return Step(label, effect, color, "no effect" if show(effect) == show(0) else "")

    old, new = sides(result)
    if result.previous_year != result.year:
        rows.append(Total(f"{result.previous_year}, {old}", result.previous))
        rows.append(step("Already expected", result.expected_change))
    rows.append(Total(f"{result.year}, {old}", result.base))
    if result.effects is None:
        rows.append(step("Revision", result.change))
    effects = dict(result.effects or {})
    if fold and effects and not any(effects.get(group) for group in _OF_THE_RULE):
        effects = {group: effects[group] for group in effects if group not in _OF_THE_RULE}
        effects["targets_and_policy"] = 0.0
    for group, effect in effects.items():
        rows.append(step(_label(result, group), effect, theme.group_color(group)))
    return [*rows, Total(f"{result.year}, {new}", result.new)]


def _headline(result: LimitChange) -> str:
    say, limit = wording_of(result), f"{result.year} {in_sentence(limit_name(result))}"
    if say.catch(result.change) == say.catch(0):
        return f"The {limit} is unrevised, at {say.said(result.new)}"
    way = "up" if result.change > 0 else "down"
    revised = f"The {limit} was revised {way} {say.said(abs(result.change))}"
    effects = result.effects or {}
    if (cause := main_cause(effects, result.change)) is None:
        return revised
    group, share = cause
    named = _label(result, group).lower()
    if against := larger_against(effects, group):
        return f"{revised}, led by {named} and despite {_label(result, against).lower()}"
    extent = "" if share > 1 - 1e-9 else "mostly " if share > 0.5 else "most of all "
    return f"{revised}, {extent}by {named}"


def _waterfall(result: LimitChange) -> Chart:
    new, say = result.stock, wording_of(result)
    expected = "First comes the change that the earlier assessment already expected. Then each"
    opening = expected if result.previous_year != result.year else "Each"
    return Chart(
        title=_headline(result),
        subtitle=f"{pair_stamp(result)}. Assumes that the whole limit was caught",
        reading=(
            f"{opening} bar is one input's exact share of the revision (Shapley). The bars say "
            "which inputs changed, not why: a new M also changes the estimated numbers at age. "
            + _WHOLE_LIMIT
        ),
        panels=waterfall_panels(_rows(result, fold=True), limit_name(result), new.unit, say.catch),
        share_y=True,
    )


def _effects(result: LimitChange) -> Listing:
    rows, show = _rows(result), wording_of(result).catch

    def change(value: float | None) -> str:
        return "no effect" if show(value) == show(0) else words.signed(show)(value)

    shows = [show if isinstance(row, Total) else change for row in rows]
    fields = [
        Field("Step", [row.label for row in rows]),
        Field(f"{limit_name(result)} ({result.stock.unit})", [row.value for row in rows], shows),
    ]
    note = "A buffer that moves because the stock moved is credited to what moved the stock."
    title = f"From {show(rows[0].value)} to {wording_of(result).said(result.new)}, input by input"
    note = f"{_headline(result)}. {_WHOLE_LIMIT} {note}"
    return Listing(title, fields, note=note, printed=not result.story)
