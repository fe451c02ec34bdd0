"""A table as a description, for the terminal, the page, a spreadsheet and the briefing alike."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from numpy.typing import NDArray

from engine.charts import words
from engine.result import plain


@dataclass(frozen=True, eq=False)
class Field:
    """A column. Text is shown as it is, and numbers by `show` (or by one of them for each row)."""

    heading: str
    values: Sequence[Any] | NDArray[Any]
    show: Callable[[Any], str] | Sequence[Callable[[Any], str]] = words.estimate

    @property
    def is_text(self) -> bool:
        return all(isinstance(value, str) for value in self.values)

    @property
    def texts(self) -> list[str]:
        shows = [self.show] * len(self.values) if callable(self.show) else self.show
        cells = zip(plain(self.values), shows, strict=True)
        return [_text(value, show) for value, show in cells]


@dataclass(frozen=True, eq=False)
class Listing:
    title: str
    fields: Sequence[Field]
    _: KW_ONLY
    note: str = ""
    printed: bool = True  # False keeps a long table out of the command's output
    footer: str = ""  # filled in by the catalogue

    @property
    def headings(self) -> list[str]:
        return [field.heading for field in self.fields]

    def rows(self) -> list[list[Any]]:
        """The values, with every digit."""
        return [list(row) for row in zip(*(plain(f.values) for f in self.fields), strict=True)]

    def text_rows(self) -> list[list[str]]:
        """The values as they are shown."""
        return [list(row) for row in zip(*(f.texts for f in self.fields), strict=True)]


def _text(value: Any, show: Callable[[Any], str]) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else show(value)
