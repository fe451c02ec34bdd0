"""Adding a row from the floor in a browser."""


def test_an_added_row_survives_a_reload_and_can_be_removed(tab):
    tab.visit("/catch_options").type("Add a row", "Industry *ask*: 14,321")
    assert "Industry *ask*" in tab.visit("/catch_options").text()
    tab.click("Remove").page.get_by_role("button", name="Remove Industry").click()
    tab.settle()
    assert "14,321" not in tab.visit("/catch_options").text()
