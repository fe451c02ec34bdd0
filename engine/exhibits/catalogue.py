"""The charts and tables that each kind of result has, by name.

Saved briefings hold these names, so a name may be added but never changed.
"""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from engine.base.version import __version__
from engine.charts.listing import Charts, Listing, Listings
from engine.charts.marks import Chart
from engine.council.rules import title_of
from engine.stock.result import Result
from engine.stock.settings import in_labels
from engine.stock.stock import Stock

# Each kind of result -> the module with its `charts_of` and `listings_of`. This goes by result and
# not by verb, for `fit` alone has five kinds.
EXHIBITS = {
    "Inspection": "engine.exhibits.inspection",
    "ReferencePoints": "engine.exhibits.refpoints",
    "PointsCompared": "engine.exhibits.refpoints",
    "SpatialCompared": "engine.exhibits.regions",
    "Explanation": "engine.exhibits.attribution.change",
    "Several": "engine.exhibits.attribution.several",
    "LimitChange": "engine.exhibits.attribution.limit_change",
    "Sensitivity": "engine.exhibits.attribution.sensitivity",
    "SensitivityCompared": "engine.exhibits.attribution.sensitivity",
    "Advice": "engine.exhibits.council.advice",
    "Trends": "engine.exhibits.attribution.trends",
    "IndexAdvice": "engine.exhibits.council.index_advice",
    "IndexChange": "engine.exhibits.attribution.index_change",
    "CatchOptions": "engine.exhibits.council.catch_options",
    "RunsCompared": "engine.exhibits.council.runs",
    "LongTerm": "engine.exhibits.council.long_term",
    "Evaluation": "engine.exhibits.council.evaluate",
    "Projection": "engine.exhibits.council.project",
    "Vpa": "engine.exhibits.vpa.tables",
    "Diagnosis": "engine.exhibits.production.checklist",
    "LeastSquaresFit": "engine.exhibits.production.least_squares",
    "StateSpaceFit": "engine.exhibits.production.state_space",
    "ExternalFit": "engine.exhibits.production.external",
    "AgeBasedFit": "engine.exhibits.production.age_based",
    "MethodComparison": "engine.exhibits.production.comparison",
    "ReplacementYield": "engine.exhibits.production.replacement_yield",
}


def charts(result: Result) -> Charts:
    """How to build each chart that the result can feed, the main one first."""
    built = _module(result).charts_of(result)
    return {name: _finished(build, result, in_labels) for name, build in built.items()}


def listings(result: Result, spell: Callable[[str], str] = in_labels) -> Listings:
    built = _module(result).listings_of(result)
    return {name: _finished(build, result, spell) for name, build in built.items()}


def stamp(stock: Stock, *others: Stock) -> str:
    """What every screen says of its stock: name, year, rule, unit, and whether it is edited.

    `others` are the stocks shown with it.
    """
    series = (stock.tables[name] for name in ("history", "catch_at_age") if name in stock.tables)
    last = max((int(table["year"].max()) for table in series), default=None)
    terminal = stock.settings.terminal_year
    year = [f"terminal year {terminal}"] if terminal else [f"data to {last}"] if last else []
    rule = [f"{title_of(stock.settings.rule)} rule"] if stock.settings.rule else []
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


def _module(result: Result) -> Any:
    kinds = (kind.__name__ for kind in type(result).__mro__)
    return import_module(next(EXHIBITS[kind] for kind in kinds if kind in EXHIBITS))


def _finished(build: Any, result: Result, spell: Callable[[str], str]) -> Callable[[], Any]:
    """With its footer, and with the settings that its words name spelled for their reader."""

    def finish() -> Chart | Listing:
        shown: Chart | Listing = build()
        # A pin or a file carries its title wherever it goes.
        warning = "Not reproduced \u00b7 " * any(stock.verdict for stock in result.stocks)
        shown = replace(shown, title=warning + spell(shown.title), footer=footer(result))
        if isinstance(shown, Chart):
            return replace(shown, subtitle=spell(shown.subtitle), reading=spell(shown.reading))
        fields = [
            replace(each, values=[spell(v) if isinstance(v, str) else v for v in each.values])
            for each in shown.fields
        ]
        return replace(shown, note=spell(shown.note), fields=fields)

    return finish
