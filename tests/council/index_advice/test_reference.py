import pytest

from tests.support import REFERENCE, assert_holds, shared_cases

FOLDER = REFERENCE / "index_advice"


@pytest.mark.parametrize("case", shared_cases("reference/index_advice/expected.json"))
def test_reference_case(yearclass, case):
    command = [FOLDER / w if w and (FOLDER / w).is_dir() else w for w in case["command"]]
    if "refused" in case:
        said = yearclass.refusal(*command)
        assert all(word in said for word in case["refused"])
        return
    answer, expected = yearclass.json(*command), dict(case["expected"])
    if effects := expected.pop("effects", None):
        assert_holds(answer["effects"], effects, abs=case["tolerance"] * expected["base"])
    assert_holds(answer, expected, rel=case["tolerance"], abs=1e-12)
