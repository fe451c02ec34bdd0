"""No code name, flag or machine's number reaches a document."""

import io
import re
from dataclasses import replace

import pytest

from engine.exhibits import catalogue
from engine.export.briefing.contents import briefing_of
from engine.export.briefing.formats import FORMATS, briefing_file
from engine.export.briefing.outline import outline_of
from engine.export.briefing.wording import for_reader
from engine.stock.edits import ColumnEdit, SettingsEdit, TableEdit
from engine.workspace.contents import Pin
from engine.workspace.request import Request
from engine.workspace.samples import samples
from tests.export.briefing import meeting
from tests.export.briefing.meeting import READERS, on_sample, texts_of

FAULTS = re.compile(
    r"\b[a-z]+(?:_[a-z0-9]+)+\b|\[\[|(?<!\S)--[a-z]|\d(?:\.\d+)?e[+-]\d\d|\b\w+=[\d.]+"
    r"|[1-9]\d*\.\d{7,}|\.0*[1-9]\d{7,}|[-\u2212]0(?:\.0+)?(?![.,]?\d)"
    r"|\b(?:nan|inf|None(?! are| of))\b"
)
FILES = re.compile(r"\b(?:simulated|bluefish|haddock|summer|witch)_\S*")  # named as they are
FEW = {"simulations": 20}


def faults(texts):
    said = (FILES.sub("", text) for text in texts)
    return {(found, text[:120]) for text in said for found in FAULTS.findall(text)}


def faults_in(workspace):
    outline = outline_of(briefing_of(workspace))
    texts = (text for section in outline.sections for text in texts_of(section))
    return faults([outline.title, *outline.subtitles, outline.footer, *texts])


@pytest.mark.parametrize(
    "text", ["the f_cap", "use --f-cap", "1.9763e+06", "52312.990315233", "-0.00%", "x=1", "nan t"]
)
def test_the_search_finds_each_kind(text):
    assert faults([text])


def test_numbers_are_rounded_and_files_keep_their_names():
    said = for_reader("at_age of a/at_age.csv: 1.9763e+06, 52312.990315233, 0.25 and 1980-2024.")
    assert said == "\u201cat age\u201d of a/at_age.csv: 1,976,300, 52,313, 0.25 and 1980-2024."


@pytest.mark.parametrize("sample", samples())
def test_no_standard_briefing_has_any(sample):
    assert faults_in(on_sample(sample)) == set()


@pytest.mark.parametrize(
    ("sample", "verb", "options"),
    [
        ("simulated_pair", "inspect", {}),
        ("simulated_official", "inspect", {}),
        ("simulated_official", "advice", {}),
        ("simulated_overfished", "advice", {"rebuild_by": 2035}),
        ("simulated_three_regions", "refpoints", {"spr_target": 1 / 3}),
        ("simulated_pair", "explain", {"quantity": "abc"}),
        ("simulated_pair", "explain", {"quantity": "yield_per_recruit"}),
        ("simulated_pair", "project", FEW | {"recruitment_model": "inverse_gaussian"}),
        ("simulated_pair", "sensitivity", {"samples": 256}),
        ("simulated_pair", "long_term", FEW | {"f_steps": 5}),
        ("simulated_pair", "evaluate", FEW),
        ("simulated_pair", "vpa", {}),
        ("simulated_pair", "replacement_yield", {}),
        ("simulated_informative", "diagnose", {}),
        ("simulated_informative", "fit", {"model": "schaefer", "bootstraps": 20}),
        ("simulated_ices", "catch_options", {"options": ["Low:f=0.2", "Ours:catch=5000"]}),
        ("simulated_slowing_growth", "trends", {}),
        ("simulated_survey", "advice", {}),
    ],
)
def test_no_pinned_exhibit_has_any(sample, verb, options):
    workspace = on_sample(sample)
    stocks = [workspace.earlier_stock] * (verb == "explain") + [workspace.current.stock]
    request = Request(verb, tuple(stocks), options)
    result = request.run()
    pins = [Pin(request, "chart", name) for name in catalogue.charts(result)]
    pins += [Pin(request, "table", name) for name in catalogue.listings(result)]
    assert faults_in(replace(workspace, pins=tuple(pins))) == set()


@pytest.mark.parametrize("extension", FORMATS)
def test_no_file_has_any_after_awkward_edits(extension):
    at_age = meeting.first_visit().current.stock.tables["at_age"]
    numbers = at_age["numbers"] + (at_age["age"] < 3) * 1e7 / 3
    workspace = meeting.edited(
        meeting.after_the_vote(),
        TableEdit("at_age", at_age.changed({"numbers": numbers})),
        ColumnEdit("at_age", "natural_mortality", 1 / 3),
        SettingsEdit.of(mean_recruitment=52312.990315233, expected_catch=[1e4 / 3]),
    )
    workspace = meeting.with_choices(workspace, alternatives=[f"Steady 9,000 t:fixed_f={1 / 7}"])
    data = briefing_file(briefing_of(meeting.with_one_chart(workspace, "story")), extension)
    if extension == "zip":  # its numbers are for spreadsheets, and keep every digit
        rows = meeting.workbook_in(data)["Briefing"].values
        texts = [cell for row in rows for cell in row if isinstance(cell, str)]
    else:
        texts = [text.replace("\u200b", "") for text in READERS[extension](io.BytesIO(data))]
    assert faults(texts) == set()
