import io
import json
import zipfile

import pytest

from engine.base import progress
from engine.base.errors import InputError
from engine.readers.files import File
from engine.readers.reading import ReadOptions
from engine.workspace.contents import BASE_UNSURE, Workspace
from engine.workspace.runs import peel_year_of, shared_settings
from engine.workspace.saved import workspace_from_json, workspace_json
from engine.workspace.uploads import opened
from tests.council.runs.stocks import BASE, HIGH, LOW, PEELS, SAMPLE, own
from tests.support import SAMPLES, SHARED, needs_shared


def sorted_as(*names):
    return Workspace().with_sorted(map(own, (LOW, BASE, HIGH), names))


def roles(workspace):
    base = workspace.current
    return base.stock.name, len(workspace.runs_of(base)), BASE_UNSURE in base.choices


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, path in files.items():
            archive.write(path, name)
    return [File("runs.zip", packed.getvalue())]


@pytest.mark.parametrize(
    ("names", "base", "is_unsure"),
    [
        (("low", "base", "high"), "base", False),
        (("base_lowM", "base", "base_highM"), "base", False),
        (("lowM", "run 7", "highM"), "run 7", False),
        (("retro-1", "retro0", "retro-2"), "retro0", False),
        (("a", "Reference model", "c"), "Reference model", False),
        (("a", "b", "c"), "a", True),
    ],
)
def test_runs_are_no_chain_and_their_names_may_tell_the_base(names, base, is_unsure):
    workspace = sorted_as(*names)
    assert roles(workspace) == (base, 2, is_unsure)
    assert (workspace.earlier, workspace.family_of(workspace.current)) == (
        None,
        [workspace.current],
    )


def test_unnamed_peels_are_told_from_dated_assessments():
    stocks = [*PEELS[-2:], BASE]
    assert roles(Workspace().with_sorted(map(own, stocks, "abc"))) == ("c", 2, False)
    chain = Workspace().with_sorted(map(own, stocks, ("fish 2022", "fish 2023", "fish 2024")))
    assert (roles(chain), chain.earlier.stock.name) == (("fish 2024", 0, False), "fish 2023")


def test_two_runs_are_a_pair_and_an_earlier_assessment_stays_beside_several():
    assert Workspace().with_sorted([own(LOW, "a"), own(BASE, "b")]).earlier.stock.name == "a"
    stocks = [own(PEELS[0], "fish 2019"), *map(own, (BASE, LOW, HIGH), ("base", "low", "high"))]
    workspace = Workspace().with_sorted(stocks)
    assert (roles(workspace), workspace.earlier.stock.name) == (("base", 2, False), "fish 2019")


def test_the_base_is_changed_saved_and_removed():
    workspace = workspace_from_json(workspace_json(sorted_as("a", "b", "c").with_base(2)), "saved")
    assert roles(workspace) == ("b", 2, False)
    assert roles(workspace.with_current(3).without(3)) == ("b", 1, False)
    assert roles(workspace.without(2)) == ("a", 1, True)


def test_a_saved_run_without_its_base_is_damaged():
    saved = json.loads(workspace_json(sorted_as("a", "b", "c")))
    saved["entries"][1]["run_of"] = 9
    with pytest.raises(InputError, match="damaged"):
        workspace_from_json(json.dumps(saved), "saved")


def test_opening_the_sample_twice_changes_nothing():
    workspace = Workspace().with_stocks(SAMPLE).with_stocks(SAMPLE)
    assert (roles(workspace), workspace.earlier) == ((BASE.name, 7, False), None)


def test_only_policy_is_shared_among_runs():
    base = BASE.with_settings(p_star=0.4, retro_rho=0.2, ssb_msy=9, name="x", advice_years=None)
    assert shared_settings(base, [LOW]) == {"rule": "pacific", "p_star": "0.4", "advice_years": ""}
    agreed = BASE.with_settings(expected_catch=[3000])
    assert ["expected_catch" in shared_settings(agreed, [run]) for run in (LOW, PEELS[0])] == [
        True,
        False,
    ]


def test_a_zip_of_runs_is_read_with_progress():
    paths = SAMPLES.glob("simulated_runs_*/*.csv")
    steps = []
    with progress.watched_by(lambda share, step: steps.append(step)):
        files = zipped({f"all/{path.parent.name}/{path.name}": path for path in paths})
        workspace = opened(Workspace(), files, ReadOptions())
    assert roles(workspace) == (BASE.name, 7, False)
    assert "Reading 8 of 8" in steps


@needs_shared
def test_stock_synthesis_peels_beside_their_bases_report():
    corpus = SHARED / "corpus" / "ss3"
    files = {
        f"model/{path.name}": path for path in (corpus / "black_rockfish_2023").glob("Report*")
    }
    for n in range(1, 6):
        files[f"model/retro/retro-{n}/ss_summary.sso"] = (
            corpus / f"black_rockfish_peels/peel_{n}/ss_summary.sso"
        )
    workspace = opened(Workspace(), zipped(files), ReadOptions())
    base = workspace.current
    assert base.stock.has("at_age", "numbers")
    assert [peel_year_of(base, run) for run in workspace.runs_of(base)] == [*range(2021, 2016, -1)]
