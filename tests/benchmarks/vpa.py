import json

import numpy as np

import engine
from engine.charts.on_screen import figure
from engine.exhibits import catalogue
from tests.benchmarks import race, within
from tests.crosschecks.vpa.stocks import long_lived


def numpy_vpa(catch, m, terminal_fs):
    """F and numbers of many tables [table, year, age] at once, with a separate plus group."""
    ages = catch.shape[2]
    f, m = np.empty_like(catch), m[:, None, :]
    f[:, -1], f[:, :-1, -2:] = terminal_fs[:, :ages], terminal_fs[:, ages:, None]
    f[:, :-1, :-2] = 1
    numbers = catch * (f + m) / (f * -np.expm1(-f - m))
    for a in range(ages - 3, -1, -1):
        wanted, here = catch[:, :-1, a] / numbers[:, 1:, a + 1], m[..., a]
        rate = np.log1p(np.exp(-here / 2) * wanted)
        for _ in range(3):
            z = rate + here
            grown = np.expm1(z)
            rate *= (rate / z * grown / wanted) ** (-1 / (1 + rate * (1 + 1 / grown - 1 / z)))
        f[:, :-1, a], numbers[:, :-1, a] = rate, numbers[:, 1:, a + 1] * np.exp(rate + here)
    return f, numbers


def differenced_sensitivity(inputs, step=1e-6):
    """Of F and numbers to each group. Cohorts are independent, so one table nudges a whole age."""
    ages = inputs.ages.size
    nudges = 1 + step * np.eye(2 * ages + 2)
    tables = numpy_vpa(
        inputs.catch * nudges[:, None, :ages],
        inputs.natural_mortality * nudges[:, ages:-2],
        inputs.terminal_fs * nudges[:, -2:-1],
    )
    slopes = [np.abs(each[:-1] / each[-1] - 1) / step for each in tables]
    return [np.add.reduceat(each, [0, ages, 2 * ages]) for each in slopes]


def rows():
    stock = long_lived(60, 20)
    result = engine.vpa(stock)
    for ours, theirs in zip(
        result.sensitivity.values(), differenced_sensitivity(result.inputs), strict=True
    ):
        np.testing.assert_allclose(list(ours.values()), theirs, atol=1e-4)

    def redraw():
        edited = engine.vpa(stock, terminal_f=0.3)
        for build in catalogue.charts(edited).values():
            figure(build()).to_json()

    yield race(
        "VPA of 60 years and 20 ages, with the sensitivities of every F and number",
        lambda: engine.vpa(stock).sensitivity,
        "finite differences on a vectorised numpy VPA",
        lambda: differenced_sensitivity(result.inputs),
        1,
    )
    yield within("that VPA's whole JSON answer", lambda: json.dumps(engine.vpa(stock).to_dict()), 1)
    yield within("that VPA redone after an edit, and all 14 of its charts built", redraw, 1)
