"""Undo, Redo, saving and reopening, in any order."""

import json
import random
from dataclasses import replace

import pytest

import engine
from engine.stock.edits import ColumnEdit, SettingsEdit, TableEdit
from engine.stock.table import Table
from engine.workspace.contents import Pin, Workspace
from engine.workspace.history import MOST_STEPS, History, copy_of, history_from
from engine.workspace.packing import packed
from engine.workspace.request import Request
from engine.workspace.samples import sample_stock, samples
from engine.workspace.saved import workspace_from_json, workspace_json
from tests.pages import keyed, press, run_page, workspace_of

PAIR = samples()["simulated_pair"].stocks


def random_edit(draw, stock):
    at_age, amount = stock.tables["at_age"], round(draw.uniform(0.3, 0.9), 3)
    return draw.choice(
        [
            ColumnEdit("at_age", "weight", amount, scale=True),
            ColumnEdit("", "natural_mortality", amount),
            TableEdit("at_age", at_age.changed({"maturity": at_age["maturity"] * amount})),
            TableEdit("official", Table("official", {"year": [2025], "abc": [amount]})),
            SettingsEdit.of(steepness=amount),
            SettingsEdit.of(current_f=draw.choice([amount, None])),
            SettingsEdit.of(current_catch=draw.choice([amount, None])),
            SettingsEdit.of(rule=draw.choice(["pacific", "ices"])),
        ]
    )


def random_change(draw, workspace):
    if (entry := workspace.current) is None or draw.random() < 0.1:
        return workspace.with_stocks(samples()[draw.choice(["bluefish", "simulated_pair"])].stocks)
    if draw.random() < 0.7:
        edit = random_edit(draw, entry.stock)
        changed = workspace.edited(edit)
        plain = entry.stock.edited(edit)  # with no edit folded or dropped
        assert changed.current.stock.same_as(plain)
        assert changed.current.stock.without_what_ifs.same_as(plain.without_what_ifs)
        return changed
    pin = Pin(Request("refpoints", (entry.stock,), {}), "chart", "curves", note="A note")
    return draw.choice(
        [
            workspace.without(entry.id),
            workspace.pinned(pin),
            replace(workspace, pins=workspace.pins[1:]),
            workspace.with_entry(entry.reset()),
            workspace.with_entry(entry.choosing(reasons=str(draw.random()))),
        ]
    )


@pytest.mark.parametrize("seed", range(6))
def test_random_edits_undos_redos_saves_and_reopenings(seed):
    """Against a plain list of saved files and a place in it."""
    draw, history = random.Random(seed), History(Workspace().with_stocks(PAIR))
    files, at, browser = [workspace_json(history.present)], 0, {}
    for _ in range(120):
        move = draw.choice(["change"] * 5 + ["undo", "undo", "redo", "reload", "reopen"])
        if move == "change":
            history = history.after("a step", random_change(draw, history.present))
            if (file := workspace_json(history.present)) != files[at]:
                files = [*files[: at + 1], file][-MOST_STEPS - 1 :]
                at = len(files) - 1
        elif move == "undo":
            history, at = history.undone(), max(at - 1, 0)
        elif move == "redo":
            history, at = history.redone(), min(at + 1, len(files) - 1)
        elif move == "reopen":
            history = history.viewing(workspace_from_json(files[at], "saved"))
        copy = copy_of(history, browser)
        browser = {name: (browser | copy.parts)[name] for name in copy.names}
        if move == "reload":
            history = history_from(copy.head, browser)
        assert workspace_json(history.present) == files[at]
        assert (len(history.past), len(history.future)) == (at, len(files) - 1 - at)


def test_undo_leaves_the_view_alone_and_returns_to_the_stock_that_was_changed():
    history = History(Workspace().with_stocks(PAIR))
    history = history.after("M", history.present.edited(SettingsEdit.of(steepness=0.5)))
    history = history.viewing(replace(history.present.with_current(1), choices={"view": "msy"}))
    undone = history.undone().present
    assert (undone.current_id, undone.choices, undone.current.stock.edits) == (
        2,
        {"view": "msy"},
        (),
    )


def test_a_damaged_step_does_not_cost_the_present():
    history = History(Workspace().with_stocks(PAIR))
    copy = copy_of(history.after("removing", history.present.without(1)))
    lost = history_from(copy.head, copy.parts | {PAIR[0].digest: packed("{")})
    assert (len(lost.present.entries), lost.past) == (1, ())
    with pytest.raises(engine.InputError, match="in this browser"):
        history_from(copy.head, {})


def test_undo_names_its_step_and_covers_removing_stocks():
    app = run_page("stocks", *PAIR)
    press(press(app, "Remove from the workspace"), "Remove from the workspace")
    assert workspace_of(app).entries == ()
    assert app.button("undo").label.startswith("Undo\\: removing Simulated cod")
    assert workspace_of(press(press(app, "Undo"), "Undo")).earlier.stock is PAIR[0]
    assert len(workspace_of(press(app, "Redo")).entries) == 1


def test_a_refusal_outlasts_tabbing_to_the_next_box():
    app = run_page("advice", *PAIR, choices={"advice.view": "official"})
    keyed(app.text_input, "advice.official.ofl.2025").input("lots").run()
    keyed(app.text_input, "advice.official.abc.2025").input("5").run()
    assert "lots" in app.error[0].value
    assert not keyed(app.text_input, "advice.official.ofl.2025").input("6").run().error


def test_edits_that_release_1_had_reset_can_be_brought_back():
    saved = json.loads(workspace_json(Workspace().with_stocks([sample_stock("bluefish_2022")])))
    saved["entries"][0]["before_reset"] = [{"settings": {"spr_target": 0.3}}]
    app = run_page("reference_points", workspace=workspace_from_json(json.dumps(saved), "saved"))
    assert workspace_of(press(app, "Bring back edits")).current.stock.settings.spr_target == 0.3
