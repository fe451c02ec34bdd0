"""The paths to a rebuilt stock, and their times."""

from engine.charts import fan, theme, words
from engine.charts.forecast.council.limits import Figures
from engine.charts.forecast.council.wording import in_sentence, wording
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Band, Chart, Line, Mark, Panel, Rule
from engine.forecast.advice import ProjectedAdvice
from engine.forecast.council.notes import randomness
from engine.forecast.council.rebuilding import LONGEST, Rebuilding

_YEARS_BEYOND, _YEARS_IF_NEVER = 2, 30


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
        name += f", cut from {say.said(first.uncapped.acl)}: rebuilding is the binding limit"
    return [
        [("Tmin (years)", _years(plan.t_min)), ("Tmax (years)", words.year(plan.t_max))],
        [("Generation time (years)", _tenths(plan.generation_time))],
        rate,
        [(name, limit)],
    ]


def _headline(result: ProjectedAdvice) -> str:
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
    recovery, soonest = result.outlook.recovery, plan.start_year + (plan.t_min or 0)
    last = max(plan.target_year or plan.start_year + _YEARS_IF_NEVER, soonest) + _YEARS_BEYOND
    years = range(status.year, last + 1)
    marks: list[Mark] = []
    reading = "Each line is the stock under a constant fishing mortality (F), with no luck in it."
    if recovery.simulator and plan.f_rebuild is not None:
        low, *_, high = fan.quantiles_of(recovery.simulated_ssb(plan.f_rebuild, last))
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
        title=_headline(result),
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
        note += f" {randomness(result.outlook)}"
    if settings.rebuild_by is None:
        note += " Frebuild caps the limits only once rebuild_by is set."
    labels, values, shows = zip(*rows, strict=True)
    fields = [Field("Quantity", labels), Field("Value", values, shows)]
    return Listing(_headline(result), fields, note=note)
