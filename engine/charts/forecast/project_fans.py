"""A projection's fans: a panel for each scenario, on one scale."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Floats
from engine.charts import fan, theme, words
from engine.charts.forecast import project_words as said
from engine.charts.marks import YEARS, Axis, Chart, Line, Panel, Rule, Values
from engine.forecast.outcome import Outcome, Summary
from engine.forecast.project import Projection
from engine.forecast.recruitment import regional_history

_MOST_ACROSS = 4
_YEARS_OF_HISTORY = 20  # when panels share the width


def fans(result: Projection, quantity: str, region: str = "", fleet: str = "") -> Chart:
    """One quantity of the whole stock, or of one region or fleet."""
    names = said.quantity_words(result.stock, quantity)
    summaries = [
        outcome.fleets[fleet] if fleet else getattr(outcome.regions.get(region, outcome), quantity)
        for outcome in result.scenarios
    ]
    titles = [said.flagged_label(result, outcome) for outcome in result.scenarios]
    if quantity == "recruits" and result.stock.settings.recruitment_model != "curve":
        summaries, titles = summaries[:1], ["The same in every scenario" * (len(titles) > 1)]
    history = None if fleet else _history(result, quantity, region, len(titles))
    rules = [] if region or fleet else _rules(result, quantity)
    across = _across(len(titles))
    panels = [
        fan.fan_panel(
            result.years,
            summary.quantiles,
            names.short,
            title=title,
            history=history,
            rules=rules,
            paths=summary.paths if result.simulations > 1 else (),
            starts=result.years[0] if history else None,
            labelled=at == across,
            show=names.show,
        )
        for at, (title, summary) in enumerate(zip(titles, summaries, strict=True), 1)
    ]
    where = f", {region or fleet}" if region or fleet else ""
    if quantity == "f" and not region and result.scenarios[0].regions:
        where = ", in the hardest-fished region"
    return Chart(
        title=_finding(result, quantity, summaries, region or fleet),
        subtitle=f"{names.long} ({names.unit}){where}. {said.method(result)}",
        reading=_reading(result, quantity, summaries[0]),
        panels=panels,
        columns=across,
        share_x=True,
        share_y=True,
    )


def medians(result: Projection, quantity: str, kind: str) -> Chart:
    """The median of every region, or of every fleet, drawn together."""
    names, across = said.quantity_words(result.stock, quantity), _across(len(result.scenarios))

    def parts(outcome: Outcome) -> Mapping[str, Summary]:
        regions = {name: getattr(series, quantity) for name, series in outcome.regions.items()}
        return regions if kind == "region" else outcome.fleets

    panels = []
    for at, outcome in enumerate(result.scenarios, 1):
        labelled = at % across == 0 or at == len(result.scenarios)
        lines = [
            Line(result.years, part.p50, name, color=theme.series_color(n), label=name * labelled)
            for n, (name, part) in enumerate(parts(outcome).items())
        ]
        panels.append(Panel(YEARS, Axis(), lines, said.flagged_label(result, outcome)))
    first = result.scenarios[0]
    ends = {name: part.p50[-1] for name, part in parts(first).items()}
    leaders = [name for name, end in ends.items() if end == max(ends.values())]
    title = f"{names.short} in {said.when(result.years[-1])}: highest for {leaders[0]}"
    if len(leaders) > 1:
        title = f"{names.short} in {said.when(result.years[-1])}: no one {kind} is highest"
    return Chart(
        title=title + (f" under {said.label(result, first)}" if len(panels) > 1 else ""),
        subtitle=f"{names.long} ({names.unit}) by {kind}. {said.method(result)}",
        reading=(f"Each line is one {kind}'s middle outcome, in the same colour in every panel."),
        panels=panels,
        columns=across,
        share_y=True,
    )


def _across(count: int) -> int:
    """Columns of panels, in rows as even as they can be."""
    rows = -(-count // _MOST_ACROSS)
    return -(-count // rows)


def _history(
    result: Projection, quantity: str, region: str, panels: int
) -> tuple[Values, Floats] | None:
    stock, first = result.stock, result.years[0]
    values = stock.series(quantity)
    if region:
        values = regional_history(stock, quantity)[stock.axes.regions.index(region)]
    shown = stock.years < first
    if panels > 1:
        shown &= stock.years >= first - _YEARS_OF_HISTORY
    if result.equilibrium_f is not None or not np.isfinite(values[shown]).any():
        return None
    return stock.years[shown], values[shown]


def _rules(result: Projection, quantity: str) -> list[Rule]:
    rules = []
    if quantity == "ssb" and result.ssb_target:
        rules.append(fan.target_rule(said.target_name(result), result.ssb_target))
    if quantity == "ssb" and result.ssb_limit:
        rules.append(fan.limit_rule("Limit", result.ssb_limit))
    if quantity == "f" and result.rule and not np.ptp(result.rule.f):
        name = words.spr_name(result.stock.settings.spr_target)
        rules.append(fan.target_rule(name, result.rule.f[0], words.rate))
    return rules


def _finding(result: Projection, quantity: str, summaries: Sequence[Summary], part: str) -> str:
    names, years = said.quantity_words(result.stock, quantity), result.years
    risks = [outcome.probability_below_target for outcome in result.scenarios]
    chances = [1 - below[-1] for below in risks if below is not None]
    is_open = any(0 < chance < 1 for chance in chances)
    if quantity == "ssb" and not part and is_open:
        chance = said.span(chances, said.chance(result))
        if " to " in chance:
            return f"Chance of being at or above target in {said.when(years[-1])}: {chance}"
        return f"{chance} chance of being at or above the target in {said.when(years[-1])}"
    short = [outcome for outcome in result.scenarios if outcome.probability_capped.any()]
    if quantity in ("catch", "f") and not part and short:
        year = min(years[outcome.probability_capped > 0][0] for outcome in short)
        worst = max(outcome.probability_capped.max() for outcome in short)
        which = "A catch asked for" if len(summaries) > 1 else "The catch asked for"
        fails = "cannot" if worst == 1 else "might not"
        return f"{which} {fails} be taken, first in {said.when(year)}"
    step = min(1, years.size - 1) if quantity in ("catch", "f") else -1
    amount = said.span((summary.p50[step] for summary in summaries), names.show)
    unit = {"f": "", "recruits": f" ({names.unit})"}.get(quantity, f" {names.unit}")
    subject = f"{part}: {names.short}" if part else names.short
    if " to " in amount:
        return f"{subject} in {said.when(years[step])} runs from {amount}{unit} among the scenarios"
    about = "about " * any(summary.sd[step] for summary in summaries)
    return f"{subject} in {said.when(years[step])} would be {about}{amount}{unit}"


def _reading(result: Projection, quantity: str, summary: Summary) -> str:
    parts = ["This is the catch really taken."] * (quantity == "catch")
    if result.simulations > 1:
        parts.append(fan.READING)
        parts += ["Thin lines are single simulations."] * bool(len(summary.paths))
        parts += ["All scenarios meet the same luck."] * (len(result.scenarios) > 1)
    else:
        parts.append("This is one run, so the line does not show how uncertain the future is.")
    return " ".join(parts)
