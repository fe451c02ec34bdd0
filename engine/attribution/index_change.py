"""Why a limit from catches and an index moved: its factors' Shapley effects on their product."""

import math
from dataclasses import dataclass
from typing import Any

from engine.attribution.change import said_once
from engine.attribution.methods import shapley
from engine.base.errors import InputError
from engine.base.messages import Message
from engine.council.index_advice import index_rule_of, limits_of
from engine.council.index_rules.rule import IndexRule
from engine.stock.result import Result
from engine.stock.stock import Stock


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class IndexChange(Result):
    """`base` + the `effects` is `new`. A limit stands until the next, so no change is expected."""

    rules: tuple[IndexRule, IndexRule]
    quantity: str
    year: int
    base: float
    new: float
    effects: dict[str, float]

    @property
    def change(self) -> float:
        return self.new - self.base

    @property
    def previous_year(self) -> int:
        return self.rules[0].year

    def _answer(self) -> dict[str, Any]:
        keys = ("quantity", "year", "base", "new", "change", "effects", "previous_year")
        return {key: getattr(self, key) for key in keys} | {
            "previous": self.base,
            "expected_change": 0.0,
            "ages": [],
            "method": "shapley",
            "interaction": 0.0,
            "story": None,
        }


def explain_index_limit(base: Stock, new: Stock, quantity: str, year: int | None) -> IndexChange:
    for name in ("rule", "unit"):
        if (old := getattr(base.settings, name)) != (later := getattr(new.settings, name)):
            raise InputError(
                f"The assessments differ in [[{name}]]: {old or 'none'} and {later or 'none'}. "
                "Give both the same."
            )
    rules = before, after = _worked(base), _worked(new)
    if quantity == "ofl" and not after.has_ofl:
        raise InputError(f"The {after.title} rule has no OFL. Explain the ABC instead.")
    year = after.year if year is None else year
    if year < (first := max(before.year, after.year)):
        raise InputError(
            f"year cannot be {year}: both limits stand only from {first}. Enter a later year, or "
            "put the earlier assessment first."
        )
    ends = before.factors_of(quantity), after.factors_of(quantity)

    def product(switched: frozenset[str]) -> float:
        return math.prod(ends[name in switched][name] for name in ends[0])

    return IndexChange(
        stocks=(base, new),
        cautions=tuple(Message(said).about(r.stock.name) for r in rules for said in r.cautions()),
        assumed=said_once([(rule.stock, list(rule.assumptions())) for rule in rules]),
        rules=rules,
        quantity=quantity,
        year=year,
        base=product(frozenset()),
        new=product(frozenset(ends[0])),
        effects=shapley(product, list(ends[0])),
    )


def _worked(stock: Stock) -> IndexRule:
    try:
        limits_of(rule := index_rule_of(stock))
    except InputError as error:
        said = error.sentence
        raise type(error)(said if stock.name in said else said.about(stock.name)) from None
    return rule
