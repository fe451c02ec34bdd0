"""Reference points on their curves and across SPR targets, for one assessment or two."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from engine.base import words
from engine.base.arrays import floats
from engine.base.errors import InputError
from engine.base.units import count_unit
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import (
    YEARS,
    Axis,
    Chart,
    Line,
    Mark,
    Note,
    Panel,
    Points,
    Rule,
    Side,
    Values,
)
from engine.council.forecast import rule_of
from engine.council.rules import RULES
from engine.dynamics.per_recruit import F_LIMIT
from engine.equilibrium.points import Point
from engine.equilibrium.refpoints import PointsCompared, ReferencePoints
from engine.exhibits import regions
from engine.exhibits.council.wording import Wording
from engine.exhibits.regions import point_names
from engine.exhibits.schedules import pair_key
from engine.stock.stock import Stock

Each = Sequence[ReferencePoints]  # one assessment, or the earlier and the later

_F_AXIS = "Fishing mortality, F (per year)"


def charts_of(result: ReferencePoints | PointsCompared) -> Charts:
    if isinstance(result, PointsCompared):
        return shared_charts(result.each)
    charts = dict(shared_charts([result]))
    if result.expected:
        charts["expected"] = partial(_expected, result)
    charts |= regions.charts(result)
    return charts


def listings_of(result: ReferencePoints | PointsCompared) -> Listings:
    if isinstance(result, PointsCompared):
        return shared_listings(result.each)
    listings = dict(shared_listings([result]))
    if result.expected:
        listings["expected"] = partial(_expected_listing, result)
    return listings | dict(regions.listings(result))


def shared_charts(each: Each) -> Charts:
    charts = {"curves": partial(_curves, each), "spr_targets": partial(_targets, each)}
    if (point := each[-1].f_msy) and point.f and point.yield_:
        charts["msy"] = partial(_msy, each)
    return charts


def shared_listings(each: Each) -> Listings:
    return {"points": partial(_points, each), "spr_targets": partial(_targets_listing, each)}


def _line(each: Each, result: ReferencePoints, x: Values, y: Values, color: str) -> Line:
    is_later = result is each[-1]
    return Line(x, y, result.stock.name, color=color, dash="solid" if is_later else "dash")


def _f_range(each: Each, names: Sequence[str]) -> float:
    points = (result.points[name] for result in each for name in names)
    rates = [point.regional_f.max() for point in points if point]
    # A far-off Fmax would squeeze the points that matter into a corner.
    return float(
        min(max(2.2 * min(rates), 1.3 * max(rates)), 6 * min(rates), F_LIMIT) if rates else 2
    )


def _ssb_words(result: ReferencePoints) -> tuple[str, str]:
    """The name of spawning biomass, and its unit per recruit."""
    if result.stock.ssb_is_biomass:
        return "Spawning biomass (SSB)", "kg"
    return "Spawning output", "relative units"


def _headline(each: Each) -> str:
    name, point = point_names(each[-1])["f_spr"], each[-1].f_spr
    if point is None:
        return f"{name} does not exist: no F brings spawning that low"
    if point.f is None:
        low, high = (words.rate(f(point.regional_f)) for f in (min, max))
        return f"{name} runs from {low} to {high} among the regions"
    before = each[0].f_spr
    if len(each) == 1 or before is None or before.f is None:
        catch = words.estimate(point.yield_per_recruit)
        return f"{name} is {words.rate(point.f)}, yielding {catch} kg a recruit"
    old, new, old_name = words.rate(before.f), words.rate(point.f), point_names(each[0])["f_spr"]
    if old_name != name:
        return f"The target moved from {old_name} = {old} to {name} = {new}"
    if old == new:
        return f"{name} stayed at {new}"
    return f"{name} {'rose' if point.f > before.f else 'fell'} from {old} to {new}"


def _curves(each: Each) -> Chart:
    highest = _f_range(each, ("f_spr", "f_01", "f_max", "f_msy"))
    ssb, unit = _ssb_words(each[-1])
    panels = []
    quantities: list[tuple[str, str, str, Side]] = [
        ("yield_per_recruit", "Yield per recruit (kg)", theme.VERMILION, "below"),
        ("ssb_per_recruit", f"{ssb} per recruit ({unit})", theme.BLUE, "right"),
    ]
    for field, title, color, side in quantities:
        lines: list[Mark] = []
        marks: list[Mark] = []  # drawn over every line
        for result in each:
            if field == "ssb_per_recruit" and _ssb_words(result)[1] != unit:
                continue
            curves, is_later = result.curves(highest), result is each[-1]
            lines.append(_line(each, result, curves.f, getattr(curves, field), color))
            for key, name in point_names(result).items():
                if (point := result.points[key]) and point.f and point.f <= highest:
                    x, y = point.f, getattr(point, field)
                    series = f"{result.stock.name}, {name}"
                    size = 22 if key == "f_spr" else 14
                    marks.append(Points([x], [y], series, size=size, filled=is_later))
                    if is_later:
                        text = f"{name} {words.rate(x)}"
                        marks.append(Note(x, y, text, side=side, bold=key == "f_spr"))
        panels.append(Panel(Axis(_F_AXIS, high=highest), Axis(), lines + marks, title))
    target = words.percent(each[-1].stock.settings.spr_target)
    return Chart(
        title=_headline(each),
        subtitle=pair_key([result.stock for result in each]),
        reading=(
            "Harder fishing, to the right, at first takes more from each young fish (a recruit), "
            f"and always leaves less to spawn. The large dot is the target: it keeps {target} of "
            "unfished spawning per recruit."
        ),
        panels=panels,
    )


def _msy(each: Each) -> Chart:
    unit, best = each[-1].stock.unit, each[-1].f_msy
    assert best is not None
    marks: list[Mark] = []
    highest = min(1.5 * _f_range(each, ("f_msy",)), F_LIMIT)
    for result in each:
        curves, point, r0 = (
            result.curves(highest),
            result.f_msy,
            result.stock.settings.unfished_recruitment,
        )
        if curves.recruitment_share is None or not r0 or result.stock.unit != unit:
            continue
        catch = r0 * curves.recruitment_share * curves.yield_per_recruit
        marks.append(_line(each, result, curves.f, catch, theme.VERMILION))
        if point and point.f and point.yield_:
            series, label = f"{result.stock.name}, MSY", f"{words.estimate(point.yield_)} {unit}"
            marks.append(
                Points([point.f], [point.yield_], series, size=22, filled=result is each[-1])
            )
            marks.append(Note(point.f, point.yield_, label, side="below"))
    settings = each[-1].stock.settings
    curve = {"beverton_holt": "Beverton-Holt", "ricker": "Ricker"}[settings.stock_recruit]
    msy = f"{words.estimate(best.yield_)} {unit}"
    return Chart(
        title=f"Long-term yield peaks at {msy}, at F = {words.rate(best.f)}",
        subtitle=f"{pair_key([result.stock for result in each])}; {curve} recruitment",
        reading=(
            "The catch that each constant F would settle at, allowing for fewer recruits from "
            "fewer spawners. Its peak is the maximum sustainable yield (MSY)."
        ),
        panels=[Panel(Axis(_F_AXIS, high=highest), Axis(f"Equilibrium yield ({unit})"), marks)],
    )


def _target_columns(each: Each) -> dict[str, tuple[str, Callable[[Any], str], str]]:
    """Field of a point -> its heading, format and colour. Totals only if all stocks have them."""
    stock, (_, unit) = each[-1].stock, _ssb_words(each[-1])
    columns = {"f": ("F (per year)", words.rate, theme.DARK)}
    if any((r.stock.unit, r.stock.ssb_unit) != (stock.unit, stock.ssb_unit) for r in each):
        return columns
    if all(result.stock.mean_recruitment not in (None, 1) for result in each):
        columns["yield_"] = f"Yield ({stock.unit})", words.estimate, theme.VERMILION
        columns["ssb"] = f"SSB ({stock.ssb_unit})", words.estimate, theme.BLUE
    else:
        columns["yield_per_recruit"] = "Yield per recruit (kg)", words.estimate, theme.VERMILION
        columns["ssb_per_recruit"] = f"SSB per recruit ({unit})", words.estimate, theme.BLUE
    return columns


def _along_targets(result: ReferencePoints, field: str) -> list[Any]:
    return [point and getattr(point, field) for point in result.across_targets.values()]


def _targets(each: Each) -> Chart:
    later, panels = each[-1], []
    for field, (title, _, color) in _target_columns(each).items():
        marks: list[Mark] = [
            Rule(later.stock.settings.spr_target, "In use", vertical=True, dash="dot")
        ]
        for result in each:
            values = floats(_along_targets(result, field))
            marks.append(_line(each, result, list(result.across_targets), values, color))
        panels.append(Panel(Axis("SPR target", zero=False, percent=True), Axis(), marks, title))
    low, high = (later.across_targets[target] for target in (0.3, 0.5))
    title = "Reference points across SPR targets"
    if low and high and low.yield_per_recruit:
        change = high.yield_per_recruit / low.yield_per_recruit - 1
        size, way = words.percent(abs(change)), "more" if change > 0 else "less"
        title = f"A target of 50% yields {size} {way} than one of 30%"
    return Chart(
        title=title,
        subtitle=f"{pair_key([result.stock for result in each])}; at mean recruitment",
        reading=(
            "The SPR target is the share of unfished spawning per recruit to keep. A higher one, "
            "to the right, means less fishing and a larger stock; the middle panel is its cost."
        ),
        panels=panels,
    )


def _expected(result: ReferencePoints) -> Chart:
    stock, expected = result.stock, result.expected
    assert expected is not None
    name, panels = point_names(result)["f_spr"], []
    for column, values, title, color in (
        ("catch", expected.yield_, f"Catch, {stock.unit}", theme.VERMILION),
        ("ssb", expected.ssb, f"{_ssb_words(result)[0]}, {stock.ssb_unit}", theme.BLUE),
    ):
        marks = [Line(expected.years, values, f"Expected {column}", color=color, label="Expected")]
        if stock.has("history", column):
            seen = stock.series(column)
            marks.append(Line(stock.years, seen, f"Observed {column}", width=2, label="Observed"))
        panels.append(Panel(YEARS, Axis(), marks, title))
    year, ssb = expected.years[-1], expected.ssb[-1]
    observed = stock.series("ssb")[stock.years == year][0]
    title = (
        f"Steady fishing at {name} would have left {words.estimate(ssb)} {stock.ssb_unit} in {year}"
    )
    if np.isfinite(observed) and ssb > 0:
        share = words.percent(observed / ssb)
        title = f"SSB in {year} was {share} of what fishing at {name} would leave"
    return Chart(
        title=title,
        subtitle=f"{stock.name}; the recruits really seen, fished at {name} throughout",
        reading=(
            "Thick lines are the catch and spawning stock that the real year classes would have "
            "given under the target F and today's growth. Their ups and downs are recruitment's "
            "doing; the gap to the thin observed lines is mostly fishing's."
        ),
        panels=panels,
    )


def _points(each: Each) -> Listing:
    rows: list[tuple[ReferencePoints, str, Point | None]] = [
        (result, point_names(result)[key], result.points[key])
        for key in each[-1].points
        for result in each
        if key != "f_msy" or result.f_msy or result.stock.settings.steepness
    ]

    def column(field: str) -> list[Any]:
        return [point and getattr(point, field) for _, _, point in rows]

    def units(of: Callable[[ReferencePoints], str]) -> str:
        return " and ".join(dict.fromkeys(map(of, each)))

    fields = [Field("Point", [name for _, name, _ in rows])]
    if len(each) > 1:
        fields.append(Field("Assessment", [result.stock.name for result, _, _ in rows]))
    fields += [
        Field("F (per year)", column("f"), words.rate),
        Field("SPR", column("spr"), words.percent),
        Field("Yield per recruit (kg)", column("yield_per_recruit")),
        Field(f"SSB per recruit ({units(lambda r: _ssb_words(r)[1])})", column("ssb_per_recruit")),
    ]
    if any(recruits not in (None, 1) for recruits in column("recruitment")):
        fields += [
            Field(f"Recruits ({units(lambda r: count_unit(r.stock.unit))})", column("recruitment")),
            Field(f"Yield ({units(lambda r: r.stock.unit)})", column("yield_")),
            Field(f"SSB ({units(lambda r: r.stock.ssb_unit)})", column("ssb")),
        ]
    name = point_names(each[-1])["f_spr"]
    note = f"Yield and SSB at {name} are the proxies of MSY and SSBmsy, at mean recruitment."
    if any(result.f_msy for result in each):
        note += " At Fmsy they are MSY and SSBmsy on the stock-recruit curve."
    note += _of_the_rule(each[-1].stock)
    return Listing(
        f"Reference points of {words.listed(r.stock.name for r in each)}", fields, note=note
    )


def _of_the_rule(stock: Stock) -> str:
    """A rule may go by official targets, or another recruitment, so that status differs."""
    if stock.settings.rule not in RULES:
        return ""
    try:
        rule = rule_of(stock)
    except InputError:
        return ""
    say = Wording(stock, rule, words.tonnes)
    own = words.listed(f"{m.label} {say.said(m.value, m.form)}" for m in rule.landmarks())
    return f" Status and limits go by those of the {rule.title} rule: {own}."


def _targets_listing(each: Each) -> Listing:
    later = each[-1]
    fields = [Field("SPR target", list(later.across_targets), words.percent)]
    for field, (title, show, _) in _target_columns([later]).items():
        fields.append(Field(title, _along_targets(later, field), show))
    return Listing(f"{later.stock.name} across SPR targets", fields, printed=False)


def _expected_listing(result: ReferencePoints) -> Listing:
    stock, expected = result.stock, result.expected
    assert expected is not None
    rows = np.isin(stock.years, expected.years)
    fields = [
        Field("Year", expected.years, words.year),
        Field(f"Expected yield ({stock.unit})", expected.yield_),
        Field(f"Observed catch ({stock.unit})", stock.series("catch")[rows]),
        Field(f"Expected SSB ({stock.ssb_unit})", expected.ssb),
        Field(f"Observed SSB ({stock.ssb_unit})", stock.series("ssb")[rows]),
    ]
    return Listing("Expected from the recruits seen, against observed", fields, printed=False)
