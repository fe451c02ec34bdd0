"""What a briefing leads with, where its notes stand, and its headings."""

import io
import zipfile
from dataclasses import replace

import pytest
from pptx import Presentation

from engine import catch_options
from engine.base.messages import Message, Severity
from engine.council.advice import ProjectedAdvice
from engine.exhibits import catalogue
from engine.export.briefing import arrangement
from engine.export.briefing.contents import briefing_of
from engine.export.briefing.formats import FORMATS, briefing_file
from engine.export.briefing.outline import main_sections, outline_of
from engine.export.briefing.record import numbers_of
from engine.stock.edits import SettingsEdit
from engine.workspace.contents import Workspace
from engine.workspace.saved import workspace_from_json, workspace_json
from tests.export.briefing.meeting import (
    after_the_vote,
    edited,
    first_visit,
    on_sample,
    pinned,
    squeezed,
    texts_of,
    with_choices,
    with_one_chart,
    words_in,
    workbook_in,
)
from tests.pages import run_page

VERDICT = Message("Not reproduced: the catches are far from the official ones.", Severity.VERDICT)


def exhibits(workspace):
    return {each.key: each for each in briefing_of(workspace).exhibits}


def summary(workspace):
    blocks = main_sections(briefing_of(workspace))["summary"].blocks
    return {block.lead: block.text for block in blocks if hasattr(block, "text")}


def warned(earlier=(), later=()):
    pair = first_visit()
    stocks = zip((pair.earlier.stock, pair.current.stock), (earlier, later), strict=True)
    return Workspace().with_stocks(replace(stock, warnings=said) for stock, said in stocks)


def places(workspace, sentence):
    sections = outline_of(briefing_of(workspace)).sections
    return [each.heading for each in sections for text in texts_of(each) if sentence in text]


def test_it_answers_the_chairs_questions_in_order():
    said = summary(after_the_vote())
    leads = ["Limits.", "Official figures.", "Status.", "Why it changed.", "Alternatives."]
    assert list(said)[:5] == leads
    assert "Chosen: Steady 9,000 t" in said["Alternatives."]
    found = exhibits(after_the_vote())
    first = found["limits_table"].result.years[0]
    assert f"{first.abc:,.0f} t" in said["Limits."]
    assert f"{first.ofl:,.0f} t" in said["Limits."]
    assert list(found)[:5] == ["limits_table", "reconciliation", "status_table", "kobe", "story"]
    assert "Steady 9,000 t (chosen)" in found["alternatives_table"].shown.headings


@pytest.mark.parametrize("leading", [0, 1])
def test_the_limits_in_the_summary_are_all_of_one_year(leading, monkeypatch):
    monkeypatch.setattr(ProjectedAdvice, "leading", leading)
    row = exhibits(first_visit())["limits_table"].result.years[leading]
    said = summary(first_visit())["Limits."]
    assert f"The {row.year} ABC is {row.abc:,.0f} t" in said
    assert f"the OFL is {row.ofl:,.0f} t" in said


def test_it_says_whether_the_official_figures_were_checked():
    assert summary(on_sample("simulated_official"))["Official figures."].startswith("Reproduced")
    assert summary(first_visit())["Official figures."].startswith("Not checked")
    removed = arrangement.without(on_sample("simulated_official"), "reconciliation")
    assert "Official figures." not in summary(removed)


def test_ices_leads_with_its_catch_options_and_the_rooms_own_rows():
    workspace = with_choices(
        on_sample("simulated_ices"), **{"catch_options.rows": ["Ours:catch=5000"]}
    )
    first = briefing_of(workspace).exhibits[0]
    assert first.shown.fields[0].values[-1].startswith("Ours")
    advised = catch_options(workspace.current.stock).row("advice").fished.total.catch
    assert f"{advised:,.0f} t" in summary(workspace)["Limits."]


def test_the_contents_follow_the_stock():
    own = {"simulated_ices": "options", "simulated_runs": "decision", "simulated_survey": "factors"}
    for sample in (*own, "simulated_pair"):
        found = exhibits(on_sample(sample)).keys() & set(own.values())
        assert found == {own.get(sample)} - {None}
    assert len(exhibits(on_sample("simulated_runs"))["decision"].result.stocks) == 3  # no peels


def test_the_story_is_the_one_on_its_page():
    typed = {"explain.abc.adopted": 17_000, "explain.abc.proposed": 15_000}
    workspace = with_choices(first_visit(), **typed)
    *_, (_, on_page) = run_page(
        "why_it_changed", workspace=workspace
    ).session_state.answers.values()
    title = exhibits(workspace)["story"].shown.title
    assert title == catalogue.charts(on_page)["story"]().title
    assert "17,000" in title


@pytest.mark.parametrize("extension", FORMATS)
def test_not_reproduced_stands_above_the_first_number(extension):
    briefing = briefing_of(with_one_chart(warned(later=(VERDICT,)), None))
    data, abc = briefing_file(briefing, extension), briefing.exhibits[0].result.years[0].abc
    words = words_in(extension, data)
    assert words.index(squeezed(VERDICT)) < words.index(f"{abc:,.0f}")
    if extension == "zip":
        assert workbook_in(data)["Table 1"]["A1"].value == VERDICT
        assert zipfile.ZipFile(io.BytesIO(data)).read("NOT_REPRODUCED.txt").startswith(b"Not rep")
        assert numbers_of(briefing)["not_reproduced"] == [VERDICT]
    else:
        assert words.count(squeezed(VERDICT)) == 1


def test_each_note_stands_once_where_its_gravity_puts_it():
    workspace = warned(
        earlier=(Message("Old and grave.", Severity.DECISIVE), Message("Old.", Severity.NOTE)),
        later=(Message("New and grave.", Severity.DECISIVE), Message("New.", Severity.NOTE)),
    )
    assert places(workspace, "New and grave.") == ["Table 1. Catch limits"]
    assert places(workspace, "Old and grave.") == ["Figure 2. Why the limit changed"]
    assert places(workspace, "New.") == ["Appendix: Simulated cod 2024"]
    assert places(workspace, "Old.") == ["Appendix: Simulated cod 2021"]
    assert main_sections(briefing_of(workspace))["limits_table"].blocks[0].style == "warning"
    assert "above Table 1; Figure 2 can change" in summary(workspace)["Warning."]
    assert "Warning." not in summary(first_visit())


def test_a_warning_about_the_limits_follows_them_when_they_move():
    workspace = arrangement.reordered(after_the_vote(), list(exhibits(after_the_vote()))[::-1])
    (place,) = places(workspace, "over 1% from the official 9,000 t")
    assert place.endswith(". Catch limits")


def test_each_stocks_assumptions_are_filed_under_it():
    for year in (2021, 2024):
        said = f"the recruits of 1980-{year}"
        assert places(first_visit(), said) == [f"Appendix: Simulated cod {year}"]


def test_headings_differ_and_can_be_edited():
    workspace = first_visit()
    for target in (0.3, 0.5):
        workspace = pinned(workspace, "refpoints", "chart", "curves", spr_target=target)
    usual = {key: each.heading for key, each in exhibits(workspace).items()}
    assert len(set(usual.values())) == len(usual)
    typed = {"kobe": "Where it stands", list(usual)[-1]: "At F50%"}
    assert "heading" not in workspace_json(workspace)
    for key, heading in typed.items():
        workspace = arrangement.headed(workspace, key, heading)
    workspace = workspace_from_json(workspace_json(workspace), "saved")
    assert {key: each.heading for key, each in exhibits(workspace).items()} == usual | typed
    assert exhibits(arrangement.headed(workspace, "kobe", " "))["kobe"].heading == usual["kobe"]


def test_the_deck_has_a_slide_an_exhibit_and_then_the_appendix():
    workspace = warned(later=(Message("Grave. " * 30, Severity.DECISIVE),))
    workspace = pinned(workspace, "inspect", "table", "catch_at_age", "A long note. " * 200)
    briefing = briefing_of(with_one_chart(workspace, "kobe"))
    slides = Presentation(io.BytesIO(briefing_file(briefing, "pptx"))).slides
    titles = [slide.shapes.title.text for slide in slides]
    headings = [f"{each.label}. {each.heading}" for each in briefing.exhibits]
    assert titles[1 : len(headings) + 2] == ["Summary", *headings]
    assert all(title.startswith("Appendix") for title in titles[len(headings) + 2 :])


@pytest.mark.parametrize("sample", ["simulated_overfished", "simulated_survey", "simulated_runs"])
def test_no_two_standard_exhibits_have_one_title(sample):
    for workspace in (on_sample(sample), after_the_vote()):
        titles = [each.shown.title for each in exhibits(workspace).values()]
        assert len(set(titles)) == len(titles)


def test_an_ices_briefing_gives_one_figure_for_the_advice():
    agreed = on_sample("simulated_ices")
    assert "limits_table" in exhibits(agreed)
    unknown = edited(agreed, SettingsEdit.of(expected_catch=None))
    assert not exhibits(unknown).keys() & {"limits_table", "limits_chart", "rule"}
    assert places(unknown, "would give a second figure") == ["Appendix: method"]
    assert "rule" in exhibits(arrangement.annotated(unknown, "rule", "Asked for"))


def test_a_chosen_catch_above_the_limit_is_said_with_the_decision():
    assert places(after_the_vote(), "Its catch is above") == []
    choices = {"alternatives": ["High:fixed_catch=25000"], "chosen_alternative": "High"}
    high = with_choices(first_visit(), **choices)
    assert places(high, "Its catch is above the ABC in 2025") == ["The committee's decision"]


def test_the_reference_points_name_those_that_status_goes_by():
    found = exhibits(on_sample("simulated_ices"))
    trigger = found["points"].result.stock.settings.msy_btrigger
    assert f"MSY Btrigger {trigger:,.0f} t" in found["points"].shown.note


def test_the_summarys_paragraphs_share_one_box_of_the_deck():
    deck = briefing_file(briefing_of(with_one_chart(first_visit(), None)), "pptx")
    _, box = Presentation(io.BytesIO(deck)).slides[1].shapes
    assert len(box.text_frame.paragraphs) == len(summary(with_one_chart(first_visit(), None)))


def test_without_limits_the_summary_leads_with_whether_the_data_can_bear_a_model():
    briefing = briefing_of(on_sample("simulated_one_way"))
    said = " ".join(texts_of(main_sections(briefing)["summary"]))
    assert said.startswith("Summary The data. These data")
    assert "Read:" not in said
