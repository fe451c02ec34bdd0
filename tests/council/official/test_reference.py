"""The assessors' own status and forecasts, from their files with nothing typed."""

import pytest

from tests.support import REFERENCE, assert_holds, shared_cases

FOLDER = REFERENCE / "official"


def by_year(answer, expected):
    """`answer` with only the rows of `years` that the case lists."""
    if "years" not in expected:
        return answer
    rows = {row["year"]: row for row in answer["years"]}
    return answer | {"years": [rows[row["year"]] for row in expected["years"]]}


@pytest.mark.parametrize("case", shared_cases("reference/official/expected.json"))
def test_case(case, yearclass, monkeypatch):
    monkeypatch.chdir(FOLDER)
    answer = yearclass.json(*case["command"])
    expected = case["expected"]
    # A closed fishery's catch is printed as 1e-13.
    assert_holds(by_year(answer, expected), expected, rel=case["tolerance"], abs=1e-9)
    said = [warning.lower() for warning in answer["warnings"]]
    for word in case.get("warns", ()):
        assert any(word in warning for warning in said), word
    if "first_warning" in case:
        assert said[0].startswith(case["first_warning"])
