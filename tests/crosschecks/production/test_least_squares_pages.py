import pytest

from engine.workspace.contents import Workspace
from engine.workspace.samples import sample_stock
from pages.parts.production_models.least_squares import CURVES, VIEWS
from tests.pages import charts_on, run_page
from tests.simulator import stock_of

PLOTS = [
    "design",
    "trend",
    "behaviour",
    "consistency",
    "funnel",
    "envelope",
    "smoothing",
    "weighted_f",
]


def diagnostics(stock, view):
    return run_page("production_diagnostics", stock, choices={"diagnostics.view": view})


def models(stock, view, curve="schaefer"):
    choices = {"least_squares.view": view, "least_squares.curve": curve}
    return run_page(
        "production_models", stock, choices=choices | {"production.model": "least_squares"}
    )


@pytest.mark.parametrize("view", PLOTS)
def test_every_diagnostic_draws_or_says_what_it_needs(view):
    assert charts_on(diagnostics(sample_stock("simulated_cod_2024"), view)) == 1
    bare = diagnostics(stock_of({"history": {"year": [2000, 2001], "index_a": [1, 2]}}), view)
    assert "This plot needs" in bare.info[0].value


def test_the_checklist_leads_to_each_plot():
    app = diagnostics(sample_stock("witch_flounder"), "checklist")
    assert not app.error
    assert charts_on(app.button("diagnostics.show.funnel").click().run()) == 1


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_of_a_fit(view):
    assert charts_on(models(sample_stock("simulated_one_way"), view)) == 1


@pytest.mark.parametrize("curve", CURVES)
def test_every_curve(curve):
    assert charts_on(models(sample_stock("simulated_cod_2024"), "surface", curve)) == 1


def test_a_failed_fit_draws_nothing_and_a_missing_input_is_named():
    flat = stock_of({"history": {"year": range(2000, 2009), "catch": [5] * 9, "index_a": [2] * 9}})
    assert charts_on(models(flat, "status")) == 0
    assert "history" in models(sample_stock("bluefish_2022"), "status").info[0].value
    assert "history" in diagnostics(sample_stock("bluefish_2022"), "checklist").info[0].value


def test_damaged_choices_fall_back_to_defaults():
    choices = {"diagnostics.view": "smoothing", "diagnostics.smooth": [4]}
    workspace = Workspace(choices=choices).with_stocks([sample_stock("simulated_cod_2024")])
    assert run_page("production_diagnostics", workspace=workspace).slider[0].value == 3
