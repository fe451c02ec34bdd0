"""A zip of runs, from the first page to an adjusted limit."""

import zipfile

from tests.support import SAMPLES


def test_drop_runs_then_adjust_for_rho_and_reload(tab, tmp_path):
    with zipfile.ZipFile(tmp_path / "runs.zip", "w") as archive:
        for path in SAMPLES.glob("simulated_runs_*/*.csv"):
            archive.write(path, f"{path.parent.name}/{path.name}")
    assert "8 runs of one assessment" in tab.visit().upload(tmp_path / "runs.zip").text()
    assert "Mohn's rho of SSB is +0." in tab.go("Other runs").click("Retrospective").title()
    assert "Nothing is adjusted" in tab.text()
    tab.click("Adjust for this rho")
    assert "Advice is adjusted for a rho" in tab.visit("/compare").text()
    assert "Nothing is adjusted" in tab.click("Undo").text()
