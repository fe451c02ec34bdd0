"""This user's workspace. Change it only in a widget's callback, or just before `st.rerun()`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from engine.errors import InputError, MissingInputError
from engine.samples import samples
from engine.stock.edits import Edit, SettingsEdit
from engine.stock.stock import Stock
from engine.workspace import Entry, Workspace

WORKSPACE, REPLACED, REFUSAL = "workspace", "replaced_workspace", "refusal"


def workspace() -> Workspace:
    held: Workspace = st.session_state[WORKSPACE]
    return held


def keep(changed: Workspace) -> None:
    st.session_state[WORKSPACE] = changed


def open_instead(other: Workspace) -> None:
    """Replace the whole workspace, keeping the old one a click away."""
    st.session_state[REPLACED] = workspace()
    keep(other)


def entry() -> Entry:
    if (current := workspace().current) is None:
        raise MissingInputError("No stock is open. Upload one on the page Stocks and data.")
    return current


def stock() -> Stock:
    """The current assessment, with the user's edits."""
    return entry().stock


def earlier_stock() -> Stock | None:
    return workspace().earlier_stock


@contextmanager
def refusing() -> Iterator[None]:
    """In a callback: bad input changes nothing, and its message is shown atop the page."""
    try:
        yield
    except InputError as error:
        st.session_state[REFUSAL] = str(error)


def change_entry(change: Callable[[Entry], Entry]) -> None:
    with refusing():
        keep(workspace().with_entry(change(entry())))


def edit(*edits: Edit) -> None:
    change_entry(lambda current: current.edited(*edits))


def set_settings(**values: object) -> None:
    """One step of undo."""
    with refusing():
        edit(SettingsEdit.of(**values))


def recall(key: str, default: Any = None, *, of_stock: bool = False) -> Any:
    """A choice saved in the workspace: of the page, or with `of_stock` of the current stock.

    It may come from a file, so check it before use. Saved workspaces hold these keys.
    """
    return (entry() if of_stock else workspace()).choices.get(key, default)


def remember(key: str, value: Any, *, of_stock: bool = False) -> None:
    """`value` must be of a kind that JSON holds."""
    if of_stock:
        change_entry(lambda current: replace(current, choices={**current.choices, key: value}))
    else:
        keep(replace(workspace(), choices={**workspace().choices, key: value}))


def open_sample(name: str) -> None:
    keep(workspace().with_stocks(samples()[name].stocks))
