import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.strategies import floats, integers, sampled_from
from scipy import optimize, stats

import engine
from engine.crosschecks.production import statistics
from engine.crosschecks.production.least_squares.estimator import lowess, upper_hull
from engine.exhibits import catalogue
from engine.workspace.samples import sample_stock
from tests.production_simulator import (
    SAMPLES,
    Truth,
    carrying_capacity,
    down_and_back,
    one_way,
    sample,
    surplus,
)
from tests.simulator import stock_of
from tests.support import SAMPLES as FOLDERS
from tests.support import assert_presentable

INFORMATIVE = FOLDERS / "simulated_informative"
NOISY = Truth(effort=down_and_back(25), catchability=(("survey", 0.001),), noise=0.2, seed=4)
WANDERING = Truth(noise=0, process_noise=0.04, catchability=(("survey", 0.001),))


def fitted(history, **options):
    return engine.fit(stock_of({"history": history}), **{"bootstraps": 0} | options)


def residuals(history, f_msy, b_msy, shape=2, depletion=1):
    """Weighted, by a route that shares nothing with the engine."""
    biomass = [depletion * carrying_capacity(b_msy, shape)]
    for catch in history["catch"][:-1]:
        biomass.append(max(biomass[-1] + surplus(biomass[-1], f_msy, b_msy, shape) - catch, 1e-9))
    errors, weights = [], []
    for column in (column for column in history if column.startswith("index_")):
        seen = ~np.isnan(history[column])
        cv = history.get(column.replace("index", "cv"), np.ones(seen.size))[seen]
        logs = np.log(history[column] / biomass)[seen]
        weights.append(1 / np.log1p(cv**2))
        errors.append(logs - np.average(logs, weights=weights[-1]))
    weights = np.concatenate(weights)
    return np.concatenate(errors) * np.sqrt(weights / weights.mean())


@settings(max_examples=20)
@given(floats(0.05, 0.4), sampled_from([0.6, 1, 1.188, 2, 3]), integers(20, 60))
def test_exact_data_give_back_the_truth(f_msy, shape, years):
    truth = Truth(effort=down_and_back(years), f_msy=f_msy, shape=shape, noise=0)
    result = fitted(truth.history(), model="pella", shape=shape)
    assert (result.f_msy, result.b_msy) == pytest.approx((f_msy, truth.b_msy), rel=1e-5)
    assert result.k == pytest.approx(carrying_capacity(truth.b_msy, shape), rel=1e-5)
    assert result.r == pytest.approx(shape * f_msy, rel=1e-5)
    assert result.best.catchability == pytest.approx([0.0004, 0.00025], rel=1e-5)


@pytest.mark.parametrize("asked", [0.6, "estimate", "uniform:0.2,1"])
def test_a_stock_that_starts_depleted(asked):
    result = fitted(Truth(depletion=0.6, noise=0).history(), initial_depletion=asked)
    assert (result.best.initial_depletion, result.msy) == pytest.approx((0.6, 10_000), rel=1e-5)
    assert ("takes no prior" in " ".join(result.warnings)) == (":" in str(asked))


def test_a_stock_held_near_collapse_for_decades_is_still_found():
    history = Truth(effort=np.r_[np.full(50, 1.6), np.full(15, 0.3)], f_msy=0.25).history()
    result = fitted(history, surface=30)
    assert result.best.rss <= np.sum(residuals(history, 0.25, 50_000) ** 2)
    assert result.msy == pytest.approx(0.25 * 50_000, rel=0.05)
    assert "thinner than" in " ".join(result.warnings)
    band, (low, high) = result.control_rule(np.array([1e6])), result.intervals["profile"]["f_msy"]
    assert band.f_low[0] < low < high < band.f_high[0]


def test_weights_gaps_and_delta_intervals_match_scipy():
    history = Truth(depletion=0.8).history()
    history["index_spring"][:12] = history["index_autumn"][30:] = np.nan
    history |= {"cv_spring": np.linspace(0.1, 0.4, 45), "cv_autumn": np.full(45, 0.2)}
    result = fitted(history, initial_depletion="estimate", level=0.9)
    theirs = optimize.least_squares(
        lambda x: residuals(history, x[0], 1e5 * x[1], 2, x[2]),
        [0.2, 0.5, 0.8],
        jac="3-point",
        diff_step=1e-7,
        ftol=1e-14,
    )
    assert result.best.rss == pytest.approx(2 * theirs.cost, rel=1e-8)
    freedom = 63 - 5
    covariance = np.linalg.inv(theirs.jac.T @ theirs.jac) * 2 * theirs.cost / freedom
    slopes = {
        "f_msy": [1, 0, 0],
        "b_msy": [0, 1e5, 0],
        "msy": [result.b_msy, 1e5 * result.f_msy, 0],
    }
    for name, slope in slopes.items():
        low, high = result.intervals["delta"][name]
        reach = stats.t.ppf(0.95, freedom) * np.sqrt(slope @ covariance @ slope)
        assert (high - low) / 2 == pytest.approx(reach, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_no_point_of_a_dense_grid_beats_the_fit(seed):
    history = Truth(effort=one_way(18), noise=0.25, seed=seed).history()
    model = fitted(history).model
    rates, sizes = np.geomspace(0.005, 0.995, 120), np.geomspace(*model.box("b_msy"), 600)
    grid = np.array([model.rss_across(rate, sizes) for rate in rates])
    assert grid[70, 300] == pytest.approx(np.sum(residuals(history, rates[70], sizes[300]) ** 2))
    if isinstance(best := model.estimate(), str):
        assert "limit of the search" in best
        assert grid.min(axis=1).argmin() not in range(12, 108)
    else:
        assert best.rss <= grid.min()


@pytest.mark.parametrize("name", statistics.QUANTITIES)
def test_profile_ends_lie_where_the_refitted_squares_reach_t(name):
    history = NOISY.history()
    result, rates = fitted(history), np.geomspace(0.1, 0.4, 301)
    for end in result.intervals["profile"][name]:

        def squares(free, end=end):
            point = {"f_msy": (end, 1e4 / free), "b_msy": (free, end), "msy": (free, end / free)}
            return np.sum(residuals(history, *point[name]) ** 2)

        at = np.argmin([squares(rate) for rate in rates])
        least = optimize.minimize_scalar(squares, rates[at - 1 : at + 2]).fun
        tau = np.sqrt((least / result.best.rss - 1) * 22)
        assert tau == pytest.approx(stats.t.ppf(0.975, 22), rel=1e-3)


def test_intervals_cover_the_truth_about_as_often_as_they_claim():
    hits = {"delta": 0, "profile": 0, "bootstrap": 0}
    for seed in range(100):
        result = fitted(
            Truth(effort=down_and_back(30), seed=seed).history(), level=0.8, bootstraps=200
        )
        for method, intervals in result.intervals.items():
            hits[method] += intervals["msy"][0] < 10_000 < intervals["msy"][1]
    assert all(70 <= count <= 90 for count in hits.values()), hits


def test_process_error_is_the_regression_and_its_surface_has_the_best_q():
    history = WANDERING.history()
    history["index_survey"][20] = np.nan
    result = fitted(history, error="process", surface=7, bootstraps=500)
    index, pairs = history["index_survey"], ~np.isnan(np.diff(history["index_survey"]))
    design = np.column_stack([index, -(index**2), -history["catch"]])[:-1][pairs]
    change = np.diff(index)[pairs]
    (a, b, q), (rss,), *_ = np.linalg.lstsq(design, change)
    answer = result.to_dict()
    assert [answer[key] for key in ("n", "f_msy", "b_msy", "rss")] == pytest.approx(
        [42, a / 2, a / (2 * b * q), rss]
    )
    assert answer["biomass"][20] is None
    intervals = result.intervals
    assert intervals["profile"]["f_msy"] == pytest.approx(intervals["delta"]["f_msy"], rel=1e-4)
    assert intervals["bootstrap"]["f_msy"] == pytest.approx(intervals["delta"]["f_msy"], rel=0.05)
    qs, grid = q * np.geomspace(0.01, 100, 20_001), result.surface
    for row, column in ((0, 0), (0, 6), (3, 3), (6, 1)):
        f_msy, b_msy = grid.f_msy[row], grid.b_msy[column]
        guesses = design @ [np.full(qs.size, 2 * f_msy), f_msy / b_msy / qs, qs]
        least = ((change[:, None] - guesses) ** 2).sum(axis=0).min()
        assert grid.rss[row, column] == pytest.approx(least, rel=1e-4)
    assert_presentable(result)


def test_surface_levels_and_control_rule():
    history = NOISY.history()
    answer = fitted(history, surface=80).to_dict()
    surface, rule = answer["surface"], answer["control_rule"]
    level = answer["rss"] * (1 + 3 / 22 * stats.f.ppf(0.95, 3, 22))
    assert surface["levels"][3] == {"probability": 0.95, "rss": pytest.approx(level)}
    rss = np.array(surface["rss"], float)
    node = residuals(history, surface["f_msy"][50], surface["b_msy"][60])
    assert rss[50, 60] == pytest.approx(node @ node)
    assert [rule["f"][at] for at in (5, 10, 20, 40)] == pytest.approx(
        answer["f_msy"] * np.array([0, 1 / 3, 1, 1])
    )
    inside = np.array(surface["f_msy"])[(rss <= level).any(axis=1)]
    assert (rule["f_low"][-1], rule["f_high"][-1]) == pytest.approx((inside[0], inside[-1]))


def test_surface_refits_the_initial_depletion():
    history = NOISY.history()
    grid = fitted(history, surface=4, initial_depletion="estimate").surface
    point, starts = (grid.f_msy[2], grid.b_msy[2]), np.linspace(0.05, 1.5, 1500)
    least = min(np.sum(residuals(history, *point, 2, start) ** 2) for start in starts)
    assert least * 0.99 < grid.rss[2, 2] <= least * (1 + 1e-9)


@pytest.mark.parametrize(("truth", "error"), [(NOISY, "observation"), (WANDERING, "process")])
def test_each_window_and_each_peel_is_the_fit_to_those_years(truth, error):
    history = truth.history()
    span = history["year"].size
    result = fitted(history, error=error, funnel=span - 6)
    windows = result.to_dict()["funnel"]
    assert len(windows) == 28
    assert windows == sorted(
        windows, key=lambda w: (w["last_year"] - w["first_year"], w["first_year"])
    )
    for window in windows[::3]:
        late = np.where(history["year"] >= window["first_year"], history["index_survey"], np.nan)
        years = 0, window["last_year"]
        alone = fitted(history | {"index_survey": late}, error=error, fit_years=years)
        assert (window["f_msy"], window["b_msy"]) == pytest.approx((alone.f_msy, alone.b_msy), 1e-4)
    peels = [fitted(history, error=error, fit_years=(0, 2024 - k)) for k in range(1, 6)]
    for name, rho in result.mohns_rho.items():
        misses = [
            getattr(peel, name)[-1] / getattr(result, name)[-1 - k] - 1
            for k, peel in enumerate(peels, 1)
        ]
        assert rho == pytest.approx(np.mean(misses))


@given(floats(-8, 8), floats(-8, 8))
@settings(max_examples=10)
def test_units_change_nothing_but_the_amounts(catch_power, index_power):
    history = WANDERING.history()
    scaled = history | {"catch": history["catch"] * 10**catch_power}
    scaled["index_survey"] = history["index_survey"] * 10**index_power
    for error in ("observation", "process"):
        plain, other = fitted(history, error=error), fitted(scaled, error=error)
        assert other.b_ratio == pytest.approx(plain.b_ratio, rel=1e-5)
        assert other.msy == pytest.approx(plain.msy * 10**catch_power, rel=1e-5)
        assert other.msy_lower_bound < other.msy


def test_lower_bound():
    history = NOISY.history()
    result = fitted(history)
    needed = np.mean(result.biomass[1:] + history["catch"][:-1])
    assert result.msy_lower_bound == pytest.approx(needed * (result.r / (1 + result.r)) ** 2)
    assert fitted(history, model="fox").msy_lower_bound is None


@pytest.mark.parametrize("error", ["observation", "process"])
@pytest.mark.parametrize(
    ("catch", "index", "why"),
    [
        ([5, 6, 7], [3, 2, 1], "cannot determine"),
        ([0] * 9, [5, 4, 5, 6, 4, 5, 3, 5, 4], "nothing was caught"),
        (np.arange(1, 13) ** 2, 1.2 ** np.arange(12) + np.arange(12) % 2, "failed"),
        ([5] * 9, [2] * 9, "failed"),
    ],
)
def test_a_failed_fit_says_so_and_shows_no_estimate(catch, index, why, error):
    history = {"year": 2000 + np.arange(len(catch)), "catch": catch, "index_a": index}
    result = fitted(history, error=error, bootstraps=10, surface=5, funnel=3)
    answer = result.to_dict()
    assert why in answer["warnings"][0]
    shown = {key for key, value in answer.items() if value is not None}
    assert shown == {
        "converged",
        "n",
        "years",
        "funnel",
        "warnings",
        "assumptions",
        "edits",
        "stated",
    }
    assert answer["converged"] is False
    assert_presentable(result)


def test_the_samples_show_the_difference():
    for folder in SAMPLES:
        assert sample_stock(folder).tables == sample(folder).tables
    good, poor = (engine.fit(sample_stock(folder), surface=40, funnel=20) for folder in SAMPLES)
    assert (good.f_msy, good.b_msy, good.msy) == pytest.approx((0.2, 50_000, 10_000), rel=0.03)
    assert poor.intervals["profile"]["f_msy"] == (None, None)
    assert "no upper limit on Fmsy" in catalogue.charts(poor)["confidence_curves"]().title
    assert_presentable(good)
    assert_presentable(poor)


def test_the_seed_fixes_the_bootstrap(yearclass):
    first, again, other = (yearclass.json("fit", INFORMATIVE, "--seed", s) for s in (3, 3, 4))
    assert first == again
    assert first["intervals"]["bootstrap"] != other["intervals"]["bootstrap"]
    assert yearclass.json("fit", INFORMATIVE, "--bootstraps", 0)["intervals"]["bootstrap"] is None


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--model pella", "needs a shape"),
        ("--model fox --shape 2", "use pella"),
        ("--model fox --error process", "only with the model schaefer"),
        ("--indices sprung", "Did you mean spring"),
        ("--fit-years 1900-1910", "1980 to 2024"),
        ("--funnel 46", "span only 45 years"),
        ("--level 95", "below 1"),
        ("--surface 400 --initial-depletion estimate", "Too many surface nodes"),
    ],
)
def test_refused_options(yearclass, options, said):
    assert said in yearclass.refusal("fit", INFORMATIVE, *options.split())


@pytest.mark.parametrize(
    ("column", "value"), [("catch", np.nan), ("catch", -1), ("index_survey", 0), ("cv_survey", 0)]
)
def test_a_bad_cell_is_refused_by_year_unless_it_is_left_out(column, value):
    history = NOISY.history() | {"cv_survey": np.full(25, 0.2)}
    history[column][-2] = value
    with pytest.raises(engine.InputError, match=f"column {column}, year 2023"):
        fitted(history)
    assert fitted(history, fit_years="2000-2022").converged


def test_a_skipped_year_and_several_regions_are_refused():
    with pytest.raises(engine.InputError, match="year 2005"):
        fitted({column: np.delete(values, 5) for column, values in NOISY.history().items()})
    with pytest.raises(engine.InputError, match="more than one region"):
        engine.fit(sample_stock("simulated_three_regions"))


def test_runs_test():
    test = statistics.runs_test(np.array([1, 2, 0, 3, np.nan, -1, -1, -2, -1, 4, 1.0]))
    mean = 1 + 2 * 5 * 4 / 9
    z = (3 - mean) / np.sqrt((mean - 1) * (mean - 2) / 8)
    assert (test.runs, test.p) == (3, pytest.approx(stats.norm.cdf(z)))
    assert statistics.runs_test(np.ones(5)) == statistics.RunsTest(1, None)


def test_hull_and_lowess():
    x = np.arange(5.0)
    assert upper_hull(x, np.array([0, 3, 1, 1, 0.0])) == pytest.approx([0, 3, 2, 1, 0])
    x = np.repeat(np.arange(20.0), 4)
    y = 2 * x + np.tile([-0.1, 0.1], 40)
    y[30] = 500
    assert lowess(x, y) == pytest.approx(2 * np.arange(20), abs=0.02)
