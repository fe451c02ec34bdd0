import pytest

from engine.workspace.samples import sample_stock
from tests.council.index_advice.stocks import DAB, EARLIER, under
from tests.pages import charts_on, keyed, press, run_page, words_on, workspace_of


@pytest.mark.parametrize("view", ["limits", "index", "why", "alternatives"])
def test_each_view_draws(view):
    app = run_page(
        "advice", under("tier-5", EARLIER), under("tier-5"), choices={"advice.view": view}
    )
    assert (charts_on(app), list(app.error)) == (1, [])


def test_a_stock_without_numbers_is_offered_these_rules_and_asked_for_what_they_need():
    app = run_page("advice", sample_stock("witch_flounder"))
    assert "no numbers at age" in words_on(app)
    press(app, "Alaska Tier 6")
    keyed(app.text_input, "page.setting.catch_years").set_value("2000-2010").run()
    assert "The mean catch of 2000-2010" in words_on(app)


def test_a_stock_with_numbers_gets_back_to_its_rule_by_age():
    app = run_page(
        "advice", sample_stock("simulated_cod_2024").with_settings(rule="index-smoother")
    )
    assert "Survey trend" in words_on(app)
    keyed(app.selectbox, "page.setting.rule").set_value("new-england").run()
    assert "Survey trend" not in words_on(app)
    assert charts_on(app) == 1


def test_an_alternative_is_added_and_removed():
    app = press(run_page("advice", DAB, choices={"advice.view": "alternatives"}), "Add ICES rb")
    assert len(workspace_of(app).current.choices["alternatives"]) == 1
    assert workspace_of(press(app, "Remove ICES rb")).current.choices["alternatives"] == []


def test_an_official_figure_is_typed_and_checked():
    app = run_page("advice", DAB, choices={"advice.view": "official"})
    keyed(app.text_input, "advice.official.abc.2025").set_value("2500").run()
    assert "DIFFERS" in words_on(app)


def test_why_it_changed_draws_the_factors():
    app = run_page("why_it_changed", EARLIER, DAB, choices={"explain.quantity": "abc"})
    assert charts_on(app) == 1
    assert "Biomass safeguard" in words_on(app)
