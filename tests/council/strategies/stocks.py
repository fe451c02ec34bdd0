"""Invented stocks with a past to resample."""

import numpy as np

from engine.workspace.samples import sample_stock
from tests.council.projections.stocks import rows, varied_tables
from tests.simulator import stock_of

NO_ERROR = {"assessment_sigma": 0, "implementation_sigma": 0}


def cod(**settings):
    return sample_stock("simulated_cod_2024").with_settings(**settings)


def two_sexes(first_age=2, past=False, **settings):
    """Two sexes and fleets in one region. With `past`, six years of schedules of their own."""
    tables = varied_tables(1, first_age=first_age, moves=False)
    del tables["regions"]
    tables["history"]["ssb"] = np.linspace(400, 3000, 20)
    if past:
        random, at_age = np.random.default_rng(3), tables["at_age"]
        keys = rows(
            year=np.arange(2015, 2021), sex=("female", "male"), age=np.unique(at_age["age"])
        )

        def scattered(values):
            return np.tile(values, 6) * random.uniform(0.6, 1, 96)

        tables["by_year"] = keys | {
            **{
                name: scattered(at_age[name])
                for name in ("weight", "maturity", "natural_mortality")
            },
            "f": scattered(tables["selectivity"]["selectivity"][:16]),
            "landed_fraction": scattered(np.ones(16)),
            "landings_weight": scattered(at_age["weight"]),
        }
    usual = {"f_before_spawning": 0.3, "m_before_spawning": 0.4, "female_fraction": 0.45}
    usual |= {"steepness": 0.7, "unfished_recruitment": 900, "terminal_year": 2020}
    return stock_of(tables, **usual | {"rule": "new-england", "current_catch": 300} | settings)


def with_pairs(ssb, recruits, **settings):
    """Each of `recruits` comes a year after the SSB in its place."""
    at_age = {"age": [1, 2, 3], "weight": [1, 2, 3], "maturity": [0, 0.5, 1]}
    at_age |= {"natural_mortality": [0.4] * 3, "selectivity": [0.3, 1, 1]}
    history = {"year": 2000 + np.arange(len(ssb) + 1)}
    history |= {"ssb": np.append(ssb, np.nan), "recruits": np.append(np.nan, recruits)}
    return stock_of({"at_age": at_age, "history": history}, **settings)
