"""Replacement yield against recomputed cases and the paper's Table 1, in ../shared."""

import csv
from itertools import groupby

import pytest

from tests.support import REFERENCE, SAMPLES, assert_holds, needs_shared, shared_cases

FOLDER = REFERENCE / "replacement_yield"
IN_THOUSANDS = ("replacement_yield", "replacement_yield_se", "biomass")


@pytest.mark.parametrize("case", shared_cases("reference/replacement_yield/expected.json"))
def test_recomputed_cases(yearclass, case):
    answer = yearclass.json("replacement-yield", FOLDER / case["stock"], *case["options"])
    assert_holds(answer, case["expected"], rel=1e-6, abs=1e-7)
    if "published" not in case["options"]:
        assert bool(answer["warnings"]) == case["must_warn"]


@needs_shared
def test_all_372_printed_estimates(yearclass):
    with (FOLDER / "printed.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 372
    for (first, lpue, q), printed in groupby(rows, lambda r: (r["from_year"], r["lpue"], r["q"])):
        answer = yearclass.json(
            *("replacement-yield", SAMPLES / "witch_flounder", "--likelihood", "published"),
            *("--fit-years", f"{first}-2015", "--catchability", f"spring={q},autumn={q}"),
            *("--indices", "spring,autumn,lpue" if lpue == "yes" else "spring,autumn"),
            *("--grid-starts", first, "--grid-multiples", 1),
        )
        answer |= {f"nll_{name}": index["nll"] for name, index in answer["indices"].items()}
        for row in printed:
            holder = answer["history"][int(row["year"]) - int(first)] if row["year"] else answer
            ours = holder[row["quantity"]] / (1000 if row["quantity"] in IN_THOUSANDS else 1)
            assert ours == pytest.approx(float(row["printed"]), abs=0.01), row
