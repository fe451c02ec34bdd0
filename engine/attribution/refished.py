"""An assessment asked for the catches that were really taken after it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from engine.council.forecast import ROUNDING, Forecast
from engine.projection.fishing import Catch
from engine.projection.last_year import terminal_fishing
from engine.projection.simulator import MeanYear, as_assessed, at_mean, onwards

Run = Sequence[MeanYear]  # from the terminal year on


def realised_catches(new: Forecast, years: range) -> dict[int, float]:
    """From its history, and from its terminal year on what its own run loses."""
    stock = new.stock
    known = zip(stock.years.tolist(), stock.series("catch").tolist(), strict=True)
    catches = {year: catch for year, catch in known if year < stock.terminal_year and catch >= 0}
    catches |= {year.start.year: year.catch for year in (new.bridged, *new.mean_years)}
    return {year: catches[year] for year in years if year in catches}


def refished(base: Forecast, catches: Mapping[int, float]) -> Iterator[MeanYear]:
    """As if `catches` were its current and expected ones, but cut to what `f_cap` allows.

    A year that loses its catch already is left as it is, with its fleets and its survivors.
    """

    def differs(year: MeanYear) -> bool:
        return not math.isclose(
            catches.get(year.start.year, year.catch), year.catch, rel_tol=ROUNDING
        )

    year = base.bridged
    if differs(year):
        stock = base.stock.with_settings(current_catch=catches[year.start.year])
        year = at_mean(as_assessed(stock), terminal_fishing(stock))
    while True:
        yield year
        start = year.next_start
        managed = base.fishing_in(start.year)
        if differs(year := at_mean(start, managed)):
            year = at_mean(start, replace(managed, instead=Catch(catches[start.year]), fleets=None))


def on_its_own_terms(base: Forecast, run: Run, after: int | None, last: int) -> Run:
    """`run` as far as the year `after`, and from there to `last` as `base` itself assumes."""
    known = [base.bridged] if after is None else run[: after - base.bridge.year + 1]
    later = onwards(known[-1].next_start, base.fishing_in)
    return [*known, *islice(later, last - known[-1].start.year)]


def limit_of(year: MeanYear, quantity: str) -> float:
    return float(getattr(year.limits, quantity).item())
