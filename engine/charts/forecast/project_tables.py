"""A projection's tables."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.charts import words
from engine.charts.forecast import project_words as said
from engine.charts.listing import Field, Listing
from engine.forecast.outcome import QUANTITIES, Outcome, Series
from engine.forecast.project import Projection

_CHANCES = {
    "probability_below_target": "Below target",
    "probability_below_limit": "Below limit",
    "probability_capped": "Falls short",
}


def summary(result: Projection) -> Listing:
    outcomes, years = result.scenarios, result.years
    ssb, unit = said.quantity_words(result.stock, "ssb"), result.stock.unit
    step = min(1, years.size - 1)

    def field(heading: str, of: Callable[[Outcome], Any], show: words.Show) -> Field:
        return Field(heading, [of(outcome) for outcome in outcomes], show)

    fields = [
        Field("Scenario", [said.flagged_label(result, outcome) for outcome in outcomes]),
        field(
            f"Catch in {said.when(years[step])} ({unit})", lambda o: o.catch.p50[step], words.tonnes
        ),
        field(f"Mean yearly catch ({unit})", lambda o: o.catch.mean[step:].mean(), words.tonnes),
        field(
            f"{ssb.short} in {said.when(years[-1])} ({ssb.unit})", lambda o: o.ssb.p50[-1], ssb.show
        ),
    ]
    for key, heading in _chances(outcomes).items():
        last = [getattr(outcome, key)[-1] for outcome in outcomes]
        fields.append(Field(f"{heading} in {said.when(years[-1])}", last, said.chance(result)))
    if result.ssb_limit is not None and step:
        heading = f"Ever below limit after {said.when(years[0])}"
        fields.append(field(heading, lambda o: o.probability_ever_below_limit, said.chance(result)))
    return Listing(f"Scenarios for {result.stock.name}", fields, note=_note(result))


def risk(result: Projection) -> Listing:
    """Each scenario's catch and chances, in the next few years and some later ones."""
    steps, rows = said.telling_steps(result.years.size, 9), []
    for outcome in result.scenarios:
        name = said.flagged_label(result, outcome)
        rows.append((name, f"Catch ({result.stock.unit})", outcome.catch.p50, words.tonnes))
        chances = _chances([outcome]).items()
        rows += [
            (name, said_as, getattr(outcome, key), said.chance(result)) for key, said_as in chances
        ]
    names, measures, values, shows = zip(*rows, strict=True)
    fields = [Field("Scenario", names), Field("Measure", measures)]
    fields += [Field(str(result.years[at]), [row[at] for row in values], shows) for at in steps]
    return Listing(f"Risk table of {result.stock.name}", fields, note=_note(result), printed=False)


def by_year(result: Projection) -> Listing:
    outcomes = result.scenarios
    fields = [*_keys(result), *_medians(result, outcomes)]
    if result.simulations > 1:
        name = said.quantity_words(result.stock, "ssb").short
        fields.insert(3, Field(f"{name} 5%", _joined(outcome.ssb.p05 for outcome in outcomes)))
        fields.insert(4, Field(f"{name} 95%", _joined(outcome.ssb.p95 for outcome in outcomes)))
    for key, heading in _chances(outcomes).items():
        fields.append(
            Field(heading, _joined(getattr(o, key) for o in outcomes), said.chance(result))
        )
    return Listing(f"{result.stock.name}, year by year", fields, note=_note(result))


def regions(result: Projection) -> Listing:
    each = [series for outcome in result.scenarios for series in outcome.regions.values()]
    fields = [*_keys(result, "Region", result.stock.axes.regions), *_medians(result, each)]
    return Listing(f"{result.stock.name} by region, at the median", fields, printed=False)


def fleets(result: Projection) -> Listing:
    catches = (catch.p50 for outcome in result.scenarios for catch in outcome.fleets.values())
    fields = _keys(result, "Fleet", result.stock.axes.fleets)
    fields.append(Field(f"Catch ({result.stock.unit})", _joined(catches), words.tonnes))
    return Listing(f"{result.stock.name} by fleet, at the median", fields, printed=False)


def _joined(series: Iterable[Floats]) -> Floats:
    return np.concatenate(list(series))


def _keys(result: Projection, kind: str = "", parts: Sequence[str] = ("",)) -> list[Field]:
    labels = [said.label(result, outcome) for outcome in result.scenarios]
    rows = [(name, part, year) for name in labels for part in parts for year in result.years]
    names, places, years = zip(*rows, strict=True)
    place = [Field(kind, places)] if kind else []
    return [Field("Scenario", names), *place, Field("Year", years, words.year)]


def _medians(result: Projection, each: Sequence[Series]) -> list[Field]:
    fields = []
    for quantity in QUANTITIES:
        names = said.quantity_words(result.stock, quantity)
        values = _joined(getattr(series, quantity).p50 for series in each)
        fields.append(Field(names.heading, values, names.show))
    return fields


def _chances(outcomes: Sequence[Outcome]) -> dict[str, str]:
    """Those that exist. A catch that never falls short needs no column."""
    shown = {key: getattr(outcomes[0], key) is not None for key in _CHANCES}
    shown["probability_capped"] = any(o.probability_capped.any() for o in outcomes)
    return {key: heading for key, heading in _CHANCES.items() if shown[key]}


def _note(result: Projection) -> str:
    unit = said.quantity_words(result.stock, "ssb").unit
    levels = {f"target ({said.target_name(result)})": result.ssb_target, "limit": result.ssb_limit}
    parts = [
        f"The {name} is {words.estimate(level)} {unit}."
        for name, level in levels.items()
        if level is not None
    ]
    if result.simulations > 1:
        parts.append(f"Medians and chances are over {result.simulations:,} simulations.")
    else:
        parts.append("With one run, every chance is 0 or 100%.")
    return " ".join(parts)
