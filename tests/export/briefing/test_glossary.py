"""Terms are found where they are meant, and only there."""

import pytest

from engine import refpoints
from engine.exhibits import catalogue
from engine.exhibits.glossary import terms_in, terms_of
from tests.export.briefing.meeting import first_visit


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("The ABC is below the OFL", ["OFL", "ABC"]),
        ("F40% is 0.099 and B35% rose", ["F40%", "B35%"]),
        ("F0.1 and Fmax", ["F0.1", "Fmax"]),
        ("At this F. Then SSBmsy", ["F", "Bmsy"]),
        ("P* is 0.45", ["P*"]),
        ("Fall, Males, Kodiak, abcde, prior to 1990", []),
    ],
)
def test_terms_are_whole_words(text, names):
    assert [term.name for term in terms_in([text])] == names


def test_a_target_is_explained_with_its_own_share():
    assert "35%" in terms_in(["F35%"])[0].meaning


def test_axes_labels_and_cells_are_searched():
    result = refpoints(first_visit().current.stock)
    for exhibit in (catalogue.charts(result)["curves"](), catalogue.listings(result)["points"]()):
        assert {"F", "F40%", "F0.1", "SSB", "Recruits"} <= {t.name for t in terms_of(exhibit)}
