"""Tier 3's seven standard scenarios."""

from dataclasses import replace

from engine.charts import theme, words
from engine.charts.forecast.council.wording import span, wording
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Chart, Line, Mark, Note, Panel
from engine.forecast.advice import ProjectedAdvice
from engine.forecast.council.rules.north_pacific import NorthPacific
from engine.forecast.council.scenarios import SCENARIOS, TESTED_YEARS, scenarios

_NAMES = {key: f"{number}. {name}" for number, (key, name) in enumerate(SCENARIOS.items(), 1)}


def scenarios_chart(result: ProjectedAdvice) -> Chart:
    say, rule, status = wording(result), result.rule, result.status
    assert isinstance(rule, NorthPacific)
    run = scenarios(result.outlook, rule, max(TESTED_YEARS, len(result.years)))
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
            ssb, name = [status.ssb, *(row.ssb for row in rows)], _NAMES[key]
            marks.append(Line(years, ssb, name, color=theme.series_color(at), label=name))
            finals.append(rows[-1].ssb_ratio)
    low, high = words.ratio(min(finals)), words.ratio(max(finals))
    return Chart(
        title=f"By {years[-1]} SSB is between {low} and {high} of {rule.ssb_msy_name}",
        subtitle=f"{say.stamp}; standard scenarios, {span(years[0], years[-1])}, nothing random",
        reading=(
            "Each line is the stock under one standard way of fishing. Scenario 6 tests whether "
            "it is overfished, and scenario 7 whether it is approaching that."
        ),
        panels=[Panel(YEARS, Axis(say.ssb_axis), marks)],
    )


def scenarios_listing(result: ProjectedAdvice) -> Listing:
    say, stock = wording(result), result.stock
    assert result.scenarios is not None
    quantities = (
        ("catch", f"catch ({stock.unit})", say.catch),
        ("f", "F", words.rate),
        ("ssb", f"SSB ({stock.ssb_unit})", words.tonnes),
    )
    cells = [(at, *quantity) for quantity in quantities for at in range(len(result.years))]
    fields = [Field("Scenario", [f"{result.years[at].year} {name}" for at, _, name, _ in cells])]
    for key, rows in result.scenarios.items():
        values = [rows and getattr(rows[at], quantity) for at, quantity, _, _ in cells]
        fields.append(Field(_NAMES[key], values, [show for *_, show in cells]))
    note = "Only scenario 2 uses the expected catches, and no rebuilding plan caps any of them."
    return Listing("The seven standard scenarios", fields, note=note, printed=False)
