"""Explanations against independent routes, and what they do when they cannot explain."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.attribution.change import METHODS
from engine.attribution.methods import shapley
from engine.exhibits import catalogue
from engine.workspace.samples import sample_stock
from tests.attribution.by_hand import (
    COLUMNS,
    group_of_each,
    inputs_vector,
    long_lived,
    per_recruit,
    solved_f,
)
from tests.support import SAMPLES, assert_presentable

BLUEFISH = sample_stock("bluefish_2017"), sample_stock("bluefish_2022")
FOLDERS = SAMPLES / "bluefish_2017", SAMPLES / "bluefish_2022"
POINT_KEYS = {
    "f_spr": "f",
    "yield_per_recruit": "yield_per_recruit",
    "ssb_per_recruit": "ssb_per_recruit",
    "msy": "yield_",
    "ssb_msy": "ssb",
}


def msy_by_hand(x):
    return per_recruit(x, solved_f(x, 0.35, 1e-13))[0] * x[..., -1]


def title(result, name="waterfall"):
    return catalogue.charts(result)[name]().title


def test_shapley_is_the_mean_over_every_order():
    base, new = map(inputs_vector, BLUEFISH)
    groups, expected = group_of_each(BLUEFISH[0]), dict.fromkeys(COLUMNS, 0.0)

    def value(switched):
        return float(msy_by_hand(np.where(np.isin(groups, list(switched)), new, base)))

    for order in permutations(COLUMNS):
        for at, group in enumerate(order):
            expected[group] += (value(order[: at + 1]) - value(order[:at])) / 24
    effects = engine.explain(*BLUEFISH, quantity="msy").effects
    assert {group: effects[group] for group in COLUMNS} == pytest.approx(expected, abs=1e-10)
    assert shapley(value, COLUMNS) == pytest.approx(expected, abs=1e-12)


def test_horiuchi_is_the_limit_of_many_small_steps():
    base, new = map(inputs_vector, BLUEFISH)
    steps = 400
    middles = base + (np.arange(steps)[:, None, None] + 0.5) / steps * (new - base)
    halves = np.diag(new - base) / steps / 2
    expected = (msy_by_hand(middles + halves) - msy_by_hand(middles - halves)).sum(axis=0)
    by_age = engine.explain(*BLUEFISH, quantity="msy", method="horiuchi").to_dict()["by_age"]
    ours = np.concatenate([by_age[column] for column in COLUMNS])
    assert ours == pytest.approx(expected[:-3], abs=2e-6)


@given(
    seed=st.integers(0, 10_000),
    quantity=st.sampled_from(list(POINT_KEYS)),
    method=st.sampled_from(METHODS),
    f_as_input=st.booleans(),
)
def test_effects_lead_from_one_reference_point_to_the_other(seed, quantity, method, f_as_input):
    random, stocks = np.random.default_rng(seed), []
    for _ in range(2):
        ages = int(random.integers(9, 14))
        columns = {"natural_mortality": random.uniform(0.1, 0.3, ages)}
        columns["catch_weight"] = random.uniform(1, 3, ages)
        settings = {"plus_group": random.random() < 0.7, "spr_target": random.uniform(0.3, 0.5)}
        stocks.append(
            long_lived(ages, 1, columns, mean_recruitment=random.uniform(1, 9), **settings)
        )
    options = {"method": method, "f_as_input": f_as_input and quantity != "f_spr"}
    answer = engine.explain(*stocks, quantity=quantity, **options).to_dict()
    base, new = (getattr(engine.refpoints(stock).f_spr, POINT_KEYS[quantity]) for stock in stocks)
    assert [answer["base"], answer["new"]] == pytest.approx([base, new], rel=1e-10)
    total = sum(answer["effects"].values()) + answer["interaction"]
    assert total == pytest.approx(new - base, abs=1e-7 * base)
    if method != "keyfitz":
        assert math.prod(answer["multipliers"].values()) == pytest.approx(new / base, rel=1e-6)
        back = engine.explain(*stocks[::-1], quantity=quantity, **options).effects
        assert {g: -e for g, e in back.items()} == pytest.approx(answer["effects"], abs=1e-7 * base)


@pytest.mark.parametrize("method", METHODS)
def test_a_factor_of_the_quantity_is_its_own_multiplier(method):
    new = BLUEFISH[1].with_settings(mean_recruitment=3)
    answer = engine.explain(BLUEFISH[0], new, quantity="ssb_msy", method=method).to_dict()
    assert answer["multipliers"]["mean_recruitment"] == pytest.approx(3)
    assert answer["effects"]["selectivity"] == 0


def test_a_steep_path_takes_more_nodes():
    base = long_lived(6, columns={"natural_mortality": np.full(6, 0.002)})
    new = long_lived(6, columns={"natural_mortality": np.full(6, 0.4)})
    result = engine.explain(base, new, quantity="ssb_msy", method="horiuchi")
    assert result.effects["natural_mortality"] == pytest.approx(result.change, rel=1e-7)


def test_a_target_out_of_reach_leaves_the_end_that_exists():
    spared = long_lived(12, columns={"selectivity": np.arange(12) > 10})
    result = engine.explain(long_lived(12), spared, method="horiuchi")
    answer = result.to_dict()
    assert answer["base"] > 0
    assert [answer[key] for key in ("new", "change", "effects", "by_age")] == [None] * 4
    assert "out of reach" in answer["warnings"][0]
    assert_presentable(result)


def test_a_mixture_out_of_reach_gives_no_effects():
    ages = np.arange(12)
    fast = {"natural_mortality": np.full(12, 0.5)}
    early = long_lived(12, columns={"selectivity": ages > 0, "maturity": ages > 0} | fast)
    late = long_lived(12, columns={"selectivity": ages > 8, "maturity": ages > 8} | fast)
    result = engine.explain(early, late)
    assert (result.effects, result.change is None) == (None, False)
    assert "mixture" in result.warnings[0]
    assert_presentable(result)
    assert_presentable(held := engine.explain(early, late, f_as_input=True))
    assert sum(held.effects.values()) == pytest.approx(held.change)


@pytest.mark.parametrize(
    ("options", "word"),
    [
        (["--quantity", "f_spr", "--f-as-input"], "--f-as-input"),
        (["--quantity", "msy", "--mean-recruitment", ""], "mean_recruitment"),
        (["--quantity", "abc", "--method", "horiuchi"], "shapley"),
        (["--quantity", "ofl", "--f-as-input"], "--f-as-input"),
        (["--quantity", "ofl", FOLDERS[0]], "two assessments"),
        (["--year", "2025"], "no year"),
        (["--spr-target", "1"], "spr_target"),
        (["--across-stocks", FOLDERS[0]], "two assessments of each"),
    ],
)
def test_refusals(yearclass, options, word):
    assert word in yearclass.refusal("explain", *FOLDERS, *options)


def test_a_catch_limit_is_explained_too():
    pair = sample_stock("simulated_cod_2021"), sample_stock("simulated_cod_2024")
    result = engine.explain(*pair, quantity="abc")
    assert result.base + sum(result.effects.values()) == pytest.approx(result.new)


def test_the_title_states_the_finding():
    result = engine.explain(*BLUEFISH, quantity="yield_per_recruit")
    assert title(result) == "Yield per recruit fell 77%, mostly because natural mortality rose"
    assert title(engine.explain(BLUEFISH[0], BLUEFISH[0])) == "MSY proxy did not change"
    more = BLUEFISH[0].with_settings(mean_recruitment=1.05)
    assert title(engine.explain(BLUEFISH[0], more)).endswith("rose 5.0%, because recruitment rose")


@pytest.mark.parametrize("method", METHODS)
def test_every_chart_and_table(method):
    assert_presentable(engine.explain(*BLUEFISH, method=method, f_as_input=method == "keyfitz"))
    assert_presentable(engine.explain(*BLUEFISH[:1] * 2, method=method, quantity="f_spr"))
    barren = BLUEFISH[0].with_settings(mean_recruitment=0)
    assert_presentable(engine.explain(barren, BLUEFISH[1], method=method))


def with_official(stock, scale, basis="mean", drift=1.0):
    point = engine.refpoints(stock).f_spr
    official = {"f_spr": scale * point.f * drift, "f_basis": basis, "spr_target": 0.35}
    official["ssb_spr"] = point.ssb + scale
    return replace(stock, official=official, recomputed={"f_spr": scale * point.f})


def test_official_f_is_reached_on_its_own_scale():
    pair = with_official(BLUEFISH[0], 0.5), with_official(BLUEFISH[1], 0.6, drift=1.01)
    result = engine.explain(*pair, quantity="f_spr")
    official = result.official
    assert official.effects["selectivity"] == pytest.approx(0.5 * result.effects["selectivity"])
    assert official.f_scale == pytest.approx(0.1 * result.new)
    assert official.unexplained == pytest.approx(0.006 * result.new)
    assert "not the official figures" in result.warnings[0]
    assert_presentable(result)


def test_what_is_not_explained_of_official_ssb_has_its_own_bar():
    pair = with_official(BLUEFISH[0], 0.5), with_official(BLUEFISH[1], 0.6)
    result = engine.explain(*pair, quantity="ssb_msy")
    assert result.to_dict()["official"]["unexplained"] == pytest.approx(0.1)
    assert catalogue.charts(result)["official"]().panels[0].y.categories[-2] == "Not explained"
    assert engine.explain(*pair, quantity="ssb_msy", spr_target=0.4).official is None


def test_two_kinds_of_official_f_are_never_joined():
    pair = with_official(BLUEFISH[0], 0.5), with_official(BLUEFISH[1], 0.5, "exploitation_biomass")
    result = engine.explain(*pair, quantity="f_spr")
    assert result.official is None
    assert "different kinds of F" in result.warnings[0]


def test_a_chain_is_each_change_in_turn(yearclass):
    changes = yearclass.json("explain", *FOLDERS, FOLDERS[0])["changes"]
    assert changes[0]["effects"] == engine.explain(*BLUEFISH).effects
    assert changes[1]["new"] == pytest.approx(changes[0]["base"])
    chain = engine.explain(*BLUEFISH, BLUEFISH[1].with_settings(mean_recruitment=2))
    assert title(chain) == "MSY proxy fell 55% over 3 assessments, led by natural mortality"
    assert_presentable(chain)


def test_a_chain_breaks_where_the_age_of_recruits_changes():
    chain = engine.explain(
        long_lived(9, 0), long_lived(8), long_lived(9), quantity="ssb_per_recruit"
    )
    chart = catalogue.charts(chain)["waterfall"]()
    assert len(chart.panels) == 2
    assert "%" not in chart.title


def test_stocks_are_compared_in_percent():
    haddock = sample_stock("haddock_2005"), sample_stock("haddock_2017")
    across = engine.explain(*BLUEFISH, *haddock, across_stocks=True)
    alone, table = engine.explain(*haddock), across.tables()["effects"].set_index("Input")
    assert table.loc["Weight"].iloc[1] == pytest.approx(100 * alone.effects["weight"] / alone.base)
    assert_presentable(across)


@pytest.mark.parametrize("quantity", ["f_spr", "yield_per_recruit", "msy"])
def test_the_title_across_stocks_counts_the_longest_bars(quantity):
    names = "haddock_2005", "haddock_2017", "summer_flounder_2013", "summer_flounder_2021"
    stocks = *BLUEFISH, *map(sample_stock, names)
    across = engine.explain(*stocks, across_stocks=True, quantity=quantity)
    bars = across.tables()["effects"].set_index("Input").iloc[1:-1]
    counts, title = bars.abs().idxmax().value_counts(), catalogue.charts(across)["percent"]().title
    assert all((g.lower() in title.lower()) == (n == counts.max()) for g, n in counts.items())
    assert counts.iloc[0] == 1 or title.endswith(f"in {counts.iloc[0]} of 3 stocks")


def test_horiuchi_keeps_its_effects_when_only_the_ratios_do_not_settle():
    base = BLUEFISH[0].with_settings(mean_recruitment=1)
    result = engine.explain(base, base.with_settings(mean_recruitment=1e9), method="horiuchi")
    assert result.effects["mean_recruitment"] == pytest.approx((1e9 - 1) * result.base)
    assert result.to_dict()["multipliers"] is None
    assert_presentable(result)


def test_horiuchi_bears_the_rounding_of_a_target_near_one():
    result = engine.explain(*BLUEFISH, method="horiuchi", spr_target=0.9999)
    assert sum(result.effects.values()) == pytest.approx(result.change, rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("weight", ["", "landings_weight", "catch_weight", "discard_weight"])
def test_a_fall_in_the_share_landed_is_the_whole_fall_in_landings(method, weight):
    def landing(share):
        columns = {"landed_fraction": np.full(10, share)} | {weight: np.ones(10)}
        columns.pop("", None)
        return long_lived(10, 1, columns, mean_recruitment=5, yield_basis="landings")

    result = engine.explain(landing(0.9), landing(0.45), method=method)
    assert {group: effect for group, effect in result.effects.items() if effect} == {
        "catch_weight": pytest.approx(-result.base / 2)
    }
    assert catalogue.charts(result)["waterfall"]().title.endswith("yield per fish killed fell")
    assert any("landed fraction" in said for said in result.warnings)
    unlike = engine.explain(landing(0.9).with_settings(yield_basis="catch"), landing(0.9))
    assert sum(unlike.effects.values()) == pytest.approx(unlike.change)
    assert any("same yield_basis" in said for said in unlike.warnings)
