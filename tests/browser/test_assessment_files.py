"""From an analyst's own files to the waterfall, with nothing mapped by hand."""

import gzip

import pytest

from tests.readers import invented
from tests.readers.invented_report import Model
from tests.support import SHARED, needs_shared

CORPUS = SHARED / "corpus"


def written(folder, files):
    folder.mkdir()
    for name, data in files.items():
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return [folder / name for name in files]


def from_upload_to_waterfall(tab, paths):
    tab.visit().upload(*paths)
    assert "Map headings" not in tab.text()
    tab.click("Check against official")
    assert tab.text().count("all agree with the assessment's") == 2
    tab.click("As the assessment does")
    assert "DIFFERS" not in tab.text()
    assert "with the means of" not in tab.text()
    said = tab.click("This stock").page.get_by_test_id("stPopoverBody").inner_text()
    assert "not the figures that the assessment itself reported" in said
    tab.escape().go("Why it changed")
    assert any(word in tab.title() for word in ("rose", "fell", "rises", "falls"))


def test_two_reports_of_one_name(tab, tmp_path):
    reports = [Model(mortality=mortality).report() for mortality in (0.25, 0.26)]
    paths = [written(tmp_path / str(at), {"Report.sso": t})[0] for at, t in enumerate(reports)]
    from_upload_to_waterfall(tab, paths)


def test_choosing_the_stock_the_years_and_the_plus_age(tab, tmp_path):
    tab.visit().upload(*written(tmp_path / "sag", invented.ices_sag()))
    assert "Current: ray.b 2023" in tab.choose("Which fishstock", "ray.b").text()
    assert "Current: cod.a 2024" in tab.choose("Which fishstock", "cod.a").text()
    tab.upload(*written(tmp_path / "taf", invented.taf()))
    for label, value in (("Years to average", "2"), ("Plus age", "4")):
        tab.type(label, value)
    assert "ages 1-4+" in tab.text()
    assert "means over 2022-2023" in tab.text()


@needs_shared
@pytest.mark.parametrize("stock", ["flathead", "mackerel"])
def test_real_assessments(tab, tmp_path, stock):
    paths = sorted(CORPUS.glob("asap/mackerel_*/*"), reverse=True)
    if stock == "flathead":
        packed = [CORPUS / f"ss3/flathead_sole_{year}/Report.sso.gz" for year in (2024, 2020)]
        paths = [
            written(tmp_path / path.parent.name, {path.stem: gzip.decompress(path.read_bytes())})[0]
            for path in packed
        ]
    from_upload_to_waterfall(tab, paths)
    earlier = "BSAI FHS 2020" if stock == "flathead" else "RUN4 to 2019"
    assert f"Earlier: {earlier}" in tab.visit().click("What was read").text()
