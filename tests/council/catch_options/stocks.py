from dataclasses import replace
from functools import cache

import numpy as np

import engine
from engine.stock.table import Table
from tests.support import SAMPLES


@cache
def sample():
    return engine.read_stock(SAMPLES / "simulated_ices")


@cache
def _read():
    """With no catch expected, so that the year between is at the status quo."""
    return replace(sample(), given={**sample().given, "expected_catch": None})


def megrim(**settings):
    return _read().with_settings(**settings)


def two_fleets(**settings):
    """The megrim's fish, taken by a trawl that discards and by nets that land all."""
    at_age = _read().tables["at_age"]
    fleets, ages = ["Trawl", "Nets"], at_age["age"]
    selectivity = {"fleet": np.repeat(fleets, ages.size), "age": np.tile(ages, 2)}
    selectivity["selectivity"] = np.append(at_age["selectivity"], (ages / ages[-1]) ** 2)
    selectivity["landed_fraction"] = np.append(at_age["landed_fraction"], np.ones(ages.size))
    tables = {name: _read().tables[name] for name in ("at_age", "history")}
    tables["selectivity"] = Table("selectivity", selectivity)
    tables["fleets"] = Table("fleets", {"fleet": fleets, "f": [0.2, 0.15]})
    given = {**_read().given, "survivors": "projected"}
    return replace(_read(), tables=tables, given=given).with_settings(**settings)
