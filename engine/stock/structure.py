"""A stock's axes, how its tables spread over them, and how its recruits are shared."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, MissingInputError, quoted
from engine.stock.schema import SEXES
from engine.stock.settings import Settings
from engine.stock.table import Table

ALL = "all"  # the label of an axis that a stock does not divide
_MOVEMENT_SLACK = 0.02  # rounded proportions seldom sum to exactly 1
_AXIS_OF = {"from": "region", "to": "region"}


@dataclass(frozen=True)
class Axes:
    regions: tuple[str, ...]
    sexes: tuple[str, ...]
    ages: tuple[int, ...]
    fleets: tuple[str, ...]

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.regions), len(self.sexes), len(self.ages)

    def labels(self, key: str) -> tuple[str, ...] | tuple[int, ...]:
        along = {"region": self.regions, "sex": self.sexes, "fleet": self.fleets}
        return self.ages if key == "age" else along[_AXIS_OF.get(key, key)]

    def spread(
        self, table: Table, column: str, keys: tuple[str, ...], rows: Ints | slice = slice(None)
    ) -> Floats:
        """A column as an array over `keys`: the same along those the table lacks, else NaN."""
        array = np.full([len(self.labels(key)) if key in table else 1 for key in keys], np.nan)
        array[tuple(self.positions(table, key, rows) for key in keys)] = table[column][rows]
        return np.broadcast_to(array, [len(self.labels(key)) for key in keys]).copy()

    def positions(self, table: Table, key: str, rows: Ints | slice = slice(None)) -> list[int]:
        if key not in table:
            return [0] * np.empty(table.rows)[rows].size
        place = {label: position for position, label in enumerate(self.labels(key))}
        return [place[label] for label in table[key][rows].tolist()]

    def complete(self, table: Table, column: str, keys: tuple[str, ...]) -> Floats:
        """`spread`, refusing a column or cell that is absent."""
        if column not in table:
            raise MissingInputError(f"{table.place} has no column {column}. Add it.")
        array = self.spread(table, column, keys)
        self.refuse_blanks(table, column, keys, array)
        return array

    def refuse_blanks(
        self, table: Table, column: str, keys: tuple[str, ...], array: Floats
    ) -> None:
        if (blank := np.argwhere(np.isnan(array))).size:
            cell = zip(keys, blank[0], strict=True)
            row = ", ".join(f"{key} {self.labels(key)[at]}" for key, at in cell if key in table)
            raise MissingInputError(
                f"{table.place}, column {column}, {row}: the value is missing. Enter a number."
            )


def undated(tables: Mapping[str, Table]) -> dict[str, Table]:
    """The tables without their rows for one year or, in `official`, one fleet."""
    return {name: rows for name, table in tables.items() if (rows := table.undated) is not None}


def usual_axes(tables: Mapping[str, Table], axes: Axes) -> Axes:
    """The axes of the undated schedules, which lack fleets that exist only year by year."""
    is_dated = any("year" in tables.get(name, ()) for name in ("selectivity", "fleets"))
    has_own = "selectivity" in tables and tables["selectivity"].undated is not None
    return replace(axes, fleets=(ALL,)) if is_dated and not has_own else axes


def axes_of(tables: Mapping[str, Table]) -> Axes:
    """The axes, having checked that every table agrees with them."""

    def first(column: str, *names: str) -> tuple[str, ...]:
        found = (tables[name].labels(column) for name in names if name in tables)
        return next((labels for labels in found if labels), ())

    regions = first("region", "regions", "at_age", "fleets", "selectivity")
    if not regions and "movement" in tables:
        regions = tuple(dict.fromkeys(first("from", "movement") + first("to", "movement")))
    at_age, fleets = tables.get("at_age"), first("fleet", "fleets", "selectivity")
    if "year" in tables.get("fleets", ()):  # a year need not list them all
        fleets = tuple(dict.fromkeys(first("fleet", "selectivity") + fleets))
    axes = Axes(
        regions or first("region", "history") or (ALL,),
        first("sex", "at_age") or (ALL,),
        tuple(np.unique(at_age["age"]).tolist()) if at_age else (),
        fleets or (ALL,),
    )
    for table in tables.values():
        _check_labels(table, axes)
    if at_age:
        _check_rows(at_age, axes)
        if len(axes.regions) > 1 and "numbers" in at_age and "region" not in at_age:
            raise InputError(f"{at_age.place}: with several regions, numbers need a column region.")
        if axes.sexes == SEXES[1:]:
            raise InputError(f"{at_age.place}, column sex: there are only males. Add the females.")
        if "movement" in tables:
            movement_matrices(tables["movement"], axes)
    _check_fleets(undated(tables), axes)
    return axes


def fleet_f(tables: Mapping[str, Table], axes: Axes) -> Floats | None:
    """Each fleet's F in the terminal year [fleet, region], if there is a table of them."""
    if "fleets" not in tables or (fleets := tables["fleets"].undated) is None:
        return None
    return np.nan_to_num(axes.spread(fleets, "f", ("fleet", "region")))


def movement_matrices(table: Table, axes: Axes) -> Floats:
    """Proportions [sex, age, from, to]. A listed age's matrix holds until the next one listed."""
    regions, sexes, ages = axes.shape
    matrices = np.tile(np.eye(regions), (sexes, ages, 1, 1))
    origin, goal = (np.array(axes.positions(table, key)) for key in ("from", "to"))
    age = table["age"] if "age" in table else np.full(table.rows, axes.ages[0])
    _refuse_blank_rows(table, "proportion")
    for s, sex in enumerate(axes.sexes):
        of_sex = table["sex"] == sex if "sex" in table else np.full(table.rows, True)
        for listed in np.unique(age[of_sex]):
            rows = of_sex & (age == listed)
            matrix = np.zeros((regions, regions))
            np.fill_diagonal(matrix, np.nan)
            matrix[origin[rows], goal[rows]] = table["proportion"][rows]
            remainder = np.maximum(1 - np.nansum(matrix, axis=1, keepdims=True), 0)
            matrix = np.where(np.isnan(matrix), remainder, matrix)
            total = matrix.sum(axis=1)
            if (bad := np.flatnonzero(np.abs(total - 1) > _MOVEMENT_SLACK + 1e-12)).size:
                raise InputError(
                    f"{table.place}, column proportion, age {listed}, from "
                    f"{axes.regions[bad[0]]}: the proportions sum to {words.brief(total[bad[0]])}. "
                    "Make them sum to 1."
                )
            matrices[s, max(listed - axes.ages[0], 0) :] = matrix / total[:, None]
    return matrices


def _refuse_blank_rows(table: Table, column: str) -> None:
    if (blank := np.flatnonzero(np.isnan(table[column]))).size:
        raise InputError(
            f"{table.place}, column {column}, {table.row_name(blank[0])}: it is blank or holds "
            "a code for a missing value. Enter a number of 0 or more."
        )


def _check_labels(table: Table, axes: Axes) -> None:
    if table.name in ("official", "environment"):  # no other table has to share their names
        return
    keys = ["region", "from", "to", "fleet"]
    if axes.ages:
        keys += ["sex", "age"] if table.name in ("selectivity", "draws", "by_year") else ["sex"]
    for key in (key for key in keys if key in table):
        known = axes.labels(key)
        if unknown := [label for label in table.labels(key) if label not in known]:
            axis = _AXIS_OF.get(key, key)
            listed = f"Use {', '.join(map(str, known))}" if known != (ALL,) else "It has only one"
            raise InputError(
                f"{table.place}, column {key}: the stock's other tables have no {axis} "
                f"{quoted(unknown[0])}. {listed}; or add that {axis} to them."
            )


def _check_rows(table: Table, axes: Axes) -> None:
    keys = tuple(key for key in ("region", "sex", "age") if key in table)
    if (absent := np.argwhere(np.isnan(axes.spread(table, "age", keys)))).size:
        cell = zip(keys, absent[0], strict=True)
        row = ", ".join(f"{key} {axes.labels(key)[at]}" for key, at in cell)
        raise InputError(f"{table.place} has no row for {row}. Add it.")


def _check_fleets(tables: Mapping[str, Table], axes: Axes) -> None:
    selectivity, fleets = tables.get("selectivity"), tables.get("fleets")
    if fleets is None:
        return
    if "f" not in fleets:
        raise InputError(f"{fleets.place} has no column f. Add one with that heading.")
    _refuse_blank_rows(fleets, "f")
    if selectivity and (absent := set(axes.fleets) - set(selectivity.labels("fleet"))):
        raise InputError(
            f"{selectivity.place} has no rows for fleet {quoted(min(absent))}, which the table "
            "fleets lists. Add them, or remove that fleet."
        )
    f = fleet_f(tables, axes)
    if f is not None and f.size > 1 and (idle := np.flatnonzero(f.sum(axis=0) == 0)).size:
        raise InputError(
            f"{fleets.place}, column f: no fleet has an F above 0 in region "
            f"{quoted(axes.regions[idle[0]])}, so F there cannot be shared out. Give one an F."
        )


class PastRecruits(NamedTuple):
    """The years of the recruitment period that have a figure."""

    years: Ints
    totals: Floats
    by_region: Floats | None  # [year, region], if history has regions


def past_recruits(history: Table | None, axes: Axes, settings: Settings) -> PastRecruits:
    if history is None or "recruits" not in history:
        return PastRecruits(np.empty(0, dtype=np.int64), np.empty(0), None)
    years = np.unique(history["year"])
    recruits = history["recruits"].reshape(-1, years.size).T
    if "region" in history:
        regions = history.labels("region")
        if absent := [region for region in axes.regions if region not in regions]:
            raise InputError(f"{history.place} has no recruits for region {absent[0]}. Add them.")
        recruits = recruits[:, [regions.index(region) for region in axes.regions]]
    first, last = settings.first_recruitment_year, settings.last_recruitment_year
    known = ~np.isnan(recruits).any(axis=1)
    used = known & (years >= (first or 0)) & (years <= (years[-1] if last is None else last))
    if known.any() and not used.any():
        raise InputError(
            f"{history.place} has no recruits from [[first_recruitment_year]] to "
            f"[[last_recruitment_year]]. Choose years from {years[known][0]} to {years[known][-1]}."
        )
    if (negative := years[used & (recruits < 0).any(axis=1)]).size:
        raise InputError(
            f"{history.place}, column recruits, year {negative[0]}: enter a number of 0 or more."
        )
    by_region = recruits[used] if "region" in history else None
    return PastRecruits(years[used], recruits[used].sum(axis=1), by_region)


def recruitment_shares(tables: Mapping[str, Table], axes: Axes, settings: Settings) -> Floats:
    """As tabled, else in proportion to each region's mean recruits, else equal."""
    shares = np.ones(len(axes.regions))
    if shares.size == 1:
        return shares
    regions = tables.get("regions")
    if regions and "recruitment_share" in regions:
        shares = axes.complete(regions, "recruitment_share", ("region",))
    elif (past := past_recruits(tables.get("history"), axes, settings).by_region) is not None:
        shares = past.mean(axis=0) if past.size else shares
    if shares.sum() == 0:
        raise InputError("No region has any recruits. Give one a recruitment_share above 0.")
    return np.asarray(shares / shares.sum())
