"""The per-recruit model of a plain stock in numpy alone, as an independent check and baseline.

Inputs lie along the last axis: four columns by age, then pF, pM and recruitment.
"""

import numpy as np

from tests.simulator import growth, logistic, stock_of

COLUMNS = ("weight", "selectivity", "maturity", "natural_mortality")
SETTINGS = ("f_before_spawning", "m_before_spawning", "mean_recruitment")


def inputs_vector(stock):
    columns = [stock.tables["at_age"][name] for name in COLUMNS]
    return np.concatenate([*columns, [getattr(stock.settings, name) for name in SETTINGS]])


def group_of_each(stock):
    return np.array([*np.repeat(COLUMNS, len(stock.axes.ages)), *SETTINGS])


def per_recruit(x, f):
    """Yield and SSB, with a plus group."""
    ages = (x.shape[-1] - len(SETTINGS)) // len(COLUMNS)
    weight, selectivity, maturity, m = (x[..., i * ages : (i + 1) * ages] for i in range(4))
    fishing = np.asarray(f)[..., None] * selectivity
    z = fishing + m
    alive, dying = np.exp(z - np.cumsum(z, axis=-1)), -np.expm1(-z)
    alive[..., -1] /= dying[..., -1]
    spawning = np.exp(-x[..., -3:-2] * fishing - x[..., -2:-1] * m) * maturity
    return (alive * weight * fishing / z * dying).sum(-1), (alive * weight * spawning).sum(-1)


def solved_f(x, target, tolerance=1e-8):
    """The secant method on log SPR, for all rows at once."""
    before, f = np.zeros(x.shape[:-1]), np.full(x.shape[:-1], 0.2)
    wanted, gap_before = target * per_recruit(x, before)[1], -np.log(target)
    while np.abs(gap := np.log(per_recruit(x, f)[1] / wanted)).max() > tolerance:
        slope = np.where(gap == gap_before, np.inf, gap - gap_before)
        before, gap_before, f = f, gap, f - gap * (f - before) / slope
    return f


def long_lived(count, first=1, columns=None, **settings):
    ages = np.arange(first, first + count)
    at_age = {
        "age": ages,
        "weight": growth(5.0, ages=ages + 1),
        "selectivity": logistic(3.5, 1.2, ages),
        "maturity": logistic(4.0, 1.0, ages),
        "natural_mortality": np.full(count, 0.15),
    }
    given = {"mean_recruitment": 1000.0, "f_before_spawning": 0.3, "m_before_spawning": 0.4}
    return stock_of({"at_age": at_age | (columns or {})}, **given | settings)
