"""Long-term yield and the closed loop: speed against numpy, and the page's two largest redraws."""

import os
import time
from unittest.mock import patch

import numpy as np
from scipy.special import ndtri

import engine
from engine.dynamics.ensemble import Ensemble
from engine.dynamics.past_years import PastYears
from engine.projection.start import assessed_numbers, equilibrium_numbers
from engine.workspace.samples import sample_stock
from tests.benchmarks import Row, duration, race
from tests.support import REFERENCE

LEVELS = [0.05, 0.5, 0.95]
STRATEGIES = [
    "As now:",
    "Capped:max_change=0.15",
    "Yearly:advice_years=1",
    "Constant:fixed_catch=12000",
    "New England:rule=new-england",
    "Pacific:rule=pacific",
]
TRUTHS = ["High M:natural_mortality*=1.3", "Biased:assessment_bias=1.3"]


def scan_with_numpy(stock, fits, rates):
    """The constant scan: a loop over Fs and years, every simulation at once, the curves given."""
    settings, count, random = stock.settings, fits.form.size, np.random.default_rng(1)
    m, spawned, weight, selectivity, _ = (each[0] for each in PastYears.of(stock).schedules[:5])
    lag, is_ricker, is_segmented = stock.axes.ages[0], fits.form == 1, fits.form == 2
    shocks, errors = random.standard_normal((2, 200, count))
    errors[0] /= np.sqrt(1 - settings.f_phi**2)
    for year in range(1, 200):
        shocks[year] = fits.rho * shocks[year - 1] + np.sqrt(1 - fits.rho**2) * shocks[year]
        errors[year] += settings.f_phi * errors[year - 1]
    alpha, errors = (
        fits.alpha * np.exp(fits.sigma * shocks.clip(-3, 3)),
        np.exp(settings.f_cv * errors),
    )
    biology, fishing = (
        random.integers(0, each.shape[1], (200, count)) for each in (m, selectivity)
    )
    # Looked up once for all Fs, and with simulations innermost, as suits numpy best.
    m, spawned, weight = (
        [each.take(at, axis=1) for at in biology] for each in (m, spawned, weight)
    )
    selectivity = [selectivity.take(at, axis=1) * e for at, e in zip(fishing, errors, strict=True)]
    summaries, ssb, catch = [], np.empty((200, count)), np.empty((50, count))
    for f in rates:
        numbers = np.repeat(equilibrium_numbers(stock, f)[0][0, 0][:, None], count, axis=1)
        for year in range(200):
            fished = f * selectivity[year]
            z = fished + m[year]
            survivors = numbers * np.exp(-z)
            ssb[year] = np.einsum("ai,ai->i", numbers, spawned[year])
            if year >= 150:
                dead = (numbers - survivors) * fished / z
                catch[year - 150] = np.einsum("ai,ai->i", dead, weight[year])
            numbers[1:] = survivors[:-1]
            numbers[-1] += survivors[-1]
            s, beta = ssb[max(year + 1 - lag, 0)], fits.beta
            other = np.where(is_segmented, np.minimum(s, beta), s / (beta + s))
            numbers[0] = alpha[year] * np.where(is_ricker, s * np.exp(-s / beta), other)
        pooled = np.array([catch.ravel(), ssb[150:].ravel()])
        risk = (pooled[1] < 1e5).mean()
        summaries.append((pooled.mean(1), pooled.std(1), np.quantile(pooled, LEVELS, axis=1), risk))
    return summaries


def loop_with_numpy(stock, points):
    """The Mid-Atlantic rule, assessed every year on data a year old, every simulation at once."""
    settings, model, random = stock.settings, stock.biology.model, np.random.default_rng(1)
    m, selectivity, weight, fecundity = (
        each[0, 0][:, None]
        for each in (
            model.natural_mortality,
            model.selectivity,
            model.selected_weight,
            model.fecundity,
        )
    )
    spawned, count = fecundity * np.exp(-settings.m_before_spawning * m), settings.simulations
    z = points["f_msy"] * selectivity + m
    at_f_msy = (points["f_msy"] * weight * -np.expm1(-z) / z)[:, 0]

    def fished(numbers, catch, f):
        biomass = numbers * weight
        for _ in range(50):
            z = f * selectivity + m
            survived = np.exp(-z)
            alive = (1 - survived) / z
            per_f = np.einsum("ai,ai->i", biomass, alive)
            bend = np.einsum("ai,ai->i", biomass, selectivity * (survived - alive) / z)
            f, before = np.clip(f + (catch - f * per_f) / (per_f + f * bend), 0, settings.f_cap), f
            if np.abs(f - before).max() < 3e-7:
                break
        early = np.exp(-settings.f_before_spawning * selectivity * f)
        survivors = numbers * np.exp(-(f * selectivity + m))
        return f, np.einsum("ai,ai->i", numbers * spawned, early), survivors

    def aged(survivors, recruits):
        numbers = np.empty_like(survivors)
        numbers[0], numbers[1:] = recruits, survivors[:-1]
        numbers[-1] += survivors[-1]
        return numbers

    error, sigma = 0.3 * random.standard_normal(count), settings.recruitment_sigma
    numbers = assessed_numbers(stock)[0, 0][:, None] / np.exp(error)
    catch, summaries = np.full(count, settings.current_catch), []
    f, _, survivors = fished(numbers, catch, np.zeros(count))
    for _ in range(30):
        _, believed, left = fished(numbers * np.exp(error), catch, f)
        p_star = np.interp(believed / points["ssb_msy"], [0.1, 1, 1.5], [1e-300, 0.45, 0.49])
        limit = (
            at_f_msy @ aged(left, stock.mean_recruitment) * np.exp(np.log(2) ** 0.5 * ndtri(p_star))
        )
        shocks = random.standard_normal((3, count))
        error = 0.7 * error + 0.3 * 0.51**0.5 * shocks[0]
        numbers = aged(survivors, stock.mean_recruitment * np.exp(sigma * shocks[1] - sigma**2 / 2))
        catch, last = limit * np.exp(0.1 * shocks[2] - 0.005), catch
        f, ssb, survivors = fished(numbers, catch, f)
        series = np.array([ssb, catch, f, limit])
        events = catch > at_f_msy @ numbers, ssb < points["ssb_threshold"], ssb >= points["ssb_msy"]
        chances = [each.mean() for each in (*events, limit == 0, f == settings.f_cap)]
        quantiles, change = np.quantile(series, LEVELS, axis=1), np.abs(catch - last).sum()
        summaries.append((series.mean(1), series.std(1), quantiles, chances, change))
    return summaries


def redraw(work, answer):
    def once():
        wall, cpu = time.perf_counter(), time.process_time()
        answer()
        return time.perf_counter() - wall, time.process_time() - cpu

    wall, cpu = np.min([once() for _ in range(4)], axis=0)
    taken = f"{duration(wall)}, with {duration(cpu)} of CPU"
    return Row(f"{work} (wall time)", taken, "", "", "under 1 s", wall < 1)


def rows():
    cod, folder = sample_stock("simulated_cod_2024"), REFERENCE / "strategies" / "north_sea_saithe"
    stock = engine.read_stock(folder, msy_btrigger="") if folder.is_dir() else cod
    stock = stock.with_settings(f_before_spawning=0)
    ours, fits = engine.long_term(stock).constant, Ensemble.of(stock, 1000).fits
    theirs = scan_with_numpy(stock, fits, ours.full_f)
    assert np.allclose(ours.yields.p50[:10], [each[2][1, 0] for each in theirs[:10]], rtol=0.05)
    for threads in "12":
        with patch.dict(os.environ, YEARCLASS_THREADS=threads):
            yield race(
                f"long_term of {stock.name}: two scans of 41 Fs, 1,000 simulations, and the "
                f"curves' fits; threads: {threads}",
                lambda: engine.long_term(stock),
                "numpy vectorised over simulations, without the fits",
                lambda: [scan_with_numpy(stock, fits, ours.full_f) for _ in range(2)],
                6,
            )
    yearly = cod.with_settings(advice_years=1)
    (tested,) = engine.evaluate(yearly).truths
    points = tested.yardstick.reference_points()
    catches = [means[1] for means, *_ in loop_with_numpy(yearly, points)]
    assert np.allclose(tested.strategies[0].catch.mean[5:], catches[5:], rtol=0.08)
    yield race(
        "evaluate: 30 years of the Mid-Atlantic rule, assessed yearly, 1,000 simulations",
        lambda: engine.evaluate(yearly),
        "numpy vectorised over simulations",
        lambda: loop_with_numpy(yearly, points),
        4,
    )
    with_trigger = cod.with_settings(msy_btrigger=points["ssb_msy"])
    yield redraw("long_term with all three scans", lambda: engine.long_term(with_trigger))
    yield redraw(
        "evaluate: six strategies under three truths",
        lambda: engine.evaluate(cod, strategies=STRATEGIES, truths=TRUTHS),
    )
