"""A table as a report prints it, in a real browser."""

from tests.readers.faults.saved import as_csv, restated, rows_of


def test_the_mapper_opens_above_the_chart_and_closes_when_it_is_done(tab, tmp_path):
    table = restated("at_age", maturity=("Ripe", 1), weight=("Wt at age (g)", 1e3))
    (tmp_path / "report.csv").write_text(as_csv(rows_of(table)))
    tab.visit().upload(tmp_path / "report.csv")
    box = tab.page.get_by_role("combobox", name="Ripe").first
    assert box.bounding_box()["y"] < tab.page.locator(".gtitle").first.bounding_box()["y"]
    assert "No column was recognised as maturity" in tab.text()
    assert "No column was recognised" not in tab.choose("Ripe", "maturity").text()
    assert "No column was recognised as maturity" in tab.click("Undo").text()
