"""Names and notes written in markup stay text on every page."""

import pytest

from engine.workspace.saved import workspace_json
from pages.common.site import PAGES
from tests.export.briefing.markup import WORD, marked, marked_workspace

# Whatever Markdown, HTML or maths would have made of the marked names.
_MADE = """(word) => [
  ...document.querySelectorAll("strong, em, u, a, code, .katex, tspan[style], span[style]")
].filter((made) => made.textContent.trim() === word || made.querySelector("annotation")
    ?.textContent.includes(word))
  .concat(...document.querySelectorAll(`img[src*="${word}."]`))
  .map((made) => made.parentElement.outerHTML.slice(0, 300))"""


def open_marked(tab, sample, folder):
    path = folder / "marked.json"
    path.write_text(workspace_json(marked_workspace(sample)), encoding="utf-8")
    return tab.visit().upload(path)


@pytest.mark.parametrize("sample", ["simulated_pair", "simulated_three_regions"])
def test_no_page_reads_a_name_as_markup(tab, sample, tmp_path):
    open_marked(tab, sample, tmp_path)
    name = marked_workspace(sample).current.stock.name
    for page in PAGES:
        tab.go(page.title)
        assert name in tab.text(), page.title
        assert tab.page.evaluate(_MADE, WORD) == [], page.title
    assert marked("note") in tab.go("Briefing").text()
