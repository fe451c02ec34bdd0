"""The page of catch advice on a first visit."""

from tests.browser.advice_steps import MINUS, shows


def test_a_first_visit_shows_limits_that_follow_an_edit(tab):
    before = tab.visit("/advice").title()
    assert before.startswith("The 2025 ABC is")
    shows(tab.type("2026 catch", 5), "Enter the catch of 2025 before that of 2026")
    assert tab.type("2024 catch", 20000).title() != before
    shows(tab, f"from the assessed case {MINUS}")
    assert tab.click("Undo").title() == before
