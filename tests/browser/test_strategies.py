"""Testing a rule against error in a browser."""


def test_a_truth_is_added_survives_a_reload_and_has_its_own_scorecard(tab):
    assert "Long-term yield peaks" in tab.visit("/strategies").title()
    tab.click("Trade-off").click("Truths").click("Add M 30% higher").escape()
    assert "diamonds, M 30% higher" in tab.visit("/strategies").text()
    tab.click("Scorecard").choose("Truth", "M 30% higher")
    assert "Truth: M 30% higher" in tab.text()
    assert "years of 10" in tab.text()
