import pytest

from tests.support import REFERENCE, assert_holds, shared_cases

FOLDER = REFERENCE / "runs"


@pytest.mark.parametrize("case", shared_cases("reference/runs/expected.json"))
def test_reference_case(yearclass, case):
    command = [FOLDER / word if (FOLDER / word).exists() else word for word in case["command"]]
    answer = yearclass.json(*command)
    assert_holds(answer, case["expected"], rel=case["tolerance"], abs=case["slack"])
