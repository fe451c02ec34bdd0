"""The controls that pages share: choices, switches, typed options and settings."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import streamlit as st

from engine.base.errors import InputError
from engine.base.kinds import Choice, Flag, Kind
from engine.base.units import count_unit
from engine.base.words import rate
from engine.council.rules import title_of
from engine.dynamics.f_scale import TYPED_FS, FBox
from engine.stock.settings import SETTINGS, label_of, read_setting, setting_text
from engine.stock.settings.setting import STOCK_UNIT
from pages.common import state
from pages.common.text import literal
from pages.common.widgets import view

IN_VIEW = "settings_in_view"  # those whose widgets stand in a row of this page

_LONGEST_BUTTON_ROW = 62  # characters


def bar(key: str = "controls") -> AbstractContextManager[Any]:
    """The row of a page's controls."""
    return st.container(horizontal=True, vertical_alignment="bottom", key=key)


def remembering(key: str, of_stock: bool = False) -> Callable[[Any], None]:
    return partial(state.remember, key, of_stock=of_stock)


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
    is_step: bool = False,
) -> str:
    """One of `options` (value -> words; the first is the default), as buttons or a menu."""
    value = state.recall(key, of_stock=of_stock)
    value = value if isinstance(value, str) and value in options else next(iter(options))
    look: dict[str, Any] = {"options": options, "help": help, "is_step": is_step}
    write = remembering(key, of_stock)
    if menu or sum(map(len, options.values())) > _LONGEST_BUTTON_ROW:
        view(
            st.selectbox,
            label,
            key,
            value,
            write,
            width=_width([label, *options.values()], 60),
            **look,
        )
    else:
        view(st.segmented_control, label, key, value, write, required=True, **look)
    return value


def first_only(label: str, options: Mapping[str, str]) -> None:
    """Where only the first of a menu's options applies: it holds its place, so that none moves."""
    width = _width([label, *options.values()], 60)
    st.selectbox(label, list(options.values())[:1], disabled=True, width=width)


def switch(
    label: str, key: str, default: bool = False, *, help: str | None = None, of_stock: bool = False
) -> bool:
    value = bool(state.recall(key, default, of_stock=of_stock))
    view(st.toggle, label, key, value, remembering(key, of_stock), is_step=of_stock, help=help)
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
    view(st.text_input, label, key, text, write, help=help, width=width)
    return value


def setting(name: str, *, label: str = "", width: Any = None, place: str = "page") -> None:
    """The widget of one of the current stock's settings. `place` tells two of them apart."""
    stock, declared = state.stock(), SETTINGS[name]
    value, kind, key = getattr(stock.settings, name), declared.kind, f"{place}.setting.{name}"
    unit = {STOCK_UNIT: stock.unit, "thousands": count_unit(stock.unit)}.get(
        declared.unit, declared.unit
    )
    label = label or declared.label + (f" ({unit})" if unit else "")
    help = literal(declared.help)

    def write(new: object) -> None:
        state.set_settings(**{name: new})

    if place == "page" and width != "stretch":  # only those in popovers and grids are stretched
        st.session_state[IN_VIEW].add(name)
    if isinstance(kind, Flag):
        view(st.toggle, label, key, value, write, help=help)
    elif isinstance(kind, Choice):
        width = width or _width([label, *kind.choices], 70)
        words = {w: title_of(w) if name == "rule" else label_of(w) for w in kind.choices}
        view(st.selectbox, label, key, value, write, options=words, width=width, help=help)
    elif name in TYPED_FS and (box := FBox.of(stock)):
        label += "" if value is None else f", {rate(value)} fully selected"
        help = literal(f"{declared.help} Type it as the assessment reports F: {box.scale.name}.")

        def convert(new: str) -> None:
            write(box.full(read_setting(name, new)))

        shown = setting_text(name, box.reported(value))
        view(
            st.text_input, label, key, shown, convert, width=width or _width([label], 10), help=help
        )
    else:
        width = width or max(_width([label], 10), 110)
        view(st.text_input, label, key, setting_text(name, value), write, width=width, help=help)


def settings_popover(label: str, names: Sequence[str]) -> None:
    """Settings that are needed less often, behind one button."""
    with st.popover(label, key=f"popover.{label}"):
        for name in names:
            setting(name, width="stretch", place=label)
