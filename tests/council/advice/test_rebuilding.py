import numpy as np
import pytest

import engine
from tests.council.advice.by_hand import ByHand
from tests.council.advice.stocks import cod, flounder, scaled
from tests.support import assert_presentable


def ratios(stock, f, years):
    result = engine.advice(stock, fixed_f=f, advice_years=years, rebuild_by=None)
    return {row.year: row.ssb_ratio for row in result.years}


def test_there_is_no_plan_unless_one_is_called_for():
    assert engine.advice(cod()).rebuilding is None
    assert engine.advice(cod(), rebuild_by=2030).rebuilding.target_year == 2030


@pytest.mark.parametrize("expected", [(), (3000, 2500)])
def test_times_count_from_the_first_year_with_no_stated_catch(expected):
    stock = flounder(expected_catch=expected)
    result = engine.advice(stock)
    plan = result.rebuilding
    assert plan.start_year == 2026 + len(expected)
    for f, years in ((0, plan.t_min), (0.75 * result.rule.f_msy, plan.t_at_75_percent)):
        rebuilt = [year for year, ratio in ratios(stock, f, 30).items() if ratio >= 1]
        assert rebuilt[0] == plan.start_year + years
    assert plan.target_year == plan.start_year + 10
    assert 1 <= ratios(stock, plan.f_rebuild, 15)[plan.target_year] < 1 + 1e-9


def test_generation_time_is_that_of_a_table_without_a_plus_group():
    at_age, ages = flounder().tables["at_age"], np.arange(1, 600)
    fecundity = (at_age["weight"] * at_age["maturity"])[np.minimum(ages, 15) - 1]
    mean_age = np.average(ages, weights=np.exp(-0.16 * ages) * fecundity)
    assert engine.advice(flounder()).rebuilding.generation_time == pytest.approx(mean_age)


def test_a_slow_stock_gets_a_generation_more():
    plan = engine.advice(flounder(ssb_msy=0.9 * ByHand(flounder()).unfished)).rebuilding
    assert plan.t_min > 10
    assert plan.t_max == plan.t_min + round(plan.generation_time)
    assert plan.t_at_75_percent is None


def test_a_target_out_of_reach_has_no_times():
    result = engine.advice(flounder(ssb_msy=1e7))
    plan = result.rebuilding
    assert (plan.t_min, plan.t_max, plan.target_year, plan.f_rebuild) == (None,) * 4
    assert "within 100 years" in result.warnings[0]
    assert_presentable(result)


def test_the_cap_holds_only_from_the_start_to_the_target_year():
    result = engine.advice(flounder(), rebuild_by=2033, expected_catch=[2000], advice_years=10)
    assert [row.year for row in result.years if row.is_capped] == list(range(2027, 2034))
    assert result.years[1].f_abc == result.rebuilding.f_rebuild
    assert result.years[7].ssb_ratio == pytest.approx(1)


def test_the_pacific_cap_leaves_the_abc_and_a_closure_is_a_warning():
    result = engine.advice(flounder(), rule="pacific", rebuild_by=2027)
    first = result.years[0]
    assert (result.rebuilding.f_rebuild, first.acl) == (None, 0)
    assert first.abc == engine.advice(flounder(), rule="pacific").years[0].abc
    assert any("bycatch-only" in warning for warning in result.warnings)
    assert_presentable(result)


def test_f_rebuild_stops_at_the_cap():
    stock = scaled(flounder(rebuild_by=2026, f_cap=0.9), numbers=20)
    assert engine.advice(stock).rebuilding.f_rebuild == 0.9


@pytest.mark.parametrize("chance", [0.5, 0.7, 0.831])
def test_f_rebuild_is_the_largest_with_the_chance_asked_for(chance):
    stock = flounder(rebuild_by=2034, rebuild_probability=chance, simulations=200, seed=5)
    result = engine.advice(stock)
    f = result.rebuilding.f_rebuild
    run = engine.project(stock, scenarios=[f"f={f!r}", f"f={f + 1e-7!r}"], projection_years=10)
    at, above = (1 - s["probability_below_target"][-1] for s in run.to_dict()["scenarios"])
    assert above < chance <= at + 1e-12
    assert (result.probability_rebuilt, result.seed) == (pytest.approx(at), 5)
