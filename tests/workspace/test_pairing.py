"""The right stocks together."""

import json
from dataclasses import replace
from itertools import combinations, permutations

import pytest

import engine
from engine.stock.kinship import is_same_stock
from engine.workspace.additions import completes, with_tables
from engine.workspace.contents import Entry, Workspace
from engine.workspace.samples import sample_stock, samples
from engine.workspace.saved import workspace_from_json, workspace_json
from tests.pages import keyed, run_page, workspace_of
from tests.support import SHARED, needs_shared


def own(folder, name):
    """A sample's numbers as a user's files."""
    stock = sample_stock(folder)
    return replace(stock, sources=(name,), given={**stock.given, "name": name})


OLD, NEW = own("simulated_cod_2021", "run b"), own("simulated_cod_2024", "final")
HISTORY = OLD.tables["history"].changed({"catch": NEW.series("catch")[: OLD.years.size]})
OLD = replace(OLD, tables={**OLD.tables, "history": HISTORY})
OTHER = own("simulated_overfished", "final 2")


def pair_of(workspace):
    return workspace.earlier and workspace.earlier.stock.name, workspace.current.stock.name


def one_by_one(stocks):
    workspace = Workspace().with_stocks(samples()["simulated_pair"].stocks)
    for stock in stocks:
        workspace = workspace.with_sorted([stock])
    return workspace


@pytest.mark.parametrize("order", list(permutations([OLD, NEW, OTHER])))
def test_files_are_paired_by_their_contents_in_any_order(order):
    for workspace in (one_by_one(order), Workspace().with_sorted(order)):
        expected = (None, "final 2") if order[-1] is OTHER else ("run b", "final")
        assert pair_of(workspace) == expected
        assert [entry.stock for entry in workspace.latest_pairs()] == [OLD, NEW]


def test_removing_never_pairs_strangers():
    workspace = one_by_one([OTHER, OLD, NEW])
    workspace = workspace.without(workspace.current_id)
    assert pair_of(workspace) == (None, "run b")
    workspace = workspace.without(workspace.current_id).with_sorted([own("bluefish_2022", "blue")])
    assert [workspace.with_current(entry.id).earlier_id for entry in workspace.entries] == [
        None,
        1,
        None,
        None,
    ]


def test_tables_without_catches_are_paired_by_name_and_weights():
    for name in ("bluefish", "haddock", "summer_flounder"):
        assert is_same_stock(*samples()[name].stocks)
    assert not is_same_stock(sample_stock("bluefish_2017"), sample_stock("haddock_2017"))
    assert not is_same_stock(own("bluefish_2017", "at_age"), own("haddock_2017", "at_age"))


def test_the_user_corrects_the_grouping():
    app = run_page("stocks", workspace=Workspace().with_sorted([OTHER, OLD, NEW]))
    keyed(app.multiselect, "kin").set_value([]).run()
    assert (pair_of(workspace_of(app)), workspace_of(app).latest_pairs()) == ((None, "final"), [])
    keyed(app.multiselect, "kin").set_value([1]).run()
    workspace = workspace_from_json(workspace_json(workspace_of(app)), "saved")
    assert {entry.id for entry in workspace.family_of(workspace.current)} == {1, 3}


def test_a_workspace_of_release_1_is_grouped_as_it_opens():
    saved = json.loads(workspace_json(Workspace().with_sorted([OLD, OTHER, NEW])))
    for entry in saved["entries"]:
        del entry["family"]
    workspace = workspace_from_json(json.dumps(saved | {"earlier": None}), "saved")
    assert [entry.id for entry in workspace.family_of(workspace.current)] == [1, 3]


def test_a_table_that_a_stock_lacks_joins_it_as_assessed():
    parts = [replace(NEW, tables={name: NEW.tables[name]}) for name in ("catch_at_age", "at_age")]
    entry = Entry(1, parts[0])
    assert completes(parts[1], entry)
    whole = with_tables(entry, parts[1])
    assert not whole.stock.is_edited
    assert not completes(parts[1], whole)
    assert not completes(parts[1].with_settings(name="Another"), entry)
    assert whole.stock.tables == {**parts[0].tables, **parts[1].tables}


@needs_shared
def test_the_corpus_is_sorted_into_its_stocks():
    families = {
        "ss3/flathead_sole_": ("2018", "2020", "2024"),
        "ss3/pacific_hake_": ("2018", "2019"),
        "asap/mackerel_": ("2021", "2023"),
        "taf/gulf_of_maine_cod_": ("2012", "2017"),
        "lowestoft/north_sea_cod_": ("2015", "2016"),
        **dict.fromkeys(["asap/pollock_2017", "taf/icelandic_haddock_2015"], ("",)),
        **dict.fromkeys(
            ["ss3/big_skate_2019", "ss3/black_rockfish_2023", "wham/yellowtail"], ("",)
        ),
    }
    stocks = [
        (family, engine.read_stock(SHARED / "corpus" / (family + year)))
        for family, years in families.items()
        for year in years
    ]
    for (family, one), (other_family, other) in combinations(stocks, 2):
        assert bool(is_same_stock(one, other)) == (family == other_family), (one, other)
