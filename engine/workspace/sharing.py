"""The part of a workspace that one page needs, for a link to hold."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from engine.base.errors import InputError
from engine.base.messages import Message
from engine.stock.stock import Stock
from engine.stock.table import Table
from engine.workspace.contents import Entry, Workspace
from engine.workspace.link import link_text
from engine.workspace.request import Request

PAST_BY_AGE = "the past years' catches, numbers and schedules by age"

_ABRIDGED = Message(
    f"This copy came by a link, which left out {PAST_BY_AGE}. For an analysis that uses them, "
    "open the assessment's own files."
)
# Pages that start from the terminal year. The past by age is most of an assessment's bulk.
_LOOK_AHEAD = ("reference_points", "advice", "catch_options", "projections", "sensitivity")


class Shared(NamedTuple):
    workspace: Workspace
    text: str  # of its link
    is_abridged: bool = False


def shared(workspace: Workspace, page: str, asked: Request | None, room: int) -> Shared:
    """The fullest part whose link takes `room` characters at most; else the least that will do.

    `asked` is the request behind what the page shows.
    """
    for part in _parts(workspace, page, asked):
        if len((least := Shared(part, link_text(part))).text) <= room:
            return least
    if page in _LOOK_AHEAD and asked:
        with suppress(InputError):  # an edit or an option may need what is left out
            copies = {entry.stock: _abridged(entry) for entry in part.entries}
            entries = tuple(replace(entry, stock=copies[entry.stock]) for entry in part.entries)
            text = link_text(short := replace(part, entries=entries))
            again = replace(asked, stocks=tuple(copies.get(s, s) for s in asked.stocks))
            if len(text) > room or _numbers(again) == _numbers(asked):
                return Shared(short, text, text != least.text)
    return least


def _parts(workspace: Workspace, page: str, asked: Request | None) -> Iterator[Workspace]:
    """The earlier assessment is a click away on most pages, so it goes along if there is room."""
    current, earlier = workspace.current, workspace.earlier
    if page in ("", "stocks") or current is None:  # it lists them all
        yield workspace
    if current is None:
        return
    needed = [current, *(e for e in workspace.entries if asked and e.stock in asked.stocks)]
    if page in ("briefing", "compare"):
        needed += workspace.runs_of(current)
    pins = workspace.pins if page == "briefing" else ()
    yield replace(_only(workspace, [*needed, earlier]), pins=pins)
    if earlier and page not in ("briefing", "why_it_changed"):
        yield replace(_only(workspace, [*needed]), pins=pins)


def _only(workspace: Workspace, kept: list[Entry | None]) -> Workspace:
    """Runs go before their bases, so that none is made a base in passing."""
    for entry in sorted(workspace.entries, key=lambda entry: entry.run_of is None):
        if entry not in kept:
            workspace = workspace.without(entry.id)
    return workspace


def _abridged(entry: Entry) -> Stock:
    read = entry.stock.assessed
    if entry.is_sample or not read.tables.keys() & {"by_year", "catch_at_age"}:
        return entry.stock
    tables = {n: t for n, t in read.tables.items() if not n.startswith(("by_year", "catch_"))}
    first = min(read.terminal_year, entry.stock.terminal_year)
    if (by_year := read.tables.get("by_year")) and (ahead := by_year["year"] >= first).any():
        columns = {name: column[ahead] for name, column in by_year.items()}
        tables["by_year"] = Table("by_year", columns, by_year.source)
    copy = replace(read, tables=tables, warnings=(*read.warnings, _ABRIDGED))
    return copy.edited(*entry.stock.edits)


def _numbers(request: Request) -> dict[str, object]:
    return request.run().to_dict() | {"warnings": None}
