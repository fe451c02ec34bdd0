"""Both waterfalls of a limit, for stocks with yearly schedules, fleets and their own forecasts."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.stock.table import Table
from tests.attribution.story.test_story import assert_adds_up, limit
from tests.simulator import AGES, growth, logistic, stock_of
from tests.support import SHARED, assert_presentable, needs_shared


def rows(**axes):
    grids = np.meshgrid(*axes.values(), indexing="ij")
    return {key: grid.ravel() for key, grid in zip(axes, grids, strict=True)}


def assessed(seed, last=2020, fleets=("Trawl", "Line", "Shrimp"), ages=AGES, **settings):
    """A stock with a fitted last year, a bycatch fleet, discards, a ramp and buffers."""
    random, years = np.random.default_rng(seed), np.arange(last, last + 8)

    def wandering(typical, count=years.size):
        return (typical * random.uniform(0.85, 1, (count, *np.shape(typical)))).ravel()

    weight, maturity = growth(6.0, ages=ages), logistic(4, 1.2, ages)
    selectivity = np.array([logistic(3, 1.5, ages), logistic(5, 1, ages), np.exp(1 - ages)])
    numbers = wandering(9000 * np.exp(-0.35 * ages), 1)
    survivors = np.where(rows(y=years, a=ages)["y"] == last + 1, wandering(numbers), np.nan)
    blank, later = np.full(3, np.nan), years.size - 2
    tables = {
        "at_age": {"age": ages, "weight": weight, "maturity": maturity, "numbers": numbers}
        | {"natural_mortality": np.full(ages.size, 0.2), "selectivity": selectivity[0]},
        "history": {"year": np.arange(2010, last + 1)}
        | {name: wandering(x, last - 2009) for name, x in (("catch", 2e3), ("recruits", 7e3))},
        "by_year": rows(year=years, age=ages)
        | {"weight": wandering(weight), "maturity": wandering(maturity), "numbers": survivors}
        | {"natural_mortality": wandering(np.full(ages.size, 0.22))},
        "selectivity": rows(year=years, fleet=fleets, age=ages)
        | {"selectivity": wandering(selectivity)}
        | {"landed_fraction": wandering(np.tile(logistic(2, 2, ages), (3, 1)))}
        | {"landings_weight": wandering(np.tile(1.2 * weight, (3, 1)))}
        | {"discard_weight": wandering(np.tile(0.6 * weight, (3, 1)))},
        "fleets": rows(year=years, fleet=fleets)
        | {"f": np.append([0.1, 0.08, 0.05], np.tile(blank, later + 1))}
        | {"catch": np.concatenate([blank, [900, 500, np.nan], np.tile(blank, later)])}
        | {"f_share": np.append(blank, wandering(np.array([0.7, 0.4, 0]), later + 1))}
        | {"fixed_f": np.append(blank, wandering(np.array([0, 0, 0.05]), later + 1))},
        "forecast": {"year": years[1:]}
        | {n: wandering(1.0, 7) for n in ("f_buffer", "catch_buffer", "recruitment_multiplier")},
    }
    given = {"name": f"Run {seed}", "terminal_year": last, "rule": "assessment", "ramp": "catch"}
    given |= {"ramp_top": 30_000 * random.uniform(0.9, 1), "ramp_bottom": 2000}
    given |= {"recruitment_model": "curve", "steepness": 0.7, "unfished_recruitment": 9000}
    given |= {"recruitment_lag": 0, "virgin_ssb": 90_000 * random.uniform(0.9, 1)}
    return stock_of(tables, **given | settings)


def assert_joins_the_advice(base, new, quantity="abc", year=None, **options):
    result = engine.explain(base, new, quantity=quantity, year=year, **options)
    ends = [limit(stock, result.year, quantity, **options) for stock in (base, new)]
    assert [result.base, result.new] == ends
    if result.effects is not None:
        assert sum(result.effects.values()) == pytest.approx(result.change, abs=1e-7 * max(ends))
    assert_adds_up(result)
    return result


ICES = {"rule": "ices", "msy_btrigger": 30_000, "b_lim": 15_000, "f_ages": "3-10", "f_msy": 0.2}


@pytest.mark.parametrize(
    ("both", "later", "year"),
    [
        ({}, {}, None),
        ({}, {}, 2024),
        ({"f_before_spawning": 0.4, "forecast_f": 0.15}, {"recruitment_lag": 3}, 2026),
        ({"survivors": "estimated", "retro_rho": 0.2}, {"ages": AGES[:9]}, None),
        ({"rule": "pacific"}, {"fleets": ("Net", "Hook", "Shrimp")}, 2025),
        (ICES | {"survivors": "estimated"}, {"ages": AGES[:9]}, None),
        ({"rule": "mid-atlantic"}, {"fleets": ("Line", "Trawl", "Shrimp")}, 2024),
    ],
)
def test_both_waterfalls_join_the_limits_of_advice(both, later, year):
    base, new = assessed(1, **both), assessed(2, 2022, **both | later)
    result = assert_joins_the_advice(base, new, year=year)
    assert result.effects is not None
    assert result.new > 0


def edited(stock, table, column, factor):
    changed = stock.tables[table].changed({column: stock.tables[table][column] * factor})
    return replace(stock, tables={**stock.tables, table: changed})


@pytest.mark.parametrize(
    ("table", "column", "group"),
    [
        ("by_year", "natural_mortality", "natural_mortality"),
        ("by_year", "maturity", "maturity"),
        ("selectivity", "discard_weight", "weight"),
        ("selectivity", "landed_fraction", "selectivity"),
        ("fleets", "fixed_f", "selectivity"),
        ("forecast", "f_buffer", "buffer"),
        ("forecast", "recruitment_multiplier", "mean_recruitment"),
    ],
)
def test_dated_rows_are_credited_to_their_group(table, column, group):
    base = assessed(3, current_catch=2000)
    result = assert_joins_the_advice(base, edited(base, table, column, 0.8))
    assert result.change != 0
    for effects in (result.effects, result.story.steps):
        assert effects[group] == pytest.approx(result.change)


@pytest.mark.parametrize(
    ("change", "group"),
    [
        ({"forecast_f": 0.1}, "reference_points"),
        ({"ramp": "f"}, "reference_points"),
        ({"virgin_ssb": 200_000}, "mean_recruitment"),
        ({"allocation": "Trawl=0.2,Line=0.8"}, "selectivity"),
        ({"survivors": "estimated"}, "numbers"),
    ],
)
def test_new_settings_are_credited_to_their_group(change, group):
    base = assessed(3)
    result = assert_joins_the_advice(base, base.with_settings(**change))
    assert result.change != 0
    assert result.effects[group] == pytest.approx(result.change)
    assert result.story.steps["catches"] == 0


def test_recruits_from_a_table_are_carried():
    def with_table(stock, alpha):
        row = {"component": [1], "kind": ["beverton_holt"], "alpha": [alpha], "beta": [9e3]}
        table = Table("recruitment", row | {"sigma": [0.0], "probability": [1.0]})
        stock = replace(stock, tables={**stock.tables, "recruitment": table})
        return stock.with_settings(recruitment_model="table", recruitment_lag=2)

    pair = with_table(assessed(1), 9e3), with_table(assessed(2, 2022), 2e4)
    assert_presentable(assert_joins_the_advice(*pair, "ofl", 2025))


@needs_shared
@pytest.mark.parametrize(
    ("base", "new", "options"),
    [
        ("ss3/flathead_sole_2020", "ss3/flathead_sole_2024", {}),
        ("ss3/pacific_hake_2018", "ss3/pacific_hake_2019", {}),
        ("spm/flathead_sole_2020", "spm/flathead_sole_2024", {}),
        ("asap/mackerel_2021", "asap/mackerel_2023", {"rule": "mid-atlantic"}),
        ("taf/gulf_of_maine_cod_2012", "taf/gulf_of_maine_cod_2017", {"rule": "new-england"}),
    ],
)
def test_real_pairs(base, new, options):
    pair = (engine.read_stock(SHARED / "corpus" / folder) for folder in (base, new))
    assert_joins_the_advice(*pair, **options)
