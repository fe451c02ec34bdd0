"""Drawing a chart with matplotlib, for files. It needs no browser."""

import io
import threading
import unicodedata
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from engine.base.arrays import floats
from engine.charts import theme
from engine.charts.frame import Drawn, Frame, heat_range
from engine.charts.layout import Sheet, lay_out
from engine.charts.lettering import LEADING
from engine.charts.marks import Bars, Chart, Heat, Line, Points
from engine.charts.scales import cell_edges

DPI = 300

_PIXELS_AN_INCH = 144
_POINTS = 72 / _PIXELS_AN_INCH  # in a pixel
_ZOOM, _EM = 0.9, 0.56  # the bundled font is wider than the screen's
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_SYMBOLS = {"circle": "o", "diamond": "D", "square": "s", "x": "X"}
_SYMBOLS |= {"up": "^", "down": "v", "left": "<", "right": ">"}
_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "text.parse_math": False,
    "text.usetex": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "yearclass",
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_lock = threading.Lock()  # matplotlib's settings are one for the whole process


def picture(chart: Chart, extension: str, *, live_text: bool = False) -> bytes:
    """The chart as a png, svg or pdf file, the same byte for byte every time.

    With `live_text` an SVG's words stay text, for a program that has the font to set them in.
    """
    style: Any = _STYLE | ({"svg.fonttype": "none"} if live_text else {})
    sheet = lay_out(chart, theme.WIDTH, theme.HEIGHT, _ZOOM, _EM)
    metadata = {"Title": chart.title} | _UNDATED.get(extension, {})
    metadata["Subject" if extension == "pdf" else "Description"] = (
        f"{chart.alt_text} {chart.footer}"
    )
    file = io.BytesIO()
    with _lock, mpl.rc_context(style):
        _figure(sheet).savefig(file, format=extension, dpi=DPI, metadata=metadata)
    return file.getvalue()


@cache
def _letters() -> frozenset[str]:
    faces = (FontProperties(family=_STYLE["font.family"], weight=w) for w in ("normal", "bold"))
    regular, bold = (get_font(findfont(face)).get_charmap() for face in faces)
    return frozenset(map(chr, regular.keys() & bold.keys())) | {"\n"}


def _in_our_font(text: str) -> str:
    """Without the emoji that the font lacks, and with a box for each letter that it lacks.

    Left in, one of them makes a typesetter set the whole line in a font of boxes.
    """
    if text.isascii():
        return text
    return "".join(
        each if each in _letters() else "\u25a1" * unicodedata.category(each).startswith(("L", "N"))
        for each in text
    )


def _figure(sheet: Sheet) -> Figure:
    figure = Figure(figsize=(sheet.width / _PIXELS_AN_INCH, sheet.height / _PIXELS_AN_INCH))
    for frame in sheet.frames:
        axes = _axes(figure, sheet, frame)
        for order, mark in enumerate(frame.marks):
            _draw(axes, mark, sheet.zoom * _POINTS, 1 + order / len(frame.marks))
        axes.set_xlim(frame.x.start, frame.x.end)
        axes.set_ylim(frame.y.start, frame.y.end)
    for text in (sheet.title, sheet.subtitle, *sheet.texts):
        figure.text(
            text.x / sheet.width,
            1 - text.y / sheet.height,
            _in_our_font(text.text),
            size=text.size * _POINTS,
            color=text.color,
            weight="bold" if text.bold else "normal",
            ha=text.align,
            va="center",
            linespacing=LEADING,
        )
    return figure


def _axes(figure: Figure, sheet: Sheet, frame: Frame) -> Any:
    box, size = frame.box, sheet.tick_size * _POINTS
    corner = box.left / sheet.width, 1 - box.bottom / sheet.height
    axes = figure.add_axes((*corner, box.width / sheet.width, box.height / sheet.height))
    axes.set_xscale("log" if frame.x.log else "linear")
    axes.set_yscale("log" if frame.y.log else "linear")
    for axis, scale in ((axes.xaxis, frame.x), (axes.yaxis, frame.y)):
        axis.set_ticks(list(scale.ticks), list(map(_in_our_font, scale.labels)))
        if axis.axis_name == frame.grid:
            axis.grid(color=theme.GRID, linewidth=0.6)
    axes.minorticks_off()
    axes.tick_params(labelsize=size, colors=theme.DARK, length=0.25 * size, pad=0.2 * size)
    axes.set_xlabel(_in_our_font(frame.x_title), size=size, color=theme.DARK, labelpad=0.3 * size)
    return axes


def _draw(axes: Any, mark: Drawn, points: float, order: float) -> None:
    """`points` is the size of one of the theme's pixels."""
    if isinstance(mark, Bars):
        bars = axes.barh if mark.horizontal else axes.bar
        sizes = floats(mark.at), floats(mark.values), mark.thickness, floats(mark.base)
        bars(*sizes, color=mark.color, edgecolor=theme.DARK, linewidth=points, zorder=order)
        return
    x, y = floats(mark.x), floats(mark.y)
    if isinstance(mark, Heat):
        colors = LinearSegmentedColormap.from_list("", list(mark.colors))
        low, high = heat_range(mark)
        cells = cell_edges(x), cell_edges(y), np.ma.masked_invalid(mark.z)
        axes.pcolormesh(*cells, cmap=colors, vmin=low, vmax=high, zorder=order, rasterized=True)
    elif isinstance(mark, Line):
        style = {"linewidth": mark.width * points, "linestyle": _DASHES[mark.dash]}
        axes.plot(x, y, color=mark.color, alpha=mark.opacity, zorder=order, **style)
    elif isinstance(mark, Points):
        if x.size:
            axes.scatter(
                x,
                y,
                s=(floats(mark.size) * points) ** 2,
                marker=_SYMBOLS[mark.symbol],
                facecolors=mark.color if mark.filled else theme.WHITE,
                edgecolors=mark.color,
                linewidths=0 if mark.filled else 2.2 * points,
                alpha=mark.opacity,
                zorder=order + 2,
                clip_on=False,
            )
    else:
        edge = {"edgecolor": mark.outline or "none", "linewidth": 2 * points}
        axes.fill(x, y, facecolor=mark.color, alpha=mark.opacity, zorder=order, **edge)
