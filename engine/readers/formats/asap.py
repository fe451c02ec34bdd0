"""The files of one ASAP run, or WHAM's tables of numbers and F at age, as a stock."""

import re
from pathlib import PurePosixPath

import numpy as np

from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.readers.files import File
from engine.readers.formats import asap_files
from engine.readers.formats.asap_files import Run
from engine.readers.headings import age_of
from engine.readers.reading import (
    FileKind,
    Format,
    Reading,
    ReadOptions,
    SameTableTwiceError,
    Sources,
)
from engine.readers.tables.by_year import F_AT_AGE, NUMBERS_SD, Assessment, Sheet
from engine.readers.tables.schedules import read_by_year
from engine.readers.text import r_binary

_ROLES = {
    r"naa_table": "numbers",
    r"naa_sd_table": NUMBERS_SD,
    r"(faa_tot|total_faa)_table": F_AT_AGE,
}
_NUMBERED_FROM_1 = Message(
    "ASAP numbers ages from 1, whatever the real first age. If it is another, recruitment lags "
    "and generation time are out by the difference.",
    Severity.NOTE,
)


def table_role(file: File) -> str | None:
    if not file.name.lower().endswith(".rds"):
        return None
    name = file.stem.lower()
    return next((role for ending, role in _ROLES.items() if re.search(rf"{ending}$", name)), None)


def read_table(file: File) -> Sheet:
    matrix = next(iter(r_binary.objects_in(file).values()), None)
    if matrix is None or (values := matrix.array) is None or values.ndim != 2:
        raise InputError(f"{file.name} is not an R matrix. Save the table again with saveRDS.")
    keys = [[age_of(label) for label in labels] for labels in matrix.labels]
    if tuple(map(len, keys)) != values.shape or not all(map(all, keys)):
        raise InputError(f"{file.name} needs years as its row names and ages as its column names.")
    years, ages = (np.array([key[0] for key in axis if key], dtype=np.int64) for axis in keys)
    return Sheet(file.name, years, ages, values)


def _read_asap(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    """From the input file, the results, or both."""
    inputs, outputs = sources.first("asap input"), sources.first("asap results")
    given = asap_files.read_input(inputs) if inputs else None
    results = asap_files.Results.of(outputs) if outputs else None
    run = results.run() if results else given
    if run is None:
        return
    if given and results:
        _refuse_if_apart(given, run)
        run.index_names = given.index_names
    assessment = run.assessment(reading.warnings)
    assessment.f_ages = min(run.official["f_ages"]), max(run.official["f_ages"])
    read_by_year(assessment, options, reading)
    reading.derived |= {"f_basis": run.official["f_basis"], "f_scale": "full"}
    reading.official |= run.official
    reading.title = f"{PurePosixPath(run.source).stem} to {run.years[-1]}"
    reading.warnings.append(_NUMBERED_FROM_1)
    if results is None:
        reading.warnings.append("The input file holds no estimates. Add the run's .rdat for them.")
        return
    reading.benchmark = results, run
    if reading.derived["first_average_year"] < run.years[-1]:
        said = (
            f"ASAP's own reference points use {run.years[-1]} alone, so ours differ from them "
            "unless one year is averaged."
        )
        reading.warnings.append(Message(said, Severity.NOTE))


def _read_wham(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    inputs, tables = sources.first("asap input"), sources.files["wham table"]
    sheets = {table_role(file) or "": read_table(file) for file in tables}
    if len(sheets) < len(tables):
        raise SameTableTwiceError(
            f"{', '.join(file.name for file in tables)} are tables of several runs, stocks or "
            "regions. Hand over one table of numbers and one of F."
        )
    assessment = Assessment(source=tables[0].name)
    if inputs:
        run = asap_files.read_input(inputs)
        run.first_age = min(int(sheet.ages.min()) for sheet in sheets.values())
        for sheet in sheets.values():
            if set(sheet.ages) != set(run.ages) or not np.isin(run.years, sheet.years).all():
                raise InputError(
                    f"{sheet.source} does not have the years and ages of {inputs.name}. Hand over "
                    "the files of one run."
                )
        assessment = run.assessment(reading.warnings)
        reading.warnings += [_NUMBERED_FROM_1] * (run.first_age == 1)
        said = (
            f"M, maturity and weights are those of {inputs.name}. Any that WHAM estimated or "
            "was given otherwise are not in its tables of numbers and F."
        )
        reading.warnings.append(Message(said, Severity.NOTE))
    assessment.sheets |= sheets
    read_by_year(assessment, options, reading)
    reading.title = f"{inputs.stem if inputs else 'WHAM'} to {reading.derived['terminal_year']}"


def _refuse_if_apart(given: Run, fitted: Run) -> None:
    same_size = np.array_equal(given.years, fitted.years) and given.ages.size == fitted.ages.size
    if not (same_size and len(given.indices) == len(fitted.indices)):
        raise SameTableTwiceError(
            f"{given.source} and {fitted.source} are not of one run: their years, ages or indices "
            "differ. Hand over one run's files at a time."
        )


_INPUT = FileKind("asap input", lambda file, head: asap_files.is_input(head))
_OTHER_R = "is R data in a format that we do not know: only ASAP 3's .rdat is read"
WHAM = Format(
    name="wham",
    read=_read_wham,
    kinds=(FileKind("wham table", lambda file, head: table_role(file), may_repeat=True),),
    borrows=(_INPUT,),
    is_by_year=True,
)
ASAP = Format(
    name="asap",
    read=_read_asap,
    kinds=(_INPUT, FileKind("asap results", lambda file, head: asap_files.is_results(head))),
    ignores=(
        FileKind("r list", lambda file, head: asap_files.is_r_list(head), False, True, _OTHER_R),
    ),
    is_by_year=True,
)
