"""Every table and column of the schema is read, and reads back as it was written."""

import pytest

from engine.export.stock_files import stock_workbook, stock_zip
from tests.readers.tables.every_table import TABLES, read, whole

AT_AGE = "age,weight,maturity,natural_mortality,selectivity\n1,1,0,0.2,1\n2,2,1,0.2,1\n"


@pytest.mark.parametrize("name", TABLES)
def test_every_cell_is_read(name):
    headings, *rows = (line.split(",") for line in TABLES[name].splitlines())
    assert whole().tables[name].to_texts() == dict(
        zip(headings, map(list, zip(*rows, strict=True)), strict=True)
    )


@pytest.mark.parametrize(("name", "packed"), [("a.zip", stock_zip), ("a.xlsx", stock_workbook)])
def test_a_written_stock_reads_back_whole(name, packed):
    again = read({name: packed(whole())})
    assert dict(again.tables) == dict(whole().tables)
    assert not [said for said in again.warnings if "not read" in said or "left out" in said]


@pytest.mark.parametrize(
    ("name", "text", "tables"),
    [
        ("recruitment.csv", "year,recruits\n2023,5\n", {"history"}),
        ("forecast.csv", "Basis,catch,f\nFmsy,500,0.2\n", set()),
        ("forecast.ss", "1 # benchmarks\n2 # MSY\n", set()),
        ("gears.csv", "fleet,catch\ntrawl,500\n", set()),
        ("gears.csv", "fleet,f\ntrawl,0.1\n", {"fleets"}),
        ("climate.csv", "year,temperature\n2023,7\n", set()),
        ("models.csv", TABLES["recruitment"], {"recruitment"}),
    ],
)
def test_a_table_that_is_not_named_as_ours_is_told_by_its_columns(name, text, tables):
    assert set(read({"at_age.csv": AT_AGE, name: text}).tables) == {"at_age", *tables}


def test_a_true_minus_in_utf_8_is_a_minus():
    typeset = whole(recruitment=TABLES["recruitment"].replace("-1", "\u22121"))
    assert typeset.tables["recruitment"] == whole().tables["recruitment"]


def test_a_selected_year_gives_the_selectivity_of_every_year():
    text = "year,fleet,age,selectivity\n2023,a,1,0.5\n2023,a,2,1\n2024,a,1,0.7\n2024,a,2,1\n"
    table = read({"selectivity.csv": text}, select={"year": "2024"}).tables["selectivity"]
    assert table.to_lists() == {"fleet": ["a", "a"], "age": [1, 2], "selectivity": [0.7, 1]}
