"""Replacement yield across catchability, first year and indices: the paper's Table 1."""

from collections.abc import Callable

import numpy as np

from engine.arrays import floats
from engine.charts import theme, words
from engine.charts.listing import Field, Listing
from engine.charts.marks import YEARS, Axis, Chart, Line, Mark, Panel, Points, Rule, Whiskers
from engine.errors import InputError
from engine.production.replacement_fit import PathFit
from engine.production.replacement_grid import Cell
from engine.production.replacement_yield import ReplacementYield


def stamp(result: ReplacementYield, *further: str) -> str:
    published = result.stock.settings.likelihood == "published"
    caveat = ["the paper's likelihood, not for advice"] * published
    return "; ".join([result.stock.name, *further, *caveat])


def fixed(result: ReplacementYield) -> str:
    values = set(result.fixed_q.values())
    if len(values) == 1:
        return f"q = {words.as_given(values.pop())} for {words.listed(result.fixed_q)}"
    return "q = " + words.listed(f"{words.as_given(q)} for {n}" for n, q in result.fixed_q.items())


def _q_words(result: ReplacementYield) -> tuple[str, float]:
    """The heading of a cell's catchability, and what turns its multiple into that."""
    values = set(result.fixed_q.values())
    return ("Catchability, q", values.pop()) if len(values) == 1 else ("Multiple of fixed q", 1.0)


def _indices(without: str | None) -> str:
    return "All indices" if without is None else f"Without {without}"


def _fits(result: ReplacementYield) -> list[PathFit]:
    if fits := [cell.fit for cell in result.grid if cell.fit]:
        return fits
    raise InputError("No cell of the grid could be fitted. Choose other first years for it.")


def _row(result: ReplacementYield, first_year: int, without: str | None) -> list[Cell]:
    return [
        cell for cell in result.grid if (cell.first_year, cell.without) == (first_year, without)
    ]


def chart(result: ReplacementYield) -> Chart:
    grid, unit, (heading, q) = result.grid_choices, result.stock.unit, _q_words(result)
    x = Axis(heading, categories=[words.as_given(q * multiple) for multiple in grid.multiples])
    sides = {None: theme.BLUE} | ({grid.without: theme.VERMILION} if grid.without else {})
    panels = []
    for first_year in grid.first_years:
        marks: list[Mark] = [Rule(0, dash="solid", width=1)]
        for side, (without, color) in enumerate(sides.items()):
            fits = [cell.fit for cell in _row(result, first_year, without)]
            level = floats([fit.replacement_yield if fit else np.nan for fit in fits])
            error = floats([2 * fit.replacement_yield_se if fit else np.nan for fit in fits])
            at, name = np.arange(len(fits)) + 0.3 * (side - (len(sides) - 1) / 2), _indices(without)
            marks += [
                Whiskers(at, level - error, level + error, f"{name}, 2 SE", color=color, width=3),
                Points(at, level, name, color=color, size=18, filled=without is None),
            ]
        period = f"{first_year}-{result.years[-1]}"
        panels.append(Panel(x, Axis(f"Replacement yield ({unit})"), marks, period))
    levels = [fit.replacement_yield for fit in _fits(result)]
    return Chart(
        title=(
            f"Across {len(levels)} fits, replacement yield runs from {words.estimate(min(levels))} "
            f"to {words.estimate(max(levels))} {unit}"
        ),
        subtitle=stamp(result, f"catchability fixed for {words.listed(result.fixed_q)}"),
        reading=(
            "Each dot is a fit, with two standard errors. A shorter period is more up to date and "
            "less precise. A higher catchability means a smaller stock, and so an answer nearer "
            "the mean catch."
        ),
        panels=panels,
        columns=min(len(panels), 4),
        share_y=True,
        legend=[
            (f"{_indices(without)} ({'open' if without else 'filled'})", color)
            for without, color in sides.items()
        ],
    )


def paths(result: ReplacementYield) -> Chart:
    grid, unit, (heading, q) = result.grid_choices, result.stock.unit, _q_words(result)
    colors = {multiple: theme.series_color(at) for at, multiple in enumerate(grid.multiples)}
    names = {multiple: f"{heading} = {words.as_given(q * multiple)}" for multiple in colors}
    panels = []
    for first_year in grid.first_years:
        lines = [
            Line(
                first_year + np.arange(cell.fit.biomass.size),
                cell.fit.biomass,
                f"{names[cell.multiple]}, {_indices(cell.without).lower()}",
                color=colors[cell.multiple],
                width=2 if cell.without else 4,
                dash="dash" if cell.without else "solid",
            )
            for cell in result.grid
            if cell.fit and cell.first_year == first_year
        ]
        panels.append(Panel(YEARS, Axis(f"Biomass ({unit})"), lines, f"Fitted from {first_year}"))
    last = [fit.biomass[-1] for fit in _fits(result)]
    dashed = [f"dashed lines leave out {grid.without}"] if grid.without else []
    return Chart(
        title=(
            f"Across {len(last)} fits, biomass in {result.years[-1]} runs from "
            f"{words.estimate(min(last))} to {words.estimate(max(last))} {unit}"
        ),
        subtitle=stamp(result, *dashed),
        reading=(
            "The biomass path of each fit in the grid. Its level follows the catchability assumed, "
            "which these data can seldom settle."
        ),
        panels=panels,
        columns=min(len(panels), 4),
        share_y=True,
        legend=[(names[multiple], color) for multiple, color in colors.items()],
    )


def listing(result: ReplacementYield) -> Listing:
    cells, unit, (heading, q) = result.grid, result.stock.unit, _q_words(result)

    def column(value: Callable[[PathFit], float]) -> list[float | None]:
        return [float(value(cell.fit)) if cell.fit else None for cell in cells]

    fields = [
        Field("From", [cell.first_year for cell in cells], words.year),
        Field("Indices", [_indices(cell.without) for cell in cells]),
        Field(heading, [q * cell.multiple for cell in cells], words.as_given),
        Field(f"RY ({unit})", column(lambda fit: fit.replacement_yield)),
        Field("SE", column(lambda fit: fit.replacement_yield_se)),
        Field(f"{words.MINUS}ln L", column(lambda fit: fit.nll.sum()), words.ratio),
        Field(f"First biomass ({unit})", column(lambda fit: fit.biomass[0])),
        Field(f"In {result.years[-1]} ({unit})", column(lambda fit: fit.biomass[-1])),
        Field("Last / first", column(lambda fit: fit.last_over_this[0]), words.ratio),
        Field("Its CV", column(lambda fit: fit.last_over_this_cv[0]), words.percent),
    ]
    note = "Compare likelihoods only within one period and set of indices; lower is better."
    if not all(cell.fit for cell in cells):
        note += " A row of none lacks the data for a fit."
    return Listing(stamp(result, "replacement yield (RY) across the choices"), fields, note=note)
