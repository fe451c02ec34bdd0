"""The VPA against recomputed cases, FLAssess and the paper's tables, in ../shared."""

import csv

import pytest

from tests.support import REFERENCE, assert_holds, needs_shared, shared_cases

CASES = [
    *shared_cases("reference/vpa/expected.json"),
    *shared_cases("reference/vpa/flassess.json"),
]


@pytest.mark.parametrize("case", CASES)
def test_recomputed_cases(yearclass, case):
    answer = yearclass.json("vpa", REFERENCE / "vpa" / case["stock"], *case["options"])
    for key, expected in case["expected"].items():
        is_derivative = key in ("sensitivity", "cv", "yield_curve")
        tolerance = {"rel": 1e-5, "abs": 1e-7} if is_derivative else {"rel": 1e-6}
        assert_holds(answer[key], expected, where=key, **tolerance)
    assert bool(answer["warnings"]) == case.get("must_warn", False)


@needs_shared
def test_tables_2_to_4_where_the_paper_is_right(yearclass):
    answer = yearclass.json("vpa", REFERENCE / "vpa" / "pelletier_1986")
    with (REFERENCE / "vpa" / "printed.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["status"] == "reproduced"]
    assert len(rows) == 24
    for row in rows:
        quantity, measure = row["quantity"], row["measure"]
        table = (
            answer["cv"][quantity] if measure == "cv" else answer["sensitivity"][quantity][measure]
        )
        ours = 100 * table[0][int(row["age"]) - 1]
        assert ours == pytest.approx(abs(float(row["printed_percent"])), abs=0.5), row
