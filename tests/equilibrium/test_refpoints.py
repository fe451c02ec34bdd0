"""Reference points of plain stocks, against an independent model and their own definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis.strategies import floats

import engine
from engine.equilibrium.refpoints import compare_refpoints
from engine.workspace.samples import sample_stock
from tests.pages import charts_on, run_page
from tests.plain_model import PlainModel
from tests.simulator import Truth, simulate, stock_of
from tests.support import SAMPLES, assert_presentable

FINE = np.append(0, np.geomspace(1e-4, 5, 3000))


def plain_stock(ages=6, **changes):
    columns = {
        "age": np.arange(1, ages + 1),
        "weight": np.linspace(0.2, 3, ages),
        "selectivity": np.linspace(0.2, 1, ages),
        "maturity": np.linspace(0, 1, ages),
        "natural_mortality": np.full(ages, 0.2),
    }
    settings = {name: changes.pop(name) for name in list(changes) if name not in columns}
    return stock_of({"at_age": columns | changes}, **settings)


def random_stock(seed):
    random = np.random.default_rng(seed)
    ages = int(random.integers(2, 30))
    return plain_stock(
        ages,
        weight=np.sort(random.uniform(0.01, 9, ages)),
        selectivity=random.uniform(0, 1, ages) ** 3 * random.choice([0.3, 1, 4]),
        maturity=np.sort(random.uniform(0, 1, ages)),
        natural_mortality=random.uniform(0.02, 0.7, ages),
        plus_group=bool(random.integers(2)),
        f_before_spawning=random.uniform(),
        m_before_spawning=random.uniform(),
        spr_target=random.uniform(0.1, 0.8),
        steepness=random.uniform(0.21, 1),
        stock_recruit=random.choice(["beverton_holt", "ricker"]),
    )


@pytest.mark.parametrize("seed", range(80))
def test_every_point_is_that_of_a_brute_force_search(seed):
    stock = random_stock(seed)
    model, settings = PlainModel.of(stock), stock.settings
    expected = {
        "f_spr": model.f_spr(settings.spr_target),
        "f_01": model.f_01(FINE),
        "f_max": model.f_peak(FINE),
        "f_msy": model.f_peak(FINE, settings.steepness, settings.stock_recruit == "ricker"),
    }
    for name, point in engine.refpoints(stock).points.items():
        assert (point is None) == (expected[name] is None), name
        if point:
            assert point.f == pytest.approx(expected[name], rel=1e-6), name
            sums = point.ssb_per_recruit, point.yield_per_recruit
            assert sums == pytest.approx(model.sums(point.f), rel=1e-10), name


@given(m=floats(0.01, 1), target=floats(0.2, 0.9))
def test_fish_alike_at_every_age_have_a_closed_form(m, target):
    ones = np.ones(5)
    stock = plain_stock(5, weight=ones, selectivity=ones, maturity=ones, natural_mortality=m * ones)
    point = engine.refpoints(stock, spr_target=target).f_spr
    survival = 1 - (1 - np.exp(-m)) / target
    if survival < np.exp(-m - 5):
        assert point is None
    else:
        assert point.f == pytest.approx(-np.log(survival) - m, rel=1e-9)
        assert point.yield_per_recruit == pytest.approx(point.f / (point.f + m), rel=1e-9)


@given(scale=floats(0.5, 50))
def test_selectivity_is_used_as_given(scale):
    one = engine.refpoints(plain_stock())
    other = engine.refpoints(plain_stock(selectivity=np.linspace(0.2, 1, 6) * scale))
    for name in ("f_spr", "f_01", "f_max"):
        assert other.points[name].f * scale == pytest.approx(one.points[name].f, rel=1e-8)


def test_of_two_peaks_the_higher_is_fmax():
    # Light fishing takes a few giants; heavy fishing takes the many young before they die.
    stock = plain_stock(
        4, weight=[1, 1, 1, 60], selectivity=[1, 0, 0, 30], natural_mortality=[0.2] * 4
    )
    model = PlainModel.of(stock)
    assert engine.refpoints(stock).f_max.f == pytest.approx(model.f_peak(FINE), rel=1e-6)


def test_an_age_with_no_deaths_at_all_is_no_division_by_zero():
    mortality, selectivity = [0, 0.2, 0.2, 0.2, 0.2, 0.2], [0, 1, 1, 1, 1, 1]
    exact = engine.refpoints(plain_stock(natural_mortality=mortality, selectivity=selectivity))
    mortality[0] = 1e-12
    near = engine.refpoints(plain_stock(natural_mortality=mortality, selectivity=selectivity))
    assert exact.f_max.yield_per_recruit == pytest.approx(near.f_max.yield_per_recruit)


def test_points_that_do_not_exist_say_so():
    result = engine.refpoints(plain_stock(selectivity=np.zeros(6), steepness=0.7))
    assert set(result.points.values()) == {None}
    assert sum("does not exist" in warning for warning in result.warnings) == 4
    assert_presentable(result)


def test_at_steepness_one_fmsy_is_fmax_and_says_so():
    result = engine.refpoints(plain_stock(steepness=1))
    assert result.f_msy.f == pytest.approx(result.f_max.f)
    assert result.f_msy.yield_ is None
    assert any("only Fmax" in warning for warning in result.warnings)


def test_msy_is_where_a_long_simulation_settles():
    truth = Truth(recruitment_sigma=0.0)
    point = engine.refpoints(simulate(truth).stock()).f_msy
    ends = [
        simulate(Truth(f=np.full(300, point.f * factor), recruitment_sigma=0.0))
        for factor in (0.98, 1, 1.02)
    ]
    assert (ends[1].catch[-1], ends[1].ssb[-1]) == pytest.approx((point.yield_, point.ssb))
    assert ends[0].catch[-1] < point.yield_ > ends[2].catch[-1]


@pytest.mark.parametrize("plus_group", [True, False])
def test_expected_yield_follows_each_cohort(plus_group):
    recruits = np.random.default_rng(1).uniform(10, 90, 25)
    recruits[7] = np.nan
    history = {"year": np.arange(2000, 2025), "recruits": recruits}
    at_age = dict(plain_stock().tables["at_age"])
    stock = stock_of({"at_age": at_age, "history": history}, plus_group=plus_group)
    result = engine.refpoints(stock, f_before_spawning=0.3)
    fishing = result.f_spr.f * at_age["selectivity"]
    z, numbers, rows = fishing + 0.2, np.zeros(6), []
    mean = np.nanmean(recruits)
    for entering in np.append(np.full(300, mean), np.nan_to_num(recruits, nan=mean)):
        survivors = numbers * np.exp(-z)
        numbers = np.append(entering, survivors[:-1])
        numbers[-1] += survivors[-1] * plus_group
        catch = numbers * fishing / z * (1 - np.exp(-z)) @ at_age["weight"]
        rows.append(
            (catch, numbers * np.exp(-0.3 * fishing) @ (at_age["weight"] * at_age["maturity"]))
        )
    answer = [(row["yield"], row["ssb"]) for row in result.to_dict()["expected"]]
    np.testing.assert_allclose(answer, np.delete(rows[300:], 7, axis=0), rtol=1e-10)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--spr-target", "1"], "spr_target"),
        (["--spr-target", "35"], "below 1"),
        (["--steepness", "0.2"], "steepness"),
        (["--steepness", "1.2"], "at most 1"),
        (["--set", "natural_mortality=0"], "plus group"),
        (["--set", "maturity=0"], "no fish ever spawns"),
    ],
)
def test_refusals_name_their_cause(yearclass, options, words):
    assert words in yearclass.refusal("refpoints", SAMPLES / "bluefish_2017", *options)


def test_results_can_be_shown_alone_and_together():
    pair = sample_stock("simulated_cod_2021"), sample_stock("simulated_cod_2024")
    assert_presentable(engine.refpoints(pair[1]))
    assert_presentable(compare_refpoints(*pair))
    assert_presentable(compare_refpoints(sample_stock("summer_flounder_2013"), pair[1]))


@pytest.mark.parametrize("view", ["curves", "msy", "spr_targets", "expected"])
def test_the_page_draws_each_view(view):
    pair = sample_stock("simulated_cod_2021"), sample_stock("simulated_cod_2024")
    assert charts_on(run_page("reference_points", *pair, choices={"refpoints.view": view})) == 1


def test_the_page_says_what_a_stock_lacks_and_offers_a_sample():
    app = run_page("reference_points", stock_of({"history": {"year": [2000], "catch": [1]}}))
    assert "has no table at" in app.info[0].value
    next(button for button in app.button if "Open a sample" in button.label).click().run()
    assert charts_on(app) == 1
