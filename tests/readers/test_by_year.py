"""Formats with a value for each year and age: ASAP, WHAM, Lowestoft and TAF."""

import numpy as np
import pytest

import engine
from tests.readers import invented
from tests.readers.invented import CATCH, CATCHES, NUMBERS, WEIGHT, YEARS, F, taf_table
from tests.readers.reading import every_format, read, refusal, warns

FORMATS = every_format() | {"flr": {"cod.rda": invented.rda(cod=invented.flstock())}}
TAF, LOWESTOFT = FORMATS["taf"], FORMATS["lowestoft"]


@pytest.mark.parametrize("name", ["asap", "wham", "lowestoft", "taf", "taf long", "flr"])
def test_every_format_gives_the_invented_stock(name):
    stock = read(FORMATS[name])
    at_age = stock.tables["at_age"]
    assert at_age["weight"] == pytest.approx(WEIGHT[-5:].mean(axis=0))
    assert at_age["catch_weight"] == pytest.approx(invented.CATCH_WEIGHT[-5:].mean(axis=0))
    assert at_age["selectivity"] == pytest.approx(invented.SELECTIVITY)
    assert at_age["numbers"] == pytest.approx(NUMBERS[-1])
    assert stock.tables["catch_at_age"]["3"] == pytest.approx(CATCHES[:, 2])
    for column, values in {"catch": CATCH, "ssb": invented.SSB, "f": invented.FULL_F}.items():
        assert stock.series(column) == pytest.approx(values), column
    assert stock.settings.f_before_spawning == stock.settings.m_before_spawning == 0.25
    assert (stock.settings.first_average_year, stock.terminal_year) == (2019, 2023)
    assert stock.settings.current_catch == pytest.approx(CATCH[-1])


def test_asap_is_recomputed_from_its_last_year_whatever_is_averaged():
    stock = read(FORMATS["asap"], average_years=8, plus_age=4)
    assert len(stock.recomputed) == 5
    for name, ours in stock.recomputed.items():
        assert ours == pytest.approx(stock.official[name], rel=1e-4), name
    last_year = engine.refpoints(read(FORMATS["asap"], average_years=1)).f_spr.f
    assert last_year * invented.SELECTIVITY[1:4].mean() == pytest.approx(stock.official["f_spr"])


def test_asap_indices_in_use_take_their_names_from_the_input():
    history = read(FORMATS["asap"]).tables["history"].to_lists()
    assert history["cv_spring_survey_3"][1:4] == [0.3, None, 0.3]
    assert [name for name in history if "index" in name] == ["index_spring_survey_3"]
    assert "index_1" in read({"run.rdat": invented.asap_results()}).tables["history"]


def test_an_fmax_at_the_end_of_asaps_search_does_not_exist():
    stock = read({"a.rdat": invented.asap_results(Fref={"Fmax": 9.99999, "F40": 0.9})})
    assert stock.official["f_max"] is None
    assert warns(stock, "over 1%")


def test_asap_spawning_by_number():
    stock = read({"a.dat": invented.asap_input(fecundity_option=1)})
    at_age = stock.tables["at_age"]
    spawned = at_age["maturity"] * at_age["weight"] * stock.settings.spawning_output_scale
    assert spawned == pytest.approx(invented.MATURITY[-1])


def test_results_saved_again_by_a_newer_r():
    text = invented.asap_results().replace(".Dim = c(8,5)", "dim = c(8L, 5L)")
    assert read({"a.rdat": text}).digest == read({"a.rdat": invented.asap_results()}).digest


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("run.dat", "-23456", "", "ends early"),
        ("run.dat", "\n2 4\n", "\n2 4 1 1\n", "missing or extra"),
        ("run.dat", "0 0.3 0.8 1 1", "0 0.3 80 1 1", "year 2016, age 3: 80 is not allowed"),
        ("run.dat", "VERSION 3", "VERSION 2", "version 3"),
        ("run.rdat", "ASAP3", "VPA", "format that we do not know"),
        ("run.rdat", "styr = 2016", 'styr = system("ls")', "code, not data"),
        ("run.rdat", "c(8,5)", "c(8,4)", "more or fewer values"),
    ],
)
def test_faulty_asap_files_are_refused(name, old, new, words):
    message = refusal({name: FORMATS["asap"][name].replace(old, new)})
    assert name in message
    assert words in message


def test_whams_projection_years_are_dropped():
    longer = invented.rds(np.vstack([NUMBERS, 9 * NUMBERS[-1]]), [*YEARS, 2024])
    stock = read(FORMATS["wham"] | {"NAA_table.RDS": longer})
    assert stock.tables["at_age"]["numbers"] == pytest.approx(NUMBERS[-1])
    assert warns(stock, "forecast")


def test_folding_skips_a_weight_of_zero():
    unsampled = WEIGHT.copy()
    unsampled[:, -1] = 0
    stock = read(TAF | {"wstock.csv": taf_table(unsampled)}, plus_age=4)
    assert stock.tables["at_age"]["weight"][-1] == pytest.approx(WEIGHT[-5:, 3].mean())


def test_a_table_that_ends_a_year_early_is_named():
    short = "".join(TAF["wstock.csv"].splitlines(keepends=True)[:-1])
    assert warns(read(TAF | {"wstock.csv": short}), "no weight for 2023")


def test_folding_keeps_the_catch_in_numbers_and_in_weight():
    stock = read(LOWESTOFT, plus_age=3, average_years=1)
    at_age = stock.tables["at_age"]
    assert stock.series("catch") == pytest.approx(CATCH)
    assert stock.tables["catch_at_age"]["3"] == pytest.approx(CATCHES[:, 2:].sum(axis=1))
    assert at_age["numbers"][-1] == pytest.approx(NUMBERS[-1, 2:].sum())
    assert at_age["weight"][-1] == pytest.approx(
        np.average(WEIGHT[-1, 2:], weights=CATCHES[-1, 2:])
    )
    assert at_age["maturity"][-1] == 0.8
    assert warns(read(LOWESTOFT, plus_age=9), "did nothing")
    assert "--plus-age" in refusal(LOWESTOFT, plus_age=1)


def test_a_plus_group_that_was_lowered_in_one_table():
    shorter = np.where((YEARS[:, None] > 2018) & (invented.AGES == 5), -9, F)
    stock = read(TAF | {"fatage.csv": taf_table(shorter)})
    assert stock.axes.ages == (1, 2, 3, 4)
    assert stock.tables["catch_at_age"]["4"] == pytest.approx(CATCHES[:, 3:].sum(axis=1))


def test_selectivity_averages_shapes_and_not_rates():
    f = np.vstack([F[:-2], [1, 1, 1, 1, 1], [0, 0, 0.1, 0, 0]])
    stock = read(TAF | {"fatage.csv": taf_table(f)}, average_years=2)
    assert stock.tables["at_age"]["selectivity"] == pytest.approx([0.5, 0.5, 1, 0.5, 0.5])


def test_a_weight_of_zero_is_no_sample():
    weights = WEIGHT.copy()
    weights[-2:, 0] = weights[-1, 1] = weights[:, 2] = 0
    stock = read(TAF | {"wstock.csv": taf_table(weights)}, average_years=2)
    assert stock.tables["at_age"]["weight"][:3] == pytest.approx([WEIGHT[-3, 0], WEIGHT[-2, 1], 0])
    assert warns(stock, "zero")


def test_proportions_are_raised_or_else_left_out():
    files = TAF | {"catage.csv": taf_table(CATCHES / CATCHES.sum(axis=1, keepdims=True))}
    assert read(files).tables["catch_at_age"]["2"] == pytest.approx(CATCHES[:, 1])
    del files["summary.csv"]
    assert "catch_at_age" not in read(files).tables
    assert "catch" not in read(files).tables["history"]


def test_grams_are_converted_and_no_other_unit_is():
    def scaled(factor):
        weights = {"wcatch.csv": invented.CATCH_WEIGHT, "wstock.csv": WEIGHT}
        return read(TAF | {name: taf_table(factor * each) for name, each in weights.items()})

    in_kg = read(TAF).tables["at_age"]["weight"]
    assert scaled(1000).tables["at_age"]["weight"] == pytest.approx(in_kg)
    assert warns(scaled(1000), "grams")
    assert scaled(2.2).tables["at_age"]["weight"] == pytest.approx(2.2 * in_kg)
    assert warns(scaled(2.2), "Check the units")


def test_a_summarys_f_is_reported_beside_f_at_age_and_stands_in_without():
    mean_f = F[:, 1:4].mean(axis=1)
    assert read(TAF).series("reported_f") == pytest.approx(mean_f)
    stock = read({name: text for name, text in TAF.items() if name != "fatage.csv"})
    assert stock.series("f") == pytest.approx(mean_f)
    assert warns(stock, "scale may differ")


@pytest.mark.parametrize(
    "text",
    [
        invented.lowestoft_file(invented.MORTALITY[:1], layout=2),
        invented.lowestoft_file(np.column_stack([invented.MORTALITY, F])),
        invented.lowestoft_file(np.column_stack([YEARS, invented.MORTALITY])),
        LOWESTOFT["nm.dat"].replace("0.35 ", "0.35\n"),
        LOWESTOFT["nm.dat"].replace(" ", ","),
        LOWESTOFT["nm.dat"].replace("Invented stock", ""),
    ],
    ids=["one row", "surplus columns", "years first", "wrapped", "commas", "no title"],
)
def test_lowestoft_layouts(text):
    assert read(LOWESTOFT | {"nm.dat": text}).tables == read(LOWESTOFT).tables


def test_lowestoft_roles_come_from_names_and_then_from_codes():
    same_code = {f"n_sea-{n}": t.replace("\n1 4\n", "\n1 2\n") for n, t in LOWESTOFT.items()}
    assert read(same_code).tables == read(LOWESTOFT).tables
    renamed = {("x.dat" if name == "sw.dat" else name): text for name, text in LOWESTOFT.items()}
    landed = invented.lowestoft_file(CATCHES / 2)
    stock = read(renamed | {"survey.dat": landed, "ln.dat": landed})
    assert stock.tables == read(LOWESTOFT).tables
    assert warns(stock, "survey.dat")
    assert warns(stock, "ln.dat")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("Title\n1 5\n2016", "ends early"),
        (invented.lowestoft_file(F[:-1]), "ends early"),
        (invented.lowestoft_file(F[:, 1:]), "row 6: there are 4 values for 5 ages"),
        (invented.lowestoft_file(F, layout=4), "layout code 4"),
        (LOWESTOFT["nm.dat"].replace(".", ","), "not a number"),
    ],
)
def test_faulty_lowestoft_files_are_refused(text, words):
    message = refusal(LOWESTOFT | {"nm.dat": text})
    assert "nm.dat" in message
    assert words in message


def test_a_long_table_with_several_areas_needs_a_choice():
    heading, *rows = FORMATS["taf long"]["stock.csv"].splitlines()
    text = invented.lines(f"{heading},zone", *(f"{r},{z}" for r in reversed(rows) for z in "NS"))
    assert "--select zone" in refusal({"stock.csv": text})
    assert read({"stock.csv": text}, select={"zone": "S"}).tables == read(LOWESTOFT).tables


def test_a_skipped_age_is_refused_and_a_skipped_year_is_a_gap():
    assert "skips age 3" in refusal({"wstock.csv": "Year,1,2,4\n2020,1,2,3\n"})
    stock = read({"catage.csv": "Year,1,2\n2020,5,6\n2022,7,8\n"})
    assert stock.tables["catch_at_age"].to_lists()["1"] == [5, None, 7]


def test_our_own_tables_complete_a_set():
    files = {name: text for name, text in TAF.items() if name != "natmort.csv"}
    assert warns(read(files), "natural_mortality")
    files["at_age.csv"] = invented.lines("age,M", *(f"{age},0.2" for age in invented.AGES))
    assert engine.refpoints(read(files)).f_spr.f > 0


def test_a_plus_group_without_an_age_and_years_across():
    assert (
        read(TAF | {"catage.csv": TAF["catage.csv"].replace("5+", "+gp")}).tables
        == read(TAF).tables
    )
    turned = np.column_stack([invented.AGES, WEIGHT.T])
    across = invented.lines(invented.row("age", YEARS, between=","), invented.rows(turned, ","))
    assert read(TAF | {"wstock.csv": across}).tables == read(TAF).tables


def test_asaps_weighted_mean_of_f():
    text = invented.asap_results().replace("wtopt = 1", "wtopt = 2")
    f = read({"a.rdat": text}).official["f_spr"] / invented.SELECTIVITY[1:4].mean()
    f_at_age = f * invented.SELECTIVITY
    weights = np.exp(-f_at_age - invented.MORTALITY[-1])[:3]  # of the age before, as ASAP has it
    expected = np.average(f_at_age[1:4], weights=weights)
    assert read({"a.rdat": text}).recomputed["f_spr"] == pytest.approx(expected)


@pytest.mark.parametrize("between", [",", " ", "\t"])
def test_a_plain_table_of_whole_numbers_is_no_lowestoft_file(between):
    text = "age,maturity,numbers\n1,1,900\n2,1,500\n3,1,200\n4,1,100\n5,1,50\n"
    assert read({"cod.csv": text.replace(",", between)}).format == "table"


def test_a_plain_table_with_ages_across_is_no_taf_table_whatever_its_name():
    assert read({"sole_n.csv": "age,1,2,3\nweight,1,2,3\nM,0.2,0.2,0.2\n"}).format == "table"
