"""The check against a stock's own figures, and how its verdict travels."""

import json

import pytest

import engine
from engine.base.messages import Severity
from engine.export.stock_files import write_stock
from engine.stock.stock import restored_stock
from tests.council.official.stocks import rockfish, rows_of, with_rows
from tests.pages import keyed, press, run_page, words_on, workspace_of
from tests.support import SAMPLES

SAMPLE = SAMPLES / "simulated_official"


@pytest.fixture
def doctored(tmp_path):
    rows = rows_of(rockfish(), "official")
    next(row for row in rows if row["year"] == 2027 and row["ofl"])["ofl"] *= 1.2
    write_stock(with_rows(rockfish(), "official", *rows), tmp_path)
    return tmp_path


def test_the_sample_is_reproduced_whatever_is_typed(yearclass):
    answer = yearclass.json("advice", SAMPLE, "--scale", "numbers=2", "--rule", "pacific")
    check = answer["check"]
    assert (check["verdict"], check["largest_difference"] < 1e-4) == ("reproduced", True)
    given = {(row["year"], row["fleet"], row["quantity"]) for row in check["rows"] if row["given"]}
    assert given == {(2025, fleet, "catch") for fleet in (None, "Trawl", "Line")}
    assert not yearclass.json("advice", SAMPLE)["warnings"]


def test_a_stock_that_does_not_ask_is_unchecked():
    check = engine.advice(engine.read_stock(SAMPLES / "simulated_cod_2024")).to_dict()["check"]
    assert check == {"verdict": "unchecked", "largest_difference": None, "rows": []}


def test_a_doctored_figure_leaves_ours_unmoved_and_comes_first(doctored, yearclass):
    answer = yearclass.json("advice", doctored)
    assert answer["years"] == yearclass.json("advice", SAMPLE)["years"]
    assert answer["check"]["verdict"] == "differs"
    assert len(answer["warnings"]) == 1
    for verb, *others in (["advice"], ["inspect"], ["refpoints"], ["explain", SAMPLE]):
        first = yearclass.json(verb, doctored, *others)["warnings"][0]
        assert first.startswith("Not reproduced")
        assert "2027 OFL" in first
        assert yearclass.text(verb, doctored, *others).startswith("Not reproduced")


def test_the_verdict_is_saved_and_heads_every_export(doctored):
    stock = restored_stock(json.loads(json.dumps(engine.read_stock(doctored).stored())))
    result = engine.refpoints(stock)
    assert result.warned[0].severity == Severity.VERDICT
    assert all("Not reproduced" in figure.to_json() for figure in result.figures().values())


def test_a_stock_that_cannot_be_run_is_not_reproduced(tmp_path):
    write_stock(rockfish(steepness=None), tmp_path)
    assert "cannot be run as read" in engine.read_stock(tmp_path).verdict


@pytest.mark.parametrize("page", ["stocks", "advice"])
def test_pages_open_on_the_official_table(page):
    words = words_on(run_page(page, rockfish()))
    assert "Reproduced: we match all" in words
    assert "Official OFL (t)" in words


@pytest.mark.parametrize("page", ["stocks", "reference_points", "projections"])
def test_every_page_says_not_reproduced_once(page, doctored):
    assert words_on(run_page(page, engine.read_stock(doctored))).count("Not reproduced (") == 1


def test_a_what_if_is_marked_as_a_departure_with_the_way_back():
    app = run_page("advice", rockfish(fixed_catch=500, ssb_threshold=9000))
    assert "departs from the official forecast" in words_on(app)
    press(app, "Back to the official forecast")
    assert workspace_of(app).current.stock.same_as(rockfish())


def test_a_box_takes_the_assessments_f_and_shows_ours_beside_it():
    app = run_page("advice", rockfish())
    keyed(app.text_input, "More.setting.f_msy").set_value("0.1").run()
    stock = workspace_of(app).current.stock
    assert stock.settings.f_msy == pytest.approx(
        0.1 / stock.tables["at_age"]["selectivity"][4:11].mean()
    )
    box = keyed(app.text_input, "More.setting.f_msy")
    assert (box.value, "fully selected" in box.label) == ("0.1", True)


def test_later_official_figures_wait_for_a_rule(tmp_path):
    write_stock(rockfish(rule=None), tmp_path)
    stock = engine.read_stock(tmp_path)
    assert stock.verdict is None
    result = engine.advice(stock, rule="new-england", spr_target=0.3)
    assert {row["year"] for row in result.to_dict()["check"]["rows"]} == {2024}
    assert "The 2025 OFL of" in result.warnings[0]
