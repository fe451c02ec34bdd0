"""The stock-recruit fits against brute force, and the recruits that come of them."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis.strategies import integers

import engine
from engine.dynamics.ensemble import Ensemble, pairs_of
from engine.dynamics.stock_recruit_fits import Pairs, fitted
from tests.council.strategies.stocks import cod, with_pairs

SHAPES = {
    "beverton_holt": lambda ssb, beta: ssb / (beta + ssb),
    "ricker": lambda ssb, beta: ssb * np.exp(-ssb / beta),
    "segmented": np.minimum,
}


@pytest.mark.parametrize("curve", SHAPES)
@given(seed=integers(0, 10_000))
def test_no_beta_within_the_bounds_fits_a_resample_better(curve, seed):
    random = np.random.default_rng(seed)
    size = random.integers(8, 30)
    ssb = random.lognormal(9, random.uniform(0.1, 1.5), size).round(-2) + 100  # with ties
    recruits = ssb ** random.uniform(-0.5, 1.3) * random.lognormal(0, 0.6, size)
    drawn = random.integers(0, size, size)
    weights = np.bincount(drawn, minlength=size)[None] / size
    fit = fitted(curve, Pairs(np.arange(size), ssb, recruits), weights, None)
    low, high = {
        "beverton_holt": (1e-3 * ssb.max(), 100 * ssb.max()),
        "ricker": (0.01 * ssb.max(), 100 * ssb.max()),
        "segmented": (ssb[drawn].min(), ssb[drawn].max()),
    }[curve]
    trials = np.log(recruits[drawn] / SHAPES[curve](ssb[drawn], np.geomspace([low], high, 4000)))
    own = np.log(recruits / (fit.alpha * SHAPES[curve](ssb, fit.beta)))
    assert low * (1 - 1e-9) <= fit.beta[0] <= high * (1 + 1e-9)
    assert fit.sigma[0] <= trials.std(axis=1).min() + 1e-9
    assert fit.sigma[0] == pytest.approx(np.sqrt(np.mean(own[drawn] ** 2)))
    assert fit.rho[0] == pytest.approx(np.corrcoef(own[:-1], own[1:])[0, 1])


@pytest.mark.parametrize("curve", SHAPES)
def test_pairs_on_a_curve_give_that_curve_back(curve):
    ssb = np.linspace(100, 2000, 20)
    ensemble = Ensemble.of(with_pairs(ssb, 7 * SHAPES[curve](ssb, 850.0)), 50)
    fit = ensemble.original[curve]
    assert (fit.alpha[0], fit.beta[0]) == pytest.approx((7, 850), rel=1e-5)
    assert ensemble.shares[curve] == 1


def test_a_breakpoint_fixed_at_b_lim_wins_by_its_fewer_parameters():
    ssb, noise = np.linspace(100, 2000, 40), np.resize([1.3, 1 / 1.3], 40)
    curves = {"ensemble_curves": "segmented segmented_at_b_lim"}
    stock = with_pairs(ssb, np.minimum(ssb, 850) * noise, **curves)
    assert Ensemble.of(stock.with_settings(b_lim=850), 200).shares["segmented_at_b_lim"] > 0.7
    with pytest.raises(engine.InputError, match="b_lim"):
        Ensemble.of(stock, 5)


def test_deviations_have_each_simulations_spread_and_are_clipped():
    ensemble = Ensemble.of(cod(), 4000)
    years = np.array([luck[1] for luck in islice(ensemble.luck(1), 6)])
    standard = np.log(years / ensemble.fits.alpha) / ensemble.fits.sigma
    assert standard.std(axis=1) == pytest.approx(1, abs=0.05)
    assert np.abs(standard).max() == pytest.approx(3)
    assert (standard[1:] * standard[:-1]).mean() == pytest.approx(
        ensemble.fits.rho.mean(), abs=0.03
    )


def test_a_simulations_curve_does_not_depend_on_how_many_there_are():
    few, many = (np.array(Ensemble.of(cod(), count).fits) for count in (10, 6000))
    assert few == pytest.approx(many[:, :10], rel=1e-6)


def test_pairs_follow_the_lag_and_the_years_of_recruitment():
    stock = with_pairs(np.arange(1.0, 21), np.arange(101.0, 121), first_recruitment_year=2005)
    assert [each[0] for each in pairs_of(stock)] == [2005, 5, 105]
    assert [each[0] for each in pairs_of(stock.with_settings(recruitment_lag=3))] == [2005, 3, 105]


def test_too_few_pairs_are_refused_and_empty_ones_named():
    ssb, recruits = np.arange(1.0, 10), np.append(0, np.arange(1.0, 9))
    warnings = engine.long_term(with_pairs(ssb, recruits), simulations=2).warnings
    assert any("leave out the recruits of 2001" in warning for warning in warnings)
    with pytest.raises(engine.InputError, match=r"recruitment_model.* has 7"):
        engine.long_term(with_pairs(ssb[:-1], recruits[:-1]))


def test_a_past_in_another_unit_is_the_first_warning():
    stock = engine.read_stock("sample_stocks/simulated_cod_2024", scales={"ssb": 0.001})
    assert "same unit" in engine.long_term(stock, simulations=2).warnings[0]
