"""The [KEYWORD] blocks of an AGEPRO input file."""

import re
from typing import NamedTuple

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.readers.files import File
from engine.readers.reading import Reading
from engine.readers.text.stream import Stream, text_of

# A weight whose source is -n copies the nth of these.
WEIGHTS = ("STOCK_WEIGHT", "SSB_WEIGHT", "MEAN_WEIGHT", "CATCH_WEIGHT", "DISC_WEIGHT")
BY_FLEET = ("CATCH_WEIGHT", "FISHERY", "DISCARD", "DISC_WEIGHT")


class Schedule(NamedTuple):
    values: Floats  # [fleet, year, age]; one year unless it `is_dated`
    cvs: Floats  # [fleet, age]
    is_dated: bool


class Input:
    def __init__(self, file: File, reading: Reading) -> None:
        self.source, self.blocks, self.reading = file.name, _blocks(file), reading
        general = self.block("GENERAL")
        first = general.whole("the first year", 0, 9000)
        last = general.whole("the last year", first, first + limits.YEARS - 1)
        self.years = np.arange(first, last + 1)
        first_age = general.whole("the first age", 0, limits.AGES)
        self.ages = np.arange(first_age, general.whole("the last age", first_age, limits.AGES) + 1)
        self.simulations = general.whole("the number of simulations", 1, 10**9)  # of each draw
        fleets = general.whole("the number of fleets", 1, limits.FLEETS)
        self.fleets = [f"Fleet {number}" for number in range(1, fleets + 1)]
        self.recruitment_models = general.whole("the number of recruitment models", 0, 100)
        self.has_discards = bool(general.whole("the flag for discards", 0, 1))

    def block(self, keyword: str) -> Stream:
        if keyword not in self.blocks:
            raise InputError(
                f"{self.source} has no block [{keyword}]: it ends early, or is older than AGEPRO "
                "4. Hand over a whole input file of version 4."
            )
        return Stream(f"{self.source}, [{keyword}]", self.blocks[keyword])

    def text(self, keyword: str, row: int) -> str:
        lines = self.blocks.get(keyword, [])
        return lines[row][1].strip() if len(lines) > row else ""

    def warn(self, sentence: str, severity: Severity) -> None:
        self.reading.warnings.append(Message(sentence, severity))

    def schedule(self, keyword: str) -> Schedule | None:
        """None if its values are in another file."""
        stream, ages = self.block(keyword), self.ages.size
        fleets = len(self.fleets) if keyword in BY_FLEET else 1
        origin = stream.whole("its source", -WEIGHTS.index(keyword) if keyword in WEIGHTS else 0, 1)
        if origin < 0:
            if (copied := self.schedule(WEIGHTS[-origin - 1])) is None:
                return None
            times = fleets // len(copied.cvs)
            return copied._replace(
                values=copied.values.repeat(times, axis=0), cvs=copied.cvs.repeat(times, axis=0)
            )
        if origin == 1:
            self.warn(
                f"[{keyword}] is in another file, which is not read, so our results are not "
                f"AGEPRO's. Put its means and CVs in {self.source}.",
                Severity.DECISIVE,
            )
            return None
        is_dated = bool(stream.whole("its flag for years", 0, 1))
        values = stream.amounts("its values", fleets, self.years.size if is_dated else 1, ages)
        if keyword == "DISCARD" and values.max() > 1:
            raise stream.refusal("its values", f"{values.max():g} is not a share from 0 to 1")
        cvs = stream.amounts("its CVs", fleets, ages)
        stream.end("its CVs")
        return Schedule(values, cvs, is_dated)


def _blocks(file: File) -> dict[str, list[tuple[int, str]]]:
    blocks: dict[str, list[tuple[int, str]]] = {}
    lines: list[tuple[int, str]] = []
    for at, line in enumerate(text_of(file).split("\n"), 1):
        if keyword := re.fullmatch(r"\s*\[([A-Za-z_]{1,30})\]\s*", line):
            if keyword[1].upper() in blocks:
                raise InputError(f"{file.name}, row {at}: [{keyword[1]}] is there twice. Keep one.")
            lines = blocks[keyword[1].upper()] = []
        elif line.strip():
            lines.append((at, line))
    return blocks
