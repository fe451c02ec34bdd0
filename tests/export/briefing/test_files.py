"""The four formats, and the command that rebuilds them."""

import io
import zipfile
from pathlib import Path

import pytest
from docx import Document
from pptx import Presentation

from engine import __version__, read_stock
from engine.charts.listing import Field, Listing
from engine.export.briefing import arrangement
from engine.export.briefing.contents import briefing_of
from engine.export.briefing.formats import FORMATS, briefing_file
from engine.export.briefing.office import grids
from engine.export.briefing.record import numbers_of
from engine.stock.edits import ColumnEdit
from engine.stock.stock import NOT_REFITTED
from engine.workspace.contents import Workspace
from engine.workspace.samples import samples
from engine.workspace.saved import workspace_json
from tests.export.briefing import meeting
from tests.export.briefing.meeting import squeezed, with_one_chart, words_in
from tests.support import REFERENCE, needs_shared

LONG_NOTE = " ".join(f"Remark {number} of many." for number in range(250))


@pytest.fixture(scope="module")
def workspace():
    made = meeting.edited(meeting.after_the_vote(), ColumnEdit("at_age", "weight", 1.05, True))
    made = meeting.pinned(made, "inspect", "table", "catch_at_age", LONG_NOTE)
    made = arrangement.arranged(made, occasion="Committee of 4 May", paper="a4")
    return with_one_chart(arrangement.annotated(made, "limit_change", "See this"), "limit_change")


@pytest.fixture(scope="module")
def briefing(workspace):
    return briefing_of(workspace)


@pytest.fixture(scope="module")
def files(briefing):
    return {extension: briefing_file(briefing, extension) for extension in FORMATS}


@pytest.fixture
def saved(workspace, tmp_path):
    path = tmp_path / "workspace.yearclass.json"
    path.write_text(workspace_json(workspace), encoding="utf-8")
    return path


@pytest.mark.parametrize("extension", FORMATS)
def test_each_format_holds_the_decision_and_the_record(files, extension):
    words = words_in(extension, files[extension])
    for expected in (
        "Committee of 4 May",
        "Chosen alternative: Steady 9,000 t (Fixed catch: 9,000)",
        meeting.REASONS,
        "do not assume this alternative",
        "Note. See this",
        "Remark 249 of many.",
        "Weight: multiplied by 1.05.",
        NOT_REFITTED,
        "simulated_cod_2021/at_age.csv",
        f"Yearclass {__version__}, with seed 1.",
        "overfishing limit",
        "Taken out by the author",
    ):
        assert squeezed(expected) in words, expected


@pytest.mark.parametrize("extension", ["pdf", "docx", "pptx"])
def test_documents_show_every_cell_as_the_screen_does(briefing, files, extension):
    words = words_in(extension, files[extension])
    tables = [exhibit.shown for exhibit in briefing.exhibits if exhibit.kind == "table"]
    for cell in {cell for table in tables for row in table.text_rows() for cell in row}:
        assert squeezed(cell) in words, cell


def test_the_workbook_keeps_every_digit(briefing, files):
    book = meeting.workbook_in(files["zip"])
    for exhibit in briefing.exhibits:
        rows = [[cell if cell != "" else None for cell in row] for row in exhibit.rows()]
        found = [
            [cell if cell != "" else None for cell in row] for row in book[exhibit.label].values
        ]
        assert found[: len(rows)] == rows, exhibit.label


def test_the_zip_has_each_figure_as_pictures_and_numbers(files):
    names = zipfile.ZipFile(io.BytesIO(files["zip"])).namelist()
    wanted = {f"figure_1_waterfall.{kind}" for kind in ("png", "svg", "pdf", "csv", "txt")}
    assert wanted | {"table_1_limits.csv", "numbers.xlsx"} <= set(names)


def test_the_deck_is_16_by_9_and_nothing_runs_off_a_slide(files):
    deck = Presentation(io.BytesIO(files["pptx"]))
    assert deck.slide_width * 9 == deck.slide_height * 16
    for shape in (shape for slide in deck.slides for shape in slide.shapes):
        assert 0 <= shape.left <= deck.slide_width - shape.width
        assert 0 <= shape.top <= deck.slide_height - shape.height


def test_pictures_have_alt_text(briefing, files):
    (chart,) = (exhibit.shown for exhibit in briefing.exhibits if exhibit.kind == "chart")
    word = Document(io.BytesIO(files["docx"])).element.xpath(".//wp:docPr/@descr")
    slides = Presentation(io.BytesIO(files["pptx"])).slides
    deck = [text for slide in slides for text in slide.element.xpath(".//p:cNvPr/@descr")]
    assert word == deck == [chart.alt_text]


def test_a_wide_table_is_split_and_each_part_names_its_rows():
    keys = [Field("sex", ["female", "female", "male"]), Field("age", [1, 2, 1])]
    table = Listing("Wide", keys + [Field(f"c{at}", [1e6 * at] * 3) for at in range(30)])
    parts = grids(table, room=100, most_rows=3)
    assert {tuple(part.headings[:2]) for part in parts} == {("sex", "age")}
    assert [heading for part in parts for heading in part.headings[2:]] == table.headings[2:]
    assert len(parts) > 1
    assert all(sum(part.widths) <= 1 + 1e-9 for part in parts)
    assert "the first 2 of 3 rows" in grids(table, room=100, most_rows=2)[0].caption


def test_the_command_rebuilds_each_file_byte_for_byte(yearclass, saved, files, tmp_path):
    outputs = [word for ending in FORMATS for word in ("--output", tmp_path / f"b.{ending}")]
    assert "Catch limits" in yearclass.text("report", saved, *outputs)
    for extension, data in files.items():
        assert (tmp_path / f"b.{extension}").read_bytes() == data, extension


def test_the_command_gives_numbers_and_figures(yearclass, saved, briefing, tmp_path):
    numbers = yearclass.json("report", saved, "--figures", tmp_path / "figures")
    assert numbers == numbers_of(briefing)
    assert numbers["chosen_alternative"] == "Steady 9,000 t"
    assert (tmp_path / "figures" / "figure_1_waterfall.png").exists()


def test_the_command_alone_writes_a_pdf_and_overwrites_no_other(yearclass, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small = with_one_chart(Workspace().with_stocks(samples()["bluefish"].stocks[-1:]), None)
    Path("saved.json").write_text(workspace_json(arrangement.arranged(small, title="Minutes")))
    Path("minutes.pdf").write_text("signed")
    for _ in range(2):
        assert yearclass.text("report", "saved.json").endswith("Wrote minutes_2.pdf\n")
    assert Path("minutes.pdf").read_text() == "signed"


def test_the_command_refuses_what_it_cannot_use(yearclass, saved, tmp_path):
    assert ".pptx" in yearclass.refusal("report", saved, "--output", "briefing.html")
    assert "not a saved workspace" in yearclass.refusal("report", tmp_path)
    assert "Cannot read" in yearclass.refusal("report", tmp_path / "absent.json")
    assert "Cannot write" in yearclass.refusal("report", saved, "-o", saved / "briefing.docx")
    saved.write_bytes(saved.read_bytes()[:-40])
    assert "damaged" in yearclass.refusal("report", saved)


@needs_shared
def test_the_ocean_perch_briefing_has_the_figures_of_the_meeting():
    pair = [read_stock(REFERENCE / "advice" / f"ocean_perch_{year}") for year in (2021, 2023)]
    perch = with_one_chart(Workspace().with_stocks(pair), "limit_change")
    words = words_in("pdf", briefing_file(briefing_of(perch), "pdf"))
    for figure in ("47,466", "39,719", "45,835", "38,354", "38,268", "36,097", "+3,641", "1.95"):
        assert figure in words, figure


def test_a_table_a_little_too_wide_is_set_smaller_and_not_split():
    table = Listing("", [Field(f"c{at}", [1000.0]) for at in range(15)])
    assert len(grids(table, 100, 9)) == 2
    (whole,) = grids(table, 100, 9, least_scale=0.8)
    assert 0.8 <= whole.scale < 1
    assert sum(whole.widths) == pytest.approx(1)
