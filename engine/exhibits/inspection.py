"""What was read, drawn and listed, with the assessment's official figures beside ours."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.base import words
from engine.base.errors import InputError
from engine.base.units import count_unit, weight_unit
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import YEARS, Axis, Bars, Chart, Line, Mark, Panel
from engine.council.check import check_of
from engine.equilibrium.points import Point, spr_point
from engine.exhibits.council.check import cells_listing, check_listing
from engine.exhibits.schedules import schedules_chart
from engine.loading.inspection import Inspection
from engine.loading.official import (
    LABELS,
    agrees,
    difference,
    has_own_recruitment,
    scale_of_f,
    target_recruitment,
    uses_own_recruitment,
)
from engine.loading.witnesses import APART, ROUGHLY_APART
from engine.stock.schema import WHOLE_KEYS
from engine.stock.settings import SETTINGS, setting_text
from engine.stock.stock import Stock

_TOTALS = ("ssb_spr", "yield_spr")
_PRINTED_ROWS = 200


def official_listings(stock: Stock) -> Listings:
    listings: dict[str, Callable[[], Listing]] = {}
    checked = [name for name in LABELS if name in stock.recomputed and name in stock.official]
    if checked:
        listings["official_check"] = lambda: _check(stock, checked)
    if has_own_recruitment(stock) and (point := _at_official_target(stock)) and point.ssb:
        listings["official_totals"] = lambda: _totals(stock, point)
    shown = [*checked, *(_TOTALS if "official_totals" in listings else ())]
    if others := [n for n in LABELS if stock.official.get(n) is not None and n not in shown]:
        listings["official_figures"] = lambda: _figures(stock, others)
    return listings


def _at_official_target(stock: Stock) -> Point | None:
    target = stock.official.get("spr_target") or 0
    try:
        return spr_point(stock, target) if 0 < target < 1 else None
    except InputError:  # `inspect` shows a stock that other verbs would refuse
        return None


def _label(stock: Stock, name: str) -> str:
    target = stock.official.get("spr_target")
    if name == "f_spr" and target:
        return words.spr_name(target)
    ssb_unit = stock.unit if stock.ssb_is_biomass else "spawning output"
    if name.startswith("f_"):
        return LABELS[name]
    if "per_recruit" in name:
        return f"{LABELS[name]} ({'kg' if 'yield' in name or stock.ssb_is_biomass else ssb_unit})"
    return f"{LABELS[name]} ({ssb_unit if 'ssb' in name else stock.unit})"


def _five_figures(value: float | None) -> str:
    """Enough to show where two figures part."""
    return words.ABSENT if value is None else words.significant(abs(value), 5)


def _gap(value: float | None) -> str:
    if value is None:
        return ""
    text = f"{100 * abs(value):,.{2 if abs(value) < 0.1 else 0}f}%"
    return text if abs(value) < 5e-5 else ("+" if value > 0 else words.MINUS) + text


def _side_by_side(
    labels: list[str], theirs: list[float | None], ours: list[float | None], heading: str
) -> list[Field]:
    pairs = list(zip(theirs, ours, strict=True))
    return [
        Field("Quantity", labels),
        Field("Official", theirs, _five_figures),
        Field(heading, ours, _five_figures),
        Field("Difference", [difference(*pair) for pair in pairs], _gap),
        Field("Within 1%?", ["agrees" if agrees(*pair) else "DIFFERS" for pair in pairs]),
    ]


def _check(stock: Stock, names: list[str]) -> Listing:
    theirs, ours = ([each[name] for name in names] for each in (stock.official, stock.recomputed))
    apart = sum(not agrees(*pair) for pair in zip(theirs, ours, strict=True))
    finding = f"{apart} of {len(names)} differ from" if apart else "all agree with"
    note = ["Recomputed from the files as read, before any edit, on the assessment's own terms."]
    if scale := scale_of_f(stock.official):
        note.append(f"F here is {scale}.")
    if (point := _at_official_target(stock.assessed)) and point.f:
        first, last = stock.settings.first_average_year, stock.settings.last_average_year
        averaged = f" with the means of {first}-{last}" if first != last else ""
        note.append(
            f"The other pages use the fully selected F; on that scale {_label(stock, 'f_spr')} is "
            f"{words.rate(point.f)}{averaged}."
        )
    return Listing(
        f"{stock.name}: our figures {finding} the assessment's",
        _side_by_side([_label(stock, name) for name in names], theirs, ours, "Recomputed"),
        note=" ".join(note),
    )


def _totals(stock: Stock, point: Point) -> Listing:
    theirs = [target_recruitment(stock.official), *map(stock.official.get, _TOTALS)]
    ours = [point.recruitment, point.ssb, point.yield_]
    gap = difference(theirs[1], ours[1]) or 0.0
    finding = f"is {words.percent(abs(gap))} {'above' if gap > 0 else 'below'}"
    finding = "agrees with" if agrees(theirs[1], ours[1]) else finding
    labels = [
        f"Recruits a year ({count_unit(stock.unit)})",
        *(_label(stock, name) for name in _TOTALS),
    ]
    basis = "the same" if uses_own_recruitment(stock) else "the setting of mean recruitment"
    if stock.settings.mean_recruitment is None:
        years = stock.past_recruits.years
        basis = f"the mean of the recruits of {years[0]}-{years[-1]}"
    return Listing(
        f"Our SSB target {finding} the official one",
        _side_by_side(labels, theirs, ours, "Yearclass"),
        note="The assessment takes recruits from its stock-recruit curve, where that settles at "
        f"the target. Ours are {basis}.",
    )


def _figures(stock: Stock, names: list[str]) -> Listing:
    scale = scale_of_f(stock.official) or "on the assessment's own scale"
    has_f = any(name.startswith("f_") for name in names)
    return Listing(
        f"Official figures of {stock.name}",
        [
            Field("Quantity", [_label(stock, name) for name in names]),
            Field(
                "Official, and not recomputed",
                [stock.official[name] for name in names],
                words.as_given,
            ),
        ],
        note=f"F here is {scale}: do not set it beside our fully selected F." if has_f else "",
    )


def charts_of(result: Inspection) -> Charts:
    stock, charts = result.stock, {}
    if "at_age" in stock.tables:
        charts["schedules"] = lambda: schedules_chart([stock], f"Read: {describe(stock)}")
    if "history" in stock.tables:
        charts["history"] = lambda: _history(stock)
    return charts


def listings_of(result: Inspection) -> Listings:
    stock = result.stock
    tables = {name: partial(_table, stock, name) for name in stock.tables}
    settings = {"settings": partial(_settings, stock)} if stock.given else {}
    scale = {"scale_check": partial(_scale, result)} if result.witnesses else {}
    checks = {"check": partial(check_listing, stock), "check_cells": partial(cells_listing, stock)}
    return {
        **(checks if check_of(stock).rows else {}),
        **tables,
        **settings,
        **scale,
        **official_listings(stock),
    }


def scale_in_words(result: Inspection) -> str:
    """The check of scale in one line."""
    unit, witnesses = result.stock.unit, result.witnesses
    firm = [each for each in witnesses if not each.is_rough]
    if odd := [each.what for each in witnesses if not each.agrees]:
        return f"in doubt ({'; '.join(odd)}). See the warnings."
    numbers = f"numbers ({count_unit(unit)}), weights ({weight_unit(unit)}) and totals ({unit})"
    if not firm:
        return "not checked, for the files state nothing in two ways."
    furthest = words.percent(max(abs(each.ratio - 1) for each in firm))
    checks = "1 check" if len(firm) == 1 else f"{len(firm)} checks"
    return f"{numbers} are on one scale in {checks}; the widest gap is {furthest}."


def _scale(result: Inspection) -> Listing:
    telling = [each for each in result.witnesses if not (each.is_rough and each.agrees)]
    found = telling or result.witnesses
    verdicts = [
        "DIFFERS" if not each.agrees else "plausible" if each.is_rough else "agrees"
        for each in found
    ]
    finding = "may not share" if "DIFFERS" in verdicts else "show no sign of more than"
    return Listing(
        f"The figures of {result.stock.name} {finding} one scale",
        [
            Field("Quantity", [f"{each.what} ({each.unit})" for each in found]),
            Field("Stated", [each.stated for each in found]),
            Field("Set against", [each.how for each in found]),
            Field("Which gives", [each.ours for each in found]),
            Field("One scale?", verdicts),
        ],
        note="This looks for slips of units in the files as read. Figures agree when within "
        f"{APART} times each other, and a rough one is plausible within {ROUGHLY_APART} times.",
    )


def describe(stock: Stock) -> str:
    """A stock's extent in a few words: "ages 2-29+, two sexes, years 1961-2023"."""
    axes, parts = stock.axes, []
    if axes.ages:
        parts.append(f"ages {axes.ages[0]}-{axes.ages[-1]}{'+' * stock.settings.plus_group}")
    for labels, noun in ((axes.sexes, "sexes"), (axes.fleets, "fleets"), (axes.regions, "regions")):
        if len(labels) > 1:
            parts.append(f"{len(labels)} {noun}")
    if stock.years.size:
        parts.append(f"years {stock.years[0]}-{stock.years[-1]}")
    return ", ".join(parts or stock.tables)


def _history(stock: Stock) -> Chart:
    years, panels = stock.years, []
    titles = {
        "catch": (f"Catch ({stock.unit})", theme.VERMILION),
        "recruits": (f"Recruits ({count_unit(stock.unit)})", theme.SKY),
        "ssb": (f"{'Spawning biomass' if stock.ssb_is_biomass else 'SSB'} ({stock.ssb_unit})", ""),
        "biomass": (f"Total biomass ({stock.unit})", ""),
        "f": ("Fishing mortality (per year)", ""),
    }
    for column, (title, bar_color) in titles.items():
        if stock.has("history", column):
            values = stock.series(column)
            mark = (
                Bars(years, values, column, color=bar_color)
                if bar_color
                else Line(years, values, column)
            )
            panels.append(Panel(YEARS, Axis(), [mark], title))
    indices: list[Mark] = []
    for column in (name for name in stock.tables["history"] if name.startswith("index_")):
        if stock.has("history", column) and (mean := np.nanmean(stock.series(column))) > 0:
            color, values = theme.series_color(len(indices)), stock.series(column) / mean
            indices.append(Line(years, values, column, color=color, width=2, markers="filled"))
    if indices:
        panels.append(Panel(YEARS, Axis(), indices, "Indices (over their means)"))
    return Chart(
        title=f"Read: {years.size} years, {years[0]} to {years[-1]}",
        subtitle=stock.name,
        reading="Each panel is one series of the stock's history, as it was read. Gaps are blanks.",
        panels=panels or [Panel(YEARS, Axis(), [])],
        columns=3 if len(panels) > 4 else 2 if len(panels) == 4 else 0,
    )


def _table(stock: Stock, name: str) -> Listing:
    def show(value: float | None) -> str:
        return "" if value is None else words.as_given(value)

    fields = [
        Field(heading, values, words.year if heading in WHOLE_KEYS else show)
        for heading, values in stock.headed_lists(name).items()
    ]
    return Listing(f"Table {name}", fields, printed=stock.tables[name].rows <= _PRINTED_ROWS)


def _settings(stock: Stock) -> Listing:
    fields = [
        Field("name", list(stock.given)),
        Field("value", [setting_text(name, value) for name, value in stock.given.items()]),
        Field("meaning", [SETTINGS[name].label for name in stock.given]),
    ]
    return Listing("Settings", fields)
