"""Replacement yield across the choices that drive it: catchability, first year and indices."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from engine import limits, progress
from engine.errors import InputError, quoted
from engine.production.replacement_fit import PathFit, fit_path
from engine.production.series import Series, series_of
from engine.stock.stock import Stock

MULTIPLES = (1.0, 2.0, 3.0, 4.0)
MOST_CHOICES = 8  # along each side

_RECENT_PERIODS = (20, 10)  # years: the paper's


@dataclass(frozen=True, eq=False)
class Cell:
    first_year: int
    without: str | None  # the index left out
    multiple: float  # of every fixed catchability
    fit: PathFit | None  # None if those years and indices cannot be fitted


@dataclass(frozen=True)
class Grid:
    first_years: tuple[int, ...]
    without: str | None
    multiples: tuple[float, ...]

    def cells(self, stock: Stock, series: Series, fixed_q: Mapping[str, float]) -> Iterator[Cell]:
        published = stock.settings.likelihood == "published"
        rows = list(product(self.first_years, dict.fromkeys((None, self.without))))
        for done, (first_year, without) in enumerate(rows):
            progress.report(done / len(rows), "Fitting the grid")
            chosen = _chosen(stock, series, first_year, without)
            for multiple in self.multiples:
                fit, q = None, {name: multiple * each for name, each in fixed_q.items()}
                with suppress(InputError):
                    fit = fit_path(chosen, q, published=published) if chosen else None
                yield Cell(first_year, without, multiple, fit)


def grid_of(
    series: Series,
    fixed_q: Mapping[str, float],
    first_years: Sequence[int],
    without: str,
    multiples: Sequence[float],
) -> Grid:
    """The grid asked for. What is not asked follows the paper."""
    first, last = int(series.years[0]), int(series.years[-1])
    recent = (last + 1 - span for span in _RECENT_PERIODS if span < series.years.size)
    grid = Grid(
        tuple(sorted(set(first_years or (first, *recent)))),
        without or _dispensable(series, fixed_q),
        tuple(sorted(set(multiples or MULTIPLES))),
    )
    limits.within(len(grid.first_years), MOST_CHOICES, "years in grid_starts")
    limits.within(len(grid.multiples), MOST_CHOICES, "multiples in grid_multiples")
    if late := [year for year in grid.first_years if year >= last]:
        raise InputError(f"grid_starts cannot hold {late[0]}. Enter years before {last}.")
    if without and without not in series.names:
        raise InputError(
            f"grid_without cannot be {quoted(without)}. Enter an index in use: "
            f"{', '.join(series.names)}."
        )
    return grid


def _dispensable(series: Series, fixed_q: Mapping[str, float]) -> str | None:
    """The last index whose catchability is free, else the last of several."""
    free = [name for name in series.names if name not in fixed_q]
    return (free or series.names)[-1] if len(series.names) > 1 else None


def _chosen(stock: Stock, series: Series, first_year: int, without: str | None) -> Series | None:
    """None if those years cannot be used. An index with no value in them drops out."""
    later = stock.years >= first_year
    later &= stock.years <= series.years[-1]
    names = [
        name
        for name in series.names
        if name != without and (stock.series(f"index_{name}")[later] > 0).any()
    ]
    if not names or first_year < stock.years[0]:
        return None
    try:
        period = first_year, series.years[-1]
        return series_of(stock.with_settings(fit_years=period, indices=names))
    except InputError:
        return None
