"""A projection's risks, its threshold rule and its tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, floats
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Axis, Chart, Heat, Line, Mark, Note, Panel, Points, Rule
from engine.council.project import Projection
from engine.council.summaries import QUANTITIES, Outcome, Series
from engine.dynamics.f_scale import shown_f
from engine.exhibits.council import fans as fans
from engine.exhibits.council import fans as said
from engine.projection.fishing import Threshold

_SHADES = ("#F4F4F4", "#F5B95F", "#C4471C", "#6E1A08")
_CHANCES = {
    "probability_below_target": "Below target",
    "probability_below_limit": "Below limit",
    "probability_capped": "Falls short",
}


def risk_chart(result: Projection) -> Chart:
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
    if result.simulations == 1:
        title = f"SSB is {'below' if last[name].max() else 'not below'} the {name} in {year}"
    if len(labels) > 1:
        title = f"Riskiest scenario: {title}"
    return Chart(
        title=title,
        subtitle=said.method(result),
        reading=(
            "Each cell is the share of a scenario's simulations in which that year's spawning "
            f"biomass is below the level named. Darker is riskier. {result.randomness}"
            if result.simulations > 1
            else f"Each cell says whether spawning biomass is below the level. {result.randomness}"
        ),
        panels=panels,
        share_y=True,
    )


def threshold(result: Projection) -> Chart:
    rule, first, year = result.rule, result.scenarios[0], result.years[0]
    assert rule is not None
    parts: dict[str, Series] = dict(first.regions) if rule.ssb.size > 1 else {"": first}
    ssb = floats([series.ssb.p50[0] for series in parts.values()])
    rule = replace(rule, f=floats([shown_f(result.stock, f) for f in rule.f]))
    rates = rule.rates(ssb[:, None])[: ssb.size, 0]
    panels = [
        _rule_panel(result, rule, at, name, series, rates[at])
        for at, (name, series) in enumerate(parts.items())
    ]
    title = f"The threshold rule sets F = {said.span(rates, words.rate)} for {said.when(year + 1)}"
    if ssb.size == 1 and rule.ssb[0] > 0:
        title = f"At {words.percent(ssb[0] / rule.ssb[0])} of the target, t{title[1:]}"
    names = said.quantity_words(result.stock, "ssb")
    return Chart(
        title=title,
        subtitle=f"SPoRC's threshold rule: F on last year's {names.short}. {result.stock.name}",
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
        level = words.spr_name(result.stock.settings.spr_target, "B")
        marks.append(Note(target, 0.06 * rule.f[at], f"{level} {words.estimate(target)}"))
    names = said.quantity_words(result.stock, "ssb")
    across = names.heading if name else f"{names.long} ({names.unit}) in the year before"
    top = 1.2 * max(rule.f.max(), result.scenarios[0].f.p50[0])
    return Panel(Axis(across), Axis(high=top), marks, name)


def summary(result: Projection) -> Listing:
    outcomes, years = result.scenarios, result.years
    ssb, unit = said.quantity_words(result.stock, "ssb"), result.stock.unit
    step = min(1, years.size - 1)

    def field(heading: str, of: Callable[[Outcome], Any], show: words.Show) -> Field:
        return Field(heading, [of(outcome) for outcome in outcomes], show)

    fields = [
        Field("Scenario", [said.flagged_label(result, outcome) for outcome in outcomes]),
        field(
            f"Catch in {said.when(years[step])} ({unit})", lambda o: o.catch.p50[step], words.tonnes
        ),
        field(f"Mean yearly catch ({unit})", lambda o: o.catch.mean[step:].mean(), words.tonnes),
        field(
            f"{ssb.short} in {said.when(years[-1])} ({ssb.unit})", lambda o: o.ssb.p50[-1], ssb.show
        ),
    ]
    for key, heading in _chances(outcomes).items():
        last = [getattr(outcome, key)[-1] for outcome in outcomes]
        fields.append(Field(f"{heading} in {said.when(years[-1])}", last, said.chance(result)))
    if result.ssb_limit is not None and step:
        heading = f"Ever below limit after {said.when(years[0])}"
        fields.append(field(heading, lambda o: o.probability_ever_below_limit, said.chance(result)))
    return Listing(f"Scenarios for {result.stock.name}", fields, note=_note(result))


def risk(result: Projection) -> Listing:
    """Each scenario's catch and chances, in the next few years and some later ones."""
    steps, rows = said.telling_steps(result.years.size, 9), []
    for outcome in result.scenarios:
        name = said.flagged_label(result, outcome)
        rows.append((name, f"Catch ({result.stock.unit})", outcome.catch.p50, words.tonnes))
        chances = _chances([outcome]).items()
        rows += [
            (name, said_as, getattr(outcome, key), said.chance(result)) for key, said_as in chances
        ]
    names, measures, values, shows = zip(*rows, strict=True)
    fields = [Field("Scenario", names), Field("Measure", measures)]
    fields += [Field(str(result.years[at]), [row[at] for row in values], shows) for at in steps]
    return Listing(f"Risk table of {result.stock.name}", fields, note=_note(result), printed=False)


def by_year(result: Projection) -> Listing:
    outcomes = result.scenarios
    fields = [*_keys(result), *_medians(result, outcomes)]
    if result.simulations > 1:
        name = said.quantity_words(result.stock, "ssb").short
        fields.insert(3, Field(f"{name} 5%", _joined(outcome.ssb.p05 for outcome in outcomes)))
        fields.insert(4, Field(f"{name} 95%", _joined(outcome.ssb.p95 for outcome in outcomes)))
    if result.has_discards:
        landings = _joined(outcome.landings.p50 for outcome in outcomes)
        fields.append(Field(f"Landings ({result.stock.unit})", landings, words.tonnes))
    for key, heading in _chances(outcomes).items():
        fields.append(
            Field(heading, _joined(getattr(o, key) for o in outcomes), said.chance(result))
        )
    return Listing(f"{result.stock.name}, year by year", fields, note=_note(result))


def regions(result: Projection) -> Listing:
    each = [series for outcome in result.scenarios for series in outcome.regions.values()]
    fields = [*_keys(result, "Region", result.stock.axes.regions), *_medians(result, each)]
    return Listing(f"{result.stock.name} by region, at the median", fields, printed=False)


def fleets(result: Projection) -> Listing:
    catches = (catch.p50 for outcome in result.scenarios for catch in outcome.fleets.values())
    fields = _keys(result, "Fleet", list(result.scenarios[0].fleets))
    fields.append(Field(f"Catch ({result.stock.unit})", _joined(catches), words.tonnes))
    return Listing(f"{result.stock.name} by fleet, at the median", fields, printed=False)


def _joined(series: Iterable[Floats]) -> Floats:
    return np.concatenate(list(series))


def _keys(result: Projection, kind: str = "", parts: Sequence[str] = ("",)) -> list[Field]:
    labels = [said.label(result, outcome) for outcome in result.scenarios]
    rows = [(name, part, year) for name in labels for part in parts for year in result.years]
    names, places, years = zip(*rows, strict=True)
    place = [Field(kind, places)] if kind else []
    return [Field("Scenario", names), *place, Field("Year", years, words.year)]


def _medians(result: Projection, each: Sequence[Series]) -> list[Field]:
    fields = []
    for quantity in QUANTITIES:
        names = said.quantity_words(result.stock, quantity)
        values = _joined(getattr(series, quantity).p50 for series in each)
        fields.append(Field(names.heading, values, names.show))
    return fields


def _chances(outcomes: Sequence[Outcome]) -> dict[str, str]:
    """Those that exist. A catch that never falls short needs no column."""
    shown = {key: getattr(outcomes[0], key) is not None for key in _CHANCES}
    shown["probability_capped"] = any(o.probability_capped.any() for o in outcomes)
    return {key: heading for key, heading in _CHANCES.items() if shown[key]}


def _note(result: Projection) -> str:
    unit = said.quantity_words(result.stock, "ssb").unit
    levels = {f"target ({said.target_name(result)})": result.ssb_target, "limit": result.ssb_limit}
    parts = [
        f"The {name} is {words.estimate(level)} {unit}."
        for name, level in levels.items()
        if level is not None
    ]
    return " ".join([*parts, result.randomness])


def charts_of(result: Projection) -> Charts:
    """A quantity's name, alone or followed by one of the keys of `places`."""
    charts = {quantity: partial(fans.fans, result, quantity) for quantity in QUANTITIES}
    if result.has_discards:
        charts["landings"] = partial(fans.fans, result, "landings")
    if result.ssb_target is not None or result.ssb_limit is not None:
        charts["risk"] = partial(risk_chart, result)
    if result.rule:
        charts["rule"] = partial(threshold, result)
    first = result.scenarios[0]
    for quantity in QUANTITIES if first.regions else ():
        charts[f"{quantity}_regions"] = partial(fans.medians, result, quantity, "region")
        for at, region in enumerate(first.regions, 1):
            charts[f"{quantity}_region_{at}"] = partial(fans.fans, result, quantity, region=region)
    if first.fleets:
        charts["catch_fleets"] = partial(fans.medians, result, "catch", "fleet")
    for at, fleet in enumerate(first.fleets, 1):
        charts[f"catch_fleet_{at}"] = partial(fans.fans, result, "catch", fleet=fleet)
    return charts


def listings_of(result: Projection) -> Listings:
    first = result.scenarios[0]
    built = {"summary": summary, "risk": risk, "by_year": by_year}
    built |= {"regions": regions} if first.regions else {}
    built |= {"fleets": fleets} if first.fleets else {}
    return {name: partial(build, result) for name, build in built.items()}


def places(result: Projection, quantity: str) -> dict[str, str]:
    """The parts of the stock that `quantity` has charts for: the end of the name, and words."""
    first, found = result.scenarios[0], {"": "Whole stock"}
    parts = {"region": first.regions, "fleet": first.fleets if quantity == "catch" else {}}
    for kind, names in parts.items():
        if names and quantity in QUANTITIES:
            found[f"_{kind}s"] = f"Every {kind}"
            found |= {f"_{kind}_{at}": name for at, name in enumerate(names, 1)}
    return found
