"""The official figures beside ours, with the verdict in words."""

from collections.abc import Mapping
from typing import Any

from engine.base import words
from engine.base.words import in_sentence
from engine.charts.listing import Field, Listing
from engine.council.advice import ProjectedAdvice
from engine.council.check import LABELS, OfficialCheck, check_of, figure
from engine.council.forecast import rule_of
from engine.council.rules import RULES
from engine.exhibits.council.wording import like
from engine.stock.stock import Stock

_SIDE_BY_SIDE = ("ofl", "abc", "catch", "ssb", "reported_f")
_SAME = 1e-6
_NOTE = (
    "Ours are recomputed from the assessment's last numbers at age and its schedules. Nothing is "
    "copied or tuned to agree."
)

Cells = Mapping[tuple[int, str], float]  # by year and quantity


def verdict(stock: Stock) -> str:
    check = check_of(stock)
    if (worst := check.worst) is None:
        return "The official figures are not checked"
    count = len(check.rows)
    if check.verdict == "differs":
        apart = sum(not row.agrees for row in check.rows)
        if count == 1:
            return "The official figure is over 1% from ours"
        return (
            f"{words.whole(apart)} of {words.whole(count)} official figures are over 1% from ours"
        )
    few = {1: "the official figure", 2: "both official figures"}
    which = few.get(count, f"all {words.whole(count)} official figures")
    within = max(abs(worst.relative_difference), 1e-4)
    return f"Reproduced: we match {which} to within {words.brief(100 * within, 2)}%"


def has_forecast(stock: Stock) -> bool:
    """Whether the check reaches past the terminal year."""
    return any(row.year > stock.assessed.terminal_year for row in check_of(stock).rows)


def check_listing(stock: Stock) -> Listing:
    """The stock as read, whatever has been typed since."""
    check = check_of(stock)
    fields = _side_by_side(stock.assessed, check, _as_read(check), "Ours")
    worst: dict[int, float] = {}
    for row in check.rows:
        worst[row.year] = max(worst.get(row.year, 0.0), row.relative_difference, key=abs)
    fields.append(Field("Largest difference", list(worst.values()), difference))
    note = _NOTE + " The largest difference counts fleets, landings and recruits too."
    return Listing(verdict(stock), fields, note=note)


def departure_listing(result: ProjectedAdvice) -> Listing:
    """The official forecast beside the one on screen, which a what-if may have moved."""
    stock, check, now = result.stock, check_of(result.stock), _now(result)
    if not departs(result):
        return check_listing(stock)
    title = "This is a what-if: it departs from the official forecast"
    if not stock.is_edited:
        title = "With your rule and figures, this departs from the official forecast"
    fields = _side_by_side(stock.assessed, check, now, "Now")
    return Listing(title, fields, note=f"As read: {in_sentence(verdict(stock))}. {_NOTE}")


def departs(result: ProjectedAdvice) -> bool:
    now, as_read = _now(result), _as_read(check_of(result.stock))
    pairs = ((now[cell], value) for cell, value in as_read.items() if cell in now)
    return any(abs(new - old) > _SAME * max(abs(old), 1e-6) for new, old in pairs)


def cells_listing(stock: Stock) -> Listing:
    rows, read = check_of(stock).rows, stock.assessed
    findings = ("an input" if row.given else "agrees" if row.agrees else "differs" for row in rows)
    shows = [lambda value, row=row: figure(read, row.quantity, value) for row in rows]
    fields = [
        Field("Year", [row.year for row in rows], words.year),
        Field("Fleet", [row.fleet or "all" for row in rows]),
        Field("Quantity", [LABELS[row.quantity] for row in rows]),
        Field("Official", [row.official for row in rows], shows),
        Field("Ours", [row.computed for row in rows], shows),
        Field("Difference", [row.relative_difference for row in rows], difference),
        Field("Check", list(findings)),
    ]
    note = "A fleet's difference is a share of the whole stock's catch."
    return Listing("Every official figure", fields, note=note, printed=False)


def difference(share: float | None) -> str:
    if share is None:
        return words.ABSENT
    return words.signed(words.ratio)(round(100 * share, 2) + 0.0) + "%"


def _as_read(check: OfficialCheck) -> Cells:
    return {(row.year, row.quantity): row.computed for row in check.rows if row.fleet is None}


def _now(result: ProjectedAdvice) -> Cells:
    rows: list[Any] = [result.status, *result.years]
    cells = ((row.year, name, getattr(row, name, None)) for row in rows for name in _SIDE_BY_SIDE)
    return {(year, name): value for year, name, value in cells if value is not None}


def _side_by_side(stock: Stock, check: OfficialCheck, ours: Cells, whose: str) -> list[Field]:
    official = {(row.year, row.quantity): row.official for row in check.rows if row.fleet is None}
    years = list(dict.fromkeys(row.year for row in check.rows))
    names = dict(LABELS)
    if has_forecast(stock) and stock.settings.rule in RULES:
        terms = rule_of(stock).terms
        names |= {"ofl": in_sentence(terms.ofl), "abc": in_sentence(terms.abc)}
    fields = [Field("Year", years, words.year)]
    for name in _SIDE_BY_SIDE:
        if not (values := [official[year, name] for year in years if (year, name) in official]):
            continue
        unit = {"reported_f": "", "ssb": stock.unit * stock.ssb_is_biomass}.get(name, stock.unit)
        show = words.rate if name == "reported_f" else like(max(values))
        heading = f"Official {names[name]}" + f" ({unit})" * bool(unit)
        own = (names if whose == "Ours" else LABELS)[name]  # now it may be under another rule
        for title, cells in ((heading, official), (f"{whose}: {own}", ours)):
            column = [cells.get((y, name), "") if (y, name) in official else "" for y in years]
            fields.append(Field(title, column, show))
    return fields
