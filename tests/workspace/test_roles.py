"""Stated, chosen and edited are three things."""

from dataclasses import replace

import pytest

import engine
from engine.council.alternatives import Proposal
from engine.exhibits import catalogue
from engine.exhibits.council.limits import large_figures
from engine.export.briefing.contents import briefing_of
from engine.stock.edits import ColumnEdit, SettingsEdit, TableEdit
from engine.stock.table import Table
from engine.workspace.alternatives import chosen_proposal, saved_proposals, with_proposal
from engine.workspace.contents import Entry, Pin, Workspace
from engine.workspace.request import Request
from engine.workspace.samples import sample_stock
from engine.workspace.saved import workspace_from_json, workspace_json
from tests.pages import charts_on, keyed, press, run_page, words_on, workspace_of
from tests.support import REFERENCE, SAMPLES, needs_shared

OLD, NEW = (sample_stock(f"simulated_cod_{year}") for year in (2021, 2024))
SET_M = ColumnEdit("at_age", "natural_mortality", 0.09)
OFFICIAL = TableEdit("official", Table("official", {"year": [2025], "abc": [123.0]}))
FACTS = {"f_msy": 0.2, "ssb_msy": 5e4, "unfished_ssb": 2e5, "msy_btrigger": 4e4, "b_lim": 2e4}
FACTS |= {"assessment_year": 2025, "current_catch": 9000, "expected_catch": [8000]}


def without_rule(stock):
    return replace(stock, given={**stock.given, "rule": None})


@pytest.mark.parametrize("edit", [OFFICIAL, *(SettingsEdit.of(**{k: v}) for k, v in FACTS.items())])
def test_a_stated_fact_is_listed_and_is_no_edit(edit):
    result = engine.advice(NEW.edited(edit))
    assert (result.to_dict()["edits"], len(result.to_dict()["stated"])) == ([], 1)
    assert "not refitted" not in catalogue.footer(result)


def test_the_command_lists_what_was_stated(yearclass):
    printed = yearclass.text("advice", SAMPLES / "simulated_cod_2024", "--current-catch", 9000)
    assert "Stated\n- Catch in the terminal year" in printed
    assert "refitted" not in printed


def test_reset_takes_back_what_ifs_alone():
    lasting = SettingsEdit.of(rule="mid-atlantic", ofl_cv=0.6, f_msy=0.2, name="Mine"), OFFICIAL
    what_ifs = SET_M, SettingsEdit.of(current_f=0.1, steepness=0.5, seed=4)
    reset = Entry(1, NEW).edited(*lasting).edited(*what_ifs).reset().stock
    assert reset.same_as(NEW.edited(*lasting).with_settings(seed=4))
    assert reset.settings.current_catch == NEW.settings.current_catch  # which current_f had cleared


def moved(stock):
    return [
        figure
        for row in large_figures(engine.advice(stock))
        for label, figure in row
        if "from" in label
    ]


def test_the_assessed_case_is_under_the_assessments_own_rule():
    changed = NEW.with_settings(current_catch=9000, rule="north-pacific")
    change = engine.advice(changed).years[0].abc - engine.advice(NEW).years[0].abc
    assert moved(changed) == [f"{change:+,.0f} t".replace("-", "\u2212")]
    assert moved(without_rule(NEW).with_settings(rule="new-england", f_msy=0.2)) == []


@needs_shared
def test_ocean_perch_rises_from_the_assessed_case():
    settings = {"current_catch": 40000, "rule": "mid-atlantic", "ofl_cv": 0.6}
    assert moved(engine.read_stock(REFERENCE / "advice/ocean_perch_2023", **settings)) == [
        "+6,254 t"
    ]


def test_the_notice_covers_every_stock_on_screen():
    app = run_page("why_it_changed", OLD.edited(SET_M), NEW)
    assert "Edited: Simulated cod 2021" in words_on(app)
    assert "as assessed" not in words_on(app)
    assert "Edited" not in words_on(press(app, "Reset it"))
    oldest = OLD.with_settings(name="Oldest", terminal_year=2018)
    chain = run_page("why_it_changed", oldest, OLD, NEW, choices={"explain.view": "chain"})
    assert "Edited: Oldest" in words_on(chain)
    assert "as assessed" not in words_on(chain)


def test_a_rule_chosen_for_a_pair_applies_to_both():
    pair = without_rule(OLD), without_rule(NEW)
    app = run_page("why_it_changed", *pair, choices={"explain.quantity": "abc"})
    keyed(app.selectbox, "page.setting.rule").set_value("new-england").run()
    assert (charts_on(app), len(app.info)) == (1, 0)
    assert workspace_of(app).earlier.stock.settings.rule == "new-england"
    late = Workspace().with_sorted([pair[1].with_settings(rule="pacific")]).with_sorted(pair[:1])
    assert late.earlier.stock.settings.rule == "pacific"
    unlike = Workspace().with_stocks([OLD.with_settings(rule="pacific"), NEW])
    assert "limit_change" in [each.key for each in briefing_of(unlike).exhibits]


def test_a_pinned_what_if_is_still_pinned_after_reopening():
    app = run_page("reference_points", NEW.edited(SET_M))
    workspace = workspace_of(press(app, "Pin"))
    noted = replace(workspace, pins=(replace(workspace.pins[0], note="Why"),))
    reopened = workspace_from_json(workspace_json(noted), "saved")
    assert [b.label for b in run_page("reference_points", workspace=reopened).button].count(
        "Unpin"
    ) == 1
    assert [pin.note for pin in reopened.pinned(workspace.pins[0]).pins] == ["Why"]


def two_alternatives():
    entry = Entry(1, NEW, {"alternatives": ["A:fixed_f=0.1", "B:"], "chosen_alternative": "A"})
    return Workspace(entries=(entry,), current_id=1, choices={"advice.view": "alternatives"})


def test_an_alternative_is_renamed_and_edited_and_stays_chosen():
    app = run_page("advice", workspace=two_alternatives())
    keyed(app.text_input, "proposal0.name").input("Low")
    keyed(app.text_input, "proposal0.fixed_f").input("0.05")
    entry = workspace_of(press(app, "Save changes")).current
    assert [each.text for each in saved_proposals(entry)] == ["Low:fixed_f=0.05", "B:"]
    assert chosen_proposal(entry).name == "Low"
    with pytest.raises(engine.InputError, match="already"):
        with_proposal(entry, Proposal("B", {}), "Low")


def test_a_refused_alternative_keeps_what_was_typed():
    app = run_page("advice", workspace=two_alternatives())
    keyed(app.text_input, "proposal.name").input("C")
    keyed(app.text_input, "proposal.other").input("ofl_cv=lots")
    assert press(app, "Add alternative").error
    assert keyed(app.text_input, "proposal.other").value == "ofl_cv=lots"


def test_the_chosen_alternative_is_marked_wherever_they_are_shown(yearclass):
    workspace = two_alternatives()
    assert "A (chosen)" in words_on(run_page("advice", workspace=workspace))
    request = Request("advice", (NEW.edited(SET_M),), {"alternatives": ["A:fixed_f=0.1", "B:"]})
    exhibits = briefing_of(workspace.pinned(Pin(request, "table", "alternatives"))).exhibits
    shown = [each.shown for each in exhibits if each.name == "alternatives"]
    table, chart, pinned = shown
    assert table.headings[1] == pinned.headings[1] == chart.panels[0].title == "A (chosen)"
    asked = "advice", SAMPLES / "simulated_cod_2024", "--alternative", "A:", "--chosen"
    assert "(chosen)" in yearclass.text(*asked, "A")
    assert "No alternative is called" in yearclass.refusal(*asked, "Z")


@pytest.mark.parametrize(
    ("script", "uses_earlier"),
    [("stocks", True), ("briefing", True), ("reference_points", True), ("vpa", False)],
)
def test_a_page_gives_notice_of_the_earlier_stock_only_if_it_uses_it(script, uses_earlier):
    said = words_on(run_page(script, OLD.edited(SET_M), NEW))
    assert said.count("Edited: Simulated cod 2021") == uses_earlier
    assert ("compared with edited inputs" in said) == uses_earlier


def test_a_change_of_rule_does_not_pass_for_the_effect_of_a_what_if():
    def label(stock):
        return large_figures(engine.advice(stock.edited(SET_M)))[1][0][0]

    assert label(NEW).endswith("from the assessed case")
    assert label(NEW.with_settings(rule="north-pacific")).endswith("under its files' rule")
