"""An assessment asked for the catches that were really taken after it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from engine.council.forecast import Forecast
from engine.projection.fishing import Catch, Managed
from engine.projection.simulator import MeanYear, at_mean


def realised_catches(new: Forecast, years: range) -> dict[int, float]:
    """From its history, and from its terminal year on what its own run loses."""
    stock = new.stock
    known = zip(stock.years.tolist(), stock.series("catch").tolist(), strict=True)
    catches = {year: catch for year, catch in known if year < stock.terminal_year and catch >= 0}
    run = islice(new.every_year(), years.stop - stock.terminal_year)
    catches |= {year.start.year: year.catch for year in run}
    return {year: catches[year] for year in years if year in catches}


class Refished(Forecast):
    def __init__(self, base, catches):
        self.__dict__.update(base.__dict__)
        self.base, self.catches = base, catches
        if self.bridge.year in catches:
            self.bridged = at_mean(self.bridge, Catch(catches[self.bridge.year]))
            self.first = self.bridged.next_start

    def f_rebuild_in(self, year):
        return self.base.f_rebuild_in(year)

    def fishing_in(self, year):
        own = super().fishing_in(year)
        return replace(own, instead=Catch(self.catches[year])) if year in self.catches else own

    def until(self, year):
        return list(islice(self.every_year(), year - self.bridge.year + 1))

    def limit(self, year, quantity):
        return getattr(self.until(year)[-1].limits, quantity).item()
