"""Labels stand where they mean what they say, and titles claim no more than is so."""

from dataclasses import replace

import pytest

import engine
from engine.base import words
from engine.charts.layout import lay_out
from engine.charts.lettering import Box, Type
from engine.charts.marks import Axis, Bars, Chart, Panel, Points
from engine.exhibits import catalogue
from tests.council.advice.stocks import cod

EM = 0.49


def laid_out(chart):
    sheet = lay_out(chart, 960, 480, 0.68, EM)
    boxes = {text.text.replace("\n", " "): Type(text.size, EM).box(text) for text in sheet.texts}
    return sheet.frames, boxes


def test_kobe_labels_keep_to_their_side_and_off_the_path():
    (frame,), boxes = laid_out(catalogue.charts(engine.advice(cod()))["kobe"]())
    across, up = frame.pixel(1, 1)
    assert boxes["Overfished"].right < frame.pixel(0.5, 0)[0]
    path = next(mark for mark in frame.marks if mark.name == "Earlier years")
    dots = [frame.pixel(x, y) for x, y in zip(path.x, path.y, strict=True)]
    for stock in ("low", "high"):
        for fishing in ("low", "high"):
            box = boxes[f"Stock {stock}, fishing {fishing}"]
            assert box.left > across if stock == "high" else box.right < across
            assert box.bottom < up if fishing == "high" else box.top > up
            assert not any(box.left < x < box.right and box.top < y < box.bottom for x, y in dots)


def test_projection_starts_is_written_against_its_line():
    result = engine.project(cod(), simulations=20)
    frames, boxes = laid_out(catalogue.charts(result)["ssb"]())
    line, box = frames[-1].pixel(result.years[0], 0)[0], boxes["Projection starts"]
    assert min(abs(box.left - line), abs(box.right - line)) < 8


@pytest.mark.parametrize(("rows", "lines"), [(3, 2), (20, 1)])
def test_long_names_take_one_line_where_rows_are_close(rows, lines):
    names = [
        f"The long-named stock of the far north-western banks, {2000 + at}" for at in range(rows)
    ]
    panel = Panel(Axis(), Axis(categories=names), [Bars(range(rows), [1] * rows, horizontal=True)])
    (frame,), _ = laid_out(Chart(title="", subtitle="", reading="", panels=[panel]))
    assert {label.count("\n") + 1 for label in frame.y.labels} == {lines}
    assert frame.y.labels[0].endswith("2000")


@pytest.mark.parametrize(
    ("effects", "ending"),
    [
        ((300, 0, 0), "t, by weight"),
        ((300, 100, -100), "t, mostly by weight"),
        ((400, 350, -450), "t, led by weight and despite selectivity"),
    ],
)
def test_a_revision_is_not_mostly_by_a_cause_that_another_outweighs(effects, ending):
    result = engine.explain(cod(2021), cod(), quantity="abc")
    groups = dict(zip(("weight", "maturity", "selectivity"), effects, strict=True))
    result = replace(result, new=result.base + 300, effects=groups)
    assert catalogue.charts(result)["waterfall"]().title.endswith(ending)


def test_a_change_that_rounds_away_has_no_sign():
    assert [words.signed(words.ratio)(value) for value in (1e-4, -1e-4)] == ["0.00", "0.00"]


def test_a_pair_is_named_once_only_if_just_the_year_differs():
    assert words.from_to("Cod 2021", "Cod 2024") == "Cod 2021 to 2024"
    assert words.from_to("Cod 2021", "Ling 2024") == "Cod 2021 to Ling 2024"


@pytest.mark.parametrize("top", [1.0, 1.03, 1.06])
def test_a_label_at_the_edge_keeps_off_its_own_dot(top):
    dot = Points([0.5], [1.0], "A", size=26, labels=["A strategy"])
    panel = Panel(Axis(high=1), Axis("Catch", high=top), [dot])
    (frame,), boxes = laid_out(Chart(title="", subtitle="", reading="", panels=[panel]))
    (x, y), half = frame.pixel(0.5, 1.0), 0.68 * 26 / 2 * 0.7
    assert not boxes["A strategy"].overlaps(Box(x - half, y - half, x + half, y + half))


def test_a_figure_keeps_its_unit_on_its_line():
    assert Type(1, 1).wrapped("It is 17,690 t now", 13) == "It is\n17,690 t now"
