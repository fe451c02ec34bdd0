"""The kinds of value that settings and options take, read alike from text and from Python."""

import math
import os
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from engine.base.errors import InputError, quoted
from engine.base.numerals import number

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

# A blank item, which would move the later ones up; or decimal commas, as in 1,5 2,5.
_MISLEADING_LIST = re.compile(r"(^|[,;])\s*[,;]|^\d+,\d+([;\s]+\d+,\d+)+$")


def printable(text: str) -> str:
    """Text without the control characters that Word and Excel files cannot hold."""
    return _CONTROL.sub("", text)


def typed(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(float(value)).removesuffix(".0")


class Kind(ABC):
    @property
    @abstractmethod
    def allowed(self) -> str:
        """What to enter, as it would follow the word "Enter"."""

    @abstractmethod
    def _convert(self, value: Any) -> Any:
        """The value in its Python form. Raises ValueError or TypeError if it has none."""

    def read(self, value: object, name: str) -> Any:
        try:
            return self._convert(value)
        except (ValueError, TypeError, OverflowError):
            raise InputError(f"{name} cannot be {quoted(value)}. Enter {self.allowed}.") from None

    def text(self, value: Any) -> str:
        """The value as it would be typed."""
        return str(value)

    def stored(self, value: Any) -> Any:
        """The value as JSON holds it."""
        return value


@dataclass(frozen=True)
class Text(Kind):
    @property
    def allowed(self) -> str:
        return "some text"

    def _convert(self, value: Any) -> str:
        return " ".join(printable(str(value)).split())


@dataclass(frozen=True)
class Location(Kind):
    @property
    def allowed(self) -> str:
        return "a path"

    def _convert(self, value: Any) -> str:
        return str(os.fspath(value))


@dataclass(frozen=True)
class Flag(Kind):
    @property
    def allowed(self) -> str:
        return "true or false"

    def _convert(self, value: Any) -> bool:
        word = str(value).strip().lower().removesuffix(".0")
        if word not in ("true", "t", "yes", "y", "1", "false", "f", "no", "n", "0"):
            raise ValueError(word)
        return word in ("true", "t", "yes", "y", "1")

    def text(self, value: Any) -> str:
        return "true" if value else "false"


@dataclass(frozen=True)
class Choice(Kind):
    choices: tuple[str, ...]

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.choices)

    def _convert(self, value: Any) -> str:
        spellings = {re.sub(r"[\s_-]", "", choice.lower()): choice for choice in self.choices}
        if (word := re.sub(r"[\s_-]", "", str(value).lower())) not in spellings:
            raise ValueError(word)
        return spellings[word]


@dataclass(frozen=True, kw_only=True)
class Number(Kind):
    """`low` and `high` are allowed themselves; `above` and `below` are not."""

    low: float = -math.inf
    high: float = math.inf
    above: float = -math.inf
    below: float = math.inf
    whole: bool = False

    @property
    def allowed(self) -> str:
        bounds = (
            (self.low, "at least"),
            (self.above, "above"),
            (self.high, "at most"),
            (self.below, "below"),
        )
        said = [f"{words} {typed(bound)}" for bound, words in bounds if math.isfinite(bound)]
        noun = "a whole number" if self.whole else "a number"
        return f"{noun} that is {' and '.join(said)}" if said else noun

    def _convert(self, value: Any) -> float:
        if isinstance(value, bool):
            raise TypeError(value)
        amount = number(value) if isinstance(value, str) else float(value)
        inside = self.low <= amount <= self.high and self.above < amount < self.below
        if not inside or (self.whole and amount != int(amount)):
            raise ValueError(value)
        return int(amount) if self.whole else amount

    def text(self, value: Any) -> str:
        return typed(value)


def _items(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [item for item in re.split(r"[,;\s]+", value) if item]
    return list(value) if isinstance(value, Iterable) else [value]


@dataclass(frozen=True)
class ListOf(Kind):
    """Items parted by commas or spaces. `length` fixes how many."""

    item: Kind
    length: int | None = None

    @property
    def allowed(self) -> str:
        count = f"{self.length} items" if self.length else "a list"
        return f"{count} parted by commas or spaces, each {self.item.allowed} (no thousands marks)"

    def _convert(self, value: Any) -> tuple[Any, ...]:
        items = _items(value)
        # 35,000 would part into 35 and 000: nobody means that.
        torn = any(re.match(r"0\d", str(item)) for item in items)
        torn |= isinstance(value, str) and bool(_MISLEADING_LIST.search(value))
        if (torn and isinstance(self.item, Number)) or (self.length and len(items) != self.length):
            raise ValueError(value)
        return tuple(self.item._convert(item) for item in items)

    def text(self, value: Any) -> str:
        return " ".join(self.item.text(item) for item in value)

    def stored(self, value: Any) -> list[Any]:
        return [self.item.stored(item) for item in value]


@dataclass(frozen=True)
class Period(Kind):
    @property
    def allowed(self) -> str:
        return "a period such as 1996-2015, the earlier year first"

    def _convert(self, value: Any) -> tuple[int, int]:
        parts = re.split(r"\s*[-\u2013:]\s*", value.strip()) if isinstance(value, str) else value
        years = [Number(whole=True)._convert(year) for year in _items(parts)]
        if len(years) not in (1, 2) or years[0] > years[-1]:
            raise ValueError(value)
        return int(years[0]), int(years[-1])

    def text(self, value: Any) -> str:
        return f"{value[0]}-{value[1]}"

    def stored(self, value: Any) -> str:
        return self.text(value)


@dataclass(frozen=True)
class NamedNumbers(Kind):
    item: Number

    @property
    def allowed(self) -> str:
        return f"a list such as spring=1,autumn=0.5, each value {self.item.allowed}"

    def _convert(self, value: Any) -> tuple[tuple[str, float], ...]:
        if isinstance(value, str):
            value = re.sub(r"\s*=\s*", "=", value)
        entries = value.items() if isinstance(value, Mapping) else _items(value)
        pairs = [entry.split("=") if isinstance(entry, str) else entry for entry in entries]
        return tuple((str(name), self.item._convert(amount)) for name, amount in pairs)

    def text(self, value: Any) -> str:
        return " ".join(f"{name}={typed(amount)}" for name, amount in value)

    def stored(self, value: Any) -> dict[str, float]:
        return dict(value)


class Prior(NamedTuple):
    """Uniform between `low` and `high`, or lognormal with those as its 10% and 90% points."""

    family: str
    low: float
    high: float


@dataclass(frozen=True)
class PriorKind(Kind):
    @property
    def allowed(self) -> str:
        return "a prior such as uniform:LOW,HIGH or lognormal:P10,P90, the smaller number first"

    def _convert(self, value: Any) -> Prior | float | str:
        family, _, ends = self.text(value).lower().partition(":")
        low, high = ListOf(Number(low=0), 2)._convert(ends)
        family = Choice(("uniform", "lognormal"))._convert(family)
        if low >= high or (family == "lognormal" and low == 0):
            raise ValueError(value)
        return Prior(family, low, high)

    def text(self, value: Any) -> str:
        if isinstance(value, Prior):
            return f"{value.family}:{typed(value.low)},{typed(value.high)}"
        return typed(value) if isinstance(value, float) else str(value)

    def stored(self, value: Any) -> Any:
        return self.text(value) if isinstance(value, Prior) else value


@dataclass(frozen=True)
class Depletion(PriorKind):
    @property
    def allowed(self) -> str:
        return f"a number above 0, the word estimate, or {super().allowed}"

    def _convert(self, value: Any) -> Prior | float | str:
        if str(value).strip().lower() == "estimate":
            return "estimate"
        if isinstance(value, Prior) or ":" in str(value):
            return super()._convert(value)
        return Number(above=0)._convert(value)
