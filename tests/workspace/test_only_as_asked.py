"""Pastes, grids and forms change what was typed, and nothing else."""

from dataclasses import replace

import numpy as np
import pytest
from streamlit.runtime.state.session_state import SessionState, WStates

import engine
from engine.equilibrium.allocation import fleets_taking, shares_now
from engine.stock.changes import merged
from engine.stock.edits import SettingsEdit, TableEdit
from engine.stock.movement import movement_with
from engine.stock.table import Table
from engine.workspace import grid
from engine.workspace.additions import read_again, what_would_change
from engine.workspace.contents import Entry
from engine.workspace.samples import sample_stock, samples
from engine.workspace.saved import workspace_json
from pages.common.site import PAGES
from pages.common.state import SESSION
from tests.pages import keyed, press, run_page, words_on, workspace_of
from tests.readers import invented
from tests.readers.reading import read

COD, REGIONS = sample_stock("simulated_cod_2024"), sample_stock("simulated_three_regions")


def pasted(cells):
    app = run_page("stocks", COD)
    keyed(app.text_area, "paste.cells").input(cells)
    return press(app, "Put into the current stock")


def test_a_pasted_column_is_announced_and_then_merged():
    app = pasted("Age\tM\n1\t0.5\n2\t0.4")
    assert "to 0.5; age 2 from" in words_on(app)
    assert not workspace_of(app).current.stock.edits
    table = workspace_of(press(app, "Put it in")).current.stock.tables["at_age"]
    old = COD.tables["at_age"]
    assert table == old.changed({"natural_mortality": [0.5, 0.4, *old["natural_mortality"][2:]]})


def test_one_new_year_of_catch_joins_the_others():
    stock = workspace_of(press(pasted("Year\tCatch\n2025\t7000"), "Put it in")).current.stock
    np.testing.assert_array_equal(stock.series("catch"), [*COD.series("catch"), 7000])
    assert stock.edit_notes[0] == "[[history.catch]]: year 2025 from blank to 7000."


def test_a_paste_that_moves_the_terminal_year_says_so():
    undated = Entry(1, replace(COD, given={**COD.given, "terminal_year": None}))
    said = what_would_change(undated, read({"new.csv": "year,catch\n2025,7000\n"}))
    assert "moves from 2024 to 2025" in said[-1]


def test_rows_without_a_key_stand_for_all_its_values():
    both = Table("at_age", {"sex": list("ffmm"), "age": [1, 2, 1, 2], "weight": [1, 2, 3, 4]})
    one = Table("at_age", {"age": [2, 3], "weight": [7, 8]})
    assert merged(both, one)["weight"].tolist() == [1, 7, 8, 3, 7, 8]
    with pytest.raises(engine.InputError, match="is by sex"):
        merged(one, both)


def test_a_factor_multiplies_once():
    app = run_page("stocks", COD, choices={"stocks.view": "tables"})
    keyed(app.text_input, "column.factor").input("2")
    press(press(app, "Apply to column"), "Apply to column")
    assert workspace_of(app).current.stock.edit_notes[:-1] == (
        "[[at_age.weight]]: multiplied by 2.",
    )
    assert not app.error


def typed(entry, row, **cells):
    rows = grid.rows_of(entry, "at_age")
    rows[row : row + 1] = [(rows[row] if row < len(rows) else {}) | cells]
    return grid.retyped(entry, "at_age", rows)


@pytest.mark.parametrize(
    ("row", "column", "slip"),
    [
        (1, "weight", "abc"),
        (1, "maturity", "45"),
        (1, "age", "2x"),
        (1, "age", "3"),
        (99, "weight", "9"),
    ],
)
def test_a_slip_is_marked_and_good_edits_around_it_hold(row, column, slip):
    entry = typed(typed(Entry(1, COD), 0, weight="0.5"), row, **{column: slip})
    entry = typed(entry, 4, weight="7")
    weights = COD.tables["at_age"]["weight"].copy()
    weights[[0, 4]] = 0.5, 7
    assert entry.stock.tables["at_age"] == COD.tables["at_age"].changed({"weight": weights})
    marked = [
        at
        for at, cells in enumerate(grid.rows_of(entry, "at_age"))
        if grid.MARK in str(cells.values())
    ]
    assert len(marked) == 1
    assert slip in str(grid.rows_of(entry, "at_age")[marked[0]])
    assert "row" in grid.slips_of(entry, "at_age").message


def test_a_mended_slip_is_gone():
    entry = typed(typed(Entry(1, COD), 1, weight="abc"), 1, weight="0,25")
    assert (grid.slips_of(entry, "at_age"), entry.stock.tables["at_age"]["weight"][1]) == (
        None,
        0.25,
    )


def test_one_changed_flow_lists_itself_and_those_that_stay():
    table = REGIONS.tables["movement"]
    rounded = replace(
        REGIONS,
        tables={
            **REGIONS.tables,
            "movement": table.changed({"proportion": table["proportion"] * 0.999}),
        },
    )
    after = movement_with(rounded, 0, {(0, 1): "0.2"})
    before = dict(zip(table.row_keys(), rounded.tables["movement"]["proportion"], strict=True))
    changed = [
        k[-2:]
        for k, p in zip(after.row_keys(), after["proportion"], strict=True)
        if p != before.get(k, 0)
    ]
    first, second = REGIONS.axes.regions[:2]
    assert sorted(changed) == sorted([(first, first), (first, second)])


def test_a_number_on_the_movement_diagonal_is_never_ignored():
    with pytest.raises(engine.InputError, match=r"staying .* cannot be 0.123"):
        movement_with(REGIONS, 0, {(0, 0): "0.123"})


def test_unchanged_fleet_shares_change_nothing():
    app = press(run_page("reference_points", REGIONS), "Apply shares")
    assert workspace_of(app).current.stock is REGIONS
    now = dict(zip(REGIONS.axes.fleets, shares_now(REGIONS, "target"), strict=True))
    assert fleets_taking(REGIONS, now) is REGIONS.tables["fleets"]


def test_reading_again_keeps_edits_without_hiding_the_new_reading():
    first, second = read(invented.taf()), read(invented.taf(), average_years=1)
    weights = first.tables["at_age"]["weight"].copy()
    weights[0] = 9
    cell = TableEdit("at_age", first.tables["at_age"].changed({"weight": weights}))
    entry = Entry(1, first, {"reasons": "Ours"}).edited(cell, SettingsEdit.of(rule="ices"))
    again, said = read_again(entry, second)
    assert again.stock.tables["at_age"]["weight"].tolist() == [
        9,
        *second.tables["at_age"]["weight"][1:],
    ]
    assert (again.choices, again.stock.settings.rule, "kept" in said) == (
        entry.choices,
        "ices",
        True,
    )
    folded, said = read_again(entry, read(invented.taf(), plus_age=3))
    assert (folded.stock.is_edited, folded.stock.settings.rule, "taken back" in said) == (
        False,
        "ices",
        True,
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.script)
@pytest.mark.parametrize("sample", ["simulated_official", "simulated_pair"])
def test_a_widget_that_reports_its_own_value_changes_nothing(page, sample, monkeypatch):
    """Streamlit calls every widget back when a typed box is left for another page."""

    def is_no_button(state, id):
        known = state._new_widget_state.widget_metadata.get(id)
        return known is not None and "trigger" not in known.value_type

    views = {"stocks.view": "tables", "advice.view": "limits"}
    app = run_page(page.script, *samples()[sample].stocks, choices=views)
    before = workspace_json(workspace_of(app))
    monkeypatch.setattr(SessionState, "_widget_changed", is_no_button)
    assert workspace_json(workspace_of(app.run())) == before
    assert not app.session_state[SESSION].history.past


def test_a_figure_typed_for_one_stock_never_lands_on_the_next(monkeypatch):
    """While the server is busy, a typed box and a change of stock arrive together."""
    in_order = WStates.__iter__
    monkeypatch.setattr(
        WStates, "__iter__", lambda self: iter(sorted(in_order(self), key=lambda id: "spr" in id))
    )
    app = run_page("reference_points", REGIONS, COD)
    keyed(app.text_input, "page.setting.spr_target").input("0.25")
    keyed(app.selectbox, "current").set_value(1).run()
    assert workspace_of(app).current.stock is REGIONS
