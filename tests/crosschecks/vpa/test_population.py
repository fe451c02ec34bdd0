"""F and numbers: against a simulated truth, the catch equation, and the rules for zero catches."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from tests.crosschecks.vpa.stocks import METHODS, catch_stock, random_catch
from tests.simulator import Truth, logistic, simulate


def flat_topped():
    """The two oldest ages are fished alike, as the method `separate` assumes."""
    return simulate(Truth(selectivity=np.minimum(1.1 * logistic(3.4, 1.5), 1)))


def test_the_simulators_truth_is_recovered_from_its_catches():
    simulated = flat_topped()
    result = engine.vpa(simulated.stock())
    assert result.f == pytest.approx(simulated.f_at_age, rel=1e-10)
    assert result.numbers == pytest.approx(simulated.numbers, rel=1e-10)
    for key in ("catch", "ssb", "biomass"):
        assert getattr(result.history, key) == pytest.approx(getattr(simulated, key), rel=1e-10)
    assert result.history.f == pytest.approx(simulated.truth.f, rel=1e-10)
    assert result.warnings == []


def test_next_years_numbers_are_the_simulators():
    simulated = flat_topped()
    longer = simulate(replace(simulated.truth, f=np.append(simulated.truth.f, 0.1)))
    numbers = engine.vpa(simulated.stock()).population.next_numbers
    assert numbers[1:] == pytest.approx(longer.numbers[-1, 1:], rel=1e-10)
    assert numbers[0] == pytest.approx(np.exp(np.log(simulated.numbers[:, 0]).mean()))


def test_a_wrong_terminal_f_swings_the_recent_years_and_not_the_early_ones():
    simulated = flat_topped()
    result = engine.vpa(simulated.stock(), terminal_f=2 * simulated.truth.f[-1])
    share = result.history.ssb / simulated.ssb
    assert share[:30] == pytest.approx(1, rel=1e-9)
    assert share[-1] < 0.55
    assert result.as_assessed.history.ssb == pytest.approx(simulated.ssb)


@given(
    years=st.integers(1, 9),
    ages=st.integers(1, 7),
    zeros=st.sampled_from([0, 0.3]),
    method=st.sampled_from(list(METHODS)),
    terminal_f=st.floats(1e-4, 12),
    seed=st.integers(0, 99),
)
def test_every_cell_obeys_the_catch_equation(years, ages, zeros, method, terminal_f, seed):
    catch = random_catch(years, ages, zeros, seed)
    catch[0, 0] = 5
    result = engine.vpa(catch_stock(catch, terminal_f=terminal_f, **METHODS[method]))
    z = result.f + result.inputs.natural_mortality
    assert result.numbers * result.f / z * -np.expm1(-z) == pytest.approx(catch, rel=1e-10)
    true_ages = max(ages - (method != "no plus group"), 1)
    survivors = (result.numbers * np.exp(-z))[:-1, : true_ages - 1]
    assert survivors == pytest.approx(result.numbers[1:, 1:true_ages], rel=1e-10)


@pytest.mark.parametrize("f", [2e-6, 0.01, 1, 14])
@pytest.mark.parametrize("m", [0, 0.2, 2])
def test_f_is_never_capped(f, m):
    def caught(fish, rate):
        return fish * rate / (rate + m) * -np.expm1(-rate - m)

    catch = [[caught(1e9, f), 1], [1, caught(1e9 * np.exp(-f - m), 0.5)]]
    at_age = {"natural_mortality": [m, m]}
    result = engine.vpa(catch_stock(catch, at_age=at_age, plus_group=False))
    assert (result.f[0, 0], result.numbers[0, 0]) == pytest.approx((f, 1e9), rel=1e-9)
    assert any("F reaches" in said for said in result.warnings) == (result.f.max() > 3)


def test_chained_passes_back_the_fish_that_enter_the_plus_group():
    result = engine.vpa(catch_stock(random_catch(), plus_method="chained"))
    z = result.f + result.inputs.natural_mortality
    entrants = (result.inputs.catch * z / result.f)[1:, -1]
    assert (result.numbers * np.exp(-z))[:-1, -2] == pytest.approx(entrants)


def test_oldest_age_f_comes_from_history_by_year_and_else_from_the_last_year():
    history = {"year": [1999, 2002, 2003, 2004], "oldest_age_f": [9, 0.3, np.nan, 9]}
    result = engine.vpa(catch_stock(random_catch(4), tables={"history": history}))
    assert result.f[:, -1] == pytest.approx([0.5, 0.3, 0.5, 0.5])
    assert result.f[:-1, -2] == pytest.approx([0.5, 0.3, 0.5])


def test_zero_catches_move_the_terminal_cell_back_and_leave_unseen_classes_unknown():
    flat = {"natural_mortality": [0.2] * 4, "selectivity": None}
    catch = [[50, 40, 30, 9], [60, 30, 20, 0], [0, 0, 10, 5]]
    answer = engine.vpa(catch_stock(catch, at_age=flat)).to_dict()
    f, numbers = np.array(answer["f"]), np.array(answer["numbers"])
    assert (f[1, 0], f[2, 1], f[2, 0], numbers[2, 0], numbers[1, 3]) == (0.5, 0, 0, 0, 0)
    assert numbers[2, 1] == pytest.approx(numbers[1, 0] * np.exp(-0.7))
    assert answer["history"][2]["recruits"] is None
    assert answer["cv"]["f"][2][1] is answer["sensitivity"]["numbers"]["catch"][2][0] is None
    typical = np.sqrt(numbers[0, 0] * numbers[1, 0])
    assert answer["next_numbers"][:2] == pytest.approx([typical, typical * np.exp(-0.2)])
    assert "3 of 12 cells" in answer["warnings"][0]
    assert "recruits of 2003" in answer["warnings"][2]


def test_a_closed_fishery_has_a_past_but_no_pattern():
    catch = random_catch(9, 4)
    catch[4:] = 0
    result = engine.vpa(catch_stock(catch))
    answer = result.to_dict()
    assert answer["selectivity"] == [None] * 4
    assert {point["gain"] for point in answer["yield_curve"]} == {None}
    assert answer["history"][0]["ssb"] > 0
    assert any("reference years" in said for said in answer["warnings"])
    with pytest.raises(engine.InputError, match="reference_years"):
        result.as_stock()


def test_catches_in_the_wrong_unit_are_pointed_out():
    stock = flat_topped().stock()
    history = stock.tables["history"]
    in_kg = history.changed({"catch": 1000 * history["catch"]})
    result = engine.vpa(replace(stock, tables={**stock.tables, "history": in_kg}))
    assert "Check the units" in result.warnings[0]


def test_yield_agrees_with_the_reference_points_of_the_stock_it_makes():
    for settings in METHODS.values():
        result = engine.vpa(catch_stock(random_catch(), **settings))
        point = engine.refpoints(result.as_stock()).f_spr
        curve = result.curve_at([point.f / result.population.reference_f.max()])
        assert curve.yield_per_recruit == pytest.approx([point.yield_per_recruit], rel=1e-12)
