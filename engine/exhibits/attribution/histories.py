"""Two assessments' pasts overlaid, with the earlier one carried on under the real catches."""

from dataclasses import replace

import numpy as np

from engine.attribution.limit_change import LimitChange
from engine.base.arrays import Floats, floats
from engine.charts.marks import Chart, Line
from engine.council.runs.histories import columns_of
from engine.exhibits.attribution.story import pair_stamp
from engine.exhibits.attribution.wording import fine_percent
from engine.exhibits.council.overlay import axis_title, overlay_chart
from engine.stock.align import ssb_units_differ


def _carried_on(result: LimitChange) -> dict[str, Floats]:
    run = result.refished[:-1]  # the limit's own year has no real catch
    return {
        "year": floats([year.start.year for year in run]),
        "ssb": floats([year.ssb for year in run]),
        "recruits": floats([year.recruits for year in run]),
        "f": floats([year.full_f for year in run]),
        "reported_f": np.array([year.reported_f for year in run], dtype=float),
    }


def _finding(result: LimitChange, carried: dict[str, Floats]) -> str:
    new = result.stock
    if ssb_units_differ(*result.stocks):
        return "The two count spawning output in different units, so only its shape compares"
    shared, ours, theirs = np.intersect1d(carried["year"], new.years, return_indices=True)
    before, after = carried["ssb"][ours], new.series("ssb")[theirs]
    if not (known := np.flatnonzero((before > 0) & (after > 0))).size:
        return "The earlier assessment, carried on under the real catches"
    change, year = after[known[-1]] / before[known[-1]] - 1, shared[known[-1]]
    how = f"{fine_percent(abs(change))} {'above' if change > 0 else 'below'}"
    how = "just" if abs(change) < 5e-4 else how
    return f"SSB in {year:.0f} is now put {how} where the earlier assessment leads"


def histories_chart(result: LimitChange) -> Chart:
    """Check `can_overlay` first."""
    chart, carried = overlay_chart(result.stocks, bold=1), _carried_on(result)
    base, columns = result.stocks[0], columns_of(result.stocks)
    name, color = chart.legend[0]
    onwards = {
        axis_title(column, drawn): carried[column]
        for column in columns.values()
        for drawn in ([base], result.stocks)
    }
    panels = []
    for panel in chart.panels:
        marks = [replace(m, dash="solid") if isinstance(m, Line) else m for m in panel.marks]
        is_bases = any(isinstance(mark, Line) and mark.name == name for mark in marks)
        if is_bases and panel.y.title in onwards:
            values, label = onwards[panel.y.title], f"{name}, under real catches"
            marks.append(Line(carried["year"], values, label, color=color, dash="dash"))
        panels.append(replace(panel, marks=marks))
    return replace(
        chart,
        title=_finding(result, carried),
        subtitle=pair_stamp(result),
        reading=f"{chart.reading} The dashed line carries the earlier one on under the catches "
        "really taken, with the recruits that it assumed. Its gap from the bold line is what the "
        "new data changed.",
        panels=panels,
    )
