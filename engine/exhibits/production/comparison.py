"""Every method's status and reference points, ratios first."""

from collections.abc import Sequence
from functools import partial

from engine.base import words
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Chart, Panel
from engine.charts.panels import range_panel
from engine.crosschecks.production.comparison import FIGURES, Method, MethodComparison
from engine.crosschecks.result import CrossCheck
from engine.exhibits.titles import titled

_SHOW = {"b_ratio": words.ratio, "f_ratio": words.ratio, "f_msy": words.rate}


def charts_of(result: MethodComparison) -> Charts:
    if not _values(result, "msy") + _values(result, "f_msy"):
        return {}
    return titled(result, {"status": _status, "targets": _targets})


def listings_of(result: MethodComparison) -> Listings:
    tables = {"methods": _methods, "intervals": _intervals, "definitions": _definitions}
    if result.left_out:
        tables["left_out"] = _left_out
    return {name: partial(build, result) for name, build in tables.items()}


def _name(result: MethodComparison, method: Method) -> str:
    if method.key == "proxy":
        return f"Proxy, {words.spr_name(result.stock.settings.spr_target)}"
    return method.name


def _names(result: MethodComparison) -> list[str]:
    return [_name(result, method) for method, _ in result.findings]


def _heading(result: MethodComparison, figure: str) -> str:
    unit = result.stock.unit
    names = ("B/Bmsy", "F/Fmsy", "Fmsy (per year)", f"Bmsy ({unit})", f"MSY ({unit})")
    return names[FIGURES.index(figure)]


def _values(result: MethodComparison, figure: str) -> list[float]:
    values = (found.figures.get(figure) for _, found in result.findings)
    return [value for value in values if value is not None]


def _panel(result: MethodComparison, figure: str) -> Panel:
    findings = result.findings
    # Spawning output in eggs has no place on an axis in tonnes.
    hidden = [
        figure == "b_msy" and method.is_by_age and not result.stock.ssb_is_biomass
        for method, _ in findings
    ]
    shown = [(found, hide) for (_, found), hide in zip(findings, hidden, strict=True)]
    return range_panel(
        _names(result),
        [None if hide else found.figures.get(figure) for found, hide in shown],
        [None if hide else found.intervals.get(figure) for found, hide in shown],
        _heading(result, figure),
        show=_SHOW.get(figure, words.estimate),
        apart=[method.is_by_age for method, _ in findings],
        rule=1.0 if figure in FIGURES[:2] else None,
        absent=[
            "not in weight" if hide else "not given" if found.figures else "no answer"
            for found, hide in shown
        ],
    )


def _verdict(ratios: Sequence[float], *, is_all: bool) -> str:
    below, count = sum(ratio < 1 for ratio in ratios), len(ratios)
    side, agreeing = ("below", below) if 2 * below >= count else ("above", count - below)
    if count == 1:
        return f"Only one method gives a status: biomass is {words.ratio(ratios[0])} of Bmsy"
    if 2 * below == count:
        return f"The {count} methods split evenly on whether biomass is below Bmsy"
    if agreeing == count:
        which = ("Both" if count == 2 else f"All {count}") if is_all else count
        return f"{which} methods put biomass {side} Bmsy"
    return f"{agreeing} of {count} methods put biomass {side} Bmsy"


def _yield_span(result: MethodComparison) -> str:
    catches = [
        catch
        for method, found in result.findings
        if method.key != "replacement-yield" and (catch := found.figures.get("msy")) is not None
    ]
    if not catches:
        return "No method gives an MSY for this stock"
    low, high, unit = words.estimate(min(catches)), words.estimate(max(catches)), result.stock.unit
    if len(catches) == 1:
        return f"Only one method gives an MSY or its proxy: {low} {unit}"
    return f"MSY runs from {low} to {high} {unit} across the methods"


def _subtitle(result: MethodComparison, *more: str) -> str:
    mixed = len({method.is_by_age for method, _ in result.findings}) > 1
    key = ["blue dots: whole biomass; orange diamonds: by age, on SSB"] * mixed
    return " \u00b7 ".join([result.stock.name, *more, *key, *_departures(result)])


def _departures(result: MethodComparison) -> list[str]:
    """What was typed for each method, in place of its defaults."""
    return [
        f"{method.name}: {', '.join(typed)}"
        for method, found in result.findings
        if (typed := found.source.departures if isinstance(found.source, CrossCheck) else ())
    ]


def _footnote(result: MethodComparison) -> str:
    said = "Lines are intervals, mostly 95%; an arrowhead means that one runs on."
    if any(method.key == "replacement-yield" for method, _ in result.findings):
        said += " Replacement yield is only a rough stand-in for MSY."
    return said


def _status(result: MethodComparison) -> Chart:
    ratios = _values(result, "b_ratio")
    years = sorted({year for _, found in result.findings for year in found.years.values()})
    when = [f"status in {' or '.join(map(str, years))}"] * bool(years)
    is_all = all(found.figures for _, found in result.findings)
    figures = [name for name in ("b_ratio", "f_ratio", "msy") if _values(result, name)]
    return Chart(
        title=_verdict(ratios, is_all=is_all) if ratios else _yield_span(result),
        subtitle=_subtitle(result, *when),
        reading=(
            "Trust what the methods agree on, remembering that they share data. Left of the first "
            "dashed line the stock is below its target; right of the second, fishing is above its "
            f"limit. {_footnote(result)}"
        ),
        panels=[_panel(result, figure) for figure in figures or ["f_msy"]],
        share_y=True,
    )


def _targets(result: MethodComparison) -> Chart:
    return Chart(
        title=_yield_span(result),
        subtitle=_subtitle(result),
        reading=(
            "Compare Fmsy and Bmsy only within one colour. Methods by age use fully selected F and "
            "spawning biomass; the others use catch over biomass, and all the biomass that they "
            f"see. {_footnote(result)}"
        ),
        panels=[_panel(result, figure) for figure in FIGURES[2:]],
        share_y=True,
    )


def _methods(result: MethodComparison) -> Listing:
    findings = [found for _, found in result.findings]
    fields = [Field("Method", _names(result))]
    for figure in FIGURES:
        values = [found.figures.get(figure) for found in findings]
        fields.append(Field(_heading(result, figure), values, _SHOW.get(figure, words.estimate)))
    for figure, heading in (("b_ratio", "Year of B"), ("f_ratio", "Year of F")):
        fields.append(Field(heading, [found.years.get(figure) for found in findings], words.year))
    note = "Each method has its own meaning of biomass and F. Replacement yield is not MSY."
    if not result.stock.ssb_is_biomass:
        note += f" The Bmsy of methods by age is in {result.stock.ssb_unit}."
    note += "".join(f" {typed}." for typed in _departures(result))
    return Listing("Status and reference points by method", fields, note=note)


def _intervals(result: MethodComparison) -> Listing:
    rows = [
        (_name(result, method), figure, value, *(found.intervals.get(figure) or (None, None)))
        for figure in FIGURES
        for method, found in result.findings
        for value in [found.figures.get(figure)]
    ]
    names, figures, *columns = zip(*rows, strict=True)
    shows = [_SHOW.get(figure, words.estimate) for figure in figures]
    fields = [Field("Quantity", [_heading(result, f) for f in figures]), Field("Method", names)]
    fields += map(Field, ("Estimate", "Low", "High"), columns, [shows] * 3)
    return Listing("Intervals by method", fields, printed=False)


def _definitions(result: MethodComparison) -> Listing:
    methods = [method for method, _ in result.findings]
    fields = [
        Field("Method", _names(result)),
        Field("Biomass is", [method.biomass_is for method in methods]),
        Field("F is", [method.f_is for method in methods]),
        Field("Interval", [method.interval_is for method in methods]),
    ]
    return Listing("What each method means", fields)


def _left_out(result: MethodComparison) -> Listing:
    names = [_name(result, method) for method, _ in result.left_out]
    reasons = [reason for _, reason in result.left_out]
    return Listing("Methods left out", [Field("Method", names), Field("Why", reasons)])
