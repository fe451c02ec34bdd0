"""Asking "and if we catch this much?" in a browser."""


def test_a_catch_too_large_is_named_flagged_and_survives_a_reload(tab):
    tab.visit("/projections")
    assert "Chance of being at or above target" in tab.title()
    tab.click("Catch").click("Scenarios")
    assert tab.page.get_by_role("textbox", name="Amounts 2").input_value() == "13850"
    assert "In a scenario, catch cannot be" in tab.type("Amounts 2", "-4").text()
    tab.type("Amounts 2", "60000").type("Name 2", "Industry *request*").escape()
    assert "cannot be taken" in tab.visit("/projections").title()
    assert "Industry *request* (falls short)" in tab.text()
