"""Running a page without a browser: quick, and enough for every view and stock."""

from streamlit.testing.v1 import AppTest

from engine.workspace.contents import Workspace
from engine.workspace.history import History
from pages.common.state import SESSION, Session
from tests.support import ROOT


def run_page(script, *stocks, choices=None, workspace=None):
    """The page `script` on these stocks (the last is current), with the given saved choices."""
    workspace = workspace or Workspace(choices=choices or {})
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=300)
    app.session_state[SESSION] = Session(
        History(workspace.with_stocks(stocks) if stocks else workspace)
    )
    app.switch_page(f"pages/{script}.py").run()
    assert not app.exception, app.exception
    assert not [error.value for error in app.error if "fault of its own" in error.value]
    return app


def workspace_of(app):
    return app.session_state[SESSION].history.present


def keyed(widgets, key):
    """The widget of that key, in whatever version it now has."""
    return next(each for each in widgets if (each.key or "").partition("~")[0] == key)


def press(app, label):
    """Click a button. Undo and Redo go on to name their step."""
    return (
        next(b for b in app.button if label in (b.label, b.label.partition("\\:")[0])).click().run()
    )


def words_on(app):
    return " ".join(part.proto.body for part in app.get("html"))


def charts_on(app):
    return len(app.get("plotly_chart"))
