"""ICES's rb rule: the previous advice times the index's trend, and halved for precaution."""

from functools import cached_property
from typing import ClassVar

from engine.base import words
from engine.base.errors import InputError
from engine.council.index_rules.category_3 import Category3
from engine.council.index_rules.rule import Factor
from engine.council.index_rules.series import Period


class Rb(Category3):
    title = "ICES rb"
    summary = "The previous advice, times the survey's trend, halved for precaution."
    controls: ClassVar[tuple[str, ...]] = (
        "previous_advice",
        "advice_multiplier",
        "index_trigger",
        "indices",
    )

    @cached_property
    def periods(self) -> tuple[Period, Period]:
        last = self.index.last_year
        return self.index.mean(last - 4, last - 2), self.index.mean(last - 1, last)

    @cached_property
    def level(self) -> Period:
        return self.index.mean(self.index.last_year, self.index.last_year)

    def _leading(self) -> dict[str, Factor]:
        (previous,), (before, after) = self.needs("previous_advice"), self.periods
        if before.level == 0:
            raise InputError(
                f"{self.index.place}, column {self.index.column}: it is 0 throughout "
                f"{before.span}, so it has no trend. Check those years, or choose another rule."
            )
        said = (
            f"The mean index of {after.span}, {words.estimate(after.level)}, over that of "
            f"{before.span}, {words.estimate(before.level)}"
        )
        return {
            "previous_advice": Factor("Previous advice", previous, "The advice now in force"),
            "trend": Factor("Survey trend", after.level / before.level, said),
        }

    def _finding(self) -> str:
        (before, after), change = self.periods, self.factors["trend"].value - 1
        way = f"{'rose' if change > 0 else 'fell'} {words.percent(abs(change))}"
        return f"The index {way if change else 'held level'} from {before.span} to {after.span}"
