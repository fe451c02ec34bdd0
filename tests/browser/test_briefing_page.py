"""Pinning, noting and exporting, and a link that another user opens."""

import numpy as np

from tests.browser.driver import Tab
from tests.export.briefing.meeting import squeezed, words_in


def test_a_pin_and_its_note_reach_the_pdf(tab):
    tab.visit("/reference_points").click("SPR targets").click("Pin")
    finding = tab.title()
    tab.go("Briefing").click("Note", nth=-1)
    tab.page.get_by_role("textbox", name="Note on Figure").fill("Asked for by the chair")
    tab.page.locator(".yc-heading").click()
    tab.settle()
    tab.click("Heading", nth=-1)
    tab.page.get_by_role("textbox", name="Heading of Figure").fill("Other targets")
    tab.page.locator(".yc-heading").click()
    tab.settle()
    # Left uncommitted, as a user leaves it: the click on PDF must not outrun it.
    tab.page.get_by_role("textbox", name="The committee's reasons").fill("The survey is uncertain")
    words = words_in("pdf", tab.download("PDF"))
    for expected in (finding, "Asked for by the chair", "The survey is uncertain", "Other targets"):
        assert squeezed(expected) in words


def test_a_link_reopens_the_workspace_on_its_page(tab, browser, server):
    tab.visit("/reference_points").type("SPR target", 0.33)
    finding = tab.title()
    tab.click("Share")
    shown = tab.page.get_by_role("dialog")
    assert "This link holds the data itself." in shown.inner_text()
    address = shown.locator("code").inner_text().removeprefix(server.url)
    other = Tab(browser, server).visit(address)
    assert (other.title(), other.page.url) == (finding, f"{server.url}/reference_points")
    other.type("SPR target", 0.5).page.reload()
    assert "F50%" in other.settle().title()
    assert "The link is damaged" in other.visit(address[:-5]).text()
    assert "F50%" in other.title()
    other.context.close()


def test_a_workspace_too_long_for_a_link_is_offered_as_a_file(tab, tmp_path):
    catches = np.random.default_rng(1).uniform(100, 200, 900)
    rows = [f"{year},{catch}" for year, catch in enumerate(catches, 1100)]
    (tmp_path / "history.csv").write_text("\n".join(["year,catch", *rows]))
    tab.visit().upload(tmp_path / "history.csv").click("Share")
    assert "too long for a link" in tab.page.get_by_role("dialog").inner_text()
    assert str(catches[-1]).encode() in tab.download("Save the file to send")
