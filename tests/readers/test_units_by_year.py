"""Units and seasons in tables by year and age, and numbers that a workbook shows in thousands."""

import numpy as np
import pytest

from tests.readers import invented
from tests.readers.faults.saved import as_workbook
from tests.readers.invented import CATCHES, NUMBERS, WEIGHT, taf, taf_table
from tests.readers.reading import read, refusal, warns
from tests.readers.test_agepro import decisive

IN_MILLIONS = taf_table(NUMBERS / 1000)


def assert_is_usual(stock, usual):
    for name, table in usual.tables.items():
        for column in table.value_columns:
            assert stock.tables[name][column] == pytest.approx(table[column], nan_ok=True)
    assert not warns(stock, "not applied")


@pytest.mark.parametrize(
    "tables",
    [
        {"natage.csv": "Stock numbers at age (millions)\n" + IN_MILLIONS},
        {"natage.csv": "Numbers in millions\n" + IN_MILLIONS},
        {"natage.csv": IN_MILLIONS.replace("Year,1,", "Year,1 (millions),")},
        {"natage.csv": "Numbers of fish at age\n" + taf_table(NUMBERS)},
        {"natage.csv": None, "natage (millions).csv": IN_MILLIONS},
        {"catage.csv": "Catch at age (fish)\n" + taf_table(CATCHES * 1000)},
        {"wstock.csv": "Mean weight (lb)\n" + taf_table(WEIGHT / 0.45359237)},
        {"wstock.csv": "Mean weight (g)\n" + taf_table(WEIGHT * 1000)},
    ],
)
def test_a_taf_tables_unit_is_applied(tables):
    files = {name: text for name, text in (taf() | tables).items() if text}
    assert_is_usual(read(files), read(taf()))


def long_table(units):
    """`units` has a slot's unit, and the factor that goes with it."""
    lines = ["slot,age,year,data,units"]
    for line in invented.flr()["stock.csv"].split()[1:]:
        slot, age, year, value = line.split(",")
        unit, factor = units.get(slot, ("NA", 1))
        lines.append(f"{slot},{age},{year},{float(value) * factor},{unit}")
    return {"stock.csv": "\n".join(lines)}


def test_a_long_table_has_a_unit_for_each_slot():
    units = {"stock.n": ("10^6", 1e-3), "catch.n": ("1000", 1), "catch.wt": ("g", 1e3)}
    assert_is_usual(read(long_table(units | {"harvest": ("f", 1)})), read(invented.flr()))
    assert "harvest rates" in refusal(long_table({"harvest": ("hr", 1)}))


def test_a_unit_that_does_not_fit_is_decisive():
    assert decisive(read(taf() | {"catage.csv": "Catch (t)\n" + taf_table(CATCHES)}), "one unit")
    labelled = {"natage.csv": "Numbers (millions)\n" + IN_MILLIONS}
    labelled["settings.csv"] = "name,value\nunit,thousand t\n"
    assert decisive(read(taf() | labelled), "give tonnes")


def test_a_lowestoft_title_is_warned_of():
    files = invented.lowestoft()
    files["cn.dat"] = files["cn.dat"].replace("Invented stock", "Catch (millions)")
    assert warns(read(files), "not applied")


@pytest.mark.parametrize("select", [{}, {"Step": "1"}])
def test_a_season_never_passes_for_a_year(select):
    halves = [f"{year},{step},0.1,0.1,0.1,0.1,0.1" for year in invented.YEARS for step in (1, 2)]
    files = taf() | {"natmort.csv": "\n".join(["Year,Step,1,2,3,4,5+", *halves])}
    assert "several seasons" in refusal(files, select=select)


@pytest.mark.parametrize(
    ("top", "form", "stored"),
    [
        ([["Year", "Catch (kt)"]], "#,##0,", 12_345),
        ([["Year", "Catch (kt)"]], '0.0," kt";[Red]-0.0,', 12_345),
        ([["Year", "Catch (kt)"]], "#,##0.0,,_)", 12_345_000),
        ([["Year", "Catch (kt)"]], "#,##0.0", 12.345),
        ([["Year", "Catch"], ["", "kt"]], "#,##0,", 12_345),
        ([["Catch (kt)"], ["Year", "Catch"]], "#,##0,", 12_345),
        ([["Year", "Catch (t)"]], "#,##0,", 12_345_000),
        ([["Year", "Catch (t)"]], '#,##0,"k"', 12_345),
        ([["Year", "Catch"]], "#,##0,", 12_345),
    ],
)
def test_a_stated_unit_is_that_of_the_numbers_shown(top, form, stored):
    def formatted(sheet):
        for cell in sheet["B"]:
            cell.number_format = form

    book = as_workbook([*top, [2020, stored], [2021, 2 * stored]], change=formatted)
    stock = read({"history.xlsx": book})
    tonnes = stock.tables["history"]["catch"] * {"t": 1, "thousand t": 1000}[stock.unit]
    assert tonnes == pytest.approx(np.array([12_345, 24_690]))
    assert warns(stock, "a format shows") == (form != "#,##0.0")
