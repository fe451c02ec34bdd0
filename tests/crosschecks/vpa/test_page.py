"""The page /vpa."""

import pytest

import engine
from engine.exhibits import catalogue
from engine.stock.edits import ColumnEdit
from engine.workspace.samples import sample_stock
from tests.crosschecks.vpa.stocks import catch_stock, random_catch
from tests.pages import charts_on, keyed, press, run_page, words_on, workspace_of

COD = sample_stock("simulated_cod_2024")


def current(app):
    return workspace_of(app).current.stock


def test_every_view():
    app = run_page("vpa", COD)
    for view in catalogue.charts(engine.vpa(COD)):
        keyed(app.selectbox, "vpa.view").set_value(view).run()
        assert (charts_on(app), len(app.error), len(app.exception)) == (1, 0, 0), view
    assert len(keyed(app.selectbox, "vpa.view").options) == 14


def test_the_sliders_are_edits_that_can_be_undone():
    app = run_page("vpa", COD)
    keyed(app.slider, "vpa.terminal_f").set_value(0.3).run()
    keyed(app.slider, "vpa.natural_mortality").set_value(0.3).run()
    before, after = (s.tables["at_age"]["natural_mortality"] for s in (COD, current(app)))
    assert after == pytest.approx(before * 0.3 / before.mean())
    assert (current(app).settings.terminal_f, current(app).is_edited) == (0.3, True)
    press(press(app, "Undo"), "Undo")
    assert not current(app).is_edited
    assert keyed(app.slider, "vpa.terminal_f").value == COD.settings.terminal_f


def test_use_as_a_stock_keeps_the_original_and_says_what_was_edited():
    app = run_page("vpa", COD.with_settings(terminal_f=0.3))
    app.button(key="vpa.use").click().run()
    made = current(app)
    assert (made.name, made.terminal_year) == ("Simulated cod 2024, VPA", 2025)
    assert any("Terminal F changed" in said for said in made.warnings)
    assert len(workspace_of(app).entries) == 2
    assert (charts_on(app), len(app.exception)) == (1, 0)


def test_a_missing_terminal_f_can_be_typed():
    app = run_page("vpa", catch_stock(random_catch(), terminal_f=None))
    assert "terminal F" in app.info[0].value
    keyed(app.text_input, "page.setting.terminal_f").set_value("7").run()
    assert (charts_on(app), keyed(app.slider, "vpa.terminal_f").value) == (1, 7)


def test_a_stock_without_catches_at_age_is_offered_a_sample():
    app = run_page("vpa", sample_stock("witch_flounder"))
    assert "catch_at_age" in app.info[0].value.replace("\\", "")
    assert not app.slider


def test_a_saved_view_that_this_stock_cannot_feed_falls_back():
    catch = random_catch(9, 4)
    catch[4:] = 0
    assert charts_on(run_page("vpa", catch_stock(catch), choices={"vpa.view": "gain"})) == 1


def test_an_edit_is_not_said_to_leave_the_numbers_that_it_recomputed():
    stock = sample_stock("simulated_cod_2024")
    edited = stock.edited(ColumnEdit.of("natural_mortality=0.3", stock.tables, scale=False))
    said = words_on(run_page("vpa", edited))
    assert "worked out again" in said
    assert "still assume" not in said
