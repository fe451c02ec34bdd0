"""A stock that follows a production curve exactly, in plain numpy that shares no code with ours.

`python -m tests.production_simulator` rewrites its two samples in sample_stocks/.
"""

from dataclasses import dataclass, field

import numpy as np

from engine.base.paths import SAMPLE_STOCKS
from engine.export.stock_files import write_stock
from tests.simulator import stock_of


def down_and_back(years=45):
    """F/Fmsy: fished down, rested, rebuilt, then fished near the target."""
    shares = [0, 0.12, 0.36, 0.46, 0.54, 0.8, 1]
    return np.interp(np.linspace(0, 1, years), shares, [0.15, 0.7, 1.9, 1.8, 0.35, 0.35, 0.95])


def one_way(years=25):
    """F/Fmsy: ever harder fishing, so that the stock only falls."""
    return np.linspace(0.15, 1.5, years)


def carrying_capacity(b_msy, shape):
    return b_msy * (np.e if shape == 1 else shape ** (1 / (shape - 1)))


def surplus(biomass, f_msy, b_msy, shape=2):
    if shape == 1:
        return f_msy * biomass * (1 - np.log(biomass / b_msy))
    return f_msy * biomass * (shape - (biomass / b_msy) ** (shape - 1)) / (shape - 1)


@dataclass(frozen=True, eq=False)
class Truth:
    effort: np.ndarray = field(default_factory=down_and_back)
    f_msy: float = 0.2
    b_msy: float = 50_000.0
    shape: float = 2
    depletion: float = 1.0
    catchability: tuple = (("spring", 0.0004), ("autumn", 0.00025))
    noise: float = 0.12
    process_noise: float = 0.0  # as a share of Bmsy
    seed: int = 1

    def history(self):
        random, years = np.random.default_rng(self.seed), self.effort.size
        biomass = [self.depletion * carrying_capacity(self.b_msy, self.shape)]
        for effort in self.effort[:-1]:
            now, luck = biomass[-1], self.process_noise * self.b_msy * random.standard_normal()
            grown = surplus(now, self.f_msy, self.b_msy, self.shape)
            biomass.append(now + grown - effort * self.f_msy * now + luck)
        columns = {"year": np.arange(2025 - years, 2025)}
        columns["catch"] = self.effort * self.f_msy * biomass
        for name, q in self.catchability:
            errors = np.exp(self.noise * random.standard_normal(years))
            columns[f"index_{name}"] = q * errors * biomass
        return columns

    def stock(self, digits=None, **settings):
        return stock_of({"history": self.history()}, digits, **settings)


SAMPLES = {
    "simulated_informative": ("Simulated hake, fished down and rebuilt", Truth()),
    "simulated_one_way": ("Simulated hake, one-way trip", Truth(effort=one_way())),
}


def sample(folder):
    name, truth = SAMPLES[folder]
    return truth.stock(5, name=name, unit="t", initial_depletion=1)


if __name__ == "__main__":
    for folder in SAMPLES:
        write_stock(sample(folder), SAMPLE_STOCKS / folder)
