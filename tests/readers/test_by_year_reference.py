"""The specified cases that rest on the readers by year and age."""

import pytest

from tests.support import SHARED, assert_holds, shared_cases

SPECS = ("reference/catch_options", "reference/runs")
CASES = [
    pytest.param(SHARED / spec, *case.values, id=case.id, marks=case.marks)
    for spec in SPECS
    for case in shared_cases(f"{spec}/expected.json")
    if case.marks or (case.values[0]["command"][0] == "inspect" and "ss3" not in str(case.values))
]


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_as_read(yearclass, monkeypatch, folder, case):
    monkeypatch.chdir(folder)
    assert_holds(yearclass.json(*case["command"]), case["expected"], rel=case["tolerance"])
