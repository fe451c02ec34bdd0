"""The results of the Beaufort Assessment Model, which it writes as R text."""

import math
import re
from typing import Any

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.readers.files import File
from engine.readers.reading import FileKind, Format, Reading, ReadOptions, Sources
from engine.readers.tables.keyed import keyed
from engine.readers.tables.series import as_maturity, ratio
from engine.readers.text import r_text
from engine.readers.text.stream import text_of
from engine.stock.table import Table

_THOUSAND = 1000.0  # fish, and pounds
_AT_MSY = {"f_msy": "Fmsy", "msy": "msy.klb", "ssb_msy": "SSBmsy"}


class _Results:
    def __init__(self, file: File, reading: Reading) -> None:
        self.source, self.reading = file.name, reading
        self.lists = r_text.parse(text_of(file), file.name)
        first, last = self.parameter("styr"), self.parameter("endyr")
        if first is None or last is None or not 0 <= first <= last < first + limits.YEARS:
            raise self.lacks("first and last years in parms")
        self.years: Ints = np.arange(int(first), int(last) + 1)

    def lacks(self, what: str) -> InputError:
        return InputError(f"{self.source} has no usable {what}. Hand over BAM's whole .rdat file.")

    def part(self, name: str) -> dict[str, Any]:
        found = self.lists.get(name) if isinstance(self.lists, dict) else None
        return found if isinstance(found, dict) else {}

    def parameter(self, name: str) -> float | None:
        value = self.part("parms").get(name)
        return value if isinstance(value, float) and math.isfinite(value) else None

    def ending(self, part: str, ending: str) -> str:
        """The first name in `part` with that ending, or an empty one."""
        return next((name for name in self.part(part) if name.endswith(ending)), "")

    def column(self, part: str, name: str, size: int | None = None) -> Floats:
        values = self.part(part).get(name)
        if not (isinstance(values, np.ndarray) and values.shape == (size or values.size,)):
            raise self.lacks(f"{name} in {part}")
        return values

    def matrix(self, name: str, ages: int) -> Floats:
        """[year, age], without the year after the last."""
        values, years = self.lists.get(name), self.years.size
        if getattr(values, "shape", ()) not in ((years, ages), (years + 1, ages)):
            raise self.lacks(name)
        return np.asarray(values[:years])

    def warn(self, sentence: str, severity: Severity) -> None:
        self.reading.warnings.append(Message(sentence, severity))


def _read(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    results = _Results(sources.files["bam results"][0], reading)
    if isinstance(species := results.part("info").get("species"), str):
        reading.title = f"{species} to {results.years[-1]}"
    reading.derived |= {"unit": "1000 lb", "terminal_year": int(results.years[-1])}
    history = _history(results)
    reading.tables["history"] = Table("history", {"year": results.years, **history}, results.source)
    last = {"year": results.years[-1:], "ssb": history["ssb"][-1:]}
    reading.tables["official"] = Table("official", last, results.source)
    _read_official(results)
    if "reprod" not in results.part("a.series"):
        results.warn(
            f"{results.source} has no spawning output at age (reprod), so only its history and "
            "official figures are read.",
            Severity.WARNING,
        )
        return
    _read_by_age(results)
    _read_curve(results)
    catch = float(history["catch"][-1])
    reading.derived |= _targets(results) | {
        "current_catch": catch if math.isfinite(catch) else None,
        "plus_group": True,
        "rule": "assessment",
        "yield_basis": "landings",
        "official_case": True,
    }


def _history(results: _Results) -> dict[str, Floats]:
    years = results.column("t.series", "year")
    rows = np.isin(years, results.years)
    if not np.array_equal(years[rows], results.years):
        raise results.lacks("year in t.series")

    def series(name: str) -> Floats:
        return results.column("t.series", name, years.size)[rows]

    catch = series("total.L.klb")
    if "total.D.klb" in results.part("t.series"):
        catch = catch + series("total.D.klb")
    recruits = series("recruits") / _THOUSAND
    return {"catch": catch, "recruits": recruits, "ssb": series("SSB"), "f": series("F.full")}


def _read_official(results: _Results) -> None:
    names = _AT_MSY | {"f_30": "F30", "ssb_threshold": "msst"}
    figures = {name: value for name, its in names.items() if (value := results.parameter(its))}
    tried = results.part("eq.series").get("F.eq")
    if isinstance(tried, np.ndarray) and figures.get("f_msy", 0) >= tried.max(initial=0) * 0.999999:
        figures = {name: value for name, value in figures.items() if name not in _AT_MSY}
        results.warn(
            f"BAM's Fmsy is no peak: yield still rises at {words.rate(tried.max(initial=0))}, the "
            "highest F that it tried. Its Fmsy, MSY and SSBmsy are left out.",
            Severity.WARNING if _manages_at_f_30(results) else Severity.DECISIVE,
        )
    results.reading.official |= figures


def _manages_at_f_30(results: _Results) -> bool:
    threshold = results.parameter("msst")
    return bool(threshold) and threshold == results.parameter("msst.F30")


def _targets(results: _Results) -> dict[str, Any]:
    official = results.reading.official
    targets = {name: official.get(name) for name in ("f_msy", "ssb_msy", "ssb_threshold")}
    if _manages_at_f_30(results):
        targets |= {"f_msy": official.get("f_30"), "ssb_msy": results.parameter("SSB.F30")}
        results.reading.assumptions.append(
            "F30% and its SSB stand for Fmsy and SSBmsy, since the file's threshold is F30%'s."
        )
    return targets


def _read_by_age(results: _Results) -> None:
    ages, reading = results.column("a.series", "age"), results.reading
    if (spawning_time := results.parameter("spawn.time")) is None:
        raise results.lacks("spawn.time in parms")
    weight, mortality, spawned = (
        results.column("a.series", name, ages.size) for name in ("weight", "M", "reprod")
    )
    scaled = Reading()  # its warning would call SSB in tonnes "not a biomass"
    by_year = {
        "numbers": results.matrix("N.age", ages.size) / _THOUSAND,
        "f": results.matrix("F.age", ages.size),
    }
    at_age = {
        "age": ages,
        "weight": weight,
        "maturity": as_maturity(_THOUSAND * spawned, weight, scaled),
        "natural_mortality": mortality,
        "numbers": by_year["numbers"][-1],
        **_fishery(results, ages.size),
    }
    reading.tables["at_age"] = Table("at_age", at_age, results.source)
    columns = keyed({"year": results.years, "age": ages}, by_year)
    reading.tables["by_year"] = Table("by_year", columns, results.source)
    reading.derived |= scaled.derived
    reading.derived |= {"f_before_spawning": spawning_time, "m_before_spawning": spawning_time}
    unit = results.part("info").get("units.ssb")
    results.warn(
        "Weights are pounds, and catches thousands of pounds. SSB is spawning output in BAM's own "
        f"unit{f': {unit}' if isinstance(unit, str) else ''}.",
        Severity.NOTE,
    )


def _fishery(results: _Results, ages: int) -> dict[str, Floats]:
    """The fleets as BAM combines them for its own reference points."""
    dead, landed = (results.column("sel.age", f"sel.v.wgted.{x}", ages) for x in ("tot", "L"))

    def weight(ending: str) -> Floats:
        name = results.ending("a.series", ending) or ending
        return _THOUSAND * results.column("a.series", name, ages)

    columns = {"selectivity": dead, "catch_weight": weight("wgted.L.klb")}
    columns["landings_weight"] = columns["catch_weight"]
    columns["landed_fraction"] = np.minimum(ratio(landed, dead, 1.0), 1)
    if results.ending("a.series", "wgted.D.klb"):
        columns["discard_weight"] = weight("wgted.D.klb")
    elif np.any(columns["landed_fraction"] < 1):
        results.warn("Discards have no weights, so they weigh as landed fish.", Severity.WARNING)
    return columns


def _read_curve(results: _Results) -> None:
    """Beverton-Holt times the bias correction is again Beverton-Holt, with a new R0 and h."""
    r0, h = results.parameter("R0"), results.parameter("BH.steep") or 1.0
    is_ricker = (
        "ricker" in f"{results.part('info').get('rec.model')} {[*results.part('parms')]}".lower()
    )
    if is_ricker or not r0 or not 0.2 < h <= 1:
        results.warn(
            "BAM's stock-recruit curve is read only if it is Beverton-Holt or a mean. Our recruits "
            "are the mean of the past ones, so projections are not the assessment's.",
            Severity.DECISIVE,
        )
        return
    correction = results.parameter(results.ending("parms", ".biascorr")) or 1.0
    results.reading.derived |= {
        "recruitment_model": "curve",
        "recruitment_lag": 1,
        "unfished_recruitment": r0 / _THOUSAND * (4 * h * correction - (1 - h)) / (5 * h - 1),
        "steepness": h * correction / (1 - h + h * correction),
    }


def _is_results(file: File, head: str) -> bool:
    """By its opening alone where that can tell, so that a file cut short is refused as such."""
    if not (re.search(r"\blist\s*\(", head) and re.search(r"\bstyr\b", head)):
        return False
    return "units.ssb" in head or all(name in text_of(file) for name in ("a.series", "sel.age"))


BAM = Format(name="bam", read=_read, kinds=(FileKind("bam results", _is_results),))
