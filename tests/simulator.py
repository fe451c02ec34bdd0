"""A stock with a known truth, simulated in plain numpy that shares no code with the engine.

`python -m tests.simulator` rewrites its samples in sample_stocks/.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.base.paths import SAMPLE_STOCKS
from engine.export.stock_files import write_stock
from engine.stock.stock import Stock
from engine.stock.table import Table

AGES = np.arange(1, 13)


def logistic(midpoint, slope, ages=AGES):
    curve = 1 / (1 + np.exp(-slope * (ages - midpoint)))
    return curve / curve.max()


def growth(heaviest, rate=0.22, ages=AGES):
    return heaviest * (1 - np.exp(-rate * (ages + 0.4))) ** 3


def fished_down_and_rebuilt(years):
    """An F history with contrast: light fishing, a collapse, then recovery."""
    return np.interp(np.arange(years), [0, 6, 18, 24, 30, 45], [0.02, 0.12, 0.55, 0.5, 0.14, 0.15])


@dataclass(frozen=True, eq=False)
class Truth:
    """Biology is constant. The stock starts unfished, and the last age is a plus group."""

    first_year: int = 1980
    f: np.ndarray = field(default_factory=lambda: fished_down_and_rebuilt(45))
    ages: np.ndarray = field(default_factory=lambda: AGES)
    weight: np.ndarray = field(default_factory=lambda: growth(9.0))
    catch_weight: np.ndarray = field(default_factory=lambda: growth(9.0, ages=AGES + 0.5))
    selectivity: np.ndarray = field(default_factory=lambda: logistic(3.4, 1.5))
    maturity: np.ndarray = field(default_factory=lambda: logistic(3.6, 1.3))
    natural_mortality: np.ndarray = field(default_factory=lambda: np.full(AGES.size, 0.2))
    before_spawning: float = 0.25
    steepness: float = 0.75
    unfished_recruitment: float = 24_000.0
    recruitment_sigma: float = 0.35
    catchability: tuple = (("spring", 0.6), ("autumn", 0.35))
    index_cv: float = 0.15
    seed: int = 7
    strong_class: tuple = (0, 1.0)  # the year of its birth, and its multiple of the usual


@dataclass(frozen=True, eq=False)
class Simulated:
    truth: Truth
    years: np.ndarray
    numbers: np.ndarray  # [year, age], at the start of the year
    f_at_age: np.ndarray
    catch_at_age: np.ndarray
    ssb: np.ndarray
    indices: dict

    @property
    def biomass(self):
        return self.numbers @ self.truth.weight

    @property
    def catch(self):
        return self.catch_at_age @ self.truth.catch_weight

    def stock(self, name="Simulated stock", digits=None, **settings):
        """The truth as an assessment would report it, rounded to `digits` figures if given."""
        truth = self.truth
        schedules = ("weight", "catch_weight", "selectivity", "maturity", "natural_mortality")
        at_age = {"age": truth.ages} | {column: getattr(truth, column) for column in schedules}
        at_age |= {"numbers": self.numbers[-1], "catch_cv": np.full(truth.ages.size, 0.15)}
        history = {"year": self.years, "catch": self.catch, "recruits": self.numbers[:, 0]}
        history |= {"ssb": self.ssb, "biomass": self.biomass, "f": truth.f}
        history["oldest_age_f"] = self.f_at_age[:, -2]
        for index, values in self.indices.items():
            history[f"index_{index}"] = values
            history[f"cv_{index}"] = np.full(self.years.size, truth.index_cv)
        catches = {"year": self.years}
        catches |= {str(age): self.catch_at_age[:, at] for at, age in enumerate(truth.ages)}
        given = {
            "name": name,
            "unit": "t",
            "plus_group": True,
            "spr_target": 0.4,
            "f_before_spawning": truth.before_spawning,
            "m_before_spawning": truth.before_spawning,
            "steepness": truth.steepness,
            "unfished_recruitment": truth.unfished_recruitment,
            "recruitment_sigma": truth.recruitment_sigma,
            "terminal_year": int(self.years[-1]),
            "current_catch": float(rounded(self.catch[-1:], digits)[0]),
            "terminal_f": float(rounded(truth.f[-1:], digits)[0]),
            "catchability": dict(truth.catchability[:1]),
        }
        tables = {"at_age": at_age, "history": history, "catch_at_age": catches}
        return stock_of(tables, digits, **given | settings)


def rounded(values, digits):
    if digits is None or np.asarray(values).dtype.kind != "f":
        return values
    return np.array([float(f"{value:.{digits}g}") for value in values])


def stock_of(tables, digits=None, **settings):
    """A stock from plain columns: `stock_of({"at_age": {"age": ...}}, spr_target=0.35)`."""
    made = {
        name: Table(name, {key: rounded(values, digits) for key, values in columns.items()})
        for name, columns in tables.items()
    }
    return Stock(tables=made, given=settings)


def simulate(truth=None):
    truth = truth or Truth()
    years, m = truth.f.size, truth.natural_mortality
    # A stream each, so that a longer run repeats a shorter one's luck.
    luck = [
        np.random.default_rng([truth.seed, stream]).standard_normal(years) for stream in range(9)
    ]
    fecundity = truth.weight * truth.maturity
    unfished = truth.unfished_recruitment * np.exp(-np.append(0, np.cumsum(m[:-1])))
    unfished[-1] /= 1 - np.exp(-m[-1])
    unfished_ssb = unfished @ (fecundity * np.exp(-truth.before_spawning * m))
    f_at_age = np.outer(truth.f, truth.selectivity)
    z = f_at_age + m
    numbers, ssb = np.zeros_like(z), np.zeros(years)
    numbers[0] = unfished
    h, sigma = truth.steepness, truth.recruitment_sigma
    for year in range(years):
        if year:
            survivors = numbers[year - 1] * np.exp(-z[year - 1])
            numbers[year, 1:] = survivors[:-1]
            numbers[year, -1] += survivors[-1]
            spawners = ssb[year - 1] / unfished_ssb
            on_curve = (
                truth.unfished_recruitment * 4 * h * spawners / (1 - h + (5 * h - 1) * spawners)
            )
            numbers[year, 0] = on_curve * np.exp(sigma * luck[0][year] - sigma**2 / 2)
            if truth.first_year + year - truth.ages[0] == truth.strong_class[0]:
                numbers[year, 0] *= truth.strong_class[1]
        ssb[year] = numbers[year] @ (fecundity * np.exp(-truth.before_spawning * z[year]))
    noise = np.sqrt(np.log1p(truth.index_cv**2))
    indices = {
        name: q * (numbers @ truth.weight) * np.exp(noise * luck[stream])
        for stream, (name, q) in enumerate(truth.catchability, 1)
    }
    catch_at_age = numbers * f_at_age / z * -np.expm1(-z)
    calendar = truth.first_year + np.arange(years)
    return Simulated(truth, calendar, numbers, f_at_age, catch_at_age, ssb, indices)


def sample_pair():
    """Two assessments: by the later, fish are lighter, die faster and are caught older."""
    earlier = Truth(f=fished_down_and_rebuilt(42))
    later = replace(
        Truth(),
        weight=growth(8.2),
        catch_weight=growth(8.2, ages=AGES + 0.5),
        selectivity=logistic(3.7, 1.5),
        maturity=logistic(3.45, 1.3),
        natural_mortality=0.21 + 0.1 * np.exp(-0.6 * (AGES - 1)),
        unfished_recruitment=27_500.0,
    )
    pair = {2021: earlier, 2024: later}
    return {
        f"simulated_cod_{year}": simulate(truth).stock(
            f"Simulated cod {year}", 5, rule="mid-atlantic"
        )
        for year, truth in pair.items()
    }


def three_regions():
    """Two sexes, two fleets and three regions: young fish inshore drift out as they age."""
    regions, shares = ("Inshore", "Banks", "Slope"), np.array([0.6, 0.3, 0.1])
    fleet_f = np.array([[0.12, 0.1, 0.03], [0.02, 0.07, 0.12]])  # trawl, longline
    selectivity = np.array(
        [logistic(3, 1.6) * np.minimum(1, 1.4 - 0.06 * AGES), logistic(5.5, 1.1)]
    )
    weight, m = np.array([growth(6.0, 0.2), growth(4.2, 0.26)]), np.array([0.16, 0.2])
    maturity = np.array([logistic(4.5, 1.2), 0 * AGES])
    young = np.array([[0.7, 0.25, 0.05], [0.05, 0.8, 0.15], [0.0, 0.1, 0.9]])
    old = np.array([[0.55, 0.3, 0.15], [0.1, 0.7, 0.2], [0.05, 0.15, 0.8]])
    f = (fleet_f.T @ selectivity)[:, None, :]
    z = f + m[:, None]
    luck = np.random.default_rng(3).normal(-0.125, 0.5, (90, 1))
    recruits = 30_000 * shares * np.exp(luck)
    numbers, history = np.zeros((3, 2, AGES.size)), []
    for entering in recruits:
        survivors = numbers * np.exp(-z)
        numbers = np.concatenate([np.zeros((3, 2, 1)), survivors[..., :-1]], axis=2)
        numbers[..., -1] += survivors[..., -1]
        for at, age in enumerate(AGES):
            numbers[..., at] = (young if age < 5 else old).T @ numbers[..., at]
        numbers[..., 0] = entering[:, None] / 2
        catch = numbers * f / z * -np.expm1(-z) * weight
        history.append(
            [catch.sum(axis=(1, 2)), entering, (numbers * weight * maturity).sum(axis=(1, 2))]
        )
    catches, entered, ssb = np.array(history[-30:]).transpose(1, 2, 0)

    def rows(**axes):
        grids = np.meshgrid(*axes.values(), indexing="ij")
        return {key: grid.ravel() for key, grid in zip(axes, grids, strict=True)}

    def cells(values):
        return np.broadcast_to(values, numbers.shape).ravel()

    fleets = ("Trawl", "Longline")
    tables = {
        "at_age": rows(region=regions, sex=("female", "male"), age=AGES)
        | {"weight": cells(weight), "maturity": cells(maturity), "numbers": cells(numbers)}
        | {"natural_mortality": cells(m[:, None])},
        "history": rows(region=regions, year=np.arange(1995, 2025))
        | {"catch": catches.ravel(), "recruits": entered.ravel(), "ssb": ssb.ravel()},
        "selectivity": rows(fleet=fleets, age=AGES) | {"selectivity": selectivity.ravel()},
        "fleets": rows(fleet=fleets, region=regions) | {"f": fleet_f.ravel()},
        "regions": {"region": regions, "recruitment_share": shares},
        "movement": rows(age=(1, 5), **{"from": regions, "to": regions})
        | {"proportion": np.array([young, old]).ravel()},
    }
    settings = {"name": "Simulated ling, three regions", "unit": "t", "plus_group": True}
    settings |= {"spr_target": 0.4, "f_before_spawning": 0, "m_before_spawning": 0}
    settings |= {"steepness": 0.7, "unfished_recruitment": 34_000, "recruitment_sigma": 0.5}
    return stock_of(tables, 5, rule="north-pacific", terminal_year=2024, **settings)


GROWTH_SLOWS_FROM = 2003


def slowing_growth():
    """From `GROWTH_SLOWS_FROM`, each year's growth is 70% of what it was. The sea warms then."""
    years, random = np.arange(1965, 2025), np.random.default_rng(11)
    f = np.interp(years, [1965, 1980, 1995, 2010, 2024], [0.1, 0.3, 0.35, 0.2, 0.22])
    truth = Truth(first_year=1965, f=f, steepness=0.95, recruitment_sigma=0.15, seed=5)
    run = simulate(truth)
    gains = np.diff(growth(2.5, 0.3), prepend=0)
    weight = np.tile(gains.cumsum(), (years.size, 1))
    for at in range(1, years.size):
        pace = (0.7 if years[at] >= GROWTH_SLOWS_FROM else 1) * random.lognormal(0, 0.04)
        weight[at] = np.append(0, weight[at - 1, :-1]) + pace * gains
    spawners = run.numbers * truth.maturity * np.exp(-0.25 * (run.f_at_age + 0.2))
    schedules = {"maturity": truth.maturity, "natural_mortality": truth.natural_mortality}
    catch = (run.catch_at_age * weight).sum(axis=1)
    is_warm = years >= GROWTH_SLOWS_FROM
    tables = {
        "at_age": {"age": AGES, "weight": weight[-5:].mean(axis=0), **schedules}
        | {"selectivity": truth.selectivity, "numbers": run.numbers[-1]},
        "by_year": {"year": years.repeat(AGES.size), "age": np.tile(AGES, years.size)}
        | {"weight": weight.ravel(), "f": run.f_at_age.ravel()}
        | {name: np.tile(values, years.size) for name, values in schedules.items()},
        "history": {"year": years, "catch": catch, "recruits": run.numbers[:, 0]}
        | {"ssb": (spawners * weight).sum(axis=1), "f": f},
        "environment": {
            "year": years,
            "Bottom temperature (C)": (7 + 1.2 * is_warm + random.normal(0, 0.3, 60)).round(2),
        },
    }
    settings = {"name": "Simulated whiting", "unit": "t", "plus_group": True, "spr_target": 0.4}
    settings |= {"f_before_spawning": 0.25, "m_before_spawning": 0.25, "terminal_year": 2024}
    settings |= {"current_catch": float(rounded(catch[-1:], 5)[0]), "rule": "new-england"}
    return stock_of(tables, 5, **settings)


PLANTED_CLASS = 2019


def planted_pair(strength=4.0, share_caught=0.5):
    """Two assessments that agree on all but a year class that the earlier could not yet see.

    After the earlier one, the fleet fishes at `share_caught` of its old F.
    """
    f = np.append(np.full(31, 0.17), np.full(4, 0.17 * share_caught))
    usual = Truth(first_year=1990, f=f, recruitment_sigma=0.2, steepness=0.95)
    strong = replace(usual, strong_class=(PLANTED_CLASS, strength))
    settings = {"rule": "north-pacific", "mean_recruitment": 23_000}
    pair = {2020: replace(usual, f=f[:31]), 2024: strong}
    return {
        f"simulated_plaice_{year}": simulate(truth).stock(
            f"Simulated plaice {year}", 5, last_estimated_year=year - 1, **settings
        )
        for year, truth in pair.items()
    }


def written_samples():
    alone = {"three_regions": three_regions(), "slowing_growth": slowing_growth()}
    return sample_pair() | planted_pair() | {f"simulated_{k}": v for k, v in alone.items()}


if __name__ == "__main__":
    for folder, sample in written_samples().items():
        write_stock(sample, SAMPLE_STOCKS / folder)
