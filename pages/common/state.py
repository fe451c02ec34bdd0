"""This user's workspace and its history. Change them only through `action`."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any
from uuid import uuid4

import streamlit as st

from engine.base.errors import InputError, MissingInputError
from engine.stock.edits import Edit, SettingsEdit
from engine.stock.stock import Stock
from engine.workspace.contents import Entry, Workspace
from engine.workspace.history import History
from engine.workspace.samples import samples

SESSION = "session"


@dataclass
class Session:
    """All that a callback may touch.

    Streamlit abandons a callback at any use of `st.session_state` once another click is waiting,
    and never calls it again. So callbacks work on this plain object, which they are handed.
    """

    history: History
    record: str = field(default_factory=lambda: uuid4().hex)  # its name in the browser's storage
    continues: str | None = None  # the record that it was opened from
    refusal: str = ""
    refused_box: str = ""  # the key of the box that was refused, if it was one
    notice: str = ""
    held: dict[str, Any] = field(default_factory=dict)  # what parts of pages keep between runs


_acting: ContextVar[Session | None] = ContextVar("acting", default=None)


def session() -> Session:
    found: Session = _acting.get() or st.session_state[SESSION]
    return found


def typed(key: str) -> Any:
    """In a callback, a widget's value. This way of reading it cannot be interrupted."""
    return st.session_state.to_dict().get(key)


def action(
    step: str | Callable[[], str] | None,
    change: Callable[..., object],
    *arguments: Any,
    box: str = "",
) -> Callable[[], None]:
    """A callback that calls `change`, and makes all that it does one step of Undo, named `step`.

    With None it only changes the view, or the history itself. Bad input changes nothing.
    """
    return partial(_act, session(), step, partial(change, *arguments), box)


def _act(
    user: Session, step: str | Callable[[], str] | None, change: Callable[[], object], box: str
) -> None:
    before, token = user.history, _acting.set(user)
    # Tabbing on to the next box must not wipe the message about this one.
    if not (box and user.refused_box not in ("", box)):
        user.refusal = user.refused_box = ""
    user.notice = ""
    try:
        change()
        if step is not None:
            user.history = before.after(step if isinstance(step, str) else step(), workspace())
    except InputError as error:
        user.history, user.refusal, user.refused_box = before, error.sentence, box
    finally:
        _acting.reset(token)


def workspace() -> Workspace:
    return session().history.present


def keep(changed: Workspace) -> None:
    user = session()
    user.history = user.history.viewing(changed)


def change_workspace(how: Callable[..., Workspace], *arguments: object) -> None:
    keep(how(workspace(), *arguments))


def open_instead(other: Workspace, continues: str | None = None) -> None:
    """Replace the whole workspace. The browser keeps the old one among its recent ones."""
    keep(other)
    session().record, session().continues = uuid4().hex, continues


def travel(move: Callable[[History], History]) -> None:
    session().history = move(session().history)


def entry() -> Entry:
    if (current := workspace().current) is None:
        raise MissingInputError("No stock is open. Upload one on the page Stocks and data.")
    return current


def stock() -> Stock:
    """The current assessment, with the user's edits."""
    return entry().stock


def earlier_stock() -> Stock | None:
    return workspace().earlier_stock


def change_entry(change: Callable[..., Entry], *arguments: object) -> None:
    keep(workspace().with_entry(change(entry(), *arguments)))


def edit(*edits: Edit) -> None:
    entry()
    keep(workspace().edited(*edits))


def set_settings(**values: object) -> None:
    edit(SettingsEdit.of(**values))


def recall(key: str, default: Any = None, *, of_stock: bool = False) -> Any:
    """A choice saved in the workspace: of the page, or with `of_stock` of the current stock.

    It may come from a file, so check it before use. Saved workspaces hold these keys.
    """
    return (entry() if of_stock else workspace()).choices.get(key, default)


def remember(key: str, value: Any, of_stock: bool = False) -> None:
    """`value` must be of a kind that JSON holds."""
    if of_stock:
        keep(workspace().with_entry(entry().choosing(**{key: value})))
    else:
        keep(replace(workspace(), choices={**workspace().choices, key: value}))


def opening_sample(name: str) -> Callable[[], None]:
    """The callback of a button that opens a sample."""
    sample = samples()[name]
    return action(f"opening {sample.title}", lambda: keep(workspace().with_stocks(sample.stocks)))
