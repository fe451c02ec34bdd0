"""The manual's generated page is current, and its links lead somewhere.

`python -m tests.test_manual` rewrites docs/settings.md.
"""

import doctest
import inspect
import itertools
import re

import pytest

import engine
from engine.stock.settings import SETTINGS, setting_text
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
HEAD = """# Settings

A setting can stand in a stock's `settings` table, be an option (`--spr-target 0.35`) or a keyword
(`spr_target=0.35`), or be typed on the page. An option beats the table, which beats what a reader
derives, which beats the default. An empty value clears a setting. A verb ignores those it does not
use. Of a catch and an F for the same year the catch wins, unless the F has the higher rank.
The kind says whether typing it [states, chooses or edits](files.md#stated-chosen-and-edited).
"""


def settings_page():
    lines = [HEAD.rstrip()]
    for topic, settings in itertools.groupby(SETTINGS.items(), lambda item: item[1].topic):
        lines += [
            "",
            f"## {topic}",
            "",
            "| setting | meaning | takes | default | kind |",
            "|---|---|---|---|---|",
        ]
        for name, setting in settings:
            meaning = setting.help + (f" Unit: {setting.unit}." if setting.unit else "")
            default = setting_text(name, setting.default)
            cells = f"`{name}`", meaning, setting.kind.allowed, default, setting.role
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def test_the_page_of_settings_is_made_from_their_declarations():
    assert (ROOT / "docs" / "settings.md").read_text(encoding="utf-8") == settings_page()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "name", [name for name in engine.__all__ if name.islower() and name[0] != "_"]
)
def test_help_gives_every_keyword_and_an_example_that_runs(name, monkeypatch):
    function = getattr(engine, name)
    assert all(
        f"\n{part}\n---" in function.__doc__ for part in ("Parameters", "Returns", "References")
    )
    assert all(keyword in function.__doc__ for keyword in inspect.signature(function).parameters)
    monkeypatch.chdir(ROOT)
    example = doctest.DocTestParser().get_doctest(
        function.__doc__, {"engine": engine}, name, name, 0
    )
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)


if __name__ == "__main__":
    (ROOT / "docs" / "settings.md").write_text(settings_page(), encoding="utf-8")
