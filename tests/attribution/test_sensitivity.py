"""Sobol indices against a function with known indices and against SALib."""

import math

import numpy as np
import pytest
from SALib.analyze import sobol as salib_analyze
from SALib.sample import sobol as salib_sample

import engine
from engine.attribution.sensitivity import compare_sensitivity
from engine.base import progress
from engine.workspace.samples import sample_stock
from tests.attribution.by_hand import (
    COLUMNS,
    group_of_each,
    inputs_vector,
    long_lived,
    per_recruit,
    solved_f,
)
from tests.support import SAMPLES, assert_presentable

BLUEFISH, REGIONS = sample_stock("bluefish_2022"), sample_stock("simulated_three_regions")
FIXED = dict.fromkeys([*COLUMNS, "f_before_spawning", "m_before_spawning", "mean_recruitment"], 0)


def by_group(result, key="total"):
    return {index.group: getattr(index, key) for index in result.indices}


def test_a_product_of_two_errors_has_known_indices():
    """With one error for all weights, MSY is a constant times that error times recruitment's."""
    errors = FIXED | {"weight": 0.9, "mean_recruitment": "cv:0.4"}
    result = engine.sensitivity(BLUEFISH, uncertainties=errors, common_errors="weight", pairs=True)
    weight, recruits = 0.9**2 / 3, 0.4**2
    variance = weight + recruits + weight * recruits
    assert result.mean == pytest.approx(result.nominal, rel=1e-3)
    assert result.sd == pytest.approx(result.nominal * math.sqrt(variance), rel=0.01)
    assert by_group(result, "first_order")["weight"] == pytest.approx(weight / variance, abs=0.01)
    assert by_group(result)["weight"] == pytest.approx(1 - recruits / variance, abs=0.01)
    assert by_group(result)["selectivity"] == 0
    (pair,) = result.pairs
    assert set(pair.groups) == {"weight", "mean_recruitment"}
    assert pair.second_order == pytest.approx(weight * recruits / variance, abs=0.01)


def test_a_pair_is_no_larger_than_its_lesser_total():
    errors = {"natural_mortality": "cv 30%"}
    result = engine.sensitivity(BLUEFISH, uncertainties=errors, common_errors="all", pairs=True)
    totals = by_group(result)
    for pair in result.pairs:
        assert pair.second_order <= min(totals[group] for group in pair.groups) + 1e-4


def test_salib_on_a_numpy_model_agrees():
    nominal, groups = inputs_vector(BLUEFISH), list(group_of_each(BLUEFISH))
    problem = {"num_vars": nominal.size, "names": list(map(str, range(nominal.size)))}
    problem |= {"bounds": [[0.7, 1.3]] * nominal.size, "groups": groups}
    x = nominal * salib_sample.sample(problem, 8192, calc_second_order=False, seed=1)
    msy = per_recruit(x, solved_f(x, 0.35))[0] * x[:, -1]
    theirs = salib_analyze.analyze(problem, msy, calc_second_order=False, num_resamples=2, seed=1)
    ours, names = engine.sensitivity(BLUEFISH, spread=0.3), list(dict.fromkeys(groups))
    for key, their_key in (("total", "ST"), ("first_order", "S1")):
        expected = dict(zip(names, theirs[their_key], strict=True))
        assert by_group(ours, key) == pytest.approx(expected, abs=0.015)


def test_morris_measures_a_linear_input_exactly():
    errors = FIXED | {"mean_recruitment": 0.25}
    result = engine.sensitivity(BLUEFISH, uncertainties=errors, samples=64, morris=True, seed=0)
    sizes = {row.group: row.mu_star for row in result.morris if row.mu_star}
    assert sizes == {"mean_recruitment": pytest.approx(0.5 * result.nominal)}


def test_an_error_common_to_all_ages_matters_more():
    apart = engine.sensitivity(BLUEFISH, samples=512)
    common = engine.sensitivity(BLUEFISH, samples=512, by="age", common_errors=COLUMNS)
    assert common.sd > 1.5 * apart.sd
    assert {index.age for index in common.indices} == {None}
    assert ["cancel" in " ".join(each.warnings) for each in (apart, common)] == [True, False]


def test_a_seed_fixes_the_answer_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr("engine.attribution.sobol._LONG", 0)

    def answer(threads, seed):
        monkeypatch.setenv("YEARCLASS_THREADS", str(threads))
        return engine.sensitivity(
            BLUEFISH, samples=200, seed=seed, pairs=True, morris=True
        ).to_dict()

    assert answer(1, 0) == answer(3, 0) != answer(1, 1)


def test_a_small_sample_says_that_it_cannot_rank():
    small, large = (engine.sensitivity(BLUEFISH, samples=count) for count in (32, 8192))
    assert "too small" in small.warnings[0]
    assert len(large.leaders) == 1


@pytest.mark.parametrize(
    ("stock", "options", "word"),
    [
        (long_lived(12, columns={"selectivity": np.arange(12) > 10}), {}, "out of reach"),
        (long_lived(12, columns={"selectivity": np.full(12, 0.03)}), {"spread": 0.9}, "bias"),
        (BLUEFISH, {"uncertainties": FIXED}, "no variance"),
    ],
)
def test_no_indices_come_with_the_reason(stock, options, word):
    result = engine.sensitivity(stock, samples=512, pairs=True, morris=True, **options)
    assert [result.to_dict()[key] for key in ("indices", "pairs", "morris")] == [None] * 3
    assert word in result.warnings[0]
    assert_presentable(result)


def test_a_structured_stock_has_its_further_groups():
    reports = []
    with progress.watched_by(lambda share, _: reports.append(share)):
        result = engine.sensitivity(REGIONS, quantity="f_spr", by="age", samples=64)
    rows = {(row["group"], row["sex"], row["age"]): row for row in result.to_dict()["indices"]}
    assert {("weight", "male", 3), ("maturity", "female", 3)} <= set(rows)
    assert ("maturity", "male", 3) not in rows
    assert rows["female_fraction", None, None]["total"] == 0
    for group in ("fleet_shares", "recruitment_shares", "movement"):
        assert rows[group, None, None]["total"] > 0
    assert reports == sorted(reports) != []
    assert_presentable(result)


@pytest.mark.parametrize("f_as_input", [False, True])
def test_independent_regions_centre_on_their_reference_point(f_as_input):
    stock = REGIONS.with_settings(spatial="independent")
    result = engine.sensitivity(stock, spread=0.001, samples=64, f_as_input=f_as_input)
    assert result.mean == pytest.approx(engine.refpoints(stock).f_spr.yield_, rel=1e-4)
    assert "movement" not in by_group(result)


def test_every_chart_and_table():
    options = {"samples": 64, "by": "age", "pairs": True, "morris": True}
    assert_presentable(engine.sensitivity(BLUEFISH, **options))
    assert_presentable(compare_sensitivity(sample_stock("bluefish_2017"), BLUEFISH, **options))


@pytest.mark.parametrize(
    ("options", "word"),
    [
        (["--spread", "1"], "spread"),
        (["--spread", "0"], "spread"),
        (["--samples", "1000000"], "samples"),
        (["--uncertainty", "weight=20"], "20%"),
        (["--uncertainty", "length=0.1"], "natural_mortality"),
        (["--common-errors", "f"], "common_errors"),
        (["--quantity", "f_spr", "--f-as-input"], "--f-as-input"),
        (["--quantity", "ssb_msy", "--mean-recruitment", ""], "mean_recruitment"),
    ],
)
def test_refusals(yearclass, options, word):
    assert word in yearclass.refusal("sensitivity", SAMPLES / "bluefish_2022", *options)


def test_too_much_work_is_refused_at_once():
    with pytest.raises(engine.InputError, match="fewer samples"):
        engine.sensitivity(long_lived(200), by="age", samples=2**18)
