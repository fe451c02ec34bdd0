"""The recruitment model `table`."""

import numpy as np
import pytest
from scipy import stats

from engine.base.errors import InputError
from engine.dynamics.recruit_table import TableRecruits, table_luck
from engine.stock.recruit_models import KINDS
from engine.stock.stock import Stock
from engine.stock.table import Table

LOW, HIGH = [30.0, 10, 20, 90], [500.0, 100, 200]
MANY = 40_000


def stock_of(*kinds, tables=None, given=None, **columns):
    numbers = range(1, len(kinds) + 1)
    usual = {"ssb_break": 50, "alpha": 4, "beta": 0.01, "sigma": 0.5, "probability": 1 / len(kinds)}
    models = {"component": list(numbers), "kind": kinds}
    models |= {name: [value] * len(kinds) for name, value in usual.items()} | columns
    pool = [
        (number, stage, item, value)
        for number, kind in zip(numbers, kinds, strict=True)
        for stage, values in enumerate([LOW, HIGH][: KINDS.get(kind, [0])[0]], 1)
        for item, value in enumerate(values)
    ]
    every = {"recruitment": models}
    if pool:
        cells = zip(*pool, strict=True)
        every["recruit_pool"] = dict(
            zip(("component", "stage", "item", "value"), cells, strict=True)
        )
    built = {name: Table(name, x) for name, x in (every | (tables or {})).items() if x}
    return Stock(tables=built, given={"terminal_year": 2020, "recruitment_lag": 1} | (given or {}))


def drawn(stock, ssb=80.0, step=1):
    luck = table_luck(stock, step, MANY)
    return TableRecruits.of(stock).of_simulations(step, np.full((3, 1, MANY), ssb), luck)[0]


@pytest.mark.parametrize("kinds", [*((kind,) for kind in KINDS), tuple(KINDS)], ids=" ".join)
@pytest.mark.parametrize("ssb", [0.0, 20.0, 80.0])
def test_the_mean_is_the_mean_of_the_draws(kinds, ssb):
    stock = stock_of(*kinds)
    draws = drawn(stock, ssb)
    mean = TableRecruits.of(stock).of_simulations(1, [np.array([[ssb]])]).item()
    assert abs(draws.mean() - mean) <= 4 * draws.std() / np.sqrt(MANY)


def test_draws_have_their_models_distributions():
    assert set(drawn(stock_of("empirical"))) == set(LOW)
    for kind, cdf in {
        "empirical_cdf": lambda x: np.interp(x, [10, 20, 30, 90], [0, 1 / 3, 2 / 3, 1]),
        "two_stage": lambda x: np.interp(x, [100, 200, 500], [0, 0.5, 1]),
        "ricker": stats.lognorm(0.5, scale=4 * 80 * np.exp(-0.8)).cdf,
        "lognormal": stats.lognorm(0.5, scale=np.exp(4)).cdf,
    }.items():
        assert stats.kstest(drawn(stock_of(kind)), cdf).pvalue > 1e-3, kind


def test_a_years_chances_hold_until_the_next_that_is_listed():
    rows = {
        "component": [1, 2, 2],
        "year": [np.nan, np.nan, 2021],
        "kind": ["empirical", "two_stage", ""],
        "probability": [1, 0, 1],
        "ssb_break": [np.nan, 50, np.nan],
    }
    stock = stock_of("empirical", "two_stage", tables={"recruitment": rows})
    assert [drawn(stock, step=step).min() >= 100 for step in (1, 2, 3)] == [False, True, True]
    assert TableRecruits.of(stock).mean is None
    assert TableRecruits.of(stock_of("empirical", "two_stage", probability=[1, 0])).mean == 37.5


def test_a_simulations_luck_depends_only_on_the_seed_and_the_year():
    stock = stock_of("empirical")
    luck = table_luck(stock, 2, 500)
    assert np.array_equal(luck[:, :7], table_luck(stock, 2, 7))
    for other in (table_luck(stock, 3, 500), table_luck(stock.with_settings(seed=2), 2, 500)):
        assert np.abs(np.corrcoef(luck, other) - np.eye(6)).max() < 0.2


def test_a_long_lag_reaches_into_history_and_regions_share_the_recruits():
    tables = {
        "history": {"year": [2018, 2019, 2020], "ssb": [10, np.nan, 99]},
        "regions": {"region": ["a", "b"], "recruitment_share": [0.25, 0.75]},
    }
    recruits = TableRecruits.of(stock_of("hockey_cdf", tables=tables, given={"recruitment_lag": 3}))
    ssb, full = [np.array([[5.0], [20.0]])], 100 / 3
    assert recruits.of_simulations(1, ssb)[:, 0] == pytest.approx(full / 5 * np.array([0.25, 0.75]))
    assert recruits.of_simulations(2, ssb).sum() == pytest.approx(full / 2)
    assert "no ssb for 2019" in recruits.cautions[0]


def test_a_mean_recruitment_that_the_table_overrides_is_pointed_out():
    assert not TableRecruits.of(stock_of("empirical", given={"mean_recruitment": 37.5})).cautions
    (said,) = TableRecruits.of(stock_of("empirical", given={"mean_recruitment": 50})).cautions
    assert "only the reference points" in said


POOL = {"component": [1, 1], "item": [1, 2], "value": [5, 6]}


@pytest.mark.parametrize(
    ("stock", "words"),
    [
        (stock_of("ricker", tables={"recruitment": None}), "needs the table recruitment"),
        (stock_of("shepherd"), "column kind, component 1"),
        (stock_of("ricker", beta=[np.nan]), "column beta, component 1"),
        (stock_of("beverton_holt", alpha=[-1]), "0 or more"),
        (stock_of("lognormal", alpha=[5000]), "scale of logs"),
        (stock_of("ricker", "ricker", probability=[0.5, 0.2]), "sum to 0.7"),
        (stock_of("ricker", "ricker", probability=[np.nan] * 2), "needs a probability"),
        (stock_of("ricker", "ricker", component=[1, 1], year=[2020, 2021], beta=[1, 2]), "by year"),
        (stock_of("empirical", tables={"recruit_pool": None}), "recruit_pool"),
        (stock_of("two_stage", tables={"recruit_pool": POOL}), "two lists"),
        (stock_of("empirical", tables={"recruit_pool": POOL | {"value": [5, np.nan]}}), "item 2"),
        (stock_of("ricker", tables={"recruit_pool": POOL | {"component": [1, 2]}}), "component 2"),
    ],
)
def test_tables_that_make_no_model_are_refused(stock, words):
    with pytest.raises(InputError, match=words):
        TableRecruits.of(stock)
