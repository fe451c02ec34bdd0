"""`python -m tests.council.advice.sample` rewrites the simulated overfished sample."""

import numpy as np

from engine.base.paths import SAMPLE_STOCKS
from engine.export.stock_files import write_stock
from tests.simulator import Truth, growth, logistic, simulate


def overfished():
    """A slow-growing stock that was fished down, and is still fished too hard."""
    ages = np.arange(1, 16)
    truth = Truth(
        first_year=1990,
        f=np.interp(np.arange(36), [0, 8, 22, 30, 35], [0.03, 0.14, 0.42, 0.4, 0.3]),
        ages=ages,
        weight=growth(3.2, 0.18, ages),
        catch_weight=growth(3.2, 0.18, ages + 0.5),
        selectivity=logistic(4.5, 1.3, ages),
        maturity=logistic(5.0, 1.1, ages),
        natural_mortality=np.full(ages.size, 0.16),
        steepness=0.85,
        unfished_recruitment=30_000.0,
        recruitment_sigma=0.5,
        seed=11,
    )
    return simulate(truth).stock("Simulated overfished flounder", 5, rule="new-england")


if __name__ == "__main__":
    write_stock(overfished(), SAMPLE_STOCKS / "simulated_overfished")
