"""A question put to the engine, in a form that can be saved and asked again."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engine.base.errors import InputError, quoted
from engine.base.options import options_of
from engine.stock.result import Result
from engine.stock.settings import SETTINGS
from engine.stock.stock import Stock
from engine.verbs import find


@dataclass(frozen=True, eq=False)
class Request:
    verb: str
    stocks: tuple[Stock, ...]
    options: Mapping[str, Any]  # as JSON holds them

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for two requests of the same stock objects that must give the same answer."""
        return self.verb, self.stocks, json.dumps(self.options, sort_keys=True)

    def same_as(self, other: "Request") -> bool:
        """Whether both ask the same of the same inputs, though one was saved and opened again."""
        if self.key[::2] != other.key[::2] or len(self.stocks) != len(other.stocks):
            return False
        return all(map(Stock.same_as, self.stocks, other.stocks))

    def run(self) -> Result:
        function = find(self.verb)
        if unknown := self.options.keys() - options_of(function).keys() - SETTINGS.keys():
            raise InputError(f"{self.verb} has no option {quoted(min(unknown))}.")
        result: Result = function(*self.stocks, **self.options)
        return result
