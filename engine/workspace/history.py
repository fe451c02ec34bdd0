"""Undo and Redo for the whole workspace, and the copy of it all that a browser keeps."""

from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from engine.base.errors import InputError
from engine.stock.stock import Stock, restored_stock
from engine.workspace.contents import Workspace
from engine.workspace.packing import packed, unpacked
from engine.workspace.saved import (
    compact,
    opening,
    parsed,
    restored_stocks,
    restored_workspace,
    stored_state,
)

MOST_STEPS = 50

_COPY = "The copy of your workspace in this browser"
_states: WeakKeyDictionary[Workspace, tuple[str, str]] = WeakKeyDictionary()


class Step(NamedTuple):
    name: str
    before: Workspace
    after: Workspace


@dataclass(frozen=True, eq=False)
class History:
    present: Workspace
    past: tuple[Step, ...] = ()
    future: tuple[Step, ...] = ()  # the next to redo is last

    def after(self, name: str, changed: Workspace) -> "History":
        """One step on, unless nothing has changed."""
        if changed is self.present or state_name(changed) == state_name(self.present):
            return self
        return History(changed, (*self.past, Step(name, self.present, changed))[-MOST_STEPS:])

    def viewing(self, workspace: Workspace) -> "History":
        """Looking at another view or stock is no step, and leaves Redo as it was."""
        return replace(self, present=workspace)

    def undone(self) -> "History":
        if not self.past:
            return self
        step = self.past[-1]
        return History(self._moved(step.after, step.before), self.past[:-1], (*self.future, step))

    def redone(self) -> "History":
        if not self.future:
            return self
        step = self.future[-1]
        return History(self._moved(step.before, step.after), (*self.past, step), self.future[:-1])

    def _moved(self, start: Workspace, end: Workspace) -> Workspace:
        """`end`, but with the views that the user has now, where the step did not change them."""
        choices = dict(self.present.choices)
        for key in {**start.choices, **end.choices}:
            if key not in end.choices:
                choices.pop(key, None)
            elif start.choices.get(key) != end.choices[key]:
                choices[key] = end.choices[key]
        return replace(end, choices=choices)


class Copy(NamedTuple):
    """A history as a short head and parts named by their contents, so that none is sent twice."""

    head: str
    names: list[str]  # of every part that it needs
    parts: dict[str, str]  # those that the browser does not have yet


def copy_of(history: History, sent: Container[str] = ()) -> Copy:
    def steps(each: tuple[Step, ...]) -> list[tuple[str, str, str]]:
        return [(name, state_name(before), state_name(after)) for name, before, after in each]

    head = {"present": state_name(history.present)}
    workspaces = [history.present, *(w for s in history.past + history.future for w in s[1:])]
    states = dict(map(_state, workspaces))
    stocks = {key: stock for each in workspaces for key, stock in each.assessed_stocks().items()}
    parts = {name: packed(text) for name, text in states.items() if name not in sent}
    parts |= {name: packed(compact(s.stored())) for name, s in stocks.items() if name not in sent}
    whole = head | {"past": steps(history.past), "future": steps(history.future)}
    return Copy(compact(whole), [*states, *stocks], parts)


def history_from(head: str, parts: Mapping[str, str]) -> History:
    """Steps that cannot be read are dropped, for they must not cost the user the present."""
    stocks, opened = _Stocks(parts), dict[str, Workspace]()

    def workspace(name: str) -> Workspace:
        if name not in opened:
            opened[name] = restored_workspace(parsed(unpacked(parts[name], "It")), stocks)
        return opened[name]

    def steps(kept: Any) -> tuple[Step, ...]:
        return tuple(Step(str(name), *map(workspace, ends)) for name, *ends in kept)

    with opening(_COPY):
        stored = parsed(head)
        history = History(workspace(stored["present"]))
    with suppress(InputError), opening(_COPY):
        history = History(history.present, steps(stored["past"]), steps(stored["future"]))
    return history


def workspace_of_old_tab(stocks: str, state: str) -> Workspace:
    """What release 1 left in a tab's sessionStorage."""
    with opening(_COPY):
        assessed = restored_stocks(parsed(unpacked(stocks, "It")))
        return restored_workspace(parsed(unpacked(state, "It")), assessed)


def state_name(workspace: Workspace) -> str:
    """The same for two workspaces only if their contents are."""
    return _state(workspace)[0]


def _state(workspace: Workspace) -> tuple[str, str]:
    if workspace not in _states:
        text = compact(stored_state(workspace))
        _states[workspace] = sha256(text.encode()).hexdigest()[:20], text
    return _states[workspace]


class _Stocks(dict[str, Stock]):
    """Each is unpacked when first named, and then shared by every step."""

    def __init__(self, parts: Mapping[str, str]) -> None:
        self._parts = parts

    def __missing__(self, name: str) -> Stock:
        self[name] = restored_stock(parsed(unpacked(self._parts[name], "It")))
        return self[name]
