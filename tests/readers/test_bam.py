"""The Beaufort Assessment Model's results."""

import numpy as np
import pytest

import engine
from engine.loading.bam_points import recomputed
from tests.readers import invented
from tests.readers.invented_projections import LANDED, REPROD, WEIGHT, bam, bam_equilibrium
from tests.readers.reading import read, refusal, warns
from tests.readers.test_agepro import decisive


def test_numbers_are_thousands_and_weights_pounds():
    stock = read(bam())
    at_age = stock.tables["at_age"]
    assert (stock.name, stock.settings.unit) == ("Invented grouper to 2023", "1000 lb")
    assert at_age["numbers"] == pytest.approx(invented.NUMBERS[-1])
    assert stock.biology.model.fecundity[0, 0] == pytest.approx(1000 * REPROD)
    assert at_age["landed_fraction"] == pytest.approx(LANDED)
    assert at_age["discard_weight"] == pytest.approx(WEIGHT / 2)
    assert stock.tables["by_year"]["f"] == pytest.approx(invented.F.ravel())
    assert stock.series("recruits") == pytest.approx(invented.RECRUITS)
    assert stock.settings.current_catch == pytest.approx(stock.series("catch")[-1])


def test_its_reference_points_follow_from_its_schedules():
    stock = read(bam())
    assert recomputed(stock).keys() == {"f_msy", "msy", "ssb_msy", "f_30"}
    for name, ours in recomputed(stock).items():
        assert ours == pytest.approx(stock.official[name], rel=1e-4), name


def test_status_is_the_assessments_own():
    stock = read(bam())
    answer = engine.advice(stock).to_dict()
    assert answer["check"]["verdict"] == "reproduced"
    assert answer["status"]["ssb"] == pytest.approx(stock.series("ssb")[-1])
    assert answer["status"]["f_ratio"] == pytest.approx(0.2 / stock.official["f_msy"])


def test_the_corrected_curve_has_bams_unfished_ssb():
    stock = read(bam())
    per_recruit = engine.refpoints(stock).to_dict()["unfished_ssb_per_recruit"]
    assert stock.settings.unfished_recruitment * per_recruit == pytest.approx(bam_equilibrium(0)[0])
    mean = read(bam(parms={"BH.steep": None, "BH.biascorr": None, "Mean.biascorr": 1.2})).settings
    assert (mean.steepness, mean.unfished_recruitment) == (1, 1200)


def test_a_threshold_from_f_30_makes_that_the_target():
    stock = read(bam(parms={"msst": 60.0, "msst.F30": 60.0, "SSB.F30": 80.0}))
    settings = stock.settings
    assert (settings.ssb_msy, settings.ssb_threshold) == (80, 60)
    assert settings.f_msy == pytest.approx(stock.official["f_30"])


def test_an_fmsy_at_the_end_of_the_search_is_left_out():
    stock = read(bam(parms={"Fmsy": 1.0}))
    assert stock.official.keys() == {"f_30", "ssb_threshold"}
    assert (stock.settings.f_msy, stock.settings.ssb_msy) == (None, None)
    assert decisive(stock, "no peak")


def test_a_ricker_curve_is_not_taken_for_a_mean():
    stock = read(bam(info={"rec.model": "Ricker-steep"}, parms={"BH.steep": None}))
    assert stock.settings.steepness is None
    assert decisive(stock, "curve")


def test_without_reprod_only_history_and_official_figures_are_read():
    stock = read(bam(a_series={"reprod": None}))
    assert stock.tables.keys() == {"history", "official"}
    assert "f_msy" in stock.official
    assert warns(stock, "reprod")
    assert recomputed(stock) == {}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"a_series": {"M": np.ones(4)}}, "M in a.series"),
        ({"parms": {"endyr": 2030}}, "year in t.series"),
        ({"parms": {"spawn.time": None}}, "spawn.time"),
        ({"sel_age": {"sel.v.wgted.tot": None}}, "sel.v.wgted.tot"),
    ],
)
def test_a_missing_part_is_named(changes, words):
    assert words in refusal(bam(**changes))


def test_a_figure_that_does_not_follow_from_the_schedules_is_warned_of():
    assert warns(read(bam(parms={"Fmsy": 0.5})), "over 1%")


def test_its_unit_reads_well_after_a_number():
    stock = read(bam())
    assert (stock.settings.unit, stock.unit) == ("1000 lb", "thousand lb")
