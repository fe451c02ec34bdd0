"""Pages name settings as their widgets do, and offer those that are missing."""

import re

import pytest

import engine
from engine.base.messages import for_command
from engine.stock.settings import SETTINGS, in_labels
from engine.workspace.samples import samples
from pages.common.site import PAGES
from tests.advice.stocks import cod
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


CODE_NAMES = re.compile(
    "|".join(rf"\b{name}\b" for name in SETTINGS if "_" in name and name != "catch_cv")
    + r"|\[\[| --[a-z]"
)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.script)
@pytest.mark.parametrize("sample", ["simulated_pair", "simulated_overfished", "witch_flounder"])
def test_no_settings_code_name_reaches_a_page(page, sample):
    views = {"briefing.view": "record", "advice.view": "alternatives"}
    app = run_page(page.script, *samples()[sample].stocks, choices=views)
    said = [words_on(app), *(each.value.replace("\\", "") for each in (*app.info, *app.error))]
    assert CODE_NAMES.findall(re.sub(r"<style>.*?</style>", "", " ".join(said), flags=re.S)) == []


@pytest.mark.parametrize("view", ["limits", "status"])
def test_missing_settings_are_on_the_page_once_and_can_be_filled_in(view):
    app = run_page("advice", cod().with_settings(rule="ices"), choices={"advice.view": view})
    assert charts_on(app) == 0
    assert not [button for button in app.button if "Open a sample" in button.label]
    for label, value in (("MSY Btrigger (t)", "50000"), ("Blim (t)", "30000")):
        (box,) = (box for box in app.text_input if box.label == label and "More" not in box.key)
        box.set_value(value).run()
    assert charts_on(app) == 1
