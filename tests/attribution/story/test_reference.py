"""The story of a limit, and the trends, against the cases in ../shared."""

import pytest

from tests.support import REFERENCE, assert_holds, shared_cases


@pytest.mark.parametrize("case", shared_cases("reference/story/expected.json"))
def test_case(yearclass, monkeypatch, case):
    monkeypatch.chdir(REFERENCE / "story")
    answer = yearclass.json(*case["command"])
    if "years" in case["expected"]:
        listed = {row["year"] for row in case["expected"]["years"]}
        answer["years"] = [row for row in answer["years"] if row["year"] in listed]
    assert_holds(answer, case["expected"], rel=case["tolerance"], abs=case["slack"])
