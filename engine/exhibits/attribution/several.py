"""A chain of waterfalls, and several stocks' effects in percent."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import pairwise, starmap

from engine.attribution.change import AcrossStocks, Chain, Explanation, Several
from engine.base import words
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Axis, Chart
from engine.charts.waterfall import Row, Step, Total, group_step, waterfall_panel, waterfall_panels
from engine.exhibits.attribution.details import effect_bars, groups_that_matter, with_interaction
from engine.exhibits.attribution.wording import (
    Names,
    f_treatment,
    fine_percent,
    group_words,
    main_cause,
    moved,
    names_of,
    to_one_place,
)

_MOST_ROWS = 15  # of one column of a chain


def _chain_charts(result: Chain) -> Charts:
    return {"waterfall": partial(_chain, result)}


def _across_charts(result: AcrossStocks) -> Charts:
    return {"percent": partial(_across, result)}


def listings_of(result: Several) -> Listings:
    return {"effects": partial(_effects, result, in_percent=isinstance(result, AcrossStocks))}


def _chain(result: Chain) -> Chart:
    name, changes = _names(result), result.changes
    base, new = changes[0].base, changes[-1].new
    title = f"{name.short} does not exist in every assessment"
    if not all(starmap(_joins, pairwise(changes))) and all(c.change is not None for c in changes):
        title = f"{name.short}, change by change: recruits are counted at different ages"
    elif base is not None and new is not None:
        title = f"{name.short} {moved(base, new)} over {len(changes) + 1} assessments"
        totals: Counter[str] = Counter()
        for change in changes:
            totals.update(change.effects or {})
        if all(change.effects for change in changes) and (cause := main_cause(totals, new - base)):
            title += f", led by {group_words(cause[0])}"
    show, columns = _show(result), _columns(changes)
    panels = [waterfall_panel(rows, name.axis, show) for rows in columns]
    if len(columns) == 1:
        panels = waterfall_panels(columns[0], name.short, name.unit, show)
    return Chart(
        title=title,
        subtitle=f"{result.stocks[0].name} to {result.stock.name}: {_about(result)}",
        reading="Read down. Dark bars are the assessments, and the bars between two of them add up "
        "to the change from one to the next. Groups with no effect are left out.",
        panels=panels,
        columns=min(len(panels), 2),
        share_x=len(columns) > 1,
        share_y=len(columns) == 1,
    )


def _joins(before: Explanation, after: Explanation) -> bool:
    """Figures per recruit do not, if the two changes count recruits at different ages."""
    return math.isclose(before.comparison.path.ends[1], after.comparison.path.ends[0], rel_tol=1e-9)


def _columns(changes: Sequence[Explanation]) -> list[list[Row]]:
    columns: list[list[Row]] = []
    for at, change in enumerate(changes):
        base, new = change.comparison.path.ends
        steps = [
            group_step(g, value) for g, value in with_interaction(change.shares).items() if value
        ]
        if not change.shares:
            steps = [Step("Not shared out", new - base)]
        link: list[Row] = [*steps, Total(change.stock.name, new)]
        if at and _joins(changes[at - 1], change) and len(columns[-1]) + len(link) <= _MOST_ROWS:
            columns[-1] += link
        else:
            columns.append([Total(change.stocks[0].name, base), *link])
    return columns


def _across(result: AcrossStocks) -> Chart:
    each = [_in_percent(change) for change in result.changes]
    groups = groups_that_matter([*each, {"weight": 0.0}])
    panels = []
    for change, effects in zip(result.changes, each, strict=True):
        outcome = moved(*change.comparison.path.ends) if effects else "not shared out"
        heading = f"{outcome.capitalize()}: {change.stock.name}"
        panels.append(effect_bars(groups, effects, _percent, Axis("Effect (%)"), heading))
    name = _names(result)
    return Chart(
        title=_common_cause(result, name),
        subtitle=f"Effects in percent of each stock's earlier value: {_about(result)}",
        reading="Each panel is one stock, from its earlier assessment to its later. Its bars add "
        "up to the change in its heading, and all panels share one scale.",
        panels=panels,
        columns=min(len(panels), 4),
        share_x=True,
        share_y=True,
    )


def _common_cause(result: AcrossStocks, name: Names) -> str:
    """The input with the longest bar in most panels, whichever way it points."""
    each = (_in_percent(change) for change in result.changes)
    longest = (max(bars, key=lambda g: abs(bars[g])) for bars in each if any(bars.values()))
    counts = Counter(longest).most_common()
    if not counts:
        return f"No input moved {name.inside} in any stock"
    group, count = counts[0]
    if len(tied := [group_words(each) for each, times in counts if times == count]) > 1:
        return f"What moved {name.inside} most differs by stock: {', '.join(tied)}"
    stocks = f"{count} of {len(result.changes)} stocks"
    return f"{theme.group_label(group)} moved {name.inside} most in {stocks}"


def _in_percent(change: Explanation) -> dict[str, float]:
    base, effects = change.base, with_interaction(change.shares)
    return {group: 100 * effect / base for group, effect in effects.items()} if base else {}


def _percent(value: float | None) -> str:
    return fine_percent(None if value is None else value / 100)


def _effects(result: Several, in_percent: bool) -> Listing:
    each = [
        _in_percent(change) if in_percent else with_interaction(change.shares)
        for change in result.changes
    ]
    groups, name = groups_that_matter(each), _names(result)
    end, step = (words.estimate, _percent) if in_percent else (_show(result),) * 2
    shows = [end, *[words.signed(step)] * len(groups), end]
    fields = [Field("Input", ["Earlier value", *map(theme.group_label, groups), "Later value"])]
    for change, effects in zip(result.changes, each, strict=True):
        heading = " to ".join(stock.name for stock in change.stocks)
        fields.append(Field(heading, [change.base, *map(effects.get, groups), change.new], shows))
    unit = "percent of the earlier value" if in_percent else name.unit
    return Listing(f"Effects on {name.inside} ({unit})", fields, note=_about(result) + ".")


def _names(result: Several) -> Names:
    return names_of(result.changes[0].quantity, result.stocks)


def _about(result: Several) -> str:
    first = result.changes[0]
    return f"{_names(result).long}. {first.method.capitalize()}, {f_treatment(first.f_as_input)}"


def _show(result: Several) -> words.Show:
    ends = (end for change in result.changes for end in change.comparison.path.ends)
    steps = (step for change in result.changes for step in (change.effects or {}).values())
    return to_one_place(result.changes[0].quantity, ends, steps)


def charts_of(result: Chain | AcrossStocks) -> Charts:
    return _chain_charts(result) if isinstance(result, Chain) else _across_charts(result)
