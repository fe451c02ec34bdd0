"""R's text form of nested lists (dput), parsed as data. Nothing in it is ever run."""

import math
import re
from typing import Any

import numpy as np

from engine.base.errors import InputError, quoted
from engine.readers.text.stream import ends_early, number_in

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|`[^`]*+`|[(),=]|[^\s(),="`]++|\S')
_MISSING = re.compile(r"NA(_\w+)?|[+-]?(nan|inf|1\.#)\S*", re.IGNORECASE)
_WORDS = {"NULL": None, "TRUE": 1.0, "FALSE": 0.0}
_DEPTH = 30
_LONGEST_RANGE = 2_000


def parse(text: str, source: str) -> Any:
    """Lists become dicts by name, numbers arrays in their shape, and text strings."""
    return _Parser(re.sub(r"(?m)^[ \t]*#.*", "", text), source).value(_DEPTH)


class _Parser:
    def __init__(self, text: str, source: str) -> None:
        self.source = source
        self.tokens = (match[0] for match in _TOKEN.finditer(text))
        self.ahead = next(self.tokens, "")

    def next(self) -> str:
        if not self.ahead:
            raise ends_early(self.source, "with a bracket still open")
        token, self.ahead = self.ahead, next(self.tokens, "")
        return token

    def value(self, depth: int, token: str = "") -> Any:
        token = token or self.next()
        if self.ahead != "(" or token == "-nan":
            return self._atom(token)
        if depth == 0:
            raise self.damaged("its lists are nested too deeply")
        self.next()
        names, items = self._arguments(depth - 1)
        if token == "list":
            return {names[at] or str(at): item for at, item in enumerate(items)}
        if token == "c":
            return np.array(items) if all(isinstance(item, float) for item in items) else items
        if token == "structure" and items:
            return self._shaped(items[0], dict(zip(names, items, strict=True)))
        if token in ("numeric", "integer", "character", "logical"):
            return np.empty(0)
        raise self.damaged(f"{quoted(token)} is code, not data")

    def damaged(self, problem: str) -> InputError:
        return InputError(
            f"{self.source} cannot be read: {problem}. Hand over the file as it was written."
        )

    def _arguments(self, depth: int) -> tuple[list[str], list[Any]]:
        names, items = [], []
        while (token := self.next()) != ")":
            if token == ",":
                continue
            name = ""
            if self.ahead == "=":
                name, _, token = token.strip('"`'), self.next(), self.next()
            names.append(name)
            items.append(self.value(depth, token))
            if self.ahead not in (",", ")", ""):
                raise self.damaged(f"a comma is missing before {quoted(self.ahead)}")
        return names, items

    def _atom(self, token: str) -> Any:
        if (value := number_in(token.removesuffix("L"))) is not None:
            return value
        if token.startswith('"'):
            return token[1:-1]
        if token in _WORDS:
            return _WORDS[token]
        if _MISSING.fullmatch(token):
            if self.ahead == "(":  # -nan(ind)
                self.next()
                while self.next() != ")":
                    pass
            return math.nan
        run = re.fullmatch(r"([0-9]{1,9}):([0-9]{1,9})", token)
        if run and 0 <= int(run[2]) - int(run[1]) < _LONGEST_RANGE:
            return np.arange(int(run[1]), int(run[2]) + 1.0)
        if not self.ahead:
            raise ends_early(self.source, "with a bracket still open")
        raise self.damaged(f"{quoted(token)} is not a number")

    def _shaped(self, content: Any, attributes: dict[str, Any]) -> Any:
        names = attributes.get(".Names", attributes.get("names"))
        if isinstance(content, dict) and isinstance(names, list) and len(names) == len(content):
            return dict(zip(map(str, names), content.values(), strict=True))
        shape = attributes.get(".Dim", attributes.get("dim"))
        if not (isinstance(content, np.ndarray) and isinstance(shape, np.ndarray)):
            return content
        is_whole = (
            shape.ndim == 1 and 0 < shape.size < 5 and np.all((shape >= 1) & (shape % 1 == 0))
        )
        if not is_whole or shape.prod() != content.size:
            raise self.damaged("a matrix has more or fewer values than its size")
        return content.reshape(shape.astype(int), order="F")
