"""Long-term yield against the equilibrium, and against a plain loop over one simulation."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.optimize import brentq

import engine
from engine.base import progress
from engine.projection.scan import Scanner
from engine.stock.edits import ColumnEdit
from tests.council.projections.stocks import varied_stock
from tests.council.strategies.stocks import cod, two_sexes
from tests.support import SAMPLES, assert_presentable

CALM = {"recruitment_model": "curve", "recruitment_sigma": 0, "f_cv": 0}


@pytest.mark.parametrize(
    "stock",
    [cod(), cod(stock_recruit="ricker"), two_sexes(), two_sexes(plus_group=False, first_age=0)],
)
def test_with_nothing_random_it_finds_the_f_msy_of_refpoints(stock):
    point = engine.refpoints(stock).f_msy
    found = engine.long_term(stock, highest_f=1.7 * point.f, f_steps=200, **CALM)
    msy = found.points["f_msy"]
    assert (found.simulations, found.seed) == (1, None)
    assert (msy.full_f, msy.yield_, msy.ssb) == pytest.approx(
        (point.f, point.yield_, point.ssb), 2e-4
    )


def plain_path(stock, scanner, simulation, f, trigger):
    """One simulation from the table by_year itself, on the scanner's random numbers."""
    table, settings = stock.tables["by_year"], stock.settings
    past = {name: table[name].reshape(6, 2, 8)[1:] for name in table.value_columns}
    usual, sexes = stock.biology.model.selectivity[0], np.array([0.45, 0.55])
    lag = 2 if settings.recruitment_lag is None else settings.recruitment_lag
    alive = np.exp(-(f * usual + stock.biology.natural_mortality[0]))
    numbers = np.cumprod(np.c_[sexes * stock.mean_recruitment, alive[:, :-1]], axis=1)
    numbers[:, -1] /= 1 - alive[:, -1]
    ssb, landings, aim = [], [], f

    def born(year, spawners):
        form, alpha, beta = scanner.luck[year - 1][:, simulation]
        shapes = (
            spawners / (beta + spawners),
            spawners * np.exp(-spawners / beta),
            min(spawners, beta),
        )
        return sexes * alpha * shapes[int(form)]

    for year in range(200):
        b, k = scanner.drawn[year][:, simulation]
        selectivity = past["f"][k] * usual[:, 2:5].mean() / past["f"][k][:, 2:5].mean()
        m, fecundity = past["natural_mortality"][b], past["weight"][b] * past["maturity"][b]

        def spawners(f, numbers=numbers, m=m, fecundity=fecundity, selectivity=selectivity):
            return (numbers * fecundity * np.exp(-0.3 * f * selectivity - 0.4 * m))[0].sum()

        if year:
            numbers[:, 0] = born(year, ssb[max(year - lag, 0)] if lag else spawners(aim))
        aim = brentq(lambda x: f * min(1, spawners(x) / trigger) - x, 0, f + 1) if trigger else f
        aim *= scanner.errors[year][simulation]
        z = aim * selectivity + m
        dead = numbers * aim * selectivity / z * (1 - np.exp(-z))
        ssb.append(spawners(aim))
        landings.append((dead * past["landed_fraction"][k] * past["landings_weight"][b]).sum())
        left = numbers * np.exp(-z)
        numbers = np.c_[[0, 0], left[:, :-2], left[:, -2:].sum(axis=1)]
    return ssb[150:], landings[150:]


@pytest.mark.parametrize("lag", [None, 0])
@pytest.mark.parametrize("trigger", [None, 900.0])
@pytest.mark.parametrize("rates", [[0.1, 0.3, 0.5], [0.1, 0.2, 0.5]])
def test_each_simulation_is_that_of_a_plain_loop(rates, trigger, lag):
    settings = {"recruitment_model": "ensemble", "simulations": 3, "f_ages": "4-6"}
    stock = two_sexes(past=True, recruitment_lag=lag, **settings)
    scanner = Scanner(stock, 3)
    ours = np.array(scanner.run(rates, True, trigger))[:, 2].reshape(2, 50, 3)
    for simulation in (0, 2):
        theirs = plain_path(stock, scanner, simulation, 0.5, trigger)
        assert ours[..., simulation] == pytest.approx(np.array(theirs), rel=1e-7)


def test_the_error_in_f_has_eqsims_spread_from_the_first_year():
    errors = np.log(Scanner(cod(simulations=3000, f_cv=0.3, f_phi=0.8), 1).errors)
    assert errors.std(axis=1)[[0, 1, -1]] == pytest.approx(0.3 / 0.6, rel=0.05)
    assert np.corrcoef(errors[:-1].ravel(), errors[1:].ravel())[0, 1] == pytest.approx(
        0.8, abs=0.01
    )


def test_an_edited_column_is_not_drawn_from_the_past():
    stock = two_sexes(past=True, recruitment_model="curve", simulations=5)
    edited = stock.edited(ColumnEdit.of("natural_mortality=1.5", stock.tables, scale=True))
    drawn = Scanner(edited, 1).past.schedules.natural_mortality
    assert drawn == pytest.approx(1.5 * stock.biology.natural_mortality[0][..., None].repeat(5, -1))
    assert any(
        "not drawn: at_age, natural_m" in said for said in engine.long_term(edited).assumptions
    )


def test_one_thread_and_two_give_the_same_answer(monkeypatch):
    answers = []
    for threads in "12":
        monkeypatch.setenv("YEARCLASS_THREADS", threads)
        answers.append(engine.long_term(two_sexes(past=True, msy_btrigger=900, simulations=60)))
    assert answers[0].to_dict() == answers[1].to_dict()
    assert answers[0].yield_is == "landings"
    assert_presentable(answers[0])


def test_points_outside_the_scan_are_absent_and_explained():
    short = engine.long_term(cod(simulations=20), highest_f=0.05)
    assert not any(short.points.values())
    assert "--highest-f" in short.warnings[0]
    assert_presentable(short)
    hopeless = engine.long_term(cod(simulations=20), ssb_limit=1e9)
    assert (hopeless.points["f_p05"], hopeless.points["f_lim"]) == (None, None)
    assert "Even with no fishing" in hopeless.warnings[0]
    barren = engine.long_term(cod(simulations=20, recruitment_model="zero"))
    assert barren.points["f_msy"] is None
    assert_presentable(barren)


def test_an_f_msy_that_is_not_precautionary_is_the_first_warning():
    result = engine.long_term(cod(simulations=50, b_lim=70000))
    assert result.points["f_p05"].full_f < result.points["f_msy"].full_f
    assert "ICES would lower Fmsy" in result.warnings[0]


def test_only_a_model_that_the_user_gave_displaces_the_ensemble():
    given = cod(simulations=5, recruitment_model="curve")
    derived = replace(given, format="ss3", edits=(), original=None)
    assert engine.long_term(given).ensemble is None
    assert engine.long_term(derived).ensemble is not None
    assert engine.long_term(derived, recruitment_model="curve").ensemble is None


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (["--f-phi", "1"], "f_phi"),
        (["--biology-years", "2001-2005"], "biology_years"),
        (["--simulations", "100000"], "limit is 20,000"),
        (["--simulations", "20000", "--f-steps", "400"], "steps of work"),
    ],
)
def test_refusals_name_their_cause(yearclass, options, named):
    assert named in yearclass.refusal("long-term", SAMPLES / "simulated_cod_2024", *options)


def test_regions_and_years_that_by_year_lacks_are_refused():
    with pytest.raises(engine.InputError, match="one region"):
        engine.long_term(varied_stock())
    with pytest.raises(engine.InputError, match="reference_years takes in 2014"):
        engine.long_term(two_sexes(past=True, reference_years="2014-2016"))


def test_it_reports_progress_and_stops_when_its_watcher_leaves():
    shares = []

    def leave(share, doing):
        shares.append(share)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.watched_by(leave):
        engine.long_term(cod(simulations=20))
    assert len(shares) == 1
    assert shares[0] < 1


@pytest.mark.parametrize("basis", ["mean", "exploitation_biomass"])
def test_steps_are_even_on_the_assessments_scale_and_find_the_same_f_msy(basis):
    stock = cod(f_basis=basis, f_ages="2-6", **CALM)
    typed = engine.long_term(stock, highest_f=0.3, f_steps=60)
    full = engine.long_term(stock, highest_f=0.3, f_steps=60, f_scale="full")
    assert typed.constant.reported_f == pytest.approx(np.linspace(0, 0.3, 61))
    assert full.constant.full_f == pytest.approx(np.linspace(0, 0.3, 61))
    assert astuple(typed.points["f_msy"]) == pytest.approx(astuple(full.points["f_msy"]), rel=2e-3)
