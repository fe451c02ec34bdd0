"""A table as people really save it gives the same stock as a clean one, or a clear refusal."""

import gzip
import io
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.base import limits
from engine.base.numerals import Decimal, number
from engine.export.tables import workbook_bytes, zip_bytes
from engine.loading.read import read_files
from engine.readers.files import File
from engine.readers.reading import ReadOptions
from engine.readers.tables.plain import typed_table

CLEAN = """age,weight,selectivity,maturity,natural_mortality
8,0.125,0.1,0,0.35
9,1.25,0.6,0.45,0.2
10,2.5,1,1,0.2
"""
HEADINGS, *ROWS = CLEAN.splitlines()
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
ACROSS = "\n".join(
    ",".join(cells) for cells in zip(*(r.split(",") for r in CLEAN.split()), strict=True)
)
LONG = "age,variable,value\n" + "".join(
    f"{row.split(',')[0]},{name},{value}\n"
    for row in ROWS
    for name, value in zip(HEADINGS.split(",")[1:], row.split(",")[1:], strict=True)
)
CELLS = [HEADINGS.split(","), *([float(cell) for cell in row.split(",")] for row in ROWS)]

SAVED = {
    "semicolons and decimal commas": EUROPEAN,
    "semicolons and decimal points": CLEAN.replace(",", ";"),
    "Excel's separator line": "sep=;\n" + EUROPEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": EUROPEAN.replace(";", "\t").replace("1,25", "1,250"),
    "quoted decimal commas": "\n".join(
        '"' + row.replace(";", '","') + '"' for row in EUROPEAN.split()
    ),
    "aligned with spaces": CLEAN.replace(",", "    "),
    "spaces around cells": CLEAN.replace(",", " , "),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": ("Torsk p\u00e5 Fladen \u2013 2024\n" + EUROPEAN).encode("cp1252"),
    "a title and notes": f"Cod, final run\nYear,2024\n\n{CLEAN}\nSource: the survey, 2023\nDraft\n",
    "a row of units": "\n".join([HEADINGS, "years,kg,,share,per year", *ROWS]),
    "a total": CLEAN + "Total,3.875,1.7,1.45,0.75\n",
    "repeated headings": "\n".join([HEADINGS, ROWS[0], HEADINGS, *ROWS[1:]]),
    "empty rows and columns": "".join(f",,{row},\n,,,,,,,\n" for row in CLEAN.split()),
    "other headings": CLEAN.replace(HEADINGS, "AGE,Weight (kg),Sel,mat.age,M [1/yr]"),
    "units without brackets": CLEAN.replace("weight", "Weight_kg"),
    "a column of remarks": CLEAN.replace("\n", ",see text\n"),
    "R's row numbers": "".join(f'"{at or ""}",{row}\n' for at, row in enumerate(CLEAN.split())),
    "a percentage": CLEAN.replace("0.45", "45%"),
    "a plus sign": CLEAN.replace("10,", "10+,"),
    "ages in words": CLEAN.replace("\n8", "\nage8").replace("\n9", "\nAge 9"),
    "any order of rows": "\n".join([HEADINGS, ROWS[2], ROWS[0], ROWS[1]]),
    "ages across": ACROSS,
    "ages across, unnamed": ACROSS.replace("age,8,9,10", ",age8,age9,10+"),
    "ages across, under a title": "Schedules of the stock\n" + ACROSS + "\nSource: the survey\n",
    "long": LONG,
    "full-width digits": CLEAN.replace("2.5", "\uff12\uff0e\uff15"),
    "scientific": CLEAN.replace("0.125", "1.25E-01"),
    "gzipped": gzip.compress(CLEAN.encode()),
    "zipped with litter": zip_bytes({"cod/x.csv": CLEAN.encode(), "__MACOSX/._x.csv": b"\0"}),
    "a workbook": workbook_bytes({"Read me": [["Notes"]], "Sheet1": [["Cod"], [], *CELLS]}),
}


def read(content, name="cod.csv", **options):
    data = content if isinstance(content, bytes) else content.encode()
    return read_files([File(name, data)], ReadOptions(**options))


def refusal(content, name="cod.csv"):
    with pytest.raises(engine.InputError) as raised:
        read(content, name)
    return str(raised.value)


@pytest.mark.parametrize("form", SAVED)
def test_each_form_reads_as_the_clean_table(form):
    assert read(SAVED[form]).tables["at_age"].to_lists() == {
        "age": [8, 9, 10],
        "weight": [0.125, 1.25, 2.5],
        "selectivity": [0.1, 0.6, 1],
        "maturity": [0, 0.45, 1],
        "natural_mortality": [0.35, 0.2, 0.2],
    }


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("0.45", "45"), ["at_age", "maturity", "row 3", "age 9", "0 to 1"]),
        (CLEAN.replace("1.25", "45%"), ["weight", "row 3", "percentage"]),
        (CLEAN.replace("1.25", "heavy"), ["weight", "row 3", "age 9", "not a number"]),
        (CLEAN.replace("1.25", "-2"), ["weight", "age 9", "0 or more"]),
        (CLEAN.replace("1.25", "1e999"), ["weight", "row 3"]),
        (CLEAN.replace("1.25", "1,25"), ["row 3", "6 cells under 5 headings"]),
        (CLEAN.replace("1.25,", ""), ["row 3", "fewer cells"]),
        (CLEAN.replace("\n9,", "\n9.5,"), ["age", "row 3", "whole number"]),
        (CLEAN.replace("\n9,", "\n,"), ["age", "row 3", "blank"]),
        (CLEAN.replace("\n10,", "\nten,"), ["age", "row 4", "not a number"]),
        (CLEAN.replace("\n9,", "\n9+,"), ["9+", "older ages"]),
        (CLEAN.replace("\n10,", "\n11,"), ["skips age 10"]),
        (CLEAN.replace("\n10,", "\n9,"), ["row 4", "same keys"]),
        (CLEAN[:-8], ["ends early"]),
        (EUROPEAN.replace("1,25", "1.250"), ["weight", "could be 1.25 or 1250"]),
        (CLEAN.replace("selectivity", "Weight (g)"), ["could both be weight"]),
        ("year;catch\n1990;950\n1991;5.000\n", ["catch", "row 3", "could be 5 or 5000"]),
        ("region;year;catch\n27.4;1991;5.000\n", ["could be 5 or 5000"]),
        (HEADINGS, ["no rows"]),
        ("", ["empty"]),
        ("a,b\n1,2\n", ["known columns"]),
        (b"\x89PNG\r\n\x1a\n\x00\x00 ", ["not text"]),
        (gzip.compress(CLEAN.encode())[:-9], ["damaged"]),
        (zip_bytes({"../x.csv": CLEAN.encode()}), ["outside itself"]),
        ("year,catch\n1990,1\n19991,2\n", ["year", "row 3"]),
        ("year,catch\n199,1\n1991,2\n", ["Too many years"]),
        ("age,weight\n" + "".join(f"{age},1\n" for age in range(201)), ["Too many ages", "200"]),
        ("year,run,catch\n1990,A,1\n1990,B,2\n", ["history", "run", "--select"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "file",
)
def test_a_refusal_names_the_file_and_the_cause(content, words):
    message = refusal(content)
    assert [word for word in ["cod.csv", *words] if word not in message] == [], message


def test_an_archive_that_unpacks_past_the_limit_is_refused():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("x.csv", bytes(limits.STOCK_BYTES + 1))
    assert "200 MB" in refusal(packed.getvalue())


def test_history_keeps_gaps_zeros_and_thousands_apart():
    stock = read('Yr,Catch (t),Index Spring,SSB_lo\n2019,"1,250",4.2,1\n2021,0,-9,1\n2022,NA,0,1\n')
    assert stock.tables["history"].to_lists() == {
        "year": [2019, 2020, 2021, 2022],
        "catch": [1250, None, 0, None],
        "index_spring": [4.2, None, None, 0],
    }
    for word in ("zero", "-9", "SSB_lo", "1250"):
        assert any(word in warning for warning in stock.warnings), word


def test_headings_can_be_mapped_and_rows_selected():
    text = "run,year,trawl,line,OFL\nA,1990,1,2,9\nB,1990,5,6,8\n"
    stock = read(text, select={"Run": "b"}, column={"trawl": "catch", "line": "catch"})
    assert stock.tables["history"].to_lists() == {"year": [1990], "catch": [11]}
    assert stock.tables["official"].to_lists() == {"year": [1990], "ofl": [8]}


def test_a_region_called_na_is_a_region():
    assert read("region,year,recruits\nNA,1990,1\nSA,1990,2\n").axes.regions == ("NA", "SA")


def test_a_missing_column_is_named_on_reading_and_by_the_verb():
    stock = read(CLEAN.replace("maturity", "ripe"))
    assert any("no column maturity" in warning for warning in stock.warnings)
    with pytest.raises(engine.InputError, match="maturity"):
        engine.refpoints(stock)


@pytest.mark.parametrize(
    "settings",
    [
        'name,value\nspr_target,0.35\nexpected_catch,"10.5,20"\nPlus group,FALSE\nspr_traget,1\n',
        "name,value\nspr_target,0.35\nexpected_catch,10.5,20\nplus_group,no\nspr_traget,1\n",
        'value,name\n0.35,spr_target\n"10.5,20",expected_catch\nfalse,plus_group\n1,spr_traget\n',
        "Name;Value\nspr_target;0,35\nexpected_catch;10,5 20\nplus_group;false\nspr_traget;1\n",
    ],
)
def test_settings_are_read_as_options_are(settings):
    files = [File("a.csv", SAVED["a plus sign"].encode()), File("settings.csv", settings.encode())]
    stock = read_files(files, ReadOptions())
    assert stock.given == {"plus_group": False, "spr_target": 0.35, "expected_catch": (10.5, 20)}
    assert any("Did you mean spr_target?" in warning for warning in stock.warnings)


def stock_of(**files):
    return read_files([File(n, text.encode()) for n, text in files.items()], ReadOptions())


REGIONS = {"region": ["North Sea", "Baltic"], "recruitment_share": [0.4, 0.6]}
SHARES = "region,recruitment_share\nNorth Sea,0.4\nBaltic,0.6\n"
CATCHES = {"year": [1990, 1991], "1": [5, 7], "2": [6, 8]}


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("regions", SHARES + "Total,1\n", REGIONS),
        ("regions", f"Shares\n{SHARES}\nDraft\nSource: survey, 2023\n", REGIONS),
        ("regions", "region\nNorth Sea\nIrish Sea\n", {"region": ["North Sea", "Irish Sea"]}),
        (
            "regions",
            "region,steepness\nNorth Sea,\n",
            {"region": ["North Sea"], "steepness": [None]},
        ),
        ("fleets", "fleet,f\nTotal,0.1\nSource: run 4, final\n", {"fleet": ["Total"], "f": [0.1]}),
        (
            "movement",
            "From;To;Proportion\n;;a year\nN;S;0,1\nNote: tags; 1990\n",
            {"from": ["N"], "to": ["S"], "proportion": [0.1]},
        ),
        (
            "selectivity",
            "fleet,1,2\ntrawl,0.5,1\n",
            {"fleet": ["trawl"] * 2, "age": [1, 2], "selectivity": [0.5, 1]},
        ),
        ("draws", "draw,age1,age2\n1,9,4\n", {"draw": [1, 1], "age": [1, 2], "numbers": [9, 4]}),
        (
            "at_age",
            "sex,quantity,1,2\nF,M,0.2,0.1\nM,M,0.4,0.3\n",
            {
                "sex": ["female", "female", "male", "male"],
                "age": [1, 2, 1, 2],
                "natural_mortality": [0.2, 0.1, 0.4, 0.3],
            },
        ),
        ("catch_at_age", "year,1,+gp\n1990,5,6\n1991,7,8\n", CATCHES),
        ("catch_at_age", "year,1,>=2\n1990,5,6\n1991,7,8\n", CATCHES),
        ("catch_at_age", "age,1990,1991\n1,5,7\n2 and older,6,8\n", CATCHES),
        ("catch_at_age", "year,age,value\n1990,1,5\n1991,2,8\n1990,2,6\n1991,1,7\n", CATCHES),
        (
            "catch_correlation",
            ",1,2\n1,1,-1\n2,-1,1\n",
            {"age": [1, 2], "1": [1, -1], "2": [-1, 1]},
        ),
        (
            "history",
            "year,index_bay_se,index_bank,index_bank_se\n1990,1,2,3\n",
            {"year": [1990], "index_bay_se": [1], "index_bank": [2]},
        ),
    ],
)
def test_the_other_tables_as_people_save_them(name, text, expected):
    assert stock_of(**{f"{name}.csv": text}).tables[name].to_lists() == expected


def test_years_across_are_a_history_though_the_name_holds_an_n():
    assert read("year,1990,1991\ncatch,1,2\n", "n_sea.csv").series("catch").tolist() == [1, 2]


@pytest.mark.parametrize("name", ["README.txt", "make.R", "old.ods"])
def test_a_file_that_only_speaks_of_our_columns_is_passed_over(name):
    stock = stock_of(**{"cod.csv": CLEAN, name: "Columns\nage, weight\nSee the report.\n"})
    assert stock.warnings == (f"{name} was not read: it is not a table that we use.",)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("name,value,note\nexpected_catch,10,20,a guess\n", "more cells than headings"),
        ("name;value\nmean_recruitment;25.000\n", "could be 25 or 25000"),
        ("name\tvalue\nexpected_catch\t10,5 20,5\n", "expected_catch cannot be"),
        ("name,value\nexpected_catch,100,,300\n", "expected_catch cannot be"),
        ("name,value\nspr_target,0.5\n", "another table of settings"),
    ],
)
def test_a_setting_in_doubt_is_refused(settings, words):
    files = {"a.csv": CLEAN, "old/settings.csv": "spr_target,0.3\n", "settings.csv": settings}
    with pytest.raises(engine.InputError, match=words):
        stock_of(**files)


def test_settings_with_semicolons_take_thousands_marks_as_tables_do():
    stock = stock_of(**{"a.csv": CLEAN, "settings.csv": ";mean_recruitment;1.250,5\n"})
    assert stock.given == {"mean_recruitment": 1250.5}


def test_a_selection_that_matches_no_column_is_reported():
    assert "[[--select]] did nothing" in read(CLEAN, select={"run": "final"}).warnings[0]


def test_females_alone_are_not_taken_for_every_recruit():
    females = "sex," + CLEAN.strip().replace("\n", "\nfemale,")
    with pytest.raises(engine.InputError, match=r"at_age.*no rows for males"):
        engine.refpoints(read(females))
    as_one_sex = engine.refpoints(read(females, select={"sex": "female"}))
    assert as_one_sex.f_spr == engine.refpoints(read(CLEAN)).f_spr


def test_the_cv_of_an_index_by_region_is_that_of_its_sum():
    stock = read("region,year,index_a,cv_a\nN,1990,30,0.1\nS,1990,20,0.2\n")
    assert stock.series("cv_a") == pytest.approx([5 / 50])


def test_scaling_numbers_scales_the_draws_that_replace_them(tmp_path):
    (tmp_path / "at_age.csv").write_text("age,numbers\n1,10\n")
    (tmp_path / "draws.csv").write_text("draw,age,numbers\n1,1,8\n2,1,12\n")
    tables = engine.read_stock(tmp_path, scales={"numbers": 0.5}).tables
    assert [tables[name]["numbers"].tolist() for name in ("at_age", "draws")] == [[5], [4, 6]]


def test_a_pasted_decimal_comma_is_never_thousands():
    assert typed_table("at_age", {"age": ["1", ""], "weight": ["0,25", ""]})["weight"] == [0.25]
    with pytest.raises(engine.InputError, match=r"could be 1\.25 or 1250"):
        typed_table("at_age", {"age": ["1"], "weight": ["1,250"]})
    with pytest.raises(engine.InputError, match="0 or more"):
        typed_table("at_age", {"age": ["1"], "weight": ["-1"]})


@given(st.floats(-1e9, 1e9), st.integers(1, 6))
def test_a_number_reads_the_same_in_either_convention(value, decimals):
    english = f"{value:,.{decimals}f}"
    german = english.translate(str.maketrans(",.", ".,"))
    french = english.translate(str.maketrans(",.", "\u202f,"))
    readings = number(english), number(german, Decimal.COMMA), number(french, Decimal.COMMA)
    assert np.array_equal(readings, [float(english.replace(",", ""))] * 3)
