"""One description, drawn on screen and on paper."""

import csv
import io
import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis.strategies import floats
from PIL import Image
from pypdf import PdfReader

import engine
from engine.base import words
from engine.charts.layout import lay_out
from engine.charts.lettering import Type
from engine.charts.marks import (
    Axis,
    Band,
    Bars,
    Chart,
    Heat,
    Line,
    Note,
    Panel,
    Points,
    Rule,
    Shape,
    Whiskers,
)
from engine.charts.on_screen import specification
from engine.charts.scales import scale_of
from engine.exhibits import catalogue
from engine.export.figures import chart_file
from engine.workspace.samples import sample_stock

ODD = "=1+1 <b>$x$</b> %{y}"
X = np.array([1.0, 2, 3])


def every_mark():
    marks = [
        Band(X, X - 0.5, [2, np.nan, 4], "band", label="Band"),
        Line(X, X / 3, ODD, markers="open", label="Line"),
        Points(X, [1, 2, 99], "points", size=X * 9, opacity=X / 3, labels=["a", "b", "c"]),
        Shape(X, [0, 1, 0], outline="#000000"),
        Rule(2, "Level"),
        Rule(2, "Upright", vertical=True),
        Note(1.5, 1.5, ODD),
    ]
    bars = Bars([0, 1], [2, -1], "bars", base=[0, 2], horizontal=True, labels=["2", "-1"])
    panels = [
        Panel(Axis("x", log=True), Axis("y", high=5), marks, ODD),
        Panel(
            Axis(), Axis(categories=[ODD, "2019"]), [bars, Whiskers([0], [1], [3], horizontal=True)]
        ),
        Panel(Axis(), Axis(), [Heat(X, X[:2], np.array([X, [np.nan, 0, 1]]), "heat")]),
    ]
    return Chart(title=ODD, subtitle=ODD, reading="Read", panels=panels, legend=[(ODD, "#0072B2")])


def test_plotly_takes_every_mark_and_users_text_is_escaped():
    figure = go.Figure(specification(every_mark(), 1000, 500, 0.7))
    assert figure.layout.title.text == "=1+1 &lt;b&gt;&#36;x&#36;&lt;/b&gt; %&#123;y}"
    assert "<b>" not in str(figure.to_dict()["data"]) + str(figure.layout.annotations)


def test_pictures_are_300_dpi_hold_their_text_and_repeat_across_threads():
    chart = every_mark()
    with ThreadPoolExecutor(3) as pool:
        files = list(pool.map(lambda kind: chart_file(chart, kind), ["png", "svg", "pdf"] * 2))
    assert files[:3] == files[3:]
    picture = Image.open(io.BytesIO(files[0]))
    assert (picture.width, round(picture.info["dpi"][0])) == (3000, 300)
    assert ODD in PdfReader(io.BytesIO(files[2])).pages[0].extract_text()


def test_the_csv_has_every_digit_and_no_formula():
    rows = list(csv.DictReader(io.StringIO(chart_file(every_mark(), "csv").decode("utf-8-sig"))))
    assert [float(row["y"]) for row in rows if row["series"] == "'" + ODD] == (X / 3).tolist()
    fall = next(row for row in rows if row["y"] == "2019")
    assert (fall["x"], fall["low"], fall["high"]) == ("-1", "2", "1")
    assert not [cell for row in rows for cell in row.values() if cell.startswith("=")]


@pytest.mark.parametrize("size", [(700, 420), (1000, 480), (1600, 760)])
def test_crowded_labels_do_not_cover_each_other(size):
    chart = catalogue.charts(engine.refpoints(sample_stock("simulated_cod_2024")))["curves"]()
    sheet = lay_out(chart, *size, 0.68, 0.49)
    boxes = [Type(text.size, 0.49).box(text) for text in sheet.texts]
    assert sum(text.text.startswith("F") for text in sheet.texts) == 8
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@given(floats(-1e12, 1e12), floats(-1e12, 1e12))
def test_an_axis_holds_its_values_and_its_ticks(one, other):
    scale = scale_of(Axis(zero=False), [Line([0, 1], [one, other])], vertical=True, most_ticks=6)
    assert scale.start <= min(one, other) <= max(one, other) <= scale.end
    assert 1 <= len(scale.ticks) <= 7
    assert not any("e" in label for label in scale.labels)


def test_an_edit_is_stamped_on_every_chart_and_table():
    result = engine.refpoints(sample_stock("simulated_cod_2024"), spr_target=0.3)
    for build in [*catalogue.charts(result).values(), *catalogue.listings(result).values()]:
        assert build().footer.startswith("Inputs edited")


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (words.rate, 0.17553, "0.176"),
        (words.estimate, 45_321, "45,300"),
        (words.estimate, 0.66361, "0.664"),
        (words.estimate, 99.97, "100"),
        (words.estimate, None, "none"),
        (words.tonnes, 12_437.2, "12,437"),
        (words.percent, 0.002, "<1%"),
        (words.percent, 0.998, ">99%"),
        (words.percent, 1.0, "100%"),
        (words.signed(words.tonnes), -2171.4, "\u22122,171"),
        (words.signed(words.rate), 0.05, "+0.050"),
    ],
)
def test_numbers_are_written_for_the_room(show, value, text):
    assert show(value) == text


def test_a_panels_leaders_are_one_line_that_is_broken_between_them():
    notes = [Note(2, 2, f"Label {count}") for count in range(8)]
    panel = Panel(Axis(low=0, high=4), Axis(low=0, high=4), notes)
    chart = Chart(title="Crowded", subtitle="", reading="", panels=[panel])
    (leaders,) = lay_out(chart, 1000, 500, 0.7, 0.5).frames[0].marks
    starts, ends, gaps = np.reshape([leaders.x, leaders.y], (2, -1, 3)).T
    assert len(starts) > 1
    assert np.allclose(starts, 2)
    assert np.isfinite(ends).all()
    assert np.isnan(gaps).all()
