"""The workspace outlives its tab and the browser, and a failed write costs nothing older."""

import copy
import json
from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

from engine.stock.table import Table
from engine.workspace.contents import Workspace
from engine.workspace.packing import packed
from engine.workspace.samples import sample_stock
from engine.workspace.saved import workspace_json
from tests.browser.driver import Server, Tab
from tests.support import ROOT

RELEASE_1 = ROOT / "tests/releases/v1"
RECORDS = """() => new Promise((resolve) => {
  indexedDB.open("yearclass").onsuccess = ({ target: { result } }) => {
    const all = result.transaction("records").objectStore("records").getAll();
    all.onsuccess = () => { result.close(); resolve(all.result.map((record) => record.title)); };
  };
})"""


def another(tab):
    """A second tab of the same browser."""
    other = copy.copy(tab)
    other.page = tab.context.new_page()
    return other


def reloaded(tab):
    tab.page.evaluate("window.yearclassMirror.queue")
    tab.page.reload()
    return tab.settle()


def large_workspace(path, draws):
    cod = sample_stock("simulated_cod_2024")
    ages = cod.tables["at_age"]["age"]
    numbers = np.random.default_rng(1).lognormal(8, 1, draws * ages.size)
    columns = {"draw": np.arange(draws).repeat(ages.size), "age": np.tile(ages, draws)}
    tables = {**cod.tables, "draws": Table("draws", columns | {"numbers": numbers})}
    large = replace(cod, tables=tables, given={**cod.given, "name": "Large"})
    path.write_text(workspace_json(Workspace().with_stocks([large])))
    return path


def test_a_new_tab_carries_on_and_two_tabs_keep_their_own(tab):
    tab.visit("/reference_points").type("SPR target", 0.35)
    second = another(tab).visit("/reference_points")
    assert "F35%" in second.title()
    second.type("SPR target", 0.3)
    assert "F35%" in reloaded(tab).title()
    tab.type("SPR target", 0.5)
    assert "F30%" in reloaded(second).title()
    assert "F35%" in reloaded(tab).click("Undo").title()


def test_work_outlives_the_browser(browser, server, tmp_path):
    for expected in ("F40%", "F35%"):
        tab = Tab(browser, server, profile=tmp_path).visit("/reference_points")
        assert expected in tab.title()
        tab.type("SPR target", 0.35).context.close()


def test_starting_afresh_going_back_and_forgetting(tab):
    tab.visit("/reference_points").type("SPR target", 0.35)
    assert "F40%" in tab.click("Recent").click("Start afresh").title()
    reloaded(tab).click("Recent").page.get_by_role("button", name="cod 2024, edited").click()
    expect(tab.page.locator(".yc-edited")).to_be_visible()
    assert "F35%" in tab.settle().title()
    tab.click("Recent").click("Forget on this computer").click("Forget them all")
    assert tab.page.evaluate(RECORDS) == ["Simulated cod 2024, 1 other assessment"]
    assert "F40%" in reloaded(tab).title()
    assert not tab.page.get_by_role("button", name="Undo").count()


def test_a_server_started_on_files_opens_on_them(browser):
    with Server() as server:
        tab = Tab(browser, server).visit("/reference_points").type("SPR target", 0.35)
        tab.page.goto("about:blank")
        server.stop()
        server.arguments.insert(0, str(ROOT / "sample_stocks/bluefish_2022"))
        server.start()
        assert "Bluefish 2022" in another(tab).visit().text()
        tab.context.close()


def test_a_workspace_of_20_mb_survives_a_reload(tab, tmp_path):
    path = large_workspace(tmp_path / "large.json", 70_000)
    assert path.stat().st_size > 20e6
    tab.visit().upload(path).what_if("Natural mortality", 0.4)
    assert "could not keep" not in tab.text()
    assert "Large" in reloaded(tab).text()
    assert "set to 0.4" in tab.text()


def test_a_failed_write_leaves_the_last_good_copy_and_says_so(browser, server, tmp_path):
    tab = Tab(browser, server)
    quota = {"origin": server.url, "quotaSize": 600_000}
    storage = tab.context.new_cdp_session(tab.page)
    storage.send("Storage.overrideQuotaForOrigin", quota)
    tab.visit().what_if("Natural mortality", 0.4)
    tab.upload(large_workspace(tmp_path / "large.json", 10_000))
    expect(tab.page.get_by_text("could not keep your latest changes")).to_be_visible()
    # The browser is slow to give back the room that a failed write took.
    storage.send("Storage.overrideQuotaForOrigin", quota | {"quotaSize": 10**8})
    assert "set to 0.4" in reloaded(tab).text()
    assert "could not keep" not in tab.text()
    tab.context.close()


def test_what_a_tab_of_release_1_holds_still_opens(tab):
    saved = json.loads((RELEASE_1 / "workspace.json").read_text(encoding="utf-8"))
    parts = {"yearclass:stocks": packed(json.dumps(saved.pop("stocks")))}
    parts["yearclass:state"] = packed(json.dumps(saved))
    tab.page.goto(tab.url + "/_stcore/health")
    tab.page.evaluate("parts => Object.assign(sessionStorage, parts) && 0", parts)
    for _ in range(2):
        assert "Asked for by the chair" in tab.visit("/briefing").text()
