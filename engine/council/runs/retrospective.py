"""Mohn's rho: how an assessment's last estimates changed once later years were added.

Mohn (1999), ICES Journal of Marine Science 56: 473-488.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.council.runs.histories import (
    Z_90,
    columns_of,
    last_value,
    log_sd,
    ssb_groups,
    values_in,
)
from engine.stock.stock import Stock


class Errors(NamedTuple):
    """A peel's values over the base's, less 1, up to the peel's end."""

    years: Ints
    values: Floats


@dataclass(frozen=True)
class Rho:
    peels: tuple[float, ...]  # each one's error in the year it ends
    rho: float
    rho_all_years: float


@dataclass(frozen=True)
class Retrospective:
    years: tuple[int, ...]
    ssb: Rho | None
    f: Rho | None
    recruits: Rho | None
    adjusted_ssb: float | None
    outside_interval: bool | None


def peel_ends(base: Stock, peels: Sequence[Stock], stated: Sequence[int] | None) -> tuple[int, ...]:
    last = base.terminal_year
    if stated is None:
        if late := [peel for peel in peels if peel.terminal_year >= last]:
            raise InputError(
                f"The peel {late[0].name} ends in {late[0].terminal_year}, which is not before its "
                f"base's {last}. Put the base first. If the peels keep the base's years, as Stock "
                "Synthesis's do, list their ends with [[--peel-years]]."
            )
        return tuple(peel.terminal_year for peel in peels)
    if len(stated) != len(peels):
        raise InputError(
            f"[[--peel-years]] needs one year for each peel: {len(peels)}, not {len(stated)}."
        )
    if max(stated) > last:
        raise InputError(
            f"[[--peel-years]] has {max(stated)}, which is after the base's last year, {last}. "
            "Enter the last year of each peel's data."
        )
    return tuple(stated)


def errors_of(base: Stock, peel: Stock, column: str, end: int) -> Errors:
    years = base.years[base.years <= end]
    theirs, ours = values_in(peel, column, years), values_in(base, column, years)
    return Errors(years, theirs / np.where(ours == 0, np.nan, ours) - 1)


def retrospective_of(base: Stock, peels: Sequence[Stock], ends: Sequence[int]) -> Retrospective:
    stocks = (base, *peels)
    found: dict[str, Rho | None] = {}
    for name, column in columns_of(stocks).items():
        errors = [errors_of(base, peel, column, end) for peel, end in zip(peels, ends, strict=True)]
        found[name] = _rho(name, errors, ends)
    if len(ssb_groups(stocks)) > 1:
        found["ssb"] = None
    adjusted = outside = None
    if (ssb := found["ssb"]) and ssb.rho > -1:
        last = last_value(base, "ssb", base.terminal_year)
        adjusted = last[1] / (1 + ssb.rho) if last else None
        if cv := base.settings.ssb_cv:
            outside = abs(math.log1p(ssb.rho)) > Z_90 * log_sd(cv)
    return Retrospective(
        tuple(ends), found["ssb"], found["f"], found["recruits"], adjusted, outside
    )


def _rho(quantity: str, errors: Sequence[Errors], ends: Sequence[int]) -> Rho | None:
    for each, end in zip(errors, ends, strict=True):
        if end not in each.years or not np.isfinite(each.values[-1]):
            return None
    at_ends = tuple(float(each.values[-1]) for each in errors)
    # As r4ss has it: the first year's SSB and recruits are left out, and the peels are summed.
    spans = (each.values[quantity != "f" :] for each in errors)
    means = (np.nanmean(span) if span.size else math.nan for span in spans)
    return Rho(at_ends, float(np.mean(at_ends)), float(sum(means)))
