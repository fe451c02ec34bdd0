"""The page Strategies, without a browser."""

import pytest

import engine
from engine.base import words
from engine.exhibits import catalogue
from engine.workspace.contents import Workspace
from engine.workspace.samples import sample_stock
from tests.council.strategies.stocks import cod
from tests.pages import charts_on, keyed, press, run_page, words_on
from tests.readers.invented_projections import agepro
from tests.readers.reading import read

VIEWS = ("yield", "recruits", "trade_off", "scorecard", "future")


def page(view, stock=None, **saved):
    workspace = Workspace(choices={"strategies.view": view}).with_stocks(
        [stock or cod(simulations=20)]
    )
    return run_page(
        "strategies", workspace=workspace.with_entry(workspace.current.choosing(**saved))
    )


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_is_drawn_and_says_that_the_assessment_is_imitated(view):
    app = page(view)
    assert (charts_on(app), len(app.error)) == (int(view != "scorecard"), 0)
    assert "is imitated" in words_on(app)


@pytest.mark.parametrize("sample", ["bluefish_2022", "witch_flounder", "simulated_three_regions"])
@pytest.mark.parametrize("view", ["yield", "trade_off"])
def test_a_stock_that_cannot_feed_it_is_told_what_it_lacks(view, sample):
    app = page(view, sample_stock(sample))
    assert (charts_on(app), len(app.info), len(app.error)) == (0, 1, 0)


def test_the_alternatives_of_advice_become_the_strategies_with_one_click():
    app = page("scorecard", alternatives=["Industry:fixed_catch=15000", "Low:fixed_f=0.05"])
    assert "Industry" not in words_on(app)
    assert "Industry" in words_on(press(app, "Test the alternatives from Advice"))
    assert "Industry" not in words_on(press(app, "Undo"))


def test_a_truth_is_checked_before_it_is_kept():
    app = page("trade_off", **{"strategies.truths": ["Damaged:nonsense=1", 7]})
    keyed(app.text_input, "truth.name").set_value("Poor")
    keyed(app.text_input, "truth.edits").set_value("maturity*=3")
    assert press(app, "Add truth").error
    keyed(app.text_input, "truth.edits").set_value("recruits*=0.7")
    assert "diamonds, Poor" in words_on(press(app, "Add truth"))


def test_the_trade_offs_title_names_who_leads_on_each_axis():
    cases = ["Low:fixed_catch=1000", "High:fixed_catch=3000"]
    result = engine.evaluate(cod(simulations=20), strategies=cases)
    title = catalogue.charts(result)["trade_off"]().title
    catch = words.estimate(result.truths[0].strategies[1].long_term.mean_catch)
    assert title == f"Catch is highest under \u201cHigh\u201d ({catch} t); risk is <1% under each"


def test_a_file_with_its_own_recruits_and_no_history_opens_on_them():
    app = page("yield", read(agepro()).with_settings(simulations=20))
    assert (charts_on(app), len(app.error)) == (1, 0)
