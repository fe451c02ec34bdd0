"""The cross-checks on a stock with its own scale of F, lag of recruits and yearly biology."""

import pytest

import engine
from engine.dynamics.recruitment import long_run_recruits
from engine.workspace.samples import sample_stock
from tests.council.official.stocks import with_rows


def cod(**settings):
    return sample_stock("simulated_cod_2024").with_settings(**settings)


def test_the_scale_of_f_moves_no_figure_of_a_comparison_of_methods():
    plain, scaled = (engine.fit(each, model="all") for each in (cod(), cod(f_ages="2-4")))
    assert scaled.to_dict()["methods"] == plain.to_dict()["methods"]
    assert not any("on the assessment's scale" in said for said in scaled.assumptions)


def test_a_fitted_curve_is_drawn_on_the_scale_of_its_f_msy():
    fit = engine.fit(cod(f_ages="2-4"), model="age-based")
    f, yields, _ = fit.equilibria(fit.best, 2 * fit.best.at_msy.f)
    assert f[yields.argmax()] == pytest.approx(fit.best.at_msy.f)


def test_recruits_are_paired_with_the_ssb_of_their_own_lag():
    fit = engine.fit(cod(recruitment_lag=3), model="age-based")
    assert fit.recruits == pytest.approx(cod().series("recruits")[3:])


def test_an_adopted_curve_is_the_fitted_one_whatever_virgin_ssb_was():
    def adopted(stock):
        settings = engine.fit(stock, model="age-based").best.settings
        return long_run_recruits(stock.with_settings(**settings, recruitment_model="curve"))

    assert adopted(cod(virgin_ssb=12_345)).unfished_ssb == pytest.approx(
        adopted(cod()).unfished_ssb
    )


def test_a_vpa_says_that_it_does_not_use_yearly_biology():
    rows = ({"year": 2020, "age": age, "natural_mortality": 0.4} for age in cod().axes.ages)
    result = engine.vpa(with_rows(cod(), "by_year", *rows))
    assert any("by_year's are not used" in said for said in result.assumptions)
