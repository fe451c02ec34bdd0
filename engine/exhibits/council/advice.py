"""Alternatives side by side, and the list of all the exhibits of advice."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from math import ceil
from typing import Any

import numpy as np

from engine.base import words
from engine.base.words import in_sentence
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Chart
from engine.charts.panels import (
    FAN_LEVELS,
    FAN_READING,
    fan_panel,
)
from engine.council.advice import Advice, ProjectedAdvice
from engine.council.alternatives import Alternative, is_over_abc
from engine.council.check import check_of
from engine.council.notes import randomness
from engine.exhibits.council import check, limits, status
from engine.exhibits.council.wording import Wording, span, wording
from engine.stock.settings import SETTINGS, setting_text

_PAST_YEARS = 3
_PANELS_IN_ROW = 4
_NO_FIGURE = "not defined"  # "none" would be read as no chance at all

Row = tuple[str, Sequence[Any], words.Show]


def _headline(result: ProjectedAdvice) -> str:
    say, totals = wording(result), [each.total_catch for each in result.alternatives]
    if say.catch(min(totals)) == say.catch(max(totals)):
        return f"Total catch is {say.said(totals[0])}" + " under each" * (len(totals) > 1)
    return f"Total catch runs from {say.catch(min(totals))} to {say.said(max(totals))}"


def _marked(result: ProjectedAdvice, alternative: Alternative) -> str:
    return alternative.name + " (chosen)" * (alternative.name == result.chosen)


def _advice_years(result: ProjectedAdvice) -> list[int]:
    return sorted({row.year for each in result.alternatives for row in each.years})


def _what_varies(result: ProjectedAdvice) -> str:
    return " ".join(dict.fromkeys(randomness(each.forecast) for each in result.alternatives))


def alternatives_chart(result: ProjectedAdvice) -> Chart:
    stock, say, compared = result.stock, wording(result), result.alternatives
    recent = stock.years >= result.status.year - _PAST_YEARS
    history = stock.years[recent], stock.series("ssb")[recent]
    rows, panels, ends = ceil(len(compared) / _PANELS_IN_ROW), [], []
    last = min(each.years[-1].year for each in compared)
    columns = ceil(len(compared) / rows)
    has_room = columns < _PANELS_IN_ROW  # for names beside the lines
    owns = [Wording(stock, each.forecast.rule, say.catch).levels() for each in compared]
    for at, (each, levels) in enumerate(zip(compared, owns, strict=True)):
        years = [each.forecast.bridge.year, *(row.year for row in each.years)]
        ssb = [each.forecast.bridged.ssb, *(row.ssb for row in each.years)]
        quantiles = each.risk.ssb_fan if each.risk else np.tile(ssb, (len(FAN_LEVELS), 1))
        ends.append(quantiles[FAN_LEVELS.index(0.5)][years.index(last)])
        panels.append(
            fan_panel(
                years,
                quantiles,
                each.name,
                title=_marked(result, each),
                y_title=say.ssb_axis,
                history=history,
                rules=levels,
                labelled=has_room and (at == len(compared) - 1 or levels != owns[-1]),
            )
        )
    is_random, years = any(each.risk for each in compared), _advice_years(result)
    sizes = " to ".join(dict.fromkeys(map(words.estimate, (min(ends), max(ends)))))
    unit = f" {stock.unit}" * stock.ssb_is_biomass + ", as a median" * is_random
    name = "SSB" if stock.ssb_is_biomass else "Spawning output"
    luck = "the same luck for each" if is_random else "nothing random"
    reading = FAN_READING if is_random else "Each line is the stock under that alternative."
    key = "" if has_room else "; targets dashed, thresholds dotted"
    return Chart(
        title=f"{name} in {last} is {sizes}{unit}",
        subtitle=f"{stock.name}; catches of {span(years[0], years[-1])}, {luck}{key}",
        reading=f"{reading} {_what_varies(result)}",
        panels=panels,
        columns=columns,
        share_x=True,
        share_y=True,
        height=max(1.0, 0.6 * rows),
    )


def alternatives_listing(result: ProjectedAdvice) -> Listing:
    rows = [row for row in _rows(result) if any(value is not None for value in row[1])]
    labels, values, shows = zip(*rows, strict=True)
    fields = [Field("Alternative", labels)]
    fields += [
        Field(
            _marked(result, each),
            [_NO_FIGURE if row[at] is None else row[at] for row in values],
            shows,
        )
        for at, each in enumerate(result.alternatives)
    ]
    note = f"Catches, limits and final SSB are at mean recruitment. {_what_varies(result)}"
    if result.limit_in_force is None:
        note += f" No official limit for {result.status.year} is known, to compare with."
    if stated := sorted(set(result.forecast.stated.years) & set(_advice_years(result))):
        note += f" The stated catches of {span(stated[0], stated[-1])} hold unless changed."
    return Listing(_headline(result), fields, note=note)


def _rows(result: ProjectedAdvice) -> Iterator[Row]:
    say, compared, years = wording(result), result.alternatives, _advice_years(result)
    unit, terms = result.stock.unit, result.rule.terms

    def of_year(key: str, year: int) -> list[Any]:
        rows = (next((row for row in each.years if row.year == year), None) for each in compared)
        return [row and getattr(row, key) for row in rows]

    def across(value: Callable[[Alternative], Any]) -> list[Any]:
        return [value(each) for each in compared]

    def by_year(key: str, name: str) -> Iterator[Row]:
        for year in years:
            yield f"{year} {in_sentence(name)} ({unit})", of_year(key, year), say.catch

    # What the room weighs comes first, for a projector shows only the first rows.
    names = {each.forecast.rule.ssb_msy_name for each in compared}
    target = names.pop() if len(names) == 1 else "its rule's target"
    yield f"Total catch ({unit})", across(lambda each: each.total_catch), say.catch
    if any(over := across(years_over_abc)):
        yield f"Catch above the {in_sentence(terms.abc)}", [x or "no" for x in over], words.year
    ratios = across(lambda each: each.years[-1].ssb_ratio)
    yield f"Final SSB / {target}, at mean recruitment", ratios, words.ratio
    below = across(lambda each: each.risk and each.risk.below_threshold[-1])
    yield f"Chance of ending {terms.below_threshold}", below, words.chance
    above = across(lambda each: each.risk and each.risk.at_target[-1])
    yield f"Chance of ending at {target} or above", above, words.chance
    yield from by_year("abc", terms.abc)
    if any(each.forecast.rule.has_own_acl for each in compared):
        yield from by_year("acl", "ACL")
    yield from by_year("catch", "Catch")
    year = next((year for year in years if year not in result.forecast.stated.years), years[0])
    yield from _changes(result, say, year, of_year("catch", year))
    yield from by_year("ofl", terms.ofl)
    for year in years:
        chances = of_year("probability_overfishing", year)
        yield f"Chance of overfishing in {year}", chances, words.chance
    over = across(lambda each: each.years_over_ofl)
    yield f"Years over the {in_sentence(terms.ofl)}", over, words.year
    reached = across(lambda each: each.year_at_target or "not yet")
    yield f"First year at {target}", reached, words.year
    changed = across(lambda each: _settings_in_words(each.proposal.changes))
    yield "Settings changed", changed, words.estimate


def years_over_abc(alternative: Alternative) -> str:
    years = [str(row.year) for row in alternative.years if is_over_abc(row)]
    return (f"in {', '.join(years)}" if len(years) < 4 else f"in {len(years)} years") * bool(years)


def _settings_in_words(changes: Mapping[str, Any]) -> str:
    def text(name: str, value: Any) -> str:
        is_large = isinstance(value, float) and value >= 1000
        return words.as_given(value) if is_large else setting_text(name, value) or "none"

    return "; ".join(f"{SETTINGS[n].label}: {text(n, v)}" for n, v in changes.items()) or "none"


def _changes(result: ProjectedAdvice, say: Wording, year: int, catches: list[Any]) -> Iterator[Row]:
    before, what = result.limit_in_force, "limit"
    if before is None:
        before, what = result.forecast.bridged.catch, "catch"
    label = f"{year} catch, from the {result.status.year} {what}"
    changes = [None if catch is None else catch - before for catch in catches]
    yield f"{label} ({result.stock.unit})", changes, words.signed(say.catch)
    if before:
        shares = [change and change / before for change in changes]
        yield f"{label} (%)", shares, words.signed(say.percent)


def charts_of(result: Advice) -> Charts:
    charts = {"limits": partial(limits.limits_chart, result)}
    if limits.can_draw_rule(result):
        charts["rule"] = partial(limits.rule_chart, result)
    if isinstance(result, ProjectedAdvice):
        charts["kobe"] = partial(status.kobe_chart, result)
        if result.rebuilding:
            charts["rebuilding"] = partial(status.rebuilding_chart, result)
        if result.rule.standard_scenarios:
            charts["scenarios"] = partial(status.scenarios_chart, result)
        if result.alternatives:
            charts["alternatives"] = partial(alternatives_chart, result)
    return charts


def listings_of(result: Advice) -> Listings:
    listings: dict[str, Callable[[], Listing]] = {}
    is_checked = isinstance(result, ProjectedAdvice) and check_of(result.stock).rows
    if isinstance(result, ProjectedAdvice) and is_checked:
        listings["check"] = partial(check.departure_listing, result)
        listings["check_cells"] = partial(check.cells_listing, result.stock)
    listings["limits"] = partial(limits.limits_listing, result)
    listings["steps"] = partial(limits.steps_listing, result)
    if isinstance(result, ProjectedAdvice):
        listings["status"] = partial(status.status_listing, result)
        if len(result.years[0].fleets) > 1:
            listings["fleets"] = partial(limits.fleets_listing, result)
        if result.rebuilding:
            listings["rebuilding"] = partial(status.rebuilding_listing, result)
        if result.rule.standard_scenarios:
            listings["scenarios"] = partial(status.scenarios_listing, result)
        if result.alternatives:
            listings["alternatives"] = partial(alternatives_listing, result)
    if result.reconciliation:
        listings["reconciliation"] = partial(
            limits.reconciliation_listing, result, bool(is_checked)
        )
    return listings
