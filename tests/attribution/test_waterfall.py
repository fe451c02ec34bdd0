"""The waterfall's geometry."""

from engine.charts.marks import Bars
from engine.charts.waterfall import Step, Total, waterfall_panels


def bars(panel):
    return next(mark for mark in panel.marks if isinstance(mark, Bars))


def test_steps_float_from_the_running_total():
    rows = [Total("A", 10), Step("x", -4), Total("B", 6), Step("y", 0), Step("z", 3), Total("C", 9)]
    (panel,) = waterfall_panels(rows, "MSY", "t")
    assert list(bars(panel).base) == [0, 10, 0, 6, 6, 0]
    assert bars(panel).labels == ["10.0", "\u22124.00", "6.00", "no effect", "+3.00", "9.00"]


def test_slivers_get_a_close_up_that_adds_no_numbers_to_the_csv():
    rows = [Total("A", 100), Step("x", -4), Step("y", 5), Total("B", 101)]
    whole, close = map(bars, waterfall_panels(rows, "MSY", "t"))
    assert (list(whole.values), whole.labels) == ([100, -4, 5, 101], ["100", "", "", "101"])
    assert (list(close.base), list(close.values), close.name) == ([0, 0, -4, 1], [0, -4, 5, 0], "")
