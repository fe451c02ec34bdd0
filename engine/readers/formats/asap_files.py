"""ASAP's input file, one stream of numbers whose comments vary, and its file of results."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.readers.files import File
from engine.readers.tables.by_year import CATCHES, F_AT_AGE, SHARES, Assessment, Sheet
from engine.readers.tables.removals import share_caught
from engine.readers.tables.series import History, Series, add_index, known_sum, ratio, series, span
from engine.readers.text import r_text
from engine.readers.text.stream import Stream, ends_early, number_in, text_of

F_BASES = ("mean", "numbers_weighted_mean", "biomass_weighted_mean")
_VERSION = re.compile(r"\s*#\s*ASAP VERSION\s*(\d?)", re.IGNORECASE)
_OPENING = re.compile(
    r"\s*\d{1,3}\s+(1[89]|20)\d\d\s+([1-9]\d{0,2}\s+){3}\d{1,3}(\s+(\d?\.\d\S*|\d)){2}\s", re.ASCII
)
_END_MARK = -23456
_MOST = 1_000  # blocks, indices or weight matrices
_BY_AGE = {
    "natural_mortality": "M.age",
    "maturity": "maturity",
    "weight": "WAA.mats$WAA.ssb",
    "catch_weight": "WAA.mats$WAA.catch.all",
    F_AT_AGE: "F.age",
    "numbers": "N.age",
}
_BY_YEAR = {"ssb": "SSB", "biomass": "tot.jan1.B", "reported_f": "F.report"}
_OFFICIAL = {
    "f_spr": "Fref$F40",
    "f_30": "Fref$F30",
    "f_01": "Fref$F01",
    "f_max": "Fref$Fmax",
    "unfished_ssb_per_recruit": "SR.parms$SR.SPR0",
}
_SEARCH_LIMIT = 9.999  # where ASAP's search for Fmax stops, in multiples of the directed F's peak


class Removals(NamedTuple):
    """One fleet's landings, or its dead discards."""

    weight_caught: Floats  # [year]
    composition: Floats  # [year, age], on any scale
    weights: Floats  # [year, age]


@dataclass(kw_only=True)
class Run:
    source: str
    years: Ints
    values: dict[str, Floats]  # by role [year, age]
    removals: list[Removals]
    spawning_time: float
    spawns_by_number: bool
    official: dict[str, Any]
    indices: list[tuple[Series, Series]]  # those in use: values and CVs
    index_names: list[str] = field(default_factory=list)
    estimates: History = field(default_factory=dict)
    first_age: int = 1

    @property
    def ages(self) -> Ints:
        return self.first_age + np.arange(self.values["maturity"].shape[1])

    @property
    def catch(self) -> Floats:
        parts = np.array([part.weight_caught for part in self.removals])
        return known_sum(np.where(parts < 0, np.nan, parts), axis=0)

    def assessment(self, warnings: list[str]) -> Assessment:
        values = self.values | {CATCHES: self._catch_at_age(warnings)}
        values |= {name: np.full_like(values["maturity"], self.spawning_time) for name in SHARES}
        history = {"catch": series(self.years, self.catch), **self.estimates}
        names: Iterable[object] = self.index_names or range(1, len(self.indices) + 1)
        for name, (observed, cvs) in zip(names, self.indices, strict=True):
            add_index(history, str(name), observed, cvs)
        return Assessment(
            source=self.source,
            sheets={
                role: Sheet(self.source, self.years, self.ages, v) for role, v in values.items()
            },
            history=history,
            catches_are_raised=True,
            spawns_by_number=self.spawns_by_number,
        )

    def _catch_at_age(self, warnings: list[str]) -> Floats:
        """Each composition raised with its own weights, and then added."""
        parts, unsampled = [], np.zeros(self.years.size)
        for caught, composition, weights in self.removals:
            shares, tonnes = np.where(composition > 0, composition, 0), np.maximum(caught, 0)
            factor = ratio(tonnes, (shares * weights).sum(axis=1))
            parts.append(shares * factor[:, None])
            unsampled += np.where(np.isnan(factor), tonnes, 0)
        if (short := ratio(unsampled, self.catch) > 0.01).any():
            said = (
                f"In {short.sum()} of the years {span(self.years[short])} some catch has no age "
                "composition, so catch_at_age holds less than the whole catch."
            )
            warnings.append(Message(said, Severity.NOTE))
        return known_sum(np.array(parts), axis=0)


def is_input(head: str) -> bool:
    """By its opening comment, else by its six sizes and the first of its M."""
    return bool(_VERSION.match(head) or _OPENING.match(re.sub(r"#.*", "", head)))


def read_input(file: File) -> Run:
    text = text_of(file)
    if (version := _VERSION.match(text)) and version[1] != "3":
        raise InputError(f"{file.name} is not of ASAP version 3. Save it again from ASAP 3.")
    stream = Stream(file.name, enumerate(text.split("\n"), 1))
    count = stream.whole("the number of years", 1, limits.YEARS)
    years = stream.whole("the first year", 0, 9000) + np.arange(count)
    ages = stream.whole("the number of ages", 2, limits.AGES)
    fleets = stream.whole("the number of fleets", 1, limits.FLEETS)
    blocks = stream.whole("the number of selectivity blocks", 1, _MOST)
    indices = stream.whole("the number of indices", 0, _MOST)
    values = {"natural_mortality": stream.take("natural mortality", count, ages)}
    spawns_by_number = stream.whole("the fecundity option", 0, 1) == 1
    spawning_time = stream.number("the time of spawning")
    values["maturity"] = stream.take("maturity", count, ages)
    matrices = stream.take("weights", stream.whole("the number of weights", 1, _MOST), count, ages)
    weights = [
        matrices[stream.whole("the pointers to weights", 1, len(matrices)) - 1]
        for _ in range(2 * fleets + 4)
    ]
    values |= {"catch_weight": weights[-4], "weight": weights[-2]}
    stream.take("selectivity", fleets * count + blocks * (1 + 4 * (ages + 6)) + 2 * fleets)
    f_ages = [stream.whole("the ages of the reported F", 1, ages) for _ in range(2)]
    f_basis = F_BASES[stream.whole("the weighting of the reported F", 1, 3) - 1]
    stream.take("release mortality", 1 + fleets)
    removed = stream.take("catches and discards", 2, fleets, count, ages + 1)
    stream.take("the proportions released", fleets * count * ages)
    used, observed = _indices(stream, years, ages, indices)
    if _END_MARK not in map(number_in, stream.rest()):
        raise ends_early(file.name, f"before its last number, {_END_MARK}")
    names = re.findall(r"(?m)^[ \t]*#\$(.*)", text)[fleets:]
    return Run(
        source=file.name,
        years=years,
        values=values,
        removals=[
            Removals(table[:, -1], table[:, :-1], weights[2 * fleet + kind])
            for kind, tables in enumerate(removed)
            for fleet, table in enumerate(tables)
        ],
        spawning_time=spawning_time,
        spawns_by_number=spawns_by_number,
        official={"f_basis": f_basis, "f_ages": f_ages},
        indices=observed,
        index_names=[names[at] for at in used] if len(names) == indices else [],
    )


def _indices(
    stream: Stream, years: Ints, ages: int, count: int
) -> tuple[list[int], list[tuple[Series, Series]]]:
    """Which indices are in use, and their values and CVs."""
    stream.take("the indices' options", 9 * count)
    used = [at for at in range(count) if stream.whole("the indices' use flags", 0, 1)]
    stream.take("the indices' selectivity", count * (ages + 6) * 4)
    observed = []
    for at in range(count):
        what = f"index {at + 1}"
        stated, values, cvs = stream.take(what, years.size, ages + 4).T[:3]
        if at in used:
            # The one place where the file shows whether all before it was counted rightly.
            if not np.all((stated == years) | (values <= 0)) or not np.any(stated == years):
                raise stream.refusal(what, f"its years are not {years[0]} to {years[-1]}")
            observed.append((series(years, values), series(years, cvs)))
    return used, observed


def is_r_list(head: str) -> bool:
    return bool(re.match(r"(\s*#.*\n)*+\s*(structure\s*\(\s*)?list\s*\(", head))


def is_results(head: str) -> bool:
    return is_r_list(head) and bool(re.search(r'program\s*=\s*"ASAP3"', head))


@dataclass(frozen=True)
class Results:
    source: str
    content: Any

    @classmethod
    def of(cls, file: File) -> "Results":
        return cls(file.name, r_text.parse(text_of(file), file.name))

    def find(self, path: str) -> Any:
        found = self.content
        for name in path.split("$"):
            found = found.get(name) if isinstance(found, dict) else None
        return found

    def numbers(self, path: str, *shape: int) -> Floats:
        """In `shape`, if one is given. R drops the dimensions of length 1."""
        found = self.find(path)
        if isinstance(found, float | np.ndarray):
            values = np.array(found, dtype=np.float64, ndmin=1)
            if not shape:
                return values.ravel()
            if values.squeeze().shape == tuple(size for size in shape if size != 1):
                return values.reshape(shape)
        raise self.lacking(path)

    def number(self, path: str) -> float:
        return float(self.numbers(path, 1)[0])

    def whole(self, path: str, low: int, high: int) -> int:
        if not ((value := self.number(path)).is_integer() and low <= value <= high):
            raise self.lacking(path)
        return int(value)

    def lacking(self, path: str) -> InputError:
        return InputError(
            f"{self.source}: {path} is missing, or is not of the size or kind that ASAP 3 writes. "
            "Hand over the file as ASAP wrote it."
        )

    def run(self) -> Run:
        count = self.whole("parms$nyears", 1, limits.YEARS)
        ages = self.whole("parms$nages", 2, limits.AGES)
        years = self.whole("parms$styr", 0, 9000) + np.arange(count)
        values = {role: self.numbers(path, count, ages) for role, path in _BY_AGE.items()}
        estimates = {name: self.numbers(path, count) for name, path in _BY_YEAR.items()}
        estimates["recruits"] = values["numbers"][:, 0]
        official = {
            "spr_target": 0.4,
            **self._reference_points(values[F_AT_AGE], estimates["reported_f"][-1]),
            "f_basis": F_BASES[self.whole("options$Freport.wtopt", 1, 3) - 1],
            "f_ages": [self.whole(f"options$Freport.age{end}", 1, ages) for end in ("min", "max")],
        }
        return Run(
            source=self.source,
            years=years,
            values=values,
            removals=[
                Removals(
                    self.numbers(f"{kind}.obs", len(self.fleets), count)[fleet - 1],
                    self._composition(kind, fleet, values),
                    self.numbers(f"WAA.mats$WAA.{kind}.fleet{fleet}", count, ages),
                )
                for kind in ("catch", "discard")
                for fleet in self.fleets
            ],
            spawning_time=self.number("options$frac.yr.spawn"),
            spawns_by_number=self.number("options$isfecund") == 1,
            official=official,
            indices=[self._index(name, set(years.tolist())) for name in self._index_names()],
            estimates={name: series(years, each) for name, each in estimates.items()},
        )

    @property
    def fleets(self) -> range:
        return range(1, self.whole("parms$nfleets", 1, limits.FLEETS) + 1)

    def _composition(self, kind: str, fleet: int, values: dict[str, Floats]) -> Floats:
        """Over every age. ASAP prints only the fleet's own range of ages.

        Where the fleet kills fish outside that range, the age at its end stands for them too, and
        is shared among them as the fitted catch is.
        """
        path, (years, ages) = f"catch.comp.mats${kind}.fleet{fleet}.ob", values[F_AT_AGE].shape
        if self.numbers(path).size == years * ages or self.find("fleet.sel.end.age") is None:
            return self.numbers(path, years, ages)
        first, last = (
            self.numbers(f"fleet.sel.{end}.age", len(self.fleets))[fleet - 1]
            for end in ("start", "end")
        )
        if not 1 <= first <= last <= ages:
            raise self.lacking("fleet.sel.end.age")
        printed = self.numbers(path, years, int(last) - int(first) + 1)
        column = np.clip(np.arange(1, ages + 1), int(first), int(last)) - int(first)
        own = f"fleet.FAA$FAA.{'directed' if kind == 'catch' else 'discarded'}.fleet{fleet}"
        f = values[F_AT_AGE] * (len(self.fleets) == 1)
        f = f if self.find(own) is None else self.numbers(own, years, ages)
        z = values[F_AT_AGE] + values["natural_mortality"]
        fitted = values["numbers"] * share_caught(f, z)
        in_range = np.isin(np.arange(1, ages + 1), np.arange(first, last + 1))
        return printed[:, column] * ratio(fitted, fitted @ (column == column[:, None]), in_range)

    def landed_f(self, f_at_age: Floats) -> Floats:
        """The last year's F at age, without that of discards."""
        if self.find("fleet.FAA") is None:
            return np.array(f_at_age[-1])
        paths = (f"fleet.FAA$FAA.directed.fleet{fleet}" for fleet in self.fleets)
        return np.array(np.sum([self.numbers(p, *f_at_age.shape)[-1] for p in paths], axis=0))

    def _reference_points(self, f_at_age: Floats, last_reported: float) -> dict[str, float | None]:
        figures: dict[str, float | None] = {
            name: self.number(path)
            for name, path in _OFFICIAL.items()
            if self.find(path) is not None
        }
        scale = min(float(ratio(last_reported, self.landed_f(f_at_age).max(), 1.0)), 1.0)
        if (figures.get("f_max") or 0) >= _SEARCH_LIMIT * scale:
            figures["f_max"] = None
        return figures

    def _index_names(self) -> list[str]:
        observed = self.find("index.obs")
        return list(observed) if isinstance(observed, dict) else []

    def _index(self, name: str, years: set[int]) -> tuple[Series, Series]:
        stated = self.numbers(f"index.year${name}")
        if not years.issuperset(stated.tolist()):
            raise self.lacking(f"index.year${name}")
        values, cvs = (self.numbers(f"index.{part}${name}", stated.size) for part in ("obs", "cv"))
        return series(stated, values), series(stated, cvs)
