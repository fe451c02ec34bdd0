"""Stated units are converted or kept, and figures on two scales are refused."""

import pytest

import engine
from engine.base.messages import Severity
from engine.base.units import POUND, count_unit, unit_in
from engine.exhibits import catalogue
from engine.loading.inspection import inspect
from engine.loading.scale import on_one_scale
from engine.loading.witnesses import witnesses_of
from engine.stock.edits import ColumnEdit
from tests.readers.faults.saved import (
    COD,
    as_csv,
    as_workbook,
    assert_is_cod,
    cod_with,
    columns,
    restated,
    rows_of,
)
from tests.readers.reading import every_format, read, refusal, warns
from tests.support import SAMPLES

AMOUNTS = ("catch", "ssb", "biomass")


@pytest.mark.parametrize(
    ("size", "kind", "texts"),
    [
        (1, "count", "fish|number of fish|individuals"),
        (1e3, "multiple", "thousands|'000|000s|\u00d71000|x 1,000|10\u00b3|10^3|age 1, thousands"),
        (1e6, "count", "millions of fish|million fish|10^6 fish|fish x 10^6"),
        (1e-3, "mass", "g|grams|g/fish"),
        (1e3, "mass", "t|mt|tonnes|metric tons|1000 kg"),
        (1e6, "mass", "kt|'000 t|1000 t|thousand tonnes|thousands of mt|000s mt|t x 1000|1000t"),
        (1e6 * POUND, "mass", "million lb|M lbs|millions of pounds"),
    ],
)
def test_a_unit_as_people_write_it(size, kind, texts):
    assert {text: unit_in(text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), (kind, size)
    )


@pytest.mark.parametrize("text", ["age 1", "kg/tow", "year 2000", "1 Jan", "total", "gear", ""])
def test_other_words_are_no_unit(text):
    assert unit_in(text) is None


@pytest.mark.parametrize(
    ("table", "changes"),
    [
        ("history", {"recruits": ("Recruits (fish)", 1e3)}),
        ("history", {"recruits": ("Recruitment in millions", 1e-3)}),
        ("history", {"catch": ("Catch ('000 t)", 1e-3)}),
        ("history", {"catch": ("Catch (thousand lb)", 1 / POUND)}),
        ("history", {"catch": ("catch_kg", 1e3), "ssb": ("SSB (kt)", 1e-3)}),
        ("history", {name: (f"{name} (million lb)", 1e-3 / POUND) for name in AMOUNTS}),
        ("history", {"cv_spring": ("CV spring (%)", 100)}),
        ("at_age", {"weight": ("Weight (g)", 1e3), "catch_weight": ("Catch wt, g", 1e3)}),
        ("at_age", {"weight": ("Weight (g)", 1e3), "catch_weight": ("catch_weight", 1e3)}),
        ("at_age", {"weight": ("weight", 1e3), "catch_weight": ("catch_weight", 1e3)}),
        ("at_age", {"weight": ("Weight (lb)", 1 / POUND)}),
        ("at_age", {"numbers": ("Numbers (millions)", 1e-3)}),
        ("at_age", {"maturity": ("% mature", 100), "selectivity": ("Selectivity (%)", 100)}),
        ("at_age", {"maturity": ("Maturity (%)", 1)}),
    ],
    ids=str,
)
@pytest.mark.parametrize("settings", ["name,value\nunit,t\n", "name,value\nseed,2\n"])
def test_a_unit_that_disagrees_with_the_rest_is_converted_and_said(table, changes, settings):
    stock = cod_with(settings=settings, **{table: restated(table, **changes)})
    assert_is_cod(stock, "at_age")
    assert_is_cod(stock, "history")
    assert stock.unit == "t"
    assert any(warns(stock, word) for word in ("divided", "multiplied", "as shares"))


def test_units_in_a_row_or_a_column_of_their_own():
    grams = restated("at_age", weight=("weight", 1e3), catch_weight=("catch_weight", 1e3))
    said = ["years", "g", "g", "", "", "per year", "thousands", ""]
    across = [
        [name, unit, *values] for (name, values), unit in zip(grams.items(), said, strict=True)
    ]
    across[0][1] = "Units"
    long = [
        [age, row[0], row[1], value] for row in across[1:] for age, value in enumerate(row[2:], 1)
    ]
    for rows in (
        rows_of(grams, list(grams), said),
        across,
        [["age", "variable", "unit", "value"], *long],
    ):
        assert_is_cod(read({"at_age.csv": as_csv(rows)}), "at_age")


@pytest.mark.parametrize("numbers", ["numbers", "Numbers (millions)"])
@pytest.mark.parametrize("unit", ["", " (thousand t)"])
def test_units_that_agree_keep_their_numbers_and_get_their_labels(numbers, unit):
    history = restated(
        "history",
        recruits=("Recruits (millions)", 1e-3),
        **{name: (name + unit, 1e-3) for name in AMOUNTS},
    )
    stock = cod_with(at_age=restated("at_age", numbers=(numbers, 1e-3)), history=history)
    assert (stock.unit, count_unit(stock.unit)) == ("thousand t", "millions")
    assert stock.series("recruits").tolist() == history["Recruits (millions)"]
    assert stock.series("ssb").tolist() == history["ssb" + unit]
    assert not stock.warnings
    panels = catalogue.charts(inspect(stock))["history"]().panels
    assert "Recruits (millions)" in [panel.title for panel in panels]


def test_millions_of_fish_times_grams_are_tonnes():
    at_age = restated(
        "at_age",
        weight=("weight (g)", 1e3),
        catch_weight=("catch_weight (g)", 1e3),
        numbers=("numbers", 1e-3),
    )
    stock = cod_with(at_age=at_age, history=restated("history", recruits=("recruits", 1e-3)))
    assert engine.refpoints(stock).f_spr.ssb == pytest.approx(
        engine.refpoints(cod_with()).f_spr.ssb
    )


@pytest.mark.parametrize(
    ("table", "title", "factors"),
    [
        ("at_age", "Weights in grams", {"weight": 1e3, "catch_weight": 1e3}),
        ("at_age", "(weights in lbs.)", {"weight": 1 / POUND, "catch_weight": 1 / POUND}),
        ("at_age", "Table 2. Stock weights (g) and numbers (000s).", {"weight": 1e3}),
        ("at_age", "Numbers at age in millions", {"numbers": 1e-3}),
        ("at_age", "Inputs for a quota in tonnes", {}),
        ("at_age", "Weights converted from values in pounds", {}),
        ("at_age", "Weight in lb and kg", {}),
        ("history", "Catch and SSB in '000 t", {"catch": 1e-3, "ssb": 1e-3}),
        ("history", "Catch (kt), recruits (age 1, millions)", {"catch": 1e-3, "recruits": 1e-3}),
        ("history", "Catch (million lb) and survey (kg/tow)", {"catch": 1e-3 / POUND}),
        ("history", "Survey biomass (kg) and catch", {}),
        ("history", "Catch and mean weight (kg)", {}),
    ],
)
def test_a_unit_in_a_title_is_applied_to_the_quantities_that_it_follows(table, title, factors):
    cells = restated(table, **{name: (name, factor) for name, factor in factors.items()})
    stock = cod_with(**{table: as_csv([[title], *rows_of(cells)])}, settings="name,value\nunit,t")
    assert_is_cod(stock, "at_age")
    assert_is_cod(stock, "history")
    assert warns(stock, "by the title") == bool(factors)


def test_a_unit_that_is_not_applied_is_pointed_out():
    assert warns(read({"a.csv": "age,weight\n1,30\n2,90\nNote: in grams\n"}), "names a unit")
    assert not warns(read({"a.csv": "In grams\nage,weight (g)\n1,30\n2,90\n"}), "names a unit")
    assert warns(read({"wstock.csv": "Year,1,2\n2020,1,2\nNote: in lb\n"}), "names a unit")


@pytest.mark.parametrize(
    ("unit", "tonnes"),
    [
        *((unit, 1e3) for unit in ("thous. mt", "thou. t", "103 t", "Gg")),
        *((unit, POUND) for unit in ("k lbs", "1000 whole lb")),
        *((unit, 1e3 * POUND) for unit in ("mil. lbs", "MM lbs", "lb; millions")),
        ("lb/season", POUND / 1e3),
        ("Mg", 1),
    ],
)
def test_units_as_reports_shorten_them(unit, tonnes):
    stock = read({"a.csv": f"year,Catch ({unit})\n2020,2\n", "settings.csv": "name,value\nunit,t"})
    assert stock.series("catch") == pytest.approx([2 * tonnes])
    assert not warns(stock, "no unit that we know")


@pytest.mark.parametrize("unit", ["mp", "100 t", "1000 tonn"])
def test_what_looks_like_a_unit_is_not_passed_over_in_silence(unit):
    assert warns(read({"a.csv": f"year,Catch ({unit})\n2020,2\n"}), "no unit that we know")


@pytest.mark.parametrize("aside", ["age 10+", "ages 3-10, mt", "1 Jan", "lbs ww", "female", "SSB"])
def test_other_words_in_brackets_are_no_units(aside):
    assert not warns(read({"a.csv": f"year,SSB ({aside})\n2020,2\n"}), "no unit that we know")


def test_a_unit_beside_a_setting_is_heeded():
    settings = "name,value,unit\nofl_cv,60,%\ncurrent_catch,13850,t\n"
    assert cod_with(settings=settings).settings.ofl_cv == 0.6
    for row in ("mean_recruitment,27.5,millions", "fixed_catch (kt),3,"):
        with pytest.raises(engine.InputError, match="has to be in t"):
            cod_with(settings=f"{settings}{row}\n")


def test_a_mapping_may_state_the_unit():
    history = restated("history", recruits=("recruits", 1e3))
    assert_is_cod(cod_with({"column": {"recruits": "recruits (fish)"}}, history=history), "history")


@pytest.mark.parametrize(
    ("table", "column", "factor", "odd"),
    [
        ("history", "recruits", 1e3, "Look at recruits in history."),
        ("history", "ssb", 1e-3, "Look at ssb in history."),
        ("history", "catch", 1e-3, "Look at catch in history"),
        ("at_age", "numbers", 1e3, "numbers by age"),
        ("at_age", "weight", 20, "weight by age"),
        ("history", "cv_spring", 100, "put .%. after the heading"),
    ],
)
def test_an_unmarked_column_on_another_scale_is_refused_by_name(table, column, factor, odd):
    tables = {
        table: restated(table, **{column: (column, factor)}),
        "catch_at_age": columns("catch_at_age"),
    }
    with pytest.raises(engine.InputError, match=odd):
        cod_with(**tables)


def test_without_numbers_at_age_a_thousandfold_slip_is_still_a_first_warning():
    at_age = columns("at_age", "age", "weight", "maturity", "natural_mortality", "selectivity")
    for column, factor in (("recruits", 1e3), ("recruits", 1e-3), ("catch", 1e3), ("catch", 1e-3)):
        stock = cod_with(at_age=at_age, history=restated("history", **{column: (column, factor)}))
        first = engine.refpoints(stock).warned[0]
        assert (first.severity, column in first) == (Severity.DECISIVE, True)


def test_thousands_points_are_refused():
    marked = {
        name: [f"{v:,.0f}".replace(",", ".") for v in values]
        for name, values in columns("history", "catch", "recruits", "ssb").items()
    }
    with pytest.raises(engine.InputError, match="recruits in history"):
        cod_with(history=as_csv(rows_of(columns("history", "year") | marked), "\t"))
    assert "could be 1.25 or 1250" in refusal({"a.csv": "year\tcatch\n1990\t950\n1991\t1.250\n"})


def test_one_odd_year_class_is_no_slip_of_units():
    recruits = columns("history")["recruits"]
    stock = cod_with(history=columns("history") | {"recruits": [*recruits[:-1], recruits[-1] / 30]})
    assert not stock.warnings


def test_a_cell_formatted_as_a_percentage_is_divided_once():
    def format(sheet):
        for cell in sheet["C"][1:]:
            cell.number_format = "0.0%"

    rows = [["year", "index_a", "cv_a (%)"], [1990, 5, 0.15], [1991, 6, 1.25]]
    assert read({"a.xlsx": as_workbook(rows, change=format)}).series("cv_a").tolist() == [
        0.15,
        1.25,
    ]


@pytest.mark.parametrize("folder", sorted(p.name for p in SAMPLES.iterdir() if p.is_dir()))
def test_every_sample_is_on_one_scale(folder):
    assert all(each.agrees for each in witnesses_of(engine.read_stock(SAMPLES / folder)))


@pytest.mark.parametrize("format", ["ss3", "asap", "wham", "taf"])
def test_the_check_holds_for_every_format(format):
    stock = read(every_format()[format])
    slipped = stock.edited(ColumnEdit.of("history.recruits=1000", stock.tables, scale=True))
    with pytest.raises(engine.InputError, match="recruits in history"):
        on_one_scale(slipped)


def test_inspect_lists_the_witnesses():
    answer = inspect(COD).to_dict()["scale"]
    recruits = next(each for each in answer if each["against"] == "history.recruits")
    assert (recruits["ours"], recruits["stated"], recruits["agrees"]) == (36511, 36511, True)
    assert "agrees" in inspect(COD).tables()["scale_check"]["One scale?"].tolist()
