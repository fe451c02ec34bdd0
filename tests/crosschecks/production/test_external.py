"""External production against a plain reading of its equations, solved by scipy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import engine
from engine.crosschecks.production.external.kernels import lag_coefficients
from tests.simulator import stock_of
from tests.support import assert_presentable


def simulated(a=0.8, b=-4e-4, lags=(), years=40, seed=1, noise=25.0, gap=None):
    """Catches are whatever makes the chosen production true of a set path of biomass."""
    rng = np.random.default_rng(seed)
    biomass = 900 + 600 * np.cos(np.arange(years + 1) / 6)
    errors = np.convolve(rng.normal(0, noise, years + 1), [1, *lags])[: years + 1]
    catch = a * biomass + b * biomass**2 + errors - np.append(np.diff(biomass), 0)
    if gap:
        biomass[gap] = np.nan
    history = {"year": 1980 + np.arange(years + 1), "catch": catch, "biomass": biomass}
    return stock_of({"history": history})


def fit(stock, **options):
    return engine.fit(stock, model="external", **options)


def weighted_errors(result, a, b, lags):
    errors = {}
    for year, biomass, made in zip(result.years, result.biomass, result.production, strict=True):
        lingering = sum(each * errors.get(year - lag, 0) for lag, each in enumerate(lags, 1))
        errors[year] = made - a * biomass - b * biomass**2 - lingering
    return np.sqrt(result.weights) * list(errors.values())


def solved(errors, start, **bounds):
    tight = dict.fromkeys(("xtol", "ftol", "gtol"), 1e-13) | bounds
    return optimize.least_squares(errors, start, x_scale=np.abs(start), jac="3-point", **tight)


def least_stable_rss(errors, other, order):
    """Over one curve parameter and the partial coefficients, which keep the filter stable."""

    def by_partials(point):
        lags = np.empty(0)
        for partial in point[1:]:
            lags = np.append(lags + partial * lags[::-1], partial)
        return errors([point[0], *lags])

    high = np.array([np.inf, *[0.95] * order])
    starts = ([other, *[partial] * order] for partial in (0.1, 0.8))
    return min(2 * solved(by_partials, start, bounds=(-high, high)).cost for start in starts)


@pytest.mark.parametrize("lags", [(), (0.5,), (0.7, 0.3), (0.6, 0.4, 0.3)])
def test_estimates_and_intervals_with_weights_and_a_gap(lags):
    stock = simulated(lags=lags, gap=12, seed=3)
    result = fit(stock, ma=len(lags), year_weights={"1980-1988": 0.25}, level=0.9)
    assert result.years.size == 38
    assert result.weights.tolist() == [0.25] * 9 + [1] * 29

    def errors(f_msy, b_msy, *ma):
        return weighted_errors(result, 2 * f_msy, -f_msy / b_msy, ma)

    best = solved(lambda point: errors(*point), [0.4, 1000, *lags])
    assert [result.f_msy, result.b_msy, *result.ma] == pytest.approx(
        list(best.x), rel=1e-5, abs=1e-5
    )
    assert result.rss == pytest.approx(2 * best.cost, rel=1e-9)
    freedom = 38 - best.x.size
    t, variance = stats.t.ppf(0.95, freedom), result.rss / freedom
    margin = t * np.sqrt(variance * np.linalg.inv(best.jac.T @ best.jac)[1, 1])
    assert np.array(result.intervals["delta"]["b_msy"]) == pytest.approx(
        result.b_msy + np.array([-margin, margin]), rel=1e-5
    )
    held = {
        "f_msy": (lambda end, free: (end, *free), result.b_msy),
        "b_msy": (lambda end, free: (free[0], end, *free[1:]), result.f_msy),
        "msy": (lambda end, free: (free[0], end / free[0], *free[1:]), result.f_msy),
    }
    for name, (point, other) in held.items():
        profile = result.intervals["profile"][name]
        for end in profile:
            rss = least_stable_rss(lambda x, p=point, e=end: errors(*p(e, x)), other, len(lags))
            assert np.sqrt((rss - result.rss) / variance) == pytest.approx(t, rel=1e-4)
    assert_presentable(result)


def test_all_four_intervals_agree_in_a_long_series():
    result = fit(simulated(lags=(0.6, 0.4, 0.3), years=300, gap=12), ma=3)
    for name, profile in result.intervals["profile"].items():
        for by_quantity in result.intervals.values():
            assert by_quantity[name] == pytest.approx(profile, abs=0.1 * np.ptp(profile))


def test_the_best_of_several_minima_is_found_but_no_explosive_one():
    def local(seed, lags):
        stock = simulated(lags=lags, gap=12, seed=seed)
        ours = fit(stock, ma=len(lags), year_weights={"1980-1988": 0.25}, bootstraps=0)
        start = [0.8, -4e-4, *lags]
        return ours, solved(lambda p: weighted_errors(ours, p[0], p[1], p[2:]), start)

    ours, nearest = local(2, (0.6, 0.4, 0.3))
    assert ours.rss < 0.95 * 2 * nearest.cost
    ours, explosive = local(1, (0.5,))
    assert ours.ma[0] == 0.95 < 1.5 < explosive.x[2]
    assert any("on its limit" in said for said in ours.warnings)


def test_the_posterior_of_a_plain_regression_is_students_t():
    result = fit(simulated(years=12), ma=0, bootstraps=0)
    delta = result.intervals["delta"]["f_msy"]
    assert result.mcmc.ess >= 1000
    assert result.intervals["mcmc"]["f_msy"] == pytest.approx(delta, abs=0.03 * np.ptp(delta))
    assert result.intervals["bootstrap"] is None


@given(st.lists(st.floats(-0.95, 0.95), min_size=1, max_size=3))
def test_the_error_filter_never_explodes(partials):
    lags = np.empty(len(partials))
    lag_coefficients(np.array([0, 0, *partials], float), lags)
    assert np.abs(np.roots([1, *lags])).max() < 1


@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from([1e-6, 1e6]))
def test_the_unit_only_scales_the_answer(seed, unit):
    stock = simulated(seed=seed, years=15)
    history = {name: unit * stock.series(name) for name in ("catch", "biomass")}
    scaled = fit(stock_of({"history": history | {"year": stock.years}}), bootstraps=0)
    plain = fit(stock, bootstraps=0)
    assert [scaled.f_msy, scaled.msy] == pytest.approx([plain.f_msy, unit * plain.msy], rel=1e-5)


def test_the_order_is_chosen_by_test():
    orders = [fit(simulated(seed=seed, years=400), bootstraps=0).ma.size for seed in range(6)]
    assert orders.count(0) >= 4  # each of three tests at 5% may be fooled
    assert fit(simulated(lags=(0.7,), years=100), bootstraps=0).ma == pytest.approx([0.7], abs=0.15)
    assert fit(simulated(lags=(0.7,), years=9), bootstraps=0).ma.size == 0


def test_production_without_a_bend_is_linear():
    result = fit(simulated(a=0.6, b=1e-4))
    answer = result.to_dict()
    assert (answer["curve"], answer["b"], answer["b_msy"], answer["msy"]) == ("linear", *[None] * 3)
    for by_quantity in answer["intervals"].values():
        assert (by_quantity["b_msy"], by_quantity["msy"]) == (None, None)
        assert by_quantity["f_msy"][0] < answer["f_msy"] < by_quantity["f_msy"][1]
    assert "linear" in answer["warnings"][0]
    assert_presentable(result)


def test_a_forced_curve_that_bends_upward_has_no_peak():
    result = fit(simulated(a=0.6, b=1e-4), curve="schaefer", ma=0)
    assert result.b > 0
    assert (result.b_msy, result.msy) == (None, None)
    assert "no peak" in result.warnings[0]
    assert_presentable(result)


def test_a_faint_bend_leaves_bmsy_without_an_upper_limit():
    result = fit(simulated(a=0.7, b=-3e-5, years=15, noise=50), curve="schaefer", ma=0)
    assert [result.intervals[way]["b_msy"][1] for way in ("profile", "bootstrap")] == [None, None]
    assert any("extrapolation" in said for said in result.warnings)
    assert_presentable(result)


def test_a_stock_that_only_shrinks_has_no_reference_points():
    biomass = 1000 * np.cumprod(np.random.default_rng(1).uniform(0.85, 0.9, 12))
    history = {"year": np.arange(2000, 2012), "catch": np.ones(12), "biomass": biomass}
    result = fit(stock_of({"history": history}))
    assert (result.f_msy, result.msy, result.negative_share) == (None, None, 1)
    assert_presentable(result)


def test_exact_data_give_the_exact_curve():
    result = fit(simulated(noise=0), proxy_f=0.25)
    assert [result.f_msy, result.b_msy, result.proxy_b_msy] == pytest.approx([0.4, 1000, 1600])
    assert_presentable(result)


def test_the_catch_factor_multiplies_the_catch():
    stock = simulated(years=10)
    expected = np.diff(stock.series("biomass")) + 0.8 * stock.series("catch")[:-1]
    assert fit(stock, catch_factor=0.8, bootstraps=0).production == pytest.approx(expected)


def changed(**columns):
    stock = simulated(years=9)
    return stock_of({"history": {**stock.table("history"), **columns}})


def test_a_weight_outside_the_years_fitted_warns_and_changes_nothing():
    result = fit(changed(), year_weights=["1950-1960=0.5"])
    assert result.rss == fit(changed()).rss
    assert any("1950-1960" in said for said in result.warnings)


def test_an_option_of_another_model_is_not_dropped_in_silence():
    assert "no use for shape, funnel" in fit(changed(), shape=1, funnel=5).warnings[-1]
    assert not any("no use" in said for said in fit(changed(), ma=1, level=0.9).warnings)


def test_the_last_catch_is_not_needed():
    assert fit(changed(catch=[400.0] * 9 + [np.nan])).years.size == 9


@pytest.mark.parametrize(
    ("stock", "options", "said"),
    [
        (changed(biomass=[np.nan] * 10), {}, "no biomass"),
        (changed(biomass=[5.0] * 10), {}, "never changes"),
        (changed(biomass=[5.0] * 9 + [0]), {}, "biomass, year 1989"),
        (changed(catch=[5.0, np.nan] * 5), {}, "catch, year 1981"),
        (changed(), {"fit_years": "1980-1984", "ma": 2}, "only 4 pairs"),
        (simulated(years=200), {"bootstraps": 100_000}, "limit"),
    ],
)
def test_refusals(stock, options, said):
    with pytest.raises(engine.InputError, match=said):
        fit(stock, **options)
