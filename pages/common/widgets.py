"""Widgets that can neither show a stale value nor write one back.

The browser remembers a widget's value by its key, even in a closed popover, where it ignores a new
one from the server; and a new value sent to a box wipes what is being typed there. So no value is
ever pushed. When the workspace moves on without a widget, the widget gets a new key instead.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from engine.base.words import shortened
from pages.common import state
from pages.common.text import literal

_VALUE_IS = {"segmented_control": "default", "multiselect": "default"}
_BY_INDEX = ("selectbox", "radio")
_READS_MARKDOWN = ("segmented_control", "radio")
_LONGEST_VALUE = 24  # characters, in the name of a step


@dataclass
class _Shown:
    value: Any = None  # as the browser has it
    owner: object = None  # the stock and the options that it was drawn for
    version: int = -1


@dataclass
class _Grid:
    seed: list[dict[str, str]] = field(default_factory=list)
    shown: list[dict[str, str]] = field(default_factory=list)  # as the browser has them
    version: int = 0
    key: str = ""


def view(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    write: Callable[[Any], object],
    *,
    options: Mapping[Any, str] | None = None,
    is_step: bool = True,
    **look: Any,
) -> None:
    """Draw a Streamlit `widget` that shows `value`, and hands a new one to `write`.

    `options` maps each value to its words. Without `is_step`, Undo passes over the change.
    """
    kind, shown = widget.__name__, state.session().held.setdefault(f"view.{key}", _Shown())
    value = shortened(value) if kind == "text_input" else value
    owner = state.workspace().current_id, list((options or {}).items())
    if (shown.value, shown.owner) != (value, owner):
        shown.value, shown.owner, shown.version = value, owner, shown.version + 1
    version = shown.version
    full_key = f"{key}~{version}" if version else key

    def changed() -> None:
        is_in_date = shown.version == version and state.workspace().current_id == owner[0]
        # Leaving a page from a box that is being typed in calls back every widget on it.
        if is_in_date and (new := state.typed(full_key)) != shown.value:
            shown.value = new
            write(new)

    def step() -> str:
        return f"{label} {_in_words(shown.value, options)}"

    if options is not None:
        escaped = kind in _READS_MARKDOWN
        words = {each: literal(said) if escaped else said for each, said in options.items()}
        look |= {"options": list(options), "format_func": words.__getitem__}
    if options is not None and kind in _BY_INDEX:
        look["index"] = list(options).index(value) if value in options else None
    else:
        look[_VALUE_IS.get(kind, "value")] = value
    box = key if kind == "text_input" else ""
    on_change = state.action(step if is_step else None, changed, box=box)
    widget(literal(label), key=full_key, on_change=on_change, **look)


def _in_words(value: Any, options: Mapping[Any, str] | None) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if value in (None, "", []):
        return "cleared"
    said = "" if isinstance(value, list) else str(options.get(value, "") if options else value)
    return said if 0 < len(said) <= _LONGEST_VALUE else "changed"


@dataclass
class Form:
    """Boxes that act together and once. They keep their text if it is refused, else start anew."""

    key: str
    sent: int = 0
    boxes: dict[str, tuple[str, str]] = field(default_factory=dict)  # name -> key, first text

    def box(
        self, label: str, name: str, text: str = "", *, tall: bool = False, **look: Any
    ) -> None:
        key = f"{self.key}.{name}" + (f"~{self.sent}~{text}" if self.sent or text else "")
        self.boxes[name] = key, text
        draw: Callable[..., Any] = st.text_area if tall else st.text_input
        draw(literal(label), text, key=key, **look)

    def button(
        self,
        label: str,
        send: Callable[[dict[str, str]], str | None],
        *,
        if_unchanged: bool = False,
        **look: Any,
    ) -> None:
        """`send` takes each box's text, and returns the name of its step of Undo."""
        sent, boxes, step = self.sent, dict(self.boxes), [""]

        def clicked() -> None:
            texts = {name: state.typed(key) or "" for name, (key, _) in boxes.items()}
            is_typed = any(texts[name].strip() != text for name, (_, text) in boxes.items())
            # The second of a double click meets either the form just sent, or a fresh one.
            if self.sent == sent and (is_typed or if_unchanged):
                step[0] = send(texts) or label
                self.sent += 1

        st.form_submit_button(label, on_click=state.action(lambda: step[0], clicked), **look)


@contextmanager
def form(key: str, **look: Any) -> Iterator[Form]:
    held: Form = state.session().held.setdefault(f"form.{key}", Form(key))
    held.boxes = {}
    with st.form(key, border=False, **look):
        yield held


def times_sent(key: str) -> int:
    return int(state.session().held.get(f"form.{key}", Form(key)).sent)


def cells(
    key: str, rows: list[dict[str, str]], write: Callable[[list[dict[str, Any]]], str], **look: Any
) -> None:
    """A grid of text, which hands all its rows to `write` at each change; that names the step.

    Cells are text, for a grid of numbers would take a pasted 0,25 as 25. It keeps the rows that it
    began with for as long as it agrees with `rows`, since new ones would lose the user's place.
    """
    grid: _Grid = state.session().held.setdefault(f"view.{key}", _Grid())
    if grid.shown != rows or grid.key not in st.session_state:
        grid.seed = grid.shown = rows
        grid.version += 1
        grid.key = f"{key}~{grid.version}"
    own_key, step = grid.key, [""]

    def changed() -> None:
        if grid.key != own_key:
            return
        edits = state.typed(own_key)
        now = [row | edits["edited_rows"].get(at, {}) for at, row in enumerate(grid.seed)]
        gone = set(edits["deleted_rows"])
        now = [row for at, row in enumerate(now) if at not in gone] + edits["added_rows"]
        filled = ({column: row.get(column) or "" for column in rows[0]} for row in now)
        if (new := [row for row in filled if any(row.values())]) != grid.shown:
            grid.shown = new
            step[0] = write(new)

    frame = pd.DataFrame(grid.seed, dtype="string")
    on_change = state.action(lambda: step[0], changed)
    st.data_editor(frame, key=own_key, on_change=on_change, hide_index=True, **look)
