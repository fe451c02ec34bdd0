"""A link holds the whole workspace, exactly, and old links keep working."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.base.errors import InputError
from engine.stock.edits import ColumnEdit
from engine.stock.stock import Stock
from engine.stock.table import Table
from engine.workspace import link
from engine.workspace.contents import Workspace
from engine.workspace.link import LONGEST_LINK, fingerprint_of, link_text, workspace_from_link
from engine.workspace.packing import packed
from engine.workspace.samples import sample_stock
from engine.workspace.saved import workspace_json
from tests.export.briefing.meeting import after_the_vote, edited, first_visit, pinned

FIRST_RELEASE = (
    "aePkBUyJOG0zhj6-EgOYkHViBYFSLLbaoEKrwkhXIBVXY2AtSCpyNWuwiilq0QhZuFmYJ651aUKJUixn9STmlqaB2A"
    "ihuQanRwjjNOM3UOA2aAhAlp39pUTH-0hNv4QksBlFLO5AA_iIJrbghrYyorQUAYuvdAQ"
)
# Links name these stocks instead of holding them. To change one, add a new folder beside it.
SAMPLES = {
    "bluefish_2017": "eaa9ffff",
    "bluefish_2022": "83f3f53f",
    "haddock_2005": "913ce367",
    "haddock_2017": "84f0c95a",
    "simulated_cod_2021": "8ce8c3c4",
    "simulated_cod_2024": "9cc87748",
    "simulated_informative": "f15f94a0",
    "simulated_one_way": "c6e2c503",
    "simulated_overfished": "12eef479",
    "simulated_three_regions": "504156f8",
    "summer_flounder_2013": "201ed979",
    "summer_flounder_2021": "2dda73e4",
    "witch_flounder": "1c4fdced",
}


def test_a_link_gives_back_the_same_workspace():
    workspace = pinned(after_the_vote(), "refpoints", "chart", "curves", "Þorskur \u9c48")
    workspace = edited(workspace, ColumnEdit("at_age", "weight", 1.1, scale=True))
    own = replace(sample_stock("haddock_2017"), title="Our own", sources=("ours.csv",))
    workspace = workspace.with_stocks([own])
    assert workspace_json(workspace_from_link(link_text(workspace))) == workspace_json(workspace)


@given(
    st.lists(st.floats(0, 1e30) | st.integers(0, 10**17) | st.just(-0.0), min_size=1, max_size=9)
)
def test_every_digit_survives(weights):
    table = Table("at_age", {"age": range(len(weights)), "weight": weights})
    workspace = Workspace().with_stocks([Stock(tables={"at_age": table})])
    assert workspace_json(workspace_from_link(link_text(workspace))) == workspace_json(workspace)


def test_an_upload_that_only_shares_a_samples_name_travels_whole():
    sample = sample_stock("bluefish_2022")
    table = sample.tables["at_age"].changed({"weight": sample.tables["at_age"]["weight"] * 2})
    workspace = Workspace().with_stocks([replace(sample, tables={"at_age": table})])
    assert workspace_from_link(link_text(workspace)).current.stock.tables["at_age"] == table


def test_links_are_short():
    assert len(link_text(first_visit())) < 80
    own = first_visit().with_stocks([replace(sample_stock("bluefish_2022"), title="Ours")])
    assert len(link_text(own)) < 450


def test_a_link_of_the_first_release_still_opens():
    workspace = workspace_from_link(FIRST_RELEASE)
    assert [entry.stock.name for entry in workspace.entries] == ["Bluefish 2022", "Ours"]
    assert workspace.current.stock.tables["at_age"]["weight"].tolist() == [0.2, 4.0]
    assert workspace.pins[0].note == "Kept"


@pytest.mark.parametrize("folder", SAMPLES)
def test_samples_keep_the_numbers_that_links_rely_on(folder):
    assert fingerprint_of(sample_stock(folder)) == SAMPLES[folder]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text[:-9],
        lambda text: text[:30] + text[31:],
        lambda text: text[:30] + ("A" if text[30] != "A" else "B") + text[31:],
        lambda text: "z" + text[1:],
        lambda text: text + "A" * LONGEST_LINK,
        lambda text: "",
        lambda text: "a\u00e9",
        lambda text: "a" + packed("[1]"),
        lambda text: "a" + packed(json.dumps({"stocks": {"0": []}})),
        lambda text: "a" + packed(json.dumps({"stocks": {}})),
    ],
)
def test_a_damaged_link_is_refused(spoil):
    with pytest.raises(InputError, match="The link"):
        workspace_from_link(spoil(link_text(after_the_vote())))


def test_a_sample_that_has_changed_is_refused_rather_than_swapped(monkeypatch):
    text = link_text(first_visit())
    monkeypatch.setattr(link, "known_sample", lambda _: sample_stock("bluefish_2022"))
    with pytest.raises(InputError, match="lacks or has changed"):
        workspace_from_link(text)
