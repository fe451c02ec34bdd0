"""Pages name settings as their widgets do, and offer those that are missing."""

import pytest

from pages.common.wording import in_words
from tests.advice.stocks import cod
from tests.pages import charts_on, run_page


@pytest.mark.parametrize(
    ("sentence", "shown"),
    [
        ("Cap on F is assumed to be 2 (f_cap).", "Cap on F is assumed to be 2."),
        ("Set assessment_year.", "Set \u201cAssessment year\u201d."),
        ("Set steepness.", "Set \u201cSteepness\u201d."),
        ("at_age, natural_mortality: set to 1.", "Natural mortality: set to 1."),
    ],
)
def test_settings_are_named_in_words(sentence, shown):
    assert in_words(sentence) == shown


@pytest.mark.parametrize(
    "sentence",
    ["The rule has a name.", "Add age, weight and catch_cv.", "See f_msy.csv.", "ofl_cv=1"],
)
def test_plain_words_columns_files_and_things_to_type_are_left(sentence):
    assert in_words(sentence) == sentence


@pytest.mark.parametrize("view", ["limits", "status"])
def test_missing_settings_are_on_the_page_once_and_can_be_filled_in(view):
    app = run_page("advice", cod().with_settings(rule="ices"), choices={"advice.view": view})
    assert charts_on(app) == 0
    assert not [button for button in app.button if "Open a sample" in button.label]
    for label, value in (("MSY Btrigger (t)", "50000"), ("Blim (t)", "30000")):
        (box,) = (box for box in app.text_input if box.label == label and "More" not in box.key)
        box.set_value(value).run()
    assert charts_on(app) == 1
