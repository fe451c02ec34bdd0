"""Names, totals, years and edits that could be misread without a word."""

import pytest

import engine
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from tests.readers.faults.saved import COD, as_csv, columns, restated, rows_of
from tests.readers.reading import read, refusal, warns
from tests.support import SAMPLES

FILES = {
    path.name: path.read_text("utf-8-sig") for path in (SAMPLES / "simulated_official").glob("*")
}
CLEAN = read(FILES)


def with_changed(name, old, new):
    assert old in FILES[name]
    return read(FILES | {name: FILES[name].replace(old, new)})


def decisive(stock):
    return " ".join(w for w in stock.warnings if Message(w).severity == Severity.DECISIVE)


@pytest.mark.parametrize("form", ["Rockfish - {}.csv", "{}_2024.csv", "{} - Copy.csv"])
def test_a_table_is_told_by_the_end_of_its_name(form):
    stock = read({form.format(name[:-4]): text for name, text in FILES.items()})
    assert stock.tables == CLEAN.tables


def test_a_table_that_needs_its_name_says_so():
    assert "give its file or sheet that name" in refusal({"Sheet1.csv": FILES["by_year.csv"]})
    assert "HEADING=fleet" in refusal({"fleets.csv": FILES["fleets.csv"].replace("fleet", "Gear")})
    assert "history" in read({"catch and forecast.csv": "year,catch\n2020,1\n2021,2\n"}).tables


@pytest.mark.parametrize("word", ["NA", "-", "Total", "All fleets"])
def test_the_stocks_own_row_of_official_figures_may_be_labelled(word):
    rows = [line.split(",") for line in FILES["official.csv"].splitlines()]
    labelled = as_csv([year, fleet or word, *rest] for year, fleet, *rest in rows)
    assert read(FILES | {"official.csv": labelled}).tables == CLEAN.tables


def test_a_total_is_not_one_more_fleet_or_region():
    stock = read(FILES | {"fleets.csv": FILES["fleets.csv"] + "2025,Total,,1670,1\n"})
    assert stock.tables == CLEAN.tables
    by_region = "year,region,catch\n2020,North,1\n2020,South,2\n2020,Total,3\n"
    assert read({"history.csv": by_region}).series("catch").tolist() == [3]


def test_a_fleet_that_is_spelt_in_two_ways_is_named():
    assert '"trawl", which has no rows' in decisive(with_changed("fleets.csv", "Trawl", "trawl"))


@pytest.mark.parametrize("line", ["0.52", ""])
def test_a_fleets_unit_does_not_become_the_stocks(line):
    fleets = FILES["fleets.csv"].replace("catch", "catch (kt)").replace("1150", "1.15")
    stock = read(FILES | {"fleets.csv": fleets.replace("520", line)})
    assert stock.unit == "t"
    assert 1150 in stock.tables["fleets"]["catch"]


def test_a_buffer_in_percent_is_doubted():
    assert "percentages" in decisive(with_changed("forecast.csv", ",0.9", ",90."))


def test_discards_are_added_to_landings():
    stock = read({"history.csv": "Year,Landings (t),Discards (kg)\n2020,10,\n2021,10,2500\n"})
    assert stock.series("catch").tolist() == [10, 12.5]
    assert warns(stock, "lacks discards")
    rate = read({"history.csv": "Year,Landings,Discards (%)\n2020,10,5\n"})
    assert rate.series("catch").tolist() == [10]


@pytest.mark.parametrize("heading", ["CV", "Survey CV", "CV (survey)"])
def test_a_cv_belongs_to_the_index_on_its_left(heading):
    stock = read({"history.csv": f"Year,SSB,CV,Survey,{heading}\n2020,9,0.1,5,0.3\n"})
    assert stock.series("cv_survey").tolist() == [0.3]


def test_years_of_two_digits_that_pass_2000_are_refused():
    assert "four digits" in refusal({"history.csv": "year,catch\n98,1\n99,1\n00,2\n01,2\n"})


@pytest.mark.parametrize("setting", ["b_lim,30.5", "expected_catch,13.9", "ssb_msy,7e7"])
def test_a_setting_on_another_scale_is_doubted(setting):
    history = as_csv(rows_of(columns("history")))
    stock = read({"history.csv": history, "settings.csv": f"name,value\n{setting}\n"})
    assert "The setting" in decisive(stock)


def saved(folder, **tables):
    for name, table in ({n: columns(n) for n in ("at_age", "history")} | tables).items():
        (folder / f"{name}.csv").write_text(as_csv(rows_of(table)))
    return folder


def test_a_scale_that_the_user_mends_is_not_mended_again(tmp_path):
    grams = restated("at_age", weight=("weight", 1e3), catch_weight=("catch_weight", 1e3))
    folder = saved(tmp_path, at_age=grams)
    for options in ({}, {"scales": {"weight": 1e-3, "catch_weight": 1e-3}}, {"sets": {"ssb": 0}}):
        stock = engine.read_stock(folder, **options)
        assert stock.tables["at_age"]["weight"] == pytest.approx(COD.tables["at_age"]["weight"])
        assert not decisive(stock)


def test_a_scale_that_the_user_mends_is_not_refused(tmp_path):
    folder = saved(tmp_path, history=restated("history", recruits=("recruits", 1e3)))
    with pytest.raises(InputError, match="not on one scale"):
        engine.read_stock(folder, scales={"recruits": 0.9})
    stock = engine.read_stock(folder, scales={"recruits": 1e-3})
    assert stock.series("recruits") == pytest.approx(COD.series("recruits"))


def test_a_scale_that_the_user_spoils_is_doubted(tmp_path):
    assert "SSB in 2024" in decisive(engine.read_stock(saved(tmp_path), scales={"numbers": 1e3}))
    assert not decisive(engine.read_stock(tmp_path, scales={"numbers": 0.05}))


def test_a_year_that_is_written_once_or_is_past_is_doubted():
    assert "blank year" in decisive(with_changed("fleets.csv", "2024,Line", ",Line"))
    assert "2016 is before" in decisive(with_changed("forecast.csv", "2026", "2016"))
    assert not decisive(CLEAN)


def test_a_second_table_below_the_first_is_not_read_as_more_of_it():
    first = "year,catch\n2020,1\n2021,2\n\n"
    for second in ("year,abc", "Year,Catch (kt)"):
        assert "row 5: these headings" in refusal({"a.csv": f"{first}{second}\n2022,3\n"})
    assert read({"a.csv": f"{first}Year,Catch\n2022,3\n"}).series("catch").tolist() == [1, 2, 3]


@pytest.mark.parametrize("under", ["LB,Point,UB", "q05,q50,q95", "L95,Mean,U95", "5th,50th,95th"])
def test_bounds_in_other_words_are_not_the_estimate(under):
    stock = read({"a.csv": f"Year,SSB,,\n,{under}\n2020,1,2,3\n2021,1,2,3\n"})
    assert (stock.series("ssb").tolist(), stock.unit) == ([2, 2], "t")


def test_a_qualified_heading_does_not_beat_another_spelling():
    assert "could both be" in refusal({"a.csv": "Year,Recruits (retro),Recruitment\n2020,1,2\n"})


def test_a_catch_that_is_set_is_stated_and_one_that_is_scaled_is_a_what_if():
    folder = SAMPLES / "simulated_official"
    stock = engine.read_stock(folder, sets={"fleets.catch": 600})
    assert stock.stated_notes
    assert not stock.is_edited
    assert engine.read_stock(folder, scales={"fleets.catch": 0.9}).is_edited


def test_two_parts_of_the_catch_may_be_added_up():
    assert "add them up" in refusal({"a.csv": "Year,Catch,Catch (rec)\n2020,1,2\n"})
