"""How errors in a VPA's inputs reach its F, numbers, yield and gain."""

import numpy as np

from engine.charts import theme, words
from engine.charts.cohort.captions import QUANTITIES, fine_percent, input_errors, stamp
from engine.charts.cohort.population import WARM, heat_panel
from engine.charts.cohort.yields import NEAR_REFERENCE
from engine.charts.marks import Axis, Chart, Dash, Line, Panel
from engine.cohort.vpa import Vpa

_INPUT_CVS = np.linspace(0, 0.5, 26)
_DASHES: tuple[Dash, ...] = ("dash", "solid", "dot")


def sensitivity(result: Vpa, quantity: str) -> Chart:
    name, by_group = QUANTITIES[quantity], result.sensitivity[quantity]
    youngest = by_group["terminal_f"][:, 0]
    title = f"How far each input moves {name}"
    if (known := np.flatnonzero(np.isfinite(youngest))).size:
        rows = dict.fromkeys([known[-1], known[youngest[known].argmin()]])
        moves = (f"{words.ratio(youngest[row])}% in {result.years[row]}" for row in rows)
        title = f"1% in terminal F moves {name} at age {result.ages[0]} by {words.listed(moves)}"
    colors = WARM if quantity == "f" else theme.SEQUENTIAL
    return Chart(
        title=title,
        subtitle=stamp(result, f"% change in {name} for a 1% error in each input"),
        reading=(
            "Darker cells move more when every input of that kind is 1% out, all pulling the same "
            "way; each panel has its own scale. Going back along a year class, terminal F fades "
            "and M builds up. Terminal F here includes each earlier year's F at the oldest age."
        ),
        panels=[
            heat_panel(result, cells, theme.group_label(group), colors)
            for group, cells in by_group.items()
        ],
    )


def cv(result: Vpa) -> Chart:
    title = "No input of the VPA has a CV, so F and numbers show no error"
    if np.nanmax(result.cv["numbers"]) > 0:
        f, numbers = (words.percent(np.nanmedian(result.cv[key])) for key in QUANTITIES)
        title = f"The median CV is {f} for F at age, and {numbers} for numbers"
    return Chart(
        title=title,
        subtitle=stamp(result, input_errors(result, of_yield=False)),
        reading=(
            "The coefficient of variation (CV) is the standard deviation as a share of the "
            "estimate. It holds only the errors named above, carried to first order."
        ),
        panels=[
            heat_panel(result, 100 * result.cv["f"], "CV of F (%)", WARM),
            heat_panel(result, 100 * result.cv["numbers"], "CV of numbers (%)"),
        ],
    )


def cv_curves(result: Vpa) -> Chart:
    curve, panels, at_fifth = result.curve_at(NEAR_REFERENCE), [], []
    for group in ("natural_mortality", "catch_weight"):
        varied = [curve.with_cv(group, each) for each in _INPUT_CVS]
        lines = []
        for name, key, color in (("Yield", "cv", theme.BLUE), ("Gain", "gain_cv", theme.VERMILION)):
            cvs = np.array([getattr(each, key) for each in varied]).T
            for multiplier, values, dash in zip(NEAR_REFERENCE, cvs, _DASHES, strict=True):
                label = f"{name} at {multiplier:g}"
                if np.isfinite(values).any():
                    lines.append(
                        Line(
                            _INPUT_CVS, values, label, color=color, width=3, dash=dash, label=label
                        )
                    )
        at_fifth.append(fine_percent(curve.with_cv(group, 0.2).cv[1]))
        x = Axis(f"CV of {theme.group_label(group).lower()} at each age", percent=True)
        panels.append(Panel(x, Axis("CV of the result", percent=True), lines))
    return Chart(
        title=f"A CV of 20% in M gives yield a CV of {at_fifth[0]}; in weights, {at_fifth[1]}",
        subtitle=stamp(result, input_errors(result)),
        reading=(
            "How sure yield per recruit, and the gain from a change of effort, would be if M or "
            "the weights were less well known. Numbers on the lines are effort multipliers; the "
            "other inputs keep their CVs."
        ),
        panels=panels,
        share_y=True,
    )
