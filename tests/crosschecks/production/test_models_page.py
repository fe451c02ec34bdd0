"""The production models page: the comparison, state-space, external and age-based views."""

import pytest

import engine
from engine.workspace.samples import sample_stock
from pages.parts.production_models import age_based, comparison, external, state_space
from tests.pages import charts_on, keyed, run_page, workspace_of

PAGE = "production_models"
COD = sample_stock("simulated_cod_2024")
PARTS = {
    "comparison": comparison,
    "state_space": state_space,
    "external": external,
    "age_based": age_based,
}


@pytest.mark.parametrize("model", PARTS)
def test_every_view_draws(model):
    stock = COD.with_settings(fit_years="1980-1998")
    app = run_page(PAGE, stock, choices={"production.model": model})
    for view in PARTS[model].VIEWS:
        menus = {widget.key: widget for widget in (*app.selectbox, *app.segmented_control)}
        menus[f"{model}.view"].set_value(view).run()
        assert (charts_on(app), len(app.error), len(app.exception)) == (1, 0, 0), view


@pytest.mark.parametrize("folder", ["bluefish_2017", "simulated_three_regions"])
@pytest.mark.parametrize("model", PARTS)
def test_a_stock_without_the_inputs_is_offered_a_sample(model, folder):
    app = run_page(PAGE, sample_stock(folder), choices={"production.model": model})
    offered = any(button.label.startswith("Open a sample") for button in app.button)
    assert (offered, charts_on(app)) == ((False, 1) if model == "comparison" else (True, 0))


def test_one_click_adopts_a_curve():
    app = run_page(PAGE, COD, choices={"production.model": "age_based"})
    keyed(app.selectbox, "age_based.curve").set_value("Ricker, normal").run()
    app.button("age_based.adopt").click().run()
    stock = workspace_of(app).current.stock
    assert engine.refpoints(stock).f_msy == engine.fit(COD, model="age-based").models[3].at_msy
    assert stock.settings.recruitment_model == "curve"
    assert app.button("age_based.adopt").disabled


def test_typed_options_reach_the_fit():
    app = run_page(PAGE, COD, choices={"production.model": "external"})
    keyed(app.text_input, "external.year_weights").set_value("1980-1989=0.25 1995=2").run()
    keyed(app.text_input, "external.proxy_f").set_value("0.1").run()
    *_, (_, shown) = app.session_state["answers"].values()
    asked = engine.fit(
        COD, model="external", year_weights={"1980-1989": 0.25, 1995: 2}, proxy_f=0.1
    )
    assert shown.to_dict() == asked.to_dict()
    assert keyed(app.text_input, "external.year_weights").value == "1980-1989=0.25 1995-1995=2"
