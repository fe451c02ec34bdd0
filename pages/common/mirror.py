"""The workspace's copy in the browser tab. The server itself stores nothing."""

import json
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.packing import packed, unpacked
from engine.paths import asset
from engine.startup import first_workspace
from engine.workspace import workspace_from_parts
from pages.common import screen, state

_PARTS = ("stocks", "state")
_COPY = "The copy of your workspace in this tab"


def fetch() -> bool:
    """Restore the workspace from the tab. False until the browser has answered."""
    found = _mount("fetch", {"task": "fetch"}, "found")
    if not isinstance(found, dict):
        return False
    screen.measure(found.get("screen"))
    state.keep(first_workspace())
    if found.get("state"):
        try:
            stocks, rest = [unpacked(str(found.get(part)), _COPY) for part in _PARTS]
            state.keep(workspace_from_parts(stocks, rest, _COPY))
        except InputError as error:
            st.session_state[state.REFUSAL] = str(error)
    return True


def save() -> bool:
    """Copy the workspace to the tab. False if the browser has no room for it."""
    workspace = state.workspace()
    digests = tuple(workspace.assessed_stocks())
    # The stocks as assessed are the bulk and seldom change, so they are packed only when they do.
    if st.session_state.get("packed_stocks", (None,))[0] != digests:
        st.session_state["packed_stocks"] = digests, packed(json.dumps(workspace.stored_stocks()))
    texts = st.session_state["packed_stocks"][1], packed(json.dumps(workspace.stored_state()))
    failures = [
        _mount(
            part, {"task": "keep", "part": part, "text": text, "failed": _failed(part)}, "failed"
        )
        for part, text in zip(_PARTS, texts, strict=True)
    ]
    screen.measure(st.session_state.get("mirror_measure", {}).get("screen"))
    _mount("measure", {"task": "measure", "screen": list(screen.size())}, "screen")
    return not any(failures)


def _failed(part: str) -> bool:
    return bool(st.session_state.get(f"mirror_{part}", {}).get("failed"))


def _mount(name: str, data: dict[str, Any], answer: str) -> Any:
    component = st.components.v2.component("yearclass_mirror", js=asset("mirror.js"))
    listener: dict[str, Any] = {f"on_{answer}_change": lambda: None}
    return component(key=f"mirror_{name}", data=data, **listener).get(answer)
