"""Alaska's Tier 6: the OFL is the mean or the largest catch of a fixed period."""

from functools import cached_property

from engine.base import words
from engine.council.index_rules.rule import Evidence, Factor, IndexRule
from engine.council.index_rules.series import Period, catches_in, series_of


class Tier6(IndexRule):
    title = "Alaska Tier 6"
    summary = "The mean or largest catch of a period, less a buffer."
    source = "The North Pacific's Tier 6, from the catches of a period that its SSC fixes."
    controls = ("catch_years", "catch_statistic", "f_fraction")
    has_ofl = True

    def _factors(self) -> dict[str, Factor]:
        return {
            "catch": Factor("Past catch", self._period.level, self._source),
            "buffer": self.buffer(),
        }

    @cached_property
    def _period(self) -> Period:
        self.needs("catch_years")
        first, last = self.stock.settings.catch_years or (0, 0)
        catches = catches_in(self.stock, first, last)
        return Period(first, last, float(catches.max() if self._takes_max else catches.mean()))

    @property
    def _takes_max(self) -> bool:
        return self.stock.settings.catch_statistic == "max"

    @property
    def _source(self) -> str:
        return f"The {'largest' if self._takes_max else 'mean'} catch of {self._period.span}"

    def evidence(self) -> Evidence:
        return Evidence(
            f"{self._source} was {words.amount(self._period.level, self.stock.unit)}",
            "The orange line spans the years that count, at the height of the OFL. Catches alone "
            "say nothing of how many fish there are.",
            series=series_of(self.stock, "catch"),
            periods=(self._period,),
        )

    def assumptions(self) -> tuple[str, ...]:
        return self.stock.assumed("catch_statistic", "f_fraction")
