"""An assessment's inputs as they stood in each past year: means over the years that end with it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints, floats
from engine.base.errors import MissingInputError
from engine.base.messages import Message, Severity
from engine.readers.tables.series import known_mean, ratio
from engine.stock.align import Inputs, inputs_of, pooled
from engine.stock.biology import CAUGHT, caught_weights, filled
from engine.stock.inputs import CELL
from engine.stock.stock import Stock

_WEIGHTS = ("weight", "catch_weight")
_SCHEDULES = (*_WEIGHTS, "maturity", "natural_mortality", "selectivity")


class MovingInputs:
    """Fleets are pooled, and selectivity peaks at 1, so that every F is fully selected.

    Yield is `landed_fraction` x `catch_weight`. The first is 1 unless yield counts only landings.
    """

    def __init__(self, stock: Stock, recruitment_window: int) -> None:
        self.stock, own = stock, pooled(inputs_of(stock))
        table = stock.table("by_year")
        self.years: Ints = np.unique(table["year"])
        if stock.settings.terminal_year is not None or stock.years.size:
            self.years = self.years[self.years <= stock.terminal_year]
        if not self.years.size:
            raise MissingInputError(
                f"{table.place} has no year up to the [[terminal_year]], {stock.terminal_year}. "
                "Add the past years."
            )
        has_recruits = stock.has("history", "recruits")
        self.recruitment_window = recruitment_window if has_recruits else 0
        peaking = ratio(own["selectivity"], own["selectivity"].max(), 0.0)
        self.fixed: Inputs = replace(own.changed(selectivity=peaking), has_catch_weight=True)
        f = self._column("f")
        self.peak_f: Floats = np.fmax.reduce(f, axis=(1, 2, 3))
        self._yearly = {name: self._column(name) for name in _SCHEDULES[:-1]}
        self._yearly["selectivity"] = ratio(f, self.peak_f[:, None, None, None])
        self._yearly["maturity"] *= stock.settings.spawning_output_scale
        self._yearly["maturity"][:, :, 1:] *= 0  # males do not spawn
        if self._lacks("catch_weight"):
            parts = {name: self._column(name) for name in CAUGHT}
            found = caught_weights(parts["catch_weight"], parts, 1)
            self._yearly["catch_weight"] = found["catch_weight"]
        self._follows_weight = self._lacks("catch_weight") and not self._lacks("weight")
        if self._follows_weight:
            self._yearly["catch_weight"] = self._yearly["weight"]
        self.fixed = self.fixed.changed(landed_fraction=floats(1))
        if stock.settings.yield_basis == "landings":
            self._count_landings()
        self._recruits = self.of_history("recruits")

    def _count_landings(self) -> None:
        """Without weights of their own, landings keep their ratio to the catch's weight."""
        biology, inputs = self.stock.biology, inputs_of(self.stock)
        fraction = 1.0 if biology.landed_fraction is None else biology.landed_fraction
        caught, counted = (
            pooled(inputs.changed(catch_weight=each))["catch_weight"]
            for each in (biology.catch_weight, np.full(biology.catch_weight.shape, fraction))
        )
        landed = ratio(self.fixed["catch_weight"], counted, caught)
        self.fixed = self.fixed.changed(catch_weight=landed, landed_fraction=counted)
        own, following = self._column("landings_weight"), self._yearly["catch_weight"]
        self._yearly["catch_weight"] = filled(own, following * ratio(landed, caught, 1.0))
        self._yearly["landed_fraction"] = self._column("landed_fraction")
        self._follows_weight &= bool(np.isnan(own).all())

    def of_history(self, column: str) -> dict[int, float]:
        known = zip(self.stock.years.tolist(), self.stock.series(column).tolist(), strict=True)
        return {year: value for year, value in known if value >= 0}

    def full_years(self, window: int) -> list[int]:
        """Those for which both windows are full."""
        listed = set(self.years.tolist())
        return [
            year
            for year in self.years.tolist()
            if listed.issuperset(_ending(year, window))
            and self._recruits.keys() >= set(_ending(year, self.recruitment_window))
        ]

    def in_year(self, year: int, window: int) -> Inputs:
        means = {
            name: floats(np.where(np.isnan(mean), self.fixed[name], mean))
            for name, mean in self._means(year, window)
        }
        if recruits := [self._recruits[y] for y in _ending(year, self.recruitment_window)]:
            means["mean_recruitment"] = floats(np.mean(recruits))
        return self.fixed.changed(**means)

    def cautions(self, window: int) -> Iterator[Message]:
        """What had to be taken from the stock's own schedules."""
        held: dict[str, list[int]] = {}
        for year in self.full_years(window):
            for name, mean in self._means(year, window):
                if np.isnan(mean).any() and not self._lacks(name):
                    held.setdefault(name, []).append(year)
        lacking = [name for name in self._yearly if self._lacks(name)]
        if not self.stock.biology.has_catch_weight and "weight" in lacking:
            lacking = [name for name in lacking if name != "catch_weight"]
        if lacking:
            columns = ("f" if name == "selectivity" else name for name in lacking)
            yield Message(
                f"The yearly table has no {words.listed(f'[[{name}]]' for name in columns)}. "
                "What it lacks is held at the stock's own, and so cannot show a trend."
            )
        for name, years in held.items():
            if name != "catch_weight" or not self._follows_weight:
                yield Message(
                    f"The yearly table gives no {name.replace('_', ' ')} at some ages for "
                    f"{len(years)} of the years, the first {years[0]}. The stock's own stands in."
                )
        if self._follows_weight:
            has_own = self.stock.biology.has_catch_weight
            yield Message(
                "The yearly table has no [[catch_weight]], so fish in the catch weigh the same as "
                "those in the stock."
                + " Yield therefore differs from that at the stock's own catch weights."
                * has_own,
                Severity.WARNING if has_own else Severity.NOTE,
            )

    def _means(self, year: int, window: int) -> Iterator[tuple[str, Floats]]:
        """Each schedule over the window; NaN where the table has nothing."""
        end = int(np.searchsorted(self.years, year)) + 1
        for name, yearly in self._yearly.items():
            recent = yearly[end - window : end]
            mean = known_mean(recent)
            if name in _WEIGHTS and (recent == 0).any():
                mean = _sampled_mean(yearly[:end], window)
            yield name, ratio(mean, np.nan_to_num(mean).max()) if name == "selectivity" else mean

    def _lacks(self, name: str) -> bool:
        return bool(np.isnan(self._yearly[name]).all())

    def _column(self, name: str) -> Floats:
        """[year, region, sex, age], the same along an axis that the table lacks."""
        table, axes = self.stock.table("by_year"), self.stock.axes
        sizes = (len(axes.labels(key)) if key in table else 1 for key in CELL)
        values = np.full((self.years.size, *sizes), np.nan)
        if name in table:
            past = table["year"] <= self.years[-1]
            cells = (np.array(axes.positions(table, key))[past] for key in CELL)
            values[np.searchsorted(self.years, table["year"][past]), *cells] = table[name][past]
        return floats(np.broadcast_to(values, (self.years.size, *axes.shape)))


def yielding(inputs: Inputs, fished: Inputs | None = None) -> Inputs:
    """As the kernels take them, with the weight of yield per dead fish under `fished`."""
    share = (fished or inputs)["landed_fraction"]
    return inputs.changed(catch_weight=inputs["catch_weight"] * share)


def _ending(year: int, window: int) -> range:
    return range(year - window + 1, year + 1)


def _sampled_mean(weights: Floats, window: int) -> Floats:
    """A weight of 0 means no sample. If the window has no other, the latest earlier stands in."""
    mean = known_mean(np.where(weights > 0, weights, np.nan)[-window:])
    latest = (weights > 0)[::-1].argmax(axis=0)
    earlier = np.nan_to_num(np.take_along_axis(weights[::-1], latest[None], axis=0)[0])
    return np.where(np.isnan(mean) & (weights[-window:] == 0).any(axis=0), earlier, mean)
