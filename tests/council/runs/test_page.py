from dataclasses import replace

import pytest

from engine.stock.table import Table
from engine.workspace.contents import Workspace
from engine.workspace.samples import samples
from tests.council.runs.stocks import BASE, HIGH, LOW, SAMPLE, own
from tests.pages import charts_on, keyed, press, run_page, words_on, workspace_of


def viewing(view, *stocks):
    return run_page("compare", *(stocks or SAMPLE), choices={"compare.view": view})


@pytest.mark.parametrize("view", ["overlay", "retrospective", "decision", "ensemble"])
def test_each_view_draws_or_offers_the_sample(view):
    app = viewing(view, *samples()["bluefish"].stocks[:1])
    next(button for button in app.button if "Open a sample" in button.label).click().run()
    assert (charts_on(app), list(app.error)) == (1, [])


def test_the_adjustment_waits_for_a_click_and_can_be_taken_back():
    app = viewing("retrospective")
    assert workspace_of(app).current.stock.settings.retro_rho == 0
    assert workspace_of(press(app, "Adjust for this rho")).current.stock.settings.retro_rho > 0.2
    assert workspace_of(press(app, "Remove the adjustment")).current.stock.settings.retro_rho == 0


def test_weights_and_alternatives_reach_the_table():
    app = viewing("decision")
    keyed(app.text_input, f"compare.weight.{workspace_of(app).current_id}").set_value("2").run()
    keyed(app.text_input, "proposal.name").set_value("Steady")
    keyed(app.text_input, "proposal.fixed_catch").set_value("1234")
    press(app, "Add alternative")
    assert "base (weight 50%)" in words_on(app)
    assert "<td>1,234</td>" in words_on(app)


def test_the_first_page_asks_which_is_the_base():
    workspace = Workspace().with_sorted(map(own, (LOW, BASE, HIGH), "abc"))
    app = run_page("stocks", workspace=workspace)
    keyed(app.selectbox, "compare.asked_base").set_value(2).run()
    assert "b is their base" in words_on(app)


def test_another_run_leads_back_to_its_base():
    app = run_page("compare", workspace=Workspace().with_stocks(SAMPLE).with_current(1))
    assert charts_on(press(app, "Go to the base")) == 1


def test_stated_catches_that_overrule_every_alternative_are_flagged_and_can_be_cut_short():
    stated = Table("forecast", {"year": range(2025, 2035), "catch": [1111] * 10})
    runs = [
        own(replace(s, tables={**s.tables, "forecast": stated}), s.name) for s in (LOW, BASE, HIGH)
    ]
    workspace = Workspace(choices={"compare.view": "decision"}).with_sorted(runs)
    app = run_page("compare", workspace=workspace)
    assert "changes nothing" in words_on(app)
    keyed(app.selectbox, "compare.stated").set_value(2026).run()
    assert "changes nothing" not in words_on(app)
    assert "The stated catches hold in 2025 and 2026," in words_on(app)
