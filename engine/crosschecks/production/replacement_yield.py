"""The verb `replacement_yield`: what catch would have kept biomass level?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.kinds import ListOf, Number, Text
from engine.base.options import Option, verb
from engine.crosschecks.production.replacement_fit import (
    Cell,
    ChoiceGrid,
    PathFit,
    fit_path,
    grid_of,
)
from engine.crosschecks.production.series import Series, series_of, settings_used
from engine.crosschecks.result import CrossCheck
from engine.stock.indices import index_named, index_names
from engine.stock.stock import Stock

_MOST_SCATTER = 2.0  # 1 is expected


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReplacementYield(CrossCheck):
    """In the unit of the catch. It is not MSY, and says nothing of the stock's status."""

    series: Series
    fixed_q: Mapping[str, float]  # of the indices in use
    fit: PathFit
    grid_choices: ChoiceGrid

    @property
    def replacement_yield(self) -> float:
        return self.fit.replacement_yield

    @property
    def replacement_yield_se(self) -> float:
        return self.fit.replacement_yield_se

    @property
    def caveat(self) -> str:
        if self.fit.path.min() <= 0:
            return "the fitted biomass falls below zero"
        return "the path fits the indices poorly" if self.fit.scatter > _MOST_SCATTER else ""

    @property
    def years(self) -> Ints:
        return self.series.years

    @property
    def biomass(self) -> Floats:
        """On 1 January."""
        return self.fit.biomass

    @property
    def next_biomass(self) -> float:
        return float(self.fit.path[-1])

    @property
    def mean_biomass(self) -> float:
        """A rough stand-in for Bmsy."""
        return float(self.biomass.mean())

    @property
    def exploitation_rate(self) -> float | None:
        """A rough stand-in for Fmsy."""
        exists = self.replacement_yield > 0 and self.mean_biomass > 0
        return self.replacement_yield / self.mean_biomass if exists else None

    @cached_property
    def grid(self) -> tuple[Cell, ...]:
        return tuple(self.grid_choices.cells(self.stock, self.series, self.fixed_q))

    @cached_property
    def unfitted_indices(self) -> dict[str, tuple[Floats, float]]:
        """Each index left out: its values in these years, and the catchability that they imply."""
        rows, found = np.isin(self.stock.years, self.years), {}
        for name in index_names(self.stock):
            values = self.stock.series(f"index_{name}")[rows]
            known = (values > 0) & (self.biomass > 0)
            if name not in self.series.names and known.any():
                q = np.exp(np.log(values[known] / self.biomass[known]).mean())
                found[name] = np.where(known, values, np.nan), float(q)
        return found

    def _answer(self) -> dict[str, Any]:
        fit = self.fit
        by_year = {"year": self.years} | {
            key: getattr(fit, key)
            for key in ("biomass", "cv", "last_over_this", "last_over_this_cv")
        }
        by_index = zip(self.series.names, fit.catchability, fit.nll, strict=True)
        return _estimate(fit) | {
            "indices": {name: {"catchability": q, "nll": nll} for name, q, nll in by_index},
            "history": [
                dict(zip(by_year, row, strict=True)) for row in zip(*by_year.values(), strict=True)
            ],
            "next_biomass": self.next_biomass,
            "mean_biomass": self.mean_biomass,
            "exploitation_rate": self.exploitation_rate,
            "grid": [
                {"first_year": cell.first_year, "without": cell.without, "multiple": cell.multiple}
                | _estimate(cell.fit)
                for cell in self.grid
            ],
        }


@verb
def replacement_yield(
    stock: Stock,
    *,
    grid_multiples: Annotated[
        Sequence[float] | str,
        Option(
            ListOf(Number(low=1e-3, high=1e3)),
            "the grid's multiples of the fixed catchabilities (default 1,2,3,4)",
        ),
    ] = (),
    grid_starts: Annotated[
        Sequence[int] | str,
        Option(
            ListOf(Number(low=0, high=9999, whole=True)),
            "the grid's first years (default: the whole period, its last 20 years and its last 10)",
        ),
    ] = (),
    grid_without: Annotated[
        str, Option(Text(), "the index that half the grid leaves out (default: the last free one)")
    ] = "",
    **settings: object,
) -> ReplacementYield:
    """The yearly catch that would have kept biomass level, from catches and indices alone.

    Parameters
    ----------
    stock : Stock
        With catches, indices with their CVs, and one index's `catchability`.

    Returns
    -------
    Result
        Its `to_dict()` has `replacement_yield` in the stock's unit, its standard error, and the
        biomass of each year.

    References
    ----------
    Butterworth and Rademeyer (2016), Replacement yield model assessments of Gulf of
    Maine-Georges Bank witch flounder.

    Examples
    --------
    >>> witch = engine.read_stock("sample_stocks/witch_flounder")
    >>> engine.replacement_yield(witch).to_dict()["replacement_yield"] > 0
    True
    """
    stock = stock.with_settings(**settings)
    series = series_of(stock)
    fixed_q = {name: q for name, q in fixed_catchability(stock).items() if name in series.names}
    fit = fit_path(series, fixed_q, published=stock.settings.likelihood == "published")
    starts, multiples = list(map(int, grid_starts)), list(map(float, grid_multiples))
    return ReplacementYield(
        stocks=(stock,),
        series=series,
        fixed_q=fixed_q,
        fit=fit,
        grid_choices=grid_of(series, fixed_q, starts, grid_without, multiples),
        cautions=_cautions(stock, series, fit),
        assumed=(
            *stock.assumed("unit"),
            *settings_used(stock, "indices"),
            f"Production is assumed to be the same in every year of {series.years[0]}-"
            f"{series.years[-1]}, whatever the biomass ([[fit_years]]).",
            "The standard errors take the CVs and each fixed catchability as known "
            "([[catchability]]).",
        ),
    )


def fixed_catchability(stock: Stock) -> dict[str, float]:
    """The setting, under the names that the indices have in `history`."""
    fixed: dict[str, float] = {}
    for asked, q in stock.settings.catchability or ():
        name = index_named(stock, asked, "catchability")
        if fixed.setdefault(name, q) != q:
            raise InputError(f"catchability gives two values for {name}. Keep one.")
    return fixed


def _estimate(fit: PathFit | None) -> dict[str, float | None]:
    values = (fit.replacement_yield, fit.replacement_yield_se, fit.nll.sum()) if fit else [None] * 3
    return dict(zip(("replacement_yield", "replacement_yield_se", "nll"), values, strict=True))


def _cautions(stock: Stock, series: Series, fit: PathFit) -> tuple[str, ...]:
    said = []
    if fit.replacement_yield <= 0:
        said.append(
            "The replacement yield is not above zero: the indices fell by more than was caught, "
            "so no catch would have kept biomass level, and there is no exploitation rate."
        )
    elif fit.replacement_yield < 2 * fit.replacement_yield_se:
        said.append(
            "The replacement yield is less than twice its standard error, so these data cannot "
            "tell it from zero. A longer period narrows it."
        )
    if (empty := series.years[0] + np.flatnonzero(fit.path <= 0)).size:
        said.append(
            f"The fitted biomass is 0 or less in {empty[0]}, a year without an index value: the "
            "catches are too large for this catchability and a constant production. Its "
            "biomass, ratios and mean cannot be relied on."
        )
    if fit.scatter > _MOST_SCATTER:
        said.append(
            f"The indices lie {fit.scatter:.1f} times as far from the fit as their CVs allow, so "
            "the standard errors are too small. Check the catchability, the units and the period."
        )
    if stock.settings.likelihood == "published":
        said.append(
            "The published likelihood takes sigma as the root of 1 + CV\u00b2, which is far too "
            "large. It is for checking against the paper, not for advice."
        )
    return tuple(said)
