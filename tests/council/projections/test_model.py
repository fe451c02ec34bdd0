"""The projection model against plain numpy, and against the equilibria."""

import math
from itertools import islice

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from scipy.optimize import brentq

import engine
from engine.base.compiled import decay
from engine.dynamics.recruitment import expected_recruits
from engine.projection.fishing import Catch, Rate
from engine.projection.population import Population
from engine.projection.simulator import Simulator, dynamics_of, onwards
from engine.projection.start import assessed_numbers
from tests.council.projections.stocks import small_stock, varied_stock


def plain_year(biology, numbers, f):
    """SSB [region], catch [fleet, region] and survivors."""
    by_fleet = f[:, None, None] * biology.fleet_shares[..., None, None] * biology.selectivity
    fishing, m = by_fleet.sum(axis=0), biology.natural_mortality
    z = fishing + m
    before = np.exp(-biology.f_before_spawning * fishing - biology.m_before_spawning * m)
    ssb = (numbers * biology.weight * biology.maturity * before).sum(axis=(1, 2))
    catch = (numbers * by_fleet / z * -np.expm1(-z) * biology.catch_weight).sum(axis=(2, 3))
    return ssb, catch, numbers * np.exp(-z)


def plain_run(stock, choose_f, years):
    biology, numbers, run = stock.biology, assessed_numbers(stock), []
    f = stock.tables["fleets"]["f"].reshape(2, -1).sum(axis=0)
    pattern = f / f.max()
    for _ in range(years):
        ssb, catch, survivors = plain_year(biology, numbers, f)
        run.append((ssb, catch, f))
        recruits = stock.mean_recruitment * np.outer(stock.recruitment_shares, biology.sex_shares)
        aged = np.concatenate([recruits[..., None], survivors[..., :-1]], axis=2)
        aged[..., -1] += biology.plus_group * survivors[..., -1]
        numbers = np.einsum("osa,saor->rsa", aged, biology.movement)
        f = choose_f(numbers, ssb, pattern)
    return [np.array(series) for series in zip(*run, strict=True)]


@given(
    regions=st.integers(1, 3),
    ages=st.integers(1, 9),
    seed=st.integers(0, 99),
    plus_group=st.booleans(),
    recruits_move=st.booleans(),
    scenario=st.sampled_from(["f=0.3", "catch=5", "threshold"]),
)
def test_every_series_matches_plain_numpy(regions, ages, seed, scenario, **settings):
    stock = varied_stock(regions, ages, seed=seed, threshold_alpha=0.2, **settings)
    target = engine.refpoints(stock).f_spr
    assume(target or scenario != "threshold")
    result = engine.project(stock, scenarios=[scenario], projection_years=6)

    def choose_f(numbers, last_ssb, pattern):
        if scenario == "threshold":
            share = np.clip((last_ssb.sum() / target.ssb - 0.2) / 0.8, 0, 1)
            return np.full(regions, target.f * share)
        if scenario == "f=0.3":
            return np.full(regions, 0.3)
        return pattern * brentq(
            lambda f: plain_year(stock.biology, numbers, f * pattern)[1].sum() - 5, 0, 2, xtol=1e-15
        )

    ssb, catch, f = plain_run(stock, choose_f, 6)
    outcome = result.scenarios[0]
    pairs = [(outcome.ssb, ssb.sum(1)), (outcome.catch, catch.sum((1, 2))), (outcome.f, f.max(1))]
    pairs += zip(outcome.fleets.values(), catch.sum(2).T, strict=True)
    for at, region in enumerate(outcome.regions.values()):
        pairs += [(region.ssb, ssb[:, at]), (region.catch, catch[:, :, at].sum(1))]
        pairs += [(region.f, f[:, at])]
    for ours, plain in pairs:
        assert ours.mean == pytest.approx(plain, rel=1e-10)


@pytest.mark.parametrize(
    ("regions", "spatial", "point", "curve"),
    [
        (1, "global", "spr", "beverton_holt"),
        (3, "global", "spr", "beverton_holt"),
        (3, "local", "spr", "beverton_holt"),
        (3, "independent", "spr", "beverton_holt"),
        (1, "global", "msy", "beverton_holt"),
        (1, "global", "msy", "ricker"),
        (3, "global", "msy", "beverton_holt"),
        (3, "global", "msy", "ricker"),
        (3, "local", "msy", "beverton_holt"),
        (3, "independent", "msy", "beverton_holt"),
    ],
)
def test_each_equilibrium_is_the_end_of_a_long_projection(regions, spatial, point, curve):
    # The independent targets ignore movement, so only fish that stay put can settle on them.
    stock = varied_stock(
        regions, moves=spatial != "independent", spatial=spatial, stock_recruit=curve
    )
    settled = engine.refpoints(stock).points[f"f_{point}"]
    model = "curve" if point == "msy" else "mean"
    scenarios = [f"f={point}", "threshold"][: 1 + (point == "spr")]
    result = engine.project(
        stock, scenarios=scenarios, recruitment_model=model, projection_years=1000
    )
    for end in result.scenarios:
        parts = [(end, settled), *zip(end.regions.values(), settled.regions.values(), strict=True)]
        for series, expected in parts:
            ours = series.ssb.mean[-1], series.catch.mean[-1], series.recruits.mean[-1]
            assert ours == pytest.approx(
                (expected.ssb, expected.yield_, expected.recruitment), 1e-12
            )
        by_fleet = {name: catch.mean[-1] for name, catch in end.fleets.items()}
        assert by_fleet == pytest.approx(settled.fleets, rel=1e-12)


@pytest.mark.parametrize(
    "settings",
    [{}, {"recruitment_model": "curve"}, {"recruitment_model": "curve", "spatial": "local"}],
)
def test_a_start_at_equilibrium_stays_there_and_says_so(settings):
    stock = varied_stock(first_age=1, **settings)
    result = engine.project(stock, scenarios=["f=current"], equilibrium_f=0.15)
    assert "equilibrium under F = 0.15" in result.warnings[0]
    for region in result.scenarios[0].regions.values():
        assert region.ssb.mean == pytest.approx(region.ssb.mean[0], rel=1e-11)
        assert region.f.mean == pytest.approx(0.15)


def test_a_stock_on_its_target_is_not_below_it():
    stock = small_stock(numbers=None, current_f=None)
    f = engine.refpoints(stock).f_spr.f
    assert not engine.project(stock, equilibrium_f=f).scenarios[0].probability_below_target.any()


def test_a_run_that_branches_each_year_is_the_simulators():
    stock = varied_stock(recruitment_model="curve", spatial="local", first_age=3)
    start = Population.of(
        dynamics_of(stock, expected_recruits(stock)), 2020, assessed_numbers(stock)
    )
    years = list(islice(onwards(start, lambda year: Catch(300)), 6))
    assert [
        year.start.at(year.regional_f[:, None]).catch.item() for year in years
    ] == pytest.approx([300] * 6, rel=1e-12)
    paths = Simulator(stock).paths([Catch(300)] * 6)
    assert paths.ssb[:, 0] == pytest.approx([year.ssb for year in years], rel=1e-11)


@given(st.floats(0, 100), st.floats(0, 100))
@example(60, 0.001)
def test_any_catch_that_an_f_takes_is_solved_from_any_guess(f, guess):
    stock = small_stock(f_cap=100, numbers=(0, 0, 90), mean_recruitment=0)
    simulator = Simulator(stock)
    _, at_f = simulator.years([Rate(guess), Rate(f)])
    _, solved = simulator.years([Rate(guess), Catch(at_f.catch.item())])
    assert solved.catch == pytest.approx(at_f.catch, rel=1e-9, abs=1e-300)
    assert not solved.capped.any()


@given(st.floats(0, 700))
def test_decay_is_the_exponential(z):
    assert decay(z) == pytest.approx(math.exp(-z), rel=5e-16, abs=0)


def test_decay_is_exact_at_its_ends():
    assert [decay(z) for z in (0.0, 1e9, math.inf)] == [1, 0, 0]
