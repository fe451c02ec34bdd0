"""Advice for a stock without numbers at age."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

from engine.base import limits
from engine.base.errors import InputError, quoted
from engine.base.messages import Message, Severity, marked
from engine.council.alternatives import MOST_ALTERNATIVES, Proposal, stock_under
from engine.council.check import check_of
from engine.council.index_rules import INDEX_RULES
from engine.council.index_rules.rule import IndexRule
from engine.council.official import Check, disagreements, reconciled
from engine.stock.result import Result
from engine.stock.stock import Stock

STATUS_UNKNOWN = (
    "Status is unknown: this rule has no reference points, so it cannot tell whether the stock is "
    "overfished, or whether overfishing is going on."
)
OF_EVERY_RULE = ("previous_advice", "discard_rate", "terminal_year", "assessment_year")
_OF_A_PROJECTION = ("fixed_catch", "fixed_f", "rebuild_by", "retro_rho")


@dataclass(frozen=True)
class Limits:
    """They stand from `year` until the next assessment."""

    year: int
    ofl: float | None
    abc: float
    acl: float
    landings: float | None
    advice_change: float | None


class IndexAlternative(NamedTuple):
    proposal: Proposal
    rule: IndexRule
    limits: Limits


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class IndexAdvice(Result):
    rule: IndexRule
    limits: Limits
    alternatives: tuple[IndexAlternative, ...]
    chosen: str | None  # the name of one of them
    reconciliation: tuple[Check, ...]

    def _answer(self) -> dict[str, Any]:
        return {
            "rule": self.stock.settings.rule,
            "factors": self.rule.factors_of("abc"),
            "years": [self.limits],
            "smooths": [smooth.keys() for smooth in self.rule.evidence().smooths],
            "alternatives": [
                {"name": each.proposal.name, "years": [each.limits]} for each in self.alternatives
            ],
            "chosen_alternative": self.chosen,
            "reconciliation": self.reconciliation,
            "check": check_of(self.stock).keys(),
            **dict.fromkeys(("reference_points", "status", "rebuilding", "start_spread")),
        }


def index_advice(stock: Stock, proposals: Sequence[Proposal], chosen: str | None) -> IndexAdvice:
    limits.within(len(proposals), MOST_ALTERNATIVES, "alternatives", "Compare fewer at a time.")
    rule = index_rule_of(stock)
    own = limits_of(rule)
    checks = reconciled(stock, cast(Any, [own]))
    alternatives = tuple(_alternative(stock, proposal) for proposal in proposals)
    cautions = [*disagreements(stock, checks), *rule.cautions()]
    if idle := [name for name in _OF_A_PROJECTION if getattr(stock.settings, name)]:
        cautions.append(f"The {rule.title} rule projects nothing, so it ignores {marked(idle)}.")
    for each in alternatives:
        further = (said for said in _cautions_of(each) if said not in cautions)
        cautions += [Message(said).about(each.proposal.name) for said in further]
    return IndexAdvice(
        stocks=(stock,),
        cautions=tuple(cautions),
        assumed=(*rule.assumptions(), *_year_assumed(rule)),
        rule=rule,
        limits=own,
        alternatives=alternatives,
        chosen=chosen,
        reconciliation=checks,
    )


def index_rule_of(stock: Stock) -> IndexRule:
    if (name := stock.settings.rule) not in INDEX_RULES:
        raise InputError(
            f"[[rule]] cannot be {name or 'empty'} beside a rule on catches and an index. Set it "
            f"to one of {', '.join(INDEX_RULES)}."
        )
    return INDEX_RULES[name](stock)


def limits_of(rule: IndexRule) -> Limits:
    settings, abc = rule.stock.settings, rule.abc
    if not math.isfinite(abc):
        raise InputError("The rule's factors are too large to multiply. Check their units.")
    return Limits(
        year=rule.year,
        ofl=rule.ofl,
        abc=abc,
        acl=abc,
        landings=None if settings.discard_rate is None else abc * (1 - settings.discard_rate),
        advice_change=abc / settings.previous_advice - 1 if settings.previous_advice else None,
    )


def usual_proposals(stock: Stock) -> Iterator[Proposal]:
    """The stock's own rule, then each other one that its data and settings can feed."""
    own = index_rule_of(stock)
    yield Proposal(own.title, {"rule": stock.settings.rule})
    for name, kind in INDEX_RULES.items():
        # A multiplier, like a period of catch, is chosen for one rule and would mislead another.
        cleared = [c for c in ("advice_multiplier", "catch_years") if c in stock.given]
        changes = {"rule": name} | dict.fromkeys(c for c in cleared if c in kind.controls)
        try:
            limits_of(kind(stock_under(stock, proposal := Proposal(kind.title, changes))))
        except InputError:
            continue
        if name != stock.settings.rule:
            yield proposal


def _alternative(stock: Stock, proposal: Proposal) -> IndexAlternative:
    try:
        rule = index_rule_of(stock_under(stock, proposal))
        return IndexAlternative(proposal, rule, limits_of(rule))
    except InputError as error:
        raise InputError(f"Alternative {quoted(proposal.name)}: {error.sentence}") from None


def _cautions_of(alternative: IndexAlternative) -> Iterator[str]:
    rule, changes = alternative.rule, alternative.proposal.changes
    used = ("rule", *rule.controls, *OF_EVERY_RULE)
    if idle := [name for name, new in changes.items() if name not in used and new is not None]:
        yield Message(f"The {rule.title} rule ignores {marked(idle)}.", Severity.DECISIVE)
    yield from rule.cautions()


def _year_assumed(rule: IndexRule) -> Iterator[str]:
    if rule.stock.settings.assessment_year is None:
        yield f"The limit is for {rule.year}, the year after the last data ([[assessment_year]])."
    if "unit" not in rule.stock.given:
        yield "Catch and biomass are assumed to be in t ([[unit]])."
