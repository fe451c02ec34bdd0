"""A link holds what its page needs, and no more."""

from dataclasses import replace

import pytest

from engine import advice, catch_options, read_stock
from engine.workspace.contents import Workspace
from engine.workspace.link import LONGEST_LINK, workspace_from_link
from engine.workspace.request import Request
from engine.workspace.sharing import shared
from tests.export.briefing.meeting import first_visit, on_sample, pinned
from tests.pages import press, run_page, words_on
from tests.support import SHARED, needs_shared


def opened(workspace, page, asked=None, room=LONGEST_LINK):
    return workspace_from_link(shared(workspace, page, asked, room).text)


def names(workspace):
    return [entry.stock.name for entry in workspace.entries]


def own(workspace):
    """As if uploaded: a sample travels by its name alone."""
    return Workspace().with_stocks(replace(e.stock, sources=("ours",)) for e in workspace.entries)


def test_other_stocks_and_pins_stay_behind():
    both = on_sample("bluefish").with_stocks(e.stock for e in first_visit().entries)
    both = pinned(both, "refpoints", "chart", "curves")
    for page, entries, pins in (("advice", 2, 0), ("briefing", 2, 1), ("", 4, 1)):
        there = opened(both, page)
        assert (names(there), len(there.pins)) == (names(both)[-entries:], pins)
        assert there.earlier.stock.name == "Simulated cod 2021"


def test_runs_go_only_to_the_pages_that_use_them():
    runs = on_sample("simulated_runs")
    assert names(opened(runs, "compare")) == names(opened(runs, "briefing")) == names(runs)
    assert names(opened(runs, "advice")) == [runs.current.stock.name]
    low = runs.with_current(runs.runs_of(runs.current)[0].id)
    assert opened(low, "advice").current.stock.name == low.current.stock.name


def test_the_earlier_assessment_gives_way_unless_the_page_uses_it():
    pair = own(first_visit())
    room = len(shared(pair, "advice", None, 10**6).text) - 1
    assert names(opened(pair, "vpa", room=room)) == ["Simulated cod 2024"]
    asked = Request("explain", (pair.earlier.stock, pair.current.stock), {})
    assert names(shared(pair, "vpa", asked, room).workspace) == names(pair)
    assert len(shared(pair, "why_it_changed", None, room).text) > room


def test_the_past_by_age_is_left_out_only_if_no_number_moves():
    whole = own(on_sample("simulated_ices"))
    stock, room = whole.current.stock, len(shared(whole, "advice", None, 10**6).text) - 1
    copy = opened(whole, "advice", Request("advice", (stock,), {}), room).current.stock
    assert copy.tables["by_year"].rows < stock.tables["by_year"].rows
    assert advice(copy).to_dict()["years"] == advice(stock).to_dict()["years"]
    assert "came by a link" in copy.warnings[-1]
    assert not shared(whole, "advice", Request("trends", (stock,), {}), room).is_abridged


@pytest.mark.parametrize(
    ("page", "said"), [("advice", "It leaves out the other"), ("briefing", "too long for a link")]
)
def test_the_dialog_says_what_it_gives_and_why(page, said):
    words = words_on(press(run_page(page, workspace=own(first_visit())), "Share"))
    assert said in words
    assert "remove the stocks" not in words


@needs_shared
def test_north_sea_soles_catch_options_fit_a_link():
    sole = read_stock(SHARED / "corpus" / "flr" / "north_sea_sole_2023")
    asked = Request("catch_options", (sole,), {})
    copy = opened(Workspace().with_stocks([sole]), "catch_options", asked).current.stock
    assert catch_options(copy).to_dict()["options"] == asked.run().to_dict()["options"]
