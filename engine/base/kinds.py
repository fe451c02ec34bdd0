"""The kinds of value that settings and options take, read alike from text and from Python."""

import math
import os
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

from engine.base.errors import InputError, quoted
from engine.base.numerals import is_percentage, list_items, may_be_torn, share

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

_BLANK_ITEM = re.compile(r"(^|[,;])\s*[,;]")  # which would move the later ones up
_DECIMAL_COMMAS = re.compile(r"\d+,\d+([;\s]+\d+,\d+)+")  # as in 1,5 2,5
_LARGEST_RATE = 100  # in a list of such, 0,25 may be a quarter

_FIRST_YEAR = 1500
_LARGEST = 1e30  # as in a table: far from overflow in any product
_LARGEST_SHARE = 10  # a number that cannot pass this may be typed as a percentage


class _DoubtError(ValueError):
    """The value is refused for a reason that `Kind.allowed` does not give. It holds the remedy."""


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
        except _DoubtError as doubt:
            raise InputError(f"{name} cannot be {quoted(value)}. {doubt}") from None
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
        if isinstance(value, Iterable) and not isinstance(value, str):
            raise TypeError(value)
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
    """`low` and `high` are allowed themselves; `above` and `below` are not.

    Above `usual`, a typed number needs its percent sign: a CV of 5 is more likely 5% than 500%.
    """

    low: float = -math.inf
    high: float = math.inf
    above: float = -math.inf
    below: float = math.inf
    whole: bool = False
    usual: float = math.inf

    @property
    def is_share(self) -> bool:
        return not self.whole and min(self.high, self.below, self.usual) <= _LARGEST_SHARE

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
        if isinstance(value, bool) or getattr(value, "dtype", None) == "bool":
            raise TypeError(value)
        is_typed = isinstance(value, str)
        if is_typed and is_percentage(value) and not self.is_share:
            raise ValueError(value)
        amount = share(value) if is_typed else float(value)
        is_bare = is_typed and self.is_share and not is_percentage(value)
        if is_bare and amount > 1 and self._holds(amount / 100):
            meant = f"For {amount:g}%, enter {amount:g}% or {amount / 100:g}."
            if not self._holds(amount):
                raise _DoubtError(f"Enter {self.allowed}. {meant}")
            if amount > self.usual:
                raise _DoubtError(f"{meant} If you do mean {amount:g}, enter {100 * amount:g}%.")
        if not self._holds(amount) or (self.whole and amount != int(amount)):
            raise ValueError(value)
        if abs(amount) > _LARGEST:
            raise _DoubtError("That is too large. Use a larger unit.")
        return int(amount) if self.whole else amount

    def _holds(self, amount: float) -> bool:
        return self.low <= amount <= self.high and self.above < amount < self.below

    def text(self, value: Any) -> str:
        return f"{100 * value:.15g}%" if value > self.usual else typed(value)


def is_labelled(value: Any) -> bool:
    """A dict, or a pandas Series whose index holds names or years and not mere positions."""
    labels = value.keys() if hasattr(value, "keys") else ()
    is_position = (isinstance(label, Integral) and int(label) < _FIRST_YEAR for label in labels)
    return isinstance(value, Mapping) or not all(is_position)


def _items(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [item for item in re.split(r"[,;\s]+", value) if item]
    if isinstance(value, bytes) or getattr(value, "ndim", 1) > 1:  # a frame lists its headings
        raise TypeError(value)
    if isinstance(value, Mapping) or (
        is_labelled(value) and not value.keys().is_monotonic_increasing
    ):
        raise _DoubtError("Its labels would be ignored. Give a plain list of the values, in order.")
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
        is_typed_numbers = isinstance(value, str) and isinstance(self.item, Number)
        items = list_items(value) if is_typed_numbers else _items(value)
        if is_typed_numbers and self.is_in_doubt(value):
            raise _DoubtError(
                "A comma or a space could be part of a number here. Write numbers without "
                "thousands marks and with decimal points, and part them by a comma and a space."
            )
        if self.length and len(items) != self.length:
            raise ValueError(value)
        return tuple(self.item._convert(item) for item in items)

    def is_in_doubt(self, text: str) -> bool:
        if not isinstance(self.item, Number):
            return False
        items = list_items(text)
        if _BLANK_ITEM.search(text) or any(re.match(r"0\d", item) for item in items):
            return True  # 35,000 would part into 35 and 000
        if _DECIMAL_COMMAS.fullmatch(text) and not any("," in item for item in items):
            return True
        is_rate = self.item.high <= _LARGEST_RATE
        is_decimal = is_rate and re.fullmatch(r"\s*0,[1-9]\d*\s*", text)
        return not self.length and bool(is_decimal or may_be_torn(text))

    def text(self, value: Any, between: str = " ") -> str:
        items = [self.item.text(item) for item in value]
        return (", " if self.is_in_doubt(between.join(items)) else between).join(items)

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
            # A name may have spaces, as "Fleet 1" has, so each entry ends where its number does.
            ended = r"\s*=\s*([^,;\s=]+(?:,\d+(?![^,;\s]))*(?:\s*%)?)(?:[,;\s]+|$)"
            value = re.sub(ended, r"=\1\n", value.strip(",; \n")).splitlines()
        entries = value.items() if is_labelled(value) else _items(value)
        pairs = [entry.split("=") if isinstance(entry, str) else entry for entry in entries]
        if len({name for name, _ in pairs}) < len(pairs):
            raise _DoubtError("It has a name twice. Give each one once.")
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
