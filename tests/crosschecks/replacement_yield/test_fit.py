"""Replacement yield against a known truth, a general optimiser and simulation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

import engine
from engine.workspace.samples import sample_stock
from tests.pages import charts_on, keyed, run_page
from tests.simulator import stock_of
from tests.support import SAMPLES, assert_presentable

WITCH = sample_stock("witch_flounder")
CATCH = np.array([30, 45, 60, 55, 40, 0, 10, 15, 20, 25, 20, 30.0])
BIOMASS = 300 + 28 * np.arange(12) - np.append(0, CATCH.cumsum()[:-1])


def series(catchability="a=0.5", **columns):
    history = {"year": 2001 + np.arange(12), "catch": CATCH}
    history |= {"index_a": 0.5 * BIOMASS, "cv_a": [0.2] * 12}
    history |= {"index_b": 0.01 * BIOMASS, "cv_b": np.linspace(0.1, 0.4, 12)}
    kept = {name: values for name, values in (history | columns).items() if values is not None}
    return stock_of({"history": kept}, catchability=catchability)


def changed(values, at, value):
    values = np.array(values, dtype=float)
    values[at] = value
    return values


@given(unit=st.floats(-6, 9).map(lambda power: 10**power))
def test_exact_indices_give_back_the_truth_in_any_unit(unit):
    index = changed(0.5 * BIOMASS * unit, [0, 4], np.nan)
    result = engine.replacement_yield(series(catch=CATCH * unit, index_a=index))
    assert result.replacement_yield == pytest.approx(28 * unit, rel=1e-9)
    assert result.biomass == pytest.approx(BIOMASS * unit, rel=1e-9)
    assert result.next_biomass == pytest.approx((BIOMASS[-1] - 2) * unit)
    assert result.exploitation_rate == pytest.approx(28 / BIOMASS.mean())
    assert result.fit.catchability == pytest.approx([0.5, 0.01 / unit])


def test_a_simplex_over_all_three_parameters_finds_the_same_fit_and_hessian():
    result = engine.replacement_yield(WITCH, fit_years="1996-2015")
    data, sigma = result.series, np.sqrt(np.log1p(result.series.cvs**2))

    def nll(x):
        biomass = 1000 * (x[0] + x[1] * np.arange(20)) - np.append(0, data.catch.cumsum()[:-1])
        residuals = np.log(data.indices / np.abs(biomass)) - np.array([[0], [0], [x[2]]])
        return (np.log(sigma) + (residuals / sigma) ** 2 / 2).sum()

    best = minimize(
        nll, [30, 2, -10], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-13}
    )
    steps, x = 1e-3 * np.eye(3), best.x
    hessian = [
        [nll(x + a + b) - nll(x + a - b) - nll(x - a + b) + nll(x - a - b) for a in steps]
        for b in steps
    ]
    covariance = 1e6 * np.linalg.inv(np.array(hessian) / 4e-6)
    assert result.replacement_yield == pytest.approx(1000 * x[1], rel=1e-6)
    assert result.fit.nll.sum() == pytest.approx(best.fun)
    assert result.fit.covariance == pytest.approx(covariance[:2, :2], rel=1e-4)


def test_the_standard_error_is_the_scatter_of_refits():
    exact, random = engine.replacement_yield(series()), np.random.default_rng(2)
    refits = []
    for _ in range(300):
        a, b = exact.series.indices * np.exp(random.normal(0, exact.fit.sigma))
        refits.append(engine.replacement_yield(series(index_a=a, index_b=b)).replacement_yield)
    assert np.std(refits) == pytest.approx(exact.replacement_yield_se, rel=0.12)


def test_the_lower_of_two_minima_is_found():
    rising, falling = np.geomspace(5, 3000, 12), np.geomspace(3000, 1, 12)
    stock = series(catch=np.ones(12), index_a=rising, index_b=falling, cv_b=[0.2] * 12)
    result = engine.replacement_yield(stock)
    ends = np.geomspace(0.1, 1e5, 150)
    paths = np.linspace(*np.meshgrid(ends, ends), 12, axis=-1)
    free = np.log(falling / paths)
    misfit = (np.log(2 * rising / paths) ** 2).sum(axis=-1) + 12 * free.var(axis=-1)
    variance = np.log1p(0.04)
    assert result.fit.nll.sum() <= misfit.min() / variance / 2 + 12 * np.log(variance)


def test_the_default_grid_is_the_papers_and_each_cell_is_that_fit():
    grid = engine.replacement_yield(WITCH).to_dict()["grid"]
    assert [(c["first_year"], c["without"], c["multiple"]) for c in grid] == [
        (year, without, q)
        for year in (1982, 1996, 2006)
        for without in (None, "lpue")
        for q in (1, 2, 3, 4)
    ]
    alone = engine.replacement_yield(
        WITCH,
        fit_years=(1996, 2015),
        indices=["spring", "autumn"],
        catchability={"spring": 3, "autumn": 3},
    )
    assert grid[14]["replacement_yield"] == alone.replacement_yield
    assert alone.unfitted_indices["lpue"][1] == pytest.approx(
        np.exp(np.log(WITCH.series("index_lpue")[14:] / alone.biomass).mean())
    )
    assert_presentable(alone)


def test_cells_without_enough_data_are_null():
    result = engine.replacement_yield(series(), grid_starts=[1990, 2003, 2011], grid_without="a")
    fitted = {(cell.first_year, cell.without) for cell in result.grid if cell.fit}
    assert fitted == {(2003, None)}
    assert_presentable(result)


@pytest.mark.parametrize(
    ("stock", "warning"),
    [
        (series(catch=CATCH / 9, index_a=np.linspace(900, 90, 12), index_b=None), "not above zero"),
        (series(cv_a=[9] * 12, cv_b=[9] * 12), "twice its standard error"),
        (series(catch=changed(CATCH, -1, 900)), "0 or less in 2013"),
        (series().with_settings(likelihood="published"), "not for advice"),
    ],
)
def test_warnings(stock, warning):
    result = engine.replacement_yield(stock)
    assert warning in result.warnings[-1]
    assert (result.exploitation_rate is None) == (result.replacement_yield < 0)
    assert_presentable(result)


NOTHING = np.full(12, np.nan)


@pytest.mark.parametrize(
    ("stock", "options", "message"),
    [
        (series(None), {}, "catchability"),
        (series(), {"indices": "b"}, "catchability"),
        (series("c=1"), {}, 'catchability names "c"'),
        (series("a=1,index_a=2"), {}, "two values"),
        (series(), {"indices": "c"}, "no index"),
        (series(catch=changed(CATCH, 2, np.nan)), {}, "catch, year 2003"),
        (series(catch=changed(CATCH, 2, -1)), {}, "catch, year 2003"),
        (series(index_b=changed(BIOMASS, 3, 0)), {}, "index_b, year 2004"),
        (series(cv_b=changed([0.2] * 12, 3, np.nan)), {}, "cv_b, year 2004"),
        (series(cv_b=changed([0.2] * 12, 3, 0)), {}, "cv_b, year 2004"),
        (series(cv_b=None), {}, "index b has no CV, from 2001"),
        (series(), {"fit_years": "2011-2012"}, "at least 3 years"),
        (series(), {"grid_starts": [2012]}, "before 2012"),
        (series(), {"grid_without": "c"}, "an index in use"),
        (series(), {"grid_multiples": range(1, 10)}, "Too many"),
        (
            series(
                index_a=changed(NOTHING, 0, 150),
                index_b=changed(NOTHING, 5, 2),
                index_c=changed(NOTHING, 9, 2),
                cv_c=[0.2] * 12,
            ),
            {},
            "did not converge",
        ),
    ],
)
def test_refusals(stock, options, message):
    with pytest.raises(engine.InputError, match=message):
        engine.replacement_yield(stock, **options)


def test_a_fit_far_outside_the_cvs_is_pointed_out():
    result = engine.replacement_yield(WITCH, catchability="spring=100,autumn=100")
    fit = result.fit
    errors = np.log(result.series.indices / np.outer(fit.catchability, fit.biomass)) / fit.sigma
    assert f"{np.sqrt(np.nanmean(errors**2)):.1f} times as far" in result.warnings[0]
    assert engine.replacement_yield(WITCH).warnings == []


def test_the_command_shows_q_and_the_period_beside_the_answer(yearclass):
    text = yearclass.text(
        "replacement-yield", SAMPLES / "witch_flounder", "--fit-years", "1996-2015"
    )
    assert all(words in text for words in ("2,520", "1996-2015", "q = 1 for spring and autumn"))


@pytest.mark.parametrize("stock", [WITCH, sample_stock("simulated_cod_2024")], ids=str)
def test_every_view_of_the_page(stock):
    choices = {"production.model": "replacement_yield"}
    app = run_page("production_models", stock, choices=choices)
    for view in engine.replacement_yield(stock).figures():
        keyed(app.selectbox, "replacement_yield.view").set_value(view).run()
        assert (charts_on(app), len(app.error), len(app.exception)) == (1, 0, 0), view


def test_the_page_asks_for_a_catchability_and_takes_one():
    choices = {"production.model": "replacement_yield"}
    app = run_page("production_models", series(None), choices=choices)
    assert "catchability" in app.info[0].value
    keyed(app.text_input, "page.setting.catchability").set_value("a=0.5").run()
    assert charts_on(app) == 1
