"""Projections: speed against numpy, peak memory, and what a long one costs other users."""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np

import engine
from engine.charts.on_screen import specification
from engine.exhibits import catalogue
from engine.projection.start import assessed_numbers
from engine.workspace.samples import sample_stock
from tests.benchmarks import Row, duration, race, within
from tests.council.projections.stocks import varied_stock
from tests.support import REFERENCE

LARGE = {"simulations": 100_000, "projection_years": 50}


def sablefish(regions, **settings):
    """The real stock, or one with as many ages, sexes, fleets and regions."""
    folder = REFERENCE / "spatial" / ("sablefish" if regions == 1 else "sablefish_five_regions")
    stock = (
        engine.read_stock(folder)
        if folder.is_dir()
        else varied_stock(regions, 30, f_before_spawning=0, m_before_spawning=0)
    )
    return stock.with_settings(recruitment_model="inverse_gaussian", **settings)


def with_numpy(stock, target):
    """The threshold rule in one region, every simulation at once, with the same summaries."""
    biology, count = stock.biology, stock.settings.simulations
    m, selectivity = biology.natural_mortality[0], biology.model.selectivity[0]
    fecundity = biology.model.fecundity.ravel()
    by_fleet = (biology.fleet_selectivity * biology.catch_weight).reshape(-1, m.size).T
    past, random = stock.past_recruits.totals, np.random.default_rng(1)
    shape = past.mean() / (past.mean() * (1 / past).mean() - 1)
    numbers = np.tile(assessed_numbers(stock)[0], (count, 1, 1))
    f, summaries = np.full(count, stock.tables["fleets"]["f"].sum()), []
    for _ in range(stock.settings.projection_years):
        z = f[:, None, None] * selectivity + m
        survivors = numbers * np.exp(-z)
        ssb = np.einsum("ic,c->i", numbers.reshape(count, -1), fecundity)
        exposed = ((numbers - survivors) / z).reshape(count, -1)
        catches = [f * np.einsum("ic,c->i", exposed, fleet.copy()) for fleet in by_fleet.T]
        series = np.array([ssb, sum(catches), numbers[:, :, 0].sum(axis=1), f, *catches])
        quantiles = np.quantile(series, [0.05, 0.5, 0.95], axis=1)
        summaries.append((series.mean(1), series.std(1), quantiles, (ssb < target.ssb).mean()))
        numbers[:, :, 1:] = survivors[:, :, :-1]
        numbers[:, :, -1] += survivors[:, :, -1]
        numbers[:, :, 0] = random.wald(past.mean(), shape, (count, 1)) * biology.sex_shares
        f = target.f * np.clip((ssb / target.ssb - 0.05) / 0.95, 0, 1)
    return summaries


def peak_bytes(regions, scenarios):
    """Run in a process of its own, so that the peak is this work's."""
    import resource  # not on Windows

    engine.project(sablefish(regions, **LARGE), scenarios=scenarios).to_dict()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak


def memory(regions, scenarios):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        peak = process.submit(peak_bytes, regions, scenarios).result()
    work = f"100,000 simulations of 50 years, regions: {regions}, scenarios: {len(scenarios)}"
    return Row(f"{work}, peak memory", f"{peak / 1e6:,.0f} MB", "", "", "under 1 GB", peak < 1e9)


def another_user():
    """The wall time of a second user's projection and chart, alone and beside a long run."""

    def wait():
        start = time.perf_counter()
        result = engine.project(sample_stock("simulated_cod_2024"))
        specification(catalogue.charts(result)["ssb"](), 1000, 480, 0.67)
        return time.perf_counter() - start

    alone, beside = np.median([wait() for _ in range(20)]), []
    with ThreadPoolExecutor(1) as thread:
        long = thread.submit(engine.project, sablefish(5, **LARGE))
        while not long.done():
            beside.append(wait())
            time.sleep(0.1)
        long.result()
    work = "another user's projection and chart during 100,000 simulations (slowest, wall time)"
    worst = max(beside)
    return Row(work, duration(worst), f"{duration(alone)}, alone", "", "under 1 s", worst < 1)


def rows():
    stock = sablefish(1, simulations=10_000, projection_years=30)
    target = engine.refpoints(stock).f_spr
    ours, theirs = engine.project(stock).scenarios[0], with_numpy(stock, target)
    assert np.allclose(ours.catch.mean, [means[1] for means, *_ in theirs], rtol=0.03)
    name = "sablefish" if REFERENCE.is_dir() else "sablefish-sized"
    work = f"10,000 {name} projections of 30 years"
    yield race(
        f"{work}, threshold rule",
        lambda: engine.project(stock),
        "numpy vectorised over simulations",
        lambda: with_numpy(stock, target),
        4,
    )
    five = sablefish(5, simulations=10_000, projection_years=30)
    yield within(
        f"{work}, constant catch", lambda: engine.project(stock, scenarios=["catch=30"]), 0.5
    )
    yield within(f"{work}, five regions", lambda: engine.project(five), 1)
    if sys.platform != "win32":
        yield memory(1, ["threshold"])
        yield memory(5, ["threshold", "catch=40", "f=0"])
    yield another_user()
