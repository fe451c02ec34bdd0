"""Keeping a click that Streamlit would drop. This alone leans on its private parts.

A run looks for a newer request before it calls back its own widgets, and gives way to it. Menus
that lose the focus send such requests within a millisecond of a click, which is then lost. The
runner looks again right after the callbacks, so nothing waits longer for this.
"""

from typing import Any

from streamlit.runtime.state.safe_session_state import SafeSessionState


def keep_every_one() -> None:
    SafeSessionState.on_script_will_rerun = _call_back  # type: ignore[method-assign]


def _call_back(self: SafeSessionState, fresh_widget_states: Any, **replayed: Any) -> None:
    with self._lock:
        self._state.on_script_will_rerun(fresh_widget_states, **replayed)
