"""The commands of ../shared/reference/production, at the tolerances stated there."""

import pytest

from tests.support import REFERENCE, assert_holds, shared_cases

EXPECTED = "reference/production/expected.json"


@pytest.fixture
def run(yearclass, monkeypatch):
    monkeypatch.chdir(REFERENCE / "production")
    return lambda case: (yearclass.json(*case["command"].split()), dict(case["recomputed"]))


@pytest.mark.parametrize("case", shared_cases(EXPECTED, "diagnose"))
def test_diagnose(case, run):
    answer, expected = run(case)
    for key, value in expected.items():
        assert_holds(
            answer[key], value, 1e-4 if key in ("consistency", "envelope") else 1e-6, 1e-12
        )
    said = " ".join(answer["warnings"])
    assert ("one-way" in said) == expected["design"]["one_way_trip"]


def assert_intervals(answer, expected):
    for method, intervals in expected.items():
        for name, ends in intervals.items():
            ours = answer[method][name]
            if method == "profile":
                assert_holds(ours, ends, 0.01)
            elif method == "delta":
                assert_holds(ours, ends, abs=0.01 * (ends[1] - ends[0]))
            else:
                width, reciprocal = ends[1] - ends[0], 1 / ends[0] - 1 / ends[1]
                for mine, theirs in zip(ours, ends, strict=True):
                    gaps = abs(mine - theirs) / width, abs(1 / mine - 1 / theirs) / reciprocal
                    assert min(gaps) < 0.12, name


@pytest.mark.parametrize("case", shared_cases(EXPECTED, "least_squares"))
def test_fit(case, run):
    answer, expected = run(case)
    assert_intervals(answer["intervals"], expected.pop("intervals"))
    assert_holds(answer["mohns_rho"], expected.pop("mohns_rho"), abs=0.003)
    if surface := expected.pop("surface", None):
        assert_holds(answer["surface"], surface, 0.01)
        assert_holds(answer["surface"]["levels"], surface["levels"], 1e-5)
    tolerances = {"rss": 1e-5, "sigma": 1e-5, "runs_test": 1e-4, "control_rule": 0.01}
    tolerances["funnel"] = 1e-6 if "process" in case["command"] else 0.01
    for key, value in expected.items():
        assert_holds(answer[key], value, tolerances.get(key, 1e-3), where=key)
