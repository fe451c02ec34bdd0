"""Drawing a chart with Plotly."""

import html
import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.base.arrays import floats
from engine.charts import theme
from engine.charts.frame import Drawn, Frame, heat_range
from engine.charts.layout import Sheet, lay_out
from engine.charts.lettering import Text
from engine.charts.marks import Bars, Chart, Heat, Line, Points
from engine.charts.scales import Scale

_FONT = '"Source Sans", "Source Sans Pro", Calibri, Helvetica, Arial, sans-serif'
_EM = 0.49
_TRIANGLES = ("up", "down", "left", "right")

Spec = dict[str, Any]


def figure(chart: Chart, width: float = 1000, height: float = 520, zoom: float = 0.68) -> go.Figure:
    """`zoom` scales the theme's sizes, which are for a screen 1,920 pixels wide."""
    spec = specification(chart, width, height, zoom)
    spec["layout"] |= {"template": {}, "meta": {"alt": chart.alt_text}}
    # Checking each property would take longer than the analysis; the tests check them instead.
    return go.Figure(spec, _validate=False)


def specification(chart: Chart, width: float, height: float, zoom: float) -> Spec:
    sheet = lay_out(chart, width, height, zoom, _EM)
    layout = _layout(sheet)
    traces = []
    for count, frame in enumerate(sheet.frames, 1):
        suffix = str(count) if count > 1 else ""
        layout[f"xaxis{suffix}"], layout[f"yaxis{suffix}"] = _axes(sheet, frame, suffix)
        on_axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        traces += [_trace(mark, zoom) | _hover(mark) | on_axes for mark in frame.marks]
    return {"data": traces, "layout": layout}


def _plain(text: str) -> str:
    """Plotly reads tags, entities and %{...} in text, so users' words are escaped."""
    escaped = html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")
    return escaped.replace("\n", "<br>")


def _font(text: Text) -> Spec:
    return {"size": text.size, "color": text.color, "weight": 600 if text.bold else 400}


def _layout(sheet: Sheet) -> Spec:
    title = sheet.title
    lines = title.text.count("\n") + 1
    baseline = title.y - (lines - 1) * 0.62 * title.size + 0.35 * title.size
    return {
        "width": round(sheet.width),
        "height": round(sheet.height),
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
        "font": {"family": _FONT, "size": sheet.tick_size, "color": theme.DARK},
        "paper_bgcolor": theme.WHITE,
        "plot_bgcolor": theme.WHITE,
        "showlegend": False,
        "barmode": "overlay",
        "hovermode": "closest",
        "dragmode": False,
        "title": {
            "text": _plain(title.text),
            "font": _font(title),
            "x": title.x / sheet.width,
            "y": 1 - baseline / sheet.height,
            "xanchor": "left",
            "yanchor": "bottom",
        },
        "annotations": [_annotation(sheet, text) for text in (sheet.subtitle, *sheet.texts)],
    }


def _annotation(sheet: Sheet, text: Text) -> Spec:
    return {
        "text": _plain(text.text) or " ",
        "x": text.x / sheet.width,
        "y": 1 - text.y / sheet.height,
        "xref": "paper",
        "yref": "paper",
        "xanchor": text.align,
        "yanchor": "middle",
        "align": text.align,
        "showarrow": False,
        "borderpad": 0,
        "borderwidth": 0,
        "font": _font(text),
    }


def _axes(sheet: Sheet, frame: Frame, suffix: str) -> tuple[Spec, Spec]:
    def axis(scale: Scale, domain: tuple[float, float], name: str, anchor: str) -> Spec:
        ends = [scale.start, scale.end]
        return {
            "type": "log" if scale.log else "linear",
            "range": [math.log10(end) for end in ends] if scale.log else ends,
            "domain": [min(max(end, 0), 1) for end in domain],
            "anchor": anchor + suffix,
            "tickvals": list(scale.ticks),
            "ticktext": [_plain(label) or " " for label in scale.labels],
            "tickangle": 0,
            "ticks": "outside",
            "ticklen": 0.25 * sheet.tick_size,
            "ticklabeloverflow": "allow",
            "showline": True,
            "linecolor": theme.DARK,
            "showgrid": frame.grid == name,
            "gridcolor": theme.GRID,
            "zeroline": False,
            "fixedrange": True,
        }

    box = frame.box
    x = axis(frame.x, (box.left / sheet.width, box.right / sheet.width), "x", "y")
    x["title"] = {"text": _plain(frame.x_title), "font": {"size": sheet.tick_size}, "standoff": 5}
    return x, axis(frame.y, (1 - box.bottom / sheet.height, 1 - box.top / sheet.height), "y", "x")


def _hover(mark: Drawn) -> Spec:
    if not mark.name or not isinstance(mark, Line | Points | Bars | Heat):
        return {"hoverinfo": "skip"}
    is_wide = isinstance(mark, Bars) and mark.horizontal
    value = "z" if isinstance(mark, Heat) else "x" if is_wide else "y"
    shown = "%{customdata:,.4~r}" if isinstance(mark, Bars) else f"%{{x}}: %{{{value}:,.4~r}}"
    name = _plain(mark.name)
    return {"name": name, "hovertemplate": f"{name}<br>{shown}<extra></extra>"}


def _list(values: Any) -> Any:
    """Plain numbers with None for a gap."""
    array = floats(values)
    return np.where(np.isfinite(array), array, None).tolist()  # type: ignore[call-overload]


def _trace(mark: Drawn, zoom: float) -> Spec:
    if isinstance(mark, Bars):
        along, across = ("x", "y") if mark.horizontal else ("y", "x")
        color = mark.color if isinstance(mark.color, str) else list(mark.color)
        return {
            "type": "bar",
            "orientation": "h" if mark.horizontal else "v",
            along: _list(mark.values),
            across: _list(mark.at),
            "customdata": _list(mark.values),
            "base": _list(mark.base),
            "width": mark.thickness,
            "marker": {"color": color, "line": {"color": theme.DARK, "width": 1}},
        }
    place = {"x": _list(mark.x), "y": _list(mark.y)}
    if isinstance(mark, Heat):
        low, high = heat_range(mark)
        stops = zip(np.linspace(0, 1, len(mark.colors)).tolist(), mark.colors, strict=True)
        colors = {"colorscale": [list(stop) for stop in stops], "zmin": low, "zmax": high}
        return place | colors | {"type": "heatmap", "z": _list(mark.z), "showscale": False}
    scatter = place | {"type": "scatter", "mode": "lines"}
    if isinstance(mark, Line):
        line = {"color": mark.color, "width": mark.width * zoom, "dash": mark.dash}
        return scatter | {"line": line, "opacity": mark.opacity}
    if isinstance(mark, Points):
        marker = {
            "color": mark.color if mark.filled else theme.WHITE,
            "size": _list(floats(mark.size) * zoom),
            "symbol": f"triangle-{mark.symbol}" if mark.symbol in _TRIANGLES else mark.symbol,
            "opacity": _list(mark.opacity),
            "line": {"color": mark.color, "width": 0 if mark.filled else 2.2 * zoom},
        }
        return scatter | {"mode": "markers", "marker": marker, "cliponaxis": False}
    outline = {"color": mark.outline or mark.color, "width": 2 * zoom if mark.outline else 0}
    fill = {"fill": "toself", "fillcolor": mark.color, "opacity": mark.opacity}
    return scatter | fill | {"line": outline}
