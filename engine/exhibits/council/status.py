"""Status, the standard scenarios that test it, and the paths to a rebuilt stock."""

from dataclasses import replace

import numpy as np

from engine.base import words
from engine.base.words import in_sentence
from engine.charts import theme
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Band, Chart, Line, Mark, Note, Panel, Rule
from engine.charts.panels import (
    kobe_panel,
    quantiles_of,
)
from engine.council.advice import ProjectedAdvice
from engine.council.basis_notes import adjustments
from engine.council.notes import bridge_assumption, randomness
from engine.council.rebuilding import LONGEST, Rebuilding
from engine.council.rule import StandardScenarios
from engine.dynamics.f_scale import scale_in_force
from engine.exhibits.council.limits import Figures
from engine.exhibits.council.wording import span, wording


def _standard(result: ProjectedAdvice) -> tuple[StandardScenarios, dict[str, str]]:
    """The rule's scenarios, and each one's name with its number."""
    standard = result.rule.standard_scenarios
    assert standard is not None
    return standard, {
        key: f"{at}. {name}" for at, (key, name) in enumerate(standard.names.items(), 1)
    }


_YEARS_BEYOND, _YEARS_IF_NEVER = 2, 30


def status_words(result: ProjectedAdvice) -> str:
    status, terms = result.status, result.rule.terms
    said = [terms.overfished[status.overfished], terms.overfishing[status.overfishing]]
    if not status.overfished:
        said += [
            "not " * (not holds) + key.replace("_", " ") for key, holds in status.further.items()
        ]
    has_own = any(result.stock.yearly.by_year.years) or any(result.stock.yearly.fleets.years)
    how = ", as assumed" * (has_own and not status.fitted)
    how += ", adjusted for the retrospective" * bool(result.stock.settings.retro_rho)
    return f"{status.year}{how}: {', '.join(said)}"


def status_ratios(result: ProjectedAdvice) -> str:
    rule, status = result.rule, result.status
    return (
        f"SSB is {words.ratio(status.ssb_ratio)} of {rule.ssb_msy_name} and F is "
        f"{words.ratio(status.f_ratio)} of {rule.f_msy_name}"
    )


def kobe_chart(result: ProjectedAdvice) -> Chart:
    stock, rule, status, say = result.stock, result.rule, result.status, wording(result)
    past = stock.years < status.year
    ssb, f = (stock.series(column)[past] for column in ("ssb", "f"))
    f = f / rule.full_f_msy
    if scale_in_force(stock) and stock.has("history", "reported_f"):
        f = stock.series("reported_f")[past] / rule.f_msy
    known = (ssb >= 0) & (f >= 0)
    threshold = rule.ssb_threshold / rule.ssb_msy
    panel = kobe_panel(
        np.append(stock.years[past][known], status.year),
        np.append(ssb[known] / rule.ssb_msy, status.ssb_ratio),
        np.append(f[known], status.f_ratio),
        x_title=f"Spawning stock, SSB / {rule.ssb_msy_name}",
        y_title=f"Fishing, F / {rule.f_msy_name}",
        under_path=[
            Rule(threshold, rule.terms.threshold, vertical=True, dash="dot", names_left=True)
        ],
    )
    return Chart(
        title=status_words(result),
        subtitle=f"{say.stamp}; in {status.year} {status_ratios(result)}",
        reading=(
            f"{bridge_assumption(result.forecast)} Further right is a larger stock, and further up "
            "is harder fishing." + " The path is the assessment's history." * bool(known.any())
        ),
        panels=[panel],
    )


def status_listing(result: ProjectedAdvice) -> Listing:
    rule, status, say, unit = result.rule, result.status, wording(result), result.stock.ssb_unit
    rate = say.show("f")
    rows: list[tuple[str, float, words.Show]] = [
        (f"SSB in {status.year} ({unit})", status.ssb, words.tonnes),
        (f"{rule.ssb_msy_name} ({unit})", rule.ssb_msy, words.tonnes),
        (f"SSB / {rule.ssb_msy_name}", status.ssb_ratio, words.ratio),
        (f"{rule.terms.threshold} line ({unit})", rule.ssb_threshold, words.tonnes),
        (f"Unfished SSB ({unit})", rule.unfished_ssb, words.tonnes),
        (f"F in {status.year} (per year)", status.f, rate),
        (f"{rule.f_msy_name} (per year)", rule.f_msy, rate),
        (f"F / {rule.f_msy_name}", status.f_ratio, words.ratio),
    ]
    scale = result.forecast.bridge.dynamics.scale
    if scale and not scale.is_in_force and status.reported_f is not None:
        rows[5] = (f"Fully selected F in {status.year} (per year)", status.f, rate)
        rows.insert(5, (f"F in {status.year} as reported: {scale.name}", status.reported_f, rate))
    labels, values, shows = zip(*rows, strict=True)
    said = f"Status in {status_words(result)}."
    note = " ".join([said, bridge_assumption(result.forecast), *adjustments(result.stock)])
    note += " Official status may refer to an earlier year." * (not status.fitted)
    note += rule.status_note
    fields = [Field("Quantity", labels), Field("Value", values, shows)]
    return Listing(f"In {status.year} {status_ratios(result)}", fields, note=note)


def scenarios_chart(result: ProjectedAdvice) -> Chart:
    say, rule, status = wording(result), result.rule, result.status
    standard, names = _standard(result)
    run = result.forecast.scenarios(max(standard.years, len(result.years)))
    marks: list[Mark] = []
    for level in say.levels():  # named at the left, for the right edge is full of scenarios
        marks += [
            replace(level, label=""),
            Note(status.year + 1, level.value, level.label, side="above"),
        ]
    finals = []
    for at, (key, rows) in enumerate(run.items()):
        if rows:
            years = [status.year, *(row.year for row in rows)]
            ssb, name = [status.ssb, *(row.ssb for row in rows)], names[key]
            marks.append(Line(years, ssb, name, color=theme.series_color(at), label=name))
            finals.append(rows[-1].ssb_ratio)
    low, high = words.ratio(min(finals)), words.ratio(max(finals))
    return Chart(
        title=f"By {years[-1]} SSB is between {low} and {high} of {rule.ssb_msy_name}",
        subtitle=f"{say.stamp}; standard scenarios, {span(years[0], years[-1])}, nothing random",
        reading=f"Each line is the stock under one standard way of fishing. {standard.reading}",
        panels=[Panel(YEARS, Axis(say.ssb_axis), marks)],
    )


def scenarios_listing(result: ProjectedAdvice) -> Listing:
    say, stock = wording(result), result.stock
    standard, names = _standard(result)
    quantities = (
        ("catch", f"catch ({stock.unit})", say.catch),
        ("f", "F", words.rate),
        ("ssb", f"SSB ({stock.ssb_unit})", words.tonnes),
    )
    cells = [(at, *quantity) for quantity in quantities for at in range(len(result.years))]
    fields = [Field("Scenario", [f"{result.years[at].year} {name}" for at, _, name, _ in cells])]
    for key, rows in result.scenarios.items():
        values = [rows and getattr(rows[at], quantity) for at, quantity, _, _ in cells]
        fields.append(Field(names[key], values, [show for *_, show in cells]))
    return Listing(standard.title, fields, note=standard.note, printed=False)


def _plan(result: ProjectedAdvice) -> Rebuilding:
    assert result.rebuilding is not None
    return result.rebuilding


def _years(count: float | None) -> str:
    return f"over {LONGEST}" if count is None else f"{count:.0f}"


def _tenths(years: float | None) -> str:
    return f"{years:.1f}"


def large_figures(result: ProjectedAdvice) -> list[Figures]:
    plan, say, first = _plan(result), wording(result), result.years[0]
    rate = [("Frebuild", say.show("f")(plan.f_rebuild))]
    if result.probability_rebuilt is not None:
        rate.append(("Chance of success", words.chance(result.probability_rebuilt)))
    limit = say.said(getattr(first, say.fished))
    name = f"{first.year} {in_sentence(say.limits[say.fished])}"
    if first.is_capped:
        name += f", cut from {say.said(first.uncapped_acl)}: rebuilding is the binding limit"
    return [
        [("Tmin (years)", _years(plan.t_min)), ("Tmax (years)", words.year(plan.t_max))],
        [("Generation time (years)", _tenths(plan.generation_time))],
        rate,
        [(name, limit)],
    ]


def rebuilding_words(result: ProjectedAdvice) -> str:
    plan, rebuilt = _plan(result), result.rule.terms.rebuilt
    if plan.target_year is None:
        return f"Not even a closure has the stock {rebuilt} within {LONGEST} years"
    if plan.f_rebuild is None:
        chance = result.stock.settings.rebuild_probability
        how = f" with a {words.percent(chance)} chance" if chance else ""
        return f"Not even a closure has the stock {rebuilt} by {plan.target_year}{how}"
    f = wording(result).show("f")(plan.f_rebuild)
    if result.probability_rebuilt is None:
        return f"At an F of {f} the stock is {rebuilt} by {plan.target_year}"
    chance_of = f"a {words.chance(result.probability_rebuilt)} chance of being {rebuilt}"
    return f"An F of {f} gives {chance_of} by {plan.target_year}"


def rebuilding_chart(result: ProjectedAdvice) -> Chart:
    plan, say, rule, status = _plan(result), wording(result), result.rule, result.status
    recovery, soonest = result.forecast.recovery, plan.start_year + (plan.t_min or 0)
    last = max(plan.target_year or plan.start_year + _YEARS_IF_NEVER, soonest) + _YEARS_BEYOND
    years = range(status.year, last + 1)
    marks: list[Mark] = []
    reading = "Each line is the stock under a constant fishing mortality (F), with no luck in it."
    if recovery.simulator and plan.f_rebuild is not None:
        low, *_, high = quantiles_of(recovery.simulated_ssb(plan.f_rebuild, last))
        marks.append(Band(years, low, high, "Frebuild, 90%"))
        reading += " The band holds nine in ten of the simulations at Frebuild."
    marks += say.levels()
    if plan.target_year is not None:
        marks.append(Rule(plan.target_year, str(plan.target_year), vertical=True, dash="solid"))
    for name, f, color in (
        ("No fishing", 0.0, theme.GREEN),
        (f"75% of {rule.f_msy_name}", 0.75 * rule.f_msy, theme.ORANGE),
        ("Frebuild", plan.f_rebuild, theme.DARK),
    ):
        if f is not None:
            ssb = [*recovery.stated_ssb, *recovery.ssb(f, last)]
            marks.append(Line(years, ssb, name, color=color, label=name))
    standing = f"{rule.terms.overfished[status.overfished]} in {status.year}"
    return Chart(
        title=rebuilding_words(result),
        subtitle=(
            f"{say.stamp}; {standing}, at {words.ratio(status.ssb_ratio)} of {rule.ssb_msy_name}"
        ),
        reading=reading,
        panels=[Panel(YEARS, Axis(say.ssb_axis), marks)],
    )


def rebuilding_listing(result: ProjectedAdvice) -> Listing:
    plan, say, settings = _plan(result), wording(result), result.stock.settings
    doubled = None if plan.t_min is None else 2 * plan.t_min
    rows: list[tuple[str, float | None, words.Show]] = [
        ("First year with no stated catch", plan.start_year, words.year),
        ("Tmin: years needed with no fishing", plan.t_min, _years),
        ("Generation time (years)", plan.generation_time, _tenths),
        ("Tmax: 10 years, or if Tmin is longer, Tmin and a generation", plan.t_max, words.year),
        ("Another choice of Tmax: twice Tmin", doubled, words.year),
        ("Another choice of Tmax: years needed at 75% of Fmsy", plan.t_at_75_percent, _years),
        ("Target year", plan.target_year, words.year),
        ("Frebuild (per year)", plan.f_rebuild, say.show("f")),
    ]
    note = (
        f"Times count from {plan.start_year} to the first year with SSB at "
        f"{result.rule.ssb_msy_name} or more, and a generation is rounded to the nearest year: "
        "both are Yearclass's choices. The ways to Tmax follow the National Standard 1 guidelines "
        "(2016); they and the ten-year rule were not checked against the primary source."
    )
    if result.probability_rebuilt is not None:
        rows.append(("Chance of success at that F", result.probability_rebuilt, words.chance))
        note += f" {randomness(result.forecast)}"
    if settings.rebuild_by is None:
        note += " Frebuild caps the limits only once [[rebuild_by]] is set."
    labels, values, shows = zip(*rows, strict=True)
    fields = [Field("Quantity", labels), Field("Value", values, shows)]
    return Listing(
        "The times and the F of rebuilding", fields, note=f"{rebuilding_words(result)}. {note}"
    )
