"""Peels over their base, and Mohn's rho."""

from dataclasses import replace

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints
from engine.charts import theme
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Chart, Line, Mark, Panel, Points, Rule
from engine.council.compare import QUANTITY_NAMES, RunsCompared
from engine.council.runs.histories import columns_of, last_value
from engine.council.runs.retrospective import Rho, errors_of
from engine.exhibits.attribution.wording import fine_percent
from engine.exhibits.council.overlay import axis_title, last_interval, run_colors

_YEARS_BEFORE = 10  # drawn before the shortest peel's end

rho_text = words.signed(words.rate)


def quantities(result: RunsCompared) -> dict[str, Rho]:
    """Those that have a rho."""
    found = {name: getattr(result.retrospective, name, None) for name in QUANTITY_NAMES}
    return {name: rho for name, rho in found.items() if rho}


def verdict(result: RunsCompared) -> str:
    """What adjusting the base's SSB would do."""
    retro, base = result.retrospective, result.stock
    last = last_value(base, "ssb", base.terminal_year)
    if retro is None or retro.adjusted_ssb is None or last is None:
        return ""
    said = (
        f"Divided by 1 + rho, the {last[0]} SSB would go from {words.estimate(last[1])} to "
        f"{words.estimate(retro.adjusted_ssb)}"
    )
    if retro.outside_interval is None:
        return f"{said}. With no [[ssb_cv]], there is no interval to hold that against."
    return f"{said}, {'outside' if retro.outside_interval else 'inside'} its 90% interval."


def _finding(quantity: str, rho: Rho) -> str:
    said = f"Mohn's rho of {QUANTITY_NAMES[quantity]} is {rho_text(rho.rho)}"
    if abs(rho.rho) < 0.005:
        return said
    way = "above" if rho.rho > 0 else "below"
    peels = "peels average" if len(rho.peels) > 1 else "the one peel is"
    return f"{said}: {peels} {words.percent(abs(rho.rho))} {way} the base"


def chart(result: RunsCompared, quantity: str) -> Chart:
    base, *peels = result.runs
    column, first = columns_of(result.stocks)[quantity], result.common_year - _YEARS_BEFORE
    lines: list[Mark] = []
    errors: list[Mark] = [Rule(0, dash="solid")]
    for run, color in reversed(list(zip(result.runs, run_colors(len(result.runs)), strict=True))):
        kept = (run.stock.years >= first) & (run.stock.years <= run.end)
        years, values = run.stock.years[kept], run.stock.series(column)[kept]
        if run is base:
            lines.append(Line(years, values, "Base", label="Base"))
            continue
        name, error = f"To {run.end}", errors_of(base.stock, run.stock, column, run.end)
        shown = error.years >= first
        lines += _peel(years, values, name, color)
        errors += _peel(error.years[shown], error.values[shown], name, color)
    rho = quantities(result)[quantity]
    errors.append(Rule(rho.rho, f"Rho {rho_text(rho.rho)}"))
    if quantity == "ssb":
        lines += [*last_interval(base.stock, base.end), *_adjusted(result)]
    across = replace(YEARS, high=base.end + 0.5)
    return Chart(
        title=_finding(quantity, rho),
        subtitle=f"{base.stock.name}; {len(peels)} peel{'s' * (len(peels) > 1)}",
        reading=(
            "Each coloured line is the assessment refitted without its last years, and ends in a "
            "dot. Dots that keep to one side of the base mean that each new year of data has "
            "revised the last estimate the same way. Rho is their mean distance from the base."
        ),
        panels=[
            Panel(across, Axis(axis_title(column, result.stocks)), lines),
            Panel(across, Axis("Distance from the base", percent=True), errors),
        ],
    )


def _peel(years: Ints, values: Floats, name: str, color: str) -> list[Mark]:
    line = Line(years, values, name, color=color, width=theme.THIN_LINE + 1)
    return [line, Points(years[-1:], values[-1:], color=color, size=18)]


def _adjusted(result: RunsCompared) -> list[Mark]:
    last = last_value(result.stock, "ssb", result.stock.terminal_year)
    if not (last and result.retrospective and (ssb := result.retrospective.adjusted_ssb)):
        return []
    name = "If adjusted"
    return [Points([last[0]], [ssb], name, symbol="diamond", filled=False, size=18, labels=[name])]


def listing(result: RunsCompared) -> Listing:
    found, peels = quantities(result), result.runs[1:]
    rows = [f"Peel to {run.end} ({run.label})" for run in peels]
    fields = [Field("Against the base", [*rows, "Mohn's rho", "Summed over all years"])]
    shows = [words.signed(fine_percent)] * len(peels) + [rho_text] * 2
    for quantity, rho in found.items():
        heading = QUANTITY_NAMES[quantity].replace("recruits", "Recruits")
        fields.append(Field(heading, np.array([*rho.peels, rho.rho, rho.rho_all_years]), shows))
    note = (
        "Rho is the mean of the peels' errors in the years they end. The last row sums each peel's "
        'mean error over all its years, which Pacific reports print as "NEFSC" or "Woods Hole".'
    )
    title = _finding(*next(iter(found.items())))
    return Listing(title, fields, note=f"{note} {verdict(result)}".strip())
