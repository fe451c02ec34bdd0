"""ICES's chr rule: a constant harvest rate on the latest index."""

from functools import cached_property

from engine.council.index_rules.category_3 import Category3
from engine.council.index_rules.rule import Factor
from engine.council.index_rules.series import Period


class Chr(Category3):
    title = "ICES chr"
    summary = "The latest survey, times a constant harvest rate."
    controls = (
        "previous_advice",
        "target_harvest_rate",
        "index_years",
        "advice_multiplier",
        "index_trigger",
        "indices",
    )
    factors_to_a_catch = 2

    @cached_property
    def level(self) -> Period:
        last = self.index.last_year
        return self.index.mean(last - self.stock.settings.index_years + 1, last)

    @property
    def periods(self) -> tuple[Period]:
        return (self.level,)

    def _leading(self) -> dict[str, Factor]:
        (rate,), level = self.needs("target_harvest_rate"), self.level
        said = f"The {'mean ' * (level.first < level.last)}index of {level.span}"
        return {
            "index": Factor("Survey index", level.level, said),
            "harvest_rate": Factor("Harvest rate", rate, "The target catch for a unit of index"),
        }
