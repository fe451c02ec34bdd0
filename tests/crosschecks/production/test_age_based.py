"""Age-based MSY against scipy's fits and a cohort followed age by age."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import engine
from engine.workspace.samples import sample_stock
from tests.simulator import stock_of
from tests.support import assert_presentable

COD = sample_stock("simulated_cod_2024")
RECRUITS = {
    "beverton_holt": lambda ssb, alpha, beta: alpha * ssb / (beta + ssb),
    "ricker": lambda ssb, alpha, beta: alpha * ssb * np.exp(-ssb / beta),
    "constant": lambda ssb, alpha, beta: alpha + 0 * ssb,
}


def fit(stock, **options):
    return engine.fit(stock, model="age-based", **options)


def cod_with(table="history", **columns):
    return replace(COD, tables={**COD.tables, table: COD.table(table).changed(columns)})


def per_recruit(f):
    """SSB, yield and mean biomass, with the plus group followed for 300 years."""
    at_age = {name: np.pad(v, (0, 300), "edge") for name, v in COD.table("at_age").items()}
    fishing = f * at_age["selectivity"]
    z = fishing + at_age["natural_mortality"]
    alive = np.exp(z - np.cumsum(z))
    mean_biomass = alive * at_age["catch_weight"] * -np.expm1(-z) / z
    ssb = alive * np.exp(-z / 4) * at_age["weight"] * at_age["maturity"]
    return ssb.sum(), (fishing * mean_biomass).sum(), mean_biomass.sum()


@pytest.mark.parametrize("at", range(6))
def test_each_model_by_brute_force(at):
    model = fit(COD).to_dict()["models"][at]
    curve, is_log = RECRUITS[model["stock_recruit"]], model["likelihood"] == "lognormal"
    ssb, recruits = COD.series("ssb")[:-1], COD.series("recruits")[1:]
    scale = np.log if is_log else np.asarray
    ours = np.array([model["alpha"], model["beta"] or 1])
    best = optimize.least_squares(
        lambda logs: scale(recruits) - scale(curve(ssb, *np.exp(logs))),
        np.log(ours) + 0.3,
        ftol=1e-14,
    )
    fitted, sigma = curve(ssb, *np.exp(best.x)), np.sqrt(np.mean(best.fun**2))
    assert curve(ssb, *ours) == pytest.approx(fitted, rel=1e-5)
    error = stats.lognorm(sigma, scale=fitted) if is_log else stats.norm(fitted, sigma)
    parameters = 3 if model["beta"] else 2
    assert model["aic"] == pytest.approx(2 * parameters - 2 * error.logpdf(recruits).sum())

    def settled(f):
        spawned, caught, biomass = per_recruit(f)
        young = optimize.fixed_point(lambda r: curve(r * spawned, *ours), 2e4, method="iteration")
        return young * caught, young * spawned, young * biomass

    near = 0.7 * model["f_msy"], 1.3 * model["f_msy"]
    peak = optimize.minimize_scalar(lambda f: -settled(f)[0], bounds=near).x
    theirs = [peak, *settled(peak)]
    assert [model[k] for k in ("f_msy", "msy", "ssb_msy", "b_msy")] == pytest.approx(theirs, 1e-3)


def test_an_adopted_curve_gives_the_same_reference_points():
    result = fit(COD)
    assert sum(model.aic_weight for model in result.models) == pytest.approx(1)
    for model in result.to_dict()["models"]:
        point = engine.refpoints(COD, **model["settings"]).f_msy
        assert (point.f, point.yield_, point.ssb) == (
            model["f_msy"],
            model["msy"],
            model["ssb_msy"],
        )
    assert_presentable(result)


@pytest.mark.parametrize("first_age", [0, 3])
def test_recruits_lag_by_the_first_age(first_age):
    stock = stock_of(
        {"at_age": {**COD.table("at_age"), "age": np.arange(12) + first_age}}
        | {"history": dict(COD.table("history"))}
    )
    result = fit(stock, fit_years="1990-2009")
    assert result.ssb.tolist() == COD.series("ssb")[10 : 30 - first_age].tolist()
    assert result.recruits.tolist() == COD.series("recruits")[10 + first_age : 30].tolist()
    assert any("age 0" in said for said in result.warnings) == (first_age == 0)


def test_recruits_in_proportion_to_spawners_fail_both_curves():
    noise = np.random.default_rng(1).lognormal(0, 0.01, 45)
    result = fit(cod_with(recruits=np.roll(COD.series("ssb"), 1) ** 1.1 * noise))
    for model in result.to_dict()["models"][:4]:
        assert (model["converged"], model["msy"], model["settings"]) == (False, None, None)
        assert model["aic"] > 0
    assert any("fits clearly better" in said for said in result.warnings)
    assert_presentable(result)


def test_a_stock_that_cannot_replace_itself_has_no_msy():
    result = fit(cod_with(recruits=COD.series("recruits") / 100))
    assert [model.at_msy is None for model in result.models] == [True] * 4 + [False] * 2
    assert "Check the units" in result.warnings[0]
    assert "replace itself" in result.warnings[1]


@pytest.mark.parametrize(
    ("stock", "options", "said"),
    [
        (stock_of({"history": dict(COD.table("history"))}), {}, "at_age"),
        (sample_stock("bluefish_2017"), {}, "ssb or recruits"),
        (sample_stock("simulated_three_regions"), {}, "region"),
        (cod_with(recruits=np.arange(45.0) - 1), {}, "recruits, year 1981"),
        (COD, {"fit_years": "2000-2003"}, "only 3 years"),
    ],
)
def test_refusals(stock, options, said):
    with pytest.raises(engine.InputError, match=said):
        fit(stock, **options)


@pytest.mark.parametrize(("factor", "said"), [(1e3, ["many"]), (1, []), (1e-3, ["few"])])
def test_recruits_in_the_wrong_unit_are_pointed_out(factor, said):
    warnings = fit(cod_with(recruits=factor * COD.series("recruits"))).warnings
    assert [each.split()[3] for each in warnings if "Check the units" in each] == said


def test_no_curve_is_drawn_through_one_ssb():
    result = fit(cod_with(ssb=np.full(COD.years.size, 20_000.0)))
    assert [model.curve.converged for model in result.models] == [False] * 4 + [True] * 2
