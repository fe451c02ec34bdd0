"""The workspace's copy in the browser, and the recent ones. The server itself stores nothing."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine.base.errors import InputError
from engine.base.paths import asset
from engine.workspace.contents import Workspace
from engine.workspace.history import (
    History,
    copy_of,
    history_from,
    state_name,
    workspace_of_old_tab,
)
from engine.workspace.startup import first_workspace, is_started_on_files
from pages.common import screen, state, text

_UNSAVED = (
    "This browser could not keep your latest changes: it is full, or forbids storage. Any copy "
    "from before them is intact. Use Save workspace before you close or reload this tab."
)


@dataclass
class _Mirror:
    sent: set[str] = field(default_factory=set)  # the parts that the browser has
    attempt: int = 0  # how many times it has answered
    failed: bool = False
    wanted: str = ""  # the record being opened
    forget: str = ""  # a ticket that has the browser delete every record, once
    visits: int = 0  # to the list of recent workspaces


def _mirror() -> _Mirror:
    held: _Mirror = state.session().held.setdefault("mirror", _Mirror())
    return held


def fetch() -> bool:
    """Begin the session where the browser left off. False until it has answered."""
    if not isinstance(found := _ask("fetch", task="start", origin=_origin()), dict):
        return False
    screen.measure(found.get("screen"))
    user = state.Session(History(first_workspace()))
    try:
        if found.get("head"):
            user.history = history_from(found["head"], found.get("parts", {}))
            user.continues, user.held["mirror"] = found.get("id"), _Mirror(set(found["parts"]))
        elif found.get("state"):
            user.history = History(workspace_of_old_tab(str(found["stocks"]), str(found["state"])))
            user.continues = "old tab"
    except InputError as error:
        user.refusal = error.sentence
    st.session_state[state.SESSION] = user
    return True


def save() -> str:
    """Copy the workspace and its history to the browser. Returns a warning if that failed."""
    user, mirror = state.session(), _mirror()
    if mirror.wanted:
        _open_wanted(mirror)
    answer = st.session_state.get("mirror_keep", {}).get("answer")
    if isinstance(answer, dict) and answer.get("attempt") == mirror.attempt:
        mirror.attempt, mirror.failed = mirror.attempt + 1, bool(answer.get("failed"))
        mirror.sent -= set(answer.get("missing", ()))
    copy, workspace = copy_of(user.history, mirror.sent), user.history.present
    record = {"id": user.record, "head": copy.head, "names": copy.names, "origin": _origin()}
    record |= {"present": state_name(workspace), "title": _title(workspace)}
    marks = {"attempt": mirror.attempt, "failed": mirror.failed, "forget": mirror.forget}
    _ask("keep", task="keep", record=record, parts=copy.parts, continues=user.continues, **marks)
    mirror.sent = set(copy.names)
    screen.measure(st.session_state.get("mirror_measure", {}).get("answer"))
    _ask("measure", task="measure", screen=list(screen.size()))
    return _UNSAVED if mirror.failed else ""


def recent_button() -> None:
    if st.button("Recent", key="recent", width="stretch"):
        _mirror().visits += 1
        _recent()


@st.dialog("Workspaces on this computer", width="medium")
def _recent() -> None:
    mirror = _mirror()
    with st.container(key="mirror_list"):
        found = _ask(f"list{mirror.visits}", task="list")
    present = state_name(state.workspace())
    others = [each for each in found or () if each[2] != present]
    text.paragraph(
        "This browser keeps your work as you go, and a new tab opens where you left off."
    )
    for id, title, _, when in others:
        if st.button(text.literal(f"{title} ({when})"), f"recent.{id}", width="stretch"):
            mirror.wanted = id
            st.rerun()
    if found is not None and not others:
        text.paragraph("It holds no other workspace.")
    with st.container(horizontal=True):
        if st.button("Start afresh", help="This workspace stays in the list above."):
            state.action("starting afresh", state.open_instead, first_workspace())()
            st.rerun()
        with st.popover("Forget on this computer", key="recent.forget"):
            text.paragraph(
                "This deletes every workspace that this browser keeps, the open one too, and "
                "cannot be undone. Saved files stay. Close Yearclass's other tabs first, or they "
                "will keep theirs again."
            )
            if st.button("Forget them all", type="primary"):
                _forget()
                st.rerun()


def _forget() -> None:
    fresh = state.Session(History(first_workspace()))
    # Versions of widgets carry on, or the browser would take an old widget for a new one.
    fresh.held = {k: v for k, v in state.session().held.items() if k.startswith(("view.", "form."))}
    old = _mirror()
    fresh.held["mirror"] = _Mirror(attempt=old.attempt + 1, forget=fresh.record, visits=old.visits)
    st.session_state[state.SESSION] = fresh
    for key in ("answers", "briefing.answers"):
        st.session_state.pop(key, None)


def _open_wanted(mirror: _Mirror) -> None:
    if not isinstance(found := _ask(f"open{mirror.visits}", task="open", id=mirror.wanted), dict):
        return

    def open_found() -> None:
        if not found.get("head"):
            raise InputError("That workspace is no longer kept in this browser.")
        state.open_instead(history_from(found["head"], found["parts"]).present, found["id"])

    mirror.wanted = ""
    state.action("opening a recent workspace", open_found)()


def _origin() -> str:
    """A server that was started on files opens on those, and not on another day's work."""
    return state_name(first_workspace()) if is_started_on_files() else ""


def _title(workspace: Workspace) -> str:
    if workspace.current is None:
        return "No stock"
    counts = {"other assessment": len(workspace.entries) - 1, "pin": len(workspace.pins)}
    said = [f"{count} {noun}{'s' * (count > 1)}" for noun, count in counts.items() if count]
    stock = workspace.current.stock
    return ", ".join([stock.name, *["edited"] * stock.is_edited, *said])


def _ask(name: str, **data: Any) -> Any:
    component = st.components.v2.component("yearclass_mirror", js=asset("mirror.js"))
    return component(key=f"mirror_{name}", data=data, on_answer_change=lambda: None).get("answer")
