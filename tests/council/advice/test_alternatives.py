import numpy as np
import pytest

import engine
from engine.council.alternatives import usual_proposals
from tests.council.advice.stocks import cod, flounder, with_table


def compared(stock, *alternatives):
    return engine.advice(stock, alternatives=alternatives).to_dict()["alternatives"]


def test_an_alternative_is_the_advice_under_its_settings():
    stock = flounder(fixed_catch=10)
    alone = engine.advice(stock, rule="pacific", fixed_f=0.05, expected_catch=[5, 6]).to_dict()
    text = "Option 1: F=0.05:rule=pacific; fixed-f=0.05;expected_catch=5,6;"
    pair = ("Option 1: F=0.05", {"rule": "pacific", "fixed_f": 0.05, "expected_catch": [5, 6]})
    typed, from_python = compared(stock, text, pair)
    assert typed == from_python
    assert engine.advice(stock, alternatives=dict([pair])).to_dict()["alternatives"] == [typed]
    assert typed["years"] == alone["years"]
    assert typed["years"][-1]["f"] == 0.05
    assert typed["total_catch"] == pytest.approx(11 + alone["years"][-1]["catch"])


def test_alternatives_meet_the_same_luck_alone_or_among_others():
    stock = flounder(advice_years=9, simulations=300)
    (alone,) = compared(stock, "A:fixed_catch=3500")
    _, among, reseeded = compared(stock, "B:", "A:fixed_catch=3500", "A:fixed_catch=3500;seed=9")
    assert alone == among == reseeded
    assert compared(stock.with_settings(seed=2), "A:fixed_catch=3500") != [alone]


def test_risks_are_those_of_project():
    stock = flounder(advice_years=9, simulations=300)
    (ours,) = compared(stock, "A:")
    catches = "catch=" + ",".join(repr(row["catch"]) for row in ours["years"])
    run = engine.project(stock, scenarios=[catches], projection_years=10).to_dict()["scenarios"][0]
    assert 0.05 < ours["probability_rebuilt"][-1] < 0.95
    assert ours["probability_rebuilt"] == pytest.approx(
        1 - np.array(run["probability_below_target"][1:])
    )
    (halved,) = compared(
        stock, f"A:ssb_msy={2 * engine.advice(stock).reference_points['ssb_msy']!r}"
    )
    assert halved["probability_below_threshold"] == run["probability_below_target"][1:]


def test_risks_are_left_out_when_nothing_is_random():
    result = engine.advice(cod(recruitment_sigma=0), alternatives=["A:"])
    assert (result.alternatives[0].risk, result.seed) == (None, None)
    assert "Nothing is random" in result.warnings[-1]
    assert not any("ending" in row for row in result.tables()["alternatives"]["Alternative"])


def test_draws_alone_give_risks():
    numbers = flounder().tables["at_age"]["numbers"]
    draws = {"draw": np.repeat([1, 2], 15), "age": np.tile(np.arange(1, 16), 2)}
    stock = with_table(flounder(), "draws", **draws, numbers=np.r_[numbers, 5 * numbers])
    (ours,) = compared(stock.with_settings(recruitment_sigma=0), "A:")
    assert ours["probability_below_threshold"][0] == ours["probability_rebuilt"][0] == 0.5


def test_counts_forgive_rounding():
    stock = flounder(advice_years=8, recruitment_sigma=0, f_msy=0.15)
    at_ofl, above, on_time = compared(
        stock, "A:fixed_f=0.15", "B:fixed_f=0.151", "C:rebuild_by=2032"
    )
    assert (at_ofl["years_over_ofl"], above["years_over_ofl"]) == (0, 8)
    assert (above["year_at_target"], on_time["year_at_target"]) == (None, 2032)


def test_change_is_from_the_limit_in_force():
    stock = with_table(cod(), "official", year=[2024], abc=[12_000], acl=[10_000])
    table = engine.advice(stock, alternatives=["A:fixed_catch=9000"]).tables()["alternatives"]
    column = dict(table.values)
    assert column["2025 catch, from the 2024 limit (t)"] == -1000
    assert column["2025 catch, from the 2024 limit (%)"] == -0.1


def test_the_mid_atlantic_is_offered_its_average_abc():
    result = engine.advice(cod())
    offered = {proposal.name: proposal for proposal in usual_proposals(result.forecast)}
    mean = np.mean([row.abc for row in result.years])
    assert offered["Average ABC"].changes == {"fixed_catch": pytest.approx(mean, rel=1e-5)}
    assert len(compared(cod(), *(proposal.text for proposal in offered.values()))) == 4
