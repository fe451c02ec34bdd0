"""What was written or saved against a release works in every later one.

The files in each release's folder are never changed, unless a number in them is proved wrong.
"""

import json
import runpy
from pathlib import Path

import pytest

import engine
from engine.exhibits import catalogue
from engine.workspace.link import workspace_from_link
from engine.workspace.saved import workspace_from_json, workspace_json
from pages.common.site import PAGES
from tests.pages import run_page
from tests.support import SAMPLES, assert_holds

RELEASES = sorted(Path(__file__).parent.glob("v*"))
SENTENCES = ("warnings", "assumptions", "edits", "stated")
LONGEST_LIST = 2

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def outline(value, with_numbers):
    """An answer's keys, and the start of each of its lists. Sentences may be reworded."""
    if isinstance(value, dict):
        return {k: outline(None if k in SENTENCES else v, with_numbers) for k, v in value.items()}
    if isinstance(value, list):
        return [outline(item, with_numbers) for item in value[:LONGEST_LIST]]
    return value if with_numbers else None


def outline_of(result):
    # Random numbers may differ between processors, so only the keys of such answers are held.
    return outline(result.to_dict(), with_numbers=result.seed is None)


def kept(release, name):
    return json.loads((release / name).read_text(encoding="utf-8"))


def test_its_script_gives_the_same_answers(release, tmp_path):
    results = runpy.run_path(str(release / "script.py"))["answers"](SAMPLES, tmp_path)
    for name, promised in kept(release, "answers.json").items():
        assert_holds(outline_of(results[name]), promised["answer"], 1e-4, 1e-9, name)
        assert set(promised["charts"]) <= set(catalogue.charts(results[name])), name
        assert set(promised["tables"]) <= set(catalogue.listings(results[name])), name


def test_its_names_flags_and_addresses_are_still_there(release, yearclass, capsys):
    promised = kept(release, "interface.json")
    assert set(promised["names"]) <= set(engine.__all__)
    assert set(promised["pages"]) <= {page.script for page in PAGES}
    for command, flags in promised["flags"].items():
        with pytest.raises(SystemExit):
            yearclass.run(command, "--help")
        shared = (
            [] if command in ("serve", "report", "compile") else promised["flags_of_every_verb"]
        )
        assert {*flags, *shared} <= set(capsys.readouterr().out.split()), command


def test_its_workspace_opens_whole(release, yearclass):
    saved = release / "workspace.json"
    workspace = workspace_from_json(saved.read_bytes(), saved.name)
    assert_holds(json.loads(workspace_json(workspace)), kept(release, saved.name))
    for pin, promised in zip(workspace.pins, kept(release, "pins.json"), strict=True):
        assert_holds(outline_of(pin.request.run()), promised, 1e-6, 1e-9, pin.name)
    briefing = json.dumps(yearclass.json("report", saved))
    chosen = workspace.current.choices["chosen_alternative"]
    for words in ("Asked for by the chair", "A steady catch suits the fleet", chosen):
        assert words in briefing
    assert not run_page("advice", workspace=workspace).error


def test_its_link_opens_whole(release):
    promised = kept(release, "link.json")
    opened = json.loads(workspace_json(workspace_from_link(promised["link"])))
    assert_holds(opened, promised["workspace"])
