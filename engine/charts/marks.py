"""A chart as a description: panels of marks, in the units of the data.

A mark with a `name` holds data, and goes into the chart's CSV; one without is decoration.
NaN is a gap. Sizes are pixels on a 1920 x 1080 screen. All text is plain text.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from numpy.typing import NDArray

from engine.charts import theme

Values = Sequence[float] | NDArray[Any]
Dash = Literal["solid", "dash", "dot", "dashdot"]
Symbol = Literal["circle", "diamond", "square", "x", "up", "down", "left", "right"]
Side = Literal["right", "left", "above", "below", "center"]


@dataclass(frozen=True)
class Axis:
    """With `categories`, position i is the i-th of them: from the left, or from the top."""

    title: str = ""
    _: KW_ONLY
    zero: bool = True  # the range takes in 0
    low: float | None = None
    high: float | None = None
    log: bool = False
    whole: bool = False  # years and ages: ticks are whole and have no thousands mark
    percent: bool = False  # shares, shown as percentages
    categories: Sequence[str] = ()


YEARS = Axis("Year", zero=False, whole=True)
AGES = Axis("Age (years)", zero=False, whole=True)


@dataclass(frozen=True, eq=False)
class Line:
    x: Values
    y: Values
    name: str = ""
    _: KW_ONLY
    color: str = theme.DARK
    width: float = theme.MAIN_LINE
    dash: Dash = "solid"
    opacity: float = 1.0
    markers: Literal["open", "filled"] | None = None
    label: str = ""  # written beside its last point


@dataclass(frozen=True, eq=False)
class Points:
    x: Values
    y: Values
    name: str = ""
    _: KW_ONLY
    color: str = theme.DARK
    size: float | Values = 14  # diameter
    symbol: Symbol = "circle"
    filled: bool = True  # else white with a rim of `color`
    opacity: float | Values = 1.0
    labels: Sequence[str] = ()  # one a point; any that would cover another is left off
    values: Values = ()  # what each point's size stands for


@dataclass(frozen=True, eq=False)
class Band:
    x: Values
    low: Values
    high: Values
    name: str = ""
    _: KW_ONLY
    color: str = theme.OUTER_BAND
    opacity: float = 1.0
    label: str = ""  # written beside the end of its upper edge


@dataclass(frozen=True, eq=False)
class Shape:
    """A filled polygon."""

    x: Values
    y: Values
    name: str = ""
    _: KW_ONLY
    color: str = theme.OUTER_BAND
    opacity: float = 1.0
    outline: str | None = None


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars centred on `at`, running from `base` to `base + values`."""

    at: Values
    values: Values
    name: str = ""
    _: KW_ONLY
    base: float | Values = 0.0
    color: str | Sequence[str] = theme.GREY
    horizontal: bool = False
    thickness: float = 0.7  # in the units of `at`
    labels: Sequence[str] = ()  # written beyond each bar's right or top end


@dataclass(frozen=True, eq=False)
class Whiskers:
    at: Values
    low: Values
    high: Values
    name: str = ""
    _: KW_ONLY
    horizontal: bool = False
    color: str = theme.DARK
    width: float = theme.THIN_LINE
    labels: Sequence[str] = ()  # written beyond each whisker's high end


@dataclass(frozen=True)
class Rule:
    """A line right across the panel, at a value of y (or with `vertical`, of x)."""

    value: float
    label: str = ""
    _: KW_ONLY
    vertical: bool = False
    color: str = theme.DARK
    width: float = theme.THIN_LINE
    dash: Dash = "dash"
    names_left: bool = False  # the label names what lies left of a vertical rule, so stays there


@dataclass(frozen=True)
class Note:
    """Words beside a point. They shift to another side rather than cover other words."""

    x: float
    y: float
    text: str
    _: KW_ONLY
    side: Side = "right"
    fixed: bool = False  # its place is part of its meaning, so it never shifts
    opposite: tuple[float, float] | None = None  # it names the area from (x, y) to this corner
    bold: bool = False
    color: str = theme.DARK


@dataclass(frozen=True, eq=False)
class Heat:
    """Cells centred on evenly spaced `x` and `y`, coloured by `z` [y, x] on a scale beside them."""

    x: Values
    y: Values
    z: NDArray[Any]
    name: str = ""
    _: KW_ONLY
    colors: Sequence[str] = theme.SEQUENTIAL
    high: float | None = None  # the top of the scale; by default the largest cell
    labels: Sequence[Sequence[str]] = ()  # [y][x]; with these the scale is left off


Mark = Line | Points | Band | Shape | Bars | Whiskers | Rule | Note | Heat


@dataclass(frozen=True, eq=False)
class Panel:
    """Marks are drawn in order, the last on top."""

    x: Axis
    y: Axis
    marks: Sequence[Mark]
    title: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Chart:
    title: str  # the finding
    subtitle: str  # stock, years, quantity, unit, method
    reading: str  # how to read it, in plain words
    panels: Sequence[Panel]
    columns: int = 0  # of panels; 0 puts them all in one row
    share_x: bool = False
    share_y: bool = False
    legend: Sequence[tuple[str, str]] = ()  # (label, colour): the last resort
    height: float = 1.0  # as a multiple of the standard
    footer: str = ""  # filled in by the catalogue

    @property
    def alt_text(self) -> str:
        return " ".join(
            f"{part.rstrip('.')}." for part in (self.title, self.subtitle, self.reading)
        )
