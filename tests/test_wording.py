"""Pages name settings as their widgets do, and offer those that are missing."""

import re
from dataclasses import replace

import pytest

import engine
from engine.base.messages import Message, Severity, for_command
from engine.base.words import shortened
from engine.stock.settings import SETTINGS, in_labels
from engine.workspace.contents import Workspace
from engine.workspace.samples import samples
from pages.common.sidebar import short_name
from pages.common.site import PAGES
from tests.council.advice.stocks import cod
from tests.pages import charts_on, run_page, words_on
from tests.support import SAMPLES


@pytest.mark.parametrize(
    ("sentence", "typed", "shown"),
    [
        ("It is 2 ([[f_cap]]).", "It is 2 (f_cap).", "It is 2."),
        ("Set [[steepness]].", "Set steepness.", "Set \u201cSteepness\u201d."),
        ("[[at_age.catch_weight]]: 1.", "at_age, catch_weight: 1.", "Catch weight: 1."),
        ("Map them ([[--column A=B]]).", "Map them (--column A=B).", "Map them."),
        ("My `f_cap` [file]", "My `f_cap` [file]", "My `f_cap` [file]"),
    ],
)
def test_names_are_spelled_for_their_reader(sentence, typed, shown):
    assert (for_command(sentence), in_labels(sentence)) == (typed, shown)


def test_a_refusal_knows_its_settings_and_the_command_gives_their_options(yearclass):
    with pytest.raises(engine.InputError) as refusal:
        engine.advice(cod(current_catch=1e9))
    assert refusal.value.names == ["current_catch", "f_cap"]
    said = yearclass.refusal("advice", SAMPLES / "simulated_cod_2024", "--current-catch", 1e9)
    assert "raise f_cap. (Options: --current-catch, --f-cap)" in said


NOT_FOR_READERS = re.compile(
    "|".join(rf"\b{name}\b" for name in SETTINGS if "_" in name and name != "catch_cv")
    + r"|\[\[| --[a-z]|\de[+-]\d\d\b|\d\.\d{9}|[-\u2212]0\.0+%|\bnan\b"
)


def shown_on(app):
    """Every word and figure of a page but for its charts' marks."""
    said = [re.sub(r"<style>.*?</style>", "", words_on(app), flags=re.S)]
    said += [each.value.replace("\\", "") for each in (*app.info, *app.error, *app.text_input)]
    for chart in app.get("plotly_chart"):
        said += re.findall(r'"text":"((?:[^"\\]|\\.)*)"', chart.proto.spec)
    return " ".join(said)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.script)
@pytest.mark.parametrize(
    "sample", ["simulated_pair", "simulated_overfished", "simulated_official", "witch_flounder"]
)
def test_no_code_name_or_raw_number_reaches_a_page(page, sample):
    views = {"briefing.view": "record", "advice.view": "alternatives"}
    app = run_page(page.script, *samples()[sample].stocks, choices=views)
    assert NOT_FOR_READERS.findall(shown_on(app)) == []


@pytest.mark.parametrize(
    ("held", "shown"),
    [
        ("52312.990315233", "52312.99"),
        ("0.6000000000000001 1e-05", "0.6 0.00001"),
        ("Trawl=0.333333333333 Line=0.6667", "Trawl=0.3333333 Line=0.6667"),
        ("352779123456.12345", "352779123456"),
        ("Run 2.1.00001 of 2024", "Run 2.1.00001 of 2024"),
    ],
)
def test_a_box_shows_seven_figures(held, shown):
    assert shortened(held) == shown


def test_what_can_change_the_decision_stands_above_the_chart_and_routine_notes_fold():
    graded = map(
        Message, ("Grave.", "Odd.", "Usual."), (Severity.DECISIVE, Severity.WARNING, Severity.NOTE)
    )
    words = words_on(run_page("reference_points", replace(cod(), warnings=tuple(graded))))
    assert [words.count(each) for each in ("Grave.", "Odd.", "Usual.")] == [1, 1, 1]
    assert words.index("Grave.") < words.index("How to read it") < words.index("Odd.")
    assert re.search(r"<details[^>]*><summary>Notes \(1\)</summary><ul><li>Usual", words)


def test_a_refusal_offers_the_control_that_mends_it():
    app = run_page("projections", cod(recruitment_model="curve", steepness=1.5))
    assert charts_on(app) == 0
    (box,) = (
        each for each in app.text_input if each.key.startswith("missing") and "teep" in each.label
    )
    assert charts_on(box.set_value("0.8").run()) == 1


def test_one_scenario_that_cannot_be_run_leaves_the_others():
    workspace = Workspace().with_stocks([cod(steepness=None)])
    workspace = workspace.with_entry(workspace.current.choosing(scenarios=["f=msy", "f=0.1"]))
    app = run_page("projections", workspace=workspace)
    assert (charts_on(app), len(app.error)) == (1, 1)


@pytest.mark.parametrize("view", ["limits", "status"])
def test_missing_settings_are_on_the_page_once_and_can_be_filled_in(view):
    app = run_page("advice", cod().with_settings(rule="ices"), choices={"advice.view": view})
    assert charts_on(app) == 0
    assert not [button for button in app.button if "Open a sample" in button.label]
    for label, value in (("MSY Btrigger (t)", "50000"), ("Blim (t)", "30000")):
        (box,) = (box for box in app.text_input if box.label == label and "More" not in box.key)
        box.set_value(value).run()
    assert charts_on(app) == 1


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("Sole in North Sea to 2022", "Sole in\u2026Sea to 2022"),
        ("Celtic Sea cod 1971-1987", "Celtic\u2026cod 1971-1987"),
        ("Gulf of Alaska Pacific ocean perch 2023", "Gulf\u2026ocean perch 2023"),
        ("Simulated overfished flounder", "Simulated overfished\u2026"),
        ("x" * 30 + "2024", "x" * 17 + "\u20262024"),
    ],
)
def test_a_long_name_is_cut_between_words_and_keeps_its_year(name, short):
    assert short_name(name) == short
