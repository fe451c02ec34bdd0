"""The VPA as a meeting would use it."""

from playwright.sync_api import expect


def test_slide_terminal_f_then_use_the_result_as_a_stock(tab):
    assert "SSB in 2024 was 93,900 t" in tab.visit("/vpa").title()
    title = tab.page.locator(".gtitle:visible")  # the old chart stays, hidden, until a run ends
    tab.page.get_by_role("slider", name="Terminal F").press("PageUp")
    expect(tab.page.get_by_text("Terminal F changed from").first).to_be_visible()
    expect(title).not_to_contain_text("was 93,900 t")
    tab.click("Undo")
    expect(title).to_contain_text("was 93,900 t")
    tab.click("Use as a stock")
    expect(title).to_contain_text("F40%")
    assert "Simulated cod 2024, VPA" in tab.text()
