"""Exact sensitivities against finite differences, and the delta method against simulation."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.crosschecks.vpa.population import reconstruct
from tests.crosschecks.vpa.stocks import METHODS, catch_stock, correlation_table, random_catch

MULTIPLIERS = np.array([0.4, 0.9, 1.7])
CORRELATION = 0.6 ** np.abs(np.subtract.outer(range(5), range(5))) * np.outer(
    *[[1, 1, 1, -1, 1]] * 2
)
CATCH_CV = np.array([0.3, 0.1, 0.2, 0.25, 0.5])
OTHER_CVS = {"natural_mortality": 0.2, "terminal_f": 0.3, "catch_weight": 0.1}
FIELDS = {
    "catch": ["catch"],
    "natural_mortality": ["natural_mortality"],
    "terminal_f": ["terminal_selectivity", "oldest_age_f"],
    "catch_weight": ["catch_weight"],
}


def analysed(method, zeros=0.0, cv_scale=1.0):
    history = {"year": 2001 + np.arange(7), "oldest_age_f": np.linspace(0.3, 0.9, 7)}
    stock = catch_stock(
        random_catch(zeros=zeros),
        at_age={"catch_cv": cv_scale * CATCH_CV},
        tables={"history": history} | correlation_table(CORRELATION),
        reference_years=(2003, 2006),
        multipliers=MULTIPLIERS,
        **{f"{group}_cv": cv_scale * cv for group, cv in OTHER_CVS.items()},
        **METHODS[method],
    )
    return engine.vpa(stock)


def outputs(inputs):
    """Every quantity in one vector, with yield per recruit written out afresh."""
    population = reconstruct(inputs)
    reference = population.f[2:6].mean(axis=0)
    f = np.append(MULTIPLIERS, 1)[:, None] * reference
    z = f + inputs.natural_mortality
    dying = -np.expm1(-z)
    dying[:, -1] = 1 if inputs.plus_group else dying[:, -1]
    caught = (np.exp(z - z.cumsum(axis=1)) * f / z * dying) @ inputs.catch_weight
    gain = 100 * (caught[:-1] / caught[-1] - 1)
    return np.concatenate(
        [population.f, population.numbers, caught[:-1], gain, reference], axis=None
    )


def our_cvs(result):
    cv, curve = result.cv, result.yield_curve
    parts = [cv["f"], cv["numbers"], curve.cv, curve.gain_cv, cv["reference_f"]]
    return np.concatenate(parts, axis=None)


def elasticities(inputs, group, step=1e-5):
    """[input, output]"""
    rows, size = [], np.abs(outputs(inputs))
    for name in FIELDS[group]:
        values = getattr(inputs, name)
        for nudge in step * np.eye(values.size).reshape(-1, *values.shape):
            up, down = (
                outputs(replace(inputs, **{name: values * np.exp(e)})) for e in (nudge, -nudge)
            )
            rows.append((up - down) / (2 * step) / np.where(size > 0, size, np.nan))
    return np.array(rows)


@pytest.mark.parametrize("zeros", [0, 0.25])
@pytest.mark.parametrize("method", METHODS)
def test_sensitivities_and_cvs_equal_finite_differences(method, zeros):
    result = analysed(method, zeros)
    curve, close = result.yield_curve, {"rel": 1e-6, "abs": 1e-8, "nan_ok": True}
    slopes = {group: elasticities(result.inputs, group) for group in FIELDS}
    for group, each in slopes.items():
        cells = [result.sensitivity[key].get(group) for key in ("f", "numbers")]
        cells = [] if group == "catch_weight" else cells
        ours = np.concatenate(
            [*cells, curve.sensitivity[group], curve.gain_sensitivity[group]], None
        )
        assert ours == pytest.approx(np.abs(each).sum(axis=0)[:-5][-ours.size :], **close), group
    covariance = np.kron(np.eye(7), np.outer(CATCH_CV, CATCH_CV) * CORRELATION)
    variance = np.einsum("io,ij,jo->o", slopes["catch"], covariance, slopes["catch"])
    variance += sum(cv**2 * (slopes[group] ** 2).sum(axis=0) for group, cv in OTHER_CVS.items())
    assert our_cvs(result) == pytest.approx(np.sqrt(variance), **close)


@pytest.mark.parametrize(("cv_scale", "slack"), [(0.1, 0.05), (1.0, 0.15)])
def test_the_delta_method_is_close_to_simulation(cv_scale, slack):
    result = analysed("separate", cv_scale=cv_scale)
    inputs, random = result.inputs, np.random.default_rng(5)
    mixing = np.linalg.cholesky(CORRELATION).T * inputs.catch_cv

    def drawn():
        changes = {"catch": inputs.catch * np.exp(random.standard_normal((7, 5)) @ mixing)}
        for group, cv in OTHER_CVS.items():
            for name in FIELDS[group]:
                values = getattr(inputs, name)
                changes[name] = values * random.lognormal(0, cv_scale * cv, values.size)
        return outputs(replace(inputs, **changes))

    simulated = np.std([drawn() for _ in range(3000)], axis=0) / np.abs(outputs(inputs))
    shares = simulated / our_cvs(result)
    # At full-sized CVs a single cell is too far from linear; yield is what the paper relies on.
    assert (shares if cv_scale < 1 else shares[70:73]) == pytest.approx(1, abs=slack)
    assert np.median(shares) == pytest.approx(1, abs=slack)


def test_doubling_all_catches_doubles_numbers_so_that_sensitivity_is_one():
    assert analysed("chained").sensitivity["numbers"]["catch"] == pytest.approx(1, rel=1e-12)


def test_what_is_zero_has_no_relative_error():
    closed, same = engine.vpa(analysed("separate").stock, multipliers="0,1").to_dict()[
        "yield_curve"
    ]
    assert (closed["yield_per_recruit"], closed["cv"], closed["gain"]) == (0, None, -100)
    assert (same["gain"], same["gain_sd"], same["sensitivity"]["catch_weight"]) == pytest.approx(
        (0, 0, 1)
    )
    assert {*closed["sensitivity"].values(), *same["gain_sensitivity"].values()} == {None}


def test_the_charts_shortcuts_equal_a_fresh_vpa():
    result = analysed("chained")
    fresh = engine.vpa(result.stock, natural_mortality_cv=0.5).yield_curve
    assert result.yield_curve.with_cv("natural_mortality", 0.5).cv == pytest.approx(fresh.cv)
    doubled = engine.vpa(result.stock, terminal_f=1.0)
    assert result.varied(terminal_f=2).yield_curve.gain_sd == pytest.approx(
        doubled.yield_curve.gain_sd
    )


def test_one_triangle_of_correlations_is_enough():
    triangle = np.where(np.tri(5, k=-1) == 1, np.nan, CORRELATION)
    stock = catch_stock(random_catch(), tables=correlation_table(triangle))
    assert engine.vpa(stock).inputs.catch_correlation == pytest.approx(CORRELATION)
