"""Invented stocks in which everything differs by region, sex and fleet."""

import numpy as np

from tests.simulator import stock_of


def rows(**axes):
    grids = np.meshgrid(*axes.values(), indexing="ij")
    return {key: grid.ravel() for key, grid in zip(axes, grids, strict=True)}


def varied_tables(regions=3, ages=8, first_age=2, seed=0, moves=True):
    random = np.random.default_rng(seed)
    names, fleets = [f"R{at}" for at in range(regions)], ("Net", "Hook")
    age = np.arange(first_age, first_age + ages)
    axes = {"region": names, "sex": ("female", "male"), "age": age}
    old = np.linspace(0.1, 1, ages)

    def scattered(typical, *more):
        return (typical * random.uniform(0.7, 1, (*more, regions, 2, ages))).ravel()

    years = rows(region=names, year=np.arange(2001, 2021))
    tables = {
        "at_age": rows(**axes)
        | {"weight": scattered(5 * old**2), "maturity": scattered(old**2)}
        | {"natural_mortality": scattered(0.25), "numbers": scattered(400 * (1.1 - old))},
        "selectivity": rows(fleet=fleets, **axes)
        | {"selectivity": scattered(old, 2), "catch_weight": scattered(6 * old**2, 2)},
        "fleets": rows(fleet=fleets, region=names) | {"f": random.uniform(0.02, 0.1, 2 * regions)},
        "regions": {"region": names, "steepness": random.uniform(0.6, 0.9, regions)}
        | {"recruitment_share": random.uniform(1, 3, regions)},
        "history": years
        | {"recruits": random.lognormal(6.5, 0.5, 20 * regions)}
        | {"ssb": random.uniform(500, 900, 20 * regions)},
    }
    if moves and regions > 1:
        shares = random.uniform(0, 1, (2, 2, regions, regions)) + 3 * np.eye(regions)
        keys = rows(
            sex=axes["sex"], age=(age[0], age[-1] + (ages == 1)), **{"from": names, "to": names}
        )
        tables["movement"] = keys | {"proportion": (shares / shares.sum(-1, keepdims=True)).ravel()}
    return tables


def varied_stock(regions=3, ages=8, first_age=2, seed=0, moves=True, **settings):
    usual = {"f_before_spawning": 0.3, "m_before_spawning": 0.4, "female_fraction": 0.45}
    tables = varied_tables(regions, ages, first_age, seed, moves)
    return stock_of(tables, **usual | {"unfished_recruitment": 2500} | settings)


def small_stock(numbers=(100, 60, 90), recruits=(50, 100, 400, 150), **settings):
    """One region, sex and fleet."""
    at_age = {"age": [1, 2, 3], "weight": [1, 2, 3], "maturity": [0, 0.5, 1]}
    at_age |= {"natural_mortality": [0.2] * 3, "selectivity": [0.3, 1, 1]}
    tables = {"at_age": at_age | ({"numbers": numbers} if numbers else {})}
    if recruits:
        tables["history"] = {"year": 2000 + np.arange(len(recruits)), "recruits": recruits}
    return stock_of(tables, **{"current_f": 0.2} | settings)


def with_table(stock, name, columns):
    return stock_of({**stock.tables, name: columns}, **stock.given)
