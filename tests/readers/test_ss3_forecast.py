"""The controls of invented forecasts are inferred, and their results worked out again."""

import re

import numpy as np
import pytest

import engine
from engine.base.messages import Message, Severity
from engine.export.stock_files import write_stock
from tests.readers.invented_report import FLEETS, LAST_YEAR, R0, Controls, Model
from tests.readers.reading import read, warns

YEARS = list(range(LAST_YEAR + 1, LAST_YEAR + 6))
REPORT = Model(controls=Controls()).report()
SET = {2024: (150.0, 60.0)}
RAMP = (0.4, 0.1, "catch")
# Wetzel and Hamel (2023): a sigma of 0.5 and a P* of 0.45, from a year after the assessment.
PACIFIC = dict(zip(YEARS[1:], (0.939, 0.935, 0.930, 0.926), strict=True))
CASES = {
    "plain": {},
    "set catches": {"catches": SET},
    "own F": {"f": 0.2},
    "ramp of catch": {"ramp": RAMP, "fraction": 0.75, "catches": SET},
    "ramp of F": {"ramp": (0.4, 0.05, "f")},
    "buffers on F": {"fraction": dict(zip(YEARS, (1, 0.9, 0.88, 0.87, 0.86), strict=True))},
    "both": {"ramp": RAMP, "fraction": dict(zip(YEARS, (1, 0.9, 0.88, 0.87, 0.86), strict=True))},
    "buffers on catch": {"catch_buffers": PACIFIC, "catches": SET},
    "bycatch": {"bycatch_f": 0.05},
    "uncounted bycatch": {"bycatch_f": 0.05, "counts_bycatch": False},
    "held recruits": {"recruits": 1500.0},
    "poor recruits": {"deviation": 0.8},
}


def case(name, **model):
    invented = Model(controls=Controls(**CASES[name]), **model)
    return invented, stock_of(invented.report())


def stock_of(text, **others):
    return read({"Report.sso": text, **others})


def column(stock, table, name):
    return stock.tables[table].to_lists().get(name)


def grave(stock):
    return [said for said in map(Message, stock.warnings) if said.severity > Severity.NOTE]


def doctored(text, year="\\d+", factor=1.2):
    pattern = rf"(OFLCatch_{year}) (\S+)"
    return re.sub(pattern, lambda match: f"{match[1]} {float(match[2]) * factor}", text)


def check_of(stock):
    return engine.advice(stock).to_dict()["check"]


@pytest.mark.parametrize("growth", [0, 0.02])
@pytest.mark.parametrize("name", CASES)
def test_the_forecast_is_worked_out_again(name, growth):
    model, stock = case(name, growth=growth)
    assert not grave(stock)
    answer = engine.advice(stock).to_dict()
    assert answer["check"]["verdict"] == "reproduced"
    assert answer["status"]["ssb"] == pytest.approx(model.ssb(*model.past[-1][:2]))
    # Shares of F that give the OFL to 0.01% are taken, and a buffer on catch moves them by less.
    rel = 1e-4 if model.controls.catch_buffers else 1e-7
    for ours, theirs in zip(answer["years"], model.forecast, strict=False):
        expected = theirs.ofl, model.ssb(*theirs[:2]), model.counted(model.catch(*theirs[:3]))
        assert (ours["ofl"], ours["ssb"], ours["catch"]) == pytest.approx(expected, rel=rel)
        assert [fleet["fleet"] for fleet in ours["fleets"]] == list(FLEETS)
        if model.controls.counts_bycatch:
            assert ours["landings"] == pytest.approx(model.landings(*theirs[:3]).sum(), rel=rel)


@pytest.mark.parametrize("year", ["2024", "2026", "\\d+"])
@pytest.mark.parametrize("name", ["plain", "ramp of catch"])
def test_a_doctored_ofl_leaves_ours_unmoved_and_is_reported(name, year):
    model, sound = case(name)
    stock = stock_of(doctored(model.report(), year))
    ours, before = (engine.advice(each).to_dict() for each in (stock, sound))
    assert ours["years"] == before["years"]
    assert ours["check"]["verdict"] == "differs"
    assert ours["warnings"][0].startswith("Not reproduced")
    assert [said.severity for said in grave(stock)] == [Severity.VERDICT, Severity.DECISIVE]


def test_one_sound_ofl_is_enough_to_tell_a_forecast_at_its_own_f():
    model, sound = case("own F")
    assert sound.settings.forecast_f == pytest.approx(0.2 * model.selectivity.max())
    assert warns(sound, "forecast_f")
    assert stock_of(doctored(model.report(), 2024)).settings.forecast_f == sound.settings.forecast_f


def test_the_ramp_and_its_fraction_are_told_apart():
    model, stock = case("ramp of catch")
    settings, virgin = stock.settings, R0 * model.unfished
    assert (settings.ramp, settings.forecast_f) == ("catch", None)
    assert (settings.ramp_top, settings.ramp_bottom) == pytest.approx((0.4 * virgin, 0.1 * virgin))
    assert column(stock, "forecast", "f_buffer") == [0.75] * 5
    assert column(stock, "forecast", "catch_buffer") == [None, 1, 1, 1, 1]
    assert any("40% of unfished SSB" in said for said in stock.assumptions)
    assert any("catches of 2024 " in said for said in stock.assumptions)
    stock = case("both")[1]
    assert stock.settings.ramp == "catch"
    assert column(stock, "forecast", "f_buffer") == [1, 0.9, 0.88, 0.87, 0.86]


def test_a_buffer_on_catch_does_not_hide_the_shares_of_f():
    model = Model(controls=Controls(catch_buffers=dict.fromkeys(YEARS, 0.5)))
    stock = stock_of(model.report())
    shares = np.array(column(stock, "fleets", "f_share")[2:])
    assert shares / shares.sum() == pytest.approx([0.6, 0.4])
    assert "split the catch" in stock.assumptions[1]
    assert "as their Fs are in 2028" in case("plain")[1].assumptions[1]


def test_the_pacific_rule_is_set_only_where_it_gives_the_same_catches():
    assert case("buffers on catch")[1].settings.rule == "assessment"  # below 40%, yet no ramp
    controls = Controls(catch_buffers=PACIFIC, catches={2024: (15.0, 6.0)}, deviation=2.5)
    model = Model(mortality=0.6, controls=controls)
    settings = stock_of(model.report()).settings
    assert (settings.rule, settings.assessment_year) == ("pacific", 2024)
    assert (settings.ofl_sigma, settings.p_star) == (0.5, 0.45)


def test_a_catch_without_variance_was_set_even_if_the_rule_would_give_it():
    text = re.sub(r"(ForeCatch_2025 \S+) \S+", r"\1 1e-9", REPORT)
    assert column(stock_of(text), "forecast", "catch_buffer") == [None, None, 1, 1, 1]


def test_without_abc_buffer_the_ramp_is_told_from_f():
    text = Model(controls=Controls(**CASES["ramp of catch"])).report()
    stock = stock_of(text.replace("ABC_buffer", "Other"))
    assert stock.settings.ramp == "catch"
    assert column(stock, "forecast", "catch_buffer") == [None, 1, 1, 1, 1]


def test_bycatch_keeps_its_f():
    stock = case("bycatch")[1]
    assert column(stock, "fleets", "fixed_f") == [None, None, None, 0.05]
    assert column(stock, "fleets", "f_share")[-1] is None


def test_recruits_are_the_curves_unless_the_report_holds_them_off_it():
    assert column(case("poor recruits")[1], "forecast", "recruitment_multiplier") == [0.8] * 5
    assert column(case("poor recruits")[1], "forecast", "recruits") is None
    assert column(case("held recruits")[1], "forecast", "recruits") == [1500] * 5
    other_curve = stock_of(REPORT.replace("Function: 3", "Function: 2"))
    assert column(other_curve, "forecast", "recruitment_multiplier") is None


def test_only_years_that_change_are_written_and_only_sixty_of_the_past():
    stock = stock_of(Model(years=70, controls=Controls()).report())
    assert sorted(set(column(stock, "by_year", "year"))) == list(range(1964, 2025))
    assert set(column(stock, "selectivity", "year")) == {2023, 2024}
    assert (
        column(stock_of(Model(growth=0.02, controls=Controls()).report()), "by_year", "year")[-1]
        == 2028
    )


def test_reference_points_keep_the_benchmarks_schedules_and_years_their_own():
    model, stock = case("plain", growth=0.02)
    by_year = stock.tables["by_year"]
    last = by_year["year"] == LAST_YEAR
    assert stock.tables["at_age"]["weight"] == pytest.approx(model.weight.ravel())
    assert by_year["weight"][last] == pytest.approx(1.02**5 * model.weight.ravel())
    assert by_year["f"][last] == pytest.approx(model.f[-1].ravel())


def test_a_forecasts_fecundity_that_belies_its_ssb_is_passed_over():
    text = re.sub(r"(Fecund NA 2025 1) .*", r"\1 0 1 2 3 4 5 6", REPORT)
    assert stock_of(text).tables["by_year"] == stock_of(REPORT).tables["by_year"]


def test_fish_that_settle_at_age_one_have_no_age_zero():
    head, title, tail = REPORT.rpartition("AGE_SELEX")
    tail, *end = tail.partition("AGE_LENGTH_KEY")
    tail = re.sub(r"(?m)^(.+)((?: [-+.\de]+){7})$", r"\1 0\2", tail)
    tail = tail.replace(" 0 0 1 2 3 4 5 6\n", " 0 1 2 3 4 5 6 7\n")
    stock = stock_of("".join([head.replace("age:_2", "age:_3"), title, tail, *end]))
    assert stock.axes.ages == (1, 2, 3, 4, 5, 6, 7)
    assert "0" not in stock.tables["catch_at_age"]
    assert (stock.settings.recruitment_lag, stock.settings.f_ages) == (1, (3, 7))
    assert stock.recomputed["f_spr"] == pytest.approx(stock.official["f_spr"])
    assert check_of(stock)["verdict"] == "reproduced"


def test_harvest_rates_give_the_f_that_leaves_as_many_fish():
    model = Model()
    stock = stock_of(model.report().replace("F:_", "Hrate:_"))
    caught = model.killed(model.numbers[-1], model.past[-1].f).sum(axis=0)
    f = stock.tables["by_year"]["f"][stock.tables["by_year"]["year"] == LAST_YEAR]
    half = np.exp(-model.mortality / 2)
    left = (model.numbers[-1] * half - caught) * half
    assert model.numbers[-1] * np.exp(-f.reshape(2, -1) - model.mortality) == pytest.approx(left)
    assert warns(stock, "Pope")


@pytest.mark.parametrize(("factor", "is_blamed"), [(1, False), (1.2, True)])
def test_pope_is_blamed_only_where_the_forecast_differs(factor, is_blamed):
    text = doctored(Model(mortality=0.1, controls=Controls()).report(), factor=factor).replace(
        "F:_", "Hrate:_"
    )
    assert any("Pope" in said for said in grave(stock_of(text))) == is_blamed


def test_a_run_without_a_forecast_is_checked_on_its_last_year():
    stock = stock_of(Model(controls=Controls(years=0)).report())
    assert "forecast" not in stock.tables
    assert [row["quantity"] for row in check_of(stock)["rows"]] == ["ssb"]
    assert check_of(stock)["verdict"] == "reproduced"


def test_without_the_forecasts_numbers_every_catch_is_taken_as_set():
    stock = stock_of(re.sub(r"(?m)^.* [BM] FORE .*\n", "", REPORT))
    assert None not in column(stock, "fleets", "catch")[2:]
    assert check_of(stock)["verdict"] == "reproduced"


def test_a_forecast_that_skips_a_year_is_refused():
    with pytest.raises(engine.InputError, match="has 2026 but not 2025"):
        stock_of(re.sub(r"(?m)^1 2025 FORE .*\n", "", REPORT))


def test_missing_schedules_leave_the_forecast_unreproduced():
    stock = stock_of(re.sub(r"(Asel2 1 2026 1) \S+", r"\1 nan", REPORT))
    assert "by_year" not in stock.tables
    assert "2026 have missing values" in grave(stock)[-1]
    assert engine.advice(stock).to_dict()["warnings"][0].startswith("Not reproduced")


def test_official_limits_handed_over_are_not_taken_for_the_runs_own():
    stock = stock_of(REPORT, **{"official.csv": "year,ofl\n2024,500\n"})
    assert column(stock, "official", "ofl") == [500]
    assert not stock.settings.official_case
    assert warns(stock, "not checked")


def test_past_catch_weights_are_the_fleets_by_what_they_caught():
    model = Model(sexes=1, growth=0.05)
    stock = stock_of(model.report())
    for year, numbers, f, *_ in model.past:
        weights = stock.tables["by_year"]["catch_weight"][stock.tables["by_year"]["year"] == year]
        weighed = model.killed(numbers, f).sum(axis=0)[0] @ weights
        assert weighed == pytest.approx(model.catch(year, numbers, f).sum(), rel=1e-4)


def test_the_scale_of_f_survives_being_written(tmp_path):
    stock = stock_of(Model().report(basis="Z-M;_for_ages_2_4"))
    write_stock(stock, tmp_path / "own")
    own = engine.read_stock(tmp_path / "own")
    as_read, written = (engine.advice(each).years[0].reported_f for each in (stock, own))
    assert written == pytest.approx(as_read, rel=1e-12)
    weighted = engine.advice(own, f_from_survival=False).years[0].reported_f
    assert weighted != pytest.approx(as_read, rel=1e-4)
