"""What every verb returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.base.messages import Message, for_command
from engine.stock.stock import Stock

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """An answer, with the stocks it came from and all that the reader should know of it."""

    stocks: tuple[Stock, ...]  # as analysed, options applied; the earlier first
    cautions: tuple[str, ...] = ()  # the analysis's own warnings
    assumed: tuple[str, ...] = ()
    seed: int | None = None  # only if random numbers were drawn

    @property
    def stock(self) -> Stock:
        return self.stocks[-1]

    @property
    def warned(self) -> list[Message]:
        """The analysis's warnings, then those raised in reading its stocks; the gravest first."""
        said = dict.fromkeys([*map(Message, self.cautions), *self.of_stocks("warnings")])
        return sorted(said, key=lambda message: -message.severity)

    @property
    def warnings(self) -> list[str]:
        return list(map(for_command, self.warned))

    @property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(map(for_command, self.assumed))

    @property
    def edits(self) -> list[str]:
        """How what-ifs have changed the inputs."""
        return list(map(for_command, self.of_stocks("edit_notes")))

    @property
    def stated(self) -> list[str]:
        """The facts that the user has recorded: official figures and agreed catches."""
        return list(map(for_command, self.of_stocks("stated_notes")))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: plain Python values, with None for what does not exist."""
        notes = {"warnings": self.warnings, "assumptions": self.assumptions, "edits": self.edits}
        notes["stated"] = self.stated
        return {key: plain(value) for key, value in (self._answer() | notes).items()}

    def tables(self) -> dict[str, "pd.DataFrame"]:
        """Each table of the result, by name, with every digit."""
        return dict(_catalogue().frames(self))

    def figures(self) -> dict[str, "go.Figure"]:
        """Each chart of the result, by name."""
        return dict(_catalogue().figures(self))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {' and '.join(stock.name for stock in self.stocks)}>"

    def _answer(self) -> dict[str, Any]:
        """The keys of the verb's contract. Arrays, dataclasses and NaN may be left as they are."""
        raise NotImplementedError

    def of_stocks(self, notes: str) -> list[Message]:
        """One of its stocks' lists of messages, each saying whose it is if there are several."""
        several = len(self.stocks) > 1
        return [
            Message(note).about(stock.name) if several else Message(note)
            for stock in self.stocks
            for note in getattr(stock, notes)
        ]


def plain(value: Any) -> Any:
    """`value` as strict JSON can hold it. A field named `yield_` becomes the key `yield`."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if is_dataclass(value):
        return {f.name.removesuffix("_"): plain(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return value


def _catalogue() -> Any:
    # Charts are made from results, so a notebook's shortcut to them has to be bound late.
    return import_module("engine.exhibits.catalogue")
