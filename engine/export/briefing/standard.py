"""What a briefing holds with nothing pinned: its exhibits, and the committee's decision."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from engine.base import words
from engine.base.errors import InputError
from engine.base.kinds import Kind, printable
from engine.charts.listing import Field, Listing
from engine.council.advice import ProjectedAdvice
from engine.council.catch_options import MOST_OPTIONS
from engine.council.check import check_of
from engine.council.index_advice import IndexAdvice
from engine.council.index_rules import INDEX_RULES
from engine.council.official import has_only_official_ofls
from engine.council.option_targets import TargetKind
from engine.exhibits import catalogue
from engine.exhibits.council.advice import years_over_abc
from engine.exhibits.council.index_advice import catch_show
from engine.exhibits.council.wording import wording
from engine.export.briefing.wording import settings_in_words
from engine.stock.result import Result
from engine.stock.settings.setting import YEAR
from engine.stock.stock import Stock
from engine.workspace.alternatives import chosen_proposal, marking_chosen, saved_proposals
from engine.workspace.books import story_options
from engine.workspace.contents import Entry, Workspace
from engine.workspace.request import Request
from engine.workspace.runs import peel_year_of, shared_settings, weight_of

MAIN = ""  # in place of a name: whichever chart the catalogue lists first
NOT_REPRODUCED = "Not reproduced \u00b7 "  # as the catalogue opens a title

_NO_RULE = "No council's rule has been chosen."

# What the chair needs comes first. The rest follow in the order in which they are listed below.
_LEADING = (
    "limits_table",
    "reconciliation",
    "stated_check",
    "factors",
    "options",
    "status_table",
    "kobe",
    "rebuilding",
    "rebuilding_chart",
    "story",
    "limit_change",
    "limit_effects",
    "alternatives_table",
    "alternatives_chart",
    "decision",
    "decision_table",
)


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
    stock, compared = entry.stock, comparison(workspace)
    official = {"from_official": True} if has_only_official_ofls(stock) else {}
    advice = Request("advice", (stock,), official) if stock.settings.rule else _NO_RULE
    is_by_index = stock.settings.rule in INDEX_RULES
    found = [
        Standard("limits_table", "Catch limits", advice, "table", "limits"),
        *_checks(stock, advice),
        # Asked for apart, so that one that is refused cannot cost the briefing its limits.
        Standard("alternatives_table", "Alternatives", compared, "table", "alternatives"),
        Standard("alternatives_chart", "Alternatives drawn", compared, "chart", "alternatives"),
        # With no past catches, an index rule's chart would be one bar.
        *[Standard("limits_chart", "Catch limits by year", advice, "chart", "limits")]
        * (not is_by_index or stock.has("history", "catch")),
        *(_by_index(advice) if is_by_index else _by_age(advice)),
        *(() if is_by_index else _catch_options(entry)),
        *_decision_table(workspace, entry),
        *_changes(workspace, entry),
    ]
    if not is_by_index:
        found += _targets(workspace.earlier_stock, stock)
        found += () if stock.has("at_age", "numbers") else _simpler_methods(stock)
    place = {key: at for at, key in enumerate(_LEADING)}
    if stock.settings.rule == "ices":  # its advice is a row of the catch options
        place |= {"options": -2, "options_basis": -1, "limits_table": len(place)}
    return sorted(found, key=lambda each: place.get(each.key, len(place)))


def _checks(stock: Stock, advice: Request | str) -> Iterator[Standard]:
    key, heading = "reconciliation", "Against the official figures"
    if check_of(stock).rows:
        has_advice = stock.settings.rule not in (None, *INDEX_RULES) and stock.has(
            "at_age", "numbers"
        )
        request = advice if has_advice else Request("inspect", (stock,), {})
        yield Standard(key, heading, request, "table", "check")
        if stock.tables.get("official") == stock.assessed.tables.get("official"):
            return
        key, heading = "stated_check", "Against the figures stated since"
    lack = "The stock has no official values for the advice years to check against."
    yield Standard(key, heading, advice, "table", "reconciliation", lack)


def _by_age(advice: Request | str) -> Iterator[Standard]:
    no_status = "Status needs numbers at age."
    yield Standard("status_table", "Status of the stock", advice, "table", "status", no_status)
    yield Standard("kobe", "Status over time", advice, "chart", "kobe")
    yield Standard("rule", "The control rule", advice, "chart", "rule")
    yield Standard("rebuilding", "Rebuilding", advice, "table", "rebuilding")
    yield Standard("rebuilding_chart", "Paths to rebuilding", advice, "chart", "rebuilding")


def _by_index(advice: Request | str) -> Iterator[Standard]:
    yield Standard("factors", "The limit, factor by factor", advice, "table", "factors")
    yield Standard("index", "The evidence for the limit", advice, "chart", "index")


def _catch_options(entry: Entry) -> Iterator[Standard]:
    """For ICES, for a stock that has no rule yet, and wherever the room has added a row."""
    stock, saved = entry.stock, entry.choices.get("catch_options.rows")
    texts = saved[:MOST_OPTIONS] if isinstance(saved, list) else ()
    rows = [row.text for text in texts if (row := _read(TargetKind(), text))]
    if rows or (stock.settings.rule in ("ices", None) and stock.has("at_age", "numbers")):
        options = _given(year=_read(YEAR, entry.choices.get("catch_options.year")), options=rows)
        request = Request("catch_options", (stock,), options)
        yield Standard("options", "Catch options", request, "table", "options")
        yield Standard("options_basis", "The basis of the catch options", request, "table", "basis")


def _decision_table(workspace: Workspace, base: Entry) -> Iterator[Standard]:
    if not (others := [r for r in workspace.runs_of(base) if not peel_year_of(base, r)]):
        return
    weights = [weight_of(run) for run in (base, *others)]
    options = _given(
        weights=None if set(weights) == {1} else weights,
        alternatives=[each.text for each in saved_proposals(base)],
    )
    stocks = tuple(run.stock for run in (base, *others))
    request = Request("compare", stocks, options | shared_settings(base.stock, stocks))
    lack = "The runs give no decision table; the page Other runs says why."
    yield Standard("decision", "If another run is right", request, "chart", "decision", lack)
    yield Standard("decision_table", "The decision table", request, "table", "decision")


def comparison(workspace: Workspace) -> Request | str:
    """The request for the current stock's saved alternatives, or why there is none."""
    if (entry := workspace.current) and (saved := entry.choices.get("alternatives")):
        return marking_chosen(Request("advice", (entry.stock,), {"alternatives": saved}), workspace)
    return "No alternatives have been named."


def _explained(earlier: Stock | None, stock: Stock, **options: Any) -> Request | str:
    if earlier is None:
        return "No earlier assessment is chosen to compare with."
    return Request("explain", (earlier, stock), _given(**options))


def _changes(workspace: Workspace, entry: Entry) -> Iterator[Standard]:
    options = story_options(workspace, entry, "abc")
    limit = _explained(workspace.earlier_stock, entry.stock, quantity="abc", **options)
    yield Standard("story", "Why the limit changed", limit, "chart", "story")
    heading = "The change, input by input"
    if entry.stock.settings.rule not in INDEX_RULES:  # else uncaught quota passes for more fish
        heading += ", had whole limits been caught"
    yield Standard("limit_change", heading, limit, "chart", "waterfall")
    yield Standard("limit_effects", "The change in figures", limit, "table", "effects")


def _targets(earlier: Stock | None, stock: Stock) -> Iterator[Standard]:
    f = _explained(earlier, stock, quantity="f_spr")
    yield Standard("f_change", "Why the target F changed", f, "chart", "waterfall")
    has_size = all(each.mean_recruitment not in (None, 1) for each in (earlier or stock, stock))
    size = _explained(earlier, stock, quantity="ssb_msy" if has_size else "yield_per_recruit")
    heading = f"Why the {'target stock size' if has_size else 'yield per recruit'} changed"
    yield Standard("size_change", heading, size, "chart", "waterfall")
    targets = Request("refpoints", (stock,), {})
    yield Standard("points", "Reference points", targets, "table", "points")
    yield Standard("curves", "Reference points on their curves", targets, "chart", "curves")


def _read(kind: Kind, saved: object) -> Any:
    """None for what was not typed, or came from a damaged file."""
    with suppress(InputError):
        return kind.read(saved, "")
    return None


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, [])}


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
    excess: str = ""  # that its catch is above those limits


def decision_of(workspace: Workspace, ask: Callable[[Request], Result | str]) -> Decision:
    """An alternative that has since been removed is no longer the chosen one."""
    if (entry := workspace.current) is None:
        return Decision()
    chosen, reasons = chosen_proposal(entry), entry.choices.get("reasons")
    reasons = printable(reasons).strip() if isinstance(reasons, str) else ""
    if chosen is None or isinstance(request := comparison(workspace), str):
        return Decision(reasons=reasons)
    settings, result = settings_in_words(chosen.changes), ask(request)
    limits, excess = _limits(result, chosen.name), _excess(result, chosen.name)
    return Decision(chosen.name, settings, reasons, limits, excess)


def _excess(result: Result | str, name: str) -> str:
    if not isinstance(result, ProjectedAdvice):
        return ""
    chosen = next(each for each in result.alternatives if each.name == name)
    limit, years = words.in_sentence(chosen.forecast.rule.terms.abc), years_over_abc(chosen)
    return f"Its catch is above the {limit} {years}." * bool(years)


def _limits(result: Result | str, name: str) -> Listing | None:
    rows: list[Any]
    if isinstance(result, ProjectedAdvice):
        chosen = next(each for each in result.alternatives if each.name == name)
        rule, rows, show = chosen.forecast.rule, list(chosen.years), wording(result).catch
        names = {"ofl": rule.terms.ofl, "abc": rule.terms.abc}
        names |= ({"acl": "ACL"} if rule.has_own_acl else {}) | {"catch": "Catch"}
    elif isinstance(result, IndexAdvice):
        by_index = next(each for each in result.alternatives if each.proposal.name == name)
        rows, show = [by_index.limits], catch_show
        names = ({"ofl": "OFL"} if rows[0].ofl else {}) | {"abc": by_index.rule.limit_name}
    else:
        return None
    fields = [Field("Year", [row.year for row in rows], words.year)]
    fields += [
        Field(f"{heading} ({result.stock.unit})", [getattr(row, key) for row in rows], show)
        for key, heading in names.items()
    ]
    title = NOT_REPRODUCED * bool(result.stock.verdict) + "Limits under the chosen alternative"
    return Listing(title, fields, footer=catalogue.footer(result))
