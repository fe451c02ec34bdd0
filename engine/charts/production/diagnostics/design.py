"""Which conditions the fishery tried, and how the stock answered."""

import numpy as np

from engine.arrays import floats
from engine.charts import theme, words
from engine.charts.listing import Field, Listing
from engine.charts.marks import (
    YEARS,
    Axis,
    Bars,
    Chart,
    Line,
    Mark,
    Note,
    Panel,
    Points,
    Rule,
    Shape,
    Side,
)
from engine.charts.production import shared
from engine.production.diagnose import Diagnosis
from engine.production.diagnostics.design import Breaks, Design

_CLASSES = ("Low", "Medium", "High")
_HARVEST = "Harvest (catch / index)"
_LARGEST_CIRCLE, _SMALLEST_CIRCLE = 54, 5


def subtitle(result: Diagnosis, *more: str) -> str:
    return "; ".join([f"{result.stock.name}, {shared.period(result.series.years)}", *more])


def _index_name(result: Diagnosis) -> str:
    names = result.series.names
    combined = len(names) - len(result.series.left_out)
    return f"index {names[0]}" if combined == 1 else f"{combined} indices in {names[0]}'s units"


def contrast(result: Diagnosis) -> Chart:
    design = result.design
    assert design is not None
    xs = [0, *design.index_breaks, 1.1 * max(design.index.max(), 1.2 * design.index_breaks[1])]
    ys = [
        0,
        *design.harvest_breaks,
        1.1 * max(design.harvest.max(), 1.2 * design.harvest_breaks[1]),
    ]
    tried = np.count_nonzero(design.counts)
    marks: list[Mark] = []
    for (row, column), count in np.ndenumerate(design.counts):
        (left, right), (bottom, top) = xs[column : column + 2], ys[row : row + 2]
        corners = [left, right, right, left], [bottom, bottom, top, top]
        marks.append(Shape(*corners, color=theme.SKY, opacity=0.75 * count / design.counts.max()))
        text = f"{words.percent(count / design.years.size)} of years" if count else "never tried"
        x, y = _clearest_corner(design, (left, right), (bottom, top), (xs[-1], ys[-1]))
        side: Side = "left" if x == right else "right"
        color = theme.DARK if count else theme.MUTED
        marks.append(Note(x, y, text, side=side, fixed=True, bold=bool(count), color=color))
    marks += [Rule(x, vertical=True, color=theme.MUTED) for x in design.index_breaks]
    marks += [Rule(y, color=theme.MUTED) for y in design.harvest_breaks]
    marks += [
        Line(design.index, design.harvest, width=1.5),
        Points(
            design.index,
            design.harvest,
            "Years",
            size=10,
            labels=shared.year_labels(design.years),
            values=design.years,
        ),
        Points(design.index[-1:], design.harvest[-1:], size=20, filled=False),
    ]
    return Chart(
        title=f"The fishery has tried {tried} of 9 mixes of stock size and harvest",
        subtitle=subtitle(result, _index_name(result)),
        reading=(
            "A fishery is an unplanned experiment. Each dot is a year, and darker cells hold more "
            "years. Empty cells are conditions never tried, where any model can only guess."
        ),
        panels=[Panel(Axis("Stock size (index)", high=xs[-1]), Axis(_HARVEST, high=ys[-1]), marks)],
    )


def _clearest_corner(
    design: Design, across: Breaks, up: Breaks, size: Breaks
) -> tuple[float, float]:
    """Where in a cell its label lies farthest from the years' dots."""
    inset = min(0.055 * size[1], (up[1] - up[0]) / 2)

    def clearance(corner: tuple[float, float]) -> float:
        middle = corner[0] + 0.07 * size[0] * (1 if corner[0] == across[0] else -1)
        gaps = (design.index - middle) / size[0], (design.harvest - corner[1]) / size[1]
        return min(float(np.hypot(*gaps).min()), 0.12)

    return max(((x, y) for y in (up[1] - inset, up[0] + inset) for x in across), key=clearance)


def listing(result: Diagnosis) -> Listing:
    design = result.design
    assert design is not None
    fields = [Field("Harvest", _CLASSES[::-1])]
    for column, size in enumerate(_CLASSES):
        fields.append(Field(f"{size} stock: years", design.counts[::-1, column], words.year))
    for column, size in enumerate(_CLASSES):
        visits = [row[column] for row in design.order[::-1]]
        fields.append(Field(f"{size} stock: order", visits, words.year))
    index, harvest = (
        words.listed(map(words.estimate, each))
        for each in (design.index_breaks, design.harvest_breaks)
    )
    note = f"Order is that of first visit. The index breaks at {index}; harvest at {harvest}."
    return Listing("Years by stock size and harvest", fields, note=note)


def trend(result: Diagnosis) -> Chart:
    design, series = result.design, result.series
    assert design is not None
    title = "The index did not simply fall: this is no one-way trip"
    if design.trend is None:
        title = "The index is too short, or too flat, to have a trend"
    elif design.one_way_trip:
        title = "The index only fell: this is a one-way trip"
    index = Line(series.years, series.combined_index, "Index", color=theme.BLUE, markers="filled")
    catch = Bars(series.years, series.catch, "Catch", color=theme.VERMILION)
    return Chart(
        title=title,
        subtitle=subtitle(
            result, _index_name(result), f"rank correlation with year {words.ratio(design.trend)}"
        ),
        reading=(
            "A stock shows how fast it can grow only when catches ease and it recovers. If it "
            "only fell, a small productive stock and a large slow one explain the data equally "
            "well."
        ),
        panels=[
            Panel(YEARS, Axis(), [index], "Stock size (index)"),
            Panel(YEARS, Axis(), [catch], f"Catch ({result.stock.unit})"),
        ],
        share_x=True,
    )


def behaviour(result: Diagnosis) -> Chart:
    seen = result.behaviour
    assert seen is not None
    change = np.abs(seen.growth)
    sizes = np.maximum(_LARGEST_CIRCLE * np.sqrt(change / (change.max() or 1)), _SMALLEST_CIRCLE)
    labels = np.array(shared.year_labels(seen.years))
    marks: list[Mark] = [Line(seen.harvest, seen.next_index, width=1.5, color=theme.MUTED)]
    for name, own, color in (
        ("Fell", seen.growth <= 0, theme.VERMILION),
        ("Rose", seen.growth > 0, theme.BLUE),
    ):
        marks.append(
            Points(
                seen.harvest[own],
                seen.next_index[own],
                name,
                size=floats(sizes[own]),
                color=color,
                filled=name == "Rose",
                opacity=0.8,
                labels=labels[own].tolist(),
                values=seen.growth[own],
            )
        )
    title = "There are too few years to tell whether growth slows"
    if seen.density_p is not None:
        finding = "slowed" if seen.slows_when_large else "did not clearly slow"
        title = f"Growth {finding} when the stock was large ({shared.p_text(seen.density_p)})"
    largest = f"the largest circle is a change of {words.percent(change.max())}"
    return Chart(
        title=title,
        subtitle=subtitle(result, _index_name(result), largest),
        reading=(
            "Filled circles are years when the index rose, open ones when it fell; area is by how "
            "much. At like harvest, rises should shrink toward the top, or the ceiling that sets "
            "Bmsy cannot be seen. Survey noise alone also makes high years fall and low years "
            "rise."
        ),
        panels=[
            Panel(
                Axis(_HARVEST), Axis("Index a year later", high=1.15 * seen.next_index.max()), marks
            )
        ],
    )
