"""Why a catch limit changed: what was already expected, then the revision shared among causes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any

from engine import limits, progress
from engine.attribution.shapley import shapley
from engine.errors import InputError
from engine.forecast.council import mixtures
from engine.forecast.council.mixtures import GROUPS, Side
from engine.forecast.council.notes import outlook_assumptions, outlook_cautions
from engine.forecast.council.outlook import Outlook, limits_of
from engine.forecast.council.rule import Rule
from engine.result import Result
from engine.stock.stock import Stock
from engine.stock.table import Table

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

    @property
    def change(self) -> float:
        return self.new - self.base

    @property
    def expected_change(self) -> float:
        return self.base - self.previous

    def _answer(self) -> dict[str, Any]:
        keys = ("quantity", "year", "base", "new", "change", "effects")
        further = ("previous_year", "previous", "expected_change", "ages")
        answer = {key: getattr(self, key) for key in keys + further}
        return answer | {"method": "shapley", "interaction": 0.0}


def explain_limit(base: Stock, new: Stock, quantity: str, year: int | None) -> LimitChange:
    """The change in the OFL or ABC of `year`, by default the first that `new` advises on."""
    outlooks = _outlook(_in_order_of(new, base)), _outlook(new)
    _refuse_unlike(base, new)
    first = max(outlook.first.year for outlook in outlooks)
    year = outlooks[1].first.year if year is None else year
    if year < first:
        raise InputError(
            f"year cannot be {year}: both assessments advise only from {first}. Enter a later "
            "year, or put the earlier assessment first."
        )
    span = year - min(outlook.bridge.year for outlook in outlooks)
    limits.within(span, limits.YEARS, "years to project", "Check year and each terminal_year.")
    before, after = (mixtures.side_of(outlook, year) for outlook in outlooks)
    effects, cautions = _effects(before, after, quantity)
    assumptions: list[str] = []
    for outlook in outlooks:
        cautions += (f"{outlook.stock.name}: {said}" for said in outlook_cautions(outlook))
        assumptions += (f"{outlook.stock.name}: {said}" for said in outlook_assumptions(outlook))
    is_drawn = any(
        each.settings.rebuild_by and each.settings.rebuild_probability for each in outlooks
    )
    return LimitChange(
        stocks=(base, new),
        cautions=tuple(cautions),
        assumptions=tuple(assumptions),
        seed=new.settings.seed if is_drawn else None,
        rule=outlooks[1].rule,
        quantity=quantity,
        year=year,
        base=_limit(outlooks[0], year, quantity),
        new=_limit(outlooks[1], year, quantity),
        effects=effects,
        previous_year=outlooks[0].first.year,
        previous=_limit(outlooks[0], outlooks[0].first.year, quantity),
        ages=max(base.axes.ages, new.axes.ages, key=len),
    )


def _outlook(stock: Stock) -> Outlook:
    try:
        return Outlook(stock)
    except InputError as error:
        named = str(error) if stock.name in str(error) else f"{stock.name}: {error}"
        raise type(error)(named) from None


def _limit(outlook: Outlook, year: int, quantity: str) -> float:
    season, _ = next(islice(outlook.seasons(), year - outlook.bridge.year, None))
    return float(getattr(limits_of(outlook.rule, season, outlook.cap_in(year)), quantity))


def _refuse_unlike(base: Stock, new: Stock) -> None:
    for name in ("rule", "unit"):
        if (old := getattr(base.settings, name)) != (later := getattr(new.settings, name)):
            raise InputError(
                f"The assessments differ in {name}: {old} and {later}. Give both the same {name}."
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
            "plus_group in both. End both tables at_age at the same age."
        )


def _in_order_of(new: Stock, base: Stock) -> Stock:
    """`base`, with its regions in the order of `new`'s if they are the same ones."""
    regions = new.axes.regions
    if regions == base.axes.regions or set(regions) != set(base.axes.regions):
        return base
    table = Table("regions", {"region": regions})
    if own := base.tables.get("regions"):
        rows = [base.axes.regions.index(region) for region in regions]
        table = Table("regions", {name: column[rows] for name, column in own.items()}, own.source)
    return replace(base, tables={**base.tables, "regions": table})


def _effects(base: Side, new: Side, quantity: str) -> tuple[dict[str, float] | None, list[str]]:
    one, other = base.outlook.stock.axes, new.outlook.stock.axes
    unshared = "so the revision cannot be shared among its causes."
    if (one.regions, one.sexes) != (other.regions, other.sexes):
        return None, [f"The assessments have different regions or sexes, {unshared}"]
    if one.ages != other.ages:
        ages = max(len(one.ages), len(other.ages))
        base, new = mixtures.with_ages(base, ages), mixtures.with_ages(new, ages)
    if set(one.fleets) == set(other.fleets):
        base = mixtures.with_fleets(base, [one.fleets.index(fleet) for fleet in other.fleets])
    else:
        base, new = mixtures.as_one_fleet(base), mixtures.as_one_fleet(new)
    changed, done = list(mixtures.changed_groups(base, new)), count()

    def limit(switched: frozenset[str]) -> float:
        progress.report(next(done) / 2 ** len(changed), "Mixing the two assessments")
        return mixtures.mixed_limit(base, new, switched, quantity)

    try:
        effects = shapley(limit, changed) if changed else {}
    except InputError as error:
        return None, [f"A mixture of the two assessments has no limit, {unshared} {error}"]
    if any(map(math.isnan, effects.values())):
        cannot = f"cannot yield the catch of {base.season.year} within f_cap"
        return None, [f"A mixture of the two assessments {cannot}, {unshared}"]
    return dict.fromkeys(GROUPS, 0.0) | effects, list(_regrouped(base, new))


def _regrouped(base: Side, new: Side) -> Iterator[str]:
    """Where a change that has no group of its own was counted."""
    one, other = base.outlook.stock.axes, new.outlook.stock.axes
    if one.ages != other.ages:
        last = max(one.ages[-1], other.ages[-1])
        yield f"The last ages differ, so the shorter table's plus group is spread up to age {last}."
    if set(one.fleets) != set(other.fleets):
        yield "The assessments have different fleets, so each one's are combined into one."
    for name, group in (("movement", "numbers"), ("plus_group", "natural_mortality")):
        if not mixtures.is_same(base.inputs[name], new.inputs[name]):
            yield f"The change in {name} is counted with {group}."
