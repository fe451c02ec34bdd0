"""Every view of the pages Why it changed and Sensitivity."""

import numpy as np
import pytest

from engine.workspace.contents import Workspace
from engine.workspace.samples import sample_stock
from tests.attribution.by_hand import long_lived
from tests.pages import charts_on, run_page, workspace_of
from tests.simulator import stock_of

COD = sample_stock("simulated_cod_2021"), sample_stock("simulated_cod_2024")
BLUEFISH = sample_stock("bluefish_2017"), sample_stock("bluefish_2022")
OUT_OF_REACH = long_lived(12, columns={"selectivity": np.arange(12) > 10})
CATCHES_ONLY = stock_of({"history": {"year": [2001, 2002], "catch": [1.0, 2.0]}})
FEW = {"sensitivity.samples": 64}


def shown(app):
    return charts_on(app), len(app.info), len(app.error)


@pytest.mark.parametrize(
    "view", ["waterfall", "ratios", "by_age", "joint", "methods", "f_treatments", "schedules"]
)
def test_each_view_of_a_change(view):
    assert shown(run_page("why_it_changed", *COD, choices={"explain.view": view})) == (1, 0, 0)


@pytest.mark.parametrize("quantity", ["f_spr", "abc", "ofl"])
def test_f_as_an_input_is_dropped_where_it_has_no_meaning(quantity):
    choices = {"explain.quantity": quantity, "explain.f_as_input": True}
    assert shown(run_page("why_it_changed", *COD, choices=choices)) == (1, 0, 0)


@pytest.mark.parametrize(
    ("stocks", "view", "expected"),
    [
        (COD[1:], "waterfall", (0, 1, 0)),
        ([COD[1].with_settings(mean_recruitment=5)], "waterfall", (1, 0, 0)),
        ([stock.with_settings(mean_recruitment="") for stock in BLUEFISH], "waterfall", (1, 0, 0)),
        ([COD[0], CATCHES_ONLY], "waterfall", (0, 1, 0)),
        ([COD[0], OUT_OF_REACH], "by_age", (1, 1, 0)),
        ([COD[0], sample_stock("simulated_three_regions")], "by_age", (1, 0, 0)),
        (COD, "official", (1, 1, 0)),
        (COD, "chain", (0, 1, 0)),
        ([*COD, long_lived(12, name="Simulated cod 2027")], "chain", (1, 0, 0)),
        (COD, "across", (0, 1, 0)),
    ],
)
def test_what_a_change_needs(stocks, view, expected):
    assert shown(run_page("why_it_changed", *stocks, choices={"explain.view": view})) == expected


def test_damaged_choices_fall_back():
    choices = {"explain.view": "across", "explain.across": [[], "x", 99], "explain.method": 7}
    assert shown(run_page("why_it_changed", *COD, choices=choices)) == (0, 1, 0)


@pytest.mark.parametrize("view", ["groups", "inputs", "by_age", "distribution", "pairs", "morris"])
def test_each_view_of_sensitivity(view):
    choices = FEW | {"sensitivity.view": view, "sensitivity.both": True}
    assert shown(run_page("sensitivity", *BLUEFISH, choices=choices)) == (1, 0, 0)


@pytest.mark.parametrize(
    ("stock", "expected"), [(CATCHES_ONLY, (0, 1, 0)), (OUT_OF_REACH, (1, 1, 0))]
)
def test_what_sensitivity_needs(stock, expected):
    choices = FEW | {"sensitivity.view": "distribution"}
    assert shown(run_page("sensitivity", stock, choices=choices)) == expected


def test_more_samples_are_offered_when_the_top_is_tied():
    app = run_page("sensitivity", BLUEFISH[1], choices={"sensitivity.samples": 32})
    next(button for button in app.button if "try 128 samples" in button.label).click().run()
    assert workspace_of(app).choices["sensitivity.samples"] == 128


def test_across_stocks_takes_each_stocks_own_pair():
    workspace = Workspace(choices={"explain.view": "across"}).with_stocks(COD).with_stocks(BLUEFISH)
    assert shown(run_page("why_it_changed", workspace=workspace)) == (1, 0, 0)
