"""Two assessments' pasts overlaid, with the earlier one carried on under the real catches."""

import numpy as np

from engine.attribution.limit_change import LimitChange
from engine.base.arrays import Floats, floats
from engine.charts import theme
from engine.charts.marks import YEARS, Axis, Chart, Line, Mark, Panel
from engine.exhibits.attribution.story import pair_stamp, sides
from engine.exhibits.attribution.wording import fine_percent
from engine.stock.align import ssb_units_differ

_YEARS_SHOWN = 30  # before the earlier one's last


def _carried_on(result: LimitChange) -> dict[str, Floats]:
    run = result.refished[:-1]  # the limit's own year has no real catch
    return {
        "year": floats([year.start.year for year in run]),
        "ssb": floats([year.ssb for year in run]),
        "recruits": floats([year.start.at_age[:, :, 0].sum() for year in run]),
        "f": floats([year.f for year in run]),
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
    (base, new), carried = result.stocks, _carried_on(result)
    names = [side.capitalize() for side in sides(result)]
    ssb = f"SSB ({new.ssb_unit})" if not ssb_units_differ(base, new) else "SSB, each its own unit"
    panels = []
    for column, heading in (("ssb", ssb), ("recruits", "Recruits"), ("f", "F (per year)")):
        marks: list[Mark] = []
        for stock, name, color in zip(
            (base, new), names, (theme.VERMILION, theme.DARK), strict=True
        ):
            shown = stock.years >= base.terminal_year - _YEARS_SHOWN
            if np.isfinite(values := stock.series(column)[shown]).any():
                width = theme.MAIN_LINE if color == theme.DARK else theme.THIN_LINE
                marks.append(Line(stock.years[shown], values, name, color=color, width=width))
        if not marks and column != "ssb":
            continue
        onwards = carried["year"], carried[column], f"{names[0]}, under real catches"
        marks.append(Line(*onwards, color=theme.VERMILION, dash="dash", markers="open"))
        panels.append(Panel(YEARS, Axis(), marks, heading))
    return Chart(
        title=_finding(result, carried),
        subtitle=pair_stamp(result),
        reading="Solid lines are each assessment's own estimates. The dashed line carries the "
        "earlier one on under the catches really taken, with the recruits that it assumed and "
        "fully selected F. Its gap from the dark line is what the new data changed.",
        panels=panels,
        legend=[(f"{names[0]}, thin and dashed", theme.VERMILION), (names[1], theme.DARK)],
    )
