"""Sharing F among fleets: as shares of F, or so that each takes an agreed share of the catch."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, floats
from engine.base.errors import InputError, MissingInputError, quoted
from engine.base.kinds import Number
from engine.dynamics.per_recruit import equilibrium
from engine.equilibrium.points import fleet_yields, spr_point, target_model
from engine.stock.edits import Edit, SettingsEdit, TableEdit
from engine.stock.inputs import CELL
from engine.stock.schema import UNDATED
from engine.stock.stock import Stock
from engine.stock.structure import fleet_f
from engine.stock.table import Table

BASES = {
    "target": "catch in the long run, at the SPR target",
    "terminal": "catch in the terminal year",
    "f": "F",
}

_ROUNDS = 300
_ROUNDING = 0.02
_REACHED = 1e-10


def shares_now(stock: Stock, basis: str) -> Floats:
    """Each fleet's share [fleet] of one of `BASES`."""
    f = _fleet_f(stock)
    if basis == "f":
        amounts = f
    elif basis == "terminal":
        numbers = stock.axes.complete(stock.table("at_age"), "numbers", CELL)
        amounts = fleet_yields(stock.biology, f.sum(axis=0), numbers)
    elif point := spr_point(stock):
        shares = stock.biology.recruitment_shares
        numbers = equilibrium(target_model(stock), point.regional_f, shares)[0]
        amounts = fleet_yields(stock.biology, point.regional_f, numbers)
    else:
        raise InputError("No F reaches the [[spr_target]], so there is no catch there to share.")
    if not amounts.sum() > 0:
        raise InputError("The fleets catch nothing, so there is nothing to share.")
    return np.asarray(amounts.sum(axis=1) / amounts.sum())


def fleets_taking(stock: Stock, shares: Mapping[str, object], basis: str = "target") -> Table:
    """The table `fleets` under which each fleet has its share of `basis`.

    Each region keeps its total F, and each fleet's effort is scaled alike in all regions.
    """
    wanted, start = _wanted(stock, shares), _fleet_f(stock)
    with suppress(InputError):  # the new shares may have an answer where today's have none
        if np.abs(shares_now(stock, basis) - wanted).max() < _REACHED:
            return stock.tables["fleets"]
    effort = (wanted > 0) * 1.0
    for _ in range(_ROUNDS):
        scaled = start * effort[:, None]
        if not np.all(scaled.sum(axis=0) > 0):
            break
        table = _table(stock, scaled / scaled.sum(axis=0) * start.sum(axis=0))
        taken = shares_now(stock.edited(TableEdit("fleets", table)), basis)
        if np.abs(taken - wanted).max() < _REACHED:
            return table
        effort *= np.divide(wanted, taken, out=np.zeros_like(taken), where=taken > 0)
        effort /= max(effort.max(), 1e-300)
    raise InputError(
        "No sharing of F gives the fleets those shares, for a fleet takes fish only where it has "
        "an F above 0 now. Change the shares, or the table fleets."
    )


def _fleet_f(stock: Stock) -> Floats:
    if len(stock.biology.axes.fleets) < 2 or (f := fleet_f(stock.tables, stock.axes)) is None:
        raise MissingInputError(
            "Shares need two fleets or more, in the tables fleets and selectivity."
        )
    return f


def _wanted(stock: Stock, shares: Mapping[str, object]) -> Floats:
    fleets = stock.axes.fleets
    if odd := shares.keys() ^ set(fleets):
        raise InputError(
            f"Give one share for each fleet ({', '.join(fleets)}); {quoted(min(odd))} does not fit."
        )
    share = Number(low=0, high=1)
    wanted = floats([share.read(shares[fleet], f"The share of {fleet}") for fleet in fleets])
    if abs(wanted.sum() - 1) > _ROUNDING:
        raise InputError(
            f"The fleets' shares sum to {words.brief(wanted.sum())}. Make them sum to 1."
        )
    return np.asarray(wanted / wanted.sum())


def _table(stock: Stock, f: Floats) -> Table:
    axes, table = stock.axes, stock.tables["fleets"]
    columns: dict[str, Any] = {"fleet": axes.fleets, "f": f[:, 0]}
    if "region" in table:
        fleets, regions = np.repeat(axes.fleets, len(axes.regions)), axes.regions * len(f)
        columns = {"fleet": fleets, "region": regions, "f": f.ravel()}
    if "year" not in table:
        return Table("fleets", columns)
    rows = table.where(table["year"] != UNDATED)
    dated, count = rows.to_lists() if rows else {}, len(columns["f"])
    joined = {name: [*columns.get(name, [None] * count), *cells] for name, cells in dated.items()}
    return Table("fleets", joined)


def sharing_edits(stock: Stock, shares: Mapping[str, object], basis: str) -> list[Edit]:
    """Shares of the catch also become the `allocation`, so that they hold in every coming year."""
    table = fleets_taking(stock, shares, basis)
    if table is stock.tables["fleets"] and (basis == "f" or not stock.settings.allocation):
        return []
    held = dict(zip(stock.axes.fleets, _wanted(stock, shares).tolist(), strict=True))
    return [TableEdit("fleets", table), SettingsEdit.of(allocation=None if basis == "f" else held)]
