"""Where a briefing's numbers came from: source files, edits, assumptions, version and seed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from engine.base import words
from engine.base.messages import Message, Severity, for_command
from engine.base.version import __version__
from engine.charts.listing import Field, Listing
from engine.export.briefing.contents import Briefing, Exhibit
from engine.export.briefing.notes import Remark, notes_of, remarks
from engine.export.briefing.wording import (
    analysis_name,
    options_in_words,
    settings_in_words,
)
from engine.stock.edits import TableEdit
from engine.stock.result import plain
from engine.stock.settings import SETTINGS
from engine.stock.stock import Stock
from engine.stock.table import Table

Cited = dict[str, list[str]]  # each sentence, and the labels of the exhibits that it concerns


@dataclass(eq=False)
class Source:
    """One assessment in one state of editing, and the exhibits that rest on it."""

    name: str  # the stock's, with a number if the briefing holds it in several states
    stock: Stock
    labels: list[str] = field(default_factory=list)
    assumers: Cited = field(default_factory=dict)

    @property
    def files(self) -> list[str]:
        tables = self.stock.assessed.tables.values()
        named = dict.fromkeys(table.source for table in tables if table.source)
        folders = {name.partition("/")[0] for name in named}
        return list(dict.fromkeys([*(n for n in self.stock.sources if n not in folders), *named]))


def sources_of(briefing: Briefing) -> list[Source]:
    """The current stock first."""
    found: dict[tuple[str, str], Source] = {}
    states: Counter[str] = Counter()

    def source_of(stock: Stock) -> Source:
        if (key := (stock.digest, stock.assessed.digest)) not in found:
            states[stock.name] += 1
            state = f" (state {states[stock.name]})" if states[stock.name] > 1 else ""
            found[key] = Source(stock.name + state, stock)
        return found[key]

    if briefing.stock:
        source_of(briefing.stock)
    for each in briefing.exhibits:
        used = {stock: source_of(_as_held(stock, each)) for stock in each.result.stocks}
        for source in used.values():
            source.labels.append(each.label)
        for about, said in _routine(each):
            if about:
                used[about].assumers.setdefault(said, []).append(each.label)
    return list(found.values())


def jointly_assumed(briefing: Briefing) -> Cited:
    """What was assumed in setting stocks side by side, and so belongs under none of them."""
    cited: Cited = {}
    filed = {said for source in sources_of(briefing) for said in source.assumers}
    for each in briefing.exhibits:
        for about, said in _routine(each):
            if about is None and said not in filed:
                cited.setdefault(said, []).append(each.label)
    return cited


def _routine(exhibit: Exhibit) -> Iterator[Remark]:
    result = exhibit.result
    routine = [said for said in result.cautions if Message(said).severity == Severity.NOTE]
    return remarks(exhibit, [*result.assumed, *routine])


def _as_held(stock: Stock, exhibit: Exhibit) -> Stock:
    """Before the analysis's options, which the method lists; unless they changed an input."""
    held = (each for each in exhibit.request.stocks if each.name == stock.name)
    alike = (each for each in held if each.assessed is stock.assessed)
    return next((each for each in alike if each.edit_notes == stock.edit_notes), stock)


def labels_text(labels: Iterable[str]) -> str:
    """Figures 1-3, 5; Table 2."""
    runs: dict[str, list[list[int]]] = {}
    for noun, number in map(str.split, dict.fromkeys(labels)):
        of_noun = runs.setdefault(noun, [])
        if not of_noun or of_noun[-1][-1] + 1 != int(number):
            of_noun.append([])
        of_noun[-1].append(int(number))
    return "; ".join(
        f"{noun}{'s' * (sum(map(len, each)) > 1)} "
        + ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in each)
        for noun, each in runs.items()
    )


def version_and_seed(briefing: Briefing) -> str:
    seeds = dict.fromkeys(
        str(e.result.seed) for e in briefing.exhibits if e.result.seed is not None
    )
    used = list(seeds) or ([str(briefing.stock.settings.seed)] if briefing.stock else [])
    return f"Made with Yearclass {__version__}{f', with seed {words.listed(used)}' * bool(used)}."


def methods_listing(briefing: Briefing) -> Listing:
    """What was asked of the engine for each exhibit."""
    groups: dict[object, list[Exhibit]] = {}
    for each in briefing.exhibits:
        groups.setdefault(each.request.key, []).append(each)
    firsts = [group[0] for group in groups.values()]
    seeds = [each.result.seed for each in firsts]
    return Listing(
        "How each exhibit was worked out",
        [
            Field("Exhibits", [labels_text(e.label for e in group) for group in groups.values()]),
            Field("Analysis", [analysis_name(each.request.verb) for each in firsts]),
            Field("Of", [words.listed(s.name for s in each.result.stocks) for each in firsts]),
            Field("Options", [options_in_words(e.request.options) or "none" for e in firsts]),
            Field("Seed", ["not used" if seed is None else str(seed) for seed in seeds]),
        ],
    )


def settings_text(stock: Stock) -> str:
    """The settings that are not left to their defaults."""
    given = (name for name in SETTINGS if name in stock.given and name != "name")
    return settings_in_words({name: stock.given[name] for name in given})


def changed_cells(stock: Stock) -> Listing | None:
    """Each cell that differs in a table edited by hand, for a sentence names only the first few."""
    rows = []
    for name in dict.fromkeys(edit.table for edit in stock.edits if isinstance(edit, TableEdit)):
        before, after = (_cells(each.tables.get(name)) for each in (stock.without_what_ifs, stock))
        for row, column in before | after:
            old, new = before.get((row, column)), after.get((row, column))
            rows += [(name, row, column, old, new)] * (old != new)
    if not rows:
        return None
    headings = "Table", "Row", "Column", "As assessed", "As edited"
    columns = zip(headings, zip(*rows, strict=True), strict=True)
    return Listing("Every cell edited", [Field(*column, _cell_text) for column in columns])


def numbers_of(briefing: Briefing) -> dict[str, Any]:
    """The briefing as `yearclass report --json` prints it."""
    arrangement, decision = briefing.arrangement, briefing.decision
    limits = decision.limits
    notes = notes_of(briefing)
    said = [*notes.verdicts, *(each for beside in notes.beside.values() for each in beside)]
    said += [warning for each in briefing.exhibits for warning in each.warnings]
    said += [f"{gone.heading}: {gone.reason}" for gone in briefing.left_out if gone.is_pinned]
    numbers = {
        "title": briefing.title,
        "not_reproduced": notes.verdicts,
        "occasion": arrangement.occasion,
        "opening": arrangement.opening,
        "version": __version__,
        "chosen_alternative": decision.alternative or None,
        "chosen_limits": limits and {"columns": limits.headings, "rows": limits.rows()},
        "reasons": decision.reasons,
        "exhibits": [_exhibit_numbers(each) for each in briefing.exhibits],
        "left_out": [{"heading": e.heading, "reason": e.reason} for e in briefing.left_out],
        "stocks": [_source_numbers(source) for source in sources_of(briefing)],
        "assumptions": list(jointly_assumed(briefing)),
        "warnings": list(dict.fromkeys(said)),
    }
    return dict(_for_command(plain(numbers)))


def _for_command(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _for_command(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_for_command, value))
    return for_command(value) if isinstance(value, str) else value


def _exhibit_numbers(exhibit: Exhibit) -> dict[str, Any]:
    columns, *rows = exhibit.rows()
    return {
        "label": exhibit.label,
        "heading": exhibit.heading,
        "title": exhibit.shown.title,
        "note": exhibit.note,
        "pinned": exhibit.is_pinned,
        "verb": exhibit.request.verb,
        "options": exhibit.request.options,
        "kind": exhibit.kind,
        "name": exhibit.name,
        "seed": exhibit.result.seed,
        "columns": columns,
        "rows": rows,
    }


def _source_numbers(source: Source) -> dict[str, Any]:
    cells = changed_cells(source.stock)
    return {
        "name": source.name,
        "sources": source.files,
        "fingerprint": source.stock.assessed.digest,
        "exhibits": source.labels,
        "edits": source.stock.edit_notes,
        "stated": source.stock.stated_notes,
        "choices": source.stock.choice_notes,
        "assumptions": list(source.assumers),
        "edited_cells": cells.rows() if cells else [],
        "warnings": source.stock.warnings,
    }


def _cells(table: Table | None) -> dict[tuple[str, str], float | None]:
    if table is None:
        return {}
    columns, names = table.to_lists(), table.value_columns
    rows = map(table.row_name, range(table.rows))
    return {(row, name): columns[name][at] for at, row in enumerate(rows) for name in names}


def _cell_text(value: float | None) -> str:
    return "blank" if value is None else words.as_given(value)
