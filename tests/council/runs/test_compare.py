import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.council.runs.ensemble import Component, Ensemble
from engine.exhibits import catalogue
from engine.exhibits.council.overlay import overlay_chart
from engine.stock.table import Table
from engine.workspace.samples import sample_stock, samples
from tests.council.runs.stocks import BASE, HIGH, LOW, PEELS, history
from tests.support import SAMPLES, assert_presentable

WHOLE = history("whole", ssb=[100, 100, 0, 100, 100], f=[0.1] * 5)
CUT = [
    history("one", 2019, ssb=[150, 110, 5, 130], f=[0.2, 0.1, 0.1, 0.1]),
    history("two", 2017, ssb=[150, 110], f=[0.1, 0.05]),
]


def test_rho_by_hand():
    result = engine.compare(WHOLE.with_settings(ssb_cv=0.1), *CUT, peels=True)
    found = result.to_dict()["retrospective"]
    assert found["ssb"]["peels"] == pytest.approx([0.3, 0.1])
    assert (found["ssb"]["rho"], found["ssb"]["rho_all_years"]) == pytest.approx((0.2, 0.3))
    assert (found["f"]["rho"], found["f"]["rho_all_years"]) == pytest.approx((-0.25, 0))
    assert (found["recruits"], found["outside_interval"]) == (None, True)
    assert found["adjusted_ssb"] == pytest.approx(100 / 1.2)
    assert (result.common_year, result.stock.settings.retro_rho) == (2017, 0)
    assert_presentable(result)


def test_peels_that_keep_the_bases_years_end_where_they_are_said_to():
    peel = history("kept", ssb=[100, 120, 1, 90, 500])
    found = engine.compare(WHOLE, peel, peel_years=[2019]).to_dict()["retrospective"]
    assert (found["ssb"]["rho"], found["outside_interval"]) == (pytest.approx(-0.1), None)
    assert engine.compare(WHOLE, peel, peel_years=[2018]).retrospective.ssb is None


def test_each_state_is_its_own_advice_under_the_bases_catches():
    result = engine.compare(BASE, LOW, HIGH, weights=[2, 1, 1], alternatives=["Less:p_star=0.3"])
    (row,) = result.to_dict()["decision_table"]
    assert row["catch"] == [year.catch for year in engine.advice(BASE, p_star=0.3).years]
    over = 0
    for stock, state, weight in zip(
        (BASE, LOW, HIGH), row["states"], (0.5, 0.25, 0.25), strict=True
    ):
        alone = engine.advice(stock, expected_catch=row["catch"])
        assert state["ssb"] == pytest.approx([year.ssb for year in alone.years])
        assert state["ofl"] == pytest.approx([year.ofl for year in alone.years])
        unfished = alone.reference_points["unfished_ssb"]
        assert state["depletion"] == pytest.approx(np.array(state["ssb"]) / unfished)
        over += weight * np.array([year.catch > year.ofl for year in alone.years])
    assert row["weight_overfishing"] == pytest.approx(over)
    assert over.any()
    assert_presentable(result)


def test_a_catch_that_a_state_cannot_yield_is_cut_marked_and_warned_of():
    result = engine.compare(BASE, LOW, alternatives=["Much:fixed_catch=5000"], f_cap=0.19)
    low = result.decision_table[0].states[1]
    assert low.cut[0]
    assert low.catch[0] < result.decision_table[0].catch[0] == 5000
    assert any("low M cannot yield" in said for said in result.warnings[:2])
    assert "\u2020" in "".join(catalogue.listings(result)["decision"]().text_rows()[0])


def test_the_ensemble_agrees_with_drawing_from_it():
    result = engine.compare(BASE, LOW, HIGH, weights=[2, 1, 1])
    random, found = np.random.default_rng(1), result.to_dict()["ensemble"]
    medians = random.choice([run.ofl for run in result.runs], 400_000, p=[0.5, 0.25, 0.25])
    draws = medians * np.exp(random.normal(0, math.sqrt(math.log1p(0.18**2)), medians.size))
    drawn = [*np.quantile(draws, [0.05, 0.5, 0.95]), np.log(draws).std()]
    drawn.append((draws < result.runs[0].abc).mean())
    assert list(found.values()) == pytest.approx(drawn, rel=0.006)


@given(st.lists(st.sampled_from([0.0, 0.5, 3.0, 80.0, 1e6]), min_size=2, max_size=10))
def test_exact_runs_give_one_of_their_own_ofls(ofls):
    ensemble = Ensemble(tuple(Component(1 / len(ofls), ofl, 0) for ofl in ofls), 3.0)
    assert ensemble.quantile(0.5) == pytest.approx(sorted(ofls)[(len(ofls) - 1) // 2], rel=1e-9)
    assert ensemble.probability_overfishing == pytest.approx(np.mean(np.array(ofls) < 3))
    assert (ensemble.sigma is None) == (0 in ofls)


def test_a_run_without_limits_leaves_a_gap_and_the_others_show():
    result = engine.compare(BASE, PEELS[0])
    found = result.to_dict()
    assert [run["ofl"] is None for run in found["runs"]] == [False, True]
    assert (found["decision_table"], found["ensemble"]) == (None, None)
    assert any("peel 5: No OFL" in said for said in found["warnings"])
    assert_presentable(result)


def test_unlike_terminal_years_have_an_ensemble_but_no_table():
    result = engine.compare(*samples()["simulated_pair"].stocks)
    assert (result.year, result.common_year, result.decision_table) == (2025, 2021, None)
    assert result.runs[0].ofl == engine.advice(result.stock, advice_years=4).years[-1].ofl
    assert "terminal years differ" in " ".join(result.warnings)
    assert_presentable(result)


def test_runs_under_an_index_rule_have_an_ensemble():
    result = engine.compare(*samples()["simulated_survey"].stocks, rule="tier-5", year=2025)
    assert (result.decision_table, list(catalogue.charts(result))) == (None, ["ensemble"])
    assert_presentable(result)


def test_ssb_in_other_units_has_its_own_panel():
    eggs = LOW.with_settings(spawning_output_scale=1000)
    titles = [panel.y.title for panel in overlay_chart([BASE, eggs]).panels]
    assert titles[:2] == ["Spawning biomass, SSB (t)", "Spawning output"]


def test_the_most_runs_can_be_drawn():
    assert_presentable(engine.compare(*[BASE] * 24, advice_years=2))


@pytest.mark.parametrize(
    ("others", "options", "named"),
    [
        ([], {}, "two"),
        ([LOW] * 24, {}, "24"),
        ([LOW.with_settings(unit="kg")], {}, "unit"),
        ([LOW], {"weights": [1]}, "weights"),
        ([LOW], {"weights": [0, 0]}, "weights"),
        ([LOW], {"weights": [2, -1]}, "weights"),
        ([LOW], {"peels": True}, "low M ends in 2024.*--peel-years"),
        ([LOW], {"peel_years": [2020, 2021]}, "--peel-years"),
        ([LOW], {"peel_years": [2025]}, "--peel-years"),
        ([LOW], {"alternatives": ["Late:terminal_year=2030"]}, "Late.*terminal_year"),
        ([LOW] * 23, {"advice_years": 1000}, "steps of work"),
    ],
)
def test_a_refusal_names_its_cause(others, options, named):
    with pytest.raises(engine.InputError, match=named):
        engine.compare(BASE, *others, **options)


def test_the_command_wants_two_runs_and_a_stranger_is_named(yearclass):
    assert "two" in yearclass.refusal("compare", SAMPLES / "simulated_runs_base")
    stranger = engine.compare(BASE, sample_stock("simulated_cod_2024"))
    assert "may be another stock" in " ".join(stranger.warnings)


def words_of(result):
    charts = [build() for build in catalogue.charts(result).values()]
    tables = [build() for build in catalogue.listings(result).values()]
    said = [f"{c.title} {c.reading} {c.panels[0].x.title}" for c in charts]
    return " ".join([*said, *(f"{t.title} {' '.join(t.headings)} {t.note}" for t in tables)])


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"rule": "assessment", "forecast_f": 0.05}, "file's forecast"),
        ({"rule": "ices", "msy_btrigger": 9000, "b_lim": 100}, "advised catch"),
    ],
)
def test_limits_are_called_what_their_rule_calls_them(settings, name):
    said = words_of(engine.compare(BASE, LOW, **settings))
    assert name in said
    assert "OFL" not in said
    assert "ABC" not in said


def test_an_f_and_a_target_on_unlike_scales_are_not_left_side_by_side():
    assert "cannot be compared" not in words_of(engine.compare(BASE, LOW))
    assert "2024 F is fully selected" in words_of(engine.compare(BASE, LOW, f_ages="3-5"))


def test_stated_catches_are_not_passed_off_as_the_rules_and_an_alternative_can_clear_them():
    stated = Table("forecast", {"year": range(2025, 2035), "catch": [1111] * 10})
    runs = [replace(s, tables={**s.tables, "forecast": stated}) for s in (BASE, LOW)]
    result = engine.compare(*runs, alternatives=["Rule:", "Flat:fixed_catch=900;expected_catch="])
    assert [row.catch[0] for row in result.decision_table] == pytest.approx([1111, 900])
    assert any("changes nothing (Rule)" in said for said in result.warnings)
    assert "stated catches, which overrule" not in words_of(result)
    assert "stated catches, which overrule" in words_of(engine.compare(*runs))


def test_an_older_run_is_said_to_rest_on_catches_of_its_own():
    result = engine.compare(*(sample_stock(f"simulated_plaice_{year}") for year in (2024, 2020)))
    assert sum("not on those taken" in said for said in result.warnings) == 1
    assert "though the runs' data end from" in words_of(result)
