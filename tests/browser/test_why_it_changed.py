"""From two uploaded files to a downloaded waterfall, and on to what could move the answer."""

import csv
import io
import shutil

import pytest

import engine
from tests.support import SAMPLES


def test_upload_edit_read_and_download(tab, tmp_path):
    files = [tmp_path / f"bluefish_{year}.csv" for year in (2017, 2022)]
    for file in files:
        file.write_bytes((SAMPLES / file.stem / "at_age.csv").read_bytes())
    tab.visit().upload(*files).go("Why it changed")
    assert tab.title() == "Yield per recruit fell 77%, mostly because natural mortality rose"

    tab.what_if("Natural mortality", 0.2)
    base, new = (
        engine.read_stock(files[0]),
        engine.read_stock(files[1], sets=["natural_mortality=0.2"]),
    )
    expected = engine.explain(base, new)
    assert "natural mortality" not in tab.title()
    assert "Inputs edited" in tab.text()

    tab.click("Download")
    assert tab.download("PNG, 300 dpi").startswith(b"\x89PNG")
    rows = csv.DictReader(io.StringIO(tab.download("Numbers as CSV").decode("utf-8-sig")))
    bars = {row["y"]: float(row["x"]) for row in rows}
    assert bars["Natural mortality"] == 0
    assert bars["Weight"] == pytest.approx(expected.effects["weight"])

    tab.escape().go("Sensitivity").click("Uncertainty").type("Weight", "cv 50%")
    assert tab.title().startswith("Weight accounts for")
    assert "weight CV 50%" in tab.text()


def test_the_story_of_a_limit_and_the_trends(tab, tmp_path):
    folders = (SAMPLES / f"simulated_plaice_{year}" for year in (2020, 2024))
    tab.visit().upload(*(shutil.make_archive(tmp_path / f.name, "zip", f) for f in folders))
    assert "the 2019 year class is 4.1 times" in tab.title()

    tab.go("Why it changed").type("Adopted ABC", 22000)
    assert tab.title().startswith("The ABC rises from 22,000 to")
    assert tab.click("Undo").title().startswith("The ABC rises from 21,712 to")
    assert tab.choose("View", "Catches").title().startswith("Catches in 2020-2024 were 27% below")
    assert tab.click("F").click("Keyfitz").title().startswith("F40%")

    tab.go("Through time").page.get_by_role("button", name="Simulated whiting").click()
    assert "weight lowered it most" in tab.settle().title()
    assert "no cause is implied" in tab.text()
