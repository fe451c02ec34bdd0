"""A simulated flatfish with landings and discards, as an ICES working group would hand it over.

`python -m tests.ices_simulator` rewrites its sample in sample_stocks/.
"""

import numpy as np
from scipy.optimize import brentq

from engine.base.paths import SAMPLE_STOCKS
from engine.export.stock_files import write_stock
from tests.simulator import Truth, growth, logistic, rounded, simulate, stock_of

FOLDER = "simulated_ices"
AGES = np.arange(1, 11)
F_AGES = slice(1, 6)  # ages 2 to 6
LANDED = logistic(2.4, 1.6, AGES)


def _f_leaving(truth, share):
    """The mean F that leaves this share of the unfished SSB per recruit."""

    def ssb(f):
        z = f * truth.selectivity + truth.natural_mortality
        alive = np.exp(z - np.cumsum(z))
        alive[-1] /= -np.expm1(-z[-1])
        return alive @ (truth.weight * truth.maturity)

    return brentq(lambda f: ssb(f) / ssb(0) - share, 0, 5) * truth.selectivity[F_AGES].mean()


def ices_sample():
    """Its official points follow from the truth: Fs by SPR, and Blim the lowest SSB seen."""
    landings_weight, discard_weight = growth(0.85, 0.35, AGES + 0.9), growth(0.42, 0.4, AGES + 0.6)
    truth = Truth(
        first_year=1985,
        f=np.interp(np.arange(41), [0, 5, 16, 26, 33, 40], [0.1, 0.3, 0.52, 0.5, 0.3, 0.3]),
        ages=AGES,
        weight=growth(0.85, 0.35, AGES),
        catch_weight=LANDED * landings_weight + (1 - LANDED) * discard_weight,
        selectivity=logistic(2.2, 1.8, AGES),
        maturity=logistic(2.8, 2.0, AGES),
        natural_mortality=np.full(AGES.size, 0.15),
        before_spawning=0.0,
        steepness=0.85,
        unfished_recruitment=120_000.0,
        seed=19,
    )
    run = simulate(truth)
    past, years = slice(None, -1), run.years[:-1]  # the year after the last gives the survivors
    schedules = {name: getattr(truth, name) for name in ("weight", "catch_weight", "maturity")}
    schedules |= {"natural_mortality": truth.natural_mortality, "landed_fraction": LANDED}
    schedules |= {"landings_weight": landings_weight, "discard_weight": discard_weight}
    f = np.vstack([run.f_at_age[past], np.full(AGES.size, np.nan)])
    mean_f = run.f_at_age[past, F_AGES].mean(axis=1)
    tables = {
        "at_age": {"age": AGES, **schedules}
        | {"selectivity": truth.selectivity, "numbers": run.numbers[-2]},
        "by_year": {"year": run.years.repeat(AGES.size), "age": np.tile(AGES, run.years.size)}
        | {"f": f.ravel(), "numbers": run.numbers.ravel()},
        "history": {"year": years, "catch": run.catch[past], "recruits": run.numbers[past, 0]}
        | {"ssb": run.ssb[past], "f": truth.f[past], "reported_f": mean_f},
    }
    shares = {"f_msy": 0.3, "f_msy_lower": 0.4, "f_msy_upper": 0.24, "f_pa": 0.22, "f_lim": 0.15}
    points = {name: _f_leaving(truth, share) for name, share in shares.items()}
    b_lim = run.ssb[past].min()
    points |= {"b_lim": b_lim, "b_pa": 1.4 * b_lim, "msy_btrigger": 1.4 * b_lim}
    points["previous_advice"] = run.catch[-1]
    settings = dict(zip(points, rounded(np.array(list(points.values())), 3).tolist(), strict=True))
    settings["expected_catch"] = [settings["previous_advice"]]
    settings |= {"name": "Simulated megrim", "unit": "t", "rule": "ices", "plus_group": True}
    settings |= {"f_before_spawning": 0, "m_before_spawning": 0, "f_ages": "2-6"}
    settings |= {"terminal_year": 2024, "assessment_year": 2025, "survivors": "estimated"}
    return stock_of(tables, 5, recruitment_average="geometric", spr_target=0.3, **settings)


if __name__ == "__main__":
    write_stock(ices_sample(), SAMPLE_STOCKS / FOLDER)
