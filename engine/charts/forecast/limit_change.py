"""The waterfall of a catch limit, in tonnes."""

from functools import partial

from engine.charts import theme, words
from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.forecast.council.wording import Wording, in_sentence, like
from engine.charts.listing import Field, Listing
from engine.charts.marks import Chart
from engine.charts.waterfall import Row, Step, Total, waterfall_panel
from engine.forecast.limit_change import LimitChange

_ASSESSMENTS = "earlier assessment", "this assessment"


@charts_of.register
def _charts(result: LimitChange) -> Charts:
    return {"waterfall": partial(_waterfall, result)}


@listings_of.register
def _listings(result: LimitChange) -> Listings:
    return {"effects": partial(_effects, result)}


def _wording(result: LimitChange) -> Wording:
    return Wording(result.stock, result.rule, like(max(result.previous, result.base, result.new)))


def _name(result: LimitChange) -> str:
    name: str = getattr(result.rule.terms, result.quantity)
    return name


def _label(result: LimitChange, group: str) -> str:
    own = {"current_catch": f"{result.year - 1} catch", "buffer": "Buffer policy"}
    return own.get(group) or theme.group_label(group)


def _rows(result: LimitChange) -> list[Row]:
    show, rows = _wording(result).catch, list[Row]()

    def step(label: str, effect: float, color: str = theme.GREY) -> Step:
        return Step(label, effect, color, "no effect" if show(effect) == show(0) else "")

    is_what_if = result.stocks[0].assessed is result.stock.assessed and result.stock.is_edited
    old, new = ("as assessed", "as edited") if is_what_if else _ASSESSMENTS
    if result.previous_year != result.year:
        rows.append(Total(f"{result.previous_year}, {old}", result.previous))
        rows.append(step("Already expected", result.expected_change))
    rows.append(Total(f"{result.year}, {old}", result.base))
    if result.effects is None:
        rows.append(step("Revision", result.change))
    for group, effect in (result.effects or {}).items():
        rows.append(step(_label(result, group), effect, theme.group_color(group)))
    return [*rows, Total(f"{result.year}, {new}", result.new)]


def _headline(result: LimitChange) -> str:
    say, limit = _wording(result), f"{result.year} {in_sentence(_name(result))}"
    if say.catch(result.change) == say.catch(0):
        return f"The {limit} is unrevised, at {say.said(result.new)}"
    way = "up" if result.change > 0 else "down"
    revised = f"The {limit} was revised {way} {say.said(abs(result.change))}"
    if result.effects is None:
        return revised
    along = {group: effect / result.change for group, effect in result.effects.items()}
    main = max(along, key=along.__getitem__)
    extent = "mostly" if along[main] > 0.5 else "most of all"
    return f"{revised}, {extent} by {_label(result, main).lower()}"


def _waterfall(result: LimitChange) -> Chart:
    (base, new), say = result.stocks, _wording(result)
    expected = "First comes the change that the earlier assessment already expected. Then each"
    opening = expected if result.previous_year != result.year else "Each"
    return Chart(
        title=_headline(result),
        subtitle=f"{base.name} to {new.name}; {result.rule.title} rule",
        reading=(
            f"{opening} bar is one input's exact share of the revision (Shapley). The bars say "
            "which inputs changed, not why: a new M also changes the estimated numbers at age."
        ),
        panels=[waterfall_panel(_rows(result), f"{_name(result)} ({new.unit})", say.catch)],
    )


def _effects(result: LimitChange) -> Listing:
    rows, show = _rows(result), _wording(result).catch

    def change(value: float | None) -> str:
        return "no effect" if show(value) == show(0) else words.signed(show)(value)

    shows = [show if isinstance(row, Total) else change for row in rows]
    fields = [
        Field("Step", [row.label for row in rows]),
        Field(f"{_name(result)} ({result.stock.unit})", [row.value for row in rows], shows),
    ]
    note = "A buffer that moves because the stock moved is credited to what moved the stock."
    return Listing(_headline(result), fields, note=note)
