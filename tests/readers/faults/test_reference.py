"""Files as people saved them, which release 1 misread or refused."""

import json

import pytest

from tests.support import SHARED, assert_holds, shared_cases

FOLDER = SHARED / "faults"


@pytest.mark.parametrize("case", shared_cases("faults/expected.json"))
def test_reference_case(yearclass, case):
    command = [FOLDER / word if (FOLDER / word).is_dir() else word for word in case["command"]]
    code, out, err = yearclass.run(*command, "--json")
    if "expected" in case and (code == 0 or "or_refused" not in case):
        assert code == 0, err
        assert_matches(json.loads(out), case["expected"], case["tolerance"])
    else:
        assert code == 2
        assert all(word in err for word in case["or_refused"]), err


def assert_matches(answer, expected, tolerance):
    """`assert_holds`, where {} matches any value."""
    if isinstance(expected, dict):
        for key, part in expected.items():
            assert_matches(answer[key], part, tolerance)
    elif isinstance(expected, list):
        for ours, theirs in zip(answer, expected, strict=True):
            assert_matches(ours, theirs, tolerance)
    else:
        assert_holds(answer, expected, rel=tolerance, abs=1e-12)
