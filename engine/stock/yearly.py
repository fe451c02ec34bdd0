"""Each year's own schedules, and what the tables state of its fishing.

A year takes its own rows, else those of the latest earlier year after the terminal one, else the
undated ones. So the terminal year never leaks into the forecast, and the last year holds for ever.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, MissingInputError, quoted
from engine.stock.biology import CAUGHT, Biology, caught_columns, caught_weights, filled
from engine.stock.inputs import CELL, FLEET_CELL
from engine.stock.schema import LANDED
from engine.stock.settings import Settings
from engine.stock.structure import Axes, fleet_f, undated
from engine.stock.table import Table

_SHARES_SLACK = 0.001
_FLEET = ("fleet", "region")


class Dated:
    """One table's rows from `first_year` on, as arrays over `keys`."""

    def __init__(
        self, table: Table | None, axes: Axes, keys: tuple[str, ...], first_year: int
    ) -> None:
        self.table, self.axes, self.keys, self.first_year = table, axes, keys, first_year
        self._rows: dict[int, np.ndarray] = {}
        if table is not None and "year" in table:
            years = np.unique(table["year"][table["year"] >= first_year]).tolist()
            self._rows = {year: np.flatnonzero(table["year"] == year) for year in years}
        self._own: dict[tuple[str, int], Floats | None] = {}
        self._held: dict[tuple[str, int], Floats | None] = {}

    @property
    def years(self) -> list[int]:
        return list(self._rows)

    def own(self, column: str, year: int) -> Floats | None:
        """What that year's rows give, with NaN for a blank; None if they give nothing."""
        table = self.table
        if table is None or column not in table or year not in self._rows:
            return None
        if (column, year) not in self._own:
            found = self.axes.spread(table, column, self.keys, self._rows[year])
            self._own[column, year] = None if np.isnan(found).all() else found
        return self._own[column, year]

    def held(self, column: str, year: int) -> Floats | None:
        """`own`, but a fleet that gives nothing keeps what it last did. Ask in order of years."""
        before = self._held.get((column, year - 1)) if year > self.first_year + 1 else None
        found = self.own(column, year)
        if found is None:
            found = before
        elif "age" in self.keys:
            self._refuse_gaps(column, year, found)
            if before is not None:
                found = np.where(np.isnan(found).all(axis=(-2, -1), keepdims=True), before, found)
        elif before is not None:
            found = filled(found, before)
        self._held[column, year] = found
        return found

    def _refuse_gaps(self, column: str, year: int, values: Floats) -> None:
        blank = np.isnan(values)
        if column in LANDED or not blank.any():
            return
        blank &= ~blank.all(axis=(-2, -1), keepdims=True)
        if column == "maturity":
            blank[..., 1:, :] = False  # males' is not used
        if self.table is not None and (cells := np.argwhere(blank)).size:
            named = (
                pair for pair in zip(self.keys, cells[0], strict=True) if pair[0] in self.table
            )
            row = ", ".join(f"{key} {self.axes.labels(key)[at]}" for key, at in named)
            raise MissingInputError(
                f"{self.table.place}, column {column}, year {year}, {row}: the value is missing. "
                "A year that is listed needs every age: enter a number."
            )


class StatedFleets(NamedTuple):
    """What one year's rows of `fleets` state [fleet, region], with NaN for a blank.

    Amounts that are not by region have one column, for the whole stock.
    """

    catch: Floats
    landings: Floats
    f: Floats

    @property
    def amounts(self) -> Floats:
        """The catch, else the landings."""
        return filled(self.catch, self.landings)

    @property
    def is_silent(self) -> np.ndarray:
        """[fleet, region]"""
        return np.asarray(np.isnan(self.amounts) & np.isnan(self.f))


class Yearly:
    """A stock's dated rows, from its terminal year on."""

    def __init__(self, tables: Mapping[str, Table], axes: Axes, terminal_year: int) -> None:
        self.tables, self.axes, self.terminal_year = tables, axes, terminal_year
        self.by_year = Dated(tables.get("by_year"), axes, CELL, terminal_year)
        self.selectivity = Dated(tables.get("selectivity"), axes, FLEET_CELL, terminal_year)
        self.fleets = Dated(tables.get("fleets"), axes, _FLEET, terminal_year)

    def stated_fleets(self, year: int) -> StatedFleets | None:
        found = [self.fleets.own(column, year) for column in StatedFleets._fields]
        if all(each is None for each in found):
            return None
        blank = np.full((len(self.axes.fleets), len(self.axes.regions)), np.nan)
        catch, landings, f = (blank if each is None else each for each in found)
        regions = slice(None if "region" in self.tables["fleets"] else 1)
        return StatedFleets(catch[:, regions], landings[:, regions], f)

    def forecast(self, column: str) -> dict[int, float]:
        """The cells of a column of `forecast`, by year."""
        table = self.tables.get("forecast")
        if table is None or column not in table:
            return {}
        cells = zip(table["year"].tolist(), table[column].tolist(), strict=True)
        return {year: cell for year, cell in cells if cell == cell and year >= self.terminal_year}

    def schedules(self, usual: Biology, settings: Settings) -> tuple[Biology, ...]:
        """Of each year from the terminal one. The last holds for ever."""
        listed = [*self.by_year.years, *self.selectivity.years, *self.fleets.years]
        years = list(self._years(usual, settings, max(listed) + 1)) if listed else [usual] * 2
        if settings.allocation:
            years[1:] = [replace(y, allocation=_allocation(y, settings)) for y in years[1:]]
        return tuple(years)

    def _years(self, usual: Biology, settings: Settings, last: int) -> Iterator[Biology]:
        axes, shape = self.axes, (len(self.axes.fleets), *self.axes.shape)
        caught = caught_columns(undated(self.tables), usual.axes, usual.fleet_shares)
        shares = np.full(shape[:2], 1 / shape[0])
        if (f := fleet_f(self.tables, axes)) is not None and f.sum(axis=0).all():
            shares = f / f.sum(axis=0)
        for year in range(self.terminal_year, last + 1):
            weight = _over(self.by_year.held("weight", year), usual.weight)
            given = {}
            for column in CAUGHT:
                held = _over(self.by_year.held(column, year), caught.get(column, np.nan))
                held = _over(self.selectivity.held(column, year), held)
                given[column] = np.broadcast_to(held, shape)
            maturity = usual.maturity
            if (mature := self.by_year.held("maturity", year)) is not None:
                maturity = filled(mature * settings.spawning_output_scale, maturity)
                maturity[:, 1:] = 0
            mortality = self.by_year.held("natural_mortality", year)
            biology = replace(
                usual,
                axes=axes,
                weight=weight,
                maturity=maturity,
                natural_mortality=_over(mortality, usual.natural_mortality),
                selectivity=np.broadcast_to(usual.selectivity, shape),
                fleet_shares=shares,
                **caught_weights(weight, given, shape[0]),
            )
            yield (biology := self._fished(biology, year))
            if f is None and biology.has_dated_fleets:  # nothing undated says how fleets share F
                total = biology.fleet_shares.sum(axis=0)
                shares = np.divide(biology.fleet_shares, total, out=shares.copy(), where=total > 0)

    def _fished(self, biology: Biology, year: int) -> Biology:
        """With the year's selectivity, and its fleets' parts of F."""
        by_fleet, by_age = self.selectivity.held("selectivity", year), self.by_year.held("f", year)
        shares, fixed = self.fleets.held("f_share", year), self.fleets.held("fixed_f", year)
        f, selectivity = self.fleets.own("f", year), _over(by_fleet, biology.selectivity)
        if by_fleet is None and shares is None and f is None and by_age is not None:
            peak = np.nanmax(by_age, axis=(1, 2), keepdims=True, initial=0)
            usual = biology.model.selectivity
            with np.errstate(all="ignore"):  # fleets keep their parts of each age's F
                parts = np.where(usual > 0, selectivity / usual, 1.0)
                selectivity = np.where(peak > 0, parts * by_age / peak, selectivity)
        fixed = None if fixed is None or not np.nansum(fixed) else np.nan_to_num(fixed)
        is_dated = by_fleet is not None or shares is not None or f is not None
        if shares is not None:
            shares = np.nan_to_num(shares)
        elif f is not None and not np.isnan(f if fixed is None else f[fixed == 0]).any():
            directed = np.maximum(np.nan_to_num(f) - (0 if fixed is None else fixed), 0)
            peak = peak_f(directed, selectivity)
            shares = np.divide(directed, peak, out=biology.fleet_shares.copy(), where=peak > 0)
        else:
            shares = biology.fleet_shares
        return replace(
            biology,
            selectivity=selectivity,
            fleet_shares=shares,
            fixed_f=fixed,
            has_dated_fleets=is_dated,
        )


def peak_f(by_fleet: Floats, selectivity: Floats) -> Floats:
    """The highest F at age [region, ...] that the fleets' Fs [fleet, region, ...] give."""
    return np.asarray(np.einsum("kr...,krsa->r...sa", by_fleet, selectivity).max(axis=(-2, -1)))


def _over(own: Floats | None, usual: Floats | float) -> Floats:
    return np.asarray(usual) if own is None else filled(own, usual)


def _allocation(biology: Biology, settings: Settings) -> Floats:
    given, fleets = dict(settings.allocation or ()), biology.axes.fleets
    if unknown := [name for name in given if name not in fleets]:
        known = f"Use {', '.join(fleets)}" if len(fleets) > 1 else "It has only one: clear this"
        raise InputError(f"[[allocation]]: the stock has no fleet {quoted(unknown[0])}. {known}.")
    for at, name in enumerate(fleets):
        if name not in given and not biology.is_bycatch[at].all():
            raise InputError(f"[[allocation]] leaves out {quoted(name)}. Give it a share, even 0.")
    if abs((total := sum(given.values())) - 1) > _SHARES_SLACK:
        raise InputError(f"The shares of [[allocation]] sum to {total:g}. Make them sum to 1.")
    return np.array([given.get(name, 0.0) / total for name in fleets])
