"""The cases of ../shared: EqSim's own stocks, and those of an independent implementation."""

from functools import reduce

import pytest

from tests.support import REFERENCE, assert_holds, shared_cases


def figure(answer, path):
    steps = (int(step) if step.isdigit() else step for step in path.split("."))
    return reduce(lambda part, step: part[step], steps, answer)


@pytest.mark.parametrize("case", shared_cases("reference/strategies/expected.json"))
def test_case(yearclass, case):
    verb, stock, *options = case["command"]
    answer = yearclass.json(verb, REFERENCE / "strategies" / stock, *options)
    assert_holds(answer, case["expected"], rel=case["tolerance"], abs=1e-12)
    for path, wanted in case.get("figures", {}).items():
        assert figure(answer, path) == pytest.approx(wanted["value"], abs=wanted["within"]), path
