"""A projection's risks by year, and the threshold rule with the stock on it."""

import numpy as np

from engine.arrays import floats
from engine.charts import theme, words
from engine.charts.forecast import project_words as said
from engine.charts.marks import Axis, Chart, Heat, Line, Mark, Note, Panel, Points, Rule
from engine.forecast.outcome import Series
from engine.forecast.plans import Threshold
from engine.forecast.project import Projection

_SHADES = ("#F4F4F4", "#F5B95F", "#C4471C", "#6E1A08")


def risk(result: Projection) -> Chart:
    """The risk table as a picture: a row for each scenario, darker where the risk is higher."""
    unit, show = said.quantity_words(result.stock, "ssb").unit, said.chance(result)
    labels = [said.flagged_label(result, outcome) for outcome in result.scenarios]
    first = min(1, result.years.size - 1)
    steps = [first + at for at in said.telling_steps(result.years.size - first, 6)]
    years = Axis(categories=[str(year) for year in result.years[steps]])
    panels, last = [], {}
    for name, level in (("target", result.ssb_target), ("limit", result.ssb_limit)):
        if level is None:
            continue
        key = f"probability_below_{name}"
        chances = floats([getattr(outcome, key)[steps] for outcome in result.scenarios])
        rows, columns = (np.arange(count) for count in chances.shape)
        texts = [[show(chance) for chance in row] for row in chances]
        cells = Heat(
            columns, rows, chances, f"Below the {name}", colors=_SHADES, high=1, labels=texts
        )
        title = f"Below the {name} of {words.estimate(level)} {unit}"
        panels.append(Panel(years, Axis(categories=labels), [cells], title))
        last[name] = chances[:, -1]
    name = "limit" if np.any(last.get("limit", 0)) else next(iter(last))
    chance, year = show(last[name].max()), said.when(result.years[-1])
    title = f"{chance} chance of being below the {name} in {year}"
    if len(labels) > 1:
        title = f"Riskiest scenario: {title}"
    return Chart(
        title=title,
        subtitle=said.method(result),
        reading=(
            "Each cell is the share of a scenario's simulations in which that year's spawning "
            "biomass is below the level named. Darker is riskier."
            + " With one run, every chance is 0 or 100%."
            * (result.simulations == 1)
        ),
        panels=panels,
        share_y=True,
    )


def threshold(result: Projection) -> Chart:
    rule, first, year = result.rule, result.scenarios[0], result.years[0]
    assert rule is not None
    parts: dict[str, Series] = dict(first.regions) if rule.ssb.size > 1 else {"": first}
    ssb = floats([series.ssb.p50[0] for series in parts.values()])
    rates = rule.rates(ssb[:, None])[: ssb.size, 0]
    panels = [
        _rule_panel(result, rule, at, name, series, rates[at])
        for at, (name, series) in enumerate(parts.items())
    ]
    title = f"The rule sets F = {said.span(rates, words.rate)} for {said.when(year + 1)}"
    if ssb.size == 1 and rule.ssb[0] > 0:
        title = f"At {words.percent(ssb[0] / rule.ssb[0])} of the target, t{title[1:]}"
    names = said.quantity_words(result.stock, "ssb")
    return Chart(
        title=title,
        subtitle=f"Threshold rule: F (per year) on last year's {names.short}. {result.stock.name}",
        reading=(
            "The rule fishes at the target F while the stock is at or above its target, and less "
            f"as it falls, stopping at {words.percent(rule.alpha)} of the target. The large dot is "
            f"what it sets for {said.when(year + 1)}; the open dot is the F of {said.when(year)}."
        ),
        panels=panels,
        columns=min(len(panels), 5),
        share_y=True,
    )


def _rule_panel(
    result: Projection, rule: Threshold, at: int, name: str, series: Series, f: float
) -> Panel:
    target, ssb, year = rule.ssb[at], series.ssb.p50[0], result.years[0]
    corners = floats([0, rule.alpha * target, target, 1.3 * max(target, ssb)])
    marks: list[Mark] = [
        Rule(target, vertical=True),
        Line(corners, rule.f[at] * np.array([0, 0, 1, 1]), "Rule", color=theme.VERMILION),
        Points([ssb], [series.f.p50[0]], f"F in {said.when(year)}", size=18, filled=False),
        Points([ssb], [f], f"F for {said.when(year + 1)}", size=26),
        Note(
            ssb,
            f,
            words.rate(f) if name else f"{year + 1}: {words.rate(f)}",
            side="above",
            bold=True,
        ),
    ]
    if not name:
        marks.append(
            Note(ssb, series.f.p50[0], f"{year}: {words.rate(series.f.p50[0])}", side="below")
        )
        marks.append(
            Note(target, 0.06 * rule.f[at], f"{said.target_name(result)} {words.estimate(target)}")
        )
    names = said.quantity_words(result.stock, "ssb")
    across = names.heading if name else f"{names.long} ({names.unit}) in the year before"
    top = 1.2 * max(rule.f.max(), result.scenarios[0].f.p50[0])
    return Panel(Axis(across), Axis(high=top), marks, name)
