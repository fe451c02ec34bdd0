"""What the user has made of a briefing: its title, order, headings, notes and removals.

These are saved with the current stock, since the standard exhibits are that stock's.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from hashlib import sha256
from typing import Any

from engine.base.kinds import printable
from engine.stock.edits import stored_edit
from engine.workspace.contents import Pin, Workspace

PAPERS = {"us-letter": "US Letter", "a4": "A4"}

_SAVED_AS = "briefing"


@dataclass(frozen=True, kw_only=True)
class Arrangement:
    title: str = ""
    occasion: str = ""  # the meeting and its date
    opening: str = ""
    paper: str = "us-letter"
    order: Sequence[str] = ()  # keys of exhibits
    removed: Sequence[str] = ()  # keys of standard exhibits
    notes: Mapping[str, str] = field(default_factory=dict)  # on those; a pin holds its own
    headings: Mapping[str, str] = field(default_factory=dict)  # likewise


def arrangement_of(workspace: Workspace) -> Arrangement:
    """What is saved, less anything of the wrong kind: it may have come from a file."""
    saved = workspace.current.choices.get(_SAVED_AS) if workspace.current else None
    saved = saved if isinstance(saved, dict) else {}
    blank = Arrangement()
    sound = {
        name: saved[name]
        for name in (each.name for each in fields(blank))
        if _is_text_like(saved.get(name), getattr(blank, name))
    }
    found = Arrangement(**sound)
    return found if found.paper in PAPERS else replace(found, paper=blank.paper)


def arranged(workspace: Workspace, **changes: Any) -> Workspace:
    if (entry := workspace.current) is None:
        return workspace
    whole = asdict(replace(arrangement_of(workspace), **changes))
    saved = {name: value for name, value in whole.items() if value}
    return workspace.with_entry(replace(entry, choices={**entry.choices, _SAVED_AS: saved}))


def pin_key(pin: Pin) -> str:
    """A name for a pin that is the same after the workspace is saved and opened."""
    request = pin.request
    stocks = [[each.assessed.digest, *map(stored_edit, each.edits)] for each in request.stocks]
    identity = json.dumps([request.verb, stocks, request.options, pin.kind, pin.name])
    return "pin_" + sha256(identity.encode()).hexdigest()[:8]


def reordered(workspace: Workspace, keys: Sequence[str]) -> Workspace:
    """The pins themselves are sorted too, so that they keep their order under another stock."""
    place = {key: at for at, key in enumerate(keys)}
    pins = sorted(workspace.pins, key=lambda pin: place.get(pin_key(pin), len(place)))
    return arranged(replace(workspace, pins=tuple(pins)), order=list(keys))


def annotated(workspace: Workspace, key: str, note: str) -> Workspace:
    return _with_text(workspace, key, "note", printable(note).strip())


def headed(workspace: Workspace, key: str, heading: str) -> Workspace:
    """An empty heading brings back the usual one."""
    return _with_text(workspace, key, "heading", " ".join(printable(heading).split()))


def _with_text(workspace: Workspace, key: str, kind: str, text: str) -> Workspace:
    if key not in map(pin_key, workspace.pins):
        texts = {**getattr(arrangement_of(workspace), f"{kind}s"), key: text}
        return arranged(workspace, **{f"{kind}s": {k: said for k, said in texts.items() if said}})
    change: dict[str, Any] = {kind: text}
    pins = (replace(pin, **change) if pin_key(pin) == key else pin for pin in workspace.pins)
    return replace(workspace, pins=tuple(pins))


def without(workspace: Workspace, key: str) -> Workspace:
    """Unpin a pin, or leave out a standard exhibit."""
    if key not in map(pin_key, workspace.pins):
        return arranged(workspace, removed=[*arrangement_of(workspace).removed, key])
    return replace(workspace, pins=tuple(pin for pin in workspace.pins if pin_key(pin) != key))


def put_back(workspace: Workspace, key: str) -> Workspace:
    return arranged(workspace, removed=[k for k in arrangement_of(workspace).removed if k != key])


def _is_text_like(value: object, default: object) -> bool:
    """Whether `value` is text, or a list or mapping of texts, as `default` is."""
    if isinstance(default, str):
        return isinstance(value, str)
    if isinstance(default, dict):
        return isinstance(value, dict) and all(isinstance(each, str) for each in value.values())
    return isinstance(value, list | tuple) and all(isinstance(each, str) for each in value)
