"""External, age-based and state-space fits against the recomputed cases in ../shared."""

import math

import numpy as np
import pytest

from tests.support import REFERENCE, assert_holds, shared_cases

EXPECTED = "reference/production/expected.json"


def answer_to(yearclass, case):
    verb, stock, *options = case["command"].split()
    return yearclass.json(verb, REFERENCE / "production" / stock, *options)


def gap_in_widths(ours, theirs):
    return np.abs(np.subtract(ours, theirs)) / abs(theirs[1] - theirs[0])


def assert_external(answer, expected):
    intervals = expected.pop("intervals")
    assert_holds(answer["ma"], expected.pop("ma"), abs=0.002)
    assert answer["b_p"] == pytest.approx(expected.pop("b_p"), rel=0.02)
    assert answer["rss"] == pytest.approx(expected["rss"], rel=1e-5)
    assert_holds(answer, expected, rel=1e-3)
    assert_holds(answer["intervals"]["profile"], intervals.pop("profile"), rel=0.01)
    for method, by_quantity in intervals.items():
        for quantity, theirs in by_quantity.items():
            ours = answer["intervals"][method][quantity]
            gap = gap_in_widths(ours, theirs)
            if method != "delta":
                gap = np.minimum(gap, gap_in_widths(np.reciprocal(ours), np.reciprocal(theirs)))
            assert gap.max() < (0.01 if method == "delta" else 0.12), (method, quantity)


@pytest.mark.parametrize("case", shared_cases(EXPECTED, "external"))
def test_external_and_age_based(yearclass, case):
    answer, expected = answer_to(yearclass, case), dict(case["recomputed"])
    if "models" not in expected:
        assert_external(answer, expected)
        return
    assert answer["n"] == expected["n"]
    for ours, theirs in zip(answer["models"], map(dict, expected["models"]), strict=True):
        assert_holds(ours, {key: theirs.pop(key) for key in ("aic", "aic_weight")}, abs=0.001)
        assert_holds(ours, theirs, rel=1e-3)


def assert_quantiles(ours, theirs, where):
    width = np.log(np.divide(theirs["p90"], theirs["p10"]))
    for key, allowed in (("p10", 0.12), ("p50", 0.08), ("p90", 0.12)):
        assert np.all(np.abs(np.log(np.divide(ours[key], theirs[key]))) < allowed * width), where


@pytest.mark.parametrize("case", shared_cases(EXPECTED, "state_space"))
def test_the_posterior_matches_jags_and_a_long_run(yearclass, case):
    answer = answer_to(yearclass, case)
    assert answer["converged"]
    assert_quantiles(answer["biomass"], case["recomputed"]["biomass"], "biomass")
    for source in (case["recomputed"], case["jags"]):
        assert_holds(answer["kobe"], source["kobe"], abs=0.06)
        ours, theirs = answer["posterior"], source["posterior"]
        assert math.isclose(ours["msy"]["mean"], theirs["msy"]["mean"], rel_tol=0.05)
        assert math.isclose(ours["r"]["cv"], theirs["r"]["cv"], rel_tol=0.15)
        for name, summary in theirs.items():
            if "p50" in summary:
                assert_quantiles(ours[name], summary, name)
            else:
                for index, of_index in summary.items():
                    assert_quantiles(ours[name][index], of_index, (name, index))
