"""Getting data in, editing it, and never losing it."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server, Tab

TITLE_SIZE = "parseFloat(document.querySelector('.gtitle')?.style.fontSize)"
CSV = "Alder;Vekt;Sel;Mat;M\n1;0,1;0,2;0;0,3\n2;0,5;0,7;0,5;0,2\n3+;1,5;1;1;0,2\n"


def test_work_outlives_a_page_switch_a_reload_and_a_restart(browser):
    with Server() as server:
        tab = Tab(browser, server).visit("/reference_points")  # a deep link to a fresh server
        tab.what_if("Natural mortality", "0,25").type("SPR target", "0.35")
        finding = tab.title()
        assert "F35%" in finding
        assert tab.go("Stocks and data").go("Reference points").title() == finding
        tab.page.reload()
        assert tab.settle().title() == finding

        server.stop()
        app = tab.page.get_by_test_id("stApp")
        expect(app).not_to_have_attribute("data-test-connection-state", "CONNECTED")
        server.start()
        expect(app).to_have_attribute("data-test-connection-state", "CONNECTED")
        tab.page.wait_for_timeout(1500)
        assert tab.settle().title() == finding
        assert "F30%" in tab.type("SPR target", "0.3").title()
        assert "set to 0.25 in every row" in tab.text()

        stranger = Tab(browser, server).visit("/reference_points")
        assert "Edited" not in stranger.text()
        assert tab.click("Reset").title() == stranger.title()
        assert "F30%" in tab.click("Undo").title()
        assert tab.outside == []
        for user in (tab, stranger):
            user.context.close()


def test_unknown_headings_are_mapped_and_a_pasted_comma_stays_decimal(tab, tmp_path):
    (tmp_path / "torsk.csv").write_text(CSV)
    tab.visit().upload(tmp_path / "torsk.csv")
    assert "torsk.csv" in tab.text()
    tab.choose("Alder", "age")
    if not tab.page.get_by_role("combobox", name="Vekt").is_visible():
        tab.page.get_by_text("Map headings").click()
    tab.choose("Vekt", "weight")
    assert "torsk; ages 1-3+" in tab.text()
    assert "no column" not in tab.text()

    tab.click("Edit tables")
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.page.evaluate("navigator.clipboard.writeText('0,25')")
    grid = tab.page.get_by_test_id("stDataFrame").bounding_box()
    tab.page.mouse.click(grid["x"] + grid["width"] - 60, grid["y"] + 55)
    tab.page.wait_for_timeout(500)
    tab.page.keyboard.press("Control+V")
    expect(tab.page.locator(".yc-edited")).to_contain_text("age 1 from 0.3 to 0.25")


def test_a_table_pasted_from_a_spreadsheet_becomes_a_stock(tab):
    cells = CSV.replace("Alder;Vekt", "Age;Weight").replace(";", "\t")
    tab.visit().click("Paste").page.get_by_role("textbox", name="Cells copied").fill(cells)
    assert "Pasted table; ages 1-3+" in tab.click("Open as a new stock").text()


@pytest.mark.parametrize("size", [(1280, 720), (820, 1180)])
def test_presenting_enlarges_the_type_and_clears_the_controls(browser, server, size):
    tab = Tab(browser, server, *size).visit("/reference_points")
    before = tab.page.wait_for_function(TITLE_SIZE).json_value()
    tab.page.get_by_role("button", name="Present").first.focus()
    tab.page.keyboard.press("Enter")
    tab.settle()
    expect(tab.page.get_by_role("textbox", name="SPR target")).to_be_hidden()
    # Read in one step inside the page, since the chart is redrawn as the sidebar goes.
    assert tab.page.wait_for_function(TITLE_SIZE).json_value() > 1.15 * before
    assert "F50%" in tab.click("Controls").type("SPR target", 0.5).title()
    tab.click("Menu").click("Stop presenting")
    expect(tab.page.get_by_test_id("stPopoverBody")).to_have_count(0)
    tab.context.close()
