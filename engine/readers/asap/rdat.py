"""ASAP's results file."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine import limits
from engine.arrays import Floats
from engine.errors import InputError
from engine.readers import r_text
from engine.readers.asap.run import F_BASES, Removals, Run
from engine.readers.files import File
from engine.readers.schedules import ratio
from engine.readers.series import Series, series
from engine.readers.sheets import F_AT_AGE
from engine.readers.stream import text_of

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
                    self.numbers(f"catch.comp.mats${kind}.fleet{fleet}.ob", count, ages),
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
