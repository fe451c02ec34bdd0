"""Scenarios as users type them, and the plan of fishing that each one means for a stock."""

import re
from dataclasses import dataclass

from engine.base.arrays import floats
from engine.base.errors import InputError, MissingInputError, quoted
from engine.base.kinds import ListOf, Number, typed
from engine.base.numerals import is_number, number
from engine.council.forecast import Forecast
from engine.council.stated import Stated
from engine.dynamics.recruitment import curve_of
from engine.equilibrium.points import Point, all_points, is_independent
from engine.projection.fishing import Catch, Current, Fishing, Rate, Threshold
from engine.stock.settings.council import RULE_NAMES
from engine.stock.stock import Stock

FORMS = "f=0.1, f=0.2,0.15, f=current, f=spr, f=msy, catch=30, catch=30,40, official or threshold"
AMOUNTS = {"f": ListOf(Number(low=0, high=100)), "catch": ListOf(Number(low=0, high=1e30))}
RULES = ("official", "threshold", "f=current", "f=spr", "f=msy")  # the kinds that take no amounts

_GRAMMAR = re.compile(
    r"(?:(?!(?:f|catch) ?=[^:]*$)(?P<title>.+?) ?[:=] ?)?"
    r"(?:(?P<rule>official|threshold|f ?= ?(?:current|spr|msy))"
    r"|(?P<kind>f|catch) ?=(?P<amounts>[^:=]+))",
    re.IGNORECASE,
)
_LONGEST = 20_000  # characters: enough for an amount a year


@dataclass(frozen=True)
class Scenario:
    kind: str  # one of `RULES` or `AMOUNTS`
    amounts: tuple[float, ...] = ()  # year by year; the last stays
    title: str = ""  # the user's own name for it

    @property
    def text(self) -> str:
        """As it would be typed."""
        amounts = f"={AMOUNTS[self.kind].text(self.amounts, ',')}" if self.amounts else ""
        rule = self.kind + amounts
        return f"{self.title}: {rule}" if self.title else rule


def read_scenario(text: str) -> Scenario:
    found = _GRAMMAR.fullmatch(text) if len(text) <= _LONGEST else None
    if found and found["rule"]:
        return Scenario(found["rule"].replace(" ", "").lower(), title=found["title"] or "")
    if found:
        kind = found["kind"].lower()
        if amounts := AMOUNTS[kind].read(found["amounts"], f"In a scenario, {kind}"):
            return Scenario(kind, amounts, found["title"] or "")
    raise InputError(f"scenario cannot be {quoted(text)}. Enter one such as {FORMS}.")


def amounts_in_a_box(kind: str, text: str) -> tuple[float, ...]:
    """A box parts its amounts by spaces, so there 3,200 and 0,25 are each one number."""
    is_one = re.fullmatch(r"\s*(0,\d+|\d+(,\d{3})+(\.\d+)?|\d+,\d)\s*", text) and is_number(text)
    return read_scenario(f"{kind}={typed(number(text)) if is_one else text}").amounts


def plan_of(scenario: Scenario, stock: Stock, target: Point | None, years: int) -> list[Fishing]:
    """How each of `years` after the terminal one is fished. `target` is the stock's `f_spr`."""
    if amounts := scenario.amounts:
        yearly = (amounts[min(year, len(amounts) - 1)] for year in range(years))
        return [
            Rate(amount, is_typed=True) if scenario.kind == "f" else Catch(amount)
            for amount in yearly
        ]
    if scenario.kind == "official":
        return _official(stock, years)
    return [_by_rule(scenario.kind, stock, target)] * years


def _official(stock: Stock, years: int) -> list[Fishing]:
    """What the stock's files and settings state of each year, and else its rule's limit."""
    stated, first = Stated(stock), stock.terminal_year + 1
    plan = [fishing for year in range(first, first + years) if (fishing := stated.wholly(year))]
    return plan if len(plan) == years else Forecast(stock).plan(years)


def threshold_rule(stock: Stock, target: Point | None) -> Threshold | None:
    """None unless the target has both an F and an SSB."""
    if target is None or target.ssb is None:
        return None
    regional = [region.ssb or 0.0 for region in target.regions.values()]
    ssb = floats(regional if is_independent(stock) else [target.ssb])
    return Threshold(target.regional_f, ssb, stock.settings.threshold_alpha)


def usual_scenarios(stock: Stock) -> list[Scenario]:
    """A first comparison: the control rule, fishing on as now, and a closure."""
    catch = stock.settings.current_catch
    as_now = Scenario("f=current") if catch is None else Scenario("catch", (catch,))
    rule = Scenario("f=spr" if stock.mean_recruitment is None else "threshold")
    if stock.settings.rule in RULE_NAMES:
        rule = Scenario("official")
    return [rule, as_now, Scenario("f", (0.0,))]


def catch_ladder(catch: float) -> list[Scenario]:
    """Constant catches from none to twice `catch`, in round figures."""
    steps = dict.fromkeys(float(f"{share * catch:.4g}") for share in (0, 0.5, 1, 1.25, 1.5, 2))
    return [Scenario("catch", (amount,)) for amount in steps]


def _by_rule(kind: str, stock: Stock, target: Point | None) -> Fishing:
    if kind == "f=current":
        return Current()
    if kind == "f=msy":
        return Rate(_msy_point(stock).regional_f)
    if target is None:
        raise InputError(
            f"The scenario {kind} needs F at the [[spr_target]] of {stock.settings.spr_target:g}, "
            "and no F brings SPR that low. Raise [[spr_target]], or give an F or a catch."
        )
    if kind == "f=spr":
        return Rate(target.regional_f)
    if (rule := threshold_rule(stock, target)) is None:
        raise MissingInputError(
            "The scenario threshold needs a target SSB, and so [[mean_recruitment]]. Set it, add "
            "recruits to the table history, or choose another scenario."
        )
    return rule


def _msy_point(stock: Stock) -> Point:
    if (curve := curve_of(stock)) is None:
        raise MissingInputError(
            "The scenario f=msy needs a stock-recruit curve. Set [[steepness]], or choose another."
        )
    if (point := all_points(stock, curve).f_msy) is None:
        raise InputError(
            "The scenario f=msy needs Fmsy, and this stock's yield has no peak. "
            "Lower steepness, or choose another scenario."
        )
    return point
