"""A what-if reaches the answer by the right amount, or says that it does not."""

from dataclasses import replace

import pytest

import engine
from engine.council.truths import usual_truths
from engine.stock.edits import ColumnEdit, TableEdit
from engine.workspace.samples import sample_stock
from tests.council.advice.stocks import cod
from tests.council.official.stocks import column, rockfish, rows_of, with_fleets, with_rows


def edited(stock, text, scale=True):
    return stock.edited(ColumnEdit.of(text, stock.tables, scale=scale))


def with_columns(stock, name="at_age", **values):
    return with_rows(stock, name, *(row | values for row in rows_of(stock, name)))


def discarding():
    weights = {"catch_weight": 2, "landings_weight": 3, "discard_weight": 1}
    return with_columns(cod(), landed_fraction=0.5, **weights)


def warnings(stock):
    return " ".join(engine.advice(stock).warnings)


@pytest.mark.parametrize("make", [discarding, rockfish])
def test_a_catch_weight_that_is_set_is_that_of_every_fish_caught(make):
    stock = edited(make(), "catch_weight=1.5", scale=False)
    for year in (stock.biology, *stock.schedules[1:]):
        assert year.catch_weight == pytest.approx(1.5)
    assert "The edit of" not in warnings(stock)


def test_a_scaled_catch_weight_takes_parts_from_another_table_with_it():
    stock = with_columns(rockfish(), catch_weight=2)
    before, after = stock.schedules, edited(stock, "catch_weight=1.1").schedules
    assert after[0].catch_weight == pytest.approx(before[0].catch_weight)
    assert after[1].catch_weight == pytest.approx(1.1 * before[1].catch_weight)


@pytest.mark.parametrize("make", [discarding, rockfish, cod])
def test_lighter_fish_are_lighter_once(make):
    stock = make()
    truth = next(each for each in usual_truths(stock) if "lighter" in each.name).of(stock)
    for name in ("weight", "catch_weight", "landed_weight"):
        before, after = (getattr(each.schedules[-1], name) for each in (stock, truth))
        assert after == pytest.approx(0.85 * before)


def test_a_column_of_the_forecast_needs_no_table_name():
    stock = edited(rockfish(), "recruitment_multiplier=0.5", scale=False)
    before, after = (engine.advice(each).years[1].recruits for each in (rockfish(), stock))
    assert after == pytest.approx(before / 2)


@pytest.mark.parametrize(
    ("text", "scale"), [("at_age.weight=1.1", True), ("at_age.landed_fraction=0.5", False)]
)
def test_an_edit_that_cannot_reach_the_forecast_says_so_first(text, scale):
    result = engine.advice(edited(rockfish(), text, scale))
    assert "moves the targets, but not the years from 2025" in result.warnings[0]


@pytest.mark.parametrize("name", ["weight", "maturity", "natural_mortality", "selectivity"])
def test_a_whole_column_brings_no_such_warning(name):
    assert "The edit of" not in warnings(edited(rockfish(), f"{name}=0.9"))


def test_an_edit_that_moves_nothing_says_so():
    stock = discarding()
    cells = with_columns(stock, catch_weight=4).tables["at_age"]
    assert "moves no target" in warnings(stock.edited(TableEdit("at_age", cells)))
    regions = with_columns(sample_stock("simulated_three_regions"), selectivity=1)
    regions = edited(regions, "at_age.selectivity=0.5")
    assert "moves no target" in warnings(regions)
    for result in (engine.refpoints(regions), engine.sensitivity(regions, samples=16)):
        assert any("moves no reference point" in said for said in result.warnings)


def test_numbers_that_survivors_replace_say_so():
    stock = sample_stock("simulated_ices")
    assert "does not reach" in warnings(edited(stock, "at_age.numbers=0.5"))
    assert "does not reach" not in warnings(edited(stock, "numbers=0.5"))


def test_recruits_that_are_overridden_say_so_in_truths_too():
    assert "follow the stock-recruit curve" in warnings(rockfish(mean_recruitment=5000))
    stated = with_columns(rockfish(), "forecast", recruits=4000)
    assert "states the recruits up to 2032" in warnings(stated.with_settings(steepness=0.6))
    few = {"simulations": 2, "projection_years": 3}
    tested = engine.evaluate(rockfish(), truths=["Poor:mean_recruitment=5000"], **few)
    assert any(said.startswith("Poor: Future recruits follow") for said in tested.warnings)


def test_status_is_not_called_the_assessments_own_after_an_edit():
    assert "status is its own" in " ".join(engine.advice(rockfish()).assumptions)
    assumed = engine.advice(edited(rockfish(), "maturity=0.9")).assumptions
    assert "status is its own" not in " ".join(assumed)


def test_varied_selectivity_keeps_its_peak():
    stock = with_columns(rockfish(ssb_cv=0, simulations=20), "selectivity", cv_selectivity=0.2)

    def catch(stock, f):
        ahead = engine.project(stock, scenarios=[f"f={f}"], projection_years=2)
        return ahead.scenarios[0].catch.mean[1]

    assert catch(edited(stock, "selectivity=0.5"), 0.2) == pytest.approx(catch(stock, 0.1))


def test_rebuilding_allows_for_a_catch_stated_in_a_later_year():
    later = ({"year": 2027, "fleet": fleet, "catch": 2500} for fleet in ("Trawl", "Line"))
    plan = {"rebuild_by": 2034, "advice_years": 10, "ssb_msy": 24000, "rule": "new-england"}
    result = engine.advice(with_fleets(rockfish(), *later).with_settings(**plan))
    at_that_f = engine.advice(result.stock, fixed_f=result.rebuilding.f_rebuild)
    assert column(at_that_f.years, "catch")[2] == pytest.approx(5000)
    assert at_that_f.years[-1].ssb == pytest.approx(24000)


def test_rebuilding_allows_for_one_fleets_stated_catch():
    trawl = ({"year": year, "fleet": "Trawl", "catch": 1400} for year in range(2025, 2035))
    plan = {"rebuild_by": 2034, "advice_years": 10, "ssb_msy": 24000, "rule": "new-england"}
    result = engine.advice(with_fleets(rockfish(), *trawl).with_settings(**plan))
    at_that_f = engine.advice(result.stock, fixed_f=result.rebuilding.f_rebuild)
    assert at_that_f.years[-1].ssb == pytest.approx(24000)


def test_long_term_says_when_an_edit_also_sets_unlike_years_aside():
    def said(text):
        few = {"recruitment_model": "curve", "simulations": 2, "f_steps": 2}
        return " ".join(engine.long_term(edited(rockfish(), text), **few).warnings)

    assert "not the edit's alone" in said("weight=1.1")
    assert "not the edit's alone" not in said("natural_mortality=1.1")


def test_a_mean_f_at_the_target_is_blind_to_the_level_of_selectivity():
    asked = {"quantity": "f_spr", "samples": 64, "common_errors": ["selectivity"], "spread": 0.1}
    result = engine.sensitivity(cod(f_ages="3-6"), **asked)
    assert result.nominal == pytest.approx(engine.refpoints(cod(f_ages="3-6")).f_spr.f)
    totals = {index.group: index.total for index in result.indices}
    assert totals["selectivity"] < 1e-6
    weighted = engine.sensitivity(cod(f_ages="3-6", f_basis="numbers_weighted_mean"), **asked)
    assert any("those of fully selected F" in said for said in weighted.warnings)


def test_a_new_r0_says_that_virgin_ssb_stays():
    stock = replace(rockfish(), given={**rockfish().given, "virgin_ssb": 65_000})
    assert "keeps its virgin_ssb" in warnings(stock.with_settings(unfished_recruitment=5000))
