"""The input files of fitting programs: numbers that mean something only by their position."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PureWindowsPath

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.readers.files import File
from engine.readers.reading import SameTableTwiceError

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", re.ASCII)
_HEAD = 16_384  # bytes


def head_of(file: File) -> str:
    """Enough of a file's text to tell its format, without decoding all of a large one."""
    return text_of(File(file.name, file.data[:_HEAD]))


def text_of(file: File) -> str:
    """Programs in C and Fortran can leave NULs after a name."""
    return file.text or File(file.name, file.data.replace(b"\0", b"")).text or ""


def number_in(word: str) -> float | None:
    """A finite number as C or Fortran writes it."""
    if not _NUMBER.fullmatch(word):
        return None
    value = float(word.lower().replace("d", "e"))
    return value if math.isfinite(value) else None


def numbers_in(words: Iterable[str], place: str) -> list[float]:
    values = []
    for word in words:
        if (value := number_in(word)) is None:
            raise InputError(
                f"{place}: {quoted(word)} is not a number. Enter one, with a decimal point."
            )
        values.append(value)
    return values


def ends_early(source: str, where: str) -> InputError:
    return InputError(f"{source} ends early, {where}. Hand over the whole file.")


def named_file(files: Sequence[File], path: str, what: str, warnings: list[str]) -> File:
    """The one of `files` that an input names. Its `path` is never opened."""
    stem = PureWindowsPath(path).stem.lower()
    matching = [file for file in files if file.stem.lower() == stem] or files
    if len(matching) > 1:
        raise SameTableTwiceError(
            f"{matching[0].name} and {matching[1].name} both hold {what}. Hand over one."
        )
    for other in (file for file in files if file is not matching[0]):
        warnings.append(f"{other.name} was not read: the input names another.")
    return matching[0]


class Stream:
    """Numbers taken in order from numbered lines. `what` names them in a refusal."""

    def __init__(self, source: str, lines: Iterable[tuple[int, str]]) -> None:
        self.source = source
        self.line = 0
        self._words = self._each_word(lines)

    def word(self, what: str) -> str:
        if (word := next(self._words, None)) is None:
            raise ends_early(self.source, f"in {what}")
        return word

    def take(self, what: str, *shape: int, least: float = -math.inf) -> Floats:
        values: list[float] = []
        for _ in range(math.prod(shape)):
            values += numbers_in([self.word(what)], self._place(what))
            if values[-1] < least:
                raise self.refusal(what, f"{values[-1]:g} is {'not above' if least else 'below'} 0")
        return np.array(values).reshape(shape)

    def amounts(self, what: str, *shape: int) -> Floats:
        return self.take(what, *shape, least=0)

    def positive(self, what: str, *shape: int) -> Floats:
        return self.take(what, *shape, least=1e-30)

    def number(self, what: str) -> float:
        return float(self.take(what, 1)[0])

    def whole(self, what: str, low: int, high: int) -> int:
        value = self.number(what)
        if not (value.is_integer() and low <= value <= high):
            raise self.refusal(what, f"{value:g} is not a whole number from {low} to {high}")
        return int(value)

    def refusal(self, what: str, problem: str) -> InputError:
        return InputError(
            f"{self._place(what)}: {problem}. Check it, and that no number before it is missing "
            "or extra."
        )

    def end(self, what: str) -> None:
        """Refuse numbers left over after `what`: those before them may be out of place."""
        if self.rest():
            raise self.refusal(what, "more numbers follow than the counts in the file call for")

    def rest(self) -> list[str]:
        return list(self._words)

    def _place(self, what: str) -> str:
        return f"{self.source}, row {self.line}, {what}"

    def _each_word(self, lines: Iterable[tuple[int, str]]) -> Iterator[str]:
        for number, line in lines:
            self.line = number
            yield from line.partition("#")[0].split()
