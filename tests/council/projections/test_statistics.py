"""Summaries of few simulations, which are sorted, and of many, which are not."""

import numpy as np
import pytest

from engine.council.summaries import LEVELS, statistics_of


@pytest.mark.parametrize("count", [1, 2, 1000, 20_001, 50_000])
def test_statistics_are_numpys(count):
    drawn = np.random.default_rng(1).lognormal(size=count)
    values = np.array([drawn, drawn.round(), np.sort(drawn)[::-1], np.full(count, 3.0)])
    wanted = np.array([values.mean(1), values.std(1), *np.quantile(values, LEVELS, axis=1)])
    assert statistics_of(values, 0) == pytest.approx(wanted, rel=1e-11, abs=0)
