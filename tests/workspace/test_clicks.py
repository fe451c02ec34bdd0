"""A click is acted on even if another request arrives just after it."""

from importlib import import_module
from unittest.mock import Mock

from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.runtime.state.safe_session_state import SafeSessionState


def test_a_run_calls_back_its_widgets_before_it_gives_way():
    import_module("pages.common.shell")
    state, clicked = Mock(), WidgetStates()
    giving_way = Mock(side_effect=AssertionError("The click was dropped."))
    SafeSessionState(state, giving_way).on_script_will_rerun(clicked, is_history_navigation=False)
    state.on_script_will_rerun.assert_called_once_with(clicked, is_history_navigation=False)
