"""What a briefing holds, in what order, and what it records."""

from dataclasses import replace

import pytest

from engine import advice, explain, refpoints
from engine.base.errors import InputError
from engine.export.briefing import arrangement
from engine.export.briefing.contents import MOST_PINS, REMOVED, briefing_of
from engine.export.briefing.outline import main_sections, outline_of
from engine.export.briefing.record import numbers_of
from engine.stock.edits import ColumnEdit, SettingsEdit, TableEdit
from engine.stock.stock import NOT_REFITTED
from engine.stock.table import Table
from engine.workspace.contents import Pin, Workspace
from engine.workspace.request import Request
from engine.workspace.samples import samples
from engine.workspace.saved import workspace_from_json, workspace_json
from tests.export.briefing.meeting import after_the_vote, edited, first_visit, pinned, with_choices

STEP_15 = {"limits_table", "status_table", "limit_change", "alternatives_table", "reconciliation"}
HIGHER_M = ColumnEdit("at_age", "natural_mortality", 0.3)


def keys(workspace):
    return [exhibit.key for exhibit in briefing_of(workspace).exhibits]


def reasons(workspace):
    return {gone.key: gone.reason for gone in briefing_of(workspace).left_out}


def reopened(workspace):
    return workspace_from_json(workspace_json(workspace), "saved")


def alone(stock):
    return Workspace().with_stocks([stock])


def test_with_nothing_pinned_it_holds_what_a_committee_records():
    assert STEP_15 | {"kobe", "rule", "points", "f_change", "size_change"} <= set(
        keys(after_the_vote())
    )


def test_pins_are_added_to_the_standard_exhibits():
    workspace = pinned(after_the_vote(), "refpoints", "chart", "spr_targets")
    assert keys(workspace) == [*keys(after_the_vote()), arrangement.pin_key(workspace.pins[0])]


def test_its_numbers_are_those_of_the_verbs():
    workspace = first_visit()
    earlier, stock = workspace.earlier.stock, workspace.current.stock
    exhibits = {exhibit.key: exhibit for exhibit in briefing_of(workspace).exhibits}
    for key, expected in {
        "limits_table": [advice(stock).to_dict()["years"][1][name] for name in ("ofl", "abc")],
        "limit_change": [explain(earlier, stock, quantity="abc").to_dict()["effects"]["numbers"]],
        "points": [refpoints(stock).to_dict()["f_spr"]["f"]],
    }.items():
        assert set(expected) <= {cell for row in exhibits[key].rows() for cell in row}, key


def test_a_reopened_workspace_gives_every_digit_again():
    workspace = pinned(edited(after_the_vote(), HIGHER_M), "project", "chart", "ssb", seed=7)
    workspace = arrangement.reordered(workspace, keys(workspace)[::-1])
    numbers = numbers_of(briefing_of(workspace))
    assert numbers_of(briefing_of(reopened(workspace))) == numbers
    assert {exhibit["seed"] for exhibit in numbers["exhibits"]} == {None, 1, 7}


def test_a_pin_keeps_the_inputs_it_had_and_the_record_tells_the_states_apart():
    workspace = pinned(edited(first_visit(), HIGHER_M), "refpoints", "chart", "curves")
    workspace = workspace.with_entry(workspace.current.reset())
    briefing = briefing_of(reopened(workspace))
    pin = briefing.exhibits[-1]
    assert pin.result.f_spr.f == refpoints(first_visit().current.stock.edited(HIGHER_M)).f_spr.f
    stocks = {stock["name"]: stock for stock in numbers_of(briefing)["stocks"]}
    assert stocks["Simulated cod 2024"]["edits"] == []
    state = stocks["Simulated cod 2024 (state 2)"]
    assert (state["exhibits"], state["edits"][-1]) == ([pin.label], NOT_REFITTED)
    sections = main_sections(briefing)
    assert "Natural mortality: set to 0.3" in sections[pin.key].blocks[0].text
    *leading, findings = sections["summary"].blocks
    assert not [block for block in leading if "set to 0.3" in block.text]
    assert findings.items[-1].endswith(f"(Simulated cod 2024, edited) [{pin.label}]")


def test_every_edited_cell_is_recorded():
    at_age = first_visit().current.stock.tables["at_age"]
    weights = at_age["weight"] + 0.001 * (at_age["age"] > 2)
    workspace = edited(first_visit(), TableEdit("at_age", at_age.changed({"weight": weights})))
    cells = numbers_of(briefing_of(workspace))["stocks"][0]["edited_cells"]
    assert cells == [
        ["at_age", f"age {age}", "weight", old, new]
        for age, old, new in zip(at_age["age"], at_age["weight"], weights, strict=True)
        if age > 2
    ]


def test_order_notes_and_removals_are_saved():
    workspace = pinned(first_visit(), "refpoints", "table", "spr_targets")
    *standard, pin = keys(workspace)
    workspace = arrangement.reordered(workspace, [pin, *standard])
    workspace = arrangement.annotated(workspace, pin, "For the chair")
    workspace = arrangement.annotated(workspace, "kobe", "Last year is assumed")
    workspace = reopened(arrangement.without(workspace, "rule"))
    assert keys(workspace) == [pin, *(key for key in standard if key != "rule")]
    notes = {each.key: each.note for each in briefing_of(workspace).exhibits if each.note}
    assert notes == {pin: "For the chair", "kobe": "Last year is assumed"}
    assert reasons(workspace)["rule"] == REMOVED
    assert keys(arrangement.put_back(workspace, "rule")) == [pin, *standard]
    assert arrangement.without(workspace, pin).pins == ()


def test_notes_on_one_stock_do_not_follow_to_another():
    workspace = arrangement.annotated(first_visit(), "points", "About cod")
    other = workspace.with_stocks(samples()["bluefish"].stocks)
    assert not any(exhibit.note for exhibit in briefing_of(other).exhibits)


def test_what_is_new_since_the_ordering_finds_its_place():
    workspace = arrangement.reordered(first_visit(), keys(first_visit())[::-1])
    workspace = pinned(workspace, "refpoints", "chart", "spr_targets")
    order = keys(with_choices(workspace, alternatives=["Same:"]))
    assert order[-1].startswith("pin_")
    assert order[order.index("limit_effects") + 1] == "alternatives_table"


def test_a_pin_of_a_standard_exhibit_is_shown_once_in_its_place():
    workspace = pinned(first_visit(), "advice", "chart", "kobe", "Pinned")
    before, after = keys(first_visit()), briefing_of(workspace).exhibits
    assert len(after) == len(before)
    assert after[before.index("kobe")].note == "Pinned"


def test_an_alternative_that_is_refused_does_not_cost_the_limits():
    workspace = with_choices(first_visit(), alternatives=["Odd:no_such_setting=1"])
    assert "limits_table" in keys(workspace)
    assert "no_such_setting" in reasons(workspace)["alternatives_table"]


def test_the_chosen_alternative_comes_with_its_own_limits():
    workspace = after_the_vote()
    steady = advice(workspace.current.stock, fixed_catch=9000).to_dict()["years"]
    expected = [[row[key] for key in ("year", "ofl", "abc", "catch")] for row in steady]
    assert numbers_of(briefing_of(workspace))["chosen_limits"]["rows"] == expected


def test_an_alternative_that_was_removed_is_no_longer_chosen():
    workspace = with_choices(after_the_vote(), alternatives=["Maximum ABC:"])
    assert numbers_of(briefing_of(workspace))["chosen_alternative"] is None


def test_it_says_what_a_stock_cannot_feed():
    workspace = alone(samples()["bluefish"].stocks[-1])
    assert {"points", "curves"} <= set(keys(workspace))
    assert "rule" in reasons(workspace)["limits_table"]
    assert "earlier" in reasons(workspace)["limit_change"]


def test_a_stock_of_official_ofls_gets_its_limits():
    cod = first_visit().current.stock
    official = {"year": [2025, 2026], "ofl": [1000.0, 1100.0], "ssb": [5000.0, 5200.0]}
    given = {"rule": "pacific", "assessment_year": 2023, "unfished_ssb": 10000}
    stock = replace(cod, tables={"official": Table("official", official)}, given=given)
    limits = briefing_of(alone(stock)).exhibits[0]
    assert (limits.key, limits.request.options) == ("limits_table", {"from_official": True})


def test_stocks_without_an_assessment_get_the_simpler_methods():
    cod = first_visit().current.stock
    at_age = {name: column for name, column in cod.tables["at_age"].items() if name != "numbers"}
    by_age = {"at_age": Table("at_age", at_age), "catch_at_age": cod.tables["catch_at_age"]}
    assert "vpa" in keys(alone(replace(cod, tables=by_age)))
    series = replace(cod, tables={"history": cod.tables["history"]})
    assert keys(alone(series)) == ["checklist", "diagnose", "fit", "inspect"]


@pytest.mark.parametrize("name", samples())
def test_every_sample_has_a_briefing(name):
    briefing = briefing_of(Workspace().with_stocks(samples()[name].stocks))
    assert briefing.exhibits
    assert outline_of(briefing).sections[-1].heading == "Appendix: method"


@pytest.mark.parametrize(
    ("verb", "stocks", "options", "name", "reason"),
    [
        ("divine", 1, {}, "curves", "no analysis called"),
        ("refpoints", 1, {}, "pie", "no chart called"),
        ("refpoints", 2, {}, "curves", "damaged"),
        ("refpoints", 1, {"spr_target": 7}, "curves", "spr_target"),
    ],
)
def test_a_pin_that_cannot_be_rebuilt_is_named_with_why(verb, stocks, options, name, reason):
    workspace = first_visit()
    request = Request(verb, (workspace.current.stock,) * stocks, options)
    briefing = briefing_of(replace(workspace, pins=(Pin(request, "chart", name, "Old title"),)))
    assert reason in briefing.left_out[-1].reason
    assert "Old title" in outline_of(briefing).sections[0].blocks[0].text


def test_a_pin_whose_finding_has_changed_says_so():
    workspace = pinned(first_visit(), "refpoints", "chart", "spr_targets")
    workspace = replace(workspace, pins=(replace(workspace.pins[0], title="Something else"),))
    assert "Something else" in briefing_of(workspace).exhibits[-1].warnings[-1]


def test_pins_past_the_limit_are_left_out():
    workspace = alone(samples()["bluefish"].stocks[-1])
    for seed in range(MOST_PINS + 1):
        workspace = pinned(workspace, "inspect", "table", "at_age", seed=seed)
    assert "Too many pins" in briefing_of(workspace).left_out[-1].reason


@pytest.mark.parametrize(
    "saved", [7, [], {"order": 3, "notes": {"kobe": 1}, "removed": [{}], "paper": "x", "title": 0}]
)
def test_damaged_choices_are_ignored(saved):
    workspace = with_choices(first_visit(), briefing=saved, reasons=[1], chosen_alternative={})
    assert numbers_of(briefing_of(workspace)) == numbers_of(briefing_of(first_visit()))


def test_answers_are_reused_until_an_input_changes():
    answers, workspace = {}, first_visit()
    first, again = (briefing_of(workspace, answers).exhibits[0].result for _ in range(2))
    held = len(answers)
    changed = briefing_of(edited(workspace, SettingsEdit.of(ofl_cv=1.5)), answers)
    assert again is first is not changed.exhibits[0].result
    assert len(answers) == held


def test_an_empty_workspace_is_refused():
    with pytest.raises(InputError, match="no stock"):
        briefing_of(Workspace())
