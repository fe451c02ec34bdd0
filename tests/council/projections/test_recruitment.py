"""Each model of future recruits, starting draws, and the repeatability of luck."""

import numpy as np
import pytest

import engine
from engine.projection import simulator
from engine.projection.fishing import Rate
from engine.projection.simulator import Simulator
from tests.council.projections.stocks import rows, small_stock, varied_stock, with_table


def drawn(stock, years=3, **settings):
    """Recruits [year, region, simulation] from the second year on."""
    simulator = Simulator(stock.with_settings(**{"simulations": 40_000} | settings))
    return np.array([year.recruits for year in simulator.years([Rate(0.1)] * (years + 1))])[1:]


def test_inverse_gaussian_keeps_each_regions_two_means_and_draws_them_apart():
    stock = varied_stock(ages=2)
    recruits, past = drawn(stock, 1, recruitment_model="inverse_gaussian")[0], stock.past_recruits
    assert recruits.mean(axis=1) == pytest.approx(past.by_region.mean(axis=0), rel=0.015)
    assert (1 / recruits).mean(axis=1) == pytest.approx((1 / past.by_region).mean(axis=0), 0.015)
    assert np.corrcoef(recruits) == pytest.approx(np.eye(3), abs=0.03)


def test_inverse_gaussian_of_equal_recruits_is_constant():
    recruits = drawn(small_stock(recruits=(0.1,) * 3), recruitment_model="inverse_gaussian")
    assert recruits == pytest.approx(0.1, rel=1e-15)


def test_empirical_takes_one_past_year_for_all_regions():
    stock = varied_stock(ages=2, first_recruitment_year=2011)
    seen, counts = np.unique(
        drawn(stock, 1, recruitment_model="empirical")[0].T, axis=0, return_counts=True
    )
    assert np.array_equal(seen, np.unique(stock.past_recruits.by_region, axis=0))
    assert counts == pytest.approx([4000] * 10, rel=0.07)


def test_empirical_cdf_is_linear_between_the_sorted_totals():
    recruits = drawn(small_stock(), recruitment_model="empirical_cdf")
    levels = np.array([0, 1, 2, 3, 4, 5, 6]) / 6
    assert np.quantile(recruits, levels) == pytest.approx([50, 75, 100, 125, 150, 275, 400], 0.02)


@pytest.mark.parametrize("bias_correction", [True, False])
def test_lognormal_deviations_keep_their_sd_and_autocorrelation(bias_correction):
    settings = {"recruitment_sigma": 0.6, "recruitment_autocorrelation": 0.7}
    logs = np.log(drawn(small_stock(), bias_correction=bias_correction, **settings)[:, 0] / 175)
    assert logs.mean(axis=1) == pytest.approx([-0.18 * bias_correction] * 3, abs=0.015)
    assert logs.std(axis=1) == pytest.approx([0.6] * 3, rel=0.02)
    assert np.corrcoef(logs)[0] == pytest.approx([1, 0.7, 0.49], abs=0.02)


def test_no_recruits_is_one_run_whatever_sigma_is():
    result = engine.project(small_stock(), recruitment_model="zero", recruitment_sigma=1)
    assert (result.simulations, result.seed) == (1, None)
    assert result.scenarios[0].recruits.mean.tolist() == [100] + [0] * 14


@pytest.mark.parametrize("spatial", ["global", "local"])
def test_the_curve_reads_history_until_the_projection_has_spawned(spatial):
    stock = varied_stock(first_age=3, recruitment_model="curve", spatial=spatial, steepness=0.7)
    run = engine.project(stock, scenarios=["f=0.1"], projection_years=5)
    unfished = engine.project(stock, equilibrium_f=0, projection_years=1).scenarios[0]
    past = stock.tables["history"]["ssb"].reshape(3, -1)[:, -3:-1]
    ours, r0 = run.scenarios[0], 2500
    if spatial == "local":
        ours, unfished, past = ours.regions["R1"], unfished.regions["R1"], past[1:2]
        r0 *= stock.recruitment_shares[1]
    ssb = np.append(past.sum(axis=0), ours.ssb.mean[:2])
    expected = 2.8 * r0 * ssb / (0.3 * unfished.ssb.mean[0] + 2.5 * ssb)
    assert ours.recruits.mean[1:] == pytest.approx(expected, rel=1e-12)
    assert run.warnings == []


def test_the_curve_warns_when_history_lacks_the_spawners():
    stock = varied_stock(first_age=3, recruitment_model="curve", terminal_year=2030)
    result = engine.project(stock)
    assert "no ssb for 2028, 2029" in result.warnings[0]
    assert len(set(result.scenarios[0].recruits.mean[1:4])) == 1


def with_draws(scales=(3, 1, 2), **settings):
    columns = rows(draw=(7, 2, 5), age=(1, 2, 3))
    columns["numbers"] = np.outer(scales, [100, 60, 90]).ravel()
    return with_table(small_stock(**settings), "draws", columns)


def test_draws_run_once_each_and_are_summarised_exactly():
    result = engine.project(with_draws(), scenarios=["f=0.2"], simulations=50, ssb_limit=700)
    ssb, each = result.scenarios[0].ssb, 330 * np.array([1, 2, 3])
    assert (result.simulations, result.seed) == (3, None)
    assert (ssb.mean[0], ssb.sd[0]) == pytest.approx((each.mean(), each.std()))
    assert ssb.quantiles[:, 0] == pytest.approx(np.quantile(each, [0.05, 0.25, 0.5, 0.75, 0.95]))
    assert result.scenarios[0].probability_below_limit[0] == pytest.approx(2 / 3)


def test_simulations_cycle_through_the_draws_in_their_order():
    simulator = Simulator(with_draws(recruitment_sigma=0.3, simulations=5004))
    assert simulator.paths([Rate(0.1)]).ssb[0] / 330 == pytest.approx(np.resize([3, 1, 2], 5004))
    assert "first 2 of the 3" in engine.project(simulator.stock, simulations=2).warnings[-1]


def test_current_f_is_each_draws_own():
    stock = with_draws(current_f=None, current_catch=100)
    f = engine.project(stock, scenarios=["f=current"], single_paths=3).scenarios[0].f.paths
    assert np.all(f == f[:, :1])
    assert f[0, 0] < f[2, 0] < f[1, 0]


@pytest.mark.parametrize("model", ["curve", "inverse_gaussian", "empirical"])
def test_one_thread_and_two_give_identical_results(monkeypatch, model):
    stock = varied_stock(recruitment_model=model, recruitment_sigma=0.5, simulations=11_000)
    monkeypatch.setattr(simulator, "LONG_JOB", 0)
    answers = []
    for threads in "12":
        monkeypatch.setenv("YEARCLASS_THREADS", threads)
        result = engine.project(stock, scenarios=["threshold", "catch=900"], projection_years=5)
        answers.append(result.to_dict())
    assert answers[0] == answers[1]


@pytest.mark.parametrize("model", ["mean", "inverse_gaussian", "empirical", "empirical_cdf"])
def test_luck_depends_only_on_the_seed_simulation_year_and_region(model):
    stock = varied_stock(recruitment_model=model, recruitment_sigma=0.5, simulations=9)

    def paths(scenarios, **settings):
        return (
            engine.project(stock, scenarios=scenarios, single_paths=9, **settings)
            .scenarios[-1]
            .ssb.paths
        )

    alone = paths(["catch=500"])
    among = paths(["f=0", "catch=500"], simulations=100, projection_years=20)
    assert np.array_equal(alone, among[:, :15])
    assert not np.array_equal(alone, paths(["catch=500"], seed=0))
