"""Reference points against the published and independently recomputed cases in ../shared."""

import pytest

from tests.support import REFERENCE, assert_holds, shared_cases


@pytest.mark.parametrize("case", shared_cases("reference/per_recruit/expected.json", "refpoints"))
def test_the_papers_stocks(yearclass, case):
    stock = REFERENCE / "per_recruit" / case["stock"]
    answer = yearclass.json("refpoints", stock, *case["options"])
    assert_holds(answer, case["recomputed"], rel=1e-6)
    assert_holds(answer, case.get("printed", {}), abs=1e-6)


@pytest.mark.parametrize("case", shared_cases("reference/spatial/expected_refpoints.json"))
def test_sablefish(yearclass, case):
    verb, stock, *options = case["command"]
    answer = yearclass.json(verb, REFERENCE / "spatial" / stock, *options)
    expected = dict(case["expected"])
    at_msy = expected.pop("f_msy")
    assert_holds(answer, expected, rel=1e-6)
    assert answer["f_msy"]["yield"] == pytest.approx(at_msy["yield"], rel=1e-6)
    flat_peak = {"rel": 2e-3, "abs": 1e-3}
    assert_holds(answer["f_msy"], at_msy, **flat_peak if "local" in options else {"rel": 1e-5})
