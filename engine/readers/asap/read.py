"""The files of one ASAP or WHAM run as a stock."""

from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from engine.errors import InputError
from engine.readers.asap import dat, rdat, wham
from engine.readers.asap.reference import recomputed
from engine.readers.asap.run import Run
from engine.readers.by_year import Assessment, read_by_year
from engine.readers.files import File
from engine.readers.reading import Reading, ReadOptions, SameTableTwiceError
from engine.readers.recomputed import warn_of_differences

_NUMBERED_FROM_1 = (
    "ASAP numbers ages from 1, whatever the real first age. If it is another, recruitment lags "
    "and generation time are out by the difference."
)


def read_asap(
    inputs: File | None, outputs: File | None, options: ReadOptions, reading: Reading
) -> None:
    """From the input file, the results, or both."""
    given = dat.read_input(inputs) if inputs else None
    results = rdat.Results.of(outputs) if outputs else None
    run = results.run() if results else given
    if run is None:
        return
    if given and results:
        _refuse_if_apart(given, run)
        run.index_names = given.index_names
    read_by_year(run.assessment(reading.warnings), options, reading)
    reading.official |= run.official
    reading.title = f"{PurePosixPath(run.source).stem} to {run.years[-1]}"
    reading.warnings.append(_NUMBERED_FROM_1)
    if results is None:
        reading.warnings.append("The input file holds no estimates. Add the run's .rdat for them.")
        return
    reading.recomputed |= recomputed(results, run)
    warn_of_differences(reading, "a fleet that is not directed, whose F ASAP holds fixed")
    if reading.derived["first_average_year"] < run.years[-1]:
        reading.warnings.append(
            f"ASAP's own reference points use {run.years[-1]} alone, so ours differ from them "
            "unless one year is averaged."
        )


def read_wham(
    inputs: File | None, tables: Sequence[File], options: ReadOptions, reading: Reading
) -> None:
    sheets = {wham.table_role(file) or "": wham.read_table(file) for file in tables}
    if len(sheets) < len(tables):
        raise SameTableTwiceError(
            f"{', '.join(file.name for file in tables)} are tables of several runs, stocks or "
            "regions. Hand over one table of numbers and one of F."
        )
    assessment = Assessment(source=tables[0].name)
    if inputs:
        run = dat.read_input(inputs)
        run.first_age = min(int(sheet.ages.min()) for sheet in sheets.values())
        for sheet in sheets.values():
            if set(sheet.ages) != set(run.ages) or not np.isin(run.years, sheet.years).all():
                raise InputError(
                    f"{sheet.source} does not have the years and ages of {inputs.name}. Hand over "
                    "the files of one run."
                )
        assessment = run.assessment(reading.warnings)
        reading.warnings += [_NUMBERED_FROM_1] * (run.first_age == 1)
        reading.warnings.append(
            f"M, maturity and weights are those of {inputs.name}. Any that WHAM estimated or "
            "was given otherwise are not in its tables of numbers and F."
        )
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
