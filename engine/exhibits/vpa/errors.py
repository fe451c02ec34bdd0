"""A VPA's yield and gain, and how errors in its inputs reach them, its F and its numbers."""

from collections.abc import Callable

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.charts import theme
from engine.charts.marks import Axis, Band, Bars, Chart, Dash, Line, Mark, Note, Panel, Points, Rule
from engine.crosschecks.vpa.analysis import Vpa
from engine.crosschecks.vpa.derivatives import GROUPS, ByGroup, YieldCurve
from engine.exhibits.vpa.population import (
    QUANTITIES,
    WARM,
    fine_percent,
    heat_panel,
    in_sentence,
    input_errors,
    mortality,
    reference_period,
    stamp,
)

NEAR_REFERENCE = (0.9, 1.0, 1.1)

_M_FACTORS = (0.5, 1.0, 1.5)  # the paper's 0.1, 0.2 and 0.3
_COLORS = {group: theme.group_color(group) for group in GROUPS} | {"catch": theme.GREY}
_LEGEND = [(theme.group_label(group), _COLORS[group]) for group in GROUPS]
_STEPS = 50
_BAND = "The band is two standard deviations, which is not a confidence interval."
_INPUT_CVS = np.linspace(0, 0.5, 26)
_DASHES: tuple[Dash, ...] = ("dash", "solid", "dot")


def _across_m(result: Vpa) -> list[tuple[str, Vpa]]:
    varied = [result if k == 1 else result.varied(natural_mortality=k) for k in _M_FACTORS]
    return [
        (mortality(each).replace("mean", "Mean") + " (in use)" * (each is result), each)
        for each in varied
    ]


def _panels(result: Vpa, y: Axis, marks: Callable[[Vpa, YieldCurve], list[Mark]]) -> list[Panel]:
    highest = max(2.0, *result.stock.settings.multipliers)
    multipliers = highest * np.linspace(0, 1, _STEPS) ** 1.5  # dense where the curve bends
    x = Axis("Effort multiplier", high=highest)
    reference = Rule(1, vertical=True, dash="dot")
    return [
        Panel(x, y, [*marks(each, each.curve_at(multipliers)), reference], title)
        for title, each in _across_m(result)
    ]


def _subtitle(result: Vpa, *further: str) -> str:
    return stamp(result, f"effort 1 is that of {reference_period(result)}", *further)


def _banded(x: Floats, y: Floats, sd: Floats, name: str) -> list[Mark]:
    return [
        Band(x, y - 2 * sd, y + 2 * sd, "Two standard deviations", color=theme.INNER_BAND),
        Line(x, y, name, width=3),
    ]


def yield_per_recruit(result: Vpa) -> Chart:
    def marks(each: Vpa, curve: YieldCurve) -> list[Mark]:
        kg = each.curve_at([1.0]).yield_per_recruit[0]
        return [
            *_banded(curve.multiplier, curve.yield_per_recruit, curve.sd, "Yield per recruit"),
            Points([1], [kg], size=16),
            Note(1, kg, f"{words.estimate(kg)} kg", side="below"),
        ]

    now = result.curve_at([1.0])
    kg = words.estimate(now.yield_per_recruit[0])
    error = f" (CV {fine_percent(now.cv[0])} from the errors given)" if now.cv[0] else ""
    return Chart(
        title=f"At recent effort a recruit yields {kg} kg{error}",
        subtitle=_subtitle(result, input_errors(result)),
        reading=(
            "The lifetime catch from one young fish, were F at every age multiplied as shown. "
            f"Each panel redoes the VPA at its own natural mortality (M). {_BAND}"
        ),
        panels=_panels(result, Axis("Yield per recruit (kg)", low=0), marks),
        share_y=True,
    )


def gain(result: Vpa) -> Chart:
    def marks(_: Vpa, curve: YieldCurve) -> list[Mark]:
        line = _banded(curve.multiplier, curve.gain / 100, curve.gain_sd / 100, "Gain")
        return [Rule(0, dash="solid", width=1), *line]

    less = result.curve_at([0.9])
    change = less.gain[0] / 100
    moved = f"{'raise' if change > 0 else 'lower'} yield per recruit by {fine_percent(abs(change))}"
    if abs(change) < 0.0005:
        moved = "hardly change yield per recruit"
    elif abs(change) < 2 * less.gain_sd[0] / 100:
        moved += ", which is within its error"
    return Chart(
        title=f"10% less effort would {moved}",
        subtitle=_subtitle(result, input_errors(result)),
        reading=(
            "Above zero, that effort yields more from each recruit in the long run than recent "
            f"effort does. Each panel redoes the VPA at its own natural mortality (M). {_BAND}"
        ),
        panels=_panels(result, Axis("Gain in yield per recruit", percent=True), marks),
        share_y=True,
    )


def curve_sensitivity(result: Vpa, *, of_gain: bool) -> Chart:
    def parts(curve: YieldCurve) -> ByGroup:
        return curve.gain_sensitivity if of_gain else curve.sensitivity

    def marks(_: Vpa, curve: YieldCurve) -> list[Mark]:
        edges = np.cumsum([np.zeros(_STEPS), *parts(curve).values()], axis=0)
        return [
            Band(curve.multiplier, edges[at], edges[at + 1], name, color=color)
            for at, (name, color) in enumerate(_LEGEND)
        ]

    name = "The gain" if of_gain else "Yield"
    point = parts(result.curve_at([0.9 if of_gain else 1.0]))
    total = float(np.sum(list(point.values())))
    # The gain's sensitivity has no bound where the gain passes through zero.
    ceiling = 3 * total if of_gain and total > 0 else None
    y = Axis("% moved by a 1% error", high=ceiling)
    return Chart(
        title=(
            f"{name} {'from 10% less' if of_gain else 'at recent'} effort moves up to "
            f"{words.ratio(total)}%{' of itself' * of_gain} if inputs are 1% out"
        ),
        subtitle=_subtitle(result, "sensitivities, stacked"),
        reading=(
            f"Each layer is how far {name.lower()} would move if every input of that kind were 1% "
            "out, all pulling the same way."
            + " It runs off the scale where the gain itself is near zero."
            * of_gain
        ),
        panels=_panels(result, y, marks),
        share_y=True,
        legend=_LEGEND,
    )


def shares(result: Vpa) -> Chart:
    panels, in_use = [], np.zeros(len(GROUPS))
    for title, each in _across_m(result):
        parts = np.mean(list(each.curve_at(NEAR_REFERENCE).sensitivity.values()), axis=1)
        share = parts / parts.sum()
        in_use = share if each is result else in_use
        bars = Bars(
            range(len(GROUPS)),
            share,
            "Share of sensitivity",
            color=list(_COLORS.values()),
            horizontal=True,
            labels=[words.percent(part) for part in share],
        )
        x = Axis(f"Share of a total of {words.ratio(parts.sum())}", percent=True)
        panels.append(Panel(x, Axis(categories=[name for name, _ in _LEGEND]), [bars], title))
    return Chart(
        title=(
            f"Yield per recruit leans most on {in_sentence(GROUPS[in_use.argmax()])}: "
            f"{words.percent(in_use.max())} of its sensitivity"
        ),
        subtitle=stamp(result, f"effort within 10% of that of {reference_period(result)}"),
        reading=(
            "The total is the percent by which yield would move if every input were 1% out, all "
            "pulling the same way. It shows which errors would matter, not which are likely."
        ),
        panels=panels,
        share_x=True,
        share_y=True,
    )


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
