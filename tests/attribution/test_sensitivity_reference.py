"""Sobol indices against the published and converged values in ../shared."""

import pytest

from tests.attribution.cases import cases_of, stock_path


def flat(short_form, ages):
    """(group, sex, age) -> value, from values by group, then perhaps by sex, then by age."""
    found = {}
    for group, values in short_form.items():
        for sex, own in (values if isinstance(values, dict) else {None: values}).items():
            by_age = zip(ages, own, strict=True) if isinstance(own, list) else [(None, own)]
            found |= {(group, sex, age): value for age, value in by_age}
    return found


@pytest.mark.parametrize("case", cases_of("sensitivity"))
def test_case(yearclass, tmp_path, case):
    answer = yearclass.json("sensitivity", stock_path(case["stock"], tmp_path), *case["options"])
    expected = case["recomputed"]
    assert answer["mean"] == pytest.approx(expected["mean"], rel=0.002)
    assert answer["sd"] == pytest.approx(expected["sd"], rel=0.03)
    ours = {(row["group"], row.get("sex"), row["age"]): row for row in answer["indices"]}
    ages = sorted({age for _, _, age in ours} - {None})
    totals, held = flat(expected["total"], ages), []
    assert set(ours) == set(totals)
    for key, total in totals.items():
        assert ours[key]["total"] == pytest.approx(total, abs=0.003 + 0.05 * total), key
    for key, first in flat(expected["first_order"], ages).items():
        assert ours[key]["first_order"] == pytest.approx(first, abs=0.04), key
    for key, printed in flat(case.get("printed", {}).get("total", {}), ages).items():
        assert ours[key]["total"] == pytest.approx(printed, abs=0.05), key
    for kind in ("total", "first_order"):
        for key, converged in flat(expected[kind], ages).items():
            low, high = ours[key][f"{kind}_interval"]
            assert high - low <= 0.15
            held += [low <= converged <= high] * (converged > 0.005)
    assert sum(held) >= 0.75 * len(held)
