"""Projections against the independently computed sablefish cases in ../shared."""

import numpy as np
import pytest

import engine
from tests.support import REFERENCE, assert_holds, needs_shared, shared_cases


def assert_within_errors(answer, expected, errors, where="scenario"):
    for key, error in errors.items():
        if isinstance(error, dict):
            assert_within_errors(answer[key], expected[key], error, f"{where}.{key}")
        else:
            allowed = 6 * np.array(error) + 1e-6 * np.maximum(np.abs(expected[key]), 1)
            assert np.all(np.abs(np.subtract(answer[key], expected[key])) <= allowed), (where, key)


@pytest.mark.parametrize("case", shared_cases("reference/spatial/expected_projections.json"))
def test_sablefish(yearclass, case):
    verb, stock, *options = case["command"]
    answer = yearclass.json(verb, REFERENCE / "spatial" / stock, *options)
    expected = dict(case["expected"])
    if "standard_errors" in case:
        scenarios = answer["scenarios"], expected.pop("scenarios"), case["standard_errors"]
        for ours, theirs, errors in zip(*scenarios, strict=True):
            assert ours["name"] == theirs["name"]
            assert_within_errors(ours, theirs, errors)
    assert_holds(answer, expected, rel=1e-6, abs=1e-6)


@needs_shared
def test_the_vignettes_2025_catch_needs_its_own_mean_recruitment():
    # Its script counts 1979 and 1980 twice.
    stock = engine.read_stock(REFERENCE / "spatial" / "sablefish")
    past = stock.past_recruits.totals
    result = engine.project(stock, mean_recruitment=np.append(past, past[:2]).mean())
    assert result.scenarios[0].catch.mean[1] == pytest.approx(50.08525, abs=5e-6)
