"""The Kobe plot: biomass against its target across, fishing against its limit up."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import floats
from engine.charts import theme, words
from engine.charts.marks import Axis, Line, Mark, Note, Panel, Points, Rule, Shape, Values

_QUADRANTS = {  # colour, right of 1, above 1, meaning
    "red": ("#D9705A", False, True, "Stock low,\nfishing high"),
    "orange": ("#F5B95F", True, True, "Stock high,\nfishing high"),
    "yellow": ("#FFF6BF", False, False, "Stock low,\nfishing low"),
    "green": ("#9AD9CC", True, False, "Stock high,\nfishing low"),
}


def kobe_panel(
    years: Values,
    b_ratio: Values,
    f_ratio: Values,
    *,
    x_title: str,
    y_title: str,
    under_path: Sequence[Mark] = (),
    chances: Mapping[str, float] | None = None,
) -> Panel:
    """The path of the years with both ratios. `under_path` takes draws, whiskers or a threshold."""
    known = np.isfinite(floats(b_ratio) + floats(f_ratio))
    year, b, f = (floats(values)[known] for values in (years, b_ratio, f_ratio))
    right, top = (max(2.0, 1.12 * float(np.max(ratio, initial=0))) for ratio in (b, f))
    marks: list[Mark] = []
    for name, (color, is_right, is_above, meaning) in _QUADRANTS.items():
        xs, ys = (1, right) if is_right else (0, 1), (1, top) if is_above else (0, 1)
        marks.append(Shape([xs[0], xs[1], xs[1], xs[0]], [ys[0], ys[0], ys[1], ys[1]], color=color))
        text = meaning + (f": {words.percent(chances[name])}" if chances else "")
        corner = right if is_right else 0, top if is_above else 0
        marks.append(Note(*corner, text, opposite=(1, 1), color="#000000"))
    named = [f"{y:.0f}" if y % 10 == 0 and y != year[0] else "" for y in year[:-1]]
    marks += [Rule(1, dash="solid"), Rule(1, vertical=True, dash="solid"), *under_path]
    marks += [Line(b, f, width=theme.THIN_LINE)]
    marks += [Points(b[:-1], f[:-1], "Earlier years", size=8, labels=named)]
    if year.size:
        marks.append(Points(b[-1:], f[-1:], f"{year[-1]:.0f}", size=26, filled=False))
        marks.append(Note(b[-1], f[-1], f"  {year[-1]:.0f}", bold=True))
    if year.size > 1:
        marks.append(Note(b[0], f[0], f"{year[0]:.0f}"))
    return Panel(Axis(x_title, high=right), Axis(y_title, high=top), marks)
