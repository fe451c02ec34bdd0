"""Runs of one simulated assessment, each worked back from the same catches by Pope's method.

States of nature differ in M and in today's numbers. Each peel overestimates its last numbers, as
an assessment with a retrospective pattern does. `python -m tests.runs_simulator` rewrites them.
"""

import numpy as np

from engine.base.paths import SAMPLE_STOCKS
from engine.export.stock_files import write_stock
from tests.simulator import AGES, Truth, growth, simulate, stock_of

TRUTH = Truth(
    first_year=1990,
    f=np.interp(np.arange(35), [0, 10, 18, 26, 34], [0.05, 0.38, 0.3, 0.13, 0.12]),
    weight=growth(2.4),
    catch_weight=growth(2.4, ages=AGES + 0.5),
    before_spawning=0.0,
    seed=20,
)
STATES = {"low M": (0.16, 0.72), "high M": (0.24, 1.45), "base": (0.2, 1.0)}  # M, and numbers


def run(name, m, scale, peeled=0):
    true = simulate(TRUTH)
    years = true.years[: true.years.size - peeled]
    numbers, taken = true.numbers[: years.size].copy(), true.catch_at_age * np.exp(m / 2)
    numbers[-1] *= scale
    for year in reversed(range(years.size - 1)):
        before = numbers[year + 1, 1:] * np.exp(m)
        oldest = true.numbers[year, -2:] / true.numbers[year, -2:].sum()
        numbers[year] = np.append(before[:-1], before[-1] * oldest) + taken[year]
    f = -np.log1p(-taken[: years.size, 6:9] / numbers[:, 6:9]).mean(axis=1)
    history = {"year": years, "catch": true.catch[: years.size], "recruits": numbers[:, 0]}
    history |= {"ssb": numbers @ (TRUTH.weight * TRUTH.maturity), "f": f}
    settings = {"name": f"Simulated bream, {name}", "unit": "t", "terminal_year": int(years[-1])}
    if peeled:
        return stock_of({"history": history}, 5, **settings)
    at_age = {"age": AGES, "natural_mortality": np.full(AGES.size, m), "numbers": numbers[-1]}
    at_age |= {c: getattr(TRUTH, c) for c in ("weight", "catch_weight", "selectivity", "maturity")}
    settings |= {"rule": "pacific", "spr_target": 0.45, "plus_group": True, "advice_years": 10}
    settings |= {"assessment_year": 2024, "ofl_sigma_growth": 0.1, "ssb_cv": 0.15}
    settings |= {"assessed_ofl_cv": 0.18, "current_catch": round(true.catch[-1])}
    return stock_of({"at_age": at_age, "history": history}, 5, **settings)


def sample_runs():
    errors = np.exp(np.random.default_rng(20).normal(0.24, 0.07, 5))
    runs = {f"peel_{n}": run(f"peel {n}", 0.2, error, n) for n, error in enumerate(errors, 1)}
    return runs | {name.split()[0]: run(name, *state) for name, state in STATES.items()}


if __name__ == "__main__":
    for folder, sample in sample_runs().items():
        write_stock(sample, SAMPLE_STOCKS / f"simulated_runs_{folder}")
