import pytest

from tests.support import REFERENCE, assert_holds, shared_cases

FOLDER = REFERENCE / "advice"


@pytest.mark.parametrize("case", shared_cases("reference/advice/expected.json"))
def test_reference_case(yearclass, case):
    command = [FOLDER / word if (FOLDER / word).is_dir() else word for word in case["command"]]
    answer, expected = yearclass.json(*command), dict(case["expected"])
    if effects := expected.pop("effects", None):
        assert_holds(answer["effects"], effects, abs=case["tolerance"] * expected["base"])
    assert_holds(answer, expected, rel=case["tolerance"], abs=1e-12)
