"""The specified cases: three published tables, and others from an independent implementation."""

import pytest

from tests.support import REFERENCE, assert_holds, shared_cases


@pytest.mark.parametrize("case", shared_cases("reference/catch_options/expected.json"))
def test_reference_cases(yearclass, monkeypatch, case):
    monkeypatch.chdir(REFERENCE / "catch_options")
    if "refused" in case:
        message = yearclass.refusal(*case["command"])
        assert all(word in message for word in case["refused"])
        return
    answer = yearclass.json(*case["command"])
    if "options" in answer:
        answer["options"] = {row["name"]: row for row in answer["options"]}
        assert list(answer["options"]) == case.get("order", list(answer["options"]))
    assert_holds(answer, case["expected"], rel=case["tolerance"], abs=1e-9)
