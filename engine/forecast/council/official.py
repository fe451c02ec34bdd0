"""A rule applied to the official OFLs, for a stock whose model we do not have."""

from contextlib import suppress
from dataclasses import dataclass, replace

from engine.errors import InputError, MissingInputError
from engine.forecast.council.basis import basis_of
from engine.forecast.council.outlook import YearLimits, year_limits
from engine.forecast.council.reconciliation import official_value
from engine.forecast.council.rule import BufferRule
from engine.forecast.council.rules import rule_named
from engine.stock.settings import RULES
from engine.stock.stock import Stock


@dataclass(frozen=True)
class _OfficialYear:
    stock: Stock
    year: int

    @property
    def last_ssb(self) -> float:
        return self._ssb(self.year - 1)

    def ssb_after(self, catch: float) -> float:
        return self._ssb(self.year)

    def _ssb(self, year: int) -> float:
        if (ssb := official_value(self.stock, "ssb", year)) is None:
            raise MissingInputError(
                f"{self.stock.tables['official'].place}, column ssb, year {year}: the rule needs "
                f"it for the limit of {self.year}. Enter it."
            )
        return ssb


def official_rule(stock: Stock) -> BufferRule:
    kind = rule_named(stock.settings.rule)
    if not issubclass(kind, BufferRule):
        able = ", ".join(name for name in RULES if issubclass(rule_named(name), BufferRule))
        raise InputError(
            f"The rule {stock.settings.rule} needs at_age with numbers, so it cannot start from "
            f"official OFLs. With from_official, set rule to one of {able}."
        )
    settings, basis = stock.settings, None
    if stock.years.size:
        settings = replace(settings, terminal_year=stock.terminal_year)
    with suppress(MissingInputError):  # the rule asks for what it needs of it, by name
        basis = basis_of(stock)
    return kind(settings, basis)


def official_years(stock: Stock, rule: BufferRule) -> tuple[YearLimits, ...]:
    table = stock.table("official")
    if not stock.has("official", "ofl"):
        raise MissingInputError(f"{table.place} has no ofl to start from. Add that column.")
    rows = []
    for year in table["year"].tolist():
        if (ofl := official_value(stock, "ofl", year)) is not None:
            found = rule.limits(_OfficialYear(stock, year), ofl)
            rows.append(year_limits(year, found, found.abc, found.acl))
    return tuple(rows)


def has_only_official_ofls(stock: Stock) -> bool:
    return stock.has("official", "ofl") and not stock.has("at_age", "numbers")
