"""A projection's fans, a panel for each scenario on one scale, and the words for its parts."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.base.units import count_unit
from engine.charts import theme
from engine.charts.marks import YEARS, Axis, Chart, Line, Panel, Rule, Values
from engine.charts.panels import (
    FAN_READING,
    fan_panel,
    limit_rule,
    target_rule,
)
from engine.council.project import Projection
from engine.council.summaries import Outcome, Summary
from engine.dynamics.f_scale import scale_in_force, shown_f
from engine.dynamics.recruitment import regional_history
from engine.stock.stock import Stock

RECRUITS = {
    "mean": "mean recruitment",
    "zero": "no recruits",
    "curve": "recruits from the stock-recruit curve",
    "inverse_gaussian": "inverse Gaussian recruits",
    "empirical": "recruits drawn from past years",
    "empirical_cdf": "recruits drawn from the past distribution",
    "table": "recruits from the assessment's own models",
    "ensemble": "recruits from fitted stock-recruit curves",
}
_ON_SSB = ("curve", "table", "ensemble")
_MOST_ACROSS = 4
_YEARS_OF_HISTORY = 20  # when panels share the width


class Quantity(NamedTuple):
    short: str
    long: str
    unit: str
    show: words.Show

    @property
    def heading(self) -> str:
        return f"{self.short} ({self.unit})"


def quantity_words(stock: Stock, quantity: str) -> Quantity:
    ssb = ("SSB", "Spawning biomass, SSB") if stock.ssb_is_biomass else ("Spawning output",) * 2
    ssb_unit = stock.unit if stock.ssb_is_biomass else "relative units"
    count = count_unit(stock.unit)
    return {
        "ssb": Quantity(*ssb, ssb_unit, words.estimate),
        "catch": Quantity("Catch", "Catch", stock.unit, words.tonnes),
        "landings": Quantity("Landings", "Landings", stock.unit, words.tonnes),
        "recruits": Quantity("Recruits", "Recruits", count, words.estimate),
        "f": Quantity("F", "Fishing mortality, F", "per year", words.rate),
    }[quantity]


def label(result: Projection, outcome: Outcome) -> str:
    """The user's name for a scenario, else what it does."""
    scenario, stock = outcome.scenario, result.stock
    if scenario.title:
        return textwrap.shorten(scenario.title, 60, placeholder="") or scenario.title[:60]
    if scenario.amounts and not any(scenario.amounts):
        return "No fishing"
    amounts = [words.as_given(amount) for amount in scenario.amounts]
    steps = " then ".join(amounts) if len(amounts) < 4 else f"{amounts[0]} ... {amounts[-1]}"
    return {
        "official": _official_label(result),
        "threshold": "SPoRC's threshold rule",
        "f=current": f"F as in {when(result.years[0])}",
        "f=spr": words.spr_name(stock.settings.spr_target),
        "f=msy": "Fmsy",
        "f": f"F {steps}",
        "catch": f"Catch {steps} {stock.unit}",
    }[scenario.kind]


def _official_label(result: Projection) -> str:
    if result.council is None or result.stock.settings.rule == "assessment":
        return "The assessment's forecast" if result.stock.settings.rule else "As stated"
    return f"{result.council.title} rule"


def flagged_label(result: Projection, outcome: Outcome) -> str:
    """`label`, saying so if the catch cannot always be taken."""
    share = outcome.probability_capped.max()
    flag = " (falls short)" if share == 1 else " (can fall short)" if share else ""
    return label(result, outcome) + flag


def when(year: int) -> str:
    """A stock with no calendar counts its years from 1."""
    return str(year) if year > 1000 else f"year {year}"


def target_name(result: Projection) -> str:
    if result.council:
        return result.council.ssb_msy_name
    return words.spr_name(result.stock.settings.spr_target, "B")


def limit_name(result: Projection) -> str:
    rule = result.council
    return rule.terms.threshold if rule and rule.ssb_threshold == result.ssb_limit else "Limit"


def method(result: Projection) -> str:
    """The subtitle: the stock, and how its future was made."""
    parts = [result.stock.name, RECRUITS[result.stock.settings.recruitment_model]]
    if result.seed is not None and result.stock.settings.recruitment_model in ("mean", "curve"):
        parts[-1] += f", sigma {words.as_given(result.stock.settings.recruitment_sigma)}"
    count = result.simulations
    parts.append(f"{count:,} simulations" if count > 1 else "one run")
    if result.equilibrium_f is not None:
        parts.append(f"assumed equilibrium, F {words.rate(result.equilibrium_f)}")
    return "; ".join(parts)


def chance(result: Projection) -> words.Show:
    """With nothing random there is no chance, only a yes or a no."""
    return words.chance if result.simulations > 1 else _whether


def _whether(share: float | None) -> str:
    return words.ABSENT if share is None else "yes" if share else "no"


def span(values: Iterable[float], show: words.Show) -> str:
    """The lowest to the highest, or one figure if they read alike."""
    rising = sorted(values)
    return " to ".join(dict.fromkeys(map(show, (rising[0], rising[-1]))))


def telling_steps(years: int, most: int) -> list[int]:
    """At `most` this many of a projection's years: the first few, then evenly to the last."""
    if years <= most:
        return list(range(years))
    near = most // 2
    gap = (years - 1 - near) / (most - 1 - near)
    return [*range(near), *(near + round(at * gap) for at in range(most - near))]


def fans(result: Projection, quantity: str, region: str = "", fleet: str = "") -> Chart:
    """One quantity of the whole stock, or of one region or fleet."""
    names = quantity_words(result.stock, quantity)
    summaries = [
        outcome.fleets[fleet] if fleet else getattr(outcome.regions.get(region, outcome), quantity)
        for outcome in result.scenarios
    ]
    titles = [flagged_label(result, outcome) for outcome in result.scenarios]
    if quantity == "recruits" and result.stock.settings.recruitment_model not in _ON_SSB:
        summaries, titles = summaries[:1], ["The same in every scenario" * (len(titles) > 1)]
    history = None if fleet else _history(result, quantity, region, len(titles))
    rules = [] if region or fleet else _rules(result, quantity)
    across = _across(len(titles))
    panels = [
        fan_panel(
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
        subtitle=f"{names.long} ({names.unit}){where}. {method(result)}",
        reading=_reading(result, quantity, summaries[0]),
        panels=panels,
        columns=across,
        share_x=True,
        share_y=True,
    )


def medians(result: Projection, quantity: str, kind: str) -> Chart:
    """The median of every region, or of every fleet, drawn together."""
    names, across = quantity_words(result.stock, quantity), _across(len(result.scenarios))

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
        panels.append(Panel(YEARS, Axis(), lines, flagged_label(result, outcome)))
    first = result.scenarios[0]
    ends = {name: part.p50[-1] for name, part in parts(first).items()}
    leaders = [name for name, end in ends.items() if end == max(ends.values())]
    title = f"{names.short} in {when(result.years[-1])}: highest for {leaders[0]}"
    if len(leaders) > 1:
        title = f"{names.short} in {when(result.years[-1])}: no one {kind} is highest"
    return Chart(
        title=title + (f" under {label(result, first)}" if len(panels) > 1 else ""),
        subtitle=f"{names.long} ({names.unit}) by {kind}. {method(result)}",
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
    if quantity == "f" and scale_in_force(stock):
        quantity = "reported_f"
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
        rules.append(target_rule(target_name(result), result.ssb_target))
    if quantity == "ssb" and result.ssb_limit:
        rules.append(limit_rule(limit_name(result), result.ssb_limit))
    if quantity == "f" and result.council:
        rules.append(target_rule(result.council.f_msy_name, result.council.f_msy, words.rate))
    elif quantity == "f" and result.rule and not np.ptp(result.rule.f):
        name = words.spr_name(result.stock.settings.spr_target)
        rules.append(target_rule(name, shown_f(result.stock, result.rule.f[0]), words.rate))
    return rules


def _finding(result: Projection, quantity: str, summaries: Sequence[Summary], part: str) -> str:
    names, years = quantity_words(result.stock, quantity), result.years
    risks = [outcome.probability_below_target for outcome in result.scenarios]
    chances = [1 - below[-1] for below in risks if below is not None]
    is_open = any(0 < chance < 1 for chance in chances)
    if quantity == "ssb" and not part and is_open:
        said = span(chances, chance(result))
        if " to " in said:
            return f"Chance of being at or above target in {when(years[-1])}: {said}"
        return f"{said} chance of being at or above the target in {when(years[-1])}"
    short = [outcome for outcome in result.scenarios if outcome.probability_capped.any()]
    if quantity in ("catch", "f") and not part and short:
        year = min(years[outcome.probability_capped > 0][0] for outcome in short)
        worst = max(outcome.probability_capped.max() for outcome in short)
        which = "A catch asked for" if len(summaries) > 1 else "The catch asked for"
        fails = "cannot" if worst == 1 else "might not"
        return f"{which} {fails} be taken, first in {when(year)}"
    step = min(1, years.size - 1) if quantity in ("catch", "landings", "f") else -1
    amount = span((summary.p50[step] for summary in summaries), names.show)
    unit = {"f": "", "recruits": f" ({names.unit})"}.get(quantity, f" {names.unit}")
    subject = f"{part}: {names.short}" if part else names.short
    if " to " in amount:
        runs = "run" if quantity in ("landings", "recruits") else "runs"
        return f"{subject} in {when(years[step])} {runs} from {amount}{unit} among the scenarios"
    about = "about " * any(summary.sd[step] for summary in summaries)
    return f"{subject} in {when(years[step])} would be {about}{amount}{unit}"


def _reading(result: Projection, quantity: str, summary: Summary) -> str:
    parts = ["This is the catch really taken."] * (quantity == "catch")
    if result.simulations > 1:
        parts.append(FAN_READING)
        parts += ["Thin lines are single simulations."] * bool(len(summary.paths))
        parts += ["All scenarios meet the same luck."] * (len(result.scenarios) > 1)
        parts.append(result.randomness)
    else:
        parts.append("This is one run, so the line does not show how uncertain the future is.")
    return " ".join(parts)
