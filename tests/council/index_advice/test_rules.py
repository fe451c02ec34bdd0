import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

import engine
from engine.council.index_advice import usual_proposals
from engine.council.index_rules import INDEX_RULES
from engine.council.index_rules.smoother import loess
from engine.stock.edits import TableEdit
from engine.stock.settings.council import INDEX_RULE_NAMES
from engine.stock.table import Table
from tests.council.index_advice.stocks import DAB, EARLIER, stock_of, under
from tests.support import assert_presentable

GROWING = list(100 * 1.05 ** np.arange(12))
SURVEYS = {"index_a": [90, None, 140, 0, 210, None, 120, 80], "cv_a": [0.2, None] + [0.15] * 6}


def answer(stock, **options):
    return engine.advice(stock, **options).to_dict()


def test_the_table_has_every_rule():
    assert tuple(INDEX_RULES) == INDEX_RULE_NAMES


@pytest.mark.parametrize("rule", INDEX_RULES)
def test_the_limit_is_the_product_of_its_factors_and_effects_add_up(rule):
    stock = under(rule)
    result = engine.advice(stock, alternatives=[each.text for each in usual_proposals(stock)])
    found = result.to_dict()
    (row,) = found["years"]
    assert row["abc"] == row["acl"] == pytest.approx(math.prod(found["factors"].values()))
    assert (row["year"], row["landings"]) == (2025, pytest.approx(0.85 * row["abc"]))
    assert row["ofl"] == (pytest.approx(row["abc"] / 0.75) if "tier" in rule else None)
    assert found["status"] is None
    assert found["alternatives"][0]["years"] == [row]
    change = engine.explain(under(rule, EARLIER), stock, quantity="abc")
    assert change.base + sum(change.effects.values()) == pytest.approx(row["abc"])
    assert_presentable(result)
    assert_presentable(change)


@pytest.mark.parametrize("rule", INDEX_RULES)
def test_rows_after_the_terminal_year_are_ignored(rule):
    cut = under(rule).with_settings(terminal_year=2021, previous_advice=4500)
    assert answer(cut)["factors"] == answer(under(rule, EARLIER))["factors"]


@given(st.sets(st.integers(1, 28), max_size=9), st.floats(-1, 1), st.floats(-0.1, 0.1))
def test_loess_returns_a_parabola_whatever_years_are_missing(gaps, slope, bend):
    years = np.array([year for year in range(30) if year not in gaps])
    values = 50 + slope * years + bend * years**2
    assert loess(1990 + years, values) == pytest.approx(values, abs=1e-8)


def test_the_smoother_recovers_steady_growth_and_names_a_missing_year():
    index = [*GROWING[:4], None, *GROWING[5:]]
    found = answer(stock_of("index-smoother", {"index_a": index, "catch": [9, 10, 20, 60, None]}))
    assert found["factors"] == {"catch": 30, "trend": pytest.approx(1.05, abs=0.002)}
    assert "2013" in found["warnings"][0]


def test_standardized_indices_count_alike_whatever_their_units():
    def found(scale, **options):
        columns = {"index_a": GROWING, "index_b": [scale * v for v in GROWING[::-1]]}
        return answer(stock_of("index-smoother", columns | {"catch": [1, 1, 1]}), **options)

    assert found(1000, standardize_indices=True)["factors"] == pytest.approx(found(1)["factors"])
    assert "standardize_indices" in found(1000)["warnings"][0]


def test_tier_5_agrees_with_a_kalman_filter():
    def filtered(log_sigma):
        level, variance, deviance = math.log(90), math.log1p(0.2**2), 0
        for value in SURVEYS["index_a"][1:]:
            variance += math.exp(2 * log_sigma)
            if value:
                total, error = variance + math.log1p(0.15**2), math.log(value) - level
                deviance += math.log(total) + error**2 / total
                level, variance = (
                    level + variance / total * error,
                    variance * (1 - variance / total),
                )
        return deviance, math.exp(level)

    best = minimize_scalar(lambda s: filtered(s)[0], bounds=(-3, 1), options={"xatol": 1e-9}).x
    found = answer(stock_of("tier-5", SURVEYS, tier_5_m=0.1))
    assert found["smooths"][0]["process_sd"] == pytest.approx(math.exp(best), rel=1e-5)
    assert found["factors"]["biomass"] == pytest.approx(filtered(best)[1], rel=1e-5)
    assert "zero in 2016" in found["warnings"][0]


def test_tier_5_adds_areas_and_takes_level_surveys_as_one_mean():
    level = {"index_b": [50, 51, 49, 50], "cv_b": [0.3] * 4}
    stock = stock_of("tier-5", SURVEYS | level, tier_5_m=0.1)
    both, a, b = (answer(stock, indices=names) for names in (None, "a", "b"))
    assert both["factors"]["biomass"] == a["factors"]["biomass"] + b["factors"]["biomass"]
    assert any("more than once" in said for said in both["warnings"])
    last = b["smooths"][0]["years"][-1]
    assert math.log(last["high"] / last["value"]) == pytest.approx(
        1.96 * math.sqrt(math.log1p(0.09) / 4), rel=1e-4
    )


@given(st.lists(st.floats(0.1, 10), min_size=5, max_size=8), st.floats(0.1, 5))
def test_ices_advice_moves_within_the_clause_unless_the_index_is_low(index, trigger):
    stock = stock_of("ices-rb", {"index_a": index}, previous_advice=1000, index_trigger=trigger)
    free = 500 * np.mean(index[-2:]) / np.mean(index[-5:-2])
    wanted = free * index[-1] / trigger if index[-1] < trigger else np.clip(free, 700, 1200)
    assert engine.advice(stock).limits.abc == pytest.approx(wanted)


def test_two_factors_share_their_joint_effect_equally():
    old = stock_of("tier-6", {"catch": [100, 300]}, catch_years="2019-2020")
    new = old.with_settings(catch_statistic="max", f_fraction=0.5)
    effects = engine.explain(old, new, quantity="abc").effects
    assert effects == pytest.approx({"catch": 100 * 0.625, "buffer": -0.25 * 250})
    assert engine.explain(old, new, quantity="ofl").effects == {"catch": 100}


def test_what_would_mislead_is_warned_of():
    def warned(**options):
        return " ".join(answer(DAB, **options)["warnings"])

    assert warned() == ""
    assert "rfb rule's" in warned(rule="ices-rb")
    assert "one unit" in warned(reference_length=330)
    assert "fixes it once" in warned(index_trigger=None)
    assert "7 years before" in warned(terminal_year=2030)
    assert "Less: The ICES rfb rule ignores fixed_catch" in warned(
        alternatives="Less:fixed_catch=9"
    )


def test_official_figures_are_reconciled():
    official = TableEdit("official", Table("official", {"year": [2025], "abc": [2500]}))
    result = engine.advice(DAB.edited(official))
    assert [check.agrees for check in result.reconciliation] == [False]
    assert_presentable(result)


ICES = {"previous_advice": 100}
REFUSED = [
    ("tier-5", SURVEYS, {}, "tier_5_m"),
    ("tier-5", SURVEYS | {"cv_a": [0.2, 0.2]}, {"tier_5_m": 0.1}, "cv_a, year 2013"),
    ("tier-5", {"index_a": [1, 0, 2], "cv_a": [0.2] * 3}, {"tier_5_m": 0.1}, "three values"),
    ("tier-5", {"catch": [1]}, {"tier_5_m": 0.1}, "no index"),
    ("tier-6", {"catch": [1, 2]}, {}, "catch_years"),
    ("tier-6", {"catch": [1, None, 2]}, {"catch_years": "2018-2020"}, "catch, year 2019"),
    ("tier-6", {"catch": [1, 2]}, {"catch_years": "2019-999999999999"}, "catch, year 2021"),
    ("tier-6", {"catch": [1, -2]}, {"catch_years": "2019-2020"}, "0 or more"),
    ("index-smoother", {"index_a": GROWING}, {}, "no catch"),
    ("index-smoother", {"index_a": GROWING[:9], "catch": [1] * 3}, {}, "at least 10"),
    ("index-smoother", {"index_a": [1, None] * 12, "catch": [1] * 3}, {}, "two thirds"),
    ("index-smoother", {"index_a": [*GROWING, None, None, 9], "catch": [1] * 3}, {}, "slope"),
    ("ices-rb", {"index_a": GROWING}, {}, "previous_advice"),
    ("ices-rb", {"index_a": [1, None, 1, None, 1]}, ICES, "index_a, year 2017"),
    ("ices-rb", {"index_a": [0, 0, 0, 1, 1]}, ICES, "no trend"),
    ("ices-rb", {"index_a": [1, 1, 1, 1, 0]}, ICES, "index_trigger"),
    ("ices-rb", {"index_a": GROWING, "index_b": GROWING}, ICES, "indices"),
    ("ices-rb", {"index_a": GROWING}, ICES | {"indices": "c"}, 'names "c"'),
    ("ices-rfb", {"index_a": GROWING}, ICES, "reference_length and advice_multiplier"),
    (
        "ices-rfb",
        {"index_a": GROWING},
        ICES | {"reference_length": 30, "advice_multiplier": 0.9},
        "mean_length",
    ),
    ("ices-chr", {"index_a": GROWING}, ICES, "target_harvest_rate"),
]


@pytest.mark.parametrize(("rule", "columns", "settings", "named"), REFUSED)
def test_a_refusal_names_its_cause(rule, columns, settings, named):
    with pytest.raises(engine.InputError, match=named):
        engine.advice(stock_of(rule, columns, **settings))


def test_unlike_rules_are_neither_explained_nor_compared():
    with pytest.raises(engine.InputError, match="differ in rule"):
        engine.explain(under("tier-6"), DAB, quantity="abc")
    with pytest.raises(engine.InputError, match="no OFL"):
        engine.explain(EARLIER, DAB, quantity="ofl")
    with pytest.raises(engine.InputError, match="earlier assessment first"):
        engine.explain(DAB, EARLIER, quantity="abc")
    with pytest.raises(engine.InputError, match=r'"Ages".*cannot be pacific'):
        engine.advice(DAB, alternatives=["Ages:rule=pacific"])


def test_a_smooth_that_nears_nought_is_warned_of_for_its_trend_can_point_the_wrong_way():
    def of(index):
        return engine.advice(stock_of("index-smoother", {"catch": [50] * 15, "index_a": index}))

    crashed = of([100] * 7 + [50, 20, 8, 5, 4, 3, 2, 1])
    assert crashed.rule.factors["trend"].value > 1.5
    assert any("near 0" in said for said in crashed.warnings)
    assert not of(0.8 ** np.arange(15)).warnings
