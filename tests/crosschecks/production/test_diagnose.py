from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import engine
from engine.exhibits.production.checklist import checks, headline
from engine.workspace.samples import sample_stock
from tests.production_simulator import Truth
from tests.simulator import simulate, stock_of
from tests.support import SAMPLES, assert_presentable

COD = SAMPLES / "simulated_cod_2024"
NAN = np.nan


def diagnosed(options=None, **columns):
    years = 2000 + np.arange(len(next(iter(columns.values()))))
    return engine.diagnose(stock_of({"history": {"year": years} | columns}), **options or {})


def test_the_combined_index_is_in_the_first_ones_units():
    result = diagnosed(
        catch=[1] * 4, index_a=[2, 4, NAN, NAN], index_b=[10, 50, 30, NAN], index_c=[NAN] * 3 + [7]
    )
    assert result.to_dict()["index"] == pytest.approx([1.5, 4.5, 3, None])
    assert "leaves out c" in result.warnings[0]


def test_design_counts_years_and_a_value_on_a_break_goes_up():
    breaks = {"index_breaks": (0.2, 0.5), "harvest_breaks": "3,6"}
    result = diagnosed(breaks, catch=[0.1, 0.5, 0.3, 0.9, 0.8], index_a=[0.5, 0.5, 0.1, 0.1, 0.2])
    design = result.to_dict()["design"]
    assert design["counts"] == [[0, 0, 2], [1, 1, 0], [1, 0, 0]]
    assert design["order"] == [[None, None, 1], [2, 4, None], [3, None, None]]
    assert design["trend"] == pytest.approx(stats.spearmanr([5, 5, 1, 1, 2], range(5))[0])
    thirds = diagnosed(catch=[9, 6, 2], index_a=[9, 3, 2]).design
    assert thirds.counts.tolist() == [[0, 0, 0], [1, 0, 1], [0, 1, 0]]


def test_density_dependence_is_the_regression():
    history = Truth(catchability=(("a", 0.001),)).history()
    index, behaviour = history["index_a"], engine.diagnose(stock_of({"history": history})).behaviour
    design = np.column_stack([np.ones(45), index, history["catch"] / index])[:-1]
    slopes, (rss,), *_ = np.linalg.lstsq(design, np.diff(index) / index[:-1])
    error = np.sqrt(rss / 41 * np.linalg.inv(design.T @ design)[1, 1])
    assert behaviour.density_slope == pytest.approx(slopes[1])
    assert behaviour.density_p == pytest.approx(stats.t.cdf(slopes[1] / error, 41))


def test_bisquare_lines_ignore_an_outlier_and_follow_stanzas_and_lag():
    x = np.tile([3, 1, 4, 8, 5, 9, 2, 6, 7, 10.0], 2)
    y = np.r_[1 + 2 * x[:10], 30 - 2 * x[10:]] + 0.01 * np.cos(np.arange(20))
    y[4] = 60
    result = diagnosed(
        {"stanzas": [2017, 2010], "lag": 1}, index_a=np.r_[x, NAN], index_b=np.r_[NAN, y]
    )
    (pair,) = result.to_dict()["consistency"]
    rows = [list(stanza.values()) for stanza in pair["stanzas"]]
    assert rows[0] == pytest.approx([2000, 2009, 10, 1, 2], abs=0.02)
    assert rows[1] == pytest.approx([2010, 2016, 7, 30, -2], abs=0.02)
    assert rows[2] == [2017, 2019, 3, None, None]
    assert pair["correlation"] == pytest.approx(stats.pearsonr(np.log(x), np.log(y))[0])
    assert_presentable(result)


def test_conflict_is_warned_of():
    result = diagnosed(catch=[1] * 6, index_a=[1, 2, 3, 4, 5, 7], index_b=[6, 5, 4, 2, 3, 1])
    assert "a and b conflict" in " ".join(result.warnings)
    assert checks(result)[3].is_met is False


def test_smoothing():
    biomass, catch = np.array([9, 7, 8, 4, 6, 5, 9.0]), np.array([3, 1, 4, 1, 5, 2, 6.0])
    made = diagnosed(catch=catch, biomass=biomass).to_dict()["smoothing"]
    assert made["production"] == [1, 2, 0, 3, 4, 6, None]
    inner = (biomass[3:] - biomass[:-3]) / 3 + catch[1:-2]
    assert made["biomass_smoothed"] == pytest.approx([None, *inner, None, None])
    assert made["both_smoothed"] == pytest.approx([None, 1, 5 / 3, 7 / 3, 13 / 3, None, None])


def test_envelope(yearclass):
    options = "--exploitation 0.1,0.5 --catchability-range autumn=0.2,0.8"
    envelope, stock = (
        yearclass.json("diagnose", COD, *options.split())["envelope"],
        engine.read_stock(COD),
    )
    assert envelope["low"] == pytest.approx(2 * stock.series("catch"))
    assert envelope["high"] == pytest.approx(10 * stock.series("catch"))
    assert envelope["swept_area"]["autumn"]["high"] == pytest.approx(
        5 * stock.series("index_autumn")
    )
    ages = stock.tables["at_age"]
    z = engine.refpoints(stock).f_max.f * ages["selectivity"] + ages["natural_mortality"]
    alive = np.exp(-np.r_[0, np.cumsum(z[:-1])]) / np.r_[np.ones(11), 1 - np.exp(-z[-1])]
    assert envelope["per_recruit"] == pytest.approx(stock.mean_recruitment * alive @ ages["weight"])
    from_python = engine.diagnose(stock, catchability_ranges={"autumn": (0.2, 0.8)})
    assert from_python.to_dict()["envelope"]["swept_area"] == envelope["swept_area"]
    assert_presentable(from_python)


def test_weighted_f_is_yield_over_mean_biomass():
    run = simulate()
    stock = run.stock()
    found = engine.diagnose(stock).f_biomass_weighted
    assert found.observed * found.biomass.sum() == pytest.approx(run.catch[-1])
    settled = engine.refpoints(stock).curves(run.truth.f[-1]).yield_per_recruit[-1]
    catch = found.equilibrium * found.equilibrium_biomass.sum()
    assert catch == pytest.approx(stock.mean_recruitment * settled)
    assert found.contribution.sum() == pytest.approx(found.observed - found.equilibrium)


def test_weighted_f_needs_neither_maturity_nor_recruits():
    at_age = {"age": [1, 2], "weight": [1, 2], "selectivity": [1, 1], "numbers": [5, 1]}
    history = {"year": [2000, 2001], "catch": [1, 2], "f": [0.3, NAN]}
    tables = {"at_age": at_age | {"natural_mortality": [0.2, 0.2]}, "history": history}
    result = engine.diagnose(stock_of(tables))
    assert result.f_biomass_weighted.observed == pytest.approx(0.3)
    assert result.f_biomass_weighted.equilibrium_biomass is None
    assert_presentable(result)


def test_the_checklist_tells_the_samples_apart():
    good, poor = (
        engine.diagnose(sample_stock(f"simulated_{n}")) for n in ("informative", "one_way")
    )
    assert [check.is_met for check in checks(good)] == [True] * 5
    assert [check.is_met for check in checks(poor)] == [False, False, False, True, False]
    assert "can support a fit" in headline(good)
    assert "4 of 5" in headline(poor)
    assert (good.warnings, "one-way" in poor.warnings[0]) == ([], True)


@pytest.mark.parametrize(
    "columns",
    [
        {"catch": [3], "index_a": [1]},
        {"catch": [0] * 8, "index_a": [2] * 8, "index_b": [2] * 8},
        {"catch": [1, 2, 3]},
        {"index_a": [1, 2, 3]},
        {"catch": [1, 2, 3, 4, 5], "index_a": [1, NAN, 3, NAN, 2], "biomass": [4, NAN, 5, 6, NAN]},
    ],
)
def test_thin_data_give_what_they_can(columns):
    result = diagnosed(**columns)
    assert checks(result)[2].is_met is None
    assert "can support" not in headline(result)
    assert_presentable(result)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--smooth 4", "odd"),
        ("--exploitation 1,0.15", "smaller first"),
        ("--index-breaks 5", "two numbers"),
        ("--catchability-range winter=0.1,0.5", "winter"),
        ("--catchability-range spring", "spring=0.1,0.5"),
    ],
)
def test_refusals(yearclass, options, said):
    assert said in yearclass.refusal("diagnose", COD, *options.split())


def test_a_catchability_range_is_named_as_an_index_is(yearclass):
    answer = yearclass.json("diagnose", COD, "--catchability-range", "Index_Spring=0.1,0.5")
    assert list(answer["envelope"]["swept_area"]) == ["spring"]


def test_a_catchability_range_of_an_index_left_out_only_warns(yearclass):
    options = "--indices", "autumn", "--catchability-range", "spring=0.1,0.5"
    answer = yearclass.json("diagnose", COD, *options)
    assert answer["envelope"]["swept_area"] == {}
    assert any("names spring" in said for said in answer["warnings"])


def test_weighted_f_needs_neither_catch_nor_index():
    cod = engine.read_stock(COD)
    history = cod.table("history")
    blanks = {c: np.full(history.rows, np.nan) for c in history if c not in ("year", "f")}
    result = engine.diagnose(
        replace(cod, tables={**cod.tables, "history": history.changed(blanks)})
    )
    assert result.f_biomass_weighted.observed == engine.diagnose(cod).f_biomass_weighted.observed
    assert_presentable(result)
