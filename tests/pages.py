"""Running a page without a browser: quick, and enough for every view and stock."""

from streamlit.testing.v1 import AppTest

from engine.workspace import Workspace
from tests.support import ROOT


def run_page(script, *stocks, choices=None, workspace=None):
    """The page `script` on these stocks (the last is current), with the given saved choices."""
    workspace = workspace or Workspace(choices=choices or {}).with_stocks(stocks)
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=300)
    app.session_state["workspace"] = workspace
    app.switch_page(f"pages/{script}.py").run()
    assert not app.exception, app.exception
    assert not [error.value for error in app.error if "fault of its own" in error.value]
    return app


def charts_on(app):
    return len(app.get("plotly_chart"))
