"""The closed loop: its identities with `advice` and `project`, its caps and its refusals."""

import math
import tracemalloc
from statistics import NormalDist

import numpy as np
import pytest

import engine
from engine.dynamics.recruitment import DRAWN
from engine.exhibits.council.evaluate import in_years
from tests.council.projections.stocks import rows, varied_stock, with_table
from tests.council.strategies.stocks import NO_ERROR, cod, two_sexes
from tests.support import SAMPLES, SHARED, assert_presentable, needs_shared

CALM = NO_ERROR | {"recruitment_sigma": 0}
RULES = {
    "mid-atlantic": {"ssb_msy": 140_000},
    "new-england": {"rebuild_by": 2032, "ssb_msy": 120_000},
    "north-pacific": {"mean_recruitment": 45_000, "expected_catch": [9000, 11000]},
    "ices": {"msy_btrigger": 150_000, "b_lim": 105_000, "recruitment_model": "curve"},
    "pacific": {"unfished_ssb": 400_000},
}


def only(stock, **options):
    return engine.evaluate(stock, **options).truths[-1].strategies[0]


@pytest.mark.parametrize(("lag", "interval"), [(0, 1), (1, 3), (2, 1), (4, 2)])
@pytest.mark.parametrize("rule", RULES)
def test_with_no_error_limits_and_ssb_are_those_of_advice(rule, lag, interval):
    stock = cod(rule=rule, projection_years=11, **CALM | RULES[rule])
    ours = only(stock, data_lag=lag, advice_years=interval)
    theirs = engine.advice(stock, advice_years=interval if rule == "pacific" else 10).years
    assert ours.limit.mean[: len(theirs)] == pytest.approx([row.catch for row in theirs], rel=1e-8)
    assert ours.ssb.mean[: len(theirs)] == pytest.approx([row.ssb for row in theirs], rel=1e-8)


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_that_holds_with_sexes_fleets_and_recruits_of_earlier_years(lag):
    stock = two_sexes(first_age=3, recruitment_model="curve", projection_years=9, **NO_ERROR)
    theirs = engine.advice(stock, advice_years=8).years
    assert only(stock, data_lag=lag).limit.mean == pytest.approx([r.acl for r in theirs], rel=1e-8)


@pytest.mark.parametrize("lag", [0, 2])
@pytest.mark.parametrize(
    "settings", [{}, {"fixed_f": 0.1, "f_ages": "4-6"}, {"allocation": "Net=0.3,Hook=0.7"}]
)
def test_that_holds_with_fleets_that_have_years_of_their_own(settings, lag):
    stock = two_sexes(projection_years=7, current_catch=None, **NO_ERROR | settings)
    nan, fleets = np.nan, stock.tables["fleets"].to_lists()
    dated = {"year": [None, None, 2020, 2020, 2021, 2021, 2022, 2022], "fleet": fleets["fleet"] * 4}
    dated |= {"f": [*fleets["f"], 0.2, 0.02, *[nan] * 4], "catch": [*[nan] * 4, 40, 90, 30, nan]}
    stock = with_table(stock, "fleets", dated | {"f_share": [*[nan] * 4, 0.8, 0.2, 0.7, 0.3]})
    ours, theirs = only(stock, data_lag=lag), engine.advice(stock, advice_years=6).years
    for name in ("catch", "ssb", "f"):
        wanted = [getattr(row, name) for row in theirs]
        assert getattr(ours, name).mean == pytest.approx(wanted, rel=1e-7)


def test_a_new_assessment_starts_the_pacific_buffer_again():
    stock = cod(rule="pacific", unfished_ssb=1e5, projection_years=5, advice_years=2, **CALM)
    fresh = engine.advice(stock, advice_years=4).years
    ours = only(stock).limit.mean
    assert ours[2] / fresh[2].ofl == pytest.approx(fresh[0].buffer)


@pytest.mark.parametrize("lag", [1, 2])
def test_the_first_assessments_limits_are_those_of_advice_whatever_the_error(lag):
    stock = cod(simulations=50, projection_years=6, assessment_bias=1.2, data_lag=lag)
    limit = only(stock, truths=["Other:natural_mortality*=1.3"]).limit
    acl = [row.acl for row in engine.advice(stock).years]
    assert limit.p05[:3] == pytest.approx(acl, rel=1e-9)
    assert limit.p95[:3] == pytest.approx(acl, rel=1e-9)
    assert limit.sd[3] > 0


@pytest.mark.parametrize("model", ["mean", "curve", "empirical", "ensemble"])
@pytest.mark.parametrize(
    ("strategy", "scenario"), [("fixed_f=0.3", "f=0.3"), ("fixed_catch=25000", "catch=25000")]
)
def test_with_no_error_a_fixed_f_or_catch_gives_projects_summaries(strategy, scenario, model):
    stock = cod(recruitment_model=model, simulations=80, projection_years=20, seed=5, **NO_ERROR)
    ours = only(stock, strategies=[f"Fixed:{strategy}"], data_lag=0, advice_years=1)
    (theirs,) = engine.project(stock, scenarios=[scenario]).scenarios
    for name in ("ssb", "catch", "f"):
        for statistic in ("mean", "sd", "p05", "p50", "p95"):
            wanted = getattr(getattr(theirs, name), statistic)[1:]
            assert getattr(getattr(ours, name), statistic) == pytest.approx(wanted, 1e-7, 1e-6)


@pytest.mark.parametrize(("bias", "overrun"), [(1, 0), (1.15, 0.2)])
def test_the_chance_of_overfishing_is_the_one_that_p_star_promises(bias, overrun):
    sigma, p_star, normal = 0.3, 0.35, NormalDist()
    stock = cod(p_star=p_star, ofl_cv=math.sqrt(math.expm1(sigma**2)), assessment_sigma=sigma)
    stock = stock.with_settings(assessment_bias=bias, implementation_sigma=overrun)
    ours = only(stock, data_lag=0, advice_years=1, simulations=20_000, projection_years=7)
    shift = math.log(bias) + sigma * normal.inv_cdf(p_star) - overrun**2 / 2
    wanted = normal.cdf(shift / math.hypot(sigma, overrun))
    assert ours.probability_overfishing == pytest.approx(wanted, abs=4 * 0.5 / 20_000**0.5)


def test_a_cap_on_change_holds_but_not_below_the_threshold_or_after_a_closure():
    stock = cod(simulations=5, projection_years=20, max_change=0.05, implementation_sigma=0)
    limits = only(stock, ssb_msy=1).limit.paths
    assert np.abs(limits[:, 1:] / limits[:, :-1] - 1).max() == pytest.approx(0.05)
    free = only(stock, ssb_msy=1e6, max_change=None).limit.paths
    assert only(stock, ssb_msy=1e6).limit.paths == pytest.approx(free)
    assert only(stock, expected_catch=[0]).limit.mean[1] > 10_000


def test_a_stated_catch_has_no_overrun_and_a_limit_has():
    ours = only(cod(expected_catch=[5000], implementation_bias=1.2, projection_years=3, **CALM))
    assert ours.catch.mean == pytest.approx([5000, 1.2 * ours.limit.mean[1]])


def test_neither_sides_changes_reach_the_other():
    stock = cod(projection_years=8, **CALM)
    hopeful = {"Hopeful": {"fixed_catch": 9000, "mean_recruitment": 1e6, "spr_target": 0.1}}
    plain = only(stock, strategies={"Plain": {"fixed_catch": 9000}})
    assert only(stock, strategies=hopeful).long_term == plain.long_term
    poor = only(stock, truths={"Poor": {"mean_recruitment": 100, "weight*": 0.5}})
    assert poor.limit.mean[:3] == pytest.approx(only(stock).limit.mean[:3])


def test_draws_are_the_truth_and_are_not_divided_by_the_error():
    stock = cod(projection_years=2, assessment_bias=2, fixed_catch=9000, **CALM)
    numbers = np.outer([0.8, 1, 1.3], stock.tables["at_age"]["numbers"]).ravel()
    stock = with_table(
        stock, "draws", rows(draw=[1, 2, 3], age=stock.axes.ages) | {"numbers": numbers}
    )
    assert engine.evaluate(stock).simulations == 3
    (theirs,) = engine.project(stock, scenarios=["catch=9000"]).scenarios
    assert only(stock).ssb.mean == pytest.approx(theirs.ssb.mean[1:])


def test_answers_do_not_depend_on_threads_or_on_the_other_strategies(monkeypatch):
    stock, answers = cod(simulations=40, projection_years=9), []
    for threads, others in (("1", []), ("2", ["Other:rule=pacific"])):
        monkeypatch.setenv("YEARCLASS_THREADS", threads)
        answer = engine.evaluate(stock, strategies=[*others, "Ours:"]).to_dict()
        answers.append(answer["truths"][0]["strategies"][-1])
    assert answers[0] == answers[1]


def test_memory_does_not_grow_with_the_years():
    def peak(years):
        tracemalloc.start()
        engine.evaluate(cod(simulations=5000, projection_years=years, data_lag=3))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(20)
    assert peak(100) < 1.1 * peak(20)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (["--strategy", "A:assessment_bias=2"], "assessment_bias"),
        (["--strategy", "A:seed=2"], "seed"),
        (["--truth", "A:projection_years=5"], "projection_years"),
        (["--truth", "A:natural_mortalty*=2"], "Did you mean natural_mortality"),
        (["--truth", "A:steepness*=2"], "steepness"),
        (["--truth", "A:maturity*=2"], 'Truth "A"'),
        (["--truth", "M*=2"], "truth"),
        (["--strategy", "A:", "--strategy", "A:fixed_f=0"], "twice"),
        (["--strategy", "A:rule=ices"], "msy_btrigger"),
        (["--rule", "tier-5"], "rule"),
        (["--max-change", "20"], "20%"),
        (["--projection-years", "1"], "projection_years"),
        (["--simulations", "100000", "--projection-years", "1000"], "steps of work"),
    ],
)
def test_refusals_name_their_cause(yearclass, options, named):
    assert named in yearclass.refusal("evaluate", SAMPLES / "simulated_cod_2024", *options)


def test_several_regions_are_refused():
    with pytest.raises(engine.InputError, match="one region"):
        engine.evaluate(varied_stock(rule="new-england"))


@pytest.mark.parametrize("settings", [{"simulations": 20}, CALM | {"projection_years": 2}])
def test_every_exhibit_can_be_shown_and_says_what_is_imitated(settings):
    strategies, truths = ["Closed:fixed_f=0", "Greedy:fixed_catch=90000"], ["Lag:data_lag=3"]
    result = engine.evaluate(cod(**settings), strategies=strategies, truths=truths)
    assert_presentable(result)
    closed = result.truths[0].strategies[0].long_term
    assert (closed.catch_variation, closed.probability_closed) == (None, 1)
    assert "imitated, not refitted" in result.assumptions[0]
    assert any("no strategy can collapse" in warning for warning in result.warnings)
    assert any("no use for data_lag" in warning for warning in result.warnings)


def test_shares_of_years_in_words():
    shares = 0, 0.004, 0.012, 0.094, 0.1, 0.31, 0.96, 1
    assert [in_years(share) for share in shares] == [
        *("not seen", "under 1 year of 100", "1 year of 100", "9 years of 100", "1 year of 10"),
        *("3 years of 10", "nearly every year", "every year"),
    ]


@needs_shared
@pytest.mark.parametrize(
    "folder",
    ["ss3/black_rockfish_2023", "ss3/vermilion_snapper", "spm/ocean_perch_2023"],
)
def test_with_no_error_an_assessments_own_forecast_comes_out(folder):
    stock = engine.read_stock(SHARED / "corpus" / folder)
    if stock.settings.recruitment_model in DRAWN:
        stock = stock.with_settings(recruitment_model="mean")
    theirs = engine.advice(stock, advice_years=6).years
    ours = only(stock, advice_years=6, projection_years=7, **CALM)
    assert ours.catch.mean == pytest.approx([row.catch for row in theirs], rel=1e-6)
    assert ours.ssb.mean == pytest.approx([row.ssb for row in theirs], rel=1e-6)
