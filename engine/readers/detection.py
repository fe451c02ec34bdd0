"""Telling a stock's format from its files, and handing them to that format's reader."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

import numpy as np

from engine.base.arrays import finite_or_none
from engine.base.errors import InputError
from engine.base.messages import Message, Severity, marked
from engine.base.numerals import is_number
from engine.base.units import catch_size
from engine.readers.files import File
from engine.readers.formats import FORMATS, ices_sag, jabba
from engine.readers.headings import chosen_key, named, plain
from engine.readers.reading import (
    FileKind,
    Format,
    Reading,
    ReadOptions,
    SameTableTwiceError,
    Sources,
)
from engine.readers.tables.by_year import ROLES, UNREAD, role_named
from engine.readers.tables.plain import TABLE_NAMES, add_table, is_named_as_ours, read_grid
from engine.readers.tables.series import OWN_SCALE_OF_F
from engine.readers.tables.settings_table import is_settings
from engine.readers.text.frames import header_row
from engine.readers.text.grids import Grid, grids_of, has_our_headings
from engine.readers.text.stream import head_of
from engine.stock.changes import merged
from engine.stock.settings import overlaid

BY_YEAR_AND_AGE = tuple(name for name, each in FORMATS.items() if each.is_by_year)
_KINDS = [kind for each in FORMATS.values() for kind in each.kinds]
_KINDS += [kind for each in FORMATS.values() for kind in each.ignores]

NO_TABLE = (".md", ".pdf", ".doc", ".docx", ".png", ".jpg", ".html", ".r", ".rmd", ".qmd", ".py")
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm")
_OF_MODELS = (".ss", ".ss_new", ".sso", ".rep", ".r", ".rmd", ".png", ".pdf")  # as forecast.ss
_NEVER_EMPTY = re.compile(
    r"(\.(r?dat|a7inp|inp|fit)|report\.sso|(^|/)(catch|cpue|summary)[^/]*\.csv)$", re.IGNORECASE
)


def kind_of(file: File, among: Sequence[FileKind] = _KINDS) -> FileKind | None:
    """None for a file that may be a table."""
    head = head_of(file)
    return next((kind for kind in among if kind.holds(file, head)), None)


def read_any(files: Sequence[File], options: ReadOptions) -> Reading:
    """Read unpacked files as one stock."""
    kinds = {file: kind_of(file) for file in files}
    format = _format_of_files(kinds)
    if format:
        kinds = {file: kind or kind_of(file, format.borrows) for file, kind in kinds.items()}
    reading = Reading(format=format.name if format else "table")
    others = [file for file in files if not kinds[file]]
    grids, unread = _grids(others, reading.format, options, is_alone=len(files) == 1)
    _warn_of_unmatched(grids, options, reading)
    foreign = [grid for grid in grids if not _is_ours(grid)]
    of_tables = (each for each in FORMATS.values() if not each.kinds)
    format = format or next((each for each in of_tables if each.claims(foreign, options)), None)
    used: dict[str, list[File]] = {}
    if format:
        for kind in (*format.kinds, *format.borrows):
            used[kind.name] = [file for file, its in kinds.items() if its and its.name == kind.name]
        reading.format, claimed = format.name, format.claims(foreign, options)
        with np.errstate(all="ignore"):  # what overflows is refused by the tables' own checks
            format.read(Sources(used, claimed), options, reading)
        grids = [grid for grid in grids if grid not in claimed]
    _check_figures(reading, files[0].name)
    read = _read_beside if format else _read_plain
    own = reading.tables.pop("official", None)
    unread += [grid.source for grid in grids if not read(grid, options, reading)]
    if own:  # figures that were handed over stand above the program's own
        handed = reading.tables.get("official")
        reading.tables["official"] = merged(own, handed) if handed else own
    _warn_of_relabelling(reading)
    strays = {file: kind for file, kind in kinds.items() if kind and kind.name not in used}
    if not reading.tables:
        for file, kind in strays.items():
            raise InputError(f"{file.name} {kind.if_alone}.")
        names = ", ".join(file.name for file in files[:5])
        raise InputError(
            f"{names}: no table with known columns was found, nor an assessment in a format that "
            "we know. A stock needs age, weight, maturity, natural_mortality and selectivity, or "
            "year and catch. Rename the headings, or map them ([[--column HEADING=NAME]])."
        )
    _warn_of_unused(unread + [file.name for file in strays], options, reading)
    return reading


def _format_of_files(kinds: Mapping[File, FileKind | None]) -> Format | None:
    """The one format that the programs' files mark. Files of two assessments are refused."""
    marked = {
        name: [file for file, kind in kinds.items() if kind in each.kinds and kind and kind.is_main]
        for name, each in FORMATS.items()
    }
    found = [FORMATS[name] for name, files in marked.items() if files]
    lenders = found[0].borrows if found else ()
    rivals = [marked[each.name][0] for each in found if not set(each.kinds) & set(lenders)]
    single = (kind for kind in _KINDS if not kind.may_repeat)
    clashes = [rivals, *([file for file in kinds if kinds[file] is kind] for kind in single)]
    if clash := next((each for each in clashes if len(each) > 1), None):
        raise SameTableTwiceError(
            f"{clash[0].name} and {clash[1].name} belong to two assessments. Hand over one "
            "assessment's files at a time."
        )
    return next(iter(found), None)


def _grids(
    files: Sequence[File], format: str, options: ReadOptions, *, is_alone: bool
) -> tuple[list[Grid], list[str]]:
    """The grids in these files, and the names of the files that have none worth a look."""

    def is_wanted(head: Grid) -> bool:
        is_claimed = role_named(head.name) or jabba.role_of(head) or _is_ours(head)
        return bool(is_claimed) or has_our_headings(head, options.column)

    grids, unread = [], []
    for file in files:
        ending = PurePosixPath(file.name).suffix.lower()
        is_ours = plain(file.stem) in (*TABLE_NAMES, "settings") and ending not in _OF_MODELS
        has_role = ROLES.get(file.stem.lower(), UNREAD) != UNREAD
        is_needed = has_role or (format != "ss3" and _NEVER_EMPTY.search(file.name))
        if (is_alone or is_needed) and file.text is not None and not file.text.strip():
            raise InputError(f"{file.name} is empty. Hand over a copy that holds its values.")
        if format == "lowestoft" and has_role and ending in (".dat", ".txt"):
            raise InputError(
                f"{file.name} ends early, or lacks the five rows that open a Lowestoft file: a "
                "title, 1 and a type code, the years, the ages and a layout code. Add them."
            )
        # A model's folder holds much else, some of it large, that only looks like a table.
        is_plain = format == "table" and (is_alone or ending not in (*NO_TABLE, ".xls", ".ods"))
        try:
            is_tried = is_plain or is_ours or ending in _TABLE_ENDINGS
            found = grids_of(file, is_wanted) if is_tried else []
        except InputError:
            if is_ours or (is_plain and (is_alone or ending in (*_TABLE_ENDINGS, ".txt", ""))):
                raise
            found = []
        grids += found
        unread += [] if found else [file.name]
    return grids, unread


def _is_ours(grid: Grid) -> bool:
    return is_named_as_ours(grid) or is_settings(grid)


def _read_plain(grid: Grid, options: ReadOptions, reading: Reading) -> bool:
    had_f = "f" in reading.tables.get("history", {})
    if not read_grid(grid, options, reading):
        return False
    if not had_f and "f" in reading.tables.get("history", {}):
        headings = grid.rows[header_row(grid, options.column)]
        if not any(h == "f" or named(h, options.column) == "reported_f" for h in headings):
            reading.warnings.append(OWN_SCALE_OF_F)
    return True


def _read_beside(grid: Grid, options: ReadOptions, reading: Reading) -> bool:
    """Beside an assessment, read tables under our own names; of others, only official limits."""
    if _is_ours(grid):
        return read_grid(grid, options, reading)
    aside = Reading()
    try:
        read_grid(grid, options, aside)
    except InputError:
        return False
    if "official" not in aside.tables or "official" in reading.tables:
        return False
    add_table(reading, aside.tables["official"])
    reading.warnings.append(f"{grid.source}: only its OFL, ABC and ACL were read.")
    return True


def _check_figures(reading: Reading, source: str) -> None:
    for name, value in reading.derived.items():
        if isinstance(value, float):
            reading.derived[name] = float(f"{value:.14g}")  # without the dust of sums and means
    try:
        overlaid({}, reading.derived)
    except InputError as error:
        raise InputError(f"{source}: {error.sentence}") from None
    for name, value in reading.official.items():
        if isinstance(value, float):
            reading.official[name] = finite_or_none(value)


def _warn_of_relabelling(reading: Reading) -> None:
    label = reading.settings.get("unit") or ""
    if reading.derived.get("unit") == "t" and catch_size(label) not in (None, catch_size("t")):
        said = f"The files' own units give tonnes, but [[unit]] is set to {label}. Clear it."
        reading.warnings.append(Message(said, Severity.DECISIVE))


def _warn_of_unmatched(grids: Sequence[Grid], options: ReadOptions, reading: Reading) -> None:
    """A mistyped --select or --column would otherwise pass for a choice that had been made."""
    for heading in options.select:
        headings = (cell for grid in grids if grid.rows for cell in grid.rows[header_row(grid, {})])
        if not any(chosen_key(cell, {heading: ""}) for cell in headings) and not any(
            map(ices_sag.is_standard_graphs, grids)
        ):
            reading.warnings.append(f"[[--select]] did nothing: no table has a column {heading}.")
    for heading in filter(None, options.column):
        cells = (cell for grid in grids for row in grid.rows for cell in row)  # it may head a row
        worded = (cell for cell in cells if cell == heading or not is_number(cell))
        if not any(chosen_key(cell, {heading: ""}) for cell in worded):
            reading.warnings.append(f"[[--column]] did nothing: no table has a heading {heading}.")


def _warn_of_unused(unread: Sequence[str], options: ReadOptions, reading: Reading) -> None:
    if len(unread) == 1:
        reading.warnings.append(f"{unread[0]} was not read: it is not a table that we use.")
    elif unread:
        reading.warnings.append(f"Not read, as not tables that we use: {', '.join(unread)}.")
    chosen = {"--average-years": options.average_years, "--plus-age": options.plus_age}
    chosen["--selectivity-years"] = options.selectivity_years
    idle = [flag for flag, value in chosen.items() if value is not None]
    if idle and reading.format not in BY_YEAR_AND_AGE:
        reading.warnings.append(
            f"{marked(idle)} did nothing: only schedules given for each year and age can be "
            "averaged or folded."
        )
