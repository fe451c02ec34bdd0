"""The workspace as one JSON file."""

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from engine.base.errors import InputError
from engine.base.kinds import printable
from engine.stock.edits import restored_edit, stored_edit
from engine.stock.stock import Stock, restored_stock
from engine.workspace.contents import Entry, Pin, Workspace
from engine.workspace.request import Request

FORMAT, VERSION = "yearclass-workspace", 1
FILE_NAME = "workspace.yearclass.json"


def stored_state(workspace: Workspace) -> dict[str, Any]:
    """All but the stocks as assessed, which are large and seldom change."""
    entries = [
        _stored_stock(entry.stock)
        | {"id": entry.id, "choices": dict(entry.choices)}
        | {"before_reset": [stored_edit(edit) for edit in entry.before_reset]}
        | {"family": entry.family}
        | ({} if entry.run_of is None else {"run_of": entry.run_of})
        for entry in workspace.entries
    ]
    return {
        "format": FORMAT,
        "version": VERSION,
        "entries": entries,
        "current": workspace.current_id,
        "earlier": workspace.earlier_id,
        "choices": dict(workspace.choices),
        "pins": [_stored_pin(pin) for pin in workspace.pins],
    }


def workspace_json(workspace: Workspace) -> str:
    stocks = {digest: stock.stored() for digest, stock in workspace.assessed_stocks().items()}
    return compact(stored_state(workspace) | {"stocks": stocks})


def compact(stored: object) -> str:
    return json.dumps(stored, separators=(",", ":"), allow_nan=False)


def is_workspace(data: bytes) -> bool:
    return data.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") and FORMAT.encode() in data


def workspace_from_json(text: str | bytes, source: str) -> Workspace:
    with opening(source):
        stored = parsed(text)
        _check_format(stored)
        return restored_workspace(stored, restored_stocks(stored["stocks"]))


@contextmanager
def opening(source: str) -> Iterator[None]:
    """Whatever is wrong with what is read inside becomes one message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source} cannot be opened. {error.sentence}") from None
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(
            f"{source} is not a whole Yearclass workspace: it is damaged or ends early. "
            "Open another copy, or save it again."
        ) from None


def parsed(text: str | bytes) -> Any:
    return _printable(json.loads(text, parse_constant=_finite, parse_float=_finite))


def restored_stocks(stored: Mapping[str, Any]) -> dict[str, Stock]:
    return {digest: restored_stock(stock) for digest, stock in stored.items()}


def restored_workspace(stored: Mapping[str, Any], assessed: Mapping[str, Stock]) -> Workspace:
    """From what `stored_state` gave, and the stocks that it names."""

    def stock(kept: Mapping[str, Any]) -> Stock:
        return assessed[kept["stock"]].edited(*map(restored_edit, kept["edits"]))

    def pin(kept: Mapping[str, Any]) -> Pin:
        stocks = tuple(map(stock, kept["stocks"]))
        request = Request(str(kept["verb"]), stocks, dict(kept["options"]))
        kind, name, title, note = (str(kept[key]) for key in ("kind", "name", "title", "note"))
        return Pin(request, kind, name, title, note, str(kept.get("heading", "")))

    def entry(kept: Mapping[str, Any]) -> Entry:
        before_reset = tuple(map(restored_edit, kept["before_reset"]))
        family = int(kept.get("family", kept["id"]))
        id, run_of = int(kept["id"]), kept.get("run_of")
        return Entry(id, stock(kept), dict(kept["choices"]), before_reset, family, run_of)

    _check_format(stored)
    entries = tuple(map(entry, stored["entries"]))
    ids = [each.id for each in entries]
    if len(set(ids)) < len(ids) or (ids and stored["current"] not in ids):
        raise ValueError(ids)
    bases = [None, *(each.id for each in entries if each.run_of is None)]
    if any(each.run_of not in bases for each in entries):
        raise ValueError(bases)
    workspace = Workspace(
        entries=entries,
        current_id=stored["current"] if ids else None,
        earlier_id=stored["earlier"] if stored["earlier"] in ids else None,
        choices=dict(stored["choices"]),
        pins=tuple(map(pin, stored["pins"])),
    )
    is_grouped = all("family" in each for each in stored["entries"])
    return workspace if is_grouped else _grouped(workspace)


def _grouped(workspace: Workspace) -> Workspace:
    """Release 1 saved pairs but no families: those pairs stand, and contents tell the rest."""
    for entry in workspace.entries:
        workspace = workspace.with_kin_found(entry.id)
    for entry in workspace.entries:
        is_current = entry.id == workspace.current_id
        saved = workspace.earlier_id if is_current else entry.choices.get("earlier")
        if earlier := workspace.entry(saved):
            workspace = workspace.grouped([earlier.id, entry.id])
    return workspace


def _check_format(stored: Mapping[str, Any]) -> None:
    if stored["format"] != FORMAT:
        raise ValueError(stored["format"])
    if stored["version"] > VERSION:
        raise InputError("It was saved by a newer Yearclass. Upgrade to open it.")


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
    } | ({"heading": pin.heading} if pin.heading else {})
