from dataclasses import replace

import pytest

from engine.council.rules import RULES
from engine.workspace.contents import Workspace
from engine.workspace.samples import sample_stock
from tests.council.advice.stocks import ICES, cod, flounder, ling
from tests.pages import charts_on, keyed, press, run_page, workspace_of
from tests.simulator import stock_of

CHARTS = {"limits": 1, "status": 1, "why": 1, "alternatives": 1, "rebuilding": 0, "official": 0}


def view(name, *stocks, **of_stock):
    workspace = Workspace(choices={"advice.view": name}).with_stocks(stocks)
    workspace = workspace.with_entry(replace(workspace.current, choices=of_stock))
    return run_page("advice", workspace=workspace)


def current(app):
    return workspace_of(app).current


@pytest.mark.parametrize("name", CHARTS)
def test_every_view_of_the_first_visit(name):
    app = view(name, cod(2021), cod())
    assert (charts_on(app), len(app.error)) == (CHARTS[name], 0)


@pytest.mark.parametrize("name", CHARTS)
def test_a_stock_that_lacks_inputs_is_told_what_it_needs(name):
    for rule, needed in ((None, "rule"), ("pacific", "numbers")):
        stocks = (sample_stock(f"bluefish_{y}").with_settings(rule=rule) for y in (2017, 2022))
        assert needed in view(name, *stocks).info[0].value


@pytest.mark.parametrize("rule", RULES)
def test_only_the_rules_own_controls_are_shown(rule):
    app = view("limits", flounder(rule=rule, **ICES))
    labels = {box.label for box in app.text_input}
    assert ("CV of the OFL" in labels) == (rule == "mid-atlantic")
    assert ("Share of Fmsy" in labels) == (rule == "new-england")
    assert charts_on(app) == 1


def test_rebuilding_and_scenarios():
    assert charts_on(view("rebuilding", flounder())) == charts_on(view("scenarios", ling())) == 1


def test_a_stock_of_official_ofls_needs_no_projection():
    official = {"year": [2024, 2025], "ofl": [44.0, 40.0]}
    app = view("status", stock_of({"official": official}, rule="mid-atlantic", p_star=0.4))
    assert (charts_on(app), len(app.error), len(app.info)) == (1, 0, 0)


def test_expected_catches_are_entered_in_order():
    app = view("limits", cod())
    keyed(app.text_input, "advice.catch.1").input("5").run()
    assert current(app).stock.settings.expected_catch is None
    keyed(app.text_input, "advice.catch.0").input("9000").run()
    keyed(app.text_input, "advice.catch.1").input("8000").run()
    assert current(app).stock.settings.expected_catch == (9000, 8000)
    assert not current(keyed(app.text_input, "advice.catch.0").input("").run()).stock.stated_notes


def test_an_official_figure_is_typed_and_cleared():
    app = view("official", cod())
    keyed(app.text_input, "advice.official.abc.2025").input("123").run()
    assert current(app).stock.tables["official"].to_lists() == {"year": [2025], "abc": [123]}
    assert not current(
        keyed(app.text_input, "advice.official.abc.2025").input("").run()
    ).stock.stated_notes


def test_alternatives_are_added_and_removed_and_damaged_ones_left_out():
    saved = ["**A**:fixed_f=0.1", 5, "B:nonsense=1", None]
    app = view("alternatives", cod(), alternatives=saved, chosen_alternative="**A**", reasons=[1])
    assert charts_on(app) == 1
    press(app, "No fishing")
    assert current(app).choices["alternatives"] == ["**A**:fixed_f=0.1", "No fishing:fixed_f=0"]
    press(app, r"Remove \*\*A\*\*")
    assert current(app).choices["chosen_alternative"] is None
