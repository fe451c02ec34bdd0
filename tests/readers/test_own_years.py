"""What files by year and age state of each year, of the last one and of the one after."""

import numpy as np
import pytest

import engine
from engine.base.messages import Message, Severity
from tests.readers import invented
from tests.readers.invented import CATCHES, NUMBERS, SSB, WEIGHT, YEARS, F, taf_table
from tests.readers.reading import every_format, read, warns

FORMATS = every_format() | {"flr": {"cod.rda": invented.rda(cod=invented.flstock())}}
TAF = FORMATS["taf"]
UNSTATED = {name: text for name, text in TAF.items() if name != "summary.csv"}
BY_YEAR = ["asap", "wham", "lowestoft", "taf", "taf long", "flr"]


@pytest.mark.parametrize("name", BY_YEAR)
def test_every_year_is_kept_and_a_sound_file_brings_only_notes(name):
    stock = read(FORMATS[name])
    for column, values in {"weight": WEIGHT, "f": F, "numbers": NUMBERS}.items():
        assert stock.tables["by_year"][column] == pytest.approx(values.ravel())
    assert {Message(said).severity for said in stock.warnings} == {Severity.NOTE}
    assert stock.settings.official_case == (name in ("asap", "taf"))
    assert stock.settings.assessment_year == (None if name in ("asap", "wham") else 2024)


def test_asap_states_its_last_year_on_its_own_scale():
    stock = read(FORMATS["asap"])
    assert stock.tables["official"]["ssb"] == pytest.approx(SSB[-1:])
    assert stock.tables["official"]["reported_f"] == pytest.approx([F[-1, 1:4].mean()])
    settings = stock.settings
    assert (settings.f_basis, settings.f_ages, settings.f_scale) == ("mean", (2, 4), "full")


def test_survivors_go_alone_to_the_year_after_and_are_folded():
    later = taf_table(np.vstack([NUMBERS, [5, 4, 3, 2, 1], NUMBERS[0]]), [*YEARS, 2024, 2025])
    weights = taf_table(np.vstack([WEIGHT, WEIGHT[0]]), [*YEARS, 2024])
    stock = read(TAF | {"natage.csv": later, "wstock.csv": weights}, plus_age=4)
    last = {name: cells[-4:] for name, cells in stock.tables["by_year"].to_lists().items()}
    assert (last["year"][0], last["numbers"], last["weight"]) == (2024, [5, 4, 3, 3], [None] * 4)
    assert stock.settings.survivors == "estimated"
    assert warns(stock, "estimates")
    assert warns(stock, "forecast")


def test_selectivity_over_its_own_years_averages_rates():
    f = np.vstack([F[:-2], [1, 1, 1, 1, 1], [0, 0, 1, 0, 0.2]])
    stock = read(TAF | {"fatage.csv": taf_table(f)}, average_years=1, selectivity_years=2)
    assert stock.tables["at_age"]["selectivity"] == pytest.approx([0.5, 0.5, 1, 0.5, 0.6])
    assert stock.tables["at_age"]["weight"] == pytest.approx(WEIGHT[-1])


def test_whams_errors_are_those_of_the_logarithm():
    files = FORMATS["wham"] | {"stock_1_NAA_sd_table.RDS": invented.rds(0.5 * NUMBERS)}
    for plus_age in (None, 3):
        cv = read(files, plus_age=plus_age).tables["at_age"]["numbers_cv"]
        assert cv == pytest.approx(np.sqrt(np.exp(0.25) - 1))


@pytest.mark.parametrize(
    ("name", "heading", "column"),
    [
        ("SSB.csv", "SSB", "ssb"),
        ("cod_ssb.csv", "Estimate", "ssb"),
        ("ssb.csv", "data", "ssb"),
        ("results.csv", "SSB", "ssb"),
        ("rec.csv", "value", "recruits"),
        ("catch.csv", "Catch", "catch"),
        ("fbar.csv", "Fbar", "reported_f"),
    ],
)
def test_a_stated_series_beats_one_that_we_work_out(name, heading, column):
    stated = 0.8 * read(TAF).series(column)
    text = invented.lines(f"Year,{heading}", invented.rows(np.column_stack([YEARS, stated]), ","))
    assert read(UNSTATED | {name: text}).series(column) == pytest.approx(stated)
    both = read(TAF | {name: text})
    assert both.series(column) == pytest.approx(stated / 0.8)
    assert warns(both, f"{name}: its")


def test_other_series_are_not_taken_for_the_assessments():
    others = {
        "survey_ssb.csv": "Year,SSB\n2022,1\n2023,2\n",
        "peels.csv": "Year,SSB,Peel\n2022,1,1\n2022,2,2\n",
        "catch.csv": "Year,Catch\n2023,300\n2024,900\n",
    }
    stock = read(UNSTATED | others)
    assert stock.series("ssb") == pytest.approx(SSB)
    assert stock.terminal_year == 2023


@pytest.mark.parametrize("opening", ["", "# Run 7, new survey\n"])
def test_an_asap_input_without_its_opening_comment(opening):
    text = opening + invented.asap_input().split("\n", 2)[2]
    assert read({"run.dat": text}).tables == read(FORMATS["asap input"]).tables


@pytest.mark.parametrize(("first", "last"), [(1, 4), (2, 5), (3, 3)])
def test_an_asap_fleet_with_its_own_range_of_ages(first, last):
    pooled = np.add.reduceat(CATCHES, [0, *range(first, last)], axis=1)
    shares = pooled / pooled.sum(axis=1, keepdims=True)
    changes = {"fleet.sel.start.age": first, "fleet.sel.end.age": last}
    changes["catch.comp.mats"] = {"catch.fleet1.ob": shares, "discard.fleet1.ob": shares}
    caught = read({"run.rdat": invented.asap_results(**changes)}).tables["catch_at_age"]
    assert np.column_stack([caught[age] for age in "12345"]) == pytest.approx(CATCHES)


def test_a_blank_in_the_last_year_leaves_no_gap_in_its_rows():
    weights, f = WEIGHT.copy(), F.copy()
    weights[-1, 0] = f[-1, 0] = -9
    stock = read(TAF | {"wstock.csv": taf_table(weights), "fatage.csv": taf_table(f)})
    assert stock.tables["by_year"]["weight"][-5] == pytest.approx(WEIGHT[-5:-1, 0].mean())
    assert np.isnan(stock.tables["by_year"]["f"][-5:]).all()
    assert warns(stock, "no weight at age 1 in 2023")


@pytest.mark.parametrize("name", BY_YEAR)
def test_status_is_of_the_last_year_and_not_of_mean_weights(name):
    status = engine.advice(read(FORMATS[name]), rule="new-england").status
    assert status.fitted
    assert status.ssb == pytest.approx(SSB[-1])


def test_a_stated_ssb_that_we_miss_comes_with_its_likely_cause():
    stock = read({name: text for name, text in TAF.items() if "prop" not in name})
    first = engine.refpoints(stock).warnings[0]
    assert first.startswith("Not reproduced")
    assert "when they spawn" in first
