"""The limits by year, the steps that lead to them, and the rule with the stock on it."""

from typing import Any

import numpy as np

from engine.base import words
from engine.base.errors import InputError
from engine.base.words import in_sentence
from engine.charts import theme
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Bars, Chart, Line, Mark, Note, Panel, Points, Rule
from engine.council.advice import Advice, ProjectedAdvice, assessed_rule
from engine.council.basis_notes import adjustments
from engine.council.forecast import AdviceYear
from engine.council.notes import bridge_assumption
from engine.council.official import disagreements, official_value
from engine.exhibits.council.check import difference
from engine.exhibits.council.wording import Wording, span, wording

_COLORS = {"ofl": theme.MUTED, "abc": theme.BLUE, "acl": theme.VERMILION}
_PAST_YEARS = 10
_ROWS_OF_FIGURES = 6

Figures = list[tuple[str, str]]


def large_figures(result: Advice) -> list[Figures]:
    """The first years' limits as rows of (label, figure), then how far edits have moved them."""
    say = wording(result)
    rows = [
        [(f"{row.year} {in_sentence(name)}", say.said(getattr(row, key))) for key, name in names]
        for names in [say.limits.items()]
        for row in result.years[result.leading :][: _ROWS_OF_FIGURES // len(names)]
    ]
    moved = (
        (row.year, change)
        for row, change in zip(result.years, _changes(result, say), strict=True)
        if change and say.catch(abs(change)) != say.catch(0)
    )
    if first := next(moved, None):
        name = in_sentence(say.limits[say.fished])
        label = f"{first[0]} {name}, from the assessed case{_under_its_rule(result)}"
        rows.insert(1, [(label, say.change(first[1]))])
    return rows


def headline(result: Advice) -> str:
    say, first = wording(result), result.years[result.leading]
    name, limit = in_sentence(say.limits[say.fished]), getattr(first, say.fished)
    if first.is_capped:
        cut = f"{say.catch(first.uncapped_acl)} to {say.said(limit)}"
        return f"Rebuilding binds: the {first.year} {name} is cut from {cut}"
    if result.stock.settings.retro_rho:
        return f"Adjusted for its retrospective, the {first.year} {name} is {say.said(limit)}"
    return f"The {first.year} {name} is {say.said(limit)} ({first.reckoning.clause})"


def _course(result: Advice) -> str:
    """Where the limit goes after the headline's year, unless no other chart has that headline."""
    say, first, last = wording(result), result.years[result.leading], result.years[-1]
    if first is last or not can_draw_rule(result):
        return headline(result)
    limits = [getattr(row, say.fished) for row in result.years[result.leading :]]
    name = f"the {in_sentence(say.limits[say.fished])}"
    name = f"adjusted for its retrospective, {name}" if result.stock.settings.retro_rho else name
    said = f"goes from {say.said(limits[0])} in {first.year} to {say.said(limits[-1])} in"
    if len(set(map(say.catch, limits))) == 1:
        said = f"stays at {say.said(limits[0])} from {first.year} to"
    return words.capitalised(f"{name} {said} {last.year}")


def can_draw_rule(result: Advice) -> bool:
    """Not if a stock of official OFLs has no target to draw it against."""
    try:
        return result.rule.ssb_msy > 0
    except InputError:
        return False


def rule_chart(result: Advice) -> Chart:
    say, rule, first = wording(result), result.rule, result.years[result.leading]
    drawing, ssb = rule.drawing(first.year), first.reckoning.ssb_read
    if ssb is None and isinstance(first, AdviceYear):
        ssb = first.ssb
    x = np.linspace(0, max(1.75 * rule.ssb_msy, 1.25 * (ssb or 0)), 351)
    name, bend = rule.bend
    marks: list[Mark] = [Rule(bend, name, vertical=True)]
    colors = (theme.MUTED, theme.BLUE)[-len(drawing.curves) :]
    for (label, curve), color in zip(drawing.curves.items(), colors, strict=True):
        marks.append(Line(x, [curve(at) for at in x.tolist()], label, color=color, label=label))
    if first.is_capped and drawing.form == "f" and isinstance(first, AdviceYear):
        marks.append(Rule(first.f_abc, "Frebuild", dash="dot"))
    if ssb is not None:
        height = curve(ssb)
        if drawing.form == "f" and isinstance(first, AdviceYear):
            height = first.f_abc
        elif first.is_capped and rule.has_own_acl:
            height = first.acl / first.ofl
        note = f"{first.year}: {drawing.symbol} {say.show(drawing.form)(height)}"
        marks.append(Points([ssb], [height], f"The stock, {first.year}", size=26, filled=False))
        marks.append(Note(ssb, height, note, side="below", bold=True))
    top = 1.2 * max(curve(x[-1]) for curve in drawing.curves.values())
    # An official SSB may be in eggs, and nothing in its table says so.
    across = say.ssb_axis if isinstance(first, AdviceYear) else "Spawning stock, in official units"
    return Chart(
        title=headline(result),
        subtitle=f"{say.stamp}; {_landmarks(result, say)}",
        reading=drawing.reading,
        panels=[Panel(Axis(across), Axis(drawing.quantity, high=top or None), marks)],
    )


def limits_chart(result: Advice) -> Chart:
    say, stock, years = wording(result), result.stock, [row.year for row in result.years]
    marks: list[Mark] = []
    reading = (
        f"Each line is a limit by year; the {in_sentence(say.limits[say.fished])} is fished to."
    )
    if isinstance(result, ProjectedAdvice):
        past, bridge = stock.series("catch"), result.status.year
        shown = (stock.years < bridge) & (stock.years >= bridge - _PAST_YEARS) & (past >= 0)
        if shown.any():
            marks.append(Bars(stock.years[shown], past[shown], "Past catch"))
        assumed = [result.forecast.bridged.catch, *(row.catch for row in result.years)]
        marks.append(Bars([bridge, *years], assumed, "Assumed catch", color=theme.OUTER_BAND))
        reading += " Grey bars are past catches, and blue ones the catches assumed."
    for key, name in say.limits.items():
        values = [getattr(row, key) for row in result.years]
        label = f"{name} {say.catch(values[-1])}"
        marks.append(Line(years, values, name, color=_COLORS[key], markers="filled", label=label))
    return Chart(
        title=_course(result),
        subtitle=f"{say.stamp}; limits for {span(years[0], years[-1])}",
        reading=reading,
        panels=[Panel(YEARS, Axis(f"Catch ({stock.unit})"), marks)],
    )


def limits_listing(result: Advice) -> Listing:
    say, stock = wording(result), result.stock

    def column(key: str) -> list[Any]:
        return [getattr(row, key) for row in result.years]

    fields = [Field("Year", column("year"), words.year)]
    fields += [
        Field(f"{name} ({stock.unit})", column(key), say.catch) for key, name in say.limits.items()
    ]
    official = [official_value(stock, say.fished, year) for year in column("year")]
    if any(official):
        heading = f"Official {in_sentence(say.limits[say.fished])} ({stock.unit})"
        fields.append(Field(heading, official, say.catch))
    if any(changes := _changes(result, say)):
        baseline = f"the assessed case{_under_its_rule(result)}"
        heading = f"{say.limits[say.fished]}, from {baseline} ({stock.unit})"
        fields.append(Field(heading, changes, words.signed(say.catch)))
    bases = ["rebuilding" if row.is_capped else row.reckoning.clause for row in result.years]
    fields.append(Field("Set by", bases))
    note = "Starting from the official OFLs."
    if isinstance(result, ProjectedAdvice):
        fields += [
            Field(f"Catch assumed ({stock.unit})", column("catch"), say.catch),
            Field(f"SSB ({stock.ssb_unit})", column("ssb"), words.tonnes),
            Field(f"SSB / {result.rule.ssb_msy_name}", column("ssb_ratio"), words.ratio),
        ]
        if result.years[0].probability_overfishing is not None:
            chances = column("probability_overfishing")
            fields.append(Field("Chance of overfishing", chances, words.chance))
        if any(row.landings != row.catch for row in result.years):
            fields.insert(-2, Field(f"Landings ({stock.unit})", column("landings"), say.catch))
        note = " ".join([bridge_assumption(result.forecast), *adjustments(stock)])
    if not result.rule.has_own_acl and result.rule.terms.abc == "ABC":
        note += " The ACL is taken to equal the ABC."
    notes = [note, *disagreements(stock, result.reconciliation), say.source]
    return Listing(
        f"Limits for {stock.name}, {result.rule.title} rule", fields, note=" ".join(notes)
    )


def fleets_listing(result: ProjectedAdvice) -> Listing:
    say, unit = wording(result), result.stock.unit
    rows = [(row.year, fleet) for row in result.years for fleet in row.fleets]
    fields = [
        Field("Year", [year for year, _ in rows], words.year),
        Field("Fleet", [fleet.fleet for _, fleet in rows]),
        Field(f"Catch ({unit})", [fleet.catch for _, fleet in rows], say.catch),
        Field(f"Landings ({unit})", [fleet.landings for _, fleet in rows], say.catch),
        Field("F (per year)", [fleet.f for _, fleet in rows], words.rate),
    ]
    note = "A fleet's F multiplies its own selectivity, so the Fs need not sum to the stock's."
    return Listing("The catch assumed, fleet by fleet", fields, note=note, printed=False)


def steps_listing(result: Advice) -> Listing:
    say = wording(result)
    by_year = [_steps(result, say, at) for at in range(len(result.years))]
    shows = [show for _, _, show in by_year[0]]
    fields = [Field("Step", [label for label, _, _ in by_year[0]])]
    fields += [
        Field(str(row.year), [value for _, value, _ in steps], shows)
        for row, steps in zip(result.years, by_year, strict=True)
    ]
    names = list(say.limits.values())
    title = f"Each step from the {in_sentence(names[0])} to the {in_sentence(names[-1])}"
    return Listing(title, fields, printed=len(result.years) <= 10)


def _steps(result: Advice, say: Wording, at: int) -> list[tuple[str, Any, words.Show]]:
    row, unit, (ofl, abc) = result.years[at], result.stock.unit, result.rule.terms[:2]
    steps: list[tuple[str, Any, words.Show]] = [(f"{ofl} ({unit})", row.ofl, say.catch)]
    if isinstance(row, AdviceYear):
        steps.insert(0, (f"F for the {in_sentence(ofl)}", row.f_ofl, say.show("f")))
    steps += [(step.label, step.value, say.show(step.form)) for step in row.reckoning.steps]
    middle: list[tuple[str, Any, words.Show]] = [(f"{abc} ({unit})", row.abc, say.catch)]
    middle.insert(0, (f"Buffer, {in_sentence(abc)} / {in_sentence(ofl)}", row.buffer, words.rate))
    if isinstance(row, AdviceYear):
        middle.insert(0, (f"F for the {in_sentence(abc)}", row.f_abc, say.show("f")))
    after = [(step.label, step.value, say.show(step.form)) for step in row.reckoning.acl_steps]
    capping: list[tuple[str, Any, words.Show]] = []
    if isinstance(result, ProjectedAdvice) and result.stock.settings.rebuild_by is not None:
        capping.append((f"Limit before rebuilding ({unit})", row.uncapped_acl, say.catch))
        capping.append(("Rebuilding F", result.forecast.f_rebuild_in(row.year), say.show("f")))
    if result.rule.has_own_acl:
        return [*steps, *middle, *after, *capping, (f"ACL ({unit})", row.acl, say.catch)]
    return [*steps, *capping, *middle]


def reconciliation_listing(result: Advice, is_checked: bool) -> Listing:
    say, checks, stock = wording(result), result.reconciliation, result.stock
    names = {"acl": "ACL", **say.limits}
    is_given = not isinstance(result, ProjectedAdvice)
    quantities, verdicts = [], []
    for check in checks:
        name = names.get(check.quantity)
        quantities.append(f"{name} ({stock.unit})" if name else f"SSB ({stock.ssb_unit})")
        verdict = "agrees" if check.agrees else "DIFFERS by over 1%"
        verdicts.append("taken as given" if is_given and check.quantity == "ofl" else verdict)
    shows = [words.tonnes if check.quantity == "ssb" else say.catch for check in checks]
    fields = [
        Field("Year", [check.year for check in checks], words.year),
        Field("Quantity", quantities),
        Field("Official", [check.official for check in checks], shows),
        Field("Computed", [check.computed for check in checks], shows),
        Field("Difference", [check.relative_difference for check in checks], difference),
        Field("Check", verdicts),
    ]
    apart = sum(not check.agrees for check in checks)
    title = "Every official figure is matched within 1%"
    if apart:
        title = f"Over 1% from the official figure: {apart} of {len(checks)}"
    return Listing(title, fields, note="Nothing is tuned to agree.", printed=not is_checked)


def _under_its_rule(result: Advice) -> str:
    """Else a change of rule would pass for the effect of a what-if."""
    return " under its files' rule" * (assessed_rule(result.stock) != result.stock.settings.rule)


def _changes(result: Advice, say: Wording) -> list[float | None]:
    """Of the limit that is fished, from before the user's edits."""
    pairs = ((row, result.years_as_assessed.get(row.year)) for row in result.years)
    key = say.fished
    return [None if old is None else getattr(row, key) - getattr(old, key) for row, old in pairs]


def _landmarks(result: Advice, say: Wording) -> str:
    if not isinstance(result, ProjectedAdvice):
        return "from the official OFLs"
    said = (f"{mark.label} {say.said(mark.value, mark.form)}" for mark in result.rule.landmarks())
    return ", ".join(each.replace(" ", "\u00a0") for each in said)  # a line breaks only between
