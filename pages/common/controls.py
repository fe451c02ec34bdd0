"""Widgets that are views of the workspace: each shows what it holds and writes back on change."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.kinds import Choice, Flag, Kind
from engine.stock.settings import SETTINGS, STOCK_UNIT, setting_text
from pages.common import later, state
from pages.common.text import literal
from pages.common.wording import choice_in_words

IN_VIEW = "settings_in_view"  # those whose widgets stand in a row of this page

_LONGEST_BUTTON_ROW = 62  # characters


def bar(key: str = "controls") -> AbstractContextManager[Any]:
    """The row of a page's controls."""
    return st.container(horizontal=True, vertical_alignment="bottom", key=key)


def bound(key: str, value: Any, write: Callable[[Any], None]) -> dict[str, Any]:
    """The keywords that make any widget show `value`, and hand a new one to `write`."""
    st.session_state[key] = value  # on every run: a widget in a popover is mounted late

    def changed() -> None:
        with state.refusing():
            write(st.session_state[key])

    return {"key": key, "on_change": changed}


def _remembered(key: str, value: Any, of_stock: bool) -> dict[str, Any]:
    return bound(key, value, lambda new: state.remember(key, new, of_stock=of_stock))


def _width(texts: Sequence[str], spare: int) -> int:
    return min(9 * max(map(len, texts)) + spare, 380)


def choice(
    label: str,
    options: Mapping[str, str],
    key: str,
    *,
    menu: bool = False,
    help: str | None = None,
    of_stock: bool = False,
) -> str:
    """One of `options` (value -> words; the first is the default), as buttons or a menu."""
    value = state.recall(key, of_stock=of_stock)
    value = value if isinstance(value, str) and value in options else next(iter(options))
    view: dict[str, Any] = {**_remembered(key, value, of_stock), "help": help}
    if menu or sum(map(len, options.values())) > _LONGEST_BUTTON_ROW:
        width = _width([label, *options.values()], 60)
        st.selectbox(label, list(options), format_func=options.__getitem__, width=width, **view)
    else:
        shown = {name: literal(words) for name, words in options.items()}
        st.segmented_control(
            label, list(options), format_func=shown.__getitem__, required=True, **view
        )
    return value


def first_only(label: str, options: Mapping[str, str]) -> None:
    """Where only the first of a menu's options applies: it holds its place, so that none moves."""
    width = _width([label, *options.values()], 60)
    st.selectbox(label, list(options.values())[:1], disabled=True, width=width)


def switch(
    label: str, key: str, default: bool = False, *, help: str | None = None, of_stock: bool = False
) -> bool:
    value = bool(state.recall(key, default, of_stock=of_stock))
    st.toggle(label, help=help, **_remembered(key, value, of_stock))
    return value


def field(
    label: str,
    kind: Kind,
    key: str,
    default: Any = None,
    *,
    help: str | None = None,
    width: int = 150,
    of_stock: bool = False,
) -> Any:
    """A typed value of an option, checked as the command would check it; `default` if empty."""

    def write(text: str) -> None:
        value = kind.stored(kind.read(text, label)) if text.strip() else None
        state.remember(key, value, of_stock=of_stock)

    try:
        saved = state.recall(key, of_stock=of_stock)
        value = default if saved is None else kind.read(saved, label)
    except InputError:
        value = default
    text = "" if value is None else kind.text(value)
    st.text_input(literal(label), help=help, width=width, **bound(key, text, write))
    return value


def setting(name: str, *, label: str = "", width: Any = None, place: str = "page") -> None:
    """The widget of one of the current stock's settings. `place` tells two of them apart."""
    stock, declared = state.stock(), SETTINGS[name]
    value, kind, key = getattr(stock.settings, name), declared.kind, f"{place}.setting.{name}"
    unit = stock.unit if declared.unit == STOCK_UNIT else declared.unit
    label = label or declared.label + (f" ({unit})" if unit else "")

    if place == "page" and width != "stretch":  # only those in popovers and grids are stretched
        st.session_state[IN_VIEW].add(name)

    def view(shown: Any) -> dict[str, Any]:
        write = bound(key, shown, lambda new: state.set_settings(**{name: new}))
        return write | {"help": literal(declared.help)}

    if isinstance(kind, Flag):
        st.toggle(literal(label), **view(value))
    elif isinstance(kind, Choice):
        width = width or _width([label, *kind.choices], 70)
        words = {word: choice_in_words(name, word) for word in kind.choices}
        index = None if declared.default is None else 0
        st.selectbox(
            literal(label), kind.choices, index, words.__getitem__, width=width, **view(value)
        )
    else:
        width = width or max(_width([label], 10), 110)
        st.text_input(literal(label), width=width, **view(setting_text(name, value)))


def settings_popover(label: str, names: Sequence[str]) -> None:
    """Settings that are needed less often, behind one button."""

    def fill() -> None:
        for name in names:
            setting(name, width="stretch", place=label)

    later.popover(label, fill)
