"""The state-space model by independent routes: differences, its own priors, JAGS, simulation."""

import shutil
from itertools import product

import numpy as np
import pytest
from scipy import stats

import engine
from engine.crosschecks.production.series import series_of
from engine.crosschecks.production.state_space import posterior as posterior_module
from engine.crosschecks.production.state_space.priors import (
    priors_of,
    starting_points,
    target_of,
    variant_priors,
)
from engine.crosschecks.production.state_space.sampler import log_density, record_size
from engine.exhibits import catalogue
from tests.jags import JUDGED, OF_FIRST_INDEX, run_jags
from tests.simulator import stock_of
from tests.support import assert_presentable

R, K = 0.5, 1000.0


def simulated(unit=1.0, years=18, **columns):
    """Fished down and rebuilt. One index has gaps and CVs; the other begins late."""
    rng = np.random.default_rng(4)
    harvest = np.interp(
        np.arange(years), [0, 0.45 * years, 0.6 * years, years], [0.1, 0.5, 0.1, 0.1]
    )
    biomass = [K]
    for rate in harvest[:-1]:
        now = biomass[-1]
        biomass.append(now * (1 + R * (1 - now / K) - rate) * rng.lognormal(0, 0.05))
    cv = rng.uniform(0.05, 0.25, years)
    survey, fleet = biomass * rng.lognormal(0, cv) / 2, biomass * rng.lognormal(0, 0.15, years)
    survey[3::7], fleet[:5] = np.nan, np.nan
    history = {"year": 2000 + np.arange(years), "catch": unit * harvest * biomass}
    history |= {"index_survey": survey, "cv_survey": cv, "index_fleet": fleet}
    return stock_of({"history": history | columns}, name="Simulated")


def fit(stock, **options):
    return engine.fit(stock, model="state-space", **options)


@pytest.fixture(scope="module")
def usual():
    return fit(simulated(), constant_catches=[0, 100, 400])


@pytest.mark.parametrize(
    ("shape", "start", "family"),
    list(product([1, 1.188, 2], [0.9, "estimate", "lognormal:0.5,1"], ["uniform", "lognormal"])),
)
def test_the_gradient_is_that_of_the_density(shape, start, family):
    priors = {"k_prior": f"{family}:500,9000", "r_prior": f"{family}:0.1,0.55"}
    model = "power" if family == "uniform" else "linear"
    stock = simulated().with_settings(initial_depletion=start, catchability_model=model, **priors)
    series = series_of(stock)
    target = target_of(series, priors_of(stock.settings, series), shape)
    at = starting_points(target, np.random.default_rng(1))[0][0]
    gradient, record = np.empty(at.size), np.empty(record_size(target))
    differences = [
        log_density(target, at + step, gradient, record)
        - log_density(target, at - step, gradient, record)
        for step in 1e-6 * np.eye(at.size)
    ]
    log_density(target, at, gradient, record)
    assert gradient == pytest.approx(np.array(differences) / 2e-6, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("family", ["uniform", "lognormal"])
def test_indices_that_say_nothing_leave_every_prior_as_it_was(family):
    ends = {"r": (0.2, 0.6), "k": (5e3, 2e4), "initial_depletion": (0.5, 1.2)}
    texts = [f"{family}:{low},{high}" for low, high in ends.values()]
    priors = dict(zip(("r_prior", "k_prior", "initial_depletion"), texts, strict=True))
    result = fit(simulated(years=8), observation_prior=(1e3, 1e9), **priors)
    assert result.converged
    assert result.posterior.unlearned == ["r", "K"]
    for name, (low, high) in ends.items():
        marginal, inset = (
            result.posterior.marginals[name],
            0.1 * (high - low) * (family == "uniform"),
        )
        assert [marginal.p10, marginal.p90] == pytest.approx([low + inset, high - inset], rel=0.04)
    sigma = stats.gamma(4, scale=100).median() ** -0.5
    assert result.posterior.marginals["process_sigma"].p50 == pytest.approx(sigma, rel=0.03)


@pytest.mark.skipif(not shutil.which("jags"), reason="JAGS is not installed")
def test_powers_weights_and_uniform_priors_match_jags():
    stock = simulated().with_settings(
        k_prior="uniform:300,4000", initial_depletion="uniform:0.05,1.5", catchability_model="power"
    )
    theirs, _ = run_jags(stock, 20_000, JUDGED + OF_FIRST_INDEX)
    posterior = fit(stock).posterior
    ours = posterior.marginals | {key: by["survey"] for key, by in posterior.by_index.items()}
    for name, draws in theirs.items():
        low, middle, high = np.log(np.quantile(draws, [0.1, 0.5, 0.9]))
        gaps = np.abs(
            np.log([ours[name].p10, ours[name].p50, ours[name].p90]) - [low, middle, high]
        )
        assert np.all(gaps < np.array([0.12, 0.08, 0.12]) * (high - low)), name


def test_the_truth_is_recovered(usual):
    assert usual.converged
    for name, truth in {"r": R, "k": K, "msy": R * K / 4}.items():
        low, high = usual.posterior.marginals[name].interval
        assert low < truth < high < 2 * low
    assert sum(usual.posterior.kobe.values()) == pytest.approx(1)


def test_the_seed_fixes_the_answer(usual):
    assert fit(simulated(), constant_catches=[0, 100, 400]).to_dict() == usual.to_dict()
    assert fit(simulated(), seed=2).to_dict()["posterior"] != usual.to_dict()["posterior"]


def test_the_unit_of_catch_only_scales_the_answer(usual):
    scaled = fit(simulated(unit=1e6)).posterior.marginals
    for name, factor in {"msy": 1e6, "next_biomass": 1e6, "f_ratio": 1}.items():
        assert scaled[name].p50 == pytest.approx(factor * usual.posterior.marginals[name].p50, 0.01)


def test_projections_match_a_plain_simulation(usual):
    names = ("r", "k", "process_sigma", "next_biomass")
    r, k, sigma, biomass = (np.tile(usual.posterior.marginals[name].draws, 5) for name in names)
    rng = np.random.default_rng(0)
    for _ in usual.projected_years[1:]:
        left = np.maximum(biomass + r * biomass * (1 - biomass / k) - 100, 0.001 * k)
        biomass = left * rng.lognormal(0, sigma)
    closed, moderate, ruinous = usual.to_dict()["projections"]
    assert moderate["years"] == list(range(2018, 2032))
    assert moderate["b_ratio"]["p50"][-1] == pytest.approx(np.median(2 * biomass / k), rel=0.01)
    assert moderate["above_b_msy"][-1] == pytest.approx(np.mean(biomass >= k / 2), abs=0.02)
    assert moderate["above_f_msy"][-1] == pytest.approx(np.mean(100 / biomass > r / 2), abs=0.02)
    assert closed["b_ratio"]["p50"][-1] == pytest.approx(2, rel=0.02)
    assert (closed["collapsed"][-1], ruinous["collapsed"][-1]) == (0, 1)


def test_a_catch_is_projected_alike_whatever_stands_beside_it(usual):
    alone = fit(simulated(), constant_catches=[100]).to_dict()["projections"]
    assert alone == usual.to_dict()["projections"][1:2]


def test_the_variants_are_the_reports_given_its_prior():
    stock = simulated().with_settings(k_prior="lognormal:100,1000")
    series = series_of(stock)
    variants = variant_priors(priors_of(stock.settings, series), series)
    informed, vague, free = (
        ("lognormal", 100, 1000),
        ("uniform", 1, 10_000),
        ("uniform", 0.01, 1000),
    )
    assert [(v.k, v.initial_depletion, v.has_powers) for v in variants] == [
        (informed, 1, True),
        (vague, 1, True),
        (vague, free, True),
        (informed, free, True),
        (informed, 1, False),
        (vague, 1, False),
    ]


def test_every_exhibit_can_be_shown_and_the_fit_is_one_of_its_variants():
    result = fit(
        simulated(), variants=True, initial_depletion="estimate", catchability_model="power"
    )
    assert result.variants[3] is result.posterior
    assert [peel.f_ratio.size for peel in result.peels] == [17, 16, 15, 14, 13]
    assert_presentable(result)


def test_a_prior_in_the_wrong_unit_is_pointed_out():
    warnings = fit(simulated(years=6), k_prior="uniform:0.3,4").warnings
    assert any("k_prior is in the unit of the catch" in said for said in warnings)


def test_a_run_that_has_not_converged_says_so_first(monkeypatch):
    monkeypatch.setattr(posterior_module, "_PASSES", ((50, 0.9), (100, 0.98)))
    result = fit(simulated(years=9), variants=True)
    assert result.to_dict()["converged"] is False
    assert result.posterior.draws == 400
    assert "did not converge" in result.warnings[0]
    assert all("did not converge" in build().title for build in catalogue.charts(result).values())
    assert "did not converge" in next(iter(catalogue.listings(result).values()))().title
    assert_presentable(result)
    (ours,) = (
        row
        for row in engine.fit(simulated(), model="all").to_dict()["methods"]
        if row["method"] == "state-space"
    )
    assert (ours["msy"], ours["b_ratio"]) == (None, None)


@pytest.mark.parametrize(
    ("stock", "options", "said"),
    [
        (simulated(catch=np.zeros(18)), {}, "every catch is 0"),
        (simulated(), {"fit_years": "2000-2001"}, "fewer than 3"),
        (simulated(years=300), {}, "limit is 250"),
        (simulated(), {"k_prior": "uniform:9,1"}, "prior"),
        (simulated(), {"k_prior": "lognormal:1e20,1e21"}, "k_prior"),
        (simulated(), {"constant_catches": list(range(13))}, "limit is 12"),
    ],
)
def test_refusals(stock, options, said):
    with pytest.raises(engine.InputError, match=said):
        fit(stock, **options)
