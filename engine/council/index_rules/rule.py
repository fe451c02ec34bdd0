"""What every rule on catches and an index has: a limit that is a product of named factors."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

from engine.base.arrays import Floats
from engine.base.errors import MissingInputError
from engine.base.messages import marked
from engine.council.index_rules.series import Period, Series
from engine.stock.stock import Stock


class Factor(NamedTuple):
    label: str
    value: float
    source: str  # where it comes from, in words


@dataclass(frozen=True, eq=False)
class Smooth:
    observed: Series
    fitted: Series
    band: tuple[Floats, Floats] | None = None  # 95%
    process_sd: float | None = None

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        columns = {"year": self.fitted.years, "value": self.fitted.values}
        answer: dict[str, object] = {"index": self.fitted.name}
        if self.band:
            columns |= {"low": self.band[0], "high": self.band[1]}
            answer["process_sd"] = self.process_sd
        rows = zip(*columns.values(), strict=True)
        return answer | {"years": [dict(zip(columns, row, strict=True)) for row in rows]}


class Evidence(NamedTuple):
    """What a rule read, for the room to see."""

    finding: str
    reading: str
    smooths: tuple[Smooth, ...] = ()
    series: Series | None = None  # if nothing is smoothed
    periods: tuple[Period, ...] = ()
    trigger: float | None = None


@dataclass(frozen=True, eq=False)
class IndexRule(ABC):
    """A rule applied to one stock."""

    title: ClassVar[str]
    summary: ClassVar[str]
    source: ClassVar[str]
    controls: ClassVar[tuple[str, ...]]  # the settings that it reads
    limit_name: ClassVar[str] = "ABC"
    has_ofl: ClassVar[bool] = False  # the product without `buffer`
    factors_to_a_catch: ClassVar[int] = 1  # how many it takes for the product to be a catch

    stock: Stock

    @cached_property
    def factors(self) -> dict[str, Factor]:
        return self._factors()

    @abstractmethod
    def _factors(self) -> dict[str, Factor]:
        """By name, in the order that the advice sheet multiplies them."""

    @abstractmethod
    def evidence(self) -> Evidence: ...

    def cautions(self) -> Iterable[str]:
        return ()

    def assumptions(self) -> Iterable[str]:
        return ()

    @property
    def year(self) -> int:
        return (self.stock.settings.assessment_year or self.stock.terminal_year) + 1

    def factors_of(self, limit: str) -> dict[str, float]:
        """Those of the "abc" or the "ofl"."""
        kept = (name for name in self.factors if limit == "abc" or name != "buffer")
        return {name: self.factors[name].value for name in kept}

    @property
    def abc(self) -> float:
        return math.prod(self.factors_of("abc").values())

    @property
    def ofl(self) -> float | None:
        return math.prod(self.factors_of("ofl").values()) if self.has_ofl else None

    def needs(self, *names: str) -> list[float]:
        """These settings, refusing together all that have no value."""
        values = [getattr(self.stock.settings, name) for name in names]
        if absent := [name for name, value in zip(names, values, strict=True) if value is None]:
            raise MissingInputError(
                f"The {self.title} rule needs {marked(absent)}, as the assessment gives."
            )
        return values

    def buffer(self) -> Factor:
        return Factor("Buffer", self.stock.settings.f_fraction, "The ABC's share of the OFL")
