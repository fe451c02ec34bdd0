"""A Report.sso as a stock. Its forecast is made ours in engine/loading/ss3_case.py."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

import numpy as np

from engine.base.arrays import Floats
from engine.base.messages import Message, Severity
from engine.readers.files import File
from engine.readers.formats.ss3.at_age import ByAge, Population, UnrepresentableError
from engine.readers.formats.ss3.estimates import Estimates
from engine.readers.formats.ss3.report import Report, is_report
from engine.readers.formats.ss3.run import Benchmark, printed_run, yearly
from engine.readers.formats.ss3.summary import is_summary, read_summary
from engine.readers.formats.ss3.time_series import TimeSeries, add_indices, time_series
from engine.readers.reading import FileKind, Format, Reading, ReadOptions, Sources
from engine.readers.tables.series import as_maturity, fully_selected_f, history_table, ratio, series
from engine.readers.text.stream import number_in, text_of
from engine.stock.schema import SEXES
from engine.stock.table import Table

_BY_AGE = ("AGE_SELEX", "NUMBERS_AT_AGE", "MEAN_BODY_WT(Begin)", "CATCH_AT_AGE")
_SAYS_NOTHING = re.compile(r"(report|dat\w*|echo|ss3?|new)?\d*", re.IGNORECASE)


def _read(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    before = len(reading.warnings)
    if report := sources.first("report"):
        _read_report(report, reading)
    else:
        read_summary(sources.files["summary"][0], reading)
    # What is not graded where it is raised says only how a sound run was read.
    reading.warnings[before:] = [Message(said, Severity.NOTE) for said in reading.warnings[before:]]


def _read_report(file: File, reading: Reading) -> None:
    report = Report(file.name, text_of(file))
    estimates = Estimates.of(report)
    found = time_series(report, reading)
    add_indices(report, found, reading)
    if reported := estimates.reported_f(reading):
        found.history["reported_f"] = reported
    reading.official |= estimates.official()
    reading.derived |= _settings(report, estimates, found, reading)
    reading.benchmark = printed_run(report, found, estimates)
    try:
        _read_by_age(report, estimates, found, reading)
    except UnrepresentableError as reason:
        lacking = "by year" if "at_age" in reading.tables else "by age"
        said = f"{file.name} gives history and official figures, but no schedules {lacking}"
        reading.warnings.append(Message(f"{said}: {reason}.", Severity.DECISIVE))
    reading.tables["history"] = history_table(found.history, file.name, found.years)
    if _is_one_sex(report):
        reading.warnings.append(
            "This is a one-sex model: its SSB is given as SS3 reports it and is never halved, "
            "though plots and documents often show half."
        )
    if not {"f_spr", "f_msy"} & reading.official.keys():
        reading.warnings.append(f"{file.name} has no benchmarks in DERIVED_QUANTITIES to check.")
    reading.title = f"{_model_name(report, file)} {max(found.years)}"


def _model_name(report: Report, file: File) -> str:
    """Nearly every report is called Report, so its data file may say more."""
    for name in (file.stem, PureWindowsPath(report.stated("Data_File")).stem):
        words = re.split(r"[\W_]+|(?:19|20)\d\d", name)
        if telling := [word for word in words if not _SAYS_NOTHING.fullmatch(word)]:
            return " ".join(telling)
    return "Stock Synthesis"


def _is_one_sex(report: Report) -> bool:
    header = " ".join(report.sections["TIME_SERIES"].header)
    return report.stated("N_sexes") in ("1", "-1") or ("_sx:1" in header and "_sx:2" not in header)


def _settings(
    report: Report, estimates: Estimates, found: TimeSeries, reading: Reading
) -> dict[str, object]:
    steepness = estimates.steepness
    if steepness is None or not 0.2 < steepness <= 1:
        reading.warnings.append(
            "The report has no Beverton-Holt steepness above 0.2 (SR_BH_steep), so the stock has "
            "no stock-recruit curve."
        )
        steepness = None
    if "spr_target" not in reading.official and "f_spr" in reading.official:
        reading.warnings.append(
            Message("The report does not tell its SPR target. Set [[spr_target]].")
        )
    month = number_in(report.stated("Spawn_month")) or 1
    before = (month - 1) / 12 if 1 <= month <= 13 else None
    return {
        "terminal_year": max(found.years),
        "steepness": steepness,
        "unfished_recruitment": estimates.positive("recr_unfished"),
        "spr_target": reading.official.get("spr_target"),
        "f_before_spawning": before,
        "m_before_spawning": before,
        "ssb_in_eggs": estimates.counts_eggs or None,
        **estimates.uncertainty(found.last),
    }


def _refuse_structure(report: Report, found: TimeSeries) -> None:
    counts = {"seasons": len(found.seasons), "areas": len(found.areas)}
    reasons = [f"it has {count} {noun}" for noun, count in counts.items() if count > 1]
    length = number_in(report.stated("Season_Durations")) or 1
    if len(found.seasons) == 1 and abs(length - 1) > 0.01:  # tuna models count quarters as years
        reasons.append(f"its years are seasons, each {length:g} of a year long")
    absent = [title for title in _BY_AGE if title not in report.sections]
    if not any(title.startswith("Natural_Mortality") for title in report.sections):
        absent.append("Natural_Mortality")
    if absent:
        reasons.append(f"these tables are switched off: {', '.join(absent)}")
    if reasons:
        raise UnrepresentableError("; ".join(reasons))
    by_age = [section for section in report.sections.values() if section.header[-1].isdigit()]
    for section in by_age:
        if "0" in section and section.ages != report.sections["AGE_SELEX"].ages:
            raise section.damaged("its ages are not those of AGE_SELEX")


def _read_by_age(report: Report, estimates: Estimates, found: TimeSeries, reading: Reading) -> None:
    _refuse_structure(report, found)
    tables = ByAge(report, found)
    fish, years = tables.fish, range(min(found.years), found.last + 1)
    year = tables.benchmark_year(reading)
    life, fishery = tables.life(year), tables.fishery(year)
    shares = tables.benchmark_shares(year, reading)
    fished = shares[:, None, None] * fishery.selectivity
    selectivity, weighed = fished.sum(axis=0), (fished * fishery.catch_weight).sum(axis=0)
    if not (peak := float(selectivity.max())) > 0:
        raise UnrepresentableError("its selectivity is 0 or missing")
    if not np.isfinite([*life, weighed]).all():
        raise UnrepresentableError("its benchmark's schedules have missing values")
    if not (life.fecundity.max() > 0 and life.natural_mortality.min() > 1e-9):
        raise UnrepresentableError("its benchmark has no spawning output or no natural mortality")
    reading.derived |= {"plus_group": True, "female_fraction": _female_fraction(fish)}
    reading.derived["current_catch"] = found.history.get("catch", {}).get(found.last)
    schedules = {
        "weight": life.weight,
        "catch_weight": ratio(weighed, selectivity, life.weight),
        "selectivity": selectivity / peak,
        "maturity": as_maturity(life.fecundity, life.weight, reading),
        "natural_mortality": life.natural_mortality,
        "numbers": fish.in_year(found.last),
    }
    reading.tables["at_age"] = table_by_age("at_age", {}, fish.ages, schedules, report.source)
    by_age = dict(zip(map(str, fish.ages), tables.catch_at_age.T, strict=True))
    reading.tables["catch_at_age"] = Table("catch_at_age", {"year": years, **by_age}, report.source)
    f_at_age = tables.f_at_age()
    f = fully_selected_f(f_at_age.reshape(len(years), -1), selectivity.ravel() / peak)
    found.history["f"] = series(years, f)
    stated = re.search(r"BioSmry_age:_?([0-9]{1,3})", report.sections["TIME_SERIES"].notes)
    females = estimates.positive("fracfemale_gp_1")
    benchmark = Benchmark(peak, shares, int(stated[1]) if stated else 0, females)
    reading.benchmark = replace(reading.benchmark, benchmark=benchmark)
    reading.benchmark = replace(reading.benchmark, yearly=yearly(tables, f_at_age))


def _female_fraction(fish: Population) -> float | None:
    if len(fish.morphs) == 1:
        return None
    youngest = fish.virgin if fish.virgin.sum() > 0 else fish.numbers[0]
    females, males = youngest[:, np.argmax(youngest.sum(axis=0) > 0)]
    return float(ratio(females, females + males, 0.5))


def table_by_age(
    name: str,
    keys: Mapping[str, Sequence[object]],
    ages: range,
    values: Mapping[str, Floats],
    source: str,
) -> Table:
    """From arrays whose axes are `keys`, then sex and age."""
    shape = next(iter(values.values())).shape
    axes = {**keys, "sex": SEXES, "age": ages}
    places = dict(zip(axes, np.indices(shape).reshape(len(shape), -1), strict=True))
    labels = {key: np.array(axes[key])[at] for key, at in places.items()}
    if shape[-2] == 1:
        del labels["sex"]
    return Table(name, labels | {column: each.ravel() for column, each in values.items()}, source)


_OTHER = "is a Stock Synthesis file, but not a whole report. Hand over Report.sso"
SS3 = Format(
    name="ss3",
    read=_read,
    kinds=(
        FileKind("report", lambda file, head: is_report(head)),
        FileKind("summary", lambda file, head: is_summary(head)),
    ),
    ignores=(
        FileKind(
            "ss3 other", lambda file, head: head.lstrip().startswith("#V3."), False, True, _OTHER
        ),
    ),
)
