"""Cells that cannot be read are named, and work follows the data that is used."""

import io
import tracemalloc

import pytest
import xlsxwriter
from openpyxl.styles import Font

import engine
from engine.attribution import methods
from engine.base import progress
from engine.readers.text import grids
from tests.readers.faults.heavy import many_ages, unused_table
from tests.readers.faults.saved import as_csv, as_workbook, assert_is_cod, columns, rows_of
from tests.readers.reading import read, refusal, warns

AT_AGE = as_csv(rows_of(columns("at_age")))


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("history", [["year", "catch"], [1990, 5], [1991, "=SUM(B1:B2)"]]),
        ("history", [["catch", "year"], [5, 1990], [6, "=B2+1"]]),
        ("environment", [["year", "nao"], [1990], [1991, "=1+1"]]),
        ("fleets", [["f", "fleet"], [0.1, "a"], [0.2, "=B2"]]),
        ("settings", [["name", "value"], ["seed", 1], ["name", "=A1"]]),
    ],
)
def test_a_formula_without_its_value_is_named(title, rows):
    book = as_workbook(rows, change=lambda sheet: setattr(sheet, "title", title))
    assert "cell B3 holds a formula" in refusal({"a.xlsx": book})


def test_the_zero_that_a_script_leaves_for_a_formula_is_no_value():
    def book(*value):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file) as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_row(0, 0, ["year", "catch"])
            sheet.write_column(1, 0, [1990])
            sheet.write_formula(1, 1, "=2+3", None, *value)
        return {"a.xlsx": file.getvalue()}

    assert "cell B2 holds a formula" in refusal(book())
    assert read(book(5)).series("catch").tolist() == [5]


def test_a_formula_that_is_not_used_does_no_harm():
    rows = [["year", "catch", "check"], [1990, 5, "=B2"], ["Total", "=SUM(B2:B2)"]]
    assert read({"a.xlsx": as_workbook(rows)}).series("catch").tolist() == [5]


@pytest.mark.parametrize("row", ["1991,#DIV/0!", "#REF!,#REF!"])
def test_a_spreadsheets_error_is_not_a_blank_or_a_note(row):
    assert "row 3" in refusal({"a.csv": f"year,catch\n1990,5\n{row}\n"})


@pytest.mark.parametrize("name", ["report.doc", "slides.ppt", "mail.msg", "old.xls"])
def test_an_office_document_beside_the_tables_is_passed_over(name):
    stock = read({"at_age.csv": AT_AGE, name: b"\xd0\xcf\x11\xe0" + bytes(99)})
    assert warns(stock, f"{name} was not read")


def peak_bytes(files):
    read(files)
    tracemalloc.start()
    stock = read(files)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_is_cod(stock, "at_age")
    return peak


def test_formatted_empty_cells_are_never_made(monkeypatch):
    def format(sheet):
        for row in range(1, 200):
            sheet.cell(row, 16_384).font = Font(bold=True)

    widths, filled = [], grids._filled

    def counted(rows, source):
        return filled(((line, widths.append(len(row)) or row) for line, row in rows), source)

    monkeypatch.setattr(grids, "_filled", counted)
    assert_is_cod(
        read({"a.xlsx": as_workbook(rows_of(columns("at_age")), change=format)}), "at_age"
    )
    assert widths == [8] * 13


def test_a_large_table_that_is_not_used_is_not_split():
    large = unused_table(rows=1000).encode()
    assert peak_bytes({"at_age.csv": AT_AGE, "output.csv": large}) < len(large)


def test_a_large_table_is_read_once_its_headings_are_mapped():
    text = "it,a,n,note\n" + "".join(f"{d},1,5,{'x' * 400}\n" for d in range(1, 3001))
    stock = read({"mcmc.csv": text}, column={"it": "draw", "a": "age", "n": "numbers"})
    assert stock.tables["draws"].rows == 3000


class UserLeft(BaseException):
    """As Streamlit stops a script, at the next thing that it shows."""


@pytest.mark.parametrize("save", [as_csv, as_workbook])
def test_reading_stops_part_of_the_way_when_its_user_leaves(save):
    rows = [["draw", "age", "numbers"], *([draw, 1, 5] for draw in range(1, 8000))]

    def leave(share_done, doing):
        if 0 < share_done < 0.9:
            raise UserLeft

    with pytest.raises(UserLeft), progress.watched_by(leave):
        read({"draws.csv": save(rows)})


def test_horiuchi_finds_a_short_rule_for_a_steep_path(monkeypatch):
    base, new = (read({"at_age.csv": text}) for text in many_ages())
    evaluations, swapped = [], methods.swapped

    def counted(first, second, sets, *rest, **options):
        evaluations.extend([sets.starts.size] * (len(first) // 2))
        return swapped(first, second, sets, *rest, **options)

    monkeypatch.setattr(methods, "swapped", counted)
    quick = engine.explain(base, new, method="horiuchi").to_dict()
    assert sum(count > 2 for count in evaluations) <= 32
    monkeypatch.setattr(methods, "_CROWDING", ((1, 1),))
    monkeypatch.setattr(methods, "_NODES", (128,))
    even = engine.explain(base, new, method="horiuchi").to_dict()
    assert quick["effects"] == pytest.approx(even["effects"], abs=1e-6 * quick["new"])
