"""The waterfall from one limit on catches and an index to the next."""

from functools import partial

from engine.attribution.index_change import IndexChange
from engine.base import words
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Chart
from engine.charts.waterfall import NO_EFFECT, Row, Step, Total, waterfall_panels
from engine.exhibits.attribution.wording import in_sentence, larger_against, main_cause
from engine.exhibits.council.index_advice import catches_like, factor_color, factor_show


def charts_of(result: IndexChange) -> Charts:
    return {"waterfall": partial(_waterfall, result)}


def listings_of(result: IndexChange) -> Listings:
    return {"effects": partial(_effects, result)}


def _name(result: IndexChange) -> str:
    return "OFL" if result.quantity == "ofl" else result.rules[1].limit_name


def _show(result: IndexChange) -> words.Show:
    return catches_like(max(result.base, result.new))


def _label(result: IndexChange, factor: str) -> str:
    return result.rules[1].factors[factor].label


def _headline(result: IndexChange) -> str:
    show, unit, limit = _show(result), result.stock.unit, in_sentence(_name(result))
    cause = main_cause(result.effects, result.change)
    if cause is None or show(result.change) == show(0):
        return f"The {limit} is unchanged, at {show(result.new)} {unit}"
    moved = (
        f"The {limit} {'rose' if result.change > 0 else 'fell'} {show(abs(result.change))} {unit}"
    )
    factor, share = cause
    named = in_sentence(_label(result, factor))
    if against := larger_against(result.effects, factor):
        return f"{moved}, led by {named} and despite {in_sentence(_label(result, against))}"
    extent = "" if share > 1 - 1e-9 else "mostly " if share > 0.5 else "most of all "
    return f"{moved}, {extent}through {named}"


def _rows(result: IndexChange) -> list[Row]:
    return [
        Total(f"{result.previous_year}, before", result.base),
        *(Step(_label(result, f), effect, factor_color(f)) for f, effect in result.effects.items()),
        Total(f"{result.year}, now", result.new),
    ]


def _waterfall(result: IndexChange) -> Chart:
    base, new = result.stocks
    return Chart(
        title=_headline(result),
        subtitle=f"{words.from_to(base.name, new.name)}; {result.rules[1].title} rule",
        reading=(
            "The limit is a product of factors. Each bar is the exact share of its change that "
            "comes from one factor being different this time (Shapley)."
        ),
        panels=waterfall_panels(_rows(result), _name(result), new.unit, _show(result)),
        share_y=True,
    )


def _effects(result: IndexChange) -> Listing:
    rows, show = _rows(result), _show(result)

    def change(value: float | None) -> str:
        return words.signed(show)(value) if value else NO_EFFECT

    shows = [show, *map(factor_show, result.effects), show]
    fields = [Field("Step", [row.label for row in rows])]
    fields += [
        Field(heading, ["", *rule.factors_of(result.quantity).values(), ""], shows)
        for heading, rule in zip(("Factor before", "Factor now"), result.rules, strict=True)
    ]
    shows = [show if isinstance(row, Total) else change for row in rows]
    heading = f"{_name(result)} ({result.stock.unit})"
    fields.append(Field(heading, [row.value for row in rows], shows))
    return Listing("Each factor, before and now", fields, note=f"{_headline(result)}.")
