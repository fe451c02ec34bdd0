"""Catch tables for the VPA's tests and benchmark."""

import numpy as np

from tests.simulator import Truth, growth, logistic, simulate, stock_of

METHODS = {
    "separate": {},
    "chained": {"plus_method": "chained"},
    "no plus group": {"plus_group": False},
}


def catch_stock(catch, *, at_age=None, tables=None, **settings):
    """Ages from 1 and years from 2001."""
    catch = np.array(catch, dtype=float)
    years, ages = 2001 + np.arange(len(catch)), 1 + np.arange(catch.shape[1])
    schedules = {
        "age": ages,
        "weight": growth(5, ages=ages),
        "maturity": logistic(2.5, 1.5, ages),
        "natural_mortality": 0.15 + 0.2 / ages,
        "selectivity": logistic(2, 1.5, ages),
    }
    schedules = {k: v for k, v in (schedules | (at_age or {})).items() if v is not None}
    by_age = {str(age): column for age, column in zip(ages, catch.T, strict=True)}
    tables = {"at_age": schedules, "catch_at_age": {"year": years} | by_age} | (tables or {})
    return stock_of(tables, **{"terminal_f": 0.5} | settings)


def random_catch(years=7, ages=5, zeros=0.0, seed=3):
    random = np.random.default_rng(seed)
    catch = 900 * np.exp(random.normal(-0.55 * np.arange(ages), 0.5, (years, ages)))
    return np.where(random.random(catch.shape) < zeros, 0, catch)


def correlation_table(matrix):
    ages = 1 + np.arange(len(matrix))
    by_age = {str(age): column for age, column in zip(ages, np.transpose(matrix), strict=True)}
    return {"catch_correlation": {"age": ages} | by_age}


def long_lived(years=60, ages=20):
    age = np.arange(1, ages + 1)
    truth = Truth(
        f=0.2 + 0.1 * np.sin(np.arange(years) / 6),
        ages=age,
        weight=growth(9, ages=age),
        catch_weight=growth(9, ages=age + 0.5),
        selectivity=logistic(4, 1.2, age),
        maturity=logistic(4, 1.2, age),
        natural_mortality=np.full(ages, 0.15),
    )
    return simulate(truth).stock()
