"""What a briefing holds with nothing pinned: its exhibits, and the committee's decision."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from engine.base import words
from engine.base.kinds import printable
from engine.charts.listing import Field, Listing
from engine.council.advice import ProjectedAdvice
from engine.council.official import has_only_official_ofls
from engine.exhibits import catalogue
from engine.exhibits.council.wording import wording
from engine.stock.result import Result
from engine.stock.stock import Stock
from engine.workspace.alternatives import chosen_proposal, marking_chosen
from engine.workspace.contents import Workspace
from engine.workspace.request import Request

MAIN = ""  # in place of a name: whichever chart the catalogue lists first


class Standard(NamedTuple):
    key: str  # saved workspaces hold these, to order, annotate and leave out exhibits
    heading: str
    request: Request | str  # or why there is nothing to ask
    kind: str
    name: str
    if_absent: str = ""  # what to say if the result has no such exhibit; nothing if empty


def standard_exhibits(workspace: Workspace) -> list[Standard]:
    """Those of the current stock, in the order that a committee takes them."""
    if (entry := workspace.current) is None:
        return []
    stock = entry.stock
    official = {"from_official": True} if has_only_official_ofls(stock) else {}
    advice, targets = Request("advice", (stock,), official), Request("refpoints", (stock,), {})
    # Asked for apart, so that an alternative that is refused cannot cost the briefing its limits.
    compared = comparison(workspace)
    no_status = "Status needs numbers at age."
    no_official = "The stock has no official values for the advice years to check against."
    return [
        Standard("limits_table", "Catch limits", advice, "table", "limits"),
        Standard("limits_chart", "Catch limits by year", advice, "chart", "limits"),
        Standard("status_table", "Status of the stock", advice, "table", "status", no_status),
        Standard("kobe", "Status over time", advice, "chart", "kobe"),
        Standard("rule", "The control rule", advice, "chart", "rule"),
        Standard("rebuilding", "Rebuilding", advice, "table", "rebuilding"),
        Standard("rebuilding_chart", "Paths to rebuilding", advice, "chart", "rebuilding"),
        *_changes(workspace.earlier_stock, stock, workspace.rule_of_pair),
        Standard("alternatives_table", "Alternatives", compared, "table", "alternatives"),
        Standard("alternatives_chart", "Alternatives over time", compared, "chart", "alternatives"),
        Standard(
            "reconciliation",
            "Against official values",
            advice,
            "table",
            "reconciliation",
            no_official,
        ),
        Standard("points", "Reference points", targets, "table", "points"),
        Standard("curves", "Reference points on their curves", targets, "chart", "curves"),
        *(() if stock.has("at_age", "numbers") else _simpler_methods(stock)),
    ]


def comparison(workspace: Workspace) -> Request | str:
    """The request for the current stock's saved alternatives, or why there is none."""
    if (entry := workspace.current) and (saved := entry.choices.get("alternatives")):
        return marking_chosen(Request("advice", (entry.stock,), {"alternatives": saved}), workspace)
    return "No alternatives have been named."


def _changes(earlier: Stock | None, stock: Stock, rule: str | None) -> Iterator[Standard]:
    def explained(quantity: str, **options: str) -> Request | str:
        if earlier is None:
            return "No earlier assessment is chosen to compare with."
        return Request("explain", (earlier, stock), {"quantity": quantity, **options})

    limit = explained("abc", rule=rule) if rule else explained("abc")
    yield Standard("limit_change", "Why the limit changed", limit, "chart", "waterfall")
    yield Standard("limit_effects", "The change, input by input", limit, "table", "effects")
    yield Standard("f_change", "Why the target F changed", explained("f_spr"), "chart", "waterfall")
    has_size = all(each.mean_recruitment not in (None, 1) for each in (earlier or stock, stock))
    size = explained("ssb_msy" if has_size else "yield_per_recruit")
    heading = f"Why the {'target stock size' if has_size else 'yield per recruit'} changed"
    yield Standard("size_change", heading, size, "chart", "waterfall")


def _simpler_methods(stock: Stock) -> Iterator[Standard]:
    """What a stock without an assessment's numbers at age can still say."""

    def main(verb: str, heading: str, **options: object) -> Standard:
        return Standard(verb, heading, Request(verb, (stock,), options), "chart", MAIN)

    if "catch_at_age" in stock.tables:
        yield main("vpa", "What the catches at age imply")
    has_index = any(name.startswith("index_") for name in stock.tables.get("history", ()))
    if stock.has("history", "catch") and (has_index or stock.has("history", "biomass")):
        diagnosis = main("diagnose", "What the data can tell a production model")
        heading = "Can the data support a production model?"
        yield Standard("checklist", heading, diagnosis.request, "table", "checklist")
        yield diagnosis
        if has_index:
            yield main("fit", "A production model", model="schaefer")
    yield main("inspect", "The data as read")


class Decision(NamedTuple):
    alternative: str = ""
    settings: str = ""  # those that the alternative changes
    reasons: str = ""
    limits: Listing | None = None  # under that alternative: the figures of the motion


def decision_of(workspace: Workspace, ask: Callable[[Request], Result | str]) -> Decision:
    """An alternative that has since been removed is no longer the chosen one."""
    if (entry := workspace.current) is None:
        return Decision()
    chosen, reasons = chosen_proposal(entry), entry.choices.get("reasons")
    reasons = printable(reasons).strip() if isinstance(reasons, str) else ""
    if chosen is None or isinstance(request := comparison(workspace), str):
        return Decision(reasons=reasons)
    result = ask(request)
    limits = _limits(result, chosen.name) if isinstance(result, ProjectedAdvice) else None
    return Decision(chosen.name, chosen.changes_text.replace(";", "; "), reasons, limits)


def _limits(result: ProjectedAdvice, name: str) -> Listing:
    chosen = next(each for each in result.alternatives if each.name == name)
    rule, unit, show = chosen.forecast.rule, result.stock.unit, wording(result).catch
    names = {"ofl": rule.terms.ofl, "abc": rule.terms.abc}
    names |= {"acl": "ACL"} if rule.has_own_acl else {}
    fields = [Field("Year", [row.year for row in chosen.years], words.year)]
    fields += [
        Field(f"{heading} ({unit})", [getattr(row, key) for row in chosen.years], show)
        for key, heading in (names | {"catch": "Catch"}).items()
    ]
    return Listing("Limits under the chosen alternative", fields, footer=catalogue.footer(result))
