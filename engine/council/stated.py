"""What the years after the terminal one lose, before any rule has its say.

The first that applies: the expected catch; the fleets' stated catches, landings or Fs; those of
the table `forecast`; the fixed catch; the fixed F.
"""

from engine.base import limits
from engine.projection.fishing import ByFleet, Catch, Fishing, Rate
from engine.projection.last_year import stated_for_stock
from engine.stock.stock import Stock
from engine.stock.yearly import StatedFleets


class Stated:
    def __init__(self, stock: Stock) -> None:
        settings, yearly, first = stock.settings, stock.yearly, stock.terminal_year + 1
        self.expected = dict(enumerate(settings.expected_catch or (), first))
        limits.within(len(self.expected), limits.YEARS, "years of [[expected_catch]]")
        self.years: dict[int, Fishing] = {y: Catch(catch) for y, catch in self.expected.items()}
        self.partly: dict[int, StatedFleets] = {}  # years that leave some fleets to the rule
        forecast = (year for column in StatedFleets._fields for year in yearly.forecast(column))
        for year in sorted({*yearly.fleets.years, *forecast} - {first - 1, *self.expected}):
            fleets, whole = yearly.stated_fleets(year), stated_for_stock(stock, year)
            biology = stock.schedules[min(year - first + 1, len(stock.schedules) - 1)]
            if fleets is None:
                self.years |= {year: whole} if whole else {}
            elif whole or not (fleets.is_silent & (biology.fleet_shares > 0)).any():
                self.years[year] = ByFleet(fleets, whole or Rate(0.0))
            else:
                self.partly[year] = fleets
        self.fixed: Fishing | None = None
        if settings.fixed_catch is not None:
            self.fixed = Catch(settings.fixed_catch)
        elif settings.fixed_f is not None:
            self.fixed = Rate(settings.fixed_f, is_typed=True)

    def instead(self, year: int) -> Fishing | None:
        """What takes the place of that year's ACL, but for the fleets of `partly`."""
        return self.years.get(year, self.fixed)

    def wholly(self, year: int) -> Fishing | None:
        """None if any of that year's catch is left to a rule."""
        fishing = self.instead(year)
        return fishing and self.around(year, fishing)

    def around(self, year: int, fishing: Fishing) -> Fishing:
        """`fishing`, for as much of that year as is not stated."""
        fleets = self.partly.get(year)
        return self.years.get(year, ByFleet(fleets, fishing) if fleets else fishing)
