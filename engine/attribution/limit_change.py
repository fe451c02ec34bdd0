"""Why a catch limit changed: what was already expected, then the revision shared among causes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from engine.attribution import limit_mixtures
from engine.attribution.limit_mixtures import (
    ProjectedInputs,
    aligned_inputs,
    effects_between,
)
from engine.attribution.story import Books, Story, check_books, tell
from engine.base import limits
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.council.forecast import Forecast
from engine.council.notes import forecast_assumptions, forecast_cautions
from engine.council.rule import Rule
from engine.projection.simulator import MeanYear
from engine.stock.align import ssb_units_differ
from engine.stock.result import Result
from engine.stock.stock import Stock

LIMITS = ("abc", "ofl")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LimitChange(Result):
    """`previous` + `expected_change` is `base`, and `base` + the `effects` is `new`."""

    rule: Rule
    quantity: str
    year: int
    base: float
    new: float
    effects: dict[str, float] | None  # None if some mixture of the two has no limit
    previous_year: int  # the earlier assessment's first year of advice
    previous: float
    ages: tuple[int, ...]
    story: Story | None  # None if the two cannot be mixed
    refished: Sequence[MeanYear]  # the earlier assessment's run under the realised catches

    @property
    def change(self) -> float:
        return self.new - self.base

    @property
    def expected_change(self) -> float:
        return self.base - self.previous

    def _answer(self) -> dict[str, Any]:
        keys = ("quantity", "year", "base", "new", "change", "effects")
        further = ("previous_year", "previous", "expected_change", "ages", "story")
        answer = {key: getattr(self, key) for key in keys + further}
        return answer | {"method": "shapley", "interaction": 0.0}


def explain_limit(
    base: Stock, new: Stock, quantity: str, year: int | None, books: Books
) -> LimitChange:
    """The change in the OFL or ABC of `year`, by default the first that `new` advises on."""
    first = max(base.terminal_year, new.terminal_year) + 1
    year = new.terminal_year + 1 if year is None else year
    if year < first:
        raise InputError(
            f"year cannot be {year}: both assessments advise only from {first}. Enter a later "
            "year, or put the earlier assessment first."
        )
    span = year - min(base.terminal_year, new.terminal_year)
    limits.within(span, limits.YEARS, "years to project", "Check year and each [[terminal_year]].")
    check_books(books, base.terminal_year, year)
    forecasts = before, after = _forecast(base, year), _forecast(new, year)
    _refuse_unlike(base, new)
    effects, cautions = _effects(before, after, quantity)
    story, assumptions = None, list[str]()
    refished: Sequence[MeanYear] = ()
    try:
        story, refished, of_story, assumed = tell(before, after, quantity, year, books)
        cautions += of_story
        assumptions += assumed
    except InputError as error:
        if effects is not None:
            cautions.append(f"A mixture has no limit, so there is no story. {error.sentence}")
    for forecast in forecasts:
        cautions += (Message(x).about(forecast.stock.name) for x in forecast_cautions(forecast))
        assumptions += (f"{forecast.stock.name}: {said}" for said in forecast_assumptions(forecast))
    is_drawn = any(
        each.settings.rebuild_by and each.settings.rebuild_probability for each in forecasts
    )
    return LimitChange(
        stocks=(base, new),
        cautions=tuple(cautions),
        assumed=tuple(assumptions),
        seed=new.settings.seed if is_drawn else None,
        rule=after.rule,
        quantity=quantity,
        year=year,
        base=getattr(before.years[-1], quantity),
        new=getattr(after.years[-1], quantity),
        effects=effects,
        previous_year=before.first.year,
        previous=getattr(before.years[0], quantity),
        ages=max(base.axes.ages, new.axes.ages, key=len),
        story=story,
        refished=refished,
    )


def _forecast(stock: Stock, year: int) -> Forecast:
    """The stock's advice up to `year`, so that its warnings are of the years that matter."""
    try:
        forecast = Forecast(stock.with_settings(advice_years=year - stock.terminal_year))
        _ = forecast.years
    except InputError as error:
        named = (
            error.sentence if stock.name in error.sentence else f"{stock.name}: {error.sentence}"
        )
        raise type(error)(named) from None
    return forecast


def _refuse_unlike(base: Stock, new: Stock) -> None:
    for name in ("rule", "unit"):
        if (old := getattr(base.settings, name)) != (later := getattr(new.settings, name)):
            raise InputError(
                f"The assessments differ in [[{name}]]: {old} and {later}. Give both the same."
            )
    old_ages, ages = base.axes.ages, new.axes.ages
    if old_ages[0] != ages[0]:
        raise InputError(
            f"The assessments' first ages differ ({old_ages[0]} and {ages[0]}), so their recruits "
            "cannot be compared. Start both tables at_age at the same age."
        )
    if old_ages != ages and not (base.settings.plus_group and new.settings.plus_group):
        raise InputError(
            f"The assessments' last ages differ ({old_ages[-1]} and {ages[-1]}), which needs a "
            "[[plus_group]] in both. End both tables at_age at the same age."
        )


def _effects(
    before: Forecast, after: Forecast, quantity: str
) -> tuple[dict[str, float] | None, list[str]]:
    unshared = "so the revision cannot be shared among its causes."
    try:
        years = [(each.bridged, *each.mean_years)[-2] for each in (before, after)]
        base, new = aligned_inputs((before, after), years)
    except InputError as error:
        return None, [f"The assessments cannot be mixed, {unshared} {error.sentence}"]
    cap = max(side.inputs["f_cap"] for side in (base, new))
    try:
        effects = effects_between(base.changed(f_cap=cap), new.changed(f_cap=cap), quantity)
    except InputError as error:
        return None, [f"A mixture of the two assessments has no limit, {unshared} {error.sentence}"]
    if any(map(math.isnan, effects.values())):
        unmet = (
            f"If the earlier assessment is left on its own terms, a mixture of the two cannot "
            f"yield the catch of {base.year} within [[f_cap]], so that comparison has no effects "
            "input by input. The story is not affected."
        )
        return None, [Message(unmet, Severity.NOTE), *_regrouped(base, new)]
    return effects, list(_regrouped(base, new))


def _regrouped(base: ProjectedInputs, new: ProjectedInputs) -> Iterator[str]:
    """How the two were aligned, and where a change that has no group of its own was counted."""
    stocks = base.forecast.stock, new.forecast.stock
    one, other = (stock.axes for stock in stocks)
    if ssb_units_differ(*stocks):
        yield "Spawning output is in different units, so each one's is scaled by its own peak."
    if len(one.sexes) != len(other.sexes):
        yield "The assessment with one sex is split into two alike, and only its females spawn."
    if set(one.fleets) != set(other.fleets):
        yield "The assessments have different fleets, so each one's are combined into one."
    if len(one.regions) != len(other.regions):
        yield "The assessment with one region has its fish spread over the other's regions."
    if one.ages != other.ages:
        last = max(one.ages[-1], other.ages[-1])
        yield f"The last ages differ, so the shorter table's plus group is spread up to age {last}."
    for name, group in (("movement", "numbers"), ("plus_group", "natural_mortality")):
        if not limit_mixtures.is_same(base.inputs[name][0], new.inputs[name][0]):
            yield f"The change in [[{name}]] is counted with [[{group}]]."
