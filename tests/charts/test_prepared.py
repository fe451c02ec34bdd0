"""What a page sends is the chart as specified, in fewer traces."""

import numpy as np
import plotly.graph_objects as go
from hypothesis import given
from hypothesis import strategies as st

from engine.charts.marks import Axis, Chart, Line, Panel, Points
from engine.charts.on_screen import figure, specification
from engine.charts.prepared import Prepared

LINE = Line([0, 1], [0, 1], "line")
lone_points = st.builds(
    Points,
    x=st.tuples(st.floats(0, 1)),
    y=st.tuples(st.floats(0, 1)),
    name=st.sampled_from(["", "Fmsy", "<b>%{y}"]),
    color=st.sampled_from(["#0072B2", "#D55E00"]),
    size=st.sampled_from([9, 20, np.array([14.0])]),
    symbol=st.sampled_from(["circle", "up"]),
    filled=st.booleans(),
    opacity=st.sampled_from([0.5, 1.0]),
)


def chart_of(*marks_by_panel):
    unit = Axis(low=0, high=1)
    panels = [Panel(unit, unit, marks) for marks in marks_by_panel]
    return Chart(title="Title", subtitle="Subtitle", reading="Read", panels=panels)


def spec_of(*marks_by_panel):
    return specification(chart_of(*marks_by_panel), 1000, 500, 0.7)


def points_drawn(spec):
    """Each point in the order of drawing, with all that decides its look and its hover text."""
    for trace in go.Figure(spec).data:
        marker = trace.marker
        looks = [trace.xaxis, trace.mode, trace.y, trace.hovertemplate, trace.hoverinfo]
        looks += [marker.color, marker.size, marker.symbol, marker.opacity]
        looks += [marker.line.color, marker.line.width]
        for at, x in enumerate(trace.x):
            yield x, *(look[at] if isinstance(look, tuple) else look for look in looks)


@given(st.lists(st.lists(lone_points | st.just(LINE), min_size=1), min_size=1, max_size=2))
def test_joining_changes_no_point(marks_by_panel):
    spec = spec_of(*marks_by_panel)
    assert list(points_drawn(Prepared(spec).to_dict())) == list(points_drawn(spec))


def test_a_run_of_lone_points_is_one_trace():
    points = [Points([x], [x], f"at {x}") for x in (0.1, 0.2, 0.3)]
    sent = Prepared(spec_of([LINE, *points], points)).to_dict()
    assert [len(trace["x"]) for trace in sent["data"]] == [2, 3, 3]


def test_the_revision_moves_with_the_least_change_of_a_number():
    def revision(y):
        return Prepared(spec_of([Line([0, 1], [0, y])])).to_dict()["layout"]["datarevision"]

    assert revision(0.5) == revision(0.5) != revision(np.nextafter(0.5, 1))


def test_only_a_figure_for_a_program_carries_its_text_and_an_empty_template():
    chart = chart_of([LINE])
    layout = figure(chart).to_dict()["layout"]
    assert (layout["meta"], layout["template"]) == ({"alt": chart.alt_text}, {})
    assert not {"meta", "template"} & set(Prepared(spec_of([LINE])).to_dict()["layout"])
