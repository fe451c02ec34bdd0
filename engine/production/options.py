"""Kinds of option that only the production verbs take."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from engine.kinds import Choice, Kind, ListOf, Number, Period, typed


@dataclass(frozen=True)
class Range(Kind):
    """Two numbers above 0, the smaller first."""

    @property
    def allowed(self) -> str:
        return "two numbers above 0 such as 0.15,1, the smaller first"

    def _convert(self, value: Any) -> tuple[float, float]:
        low, high = ListOf(Number(above=0, high=1e30), 2)._convert(value)
        if not 1e-30 <= low < high:
            raise ValueError(value)
        return low, high

    def text(self, value: Any) -> str:
        return f"{typed(value[0])},{typed(value[1])}"


@dataclass(frozen=True)
class Pair(Kind):
    """`KEY=VALUE`, or the two as a tuple."""

    key: Kind
    value: Kind
    example: str

    @property
    def allowed(self) -> str:
        return f"a pair such as {self.example}, its second part {self.value.allowed}"

    def _convert(self, value: Any) -> tuple[Any, Any]:
        # A Python dict arrives as "key=value" with any tuple still in its brackets.
        parts = (
            [p.strip("()[] ") for p in value.rsplit("=", 1)] if isinstance(value, str) else value
        )
        key, item = parts
        return self.key._convert(key), self.value._convert(item)

    def text(self, value: Any) -> str:
        return f"{self.key.text(value[0])}={self.value.text(value[1])}"


YearWeights = Sequence[tuple[tuple[int, int], float]]

YEAR_WEIGHT = Pair(Period(), Number(above=0, high=1e6), "1974-1981=0.25")
MOVING_AVERAGE = Choice(("auto", "0", "1", "2", "3"))
