"""All that a user has: stocks, edits, choices and pinned exhibits. Immutable, and one JSON file."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from engine.errors import InputError
from engine.kinds import printable
from engine.request import Request
from engine.stock.edits import Edit, SettingsEdit, TableEdit, restored_edit, stored_edit
from engine.stock.schema import LAYOUTS
from engine.stock.settings import SETTINGS
from engine.stock.stock import Stock, restored_stock

FORMAT, VERSION = "yearclass-workspace", 1
FILE_NAME = "workspace.yearclass.json"

_UNDO_STEPS = 50  # older edits are folded together, so that a long meeting stays light
_KEPT_BY_RESET = ("name", "unit")


@dataclass(frozen=True, eq=False)
class Entry:
    """A stock in the workspace. It carries its edits, and the stock as assessed."""

    id: int
    stock: Stock
    choices: Mapping[str, Any] = field(default_factory=dict)  # scenarios, alternatives, notes...
    before_reset: tuple[Edit, ...] = ()

    @property
    def can_undo(self) -> bool:
        return bool(self.stock.edits or self.before_reset)

    def edited(self, *edits: Edit) -> "Entry":
        stock = self.stock.edited(*edits)
        if len(stock.edits) > 2 * _UNDO_STEPS:
            older = stock.assessed.edited(*stock.edits[:-_UNDO_STEPS])
            stock = stock.assessed.edited(*_net_edits(older), *stock.edits[-_UNDO_STEPS:])
        return replace(self, stock=stock, before_reset=())

    def undone(self) -> "Entry":
        edits = self.before_reset or self.stock.edits[:-1]
        return replace(self, stock=self.stock.assessed.edited(*edits), before_reset=())

    def reset(self) -> "Entry":
        """Back to the stock as assessed, under the name it was given. This too can be undone."""
        now, assessed = self.stock.given, self.stock.assessed
        kept = {n: now.get(n) for n in _KEPT_BY_RESET if now.get(n) != assessed.given.get(n)}
        edits = self.before_reset or self.stock.edits
        return replace(self, stock=assessed.with_settings(**kept), before_reset=edits)


@dataclass(frozen=True, eq=False)
class Pin:
    """A chart or table for the briefing, with the stocks as they stood when it was pinned."""

    request: Request
    kind: str  # "chart" or "table"
    name: str  # in the catalogue
    title: str = ""
    note: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Workspace:
    entries: tuple[Entry, ...] = ()
    current_id: int | None = None
    earlier_id: int | None = None
    choices: Mapping[str, Any] = field(default_factory=dict)  # each page's view, by key
    pins: tuple[Pin, ...] = ()

    @property
    def current(self) -> Entry | None:
        return self.entry(self.current_id)

    @property
    def earlier(self) -> Entry | None:
        return self.entry(self.earlier_id)

    @property
    def earlier_stock(self) -> Stock | None:
        """What to compare the current stock with: the earlier one, or else itself before edits."""
        if earlier := self.earlier:
            return earlier.stock
        current = self.current
        return current.stock.before_edits if current and current.stock.is_edited else None

    def entry(self, id: int | None) -> Entry | None:
        return next((entry for entry in self.entries if entry.id == id), None)

    def with_entry(self, changed: Entry) -> "Workspace":
        entries = (changed if entry.id == changed.id else entry for entry in self.entries)
        return replace(self, entries=tuple(entries))

    def with_stocks(self, stocks: Iterable[Stock], earlier_id: int | None = None) -> "Workspace":
        """Add stocks, the earliest first. The last becomes current, after the one before it."""
        entries, ids = list(self.entries), [earlier_id]
        for stock in stocks:
            twins = (e for e in entries if e.stock.digest == stock.digest and e.id not in ids)
            if (entry := next(twins, None)) is None:
                entry = Entry(
                    max((e.id for e in entries), default=0) + 1, _named_apart(stock, entries)
                )
                entries.append(entry)
            ids.append(entry.id)
        grown = replace(self, entries=tuple(entries)).with_current(ids[-1] or 0)
        return replace(grown, earlier_id=ids[-2])

    def with_current(self, id: int) -> "Workspace":
        """Choose the current stock. It comes back with the earlier one that it last had."""
        workspace, chosen = self, self.entry(id)
        if left := self.current:
            choices = {**left.choices, "earlier": self.earlier_id}
            workspace = self.with_entry(replace(left, choices=choices))
        earlier = self.entry(chosen.choices.get("earlier")) if chosen else None
        earlier_id = earlier.id if earlier and earlier.id != id else None
        return replace(workspace, current_id=id, earlier_id=earlier_id)

    def without(self, id: int) -> "Workspace":
        entries = tuple(entry for entry in self.entries if entry.id != id)
        last = entries[-1].id if entries else None
        current = last if self.current_id == id else self.current_id
        earlier = None if self.earlier_id in (id, current) else self.earlier_id
        return replace(self, entries=entries, current_id=current, earlier_id=earlier)

    def assessed_stocks(self) -> dict[str, Stock]:
        """Each stock as assessed, once, by its digest."""
        pinned = [stock for pin in self.pins for stock in pin.request.stocks]
        stocks = [entry.stock for entry in self.entries] + pinned
        return {stock.assessed.digest: stock.assessed for stock in stocks}

    def stored_state(self) -> dict[str, Any]:
        """All but the stocks as assessed, which are large and seldom change."""
        entries = [
            _stored_stock(entry.stock)
            | {"id": entry.id, "choices": dict(entry.choices)}
            | {"before_reset": [stored_edit(edit) for edit in entry.before_reset]}
            for entry in self.entries
        ]
        return {
            "format": FORMAT,
            "version": VERSION,
            "entries": entries,
            "current": self.current_id,
            "earlier": self.earlier_id,
            "choices": dict(self.choices),
            "pins": [_stored_pin(pin) for pin in self.pins],
        }

    def stored_stocks(self) -> dict[str, Any]:
        return {digest: stock.stored() for digest, stock in self.assessed_stocks().items()}

    def to_json(self) -> str:
        whole = self.stored_state() | {"stocks": self.stored_stocks()}
        return json.dumps(whole, separators=(",", ":"), allow_nan=False)


def is_workspace(data: bytes) -> bool:
    return data.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") and FORMAT.encode() in data


def workspace_from_json(text: str | bytes, source: str) -> Workspace:
    return workspace_from_parts(None, text, source)


def workspace_from_parts(stocks: bytes | None, state: str | bytes, source: str) -> Workspace:
    """From the JSON of `stored_stocks` and of `stored_state`, or of both in one."""
    try:
        stored = json.loads(state, parse_constant=_finite, parse_float=_finite)
        if stocks is not None:
            stored["stocks"] = json.loads(stocks, parse_constant=_finite, parse_float=_finite)
        if stored["format"] != FORMAT:
            raise ValueError(stored["format"])
        if stored["version"] > VERSION:
            raise InputError("It was saved by a newer Yearclass. Upgrade to open it.")
        return _restored(_printable(stored))
    except InputError as error:
        raise InputError(f"{source} cannot be opened. {error}") from None
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(
            f"{source} is not a whole Yearclass workspace: it is damaged or ends early. "
            "Open another copy, or save it again."
        ) from None


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _printable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _printable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [item if isinstance(item, float) else _printable(item) for item in value]
    return printable(value) if isinstance(value, str) else value


def _restored(stored: Mapping[str, Any]) -> Workspace:
    assessed = {digest: restored_stock(stock) for digest, stock in stored["stocks"].items()}

    def stock(kept: Mapping[str, Any]) -> Stock:
        return assessed[kept["stock"]].edited(*map(restored_edit, kept["edits"]))

    def pin(kept: Mapping[str, Any]) -> Pin:
        request = Request(
            str(kept["verb"]), tuple(map(stock, kept["stocks"])), dict(kept["options"])
        )
        return Pin(request, *(str(kept[key]) for key in ("kind", "name", "title", "note")))

    entries = tuple(
        Entry(
            int(e["id"]), stock(e), dict(e["choices"]), tuple(map(restored_edit, e["before_reset"]))
        )
        for e in stored["entries"]
    )
    ids = [entry.id for entry in entries]
    if len(set(ids)) < len(ids) or (ids and stored["current"] not in ids):
        raise ValueError(ids)
    return Workspace(
        entries=entries,
        current_id=stored["current"] if ids else None,
        earlier_id=stored["earlier"] if stored["earlier"] in ids else None,
        choices=dict(stored["choices"]),
        pins=tuple(map(pin, stored["pins"])),
    )


def _stored_stock(stock: Stock) -> dict[str, Any]:
    return {"stock": stock.assessed.digest, "edits": [stored_edit(edit) for edit in stock.edits]}


def _stored_pin(pin: Pin) -> dict[str, Any]:
    return {
        "verb": pin.request.verb,
        "stocks": [_stored_stock(stock) for stock in pin.request.stocks],
        "options": dict(pin.request.options),
        "kind": pin.kind,
        "name": pin.name,
        "title": pin.title,
        "note": pin.note,
    }


def _net_edits(stock: Stock) -> list[Edit]:
    """Few edits that lead from the stock as assessed to `stock`."""
    before = stock.assessed
    tables = [name for name in LAYOUTS if before.tables.get(name) is not stock.tables.get(name)]
    edits: list[Edit] = [TableEdit(name, stock.tables.get(name)) for name in tables]
    names = [name for name in SETTINGS if name in before.given or name in stock.given]
    return [*edits, SettingsEdit({name: stock.given.get(name) for name in names})]


def _named_apart(stock: Stock, entries: Iterable[Entry]) -> Stock:
    taken = {entry.stock.name for entry in entries}
    if stock.name not in taken:
        return stock
    name = next(name for n in count(2) if (name := f"{stock.name} ({n})") not in taken)
    return (
        replace(stock, given={**stock.given, "name": name})
        if not stock.edits
        else stock.with_settings(name=name)
    )
