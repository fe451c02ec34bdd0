"""The check: the stock as read, run against every cell of its table `official`.

Nothing is tuned to agree, and nothing that the user has typed takes part.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from engine.base import words
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.council.forecast import Forecast
from engine.council.rules import RULES
from engine.council.stated import Stated
from engine.dynamics.recruitment import SteadyRecruits
from engine.projection.fishing import ByFleet, Catch, Fishing
from engine.projection.last_year import terminal_fishing
from engine.projection.simulator import MeanYear, as_assessed, at_mean
from engine.stock.stock import Stock

AGREES_WITHIN = 0.01
LABELS = {
    "ofl": "OFL",
    "abc": "ABC",
    "acl": "ACL",
    "ssb": "SSB",
    "catch": "catch",
    "landings": "landings",
    "recruits": "recruits",
    "reported_f": "F",
}
_NOTHING = 1e-6  # of a column's largest figure: what is left of a closed fishery's catch


@dataclass(frozen=True, slots=True)
class CheckedCell:
    year: int
    fleet: str | None
    quantity: str
    official: float
    computed: float
    relative_difference: float  # a fleet's is a share of the stock's catch
    given: bool  # it is an input, such as a stated catch

    @property
    def agrees(self) -> bool:
        return abs(self.relative_difference) <= AGREES_WITHIN


@dataclass(frozen=True)
class OfficialCheck:
    verdict: str  # reproduced, differs or unchecked
    rows: tuple[CheckedCell, ...] = ()
    obstacle: str = ""  # why a stock that asks for the check cannot have it

    @property
    def worst(self) -> CheckedCell | None:
        return max(self.rows, key=lambda row: abs(row.relative_difference), default=None)

    @property
    def largest_difference(self) -> float | None:
        return None if self.worst is None else abs(self.worst.relative_difference)

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        return {name: getattr(self, name) for name in ("verdict", "largest_difference", "rows")}


_KNOWN: WeakKeyDictionary[Stock, OfficialCheck] = WeakKeyDictionary()


def check_of(stock: Stock) -> OfficialCheck:
    stock = stock.assessed
    if stock not in _KNOWN:
        _KNOWN[stock] = _checked(stock)
    return _KNOWN[stock]


def with_verdict(stock: Stock) -> Stock:
    """A stock just read, with a first warning if its own figures are not reproduced."""
    check = check_of(stock)
    if not stock.settings.official_case or check.verdict == "reproduced":
        return stock
    what = check.obstacle
    if check.verdict == "differs" and (worst := check.worst):
        ours, theirs = (figure(stock, worst.quantity, x) for x in (worst.computed, worst.official))
        whose = f" of {worst.fleet}" if worst.fleet else ""
        what = f"for the {worst.year} {LABELS[worst.quantity]}{whose} we get {ours}"
        what += f", and its files say {theirs}."
    causes = (said for said in stock.warnings if Message(said).severity >= Severity.DECISIVE)
    said = " ".join([f"Not reproduced ({stock.name}): {what}", *islice(causes, 1)])
    warned = replace(stock, warnings=(Message(said, Severity.VERDICT), *stock.warnings))
    _KNOWN[warned] = check
    return warned


def figure(stock: Stock, quantity: str, value: float) -> str:
    if quantity in ("reported_f", "recruits"):
        return words.brief(value, 4) if quantity == "reported_f" else words.as_given(round(value))
    return words.amount(value, stock.ssb_unit if quantity == "ssb" else stock.unit)


def _checked(stock: Stock) -> OfficialCheck:
    if not stock.settings.official_case:
        return OfficialCheck("unchecked")
    if not stock.has("at_age", "numbers"):
        return OfficialCheck("unchecked", (), "its files give no schedules by age that we can run.")
    try:
        rows = tuple(_cells(stock))
    except InputError as error:
        return OfficialCheck("unchecked", (), f"it cannot be run as read. {error.sentence}")
    if not rows:
        return OfficialCheck("unchecked", (), "it has no official figure from its last year on.")
    return OfficialCheck("reproduced" if all(row.agrees for row in rows) else "differs", rows)


def _cells(stock: Stock) -> Iterator[CheckedCell]:
    table, first = stock.table("official"), stock.terminal_year
    cells = np.array([table[column] for column in table.value_columns])
    is_used = (table["year"] >= first) & ~np.isnan(cells).all(axis=0)
    if stock.settings.rule not in RULES:  # later years wait for the rule that the user chooses
        is_used &= table["year"] == first
    years = list(_run(stock, int(table["year"][is_used].max(initial=first))))
    stated, recruits = Stated(stock), stock.yearly.forecast("recruits")
    floors = {name: _NOTHING * np.nanmax(table[name], initial=0) for name in table.value_columns}
    for row in np.flatnonzero(is_used).tolist():
        year, fleet = int(table["year"][row]), table["fleet"][row] if "fleet" in table else ""
        ran = years[year - first]
        fishing = stated.years.get(year) if year > first else terminal_fishing(stock)
        if year in stated.partly:
            fishing = ByFleet(stated.partly[year])
        for quantity in (name for name in LABELS if name in table):
            official = float(table[quantity][row])
            if math.isnan(official) or (ours := _ours(ran, quantity, fleet)) is None:
                continue
            whole = max(ran.catch if fleet else official, floors[quantity])
            difference = (ours - official) / (whole or ours or 1.0)
            given = _is_given(fishing, quantity, fleet, ran)
            given |= quantity == "recruits" and (year in recruits or year == first)
            yield CheckedCell(year, fleet or None, quantity, official, ours, difference, given)


def _run(stock: Stock, last: int) -> Iterator[MeanYear]:
    """The terminal year alone needs no rule, and no recruits."""
    if last > stock.terminal_year:
        yield from islice(Forecast(stock).every_year(), last - stock.terminal_year + 1)
    else:
        none = SteadyRecruits(np.zeros(len(stock.axes.regions)))
        yield at_mean(as_assessed(stock, none), terminal_fishing(stock))


def _ours(year: MeanYear, quantity: str, fleet: str) -> float | None:
    fleets = year.start.biology.axes.fleets
    if fleet:
        if fleet not in fleets or quantity not in ("catch", "landings"):
            raise InputError(f"The table official has {quantity} for {fleet}, which we lack.")
        return float(getattr(year, f"fleet_{quantity}")[fleets.index(fleet)])
    if quantity in ("ofl", "abc", "acl"):
        return None if year.limits is None else float(getattr(year.limits, quantity).item())
    found: float | None = getattr(year, quantity)
    return year.f if found is None else found


def _is_given(fishing: Fishing | None, quantity: str, fleet: str, year: MeanYear) -> bool:
    if quantity not in ("catch", "landings"):
        return False
    is_all_landed = year.fished.fleet_landings is None
    if isinstance(fishing, Catch):
        return not fleet and (is_all_landed or fishing.is_landings == (quantity == "landings"))
    if not isinstance(fishing, ByFleet):
        return False
    amounts = fishing.stated.amounts if is_all_landed else getattr(fishing.stated, quantity)
    at = year.start.biology.axes.fleets.index(fleet) if fleet else slice(None)
    return not np.isnan(amounts[at]).any()
