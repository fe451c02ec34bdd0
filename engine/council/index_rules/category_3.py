"""What ICES's three rules for category 3 share: one index, a safeguard, and the stability clause.

Fischer and others (2020), ICES Journal of Marine Science 77: 1914-1926, and (2022), 79: 1730-1741.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

from engine.base import words
from engine.base.errors import MissingInputError
from engine.base.messages import Message, Severity
from engine.council.index_rules.rule import Evidence, Factor, IndexRule
from engine.council.index_rules.series import Period, Series, if_stale, indices_of

_TRIGGER_OVER_LOWEST = 1.4
_STABLE = 0.7, 1.2  # of the previous advice
_MULTIPLIERS_OF_RFB = 0.9, 0.95


class Category3(IndexRule):
    source = "ICES's methods for category 3 stocks, as its program cat3advice computes them."
    limit_name = "Advised catch"
    usual_multiplier: ClassVar[float | None] = 0.5

    @abstractmethod
    def _leading(self) -> dict[str, Factor]:
        """The factors before the safeguard."""

    @property
    @abstractmethod
    def periods(self) -> tuple[Period, ...]:
        """The years of the index that it averages, the latest last."""

    @property
    @abstractmethod
    def level(self) -> Period:
        """The index that is held against the trigger."""

    def _factors(self) -> dict[str, Factor]:
        factors, given = self._leading(), self.stock.settings.advice_multiplier
        level, trigger = self.level, self.trigger
        side = "below" if level.level < trigger else "not below"
        factors["safeguard"] = Factor(
            "Biomass safeguard",
            level.level / trigger if level.level < trigger else 1.0,
            f"The index of {level.span}, {words.estimate(level.level)}, is {side} its trigger of "
            f"{words.estimate(trigger)}",
        )
        multiplier = given or self.usual_multiplier or self.needs("advice_multiplier")[0]
        factors["multiplier"] = Factor("Multiplier", multiplier, "A fixed precaution")
        product = math.prod(factor.value for factor in factors.values())
        return factors | {"stability": Factor("Stability clause", *self._stability(product))}

    def _stability(self, product: float) -> tuple[float, str]:
        if self.level.level < self.trigger:
            return 1.0, "Not applied while the index is below its trigger"
        (previous,) = self.needs("previous_advice")
        low, high = (share * previous for share in _STABLE)
        if product < low:
            return low / product, "Holds the cut to 30% of the previous advice"
        if product > high:
            return high / product, "Holds the rise to 20% of the previous advice"
        return 1.0, "Not needed: the change is within a cut of 30% and a rise of 20%"

    @cached_property
    def index(self) -> Series:
        index, *others = indices_of(self.stock)
        if others:
            names = words.listed(each.name for each in (index, *others))
            raise MissingInputError(
                f"The {self.title} rule takes one index, and has {names}. Choose one with "
                "[[indices]]."
            )
        return index.checked()

    @cached_property
    def trigger(self) -> float:
        lowest = float(self.index.values.min())
        trigger = self.stock.settings.index_trigger or _TRIGGER_OVER_LOWEST * lowest
        if trigger == self.level.level == 0:
            raise MissingInputError(
                f"The index is 0 in {self.level.span}, so its lowest value gives no trigger. Set "
                "[[index_trigger]]."
            )
        return trigger

    def evidence(self) -> Evidence:
        return Evidence(
            self._finding(),
            "Orange lines are the means of the years that the rule uses. When the latest index is "
            "below the dotted trigger, advice is cut in proportion, and may change by any amount.",
            series=self.index,
            periods=self.periods,
            trigger=self.trigger,
        )

    def _finding(self) -> str:
        side = "below" if self.level.level < self.trigger else "not below"
        return f"The index of {self.level.span} is {side} its trigger"

    def cautions(self) -> Iterator[str]:
        settings = self.stock.settings
        if settings.index_trigger is None:
            yield Message(
                f"The trigger is taken as {words.estimate(self.trigger)}, 1.4 times the lowest "
                "index. ICES fixes it once, and keeps it as new years come: enter the advice "
                "sheet's as [[index_trigger]].",
                Severity.WARNING if self.trigger else Severity.DECISIVE,
            )
        if self.usual_multiplier and settings.advice_multiplier in _MULTIPLIERS_OF_RFB:
            yield Message(
                f"A multiplier of {settings.advice_multiplier} is the rfb rule's, and this rule "
                f"usually takes {self.usual_multiplier}. Clear [[advice_multiplier]] for that.",
                Severity.DECISIVE,
            )
        if settings.previous_advice == 0 == self.abc:
            yield Message(
                "With a [[previous_advice]] of 0, this rule can never advise a catch again.",
                Severity.DECISIVE,
            )
        yield from if_stale(self.stock, self.index, "The index")

    def assumptions(self) -> Iterator[str]:
        if self.stock.settings.advice_multiplier is None:
            yield f"The multiplier is taken as {self.usual_multiplier} ([[advice_multiplier]])."
        yield "Where discards survive, every catch must be given as dead catch."
