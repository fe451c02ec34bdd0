"""One run's figures among several. What it cannot give is None, with the reason."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from engine.base import limits
from engine.base.errors import InputError
from engine.council.forecast import Forecast
from engine.council.index_advice import index_rule_of, limits_of
from engine.council.index_rules import INDEX_RULES
from engine.council.notes import forecast_cautions
from engine.stock.stock import Stock


@dataclass(frozen=True, eq=False)
class Run:
    stock: Stock
    label: str  # short, and unlike the other runs'
    weight: float
    end: int  # its terminal year, or where it ends as a peel
    estimates: dict[str, float | None]  # in the year that all runs share
    forecast: Forecast | None = None
    ofl: float | None = None
    abc: float | None = None
    gap: str = ""  # why it has no limits

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        return {
            "name": self.stock.name,
            "weight": self.weight,
            "terminal_year": self.stock.terminal_year,
            **self.estimates,
            "reference_points": self.forecast and self.forecast.rule.reference_points(),
            "ofl": self.ofl,
            "abc": self.abc,
        }

    def cautions(self) -> Iterator[str]:
        if self.gap:
            yield self.gap
        elif self.forecast:
            yield from forecast_cautions(self.forecast)


def with_limits(run: Run, year: int) -> Run:
    """The run with the OFL and ABC that `advice` gives it for `year`."""
    stock, ahead = run.stock, year - run.stock.terminal_year
    limits.within(ahead, limits.YEARS, "years to project", "Check [[year]] and [[terminal_year]].")
    try:
        if stock.settings.rule in INDEX_RULES:
            found = limits_of(index_rule_of(stock))
            if year < found.year:
                raise InputError(f"Its limit stands only from {found.year}.")
            return replace(run, ofl=found.ofl, abc=found.abc)
        if not stock.has("at_age", "numbers"):
            raise InputError("Limits and targets need the table at_age, with numbers.")
        forecast = Forecast(stock.with_settings(advice_years=max(ahead, 1)))
        run = replace(run, forecast=forecast)
        if ahead < 1:
            raise InputError(f"It advises only from {stock.terminal_year + 1}.")
        return replace(run, ofl=forecast.years[-1].ofl, abc=forecast.years[-1].abc)
    except InputError as error:
        return replace(run, gap=f"No OFL or ABC for {year}. {error.sentence}")
