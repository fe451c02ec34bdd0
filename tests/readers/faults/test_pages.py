"""The first page shows the check of scale, and asks for a heading that it needs."""

from engine.readers.files import File
from pages.common.state import SESSION
from pages.parts.stocks.upload import Upload
from tests.pages import keyed, run_page, words_on, workspace_of
from tests.readers.faults.saved import COD, as_csv, restated, rows_of


def uploaded(name, text):
    app = run_page("stocks", COD)
    app.session_state[SESSION].held["upload"] = Upload([File(name, text.encode())])
    return app.run()


def mapper(app):
    return next(each for each in app.expander if "recognised" in each.label)


def test_the_first_page_shows_the_check_of_scale():
    assert "and totals (t) are on one scale in 4 checks" in words_on(run_page("stocks", COD))


def test_the_mapper_opens_for_a_column_that_is_needed_and_then_closes():
    app = uploaded("a.csv", as_csv(rows_of(restated("at_age", maturity=("Ripe", 1)))))
    assert mapper(app).proto.expanded
    assert "maturity" in mapper(app).label
    keyed(app.selectbox, "map.Ripe").set_value("maturity").run()
    assert workspace_of(app).current.stock.has("at_age", "maturity")
    assert not mapper(app).proto.expanded


def test_it_stays_closed_for_a_column_that_is_not():
    app = uploaded("a.csv", as_csv(rows_of(restated("at_age", catch_cv=("Length", 1)))))
    assert not mapper(app).proto.expanded


def test_it_offers_the_columns_that_could_both_be_one():
    app = uploaded("a.csv", "year,Catch (trawl),Catch (line)\n1990,1,2\n1991,3,4\n")
    keyed(app.selectbox, "map.Catch (line)").set_value("catch").run()
    assert not app.error
