"""Stock Synthesis reports, against an invented model whose answers are worked out apart."""

import re

import numpy as np
import pytest

import engine
from engine.base import progress
from engine.loading.official import uses_own_recruitment, with_own_recruitment
from tests.readers.invented import asap_results
from tests.readers.invented_report import BASES, TARGET, Model
from tests.readers.reading import read, refusal, warns

MODEL = Model()
REPORT = MODEL.report()


def stock_of(text):
    return read({"Report.sso": text})


@pytest.mark.parametrize("sexes", [1, 2])
@pytest.mark.parametrize("basis", BASES)
def test_the_benchmark_is_recomputed_on_each_scale_of_f(basis, sexes):
    stock = stock_of(Model(sexes).report(basis=basis))
    assert set(stock.recomputed) == {"f_spr", "unfished_ssb_per_recruit", "yield_per_recruit_spr"}
    for name, ours in stock.recomputed.items():
        assert ours == pytest.approx(stock.official[name], rel=1e-7), name
    assert warns(stock, "one-sex") == (sexes == 1)


def test_f_is_fully_selected_and_catch_is_the_dead_catch():
    stock, peak = stock_of(REPORT), MODEL.selectivity.max()
    assert stock.series("f") == pytest.approx(MODEL.multipliers * peak)
    assert engine.refpoints(stock).f_spr.f == pytest.approx(MODEL.multiplier * peak)
    dead = MODEL.by_fleet(MODEL.numbers[-1], MODEL.multipliers[-1])
    assert stock.settings.current_catch == pytest.approx((dead * MODEL.dead_weight).sum())
    assert stock.tables["catch_at_age"]["3"][-1] == pytest.approx(dead[..., 3].sum())
    assert (stock.settings.female_fraction, stock.settings.spr_target) == (0.6, TARGET)
    assert stock.tables["history"].to_lists()["index_trawl_survey"][-3:] == [510, None, None]
    assert stock.terminal_year == 2023
    assert warns(stock, "forecast")


def test_eggs_are_scaled_and_never_called_tonnes():
    model = Model(eggs=400)
    stock = stock_of(model.report())
    assert stock.tables["at_age"]["maturity"].max() == 1
    assert engine.refpoints(stock).unfished_ssb_per_recruit == pytest.approx(model.unfished)
    assert warns(stock, "spawning output")
    assert not stock.ssb_is_biomass


def test_a_one_sex_model_that_counts_only_females():
    half = Model(sexes=1, eggs=0.5).report()
    whole_fecundity = re.findall(r"Fecund.*", Model(sexes=1).report())
    text = re.sub(r"Fecund.*", lambda _: whole_fecundity.pop(0), half)
    assert warns(stock_of(text), "over 1%")
    stock = stock_of(text.replace("1 SR_BH", "2 FracFemale_GP_1 0.5 -1\n1 SR_BH"))
    assert warns(stock, "only females")
    assert stock.ssb_is_biomass
    assert not warns(stock, "over 1%")


@pytest.mark.parametrize(
    ("opening", "expected"),
    [("_abs_F", 0.5), ("(F)/(Fmsy)", 0.2), ("(F)/(F35%SPR)", 0.5 * MODEL.benchmark(BASES[0])[0])],
)
def test_a_reported_ratio_is_turned_back_into_f(opening, expected):
    assert stock_of(MODEL.report(opening=opening)).series("reported_f") == pytest.approx(expected)


@pytest.mark.parametrize("opening", ["log(_abs_F)", "(F)/(F_at_B40%)", "(F)/(Fnew)"])
def test_a_reported_f_that_cannot_be_converted_is_left_out(opening):
    stock = stock_of(MODEL.report(opening=opening))
    assert "reported_f" not in stock.tables["history"]
    assert warns(stock, "reported F is left out")


def test_the_spellings_of_version_3_24():
    text = re.sub(r"(?m)^F \d.*\n| report:1", "", REPORT)
    older = {"annF": "Fstd", "Dead_Catch": "TotYield", "_SPR ": "_SPRtgt ", "Sex ": "Gender "}
    for new, old in (older | {"_unfished": "_Unfished", "(Begin)": "(begin)"}).items():
        text = text.replace(new, old)
    assert dict(stock_of(text).recomputed) == pytest.approx(dict(stock_of(REPORT).recomputed))
    assert dict(stock_of(text).official) == dict(stock_of(REPORT).official)


@pytest.mark.parametrize("title", ["AGE_SELEX", "NUMBERS_AT_AGE", "Natural_Mortality"])
def test_a_table_switched_off_leaves_history_and_official_figures(title):
    stock = stock_of(MODEL.report(without=[title]))
    assert list(stock.tables) == ["history", "official"]
    assert "f" not in stock.tables["history"]
    assert stock.official["spr_target"] == TARGET
    assert warns(stock, title)


@pytest.mark.parametrize(
    ("pattern", "second", "word"),
    [
        (r"(?m)^1 (\d+) TIME 1 (.*)", r"1 \1 TIME 2 \2", "seasons"),
        (r"(?m)^1 (\d+ TIME 1 .*)", r"2 \1", "areas"),
        (r"(?m)^1 1 (\d+ B TIME.*)", r"1 3 \1", "morph"),
    ],
)
def test_structure_that_we_cannot_hold_is_named(pattern, second, word):
    stock = stock_of(re.sub(pattern, r"\g<0>\n" + second, REPORT))
    assert "at_age" not in stock.tables
    assert warns(stock, word)
    times = {"seasons": (2, 1), "areas": (2, 2), "morph": (1, 1)}[word]
    for column, factor in zip(("catch", "biomass"), times, strict=True):
        assert stock.series(column) == pytest.approx(factor * stock_of(REPORT).series(column))


def test_an_index_seen_twice_a_year_becomes_two():
    stock = stock_of(REPORT.replace("2022 7 9 0.3 -1", "2021 10 9 0.3 1"))
    assert np.nansum(stock.series("index_trawl_survey_month_7")) == 510
    assert np.nansum(stock.series("index_trawl_survey_month_10")) == 9


def test_a_benchmark_that_we_do_not_reproduce_is_flagged():
    assert warns(stock_of(re.sub(r"annF_SPR \S+", "annF_SPR 0.9", REPORT)), "over 1%")


def test_a_report_cut_short_is_refused():
    for end in range(REPORT.index("TIME_SERIES report:1 Bio"), REPORT.rindex("AGE_LENGTH"), 211):
        if not REPORT[:end].endswith("\n\n"):
            assert "ends early" in refusal({"Report.sso": REPORT[:end]}), end


def test_the_rest_of_a_run_folder_is_named_and_left_alone():
    others = {"data.ss": "#V3.30\nyear catch\n2020 5\n", "CompReport.sso": "#V3.30\n", "x.log": ""}
    stock = read({"Report.sso": REPORT, "settings.csv": "name,value\nspr_target,0.5\n", **others})
    assert dict(stock.tables) == dict(stock_of(REPORT).tables)
    assert stock.settings.spr_target == 0.5
    assert all(warns(stock, name) for name in others)
    assert "Report.sso" in refusal({"data.ss": others["data.ss"]})


def test_as_the_assessment_does_gives_its_totals_and_is_no_edit():
    stock = stock_of(REPORT)
    assert engine.refpoints(stock).f_spr.ssb != pytest.approx(stock.official["ssb_spr"], rel=0.01)
    own = with_own_recruitment(stock, own=True)
    point = engine.refpoints(own).f_spr
    assert [point.ssb, point.yield_] == pytest.approx(MODEL.benchmark(BASES[0])[1:])
    assert uses_own_recruitment(own)
    assert not own.is_edited
    assert with_own_recruitment(own, own=False).digest == stock.digest
    edited = stock.with_settings(mean_recruitment=5)
    assert uses_own_recruitment(with_own_recruitment(edited, own=True))


def test_progress_is_reported():
    shares = []
    with progress.watched_by(lambda share, _: shares.append(share)):
        stock_of(REPORT)
    assert shares[0] == 0
    assert max(shares) > 0.9


def test_spawning_later_in_the_year():
    settings = stock_of(REPORT.replace("Spawn_month: 1", "Spawn_month: 4")).settings
    assert settings.f_before_spawning == settings.m_before_spawning == 0.25


def test_the_assessments_own_uncertainty_is_read_where_it_has_a_hessian():
    settings = stock_of(REPORT).settings
    assert (settings.ssb_cv, settings.assessed_ofl_cv) == pytest.approx((0.2, 0.25))
    without = stock_of(re.sub(r"((SSB|OFLCatch)_\d+ \S+) \S+", r"\1 0", REPORT)).settings
    assert (without.ssb_cv, without.assessed_ofl_cv) == (None, None)


def test_a_summary_gives_the_reports_history_and_uncertainty():
    summary, report = read({"ss_summary.sso": MODEL.summary()}), stock_of(REPORT)
    assert (summary.format, list(summary.tables)) == ("ss3", ["history"])
    for column in ("ssb", "recruits", "catch", "reported_f"):
        assert summary.series(column) == pytest.approx(report.series(column))
    for name in ("terminal_year", "ssb_cv", "assessed_ofl_cv"):
        assert summary.given[name] == pytest.approx(report.given[name])
    both = read({"ss_summary.sso": MODEL.summary(), "Report.sso": REPORT})
    assert dict(both.tables) == dict(report.tables)


def test_a_summary_cut_short_is_refused_or_has_the_same_history():
    text = MODEL.summary()
    whole = read({"ss_summary.sso": text}).tables["history"]
    for end in range(text.index("#_Derived"), len(text), 7):
        try:
            kept = read({"ss_summary.sso": text[:end]}).tables["history"].to_lists()
        except engine.InputError:
            assert "ends early" in refusal({"ss_summary.sso": text[:end]}), end
        else:
            assert kept.items() <= whole.to_lists().items(), end


@pytest.mark.parametrize("units", [2, 31, 33, 34])
def test_a_series_that_is_not_of_abundance_is_no_index(units):
    stock = stock_of(REPORT.replace("3 3 1 1 1 0 Trawl", f"3 3 1 1 {units} 0 Trawl"))
    assert "index_trawl_survey" not in stock.tables["history"]
    assert warns(stock, "Trawl-Survey")


def test_a_normal_errors_se_becomes_a_cv():
    older = "INDEX_1\nFleet Q Num=0/Bio=1 Err_type\n3 _ 1 -1 Trawl-Survey\n\nINDEX_2 report:1 \n"
    for text in (
        REPORT.replace("3 3 1 1 1 0 Trawl", "3 3 1 1 1 -1 Trawl"),
        REPORT.replace("fleet_type", "type").replace("INDEX_2 report:1 \n", older),
    ):
        assert np.nansum(stock_of(text).series("cv_trawl_survey")) == pytest.approx(0.2 / 510)


def test_what_predators_eat_is_natural_mortality_and_no_catch():
    without_predation = "\n".join(f"0 {sex} 2015" + " 0.1" * 7 for sex in (1, 2))
    text = re.sub(r"Area Sex Yr.*", rf"\g<0>\n{without_predation}", REPORT)
    text = re.sub(r"Fleet Sex Type Yr.*", r"\g<0>\n4 1 dead 2023" + " 50" * 7, text)
    assert dict(stock_of(text).tables) == dict(stock_of(REPORT).tables)


@pytest.mark.parametrize(("label", "target"), [(34, TARGET), (35, TARGET), (50, 0.5)])
def test_a_truncated_label_yields_to_the_curve(label, target):
    text = REPORT.replace("basis: 1-SPR", f"basis: (1-SPR)/(1-SPR_{label}%)")
    assert stock_of(text).settings.spr_target == target


def test_an_old_report_without_a_benchmark_that_prints_its_weights_once():
    head, title, weights = REPORT.rpartition("MEAN_BODY_WT")
    head = re.sub(r"(Fecund NA 2015 1).*", r"\1" + " 0" * 7, head)
    stock = stock_of(head + title + re.sub(r"(?m)^[12] 20(15|19|2\d) .*\n", "", weights))
    assert warns(stock, "no benchmark")
    assert engine.refpoints(stock).f_spr.f == pytest.approx(
        MODEL.multiplier * MODEL.selectivity.max()
    )


def test_asaps_fmax_beyond_our_search_raises_no_alarm():
    def stock_with(f_max):
        heavy = {f"WAA.{name}": np.ones((8, 5)) for name in ("catch.fleet1", "catch.all", "ssb")}
        heavy["WAA.discard.fleet1"] = np.ones((8, 5))  # fish that never grow have no Fmax
        return read({"a.rdat": asap_results(Fref={"Fmax": f_max}, **{"WAA.mats": heavy})})

    assert warns(stock_with(7.0), "not recomputed")
    assert not warns(stock_with(7.0), "[[f_max]]")
    assert warns(stock_with(2.0), "[[f_max]]")


@pytest.mark.parametrize(("scalar", "power", "is_biomass"), [(1, 0, True), (1.4e-8, 4.7, False)])
def test_eggs_are_not_called_tonnes_when_their_size_is_a_weights(scalar, power, is_biomass):
    rows = f"2 Eggs_scalar_Fem_GP_1 {scalar} -1\n3 Eggs_exp_len_Fem_GP_1 {power} -1\n1 SR_BH_steep"
    stock = stock_of(REPORT.replace("1 SR_BH_steep", rows))
    assert 0.5 <= stock.peak_fecundity <= 1.1
    assert (stock.ssb_unit == "t") == is_biomass


def test_quarters_counted_as_years_give_no_schedules():
    report = Model().report().replace("Spawn_month", "Season_Durations:  0.25\nSpawn_month", 1)
    stock = read({"Report.sso": report})
    assert "at_age" not in stock.tables
    assert warns(stock, "0.25 of a year")
