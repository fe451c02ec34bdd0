"""The one simulator: compiled rules in many simulations, yearly schedules, a manager's error."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.council.rules import RULES
from engine.projection.fishing import Managed, Rate
from engine.projection.population import Population
from engine.projection.simulator import at_mean, run
from tests.council.advice.stocks import ICES, flounder, scaled

SIZES = np.array([0.2, 0.7, 1, 3.0])


@pytest.mark.parametrize("rule", RULES)
def test_a_compiled_rule_gives_each_simulation_the_limits_of_its_own_advice(rule):
    stock = flounder(rule=rule, current_f=0.2, f_before_spawning=0.4, **ICES)
    forecast = engine.advice(stock).forecast
    many = forecast.bridge.seen_with(SIZES)
    _, *years = run(
        [many],
        [
            forecast.bridge_fishing,
            *map(forecast.fishing_in, (forecast.first.year, forecast.first.year + 1)),
        ],
    )
    for at, size in enumerate(SIZES):
        alone = engine.advice(scaled(stock, numbers=size), advice_years=2).years
        found = [[y.limits.ofl[at], y.limits.acl[at], y.ssb[0, at]] for y in years]
        np.testing.assert_allclose(
            found, [[y.ofl, y.acl, y.ssb] for y in alone], rtol=1e-9, atol=1e-9
        )


def test_a_manager_who_sees_too_many_fish_sets_too_high_a_limit():
    forecast = engine.advice(flounder(rule="new-england")).forecast
    rule = forecast.rule.compiled(forecast.first.year)
    true = at_mean(forecast.first, Managed(rule))
    misled = at_mean(forecast.first, Managed(rule, observe=lambda stock: stock.seen_with(1.3)))
    assert misled.catch == pytest.approx(1.3 * true.catch)
    assert misled.f > 1.3 * true.f


def test_each_year_has_its_own_schedules_and_the_last_hold():
    start = engine.advice(flounder(rule="new-england")).forecast.bridge
    heavy = replace(start.biology, catch_weight=2 * start.biology.catch_weight)
    dynamics = start.dynamics._replace(schedules=[start.biology, heavy])
    changing = Population.of(dynamics, start.year, start.numbers[..., 0])
    plain, changed = (
        [y.catch.item() for y in run([each], [Rate(0.2)] * 3)] for each in (start.copy(), changing)
    )
    assert changed == pytest.approx(np.multiply(plain, [1, 2, 2]))
