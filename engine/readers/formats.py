"""Telling a stock's format from its files, and handing them to that format's reader."""

from collections.abc import Sequence

from engine.errors import InputError
from engine.readers.files import File
from engine.readers.grids import grids_of
from engine.readers.plain import read_grid
from engine.readers.reading import Reading, ReadOptions


def read_any(files: Sequence[File], options: ReadOptions) -> Reading:
    """Read unpacked files as one stock."""
    reading = Reading()
    read_plain(files, options, reading)
    if not reading.tables:
        names = ", ".join(file.name for file in files[:5])
        raise InputError(
            f"{names}: no table with known columns was found. A stock needs age, weight, maturity, "
            "natural_mortality and selectivity, or year and catch. Rename the headings, or map "
            "them (--column HEADING=NAME)."
        )
    if options.average_years is not None or options.plus_age is not None:
        reading.warnings.append(
            "--average-years and --plus-age did nothing: these files give no schedules by year."
        )
    return reading


def read_plain(files: Sequence[File], options: ReadOptions, reading: Reading) -> None:
    """Add every plain table in `files` to `reading`, and warn of what is not one."""
    for file in files:
        if not file.data.strip() and len(files) == 1:
            raise InputError(f"{file.name} is empty. Give it headings and rows of values.")
        grids = grids_of(file)
        unread = [grid.source for grid in grids if not read_grid(grid, options, reading)]
        for source in unread if grids else [file.name]:
            reading.warnings.append(f"{source} was not read: it is not a table that we know.")
