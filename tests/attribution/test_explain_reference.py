"""Explanations against the published and independently recomputed cases in ../shared."""

import pytest

from tests.attribution.cases import cases_of, stock_path
from tests.support import assert_holds


def by_groups(answer):
    joint = {" ".join(sorted(each["groups"])): each["effect"] for each in answer.get("joint", [])}
    return answer | {"joint": joint}


@pytest.mark.parametrize("case", cases_of("explain"))
def test_case(yearclass, tmp_path, case):
    command = ["explain", *(stock_path(case[end], tmp_path) for end in ("base", "new"))]
    if "refused" in case:
        message = yearclass.refusal(*command, *case["options"])
        assert all(word in message for word in case["refused"])
        return
    answer = by_groups(yearclass.json(*command, *case["options"]))
    expected = by_groups(case["recomputed"])
    tolerance = 1e-4 if case["base"].startswith("corpus") else 1e-6
    assert_holds(answer, expected, abs=tolerance * expected["base"])
    assert_holds(answer, by_groups(case.get("printed", {})), abs=2e-5)
    for key in ("effects", "joint", "by_age"):
        assert set(answer.get(key, ())) == set(expected.get(key, ()))
    assert all(word in " ".join(answer["warnings"]) for word in case.get("warns", ()))
