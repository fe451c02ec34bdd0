"""The diagnostic plots: contrast, the agreement of indices, and bounds on biomass."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, floats
from engine.charts import theme
from engine.charts.listing import Field, Listing
from engine.charts.marks import (
    AGES,
    YEARS,
    Axis,
    Band,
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
    Symbol,
)
from engine.crosschecks.production.diagnose import Diagnosis
from engine.crosschecks.production.diagnostics import Breaks, Design, IndexPair
from engine.exhibits.production import shared

_CLASSES = ("Low", "Medium", "High")
_HARVEST = "Harvest (catch / index)"
_LARGEST_CIRCLE, _SMALLEST_CIRCLE = 54, 5
_SYMBOLS: tuple[Symbol, ...] = ("circle", "square", "diamond", "up", "down")
_MOST_PAIRS = 28  # charted: all those of eight indices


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
    typed = [] if design.has_usual_breaks else ["the breaks are those typed"]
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
        subtitle=subtitle(result, _index_name(result), *typed),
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


def design_listing(result: Diagnosis) -> Listing:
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
    elif design.mostly_fell:
        title = "The index mostly fell: this is nearly a one-way trip"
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
    title = "The series is too short, or too flat, to tell whether growth slows"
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


def charted_pairs(result: Diagnosis) -> dict[str, IndexPair]:
    """By the name of each one's chart, the least alike first."""
    ordered = sorted(result.consistency, key=lambda pair: pair.correlation or 0)[:_MOST_PAIRS]
    place = {name: at for at, name in enumerate(result.series.names, 1)}
    return {f"consistency_{place[pair.x]}_{place[pair.y]}": pair for pair in ordered}


def charts(result: Diagnosis) -> dict[str, Callable[[], Chart]]:
    return {name: partial(_chart, result, pair) for name, pair in charted_pairs(result).items()}


def consistency_listing(result: Diagnosis) -> Listing:
    rows = [(pair, stanza) for pair in result.consistency for stanza in pair.stanzas]
    fields = [
        Field("Across", [pair.x for pair, _ in rows]),
        Field("Up", [pair.y for pair, _ in rows]),
        Field("Correlation", [pair.correlation for pair, _ in rows], words.ratio),
        Field("Stanza", [shared.period(stanza.years) for _, stanza in rows]),
        Field("Years", [stanza.years.size for _, stanza in rows], words.year),
        Field("Intercept", [stanza.intercept for _, stanza in rows]),
        Field("Slope", [stanza.slope for _, stanza in rows]),
    ]
    note = "The correlation is of the logs, over all stanzas. A line needs five years."
    return Listing("Each pair of indices, with its bisquare lines", fields, note=note)


def _chart(result: Diagnosis, pair: IndexPair) -> Chart:
    years = f"{abs(result.lag)} year{'s' * (abs(result.lag) > 1)}"
    lag = f", with {pair.y} taken {years} {'later' if result.lag > 0 else 'earlier'}"
    return Chart(
        title=f"The indices {pair.x} and {pair.y} {pair.finding}" + lag * bool(result.lag),
        subtitle=subtitle(result, f"correlation of the logs {words.ratio(pair.correlation)}"),
        reading=(
            "At the left each dot is a year, and each block of years (stanza) has a line that "
            "ignores the faded outliers. Lines that swing between stanzas mean the indices have "
            "stopped measuring the same thing, and a fit would split the difference."
        ),
        panels=[_pair_panel(pair), _by_year(result, pair)],
    )


def _pair_panel(pair: IndexPair) -> Panel:
    marks: list[Mark] = []
    for at, stanza in enumerate(pair.stanzas):
        name, color = shared.period(stanza.years), theme.series_color(at + 2)
        symbol, opacity = _SYMBOLS[at % len(_SYMBOLS)], 0.2 + 0.8 * stanza.weights
        marks.append(
            Points(
                stanza.x,
                stanza.y,
                name,
                color=color,
                symbol=symbol,
                opacity=opacity,
                values=stanza.weights,
            )
        )
        if stanza.slope is not None and stanza.intercept is not None:
            ends = floats([stanza.x.min(), stanza.x.max()])
            line = stanza.intercept + stanza.slope * ends
            marks.append(Line(ends, line, f"{name}, line", color=color, label=name))
    return Panel(Axis(f"Index {pair.x}"), Axis(f"Index {pair.y}"), marks)


def _by_year(result: Diagnosis, pair: IndexPair) -> Panel:
    series, colors = result.series, {pair.x: theme.BLUE, pair.y: theme.VERMILION}
    others, own = [], []
    for name, raw, scaled in zip(series.names, series.indices, series.scaled_indices, strict=True):
        if name in series.left_out:  # it has no shared years to be scaled by
            scaled = raw * np.nanmean(series.indices[0]) / np.nanmean(raw)
        seen = ~np.isnan(scaled)
        path = series.years[seen], scaled[seen], name
        if name in colors:
            own.append(
                Line(
                    *path,
                    color=colors[name],
                    width=3,
                    label=name,
                    dash="solid" if name == pair.x else "dot",
                )
            )
        else:
            others.append(Line(*path, color=theme.GREY, width=theme.THIN_LINE))
    return Panel(YEARS, Axis(f"All indices, in {series.names[0]}'s units"), others + own)


def envelope(result: Diagnosis) -> Chart:
    series, bounds, unit = result.series, result.envelope, result.stock.unit
    bands = {name: (each.low, each.high) for name, each in bounds.swept_area.items()}
    colors = [theme.series_color(at + 2) for at in range(len(bands))]
    if bounds.low is not None and bounds.high is not None:
        bands, colors = {"From catch": (bounds.low, bounds.high)} | bands, [theme.SKY, *colors]
    marks: list[Mark] = [
        Band(
            series.years,
            _on_log(low),
            _on_log(high),
            name,
            color=color,
            opacity=0.35,
            label=name * (len(bands) == 1),
        )
        for (name, (low, high)), color in zip(bands.items(), colors, strict=True)
    ]
    if series.has_biomass:
        marks.append(Line(series.years, series.assessed_biomass, "Assessment", label="Assessment"))
    if bounds.per_recruit:
        marks.append(Rule(bounds.per_recruit, "At Fmax", dash="dashdot", color=theme.MUTED))
    trial = result.trial_fit
    if b_msy := trial and trial.b_msy:
        marks.append(Rule(b_msy, "Schaefer Bmsy", color=theme.VERMILION, width=3))
    least = min(float(np.nanmin(low)) for low, _ in bands.values())
    most = max(float(np.nanmax(high)) for _, high in bands.values())
    title = f"On these assumptions biomass never passed {words.estimate(most)} {unit}"
    if trial and b_msy:
        place = "above" if b_msy > most else "below" if b_msy < least else "within"
        title = f"The fitted Bmsy of {words.estimate(b_msy)} {unit} lies {place} the envelope"
        title = trial.title(title + "".join(f" ({typed})" for typed in trial.departures))
    low, high = (f"{words.brief(100 * share)}%" for share in result.exploitation)
    return Chart(
        title=title,
        subtitle=subtitle(result, f"if each catch was {low} to {high} of the stock"),
        reading=(
            "Each band brackets biomass with no model: from the catch, or from a survey whose "
            "catchability has a range. A Bmsy far outside all bands rests on the model, not on "
            "anything observed."
        ),
        panels=[Panel(YEARS, Axis(f"Biomass ({unit}, log scale)", log=True), marks)],
        legend=list(zip(bands, colors, strict=True)) if len(bands) > 1 else (),
    )


def _on_log(values: Floats) -> Floats:
    """A year without catch says nothing of biomass."""
    return np.where(values > 0, values, np.nan)


def smoothing(result: Diagnosis) -> Chart:
    series, made = result.series, result.smoothing
    assert made is not None
    marks: list[Mark] = [
        Bars(series.years, series.catch, "Catch", color=theme.GRID),
        Line(series.years, made.production, "Raw", width=theme.THIN_LINE),
        Line(series.years, made.both_smoothed, "Both smoothed", color=theme.BLUE, dash="dash"),
        Line(series.years, made.biomass_smoothed, "Biomass smoothed", color=theme.VERMILION),
    ]
    both = ~np.isnan(made.production + made.biomass_smoothed)
    title = f"The biomass series is too short for a {result.smooth}-year mean"
    if both.any():
        raw, smoothed = (
            np.abs(each - series.catch)[both].sum()
            for each in (made.production, made.biomass_smoothed)
        )
        hidden = words.percent(max(1 - smoothed / raw, 0) if raw else 0)
        title = (
            f"A {result.smooth}-year mean hides {hidden} of the gap between production and catch"
        )
    return Chart(
        title=title,
        subtitle=subtitle(
            result, "production is the change in the assessment's biomass, plus catch"
        ),
        reading=(
            "Smoothing biomass alone pulls production toward the catch, so any catch comes to look "
            "sustainable. Only smoothing both is coherent. Never smooth an index before a fit."
        ),
        panels=[Panel(YEARS, Axis(f"Production and catch ({result.stock.unit})"), marks)],
        legend=[
            ("Catch (bars)", theme.GREY),
            ("Production (thin)", theme.DARK),
            ("Biomass smoothed", theme.VERMILION),
            ("Both smoothed (dashed)", theme.BLUE),
        ],
    )


def _by_age(result: Diagnosis) -> tuple[str, Floats, Floats]:
    """A unit, then present and equilibrium biomass: shares, if recruitment is unknown."""
    found = result.f_biomass_weighted
    assert found is not None
    if found.equilibrium_biomass is None:
        return "share", found.biomass / found.biomass.sum(), found.equilibrium_shares
    return result.stock.unit, found.biomass, found.equilibrium_biomass


def weighted_f(result: Diagnosis) -> Chart:
    found, ages = result.f_biomass_weighted, floats(result.stock.axes.ages)
    assert found is not None
    unit, present, settled = _by_age(result)
    pairs = [
        Bars(ages - 0.2, present, "Present", color=theme.BLUE, thickness=0.4),
        Bars(ages + 0.2, settled, "Equilibrium", color=theme.WHITE, thickness=0.4),
    ]
    parts: list[Mark] = [
        Bars(ages, found.contribution, "Contribution", color=theme.VERMILION),
        Rule(0, dash="solid"),
    ]
    now, then = words.rate(found.observed), words.rate(found.equilibrium)
    return Chart(
        title=f"F weighted by biomass is {now}, against {then} in equilibrium",
        subtitle=f"{result.stock.name}; yield over mean biomass, at the F at age of {found.year}",
        reading=(
            "This is the F to set against a production model's Fmsy, and it depends on the mix of "
            "ages. One strong young year class lowers it though nobody fishes less. The bars at "
            "the right add up to the difference."
        ),
        panels=[
            Panel(
                AGES,
                Axis("Now (filled) and in equilibrium (open)"),
                pairs,
                f"Mean biomass ({unit})",
            ),
            Panel(AGES, Axis("Per year"), parts, "Each age's part of the difference in F"),
        ],
    )


def weighted_f_listing(result: Diagnosis) -> Listing:
    found = result.f_biomass_weighted
    assert found is not None
    unit, present, settled = _by_age(result)
    fields = [
        Field("Age", result.stock.axes.ages, words.year),
        Field(f"Mean biomass ({unit})", present),
        Field(f"In equilibrium ({unit})", settled),
        Field("Part of the difference in F", found.contribution, words.signed(words.rate)),
    ]
    now, then = words.rate(found.observed), words.rate(found.equilibrium)
    return Listing(f"F weighted by biomass: {now} now, {then} in equilibrium", fields)
