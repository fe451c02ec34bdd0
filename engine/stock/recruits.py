"""The past recruits of a stock, and how recruits are shared among its regions."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.stock.settings import Settings
from engine.stock.structure import Axes
from engine.stock.table import Table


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
            f"{history.place} has no recruits from first_recruitment_year to "
            f"last_recruitment_year. Choose years from {years[known][0]} to {years[known][-1]}."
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
