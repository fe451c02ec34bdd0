"""Several runs' or assessments' histories, drawn over one another."""

from collections.abc import Sequence

import numpy as np

from engine.base import words
from engine.base.units import count_unit
from engine.charts import theme
from engine.charts.marks import YEARS, Axis, Chart, Line, Mark, Panel, Points, Whiskers
from engine.council.runs.histories import (
    Z_90,
    columns_of,
    last_value,
    log_sd,
    short_names,
    ssb_groups,
    values_in,
)
from engine.stock.stock import Stock

_NAMED_RUNS = len(theme.SERIES) + 1  # more have no colours of their own


def can_overlay(stocks: Sequence[Stock]) -> bool:
    return any(s.has("history", column) for s in stocks for column in columns_of(stocks).values())


def overlay_chart(
    stocks: Sequence[Stock], *, bold: int = 0, ends: Sequence[int] | None = None
) -> Chart:
    """SSB, recruits and F, a line for each stock, up to its terminal year or its one of `ends`.

    The stock at `bold` is the base, or the later of two assessments. Check `can_overlay` first.
    """
    ends = ends or [stock.terminal_year for stock in stocks]
    names, columns, main = short_names(stocks), columns_of(stocks), stocks[bold]
    bold %= len(stocks)
    colors = run_colors(len(stocks), bold)
    everyone = range(len(stocks))
    plans = [("ssb", group) for group in ssb_groups(stocks)]
    plans += [(columns["recruits"], list(everyone)), (columns["f"], list(everyone))]
    panels = []
    for column, group in plans:
        drawn = sorted((at for at in group if stocks[at].has("history", column)), key=bold.__eq__)
        marks: list[Mark] = [
            history_line(
                stocks[at], column, ends[at], names[at], colors[at], at == bold, len(stocks) == 2
            )
            for at in drawn
        ]
        if column == "ssb" and bold in drawn:
            marks += last_interval(main, ends[bold])
        if marks:
            panels.append(
                Panel(YEARS, Axis(axis_title(column, [stocks[at] for at in drawn])), marks)
            )
    interval = " Its whisker is the 90% interval of its last SSB." * bool(main.settings.ssb_cv)
    return Chart(
        title=_finding(stocks, min(ends)),
        subtitle=f"{main.name} and {len(stocks) - 1} other{'s' * (len(stocks) > 2)}; as estimated",
        reading=f"Each line estimates the same past. The bold one is {main.name}.{interval}",
        panels=panels,
        columns=2 if len(panels) == 4 else min(len(panels), 3),
        legend=run_legend(names, colors, bold),
    )


def run_colors(count: int, bold: int = 0) -> list[str]:
    others = [
        theme.series_color(at) if count <= _NAMED_RUNS else theme.SKY for at in range(count - 1)
    ]
    return [*others[:bold], theme.DARK, *others[bold:]]


def run_legend(names: Sequence[str], colors: Sequence[str], bold: int = 0) -> list[tuple[str, str]]:
    if len(names) > _NAMED_RUNS:
        return [(names[bold], theme.DARK), (f"{len(names) - 1} other runs", theme.SKY)]
    return list(zip(names, colors, strict=True))


def axis_title(column: str, stocks: Sequence[Stock]) -> str:
    if column != "ssb":
        titles = {
            "recruits": f"Recruits ({count_unit(stocks[-1].unit)})",
            "f": "Fully selected F (per year)",
        }
        return titles.get(column, "F, as reported")
    told = next((stock for stock in stocks if stock.has("at_age", "maturity")), None)
    if told is None:  # it may be in eggs
        return "Spawning stock, as reported"
    return f"Spawning biomass, SSB ({told.unit})" if told.ssb_is_biomass else "Spawning output"


def history_line(
    stock: Stock, column: str, end: int, name: str, color: str, is_bold: bool, of_two: bool = False
) -> Line:
    kept = stock.years <= end
    return Line(
        stock.years[kept],
        stock.series(column)[kept],
        name,
        color=color,
        width=theme.MAIN_LINE + 1 if is_bold else theme.THIN_LINE + 1,
        dash="dash" if of_two and not is_bold else "solid",
    )


def last_interval(stock: Stock, end: int) -> list[Mark]:
    """The 90% interval of the last SSB, if the assessment states its CV."""
    if not (stock.settings.ssb_cv and (last := last_value(stock, "ssb", end))):
        return []
    (year, ssb), reach = last, np.exp(Z_90 * log_sd(stock.settings.ssb_cv))
    return [Whiskers([year], [ssb / reach], [ssb * reach], "90% interval"), Points([year], [ssb])]


def _finding(stocks: Sequence[Stock], year: int) -> str:
    ssb = np.concatenate([values_in(stock, "ssb", np.array([year])) for stock in stocks])
    if len(ssb_groups(stocks)) > 1:
        return "These estimates count the spawning stock in different units"
    if np.isfinite(ssb).sum() < 2:
        return f"There are no two estimates of the {year} spawning stock to compare"
    low, high = (words.estimate(float(end(ssb))) for end in (np.nanmin, np.nanmax))
    unit = f" {stocks[0].unit}" * ("biomass" in axis_title("ssb", stocks))
    span = f"all {low}" if low == high else f"from {low} to {high}"
    return f"Estimates of the {year} spawning stock {'are' if low == high else 'run'} {span}{unit}"
