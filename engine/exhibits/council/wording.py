"""The words and forms of number that a rule's own body uses."""

from typing import NamedTuple

from engine.base import words
from engine.charts.marks import Rule as Level
from engine.charts.panels import (
    limit_rule,
    target_rule,
)
from engine.council.advice import Advice
from engine.council.rule import Form, Rule
from engine.stock.stock import Stock


def like(scale: float) -> words.Show:
    """Catches, or changes in them, to the decimals that one of size `scale` is written with."""
    decimals = len(words.tonnes(scale).partition(".")[2])

    def show(value: float | None) -> str:
        if value is None:
            return words.ABSENT
        size = f"{abs(value):,.{decimals}f}"
        return words.MINUS + size if round(value, decimals) < 0 else size

    return show


def _short(value: float | None) -> str:
    """Two significant figures, or three when the first is 1."""
    if value is None:
        return words.ABSENT
    figures = 3 if f"{abs(value):.2e}".startswith("1") else 2
    return words.MINUS * (value < 0) + words.significant(abs(value), figures)


class Wording(NamedTuple):
    stock: Stock
    rule: Rule
    catch: words.Show

    @property
    def limits(self) -> dict[str, str]:
        """Field -> name, the one that is fished last. The ACL only where it can differ."""
        names = {"ofl": self.rule.terms.ofl, "abc": self.rule.terms.abc}
        return names | {"acl": "ACL"} if self.rule.has_own_acl else names

    @property
    def fished(self) -> str:
        return list(self.limits)[-1]

    @property
    def ssb_axis(self) -> str:
        if self.stock.ssb_is_biomass:
            return f"Spawning biomass, SSB ({self.stock.unit})"
        return "Spawning output"

    @property
    def stamp(self) -> str:
        return f"{self.stock.name}; {self.rule.title} rule"

    @property
    def source(self) -> str:
        unchecked = f" Not checked against a primary source: {self.rule.unconfirmed}."
        return f"Rule: {self.rule.source}" + unchecked * bool(self.rule.unconfirmed)

    def show(self, form: Form) -> words.Show:
        shows: dict[Form, words.Show] = {
            "catch": self.catch,
            "ssb": words.tonnes,
            "f": _short if self.rule.terms.short_figures else words.rate,
            "ratio": words.ratio,
            "factor": words.rate,
        }
        return shows[form]

    def percent(self, share: float | None) -> str:
        if self.rule.terms.short_figures and share is not None:
            return f"{_short(100 * share)}%"
        return words.percent(share)

    def said(self, value: float | None, form: Form = "catch") -> str:
        """With its unit, if it has one."""
        has_unit = form == "catch" or (form == "ssb" and self.stock.ssb_is_biomass)
        return self.show(form)(value) + f" {self.stock.unit}" * (has_unit and value is not None)

    def change(self, value: float) -> str:
        return f"{words.signed(self.catch)(value)} {self.stock.unit}"

    def levels(self) -> list[Level]:
        """The target and the threshold, as lines across a chart of SSB."""
        return [
            target_rule(self.rule.ssb_msy_name, self.rule.ssb_msy),
            limit_rule(self.rule.terms.threshold, self.rule.ssb_threshold),
        ]


def wording(result: Advice) -> Wording:
    return Wording(result.stock, result.rule, like(max(row.ofl for row in result.years)))


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"
