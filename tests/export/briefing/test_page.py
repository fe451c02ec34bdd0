"""The page Briefing, without a browser."""

import pytest

from engine.workspace.contents import Workspace
from engine.workspace.samples import samples
from tests.export.briefing.meeting import REASONS, after_the_vote, first_visit, pinned
from tests.pages import charts_on, keyed, press, run_page, words_on, workspace_of


def pressed(app, label):
    assert not press(app, label).exception
    return workspace_of(app)


@pytest.mark.parametrize("view", ["contents", "preview", "record"])
@pytest.mark.parametrize("sample", ["simulated_pair", "bluefish", "simulated_three_regions"])
def test_every_view_opens(view, sample):
    app = run_page("briefing", *samples()[sample].stocks, choices={"briefing.view": view})
    assert not app.error
    assert {"contents": "Figure 1", "preview": " 1]", "record": "Source files"}[view] in words_on(
        app
    )


def test_the_preview_draws_the_chosen_section():
    choices = {"briefing.view": "preview", "briefing.section": "kobe"}
    assert (
        charts_on(run_page("briefing", *samples()["simulated_pair"].stocks, choices=choices)) == 1
    )


def test_without_a_stock_it_says_so():
    assert "No stock is open" in run_page("briefing", workspace=Workspace()).info[0].value


def test_the_decision_is_shown_and_can_be_changed():
    app = run_page("briefing", workspace=after_the_vote())
    assert keyed(app.text_area, "reasons").value == REASONS
    keyed(app.selectbox, "chosen_alternative").select("Maximum ABC").run()
    assert workspace_of(app).current.choices["chosen_alternative"] == "Maximum ABC"


def test_exhibits_move_and_come_back_after_removal():
    app = run_page("briefing", workspace=pinned(first_visit(), "refpoints", "chart", "msy"))
    order = pressed(app, "Down").current.choices["briefing"]["order"]
    assert order[:2] == ["status_table", "limits_table"]
    assert pressed(app, "Remove").current.choices["briefing"]["removed"] == ["status_table"]
    assert "removed" not in pressed(app, "Put back").current.choices["briefing"]
    assert pressed(app, "Unpin").pins == ()
    assert len(pressed(app, "Undo").pins) == 1


def test_a_heading_is_typed_on_the_page_and_can_be_undone():
    app = run_page("briefing", workspace=first_visit())
    keyed(app.text_input, "briefing.heading.kobe").set_value("Where it stands").run()
    assert "Figure 1. Where it stands" in words_on(app)
    assert "briefing" not in pressed(app, "Undo").current.choices
