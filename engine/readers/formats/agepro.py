"""AGEPRO's input, in [KEYWORD] blocks, and its file of bootstrapped numbers at age."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.readers.files import File
from engine.readers.reading import (
    FileKind,
    Format,
    Reading,
    ReadOptions,
    SameTableTwiceError,
    Sources,
)
from engine.readers.tables.series import ratio
from engine.readers.text.stream import Stream, ends_early, head_of, numbers_in, text_of
from engine.stock.table import Table

_COPIED = {-1: "STOCK_WEIGHT", -2: "SSB_WEIGHT", -3: "MEAN_WEIGHT"}
_SCHEDULES = {"weight": "SSB_WEIGHT", "maturity": "MATURITY", "natural_mortality": "NATMORT"}
_BY_FLEET = ("CATCH_WEIGHT", "FISHERY")
_READ = {"CASEID", "GENERAL", "BOOTSTRAP", "BIOLOGICAL", "RECRUIT", "HARVEST", "REFPOINT"}
_AFTER_HARVEST = {"REBUILD", "PSTAR", "REFPOINT", "BOUNDS", "OPTIONS", "SCALE", "PERC"}
_LISTED_RECRUITS = (3, 14)  # the models that draw from a list of past recruits
_F, _LANDINGS, _REMOVALS = 0, 1, 2  # what a year's harvest is


def is_input(head: str) -> bool:
    return head.lstrip().upper().startswith("AGEPRO VERSION")


def is_bootstrap(file: File) -> bool:
    return file.name.lower().endswith(".bsn")


def may_be_bootstrap(file: File) -> bool:
    """Numbers and nothing else, which says enough only beside an input file."""
    return bool(re.fullmatch(r"\s*\d[\d\s.eEdD+-]*", head_of(file)))


@dataclass
class _Input:
    source: str
    blocks: dict[str, list[tuple[int, str]]]
    reading: Reading

    def __post_init__(self) -> None:
        general = self.block("GENERAL")
        self.first_year = general.whole("the first year", 0, 9000)
        last_year = general.whole("the last year", self.first_year, self.first_year + limits.YEARS)
        self.years = last_year - self.first_year + 1
        first_age = general.whole("the first age", 0, limits.AGES)
        self.ages = np.arange(first_age, general.whole("the last age", first_age, limits.AGES) + 1)
        general.number("the number of simulations")
        self.fleets = general.whole("the number of fleets", 1, limits.FLEETS)
        self.recruitment_models = general.whole("the number of recruitment models", 0, 100)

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

    def schedule(self, keyword: str) -> Floats | None:
        """The first year's values [fleet, age]; None if they are in another file."""
        stream, fleets = self.block(keyword), self.fleets if keyword in _BY_FLEET else 1
        order = [*_COPIED.values(), "CATCH_WEIGHT"]
        origin = stream.whole("its source", -order.index(keyword) if keyword in order else 0, 1)
        if origin < 0:
            return self.schedule(_COPIED[origin])
        if origin == 1:
            self.reading.warnings.append(f"[{keyword}] is in another file, which is not read.")
            return None
        years = self.years if stream.whole("its flag for years", 0, 1) else 1
        values = stream.take("its values", fleets, years, self.ages.size)
        stream.take("its CVs", fleets, self.ages.size)
        if stream.rest():
            raise stream.refusal("its CVs", "more numbers follow than its years and ages need")
        if np.any(values != values[:, :1]):
            self.reading.warnings.append(f"[{keyword}] changes by year: the first year's is used.")
        return values[:, 0]

    def harvest(self) -> tuple[Floats, Floats]:
        """What each year's harvest is [year], and its size [fleet, year]."""
        if "HARVEST" not in self.blocks and _AFTER_HARVEST & self.blocks.keys():
            return np.full(self.years, np.nan), np.zeros((self.fleets, self.years))
        stream = self.block("HARVEST")
        return stream.take("its codes", self.years), stream.take(
            "its rows", self.fleets, self.years
        )


def read_agepro(file: File, bootstraps: Sequence[File], reading: Reading) -> None:
    given = _Input(file.name, _blocks(file), reading)
    columns = {name: given.schedule(keyword) for name, keyword in _SCHEDULES.items()}
    at_age = {name: values[0] for name, values in columns.items() if values is not None}
    timing = given.block("BIOLOGICAL")
    years = given.years if timing.whole("its flag for years", 0, 1) else 1
    before = timing.take("the shares of F and M before spawning", 2, years)[:, 0].tolist()
    reading.derived |= {
        "name": given.text("CASEID", 0),
        "terminal_year": given.first_year,
        "f_before_spawning": before[0],
        "m_before_spawning": before[1],
        "plus_group": True,
        "mean_recruitment": _mean_recruitment(given),
    }
    at_age |= _fishery(given)
    if bootstraps:
        draws = _draws(given, bootstrap := _bootstrap_of(given, bootstraps))
        at_age["numbers"] = draws.mean(axis=0)
        keys = {"draw": np.arange(1, len(draws) + 1).repeat(given.ages.size)}
        cells = {"age": np.tile(given.ages, len(draws)), "numbers": draws.ravel()}
        reading.tables["draws"] = Table("draws", keys | cells, bootstrap.name)
    else:
        reading.warnings.append("There are no numbers at age. Add the .bsn file for them.")
    reading.tables["at_age"] = Table("at_age", {"age": given.ages, **at_age}, file.name)
    if "REFPOINT" in given.blocks:
        ssb, _, _, f = given.block("REFPOINT").take("its thresholds", 4).tolist()
        thresholds = {"ssb_threshold": ssb, "f_threshold": f}
        reading.official |= {name: value for name, value in thresholds.items() if value > 0}
    used = {*_READ, *_COPIED.values(), *_SCHEDULES.values(), *_BY_FLEET}
    unread = "".join(f", [{keyword}]" for keyword in given.blocks if keyword not in used)
    reading.warnings.append(f"Not read from {file.name}: CVs, later years' harvests{unread}.")
    if "DISCARD" in given.blocks:
        reading.warnings.append("Discards are counted in the catch, at the weight of landed fish.")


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


def _fishery(given: _Input) -> dict[str, Floats]:
    """Selectivity and catch weight with the fleets mixed, and the first year's catch or F."""
    weights, selectivities = map(given.schedule, _BY_FLEET)
    (codes, sizes), reading = given.harvest(), given.reading
    if codes[0] in (_LANDINGS, _REMOVALS):
        reading.derived["current_catch"] = float(sizes[:, 0].sum())
    if selectivities is None:
        return {}
    if codes[0] == _F:
        reading.derived["current_f"] = float((sizes[:, :1] * selectivities).sum(axis=0).max())
    fished = np.flatnonzero((codes == _F) & (sizes.sum(axis=0) > 0))
    shares = sizes[:, fished[0]] if fished.size else np.ones(given.fleets)
    if given.fleets > 1:
        how = f"by their F in {given.first_year + fished[0]}" if fished.size else "equally"
        reading.warnings.append(f"The {given.fleets} fleets are mixed {how}.")
    f = shares[:, None] * selectivities
    mixed = {"selectivity": ratio(f.sum(axis=0), f.sum(axis=0).max(), f.sum(axis=0))}
    if weights is not None:
        mixed["catch_weight"] = ratio(
            (f * weights).sum(axis=0), f.sum(axis=0), weights.mean(axis=0)
        )
    return mixed


def _mean_recruitment(given: _Input) -> float | None:
    if "RECRUIT" in given.blocks and given.recruitment_models == 1:
        stream = given.block("RECRUIT")
        scale = stream.take("its scaling factors", 3)[0]
        if stream.number("its model") in _LISTED_RECRUITS:
            stream.take("its probabilities", given.years)
            count = stream.whole("the number of recruitments", 1, limits.ROWS)
            return float(stream.take("its recruitments", count).mean() * scale / 1000)
    given.reading.warnings.append(
        "[RECRUIT] is read only if it is model 3 or 14 alone. Set [[mean_recruitment]]."
    )
    return None


def _bootstrap_of(given: _Input, files: Sequence[File]) -> File:
    """Among those handed over. The path in the input is never opened."""
    stated = PureWindowsPath(given.text("BOOTSTRAP", 1)).stem.lower()
    matching = [file for file in files if file.stem.lower() == stated] or files
    if len(matching) > 1:
        raise SameTableTwiceError(
            f"{matching[0].name} and {matching[1].name} both hold numbers at age. Hand over one."
        )
    for other in (file for file in files if file is not matching[0]):
        given.reading.warnings.append(f"{other.name} was not read: the input names another.")
    return matching[0]


def _draws(given: _Input, file: File) -> Floats:
    """Numbers in thousands [draw, age]."""
    stream, ages = given.block("BOOTSTRAP"), given.ages.size
    count = stream.whole("the number of bootstraps", 1, limits.ROWS // ages)
    scale = stream.number("their unit") / 1000
    rows = []
    for at, line in enumerate(text_of(file).split("\n"), 1):
        if not (cells := line.split()):
            continue
        if len(cells) != ages:
            raise InputError(
                f"{file.name}, row {at}: there are {len(cells)} numbers for {ages} ages. Hand over "
                f"the whole bootstrap file of {given.source}."
            )
        rows.append(numbers_in(cells, f"{file.name}, row {at}"))
    if len(rows) < count:
        raise ends_early(file.name, f"with {len(rows)} of the {count} rows that the input names")
    if len(rows) > count:
        given.reading.warnings.append(f"{file.name}: only the first {count} rows are read.")
    return np.multiply(rows[:count], scale, dtype=np.float64)


def _read(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    read_agepro(sources.files["agepro input"][0], sources.files.get("bootstrap", ()), reading)


_ALONE = "holds only numbers at age. Add the AGEPRO input file"
AGEPRO = Format(
    name="agepro",
    read=_read,
    kinds=(
        FileKind("agepro input", lambda file, head: is_input(head)),
        FileKind("bootstrap", lambda file, head: is_bootstrap(file), False, True, _ALONE),
    ),
    borrows=(FileKind("bootstrap", lambda file, head: may_be_bootstrap(file), False, True),),
)
