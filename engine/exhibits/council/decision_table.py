"""The decision table as the Pacific council prints it: alternatives down, states across."""

from collections.abc import Sequence
from functools import partial
from math import ceil

import numpy as np

from engine.base import words
from engine.charts.listing import Field, Listing
from engine.charts.marks import Axis, Bars, Chart, Mark, Note, Panel, Points
from engine.council.compare import RunsCompared
from engine.council.runs.decision_table import Decision, State
from engine.exhibits.council.wording import like, span

# The Kobe plot's hues, each with a sign so that colour never works alone.
_STATUS = (
    ("#9AD9CC", "", "At or above target"),
    ("#FFF6BF", "*", "Below target"),
    ("#D9705A", "**", "Below threshold"),
)
_CUT = "\u2020"
_CELLS_ACROSS, _STATES_ACROSS = 12, 5
_WEIGHTS_ARE_CHOSEN = "Someone chose the weights: they are not chances."


def _table(result: RunsCompared) -> Sequence[Decision]:
    assert result.decision_table
    return result.decision_table


def _low_to_high(result: RunsCompared) -> list[int]:
    """The runs' positions, from the most depleted state to the least."""
    states = _table(result)[0].states
    return sorted(range(len(states)), key=lambda at: states[at].depletion[0])


def _heading(result: RunsCompared, at: int) -> str:
    run = result.runs[at]
    base = "base, " * (at == 0 and "base" not in run.label.lower())
    return f"{run.label} ({base}weight {words.percent(run.weight)})"


def _status(state: State, step: int) -> int:
    return 2 if state.below_threshold[step] else int(state.below_target[step])


def _depletion(state: State, step: int, value: float | None) -> str:
    size = words.percent(value).replace(">99", "100")
    return size + _STATUS[_status(state, step)][1] + _CUT * bool(state.cut[step])


def _finding(result: RunsCompared) -> str:
    table = _table(result)
    is_idle = all(row.overruled == row.years for row in table)
    stated = " under the stated catches, which overrule every alternative" * is_idle
    for condition, line in (("below_threshold", "threshold"), ("below_target", "target")):
        failing = [r for r in table if any(getattr(s, condition)[-1] for s in r.states)]
        if failing:
            some = f"{len(failing)} of {len(table)} alternatives"
            which = f"\u201c{failing[0].name}\u201d" if len(failing) == 1 else some
            return f"Some state ends below its {line}" + (stated or f" under {which}")
    each = " under each alternative" * (len(table) > 1)
    return f"Every state ends at or above its target{stated or each}"


def _key(result: RunsCompared) -> str:
    is_cut = any(state.cut.any() for row in _table(result) for state in row.states)
    cut = f" {_CUT} The state cannot yield the catch, which is cut." * is_cut
    return f"* Below that state's own target. ** Below its threshold.{cut}"


def chart(result: RunsCompared) -> Chart:
    table, order, unit = _table(result), _low_to_high(result), result.stock.unit
    every = sorted({year for row in table for year in row.years})
    rows_of_panels = ceil(len(order) / _STATES_ACROSS)
    columns = ceil(len(order) / rows_of_panels)
    picks = np.linspace(len(every) - 1, 0, min(len(every), _CELLS_ACROSS // columns))
    years = [every[at] for at in sorted(picks.round().astype(int))]
    show = like(max(row.catch.mean() for row in table))
    means = [f"{show(row.catch.mean())} {unit}" for row in table]
    pairs = zip(table, means, strict=True)
    names = Axis(
        categories=[row.name + f" (mean {mean})" * (mean not in row.name) for row, mean in pairs]
    )
    across = Axis(categories=list(map(str, years)))
    return Chart(
        title=_finding(result),
        subtitle=(
            f"{result.stock.name}; SSB as a share of unfished, under mean catches of "
            f"{span(every[0], every[-1])} as shown"
        ),
        reading=(
            "A row is a decision: catches set as if the base were true. A block of columns is a "
            f"state of nature: what they do to the stock if that run is true. {_key(result)}"
        ),
        panels=[
            Panel(across, names, _cells(table, at, years), _heading(result, at)) for at in order
        ],
        columns=columns,
        share_y=True,
        legend=[(f"{meaning} {sign}".strip(), color) for color, sign, meaning in _STATUS],
        height=max(1.0, rows_of_panels * (len(table) + 2) / 11),
    )


def _cells(table: Sequence[Decision], at: int, years: Sequence[int]) -> list[Mark]:
    cells = [
        (x, y, row.states[at], row.years.index(year))
        for y, row in enumerate(table)
        for x, year in enumerate(years)
        if year in row.years
    ]
    xs, ys = np.array([cell[:2] for cell in cells]).T
    values = [state.depletion[step] for *_, state, step in cells]
    colors = [_STATUS[_status(state, step)][0] for *_, state, step in cells]
    return [
        Bars(ys, np.ones(xs.size), base=xs - 0.5, color=colors, horizontal=True, thickness=0.86),
        Points(xs, ys, "Depletion", opacity=0.0, values=values),  # for the chart's numbers
        *(
            Note(x, y, _depletion(state, step, value), side="center", fixed=True, color="#000000")
            for (x, y, state, step), value in zip(cells, values, strict=True)
        ),
    ]


def _leading_fields(result: RunsCompared) -> list[Field]:
    table = _table(result)
    catches = np.concatenate([row.catch for row in table])
    return [
        Field(
            "Alternative",
            [row.name * (year == row.years[0]) for row in table for year in row.years],
        ),
        Field("Year", [year for row in table for year in row.years], words.year),
        Field(f"Catch ({result.stock.unit})", catches, like(catches.max())),
    ]


def listing(result: RunsCompared) -> Listing:
    fields = _leading_fields(result)
    for at in _low_to_high(result):
        states = [row.states[at] for row in _table(result)]
        shows = [partial(_depletion, s, step) for s in states for step in range(s.ssb.size)]
        stock, depletions = result.runs[at].stock, np.concatenate([s.depletion for s in states])
        spawning = f"SSB ({stock.unit})" if stock.ssb_is_biomass else "spawning output"
        fields += [
            Field(f"{_heading(result, at)}: {spawning}", np.concatenate([s.ssb for s in states])),
            Field(f"{result.runs[at].label}: depletion", depletions, shows),
        ]
    note = f"Depletion is SSB as a share of unfished. {_key(result)} {_WEIGHTS_ARE_CHOSEN}"
    return Listing("Decision table", fields, note=note)


def weights_listing(result: RunsCompared) -> Listing:
    headings = {
        "below_target": "Weight of states below target",
        "below_threshold": "Weight of states below threshold",
        "overfishing": f"Weight of states fished over their {result.limit_names[0]}",
    }
    fields = _leading_fields(result) + [
        Field(heading, np.concatenate([row.weight(key) for row in _table(result)]), _weight)
        for key, heading in headings.items()
    ]
    return Listing("The weight of states in trouble", fields, note=_WEIGHTS_ARE_CHOSEN)


def _weight(share: float | None) -> str:
    return words.percent(share and round(share, 9))
