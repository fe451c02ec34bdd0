"""The page of projections, without a browser."""

import pytest

from engine.workspace.contents import Entry, Workspace
from engine.workspace.samples import sample_stock
from tests.council.projections.stocks import small_stock
from tests.pages import charts_on, keyed, run_page, workspace_of

COD, LING = sample_stock("simulated_cod_2024"), sample_stock("simulated_three_regions")


def holding(stock, **choices):
    return Workspace(entries=(Entry(1, stock, choices),), current_id=1)


def press(app, label, nth=0):
    return [button for button in app.button if button.label == label][nth].click().run()


def kept(app):
    return workspace_of(app).current.choices["scenarios"]


@pytest.mark.parametrize("view", ["ssb", "catch", "f", "recruits", "risk", "rule"])
@pytest.mark.parametrize("stock", [COD, LING])
def test_every_view_has_its_chart(stock, view):
    choices = {"projections.view": view, "projections.paths": True}
    app = run_page("projections", stock, choices=choices | {"projections.ladder": view == "risk"})
    assert (charts_on(app), len(app.error)) == (1, 0)


def test_a_region_or_a_fleet_can_be_chosen():
    app = run_page("projections", LING, choices={"projections.view": "catch"})
    for place, name in (("_region_2", "Banks: Catch"), ("_fleets", "by fleet")):
        keyed(app.selectbox, "projections.place").set_value(place).run()
        assert name in app.get("plotly_chart")[0].proto.spec


def test_scenarios_are_edited_named_and_kept_with_the_stock():
    app = press(press(run_page("projections", COD), "Remove"), "Add a scenario")
    keyed(app.text_input, "scenarios.amounts.2").set_value("9000 8000").run()
    keyed(app.text_input, "scenarios.title.2").set_value("Step: down").run()
    keyed(app.selectbox, "scenarios.kind.1").set_value("f=msy").run()
    assert kept(app) == ["catch=13850", "f=msy", "Step: down: catch=9000,8000"]
    keyed(app.text_input, "scenarios.amounts.2").set_value("-4").run()
    assert kept(app)[2] == "Step: down: catch=9000,8000"
    assert kept(press(app, "Back to the usual three")) is None


@pytest.mark.parametrize("saved", [7, "f=0.1", [None, {"a": 1}, "f=-1"], ["f=0.1", []]])
def test_damaged_scenarios_are_passed_over(saved):
    assert charts_on(run_page("projections", workspace=holding(COD, scenarios=saved))) == 1


def test_a_stock_without_numbers_is_offered_an_equilibrium():
    app = run_page("projections", sample_stock("bluefish_2022"))
    assert charts_on(app) == 0
    assert "numbers" in app.info[0].value
    app = press(app, "Start at equilibrium under F35%")
    assert "assumed equilibrium" in app.get("plotly_chart")[0].proto.spec


def test_a_view_that_needs_a_target_says_so():
    stock = small_stock(recruits=None, recruitment_model="zero")
    app = run_page("projections", stock, choices={"projections.view": "rule"})
    assert "needs a target" in app.info[0].value
