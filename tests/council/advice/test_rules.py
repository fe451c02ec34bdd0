import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some

import engine
from engine.base.errors import InputError
from engine.base.solvers import largest
from engine.council.rules import RULES
from engine.stock.edits import ColumnEdit
from engine.stock.settings import SETTINGS
from tests.council.advice.by_hand import ByHand
from tests.council.advice.stocks import ICES, cod, flounder, ling, scaled, with_table, without
from tests.simulator import stock_of
from tests.support import SAMPLES, assert_presentable

FLOUNDER = SAMPLES / "simulated_overfished"


def said(result, words):
    return any(words in warning for warning in result.warnings)


def test_each_rule_names_real_settings():
    for rule in RULES.values():
        assert {*rule.controls, *rule.references} <= SETTINGS.keys()
        assert not set(rule.controls) & set(rule.references)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("size", [0.25, 1, 2.6, 5])
def test_limits_match_a_calculation_by_hand(rule, size):
    stock = scaled(flounder(rule=rule, current_catch=5000 * size, **ICES), numbers=size)
    years = engine.advice(stock, advice_years=5).years
    ours = np.array([(row.ofl, row.abc, row.acl) for row in years])
    assert ours == pytest.approx(ByHand(stock).run(5), rel=1e-8, abs=1e-6)


@given(rule=some.sampled_from(list(RULES)), size=some.floats(0, 8), before=some.floats(0, 1))
def test_limits_are_ordered_and_each_f_takes_its_limit(rule, size, before):
    stock = scaled(flounder(rule=rule, current_f=0.2, f_before_spawning=before), numbers=size)
    result = engine.advice(stock, recruitment_sigma=0, **ICES)
    for row in result.years:
        assert 0 <= row.acl <= row.abc <= row.ofl * (1 + 1e-12)
        assert 0 <= row.f_abc <= row.f_ofl <= result.reference_points["f_msy"]
    first, start = result.years[0], result.forecast.first
    assert start.at(first.f_abc).catch.item() == pytest.approx(first.abc, rel=1e-9)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "stock",
    [
        cod(),
        cod(recruitment_model="curve", stock_recruit="ricker", expected_catch=[9000]),
        ling(),
        ling(recruitment_model="curve", spatial="local", f_before_spawning=0.4),
    ],
    ids=["plain", "ricker", "regions", "regional curves"],
)
def test_project_agrees_when_given_the_same_catches(stock, rule):
    stock = stock.with_settings(rule=rule, recruitment_sigma=0, advice_years=6, **ICES)
    result = engine.advice(stock)
    catches = "catch=" + ",".join(repr(row.catch) for row in result.years)
    run = engine.project(stock, scenarios=[catches], projection_years=7).to_dict()["scenarios"][0]
    for key in ("ssb", "f"):
        ours = [getattr(row, key) for row in (result.status, *result.years)]
        assert ours == pytest.approx(run[key]["mean"], rel=1e-8)


def test_an_f_is_the_same_in_all_regions_whatever_spatial_is():
    stock = ling(rule="new-england", fixed_f=0.07, recruitment_sigma=0)
    result = engine.advice(stock, spatial="independent")
    assert result.reference_points["f_msy"] == pytest.approx(engine.refpoints(stock).f_spr.f)
    run = engine.project(stock, scenarios=["f=0.07"], projection_years=4).to_dict()["scenarios"][0]
    assert [row.catch for row in result.years] == pytest.approx(run["catch"]["mean"][1:])


def test_official_reference_points_replace_the_computed_ones():
    points = engine.advice(cod(), f_msy=0.3).reference_points
    assert points["ssb_msy"] == pytest.approx(ByHand(cod()).settled(0.3))
    points = engine.advice(cod(), rule="pacific", unfished_ssb=1e5).reference_points
    assert (points["ssb_msy"], points["ssb_threshold"]) == (40_000, 25_000)
    points = engine.advice(cod(), rule="north-pacific", ssb_msy=7e4).reference_points
    assert points["ssb_threshold"] == 35_000
    assert points["ssb_40"] == pytest.approx(0.4 * ByHand(cod()).unfished)


@pytest.mark.parametrize(
    ("size", "f", "kobe"),
    [(5, 0.1, "green"), (5, 0.3, "orange"), (1, 0.1, "yellow"), (1, 1, "red")],
)
def test_status(size, f, kobe):
    status = engine.advice(scaled(flounder(current_f=f), numbers=size)).status
    assert (status.kobe, status.overfished, status.overfishing) == (kobe, size == 1, f > 0.2)


def test_fishing_exactly_at_fmsy_is_not_overfishing():
    ofl = engine.advice(cod(), current_f=0.2, f_msy=0.2).forecast.bridged.catch
    assert not engine.advice(cod(), current_catch=ofl, f_msy=0.2).status.overfishing


@pytest.mark.parametrize("size", [1, 1.6, 2, 4])
@pytest.mark.parametrize("recruits", [{}, {"recruitment_model": "curve", "steepness": 0.4}])
def test_tier_3_status_follows_scenarios_6_and_7(size, recruits):
    stock = scaled(flounder(rule="north-pacific", **recruits), numbers=size)
    result = engine.advice(stock, advice_years=12, recruitment_sigma=0)
    six, seven = ([row.ssb_ratio for row in result.scenarios[k]] for k in ("ofl", "abc_then_ofl"))
    now = result.status.ssb_ratio
    assert result.status.overfished == (now < 0.5 or (now < 1 and six[9] < 1))
    nearing = seven[1] < 0.5 or (seven[1] < 1 and seven[11] < 1)
    assert result.to_dict()["status"]["approaching_overfished"] == nearing


def test_each_standard_scenario_fishes_as_it_says():
    options = {"rule": "north-pacific", "expected_catch": [900], "fixed_catch": 5}
    runs = engine.advice(flounder(), recent_f=0.2, **options).scenarios
    fished = {key: [row.f for row in rows] for key, rows in runs.items()}
    at_abc = {key: [row.f_abc for row in rows] for key, rows in runs.items()}
    assert fished["max_abc"] == at_abc["max_abc"]
    assert runs["expected_catch"][0].catch == 900
    assert fished["expected_catch"][1:] == at_abc["expected_catch"][1:]
    assert fished["half_max_abc"] == [f / 2 for f in at_abc["half_max_abc"]]
    assert (fished["recent_f"], fished["no_fishing"]) == ([0.2] * 3, [0] * 3)
    assert fished["ofl"] == [row.f_ofl for row in runs["ofl"]]
    assert fished["abc_then_ofl"] == [*fished["max_abc"][:2], runs["abc_then_ofl"][2].f_ofl]
    assert engine.advice(flounder(), **options).to_dict()["scenarios"]["recent_f"] is None


def test_the_chance_of_overfishing_at_the_abc_is_p_star():
    for row in engine.advice(cod(), p_star=0.3, ofl_cv=0.6).years:
        assert row.probability_overfishing == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"spr_target": ""}, "default spr_target"),
        ({"rule": "pacific"}, "assessment_year is taken"),
        ({"rule": "pacific"}, "ofl_sigma_growth of 0.52 M, here 0.083"),
        ({"rule": "north-pacific"}, "sea lions"),
        ({"fixed_catch": 1e6}, "fixed_catch cannot be taken in 2026, 2027, 2028"),
        ({"expected_catch": 5000}, "above the OFL in 2026"),
        ({"assessment_year": 2026}, "2026 was under way"),
    ],
)
def test_warnings(options, words):
    assert said(engine.advice(flounder(), **options), words)
    assert not said(engine.advice(flounder()), words)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--rule", ""], ", ".join(RULES)),
        (["--rule", "atlantic"], ", ".join(RULES)),
        (["--current-catch", ""], "current_catch"),
        (["--current-catch", "1e6"], "current_catch"),
        (["--expected-catch", "100,1e6"], "expected_catch"),
        (["--p-star", "0.6"], "p_star"),
        (["--rule", "ices", "--b-lim", "5"], "msy_btrigger"),
        (["--rule", "ices", "--msy-btrigger", "5"], "b_lim"),
        (["--spr-target", "0.001"], "spr_target"),
        (["--mean-recruitment", "0"], "mean_recruitment"),
        (["--rebuild-probability", "0.5", "--recruitment-sigma", "0"], "rebuild_probability"),
        (["--rebuild-by", "2025"], "rebuild_by"),
        (["--from-official"], "mid-atlantic, pacific, pacific-flatfish"),
        (["--from-official", "--rule", "pacific"], "official"),
        (["--alternative", "Low:fixd_f=1"], "Did you mean fixed_f"),
        (["--alternative", "Low:fixed_f"], "alternative"),
        (["--alternative", "fixed_f=1"], "alternative"),
        (["--alternative", "North Sea:rule=ices"], '"North Sea": The ICES rule needs'),
        (["--advice-years", "1000", *["--alternative", "Same:"] * 12], "advice_years"),
    ],
)
def test_refusals(yearclass, options, words):
    assert words in yearclass.refusal("advice", FLOUNDER, *options)


def test_a_likely_thousands_mark_is_pointed_out_also_when_ssb_is_in_eggs():
    in_eggs = cod(spawning_output_scale=1e-4, expected_catch="120,500")
    assert any("If you meant 120500" in said for said in engine.advice(in_eggs).warnings)
    assert "If you meant 120500" in engine.project(in_eggs, scenarios=["catch=120,500"]).warnings[0]


def test_an_impossible_expected_catch_is_refused_even_after_the_years_of_advice():
    with pytest.raises(engine.InputError, match="expected_catch"):
        engine.advice(cod(), advice_years=1, expected_catch=[1000, 1e9])


def test_a_chance_of_rebuilding_that_does_nothing_is_pointed_out():
    result = engine.advice(cod(), rebuild_probability=0.7, recruitment_sigma=0.5)
    assert result.rebuilding is None
    assert any("rebuild_probability does nothing" in said for said in result.warnings)


@pytest.mark.parametrize(
    ("size", "edit", "words"), [(1, 1, None), (1, 0.95, "does not reach"), (3, 1, "is 3 times")]
)
def test_draws_that_are_not_the_assessed_numbers_are_pointed_out(size, edit, words):
    at_age = flounder().tables["at_age"]
    draws = {"draw": np.repeat([1, 2], at_age.rows), "age": np.tile(at_age["age"], 2)}
    draws["numbers"] = size * np.outer([0.8, 1.2], at_age["numbers"]).ravel()
    stock = with_table(flounder(simulations=10), "draws", **draws)
    stock = stock.edited(ColumnEdit("at_age", "numbers", edit, scale=True))
    for result in (engine.project(stock), engine.advice(stock, alternatives=["Same:"])):
        said = [warning for warning in result.warnings if "table draws" in warning]
        assert [words in warning for warning in said] == [True] * (words is not None)


def test_refuses_a_stock_without_numbers_or_recruits(yearclass):
    assert "numbers" in yearclass.refusal("advice", SAMPLES / "bluefish_2017", "--rule", "pacific")
    with pytest.raises(InputError, match="mean_recruitment"):
        engine.advice(without(cod(), "history"))


def test_the_command_makes_the_edits_of_the_page(yearclass):
    edits = "--set", "natural_mortality=0.09", "--scale", "weight=0.9"
    answer = yearclass.json("advice", FLOUNDER, *edits)
    stock = scaled(flounder(), weight=0.9, natural_mortality=0.09 / 0.16)
    assert answer["years"][0]["abc"] == pytest.approx(ByHand(stock).run(1)[0, 1])
    assert "not refitted" in answer["edits"][-1]
    assert "from the assessed case" in " ".join(
        engine.advice(engine.read_stock(FLOUNDER), current_catch=100).tables()["limits"].columns
    )


def test_reconciliation_flags_only_what_is_over_one_percent_apart():
    first, second, _ = engine.advice(cod()).years
    official = {"year": [2024, 2025, 2026], "ofl": [1, first.ofl * 1.009, None]}
    official |= {"ssb": [1, 0, second.ssb], "abc": [1, first.abc * 1.02, None]}
    result = engine.advice(with_table(cod(), "official", **official))
    rows = [(check.year, check.quantity, check.agrees) for check in result.reconciliation]
    assert rows == [
        (2025, "ofl", True),
        (2025, "abc", False),
        (2025, "ssb", False),
        (2026, "ssb", True),
    ]
    assert result.reconciliation[1].relative_difference == pytest.approx(1 / 1.02 - 1)
    assert len(result.warnings) == 2
    assert_presentable(result)


@pytest.mark.parametrize("rule", ["mid-atlantic", "pacific", "pacific-flatfish"])
def test_official_ofls_give_the_limits_that_a_projection_did(rule):
    run = engine.advice(flounder(rule=rule))
    official = {
        "year": [2025, *(row.year for row in run.years)],
        "ofl": [None, *(row.ofl for row in run.years)],
        "ssb": [run.status.ssb, *(row.ssb for row in run.years)],
    }
    points = {name: run.reference_points[name] for name in ("ssb_msy", "unfished_ssb")}
    stock = stock_of({"official": official}, rule=rule, assessment_year=2025, **points)
    result = engine.advice(stock, from_official=True)
    assert [row.acl for row in result.years] == pytest.approx([row.acl for row in run.years])
    assert_presentable(result)
    with pytest.raises(InputError, match="from_official"):
        engine.advice(stock)
    with pytest.raises(InputError, match=r"ssb_msy|unfished_ssb"):
        engine.advice(stock, from_official=True, ssb_msy=None, unfished_ssb=None)
    with pytest.raises(InputError, match="column ssb, year 202"):
        engine.advice(with_table(stock, "official", ssb=[None] * 4), from_official=True)


@pytest.mark.parametrize("rule", RULES)
def test_every_exhibit_can_be_shown(rule):
    options = {"rule": rule, "simulations": 50, "alternatives": ["A:", "B:fixed_f=0"], **ICES}
    assert_presentable(engine.advice(flounder(), rebuild_by=2032, **options))
    empty = scaled(without(ling(mean_recruitment=3e4, recruitment_sigma=0), "history"), numbers=0)
    assert_presentable(engine.advice(empty, advice_years=1, **options))


def test_ices_is_spoken_of_in_its_own_words(yearclass):
    options = "--rule", "ices", "--msy-btrigger", 40_000, "--b-lim", 24_000, "--alternative", "A:"
    text = yearclass.text("advice", FLOUNDER, *options)
    assert "Advised catch" in text
    assert [w for w in ("ABC", "OFL", "verfished,", "rebuilt", "SSBmsy") if w in text] == []


@given(root=some.floats(1e-6, 1), power=some.floats(0.2, 8))
def test_the_solver_stops_just_on_the_allowed_side(root, power):
    def spare(x):
        return root**power - x**power

    found = largest(spare, np.ones(1))
    assert spare(found) >= 0
    assert found == pytest.approx(root, rel=1e-10)
