"""In the browser, the workspace changes only as asked."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from pages.common.sidebar import short_name
from pages.common.site import PAGES
from tests.browser.test_assessment_files import written
from tests.readers import invented
from tests.support import SAMPLES

POPOVERS = '[data-testid="stMain"] [data-testid="stPopoverButton"]:enabled'
VIEWS = {"advice": ["Alternatives"], "production_models": ["Least squares", "External production"]}


def stocks_of(tab):
    """The saved workspace, less the views that it is on."""
    saved = json.loads(tab.download("Save workspace"))
    entries = [(e["stock"], e["edits"], e["choices"] | {"earlier": 0}) for e in saved["entries"]]
    return (
        entries,
        saved["pins"],
        {k: v for k, v in saved["choices"].items() if "presenting" not in k},
    )


def open_every_popover(tab):
    for at in range(tab.page.locator(POPOVERS).count()):
        tab.page.locator(POPOVERS).nth(at).click()
        body = tab.page.get_by_test_id("stPopoverBody")
        expect(body).to_be_visible()
        tab.escape()
        expect(body).to_have_count(0)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.script)
def test_a_closed_popover_writes_nothing_back(tab, page):
    tab.visit().click("Samples").click("Simulated overfished flounder").escape()
    tab.choose("Current assessment", "Simulated cod 2024").go(page.title)
    for view in [None, *VIEWS.get(page.script, ())]:
        if view:
            tab.click(view) if page.script == "advice" else tab.choose("Method", view)
        before = stocks_of(tab)
        open_every_popover(tab)
        tab.choose("Current assessment", short_name("Simulated overfished flounder")).click(
            "Present"
        )
        tab.click("Menu").click("Stop presenting").choose(
            "Current assessment", "Simulated cod 2024"
        )
        assert stocks_of(tab) == before


@pytest.mark.parametrize(
    ("address", "popover", "box", "view"),
    [
        ("/reference_points", "Settings", "Steepness", "MSY"),
        ("/advice", "More", "Cap on F", "Status"),
    ],
)
def test_an_undone_edit_stays_undone(tab, address, popover, box, view):
    tab.visit(address).click(popover).type(box, 0.5).escape()
    expect(tab.page.get_by_role("button", name=f"Undo: {box}")).to_be_visible()
    assert "Edited" not in tab.click("Undo").click(view).text()
    assert (
        tab.click("Redo").click(popover).page.get_by_role("textbox", name=box).input_value()
        == "0.5"
    )


def test_figures_typed_quickly_with_tab_all_arrive(tab):
    tab.visit("/advice").click("Official")
    for year, pause in ((2025, 0), (2026, 25), (2027, 70)):
        tab.choose("Year", str(year)).page.get_by_role("textbox", name="Official OFL").focus()
        for digit in "1234":
            tab.page.keyboard.type(digit * 5, delay=pause)
            tab.page.keyboard.press("Tab")
        tab.settle()
    (edit,) = stocks_of(tab)[0][-1][1]
    figures = {"ofl": 11111, "abc": 22222, "acl": 33333, "ssb": 44444}
    assert edit["content"] == {"year": [2025, 2026, 2027]} | {
        k: [v] * 3 for k, v in figures.items()
    }


def test_enter_multiplies_and_a_double_click_does_so_once(tab):
    tab.visit().click("Edit tables").type("Multiply every row by", 2)
    assert "multiplied by 2." in tab.text()
    for factor, pause, total in ((3, 0, 6), (5, 120, 30)):
        tab.page.get_by_role("textbox", name="Multiply every row by").fill(str(factor))
        tab.page.get_by_role("button", name="Apply to column").dblclick(delay=pause)
        assert f"multiplied by {total}." in tab.settle().text()


def paste_in_grid(tab, row, text, x=-60):
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    grid = tab.page.get_by_test_id("stDataFrame").bounding_box()
    tab.page.mouse.click(grid["x"] + x % grid["width"], grid["y"] + 55 + 35 * row)
    tab.page.wait_for_timeout(400)
    tab.page.keyboard.press("Control+V")
    tab.page.wait_for_timeout(400)
    return tab.settle()


def test_a_slip_in_the_grid_loses_nothing(tab):
    tab.visit().click("Edit tables")
    paste_in_grid(tab, 0, "0.111")
    assert "oops" in paste_in_grid(tab, 1, "oops").text()
    text = tab.click("Undo").text()
    assert ("0.111" in text, "oops" in text) == (True, False)
    paste_in_grid(tab.click("Redo"), 2, "0.333")
    text = tab.go("Reference points").go("Stocks and data").text()
    assert all(said in text for said in ("to 0.111", "to 0.333", "oops"))


def test_a_share_typed_on_the_movement_diagonal_is_refused(tab):
    tab.visit().click("Samples").page.get_by_role("button", name="three regions").first.click()
    tab.settle().escape().go("Reference points")
    tab.choose("View", "Movement").click("Edit movement")
    width = tab.page.get_by_test_id("stDataFrame").bounding_box()["width"]
    assert "cannot be 0.123" in paste_in_grid(tab, 2, "0.123", width - 25).text()
    assert "to 0.2" in paste_in_grid(tab, 0, "0.2", width - 25).text()


def test_reading_an_upload_again_keeps_the_edits_and_is_undone(tab, tmp_path):
    tab.visit().upload(*written(tmp_path / "taf", invented.taf())).what_if("Natural mortality", 0.4)
    text = tab.type("Years to average", 2).text()
    assert all(said in text for said in ("2022-2023", "set to 0.4", "what-ifs were kept"))
    assert "2022-2023" not in tab.click("Undo").text()
    assert tab.page.get_by_role("textbox", name="Years to average").input_value() == "5"


def test_a_missing_table_is_offered_to_the_current_stock(tab):
    tab.visit().upload(SAMPLES / "simulated_cod_2024/catch_at_age.csv")
    tab.upload(SAMPLES / "simulated_cod_2024/at_age.csv").click("Put it in")
    assert "Edited" not in tab.text()
    assert len(stocks_of(tab)[0]) == 3
    tab.go("Catch at age").type("Terminal F", 0.2)
    assert tab.title()


def test_strangers_dropped_together_are_compared_only_when_asked(tab, tmp_path):
    names = "simulated_overfished", "simulated_cod_2021"
    tab.visit().upload(*(shutil.make_archive(str(tmp_path / n), "zip", SAMPLES / n) for n in names))
    assert ("Not compared" in tab.text(), "Earlier:" in tab.text()) == (True, False)
    assert "Earlier: Simulated cod 2021" in tab.click("Compare them as one stock").text()


def test_the_heading_and_the_sidebar_fit_a_projector(tab):
    tab.visit().click("Samples").click("Simulated overfished flounder").escape()
    tab.go("Catch advice").what_if("Natural mortality", 0.3).click("Reset")
    expect(tab.page.get_by_role("button", name="Undo: resetting", exact=True)).to_be_visible()
    assert tab.page.locator(".yc-stamp").bounding_box()["height"] < 30
    last = tab.page.get_by_role("button", name="Recent", exact=True).bounding_box()
    assert last["y"] + last["height"] <= 720 - 12


def test_leaving_a_page_from_a_typed_box_changes_that_box_alone(tab):
    tab.visit("/advice").page.get_by_role("textbox", name="CV of the OFL").fill("1.5")
    assert stocks_of(tab.go("Briefing"))[0][-1][1] == [{"settings": {"ofl_cv": 1.5}}]
    assert not tab.click("Undo").page.get_by_role("button", name="Undo").count()
