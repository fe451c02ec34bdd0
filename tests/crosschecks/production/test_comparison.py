"""The comparison repeats each method's own answer, and says why any method is missing."""

import re
from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.charts.listing import chart_rows
from engine.exhibits import catalogue
from engine.workspace.samples import sample_stock
from tests.simulator import stock_of
from tests.support import SAMPLES, assert_presentable

COD = sample_stock("simulated_cod_2024")


def by_method(result):
    return {row["method"]: row for row in result.to_dict()["methods"]}


@pytest.fixture(scope="module")
def cod():
    return engine.fit(COD, model="all")


def test_each_row_is_that_methods_own_answer(cod):
    rows, points = by_method(cod), engine.refpoints(COD)
    own = {model: engine.fit(COD, model=model) for model in ("schaefer", "fox", "external")}
    for model, result in own.items():
        assert (rows[model]["f_msy"], rows[model]["msy"]) == (result.f_msy, result.msy)
        assert rows[model]["intervals"]["b_msy"] == list(result.intervals["profile"]["b_msy"])
    posterior = engine.fit(COD, model="state-space").to_dict()["posterior"]
    assert rows["state-space"]["b_ratio"] == posterior["b_ratio"]["p50"]
    assert rows["age-based"]["msy"] == engine.fit(COD, model="age-based").best.at_msy.yield_
    assert (rows["proxy"]["msy"], rows["refpoints"]["msy"]) == (
        points.f_spr.yield_,
        points.f_msy.yield_,
    )
    assert rows["replacement-yield"]["msy"] == engine.replacement_yield(COD).replacement_yield
    assert rows["replacement-yield"]["b_ratio"] is None
    assert_presentable(cod)


def test_status_sets_like_against_like(cod):
    rows = by_method(cod)
    biomass, catch, ssb, f = (COD.series(name)[-1] for name in ("biomass", "catch", "ssb", "f"))
    for method, now in {"external": (biomass, catch / biomass), "proxy": (ssb, f)}.items():
        row = rows[method]
        assert (row["b_ratio"] * row["b_msy"], row["f_ratio"] * row["f_msy"]) == pytest.approx(now)
    for row in rows.values():
        for name, ends in row["intervals"].items():
            assert ends is None or ends[0] <= row[name] <= ends[1]


def test_status_is_of_the_last_year_fitted():
    rows = by_method(engine.fit(COD, model="all", fit_years="1980-2003"))
    del rows["replacement-yield"]
    assert {year for row in rows.values() for year in row["years"].values()} == {2003}


def test_a_table_by_age_alone_feeds_only_the_proxy(yearclass):
    answer = yearclass.json("fit", SAMPLES / "bluefish_2017", "--model", "all")
    assert [row["method"] for row in answer["methods"]] == ["proxy"]
    assert "history" in answer["left_out"]["schaefer"]
    assert_presentable(engine.fit(sample_stock("bluefish_2017"), model="all"))


def test_bad_data_for_one_method_are_a_warning():
    history = COD.table("history").changed({"catch": np.where(COD.years == 1990, -1, 9000.0)})
    result = engine.fit(replace(COD, tables={**COD.tables, "history": history}), model="all")
    assert list(by_method(result)) == ["age-based", "refpoints", "proxy"]
    assert any("Schaefer is left out" in said and "1990" in said for said in result.warnings)


def test_a_steepness_of_one_has_no_vote():
    stock = replace(COD, tables={"at_age": COD.table("at_age")})
    assert by_method(engine.fit(stock, model="all", steepness=1))["refpoints"]["f_msy"] is None


def test_eggs_are_kept_off_the_axis_in_tonnes():
    stock = replace(COD, tables={"at_age": COD.table("at_age")})
    result = engine.fit(stock, model="all", spawning_output_scale=1e3, mean_recruitment=100)
    rows = chart_rows(catalogue.charts(result)["targets"]())
    assert {row[0] for row in rows[1:]} == {"Fmsy (per year)", "MSY (t)"}


def test_a_stock_that_feeds_nothing_is_refused():
    with pytest.raises(engine.InputError, match="feeds none"):
        engine.fit(stock_of({"history": {"year": [1, 2], "catch": [3, 4]}}), model="all")


def test_the_title_says_all_only_if_every_method_answered():
    title = catalogue.charts(engine.fit(COD, model="all", steepness=1))["status"]().title
    assert re.match(r"\d (of \d )?methods put biomass .* gave no answer", title)
