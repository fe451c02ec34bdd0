"""Settings, edits, and the workspace that keeps them."""

import json
from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.export.stock_files import at_age_template, template_workbook, template_zip, write_stock
from engine.loading.read import read_files
from engine.readers.files import File
from engine.readers.reading import ReadOptions
from engine.stock.edits import ColumnEdit, SettingsEdit, TableEdit
from engine.stock.settings import SETTINGS, read_setting, setting_text
from engine.stock.stock import NOT_REFITTED
from engine.workspace.contents import Entry, Pin, Workspace
from engine.workspace.packing import packed, unpacked
from engine.workspace.request import Request
from engine.workspace.samples import sample_stock, samples
from engine.workspace.saved import workspace_from_json, workspace_json
from tests.simulator import sample_pair, simulate, three_regions

SET_M = ColumnEdit("at_age", "natural_mortality", 0.09)
FOLDERS = sorted({folder for sample in samples().values() for folder in sample.folders})


@pytest.fixture
def cod():
    return sample_stock("simulated_cod_2024")


def test_a_stock_cannot_be_changed_in_place(cod):
    with pytest.raises(ValueError, match="read-only"):
        cod.tables["at_age"]["weight"][0] = 1
    with pytest.raises(TypeError):
        cod.given["spr_target"] = 0.1


@pytest.mark.parametrize("name", [n for n, each in SETTINGS.items() if each.default is not None])
def test_a_default_reads_back_from_its_text(name):
    default = SETTINGS[name].default
    assert read_setting(name, setting_text(name, default)) == default


def test_an_f_of_higher_rank_beats_a_catch_and_an_empty_value_clears(cod):
    assert cod.with_settings(current_f=0.1).settings.current_catch is None
    assert cod.with_settings(current_f=0.1, current_catch=5).settings.current_catch == 5
    assert cod.with_settings(steepness="").settings.steepness is None
    assert cod.with_settings(m_before_spawning=None).settings.m_before_spawning == 0


@pytest.mark.parametrize(
    "settings",
    [
        {"expected_catch": "35,000"},
        {"simulations": 100_001},
        {"seed": 1.5},
        {"spr_target": float("nan")},
        {"fit_years": "2015-1996"},
        {"k_prior": "uniform:9,1"},
        {"plus_group": "maybe"},
        {"spr_targt": 0.3},
    ],
)
def test_a_bad_setting_is_refused_by_name(cod, settings):
    with pytest.raises(engine.InputError, match=next(iter(settings))):
        cod.with_settings(**settings)


def test_edits_are_described_by_their_net_effect(cod):
    assert not cod.with_settings(seed=5, rule="ices", spr_target=0.4).is_edited
    doubled = ColumnEdit("at_age", "weight", 2, scale=True)
    assert not cod.edited(doubled, replace(doubled, amount=0.5)).is_edited
    assert cod.edited(SET_M, doubled).with_settings(spr_target=0.3).edit_notes == (
        "[[at_age.weight]]: multiplied by 2.",
        "[[at_age.natural_mortality]]: set to 0.09 in every row.",
        "SPR target changed from 0.4 to 0.3.",
        NOT_REFITTED,
    )


def test_a_long_run_of_edits_is_folded_without_changing_the_stock(cod):
    entry, stock = (
        Entry(1, cod).edited(SettingsEdit.of(current_f=0.2)),
        cod.with_settings(current_f=0.2),
    )
    for step in range(250):
        edit = ColumnEdit("at_age", "weight", 1 + step * 1e-5, scale=True)
        entry, stock = entry.edited(edit), stock.edited(edit)
    assert len(entry.stock.edits) <= 41
    assert entry.stock.digest == stock.digest


def full_workspace():
    odd = simulate().stock("=1+1 <b>$x$</b>", k_prior="lognormal:1,9", fit_years="1990-2000")
    workspace = Workspace(choices={"view": "msy"}).with_stocks([three_regions(), odd])
    table = odd.tables["at_age"].changed({"weight": odd.tables["at_age"]["weight"] / 3})
    entry = workspace.current.edited(SET_M, TableEdit("at_age", table), TableEdit("history", None))
    pin = Pin(
        Request("refpoints", (entry.stock,), {"spr_target": 0.3}), "chart", "curves", "", "Why"
    )
    return replace(workspace.with_entry(entry.edited(SettingsEdit.of(steepness=""))), pins=(pin,))


def test_a_workspace_reopens_to_the_last_digit():
    saved = full_workspace()
    opened = workspace_from_json(workspace_json(saved), "saved.json")
    assert workspace_json(opened) == workspace_json(saved)
    assert opened.pins[0].request.run().to_dict() == saved.pins[0].request.run().to_dict()
    assert not opened.current.reset().stock.is_edited


def test_a_pin_outlives_its_stock():
    saved = full_workspace()
    opened = workspace_from_json(workspace_json(saved.without(saved.current_id)), "saved.json")
    assert opened.pins[0].request.run().f_spr.spr == pytest.approx(0.3)


def test_damaged_and_newer_workspaces_are_refused():
    text = workspace_json(full_workspace())
    with pytest.raises(engine.InputError, match=r"saved\.json.*damaged"):
        workspace_from_json(text[:-40], "saved.json")
    with pytest.raises(engine.InputError, match="newer"):
        workspace_from_json(json.dumps(json.loads(text) | {"version": 99}), "saved.json")
    assert unpacked(packed(text), "The link") == text.encode()
    with pytest.raises(engine.InputError, match="cut short"):
        unpacked(packed(text)[:-20], "The link")


def test_a_saved_request_cannot_write_files(cod, tmp_path):
    with pytest.raises(engine.InputError, match="save"):
        Request("vpa", (cod,), {"save": str(tmp_path / "out")}).run()
    assert not (tmp_path / "out").exists()


def test_each_stock_comes_back_with_its_own_earlier_one():
    workspace = Workspace().with_stocks(samples()["bluefish"].stocks)
    workspace = workspace.with_stocks(samples()["haddock"].stocks)
    assert workspace.with_current(2).earlier.stock.name == "Bluefish 2017"
    assert len(workspace.with_stocks(samples()["bluefish"].stocks).entries) == 4


@pytest.mark.parametrize("target", ["folder", "stock.zip", "stock.xlsx"])
def test_a_stock_written_out_reads_back_the_same(tmp_path, target):
    for at, stock in enumerate(entry.stock.assessed for entry in full_workspace().entries):
        write_stock(stock, tmp_path / str(at) / target)
        again = engine.read_stock(tmp_path / str(at) / target)
        assert (again.tables, again.given) == (stock.tables, stock.given)


def test_an_edited_stock_is_written_out_as_edited(cod, tmp_path):
    write_stock(cod.edited(SET_M), tmp_path)
    assert engine.read_stock(tmp_path).name == "Simulated cod 2024 (edited)"


@pytest.mark.parametrize("template", [at_age_template, template_workbook, template_zip])
def test_a_template_reads_without_a_warning(template):
    stock = read_files([File("template", template())], ReadOptions())
    assert stock.warnings == ()
    assert engine.refpoints(stock).f_spr.f > 0


@pytest.mark.parametrize("folder", FOLDERS)
def test_samples_read_cleanly_and_simulated_ones_say_so(folder):
    stock = sample_stock(folder)
    assert stock.warnings == ()
    assert ("simulated" in folder) == ("simulated" in stock.name.lower())


def test_the_simulated_samples_are_the_simulators():
    for folder, stock in (sample_pair() | {"simulated_three_regions": three_regions()}).items():
        for name, table in stock.tables.items():
            for column in table.value_columns:
                np.testing.assert_allclose(
                    sample_stock(folder).tables[name][column], table[column], 1e-4
                )
