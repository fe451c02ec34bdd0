"""A limit from catches and an index: its factors, the data behind them, and alternatives."""

from collections.abc import Iterator
from functools import partial
from itertools import accumulate, pairwise
from math import ceil
from operator import mul

import numpy as np

from engine.base import words
from engine.base.words import in_sentence
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import YEARS, Axis, Band, Bars, Chart, Line, Mark, Note, Panel, Points
from engine.charts.marks import Rule as Level
from engine.charts.panels import limit_rule
from engine.charts.waterfall import Row, Step, Total, waterfall_panel
from engine.council.index_advice import STATUS_UNKNOWN, IndexAdvice, IndexAlternative
from engine.council.index_rules.rule import Evidence, IndexRule, Smooth
from engine.exhibits.council.wording import like
from engine.stock.settings import SETTINGS, setting_text

_IN_STOCK_UNIT = ("catch", "previous_advice", "biomass")
_COLORS = {
    **dict.fromkeys(("trend", "biomass", "index", "safeguard"), theme.SKY),
    **dict.fromkeys(("catch", "previous_advice", "harvest_rate", "length"), theme.VERMILION),
    "natural_mortality": theme.PINK,
}
_PANELS_IN_ROW = 3
_PAST_YEARS = 20


def charts_of(result: IndexAdvice) -> Charts:
    charts = {"factors": _factors_chart, "index": _index_chart, "limits": _limits_chart}
    if result.alternatives:
        charts["alternatives"] = _alternatives_chart
    return {name: partial(build, result) for name, build in charts.items()}


def listings_of(result: IndexAdvice) -> Listings:
    listings = {"limits": _limits_listing, "factors": _factors_listing, "index": _index_listing}
    if result.alternatives:
        listings["alternatives"] = _alternatives_listing
    if result.reconciliation:
        listings["reconciliation"] = _reconciliation_listing
    return {name: partial(build, result) for name, build in listings.items()}


def factor_color(name: str) -> str:
    return _COLORS.get(name, theme.GREY)


def factor_show(name: str) -> words.Show:
    """A pure number keeps four figures, so that the room's own product comes out the same."""
    return catch_show if name in _IN_STOCK_UNIT else partial(words.brief, figures=4)


def catch_show(value: float | None) -> str:
    return catches_like(value or 0)(value)


def catches_like(scale: float) -> words.Show:
    """Whole tonnes from 100 up, as these rules' advice sheets print them."""
    return words.whole if scale >= 100 else like(scale)


def large_figures(result: IndexAdvice) -> list[list[tuple[str, str]]]:
    limits, unit = result.limits, result.stock.unit
    rows = [
        [(f"{limits.year} {in_sentence(name)}", f"{catch_show(value)} {unit}")]
        for name, value in _named_limits(result).items()
    ]
    if limits.advice_change is not None:
        rows.append([("From the advice in force", _change(limits.advice_change))])
    return [*rows, [("Stock status", "unknown")]]


def _named_limits(result: IndexAdvice) -> dict[str, float]:
    limits = result.limits
    named = {"OFL": limits.ofl, result.rule.limit_name: limits.abc, "Landings": limits.landings}
    return {name: value for name, value in named.items() if value is not None}


def _change(share: float | None) -> str:
    return words.signed(words.percent)(share and round(share, 9))


def _headline(result: IndexAdvice) -> str:
    limits, name = result.limits, in_sentence(result.rule.limit_name)
    said = f"The {limits.year} {name} is {catch_show(limits.abc)} {result.stock.unit}"
    if not (change := round(limits.advice_change or 0, 9)):
        return said
    return f"{said}, {'up' if change > 0 else 'down'} {words.percent(abs(change))}"


def _stamp(result: IndexAdvice) -> str:
    return f"{result.stock.name}; {result.rule.title} rule"


def _running_products(rule: IndexRule) -> list[float]:
    return list(accumulate(rule.factors_of("abc").values(), mul))


def _factors_chart(result: IndexAdvice) -> Chart:
    rule, lead = result.rule, result.rule.factors_to_a_catch
    names, products = list(rule.factors), _running_products(rule)[lead - 1 :]
    labels = [rule.factors[name].label for name in names[:lead]]
    opening = " \u00d7 ".join([labels[0], *map(in_sentence, labels[1:])])
    rows: list[Row] = [
        Total(f"OFL: {in_sentence(opening)}" if rule.has_ofl else opening, products[0])
    ]
    for name, (before, after) in zip(names[lead:], pairwise(products), strict=True):
        factor = rule.factors[name]
        if name == "stability" and factor.value != 1:
            rows.append(Total("Before the clause", before))
        label = f"{factor.label} \u00d7 {words.brief(factor.value)}"
        rows.append(Step(label, after - before, factor_color(name)))
    rows.append(Total(f"{rule.limit_name}, {rule.year}", products[-1]))
    axis = f"Catch ({result.stock.unit})"
    return Chart(
        title=_headline(result),
        subtitle=f"{_stamp(result)}; status unknown",
        reading=(
            "Read downwards. Each factor multiplies the figure above it, and its bar is the catch "
            "that this adds or takes away."
        ),
        panels=[waterfall_panel(rows, axis, catches_like(max(products)))],
    )


def _factors_listing(result: IndexAdvice) -> Listing:
    rule, unit = result.rule, result.stock.unit
    factors, products = rule.factors, _running_products(rule)
    running = [p if at + 1 >= rule.factors_to_a_catch else "" for at, p in enumerate(products)]
    labels = [f.label + f" ({unit})" * (name in _IN_STOCK_UNIT) for name, f in factors.items()]
    fields = [
        Field("Factor", labels),
        Field("Value", [f.value for f in factors.values()], list(map(factor_show, factors))),
        Field("Source", [factor.source for factor in factors.values()]),
        Field(f"Product so far ({unit})", running, catch_show),
    ]
    title = f"The {rule.year} {in_sentence(rule.limit_name)}, factor by factor"
    return Listing(title, fields, note=f"Rule: {rule.source}")


def _limits_listing(result: IndexAdvice) -> Listing:
    limits, stock = result.limits, result.stock
    fields = [Field("From", [limits.year], words.year)]
    fields += [
        Field(f"{name} ({stock.unit})", [value], catch_show)
        for name, value in _named_limits(result).items()
    ]
    if limits.advice_change is not None:
        fields.append(Field("From the advice in force", [limits.advice_change], _change))
    notes = ["The limit stands until the next assessment."]
    if result.rule.limit_name == "ABC":
        notes.append("The ACL is taken to equal the ABC.")
        notes += ["This rule gives no OFL."] * (limits.ofl is None)
    title = f"Limits for {stock.name}, {result.rule.title} rule"
    return Listing(title, fields, note=" ".join([*notes, STATUS_UNKNOWN]))


def _limits_chart(result: IndexAdvice) -> Chart:
    stock, limits = result.stock, result.limits
    catches, years = stock.series("catch"), stock.years
    shown = (years <= stock.terminal_year) & (years > stock.terminal_year - _PAST_YEARS)
    shown &= catches >= 0
    marks: list[Mark] = [Bars(years[shown], catches[shown], "Past catch")] * bool(shown.any())
    name = result.rule.limit_name
    marks.append(Bars([limits.year], [limits.abc], name, color=theme.BLUE))
    marks.append(Level(limits.abc, f"{name} {catch_show(limits.abc)}", color=theme.BLUE))
    if limits.ofl is not None:
        marks.append(limit_rule("OFL", limits.ofl, catch_show))
    axis = (
        YEARS
        if shown.any()
        else Axis("Year", zero=False, whole=True, low=limits.year - 3, high=limits.year + 3)
    )
    return Chart(
        title=_headline(result),
        subtitle=_stamp(result),
        reading="The blue bar is the limit, and any grey ones are past catches.",
        panels=[Panel(axis, Axis(f"Catch ({stock.unit})"), marks)],
    )


def _index_chart(result: IndexAdvice) -> Chart:
    seen, unit = result.rule.evidence(), result.stock.unit
    panels = [_smooth_panel(smooth, seen, unit) for smooth in seen.smooths]
    rows = ceil(len(panels) / _PANELS_IN_ROW)
    return Chart(
        title=seen.finding,
        subtitle=_stamp(result),
        reading=seen.reading,
        panels=panels or [_periods_panel(seen, unit)],
        columns=min(len(panels), _PANELS_IN_ROW),
        height=max(1.0, 0.6 * rows),
    )


def _smooth_panel(smooth: Smooth, seen: Evidence, unit: str) -> Panel:
    observed, fitted = smooth.observed, smooth.fitted
    marks: list[Mark] = [Band(fitted.years, *smooth.band, "95% interval")] if smooth.band else []
    label = catch_show(fitted.values[-1]) if smooth.band else ""
    marks.append(Line(fitted.years, fitted.values, "Smooth", color=theme.BLUE, label=label))
    if used := seen.series:
        marks.append(Line(used.years, used.values, "Trend", color=theme.VERMILION, width=8))
    marks.append(Points(observed.years, observed.values, "Survey", filled=False))
    axis = Axis(f"Survey biomass ({unit})" if smooth.band else "Survey index")
    return Panel(YEARS, axis, marks, fitted.name if len(seen.smooths) > 1 else "")


def _periods_panel(seen: Evidence, unit: str) -> Panel:
    series = seen.series
    assert series is not None
    is_catch = series.column == "catch"
    show = catch_show if is_catch else words.estimate
    marks: list[Mark] = [
        Bars(series.years, series.values, "Catch")
        if is_catch
        else Line(series.years, series.values, "Index", markers="filled", width=theme.THIN_LINE)
    ]
    if seen.trigger is not None:
        marks.append(limit_rule("Trigger", seen.trigger))
    for period in seen.periods:
        ends, level = [period.first - 0.4, period.last + 0.4], period.level
        marks.append(Line(ends, [level, level], period.span, color=theme.VERMILION, width=8))
        marks.append(Note(float(np.mean(ends)), level, show(level), side="above", bold=True))
    return Panel(YEARS, Axis(f"Catch ({unit})" if is_catch else f"Index: {series.name}"), marks)


def _index_listing(result: IndexAdvice) -> Listing:
    seen = result.rule.evidence()
    columns = {}
    for smooth in seen.smooths:
        name, fitted = smooth.fitted.name, smooth.fitted
        columns[f"Index: {name}"] = smooth.observed.years, smooth.observed.values
        columns[f"Smooth of {name}"] = fitted.years, fitted.values
        for end, values in zip(("2.5%", "97.5%"), smooth.band or (), strict=False):
            columns[f"{end} of {name}"] = fitted.years, values
    if not columns and (series := seen.series):
        heading = f"Catch ({result.stock.unit})" if series.column == "catch" else "Index"
        columns[heading] = series.years, series.values
    years = sorted({year for known, _ in columns.values() for year in known.tolist()}, reverse=True)
    fields = [Field("Year", years, words.year)]
    for heading, (known, values) in columns.items():
        by_year = dict(zip(known.tolist(), values.tolist(), strict=True))
        fields.append(Field(heading, [by_year.get(year) for year in years], words.tonnes))
    return Listing(seen.finding, fields, printed=False)


def _marked(result: IndexAdvice, alternative: IndexAlternative) -> str:
    name = alternative.proposal.name
    return name + " (chosen)" * (name == result.chosen)


def _range(result: IndexAdvice) -> str:
    abcs, unit = [each.limits.abc for each in result.alternatives], result.stock.unit
    low, high = catch_show(min(abcs)), catch_show(max(abcs))
    if low == high:
        return f"The limit is {low} {unit}" + " under each" * (len(abcs) > 1)
    return f"The limit runs from {low} to {high} {unit}"


def _alternatives_chart(result: IndexAdvice) -> Chart:
    compared, stock = result.alternatives, result.stock
    abcs = [each.limits.abc for each in compared]
    labels = list(map(catch_show, abcs))
    marks: list[Mark] = [
        Bars(np.arange(len(abcs)), abcs, "Limit", color=theme.SKY, horizontal=True, labels=labels)
    ]
    if previous := stock.settings.previous_advice:
        marks.insert(0, Level(previous, f"In force {catch_show(previous)}", vertical=True))
    names = Axis(categories=[_marked(result, each) for each in compared])
    return Chart(
        title=_range(result),
        subtitle=f"{stock.name}; status unknown",
        reading="Each bar is an alternative's limit. These rules project nothing, so give no risk.",
        panels=[Panel(Axis(f"Catch ({stock.unit})"), names, marks)],
        height=max(1.0, len(compared) / 12),
    )


def _alternatives_listing(result: IndexAdvice) -> Listing:
    compared, unit = result.alternatives, result.stock.unit

    def columns() -> Iterator[Field]:
        shows = {
            "year": ("From", words.year),
            "ofl": (f"OFL ({unit})", catch_show),
            "abc": (f"{result.rule.limit_name} ({unit})", catch_show),
            "landings": (f"Landings ({unit})", catch_show),
            "advice_change": ("From the advice in force", _change),
        }
        for key, (heading, show) in shows.items():
            values = [getattr(each.limits, key) for each in compared]
            if any(value is not None for value in values):
                yield Field(heading, values, show)

    def changed(alternative: IndexAlternative) -> str:
        changes = (each for each in alternative.proposal.changes.items() if each[0] != "rule")
        said = (f"{SETTINGS[k].label}: {setting_text(k, new) or 'cleared'}" for k, new in changes)
        return "; ".join(said) or "none"

    fields = [
        Field("Alternative", [_marked(result, each) for each in compared]),
        *columns(),
        Field("Rule", [each.rule.title for each in compared]),
        Field("Settings changed", list(map(changed, compared))),
    ]
    return Listing(_range(result), fields, note=STATUS_UNKNOWN)


def _reconciliation_listing(result: IndexAdvice) -> Listing:
    checks, unit = result.reconciliation, result.stock.unit
    fields = [
        Field("Year", [check.year for check in checks], words.year),
        Field("Quantity", [f"{check.quantity.upper()} ({unit})" for check in checks]),
        Field("Official", [check.official for check in checks], catch_show),
        Field("Computed", [check.computed for check in checks], catch_show),
        Field("Check", ["agrees" if check.agrees else "DIFFERS by over 1%" for check in checks]),
    ]
    apart = sum(not check.agrees for check in checks)
    title = f"Over 1% from the official figure: {apart} of {len(checks)}"
    matched = "Every official figure is matched within 1%"
    return Listing(title if apart else matched, fields, note="Nothing is tuned to force agreement.")
