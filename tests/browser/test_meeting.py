"""A whole meeting in sixteen steps, from loading the files to reopening them elsewhere."""

import json
import shutil

import engine
from pages.common.sidebar import short_name
from tests.browser import advice_steps as advice
from tests.browser.advice_steps import shows
from tests.browser.driver import Server, Tab
from tests.export.briefing.meeting import squeezed, words_in
from tests.support import REFERENCE, needs_shared

EARLIER, PERCH = (f"Gulf of Alaska Pacific ocean perch {year}" for year in (2021, 2023))


def zipped(source, folder):
    return shutil.make_archive(str(folder / source.name), "zip", source)


def step_1_load(tab, folder):
    later_first = (REFERENCE / "advice" / f"ocean_perch_{year}" for year in (2023, 2021))
    tab.visit().upload(*(zipped(source, folder) for source in later_first))
    shows(tab, f"Earlier: {EARLIER}; ages 2-29+", f"Current: {PERCH}; ages 2-29+", "in t")
    shows(tab, "Assumed for you", "Natural mortality (per year)")
    assert "Map headings" not in tab.text()


def step_2_slip(tab, folder):
    slip = folder / "slip"
    slip.mkdir()
    for file in (REFERENCE / "advice" / "ocean_perch_2023").iterdir():
        (slip / file.name).write_text(file.read_text().replace("0.01230965", "45"))
    (message,) = tab.upload(zipped(slip, folder)).page.get_by_role("alert").all_inner_texts()
    for words in ("table at_age", "column maturity", "row 4 (age 4)", "from 0 to 1"):
        assert words in message
    shows(tab, f"Earlier: {EARLIER}", f"Current: {PERCH}")


def step_7_the_target(tab):
    tab.go("Why it changed").click("SSB")
    for method in ("Keyfitz", "Horiuchi", "Shapley"):
        shows(tab.click(method), "B35%", "116,171", "120,266", method)
    shows(tab.choose("View", "Schedules by age"), "(dashed)", "Natural mortality (per year)")


def step_8_sensitivity(tab):
    shows(tab.go("Sensitivity"), "Share of variance", "\u00b110%", "could move", "waterfall")


def step_14_simpler_methods(tab, folder):
    tab.go("Stocks and data").upload(zipped(REFERENCE / "vpa" / "celtic_cod_1987", folder))
    before = tab.go("Catch at age (VPA)").title()
    tab.page.get_by_role("slider", name="Terminal F").press("PageUp")
    tab.page.locator(".yc-edited").wait_for()
    assert tab.settle().title() != before
    tab.go("Stocks and data").upload(REFERENCE / "production" / "swordfish.csv")
    shows(tab.go("Production diagnostics"), "swordfish", "one-way")
    shows(tab.go("Reference points"), "has no table at_age", "Open a sample")
    shows(tab.go("Catch at age (VPA)"), "catch_at_age", "Open a sample")


def step_15_record(tab):
    advice.step_15_record(tab.go("Catch advice").choose("Current assessment", short_name(PERCH)))
    tab.click("Download")
    assert tab.download("PNG, 300 dpi").startswith(b"\x89PNG")
    assert b"<svg" in tab.download("SVG")
    assert b"Maximum ABC" in tab.download("Numbers as CSV")
    words = words_in("pdf", tab.escape().go("Briefing").download("PDF"))
    recorded = ["47,466", "39,719", "overfished", "Already expected", "Constant 36,000 t", "agrees"]
    recorded += ["The stock is well above its target.", "Expected catches changed", "Seed"]
    recorded += ["ocean_perch_2021.zip", "ocean_perch_2023.zip", f"Yearclass {engine.__version__}"]
    assert [phrase for phrase in recorded if squeezed(phrase) not in words] == []


def step_16_reopen(tab, browser, folder):
    numbers = tab.go("Catch advice").download("Table as CSV")
    saved = tab.download("Save workspace")
    (folder / "saved.json").write_bytes(saved)
    with Server() as another_laptop:
        other = Tab(browser, another_laptop).visit().upload(folder / "saved.json")
        assert json.loads(other.download("Save workspace")) == json.loads(saved)
        assert other.go("Catch advice").download("Table as CSV") == numbers
        shows(other, PERCH, "Maximum ABC (chosen)", "with stated figures")
        other.context.close()


@needs_shared
def test_the_whole_meeting(tab, browser, tmp_path):
    step_1_load(tab, tmp_path)
    step_2_slip(tab, tmp_path)
    advice.step_3_reconcile(tab.go("Catch advice"))
    advice.step_4_status(tab)
    advice.step_5_the_number(tab)
    advice.step_6_why_it_changed(tab)
    step_7_the_target(tab)
    step_8_sensitivity(tab)
    advice.step_9_a_larger_catch(tab.go("Catch advice"))
    advice.step_10_another_m(tab)
    advice.step_11_alternatives(tab)
    advice.upload(tab, tmp_path, "invented_cod")
    advice.step_12_rebuilding(tab)
    advice.step_13_mid_atlantic(tab)
    advice.upload(tab, tmp_path, "petrale_sole_2023")
    advice.step_13_official_ofls(tab)
    step_14_simpler_methods(tab, tmp_path)
    step_15_record(tab)
    step_16_reopen(tab, browser, tmp_path)
