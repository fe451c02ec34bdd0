"""A committee's meeting on the page of catch advice, step by step.

Each step takes a tab that is on that page, with the stocks that the step before left.
"""

import re
import shutil

from tests.support import REFERENCE

MINUS = "\u2212"


def upload(tab, folder, *names):
    """Zip the reference stocks of these names into `folder`, upload them, and come back."""
    zips = [shutil.make_archive(str(folder / n), "zip", REFERENCE / "advice" / n) for n in names]
    tab.go("Stocks and data").upload(*zips).go("Catch advice")


def shows(tab, *phrases):
    text = tab.text()
    assert [phrase for phrase in phrases if phrase not in text] == [], text


def column_of(tab, name):
    """An alternative's column of the table on screen, by the rows' labels."""
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    heading, *rows = tab.page.locator(".yc-table").first.locator("tr").evaluate_all(cells)
    return {row[0]: row[heading.index(name)] for row in rows}


def add_alternative(tab, name, label="Other settings", value=""):
    tab.click("Add")
    tab.page.get_by_role("textbox", name="Name", exact=True).fill(name)
    tab.page.get_by_role("textbox", name=label, exact=True).fill(str(value))
    tab.click("Add alternative").escape()


def step_3_reconcile(tab):
    tab.click("Official")
    shows(tab, "2024 OFL (t) 47,466 47,466", "2024 ABC (t) 39,719 39,719", "228,030 228,029")
    assert tab.text().count("agrees") == 6
    tab.type("Official ABC", 41000)
    shows(tab, f"2024 ABC (t) 41,000 39,719 {MINUS}3.12% DIFFERS")
    shows(tab.click("Limits"), "The 2024 ABC of 39,719 t is over 1% from the official 41,000 t")
    tab.click("Official").type("Official ABC", 39719)
    shows(tab, "Every official figure is matched", "as assessed")


def step_4_status(tab):
    tab.click("Status")
    assert tab.title() == "2023: not overfished, no overfishing, not approaching overfished"
    shows(tab, "1961", "1.95 of B35%", "0.61 of F35%", "Overfished", "30,381 t is an assumption")


def step_5_the_number(tab):
    tab.click("Limits")
    shows(tab, "2024 OFL 47,466 t 2024 ABC 39,719 t", "2025 OFL 45,835 t 2025 ABC 38,354 t")
    shows(tab, "Tier 3a", "F40% 0.099", "B40% 137,447 t", "2024: F 0.099")
    for year, catch in ((2023, "30380.7"), (2024, "31454"), (2025, "29890")):
        assert tab.page.get_by_role("textbox", name=f"{year} catch").input_value() == catch


def step_6_why_it_changed(tab):
    assert tab.click("Why").title().startswith("The ABC rises from 38,268 to 39,719 t")
    tab.click("Input by input")
    assert tab.title() == "The 2024 ABC was revised up 3,622 t, mostly by numbers at age"
    shows(tab, "38,268", f"Already expected {MINUS}2,171", "36,097", "Numbers at age +3,641")
    shows(tab, "Selectivity +438", f"Natural mortality {MINUS}333", f"Weight {MINUS}177")
    shows(tab, "2023 catch +53", "Recruitment no effect", "this assessment 39,719")
    shows(tab.click("OFL"), "45,580", "42,999", "47,466")
    tab.click("ABC")


def step_9_a_larger_catch(tab):
    tab.click("Limits").type("2023 catch", 35000)
    shows(tab, "2024 ABC 39,377 t", f"from the assessed case {MINUS}342 t", "stated figures")
    assert "not refitted" not in tab.text()
    shows(tab.click("Restore catches"), "2024 ABC 39,719 t", "as assessed")
    assert "stated" not in tab.text().lower()


def step_10_another_m(tab):
    tab.what_if("Natural mortality", 0.09)
    shows(tab, "2024 ABC 45,246 t", "The assessment was not refitted")
    assert b"not refitted" in tab.download("Table as CSV")
    shows(tab.click("Reset"), "2024 ABC 39,719 t", "as assessed")


def step_11_alternatives(tab):
    tab.click("Alternatives").click("Clear expected catches").choose("Future recruits", "empirical")
    add_alternative(tab, "Maximum ABC")
    add_alternative(tab, "Constant 36,000 t", "Constant catch", 36000)
    add_alternative(tab, "Recent F", "Constant F", 0.0638806)
    names = "Maximum ABC", "Constant 36,000 t", "Recent F"
    columns = [column_of(tab, name) for name in names]
    assert [column["2025 ABC (t)"] for column in columns] == ["37,744", "38,018", "38,759"]
    assert columns[1]["Total catch (t)"] == "108,000"
    assert columns[0]["Chance of ending below the overfished line"] == "<1%"
    add_alternative(tab, "A copy", "Constant catch", 36000)
    assert [column_of(tab, name) for name in (*names, "A copy")] == [*columns, columns[1]]
    tab.click("Remove").click("Remove A copy").escape()
    shows(tab.click("Fans"), "the same luck for each")
    shows(tab.click("Table").click("Scenarios"), "1. Maximum ABC", "7. ABC, then OFL")


def step_12_rebuilding(tab):
    """With invented_cod current."""
    tab.click("Rebuilding")
    shows(tab, "overfished in 2024, at 0.40 of SSBmsy", "Tmin (years) 3 Tmax (years) 10")
    shows(tab, "Generation time (years) 9.9", "2025 ABC 2,896 t")
    tab.type("Rebuild by", 2030)
    shows(tab, "Frebuild 0.134", "cut from 2,896 t: rebuilding is the binding limit 2,452 t")
    assert 25 < int(re.search(r"Chance of success (\d+)%", tab.text())[1]) < 50
    tab.type("Chance required", 0.5)
    assert re.fullmatch(r"An F of 0\.1[12]\d gives a 50% chance of .* by 2030", tab.title())
    assert tab.type("Rebuild by", 2027).title().startswith("Not even a closure")


def step_13_mid_atlantic(tab):
    tab.type("Rebuild by", "").type("Chance required", "")
    tab.click("Limits").choose("Rule", "Mid-Atlantic")
    shows(tab, "2025: P* 0.15", "2025 OFL 3,784 t 2025 ABC 1,598 t")
    assert not tab.page.get_by_role("textbox", name="Share of Fmsy").count()
    shows(tab.type("CV of the OFL", 0.6), "2025 ABC 2,131 t")
    shows(tab.type("CV of the OFL", 1.5), "2025 ABC 1,230 t")


def step_13_official_ofls(tab):
    """With petrale_sole_2023 current."""
    shows(tab.click("Limits"), "2026 ACL 2,237 t", "2,237 2,238 buffer 0.930, 25-5 rule")
    shows(tab.click("Official"), "2026 ACL (t) 2,238 2,237")


def step_15_record(tab):
    """With the perch current, and the alternatives of step 11."""
    reasons = tab.click("Alternatives").page.get_by_role("textbox", name="The committee's reasons")
    reasons.scroll_into_view_if_needed()  # first, for scrolling closes an open menu
    tab.settle().choose("Chosen alternative", "Maximum ABC")
    reasons.fill("The stock is well above its target.")
    reasons.press("Control+Enter")
    tab.settle().click("Status").click("Alternatives")
    assert reasons.input_value() == "The stock is well above its target."
    assert (
        tab.page.get_by_role("combobox", name="Chosen alternative").input_value() == "Maximum ABC"
    )
