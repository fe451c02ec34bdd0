"""Each pair of indices against each other, beside all of them by year."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.arrays import floats
from engine.charts import theme, words
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Chart, Line, Mark, Panel, Points, Symbol
from engine.charts.production import shared
from engine.charts.production.diagnostics.design import subtitle
from engine.production.diagnose import Diagnosis
from engine.production.diagnostics.consistency import IndexPair

_SYMBOLS: tuple[Symbol, ...] = ("circle", "square", "diamond", "up", "down")
_MOST_PAIRS = 28  # charted: all those of eight indices


def charted_pairs(result: Diagnosis) -> dict[str, IndexPair]:
    """By the name of each one's chart, the least alike first."""
    ordered = sorted(result.consistency, key=lambda pair: pair.correlation or 0)[:_MOST_PAIRS]
    place = {name: at for at, name in enumerate(result.series.names, 1)}
    return {f"consistency_{place[pair.x]}_{place[pair.y]}": pair for pair in ordered}


def charts(result: Diagnosis) -> dict[str, Callable[[], Chart]]:
    return {name: partial(_chart, result, pair) for name, pair in charted_pairs(result).items()}


def listing(result: Diagnosis) -> Listing:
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
    finding = "conflict" if pair.conflicts else "move together"
    if pair.correlation is None:
        finding = "cannot be compared"
    elif 0 <= pair.correlation < 0.3:
        finding = "have little in common"
    lag = [f"{pair.y} lagged by {result.lag}"] * bool(result.lag)
    return Chart(
        title=f"The indices {pair.x} and {pair.y} {finding}",
        subtitle=subtitle(result, f"correlation of the logs {words.ratio(pair.correlation)}", *lag),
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
