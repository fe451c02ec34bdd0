"""The charts and tables that each kind of result has, by name.

Those of a result defined in `engine.a.b` are registered by the module `engine.charts.a.b`.
Saved briefings hold these names, so a name may be added but never changed.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import singledispatch
from importlib import import_module
from typing import Any, TypeVar

from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.forecast.council.rules import rule_named
from engine.result import Result
from engine.stock.stock import Stock
from engine.version import __version__

Charts = Mapping[str, Callable[[], Chart]]
Listings = Mapping[str, Callable[[], Listing]]
Exhibit = TypeVar("Exhibit", Chart, Listing)


@singledispatch
def charts_of(result: Result) -> Charts:
    """Register one for each result: how to build each chart that it can feed, the main first."""
    return {}


@singledispatch
def listings_of(result: Result) -> Listings:
    """Likewise for tables."""
    return {}


def charts(result: Result) -> Charts:
    _register(result)
    return {name: _stamped(build, result) for name, build in charts_of(result).items()}


def listings(result: Result) -> Listings:
    _register(result)
    return {name: _stamped(build, result) for name, build in listings_of(result).items()}


def stamp(stock: Stock, *others: Stock) -> str:
    """What every screen says of its stock: name, year, rule, unit, and whether it is edited.

    `others` are the stocks shown with it.
    """
    series = (stock.tables[name] for name in ("history", "catch_at_age") if name in stock.tables)
    last = max((int(table["year"].max()) for table in series), default=None)
    terminal = stock.settings.terminal_year
    year = [f"terminal year {terminal}"] if terminal else [f"data to {last}"] if last else []
    rule = [f"{rule_named(stock.settings.rule).title} rule"] if stock.settings.rule else []
    condition = "inputs edited" if stock.is_edited else "as assessed"
    if not stock.is_edited and any(other.is_edited for other in others):
        condition = "compared with edited inputs"
    condition += ", with stated figures" * bool(stock.stated_notes)
    return " \u00b7 ".join([stock.name, *year, *rule, f"unit: {stock.unit}", condition])


def footer(result: Result) -> str:
    sources = ", ".join(dict.fromkeys(name for stock in result.stocks for name in stock.sources))
    parts = [f"Source: {sources if len(sources) <= 90 else sources[:87] + '...'}"] * bool(sources)
    parts.append(f"Yearclass {__version__}")
    if result.seed is not None:
        parts.append(f"seed {result.seed}")
    if result.stated:
        parts.insert(0, "With stated figures")
    if any(stock.is_edited for stock in result.stocks):
        parts.insert(0, "Inputs edited; the assessment was not refitted")
    return " \u00b7 ".join(parts)


def figures(result: Result) -> dict[str, Any]:
    from engine.charts.on_screen import figure  # plotly is slow to import

    return {name: figure(build()) for name, build in charts(result).items()}


def frames(result: Result) -> dict[str, Any]:
    import pandas as pd  # slow to import

    built = {name: build() for name, build in listings(result).items()}
    return {name: pd.DataFrame(each.rows(), columns=each.headings) for name, each in built.items()}


def _register(result: Result) -> None:
    import_module(type(result).__module__.replace("engine.", "engine.charts.", 1))


def _stamped(build: Callable[[], Exhibit], result: Result) -> Callable[[], Exhibit]:
    return lambda: replace(build(), footer=footer(result))
