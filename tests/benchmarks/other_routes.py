"""The state-space sampler beside JAGS, and the other routes to MSY."""

import shutil
from statistics import mean

import engine
from engine.crosschecks.production.statistics import judge
from engine.workspace.samples import sample_stock
from tests.benchmarks import Row, cpu_seconds, within
from tests.jags import run_jags
from tests.support import REFERENCE

_TIMES_JAGS = 70
_MEYER_AND_MILLAR = {
    "r_prior": "lognormal:0.1309,0.4836",
    "process_prior": (3.785518, 0.010223),
    "observation_prior": (1.708603, 0.008613854),
}


def _albacore():
    if (path := REFERENCE / "production" / "albacore.csv").exists():
        return engine.read_stock(path, k_prior="lognormal:80,300", **_MEYER_AND_MILLAR)
    stock = sample_stock("simulated_one_way")
    largest = stock.series("catch").max()
    return stock.with_settings(
        k_prior=f"lognormal:{2 * largest},{8 * largest}", **_MEYER_AND_MILLAR
    )


def _against_jags(stock):
    """Both count the least effective draws among the same quantities, and their warm-up."""
    seeds = range(1, 5)

    def runs():
        return [engine.fit(stock, model="state-space", seed=seed) for seed in seeds]

    seconds = cpu_seconds(runs) / len(seeds)
    ours = mean(fit.posterior.convergence.ess for fit in runs()) / seconds
    work = f"state-space {stock.name}, effective draws a second"
    if not shutil.which("jags"):
        return Row(work, f"{ours:,.0f}", "JAGS is not installed", "", f"{_TIMES_JAGS}x", False)
    draws, seconds = run_jags(stock, 60_000)
    theirs = judge(draws.values()).ess / seconds
    outcome, is_met = f"{ours / theirs:,.1f}x", ours >= _TIMES_JAGS * theirs
    return Row(work, f"{ours:,.0f}", f"{theirs:,.0f}, JAGS", outcome, f"{_TIMES_JAGS}x", is_met)


def rows():
    yield _against_jags(_albacore())
    cod = sample_stock("simulated_cod_2024")
    for work, options, seconds in (
        ("external production with four intervals", {"model": "external"}, 2),
        ("age-based MSY, six models", {"model": "age-based"}, 2),
        ("every route to MSY", {"model": "all"}, 2),
        ("six state-space variants", {"model": "state-space", "variants": True}, 10),
    ):
        yield within(f"{work}, simulated cod", lambda o=options: engine.fit(cod, **o), seconds)
