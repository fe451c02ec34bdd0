"""Telling a stock's format from its files, and handing them to that format's reader."""

import math
import re
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from engine.errors import InputError
from engine.readers import agepro, ices_sag, jabba, models, sets, taf
from engine.readers.files import File
from engine.readers.frames import header_row
from engine.readers.grids import Grid, grids_of
from engine.readers.headings import chosen_key, named, plain
from engine.readers.plain import TABLE_NAMES, add_table, read_grid
from engine.readers.reading import Reading, ReadOptions
from engine.readers.series import OWN_SCALE_OF_F
from engine.readers.settings_table import is_settings
from engine.readers.sheets import ROLES, UNREAD
from engine.stock.settings import overlaid

BY_YEAR_AND_AGE = ("asap", "wham", "lowestoft", "taf")

NO_TABLE = (".md", ".pdf", ".docx", ".png", ".jpg", ".html", ".r", ".rmd", ".qmd", ".py")
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm")
_NEVER_EMPTY = re.compile(
    r"(\.(r?dat|a7inp|inp|fit)|report\.sso|(^|/)(catch|cpue|summary)[^/]*\.csv)$", re.IGNORECASE
)


def read_any(files: Sequence[File], options: ReadOptions) -> Reading:
    """Read unpacked files as one stock."""
    by_kind: dict[str | None, list[File]] = {}
    for file in files:
        by_kind.setdefault(models.kind_of(file), []).append(file)
    reading = Reading(format=models.format_among(by_kind) or "table")
    if reading.format == "agepro" and "bootstrap" not in by_kind:
        others = by_kind.get(None, [])
        by_kind["bootstrap"] = list(filter(agepro.may_be_bootstrap, others))
        by_kind[None] = [file for file in others if file not in by_kind["bootstrap"]]
    grids, unread = _grids(by_kind.get(None, []), reading.format, is_alone=len(files) == 1)
    _warn_of_unmatched(grids, options, reading)
    with np.errstate(all="ignore"):  # what overflows is refused by the tables' own checks
        if reading.format in ("table", "lowestoft"):
            grids = _read_sets(by_kind.get("lowestoft", []), grids, options, reading)
        else:
            models.read_model(by_kind, options, reading)
    _check_figures(reading, files[0].name)
    read = _read_plain if reading.format == "table" else _read_beside
    unread += [grid.source for grid in grids if not read(grid, options, reading)]
    if not reading.tables:
        models.refuse_strays(by_kind)
        names = ", ".join(file.name for file in files[:5])
        raise InputError(
            f"{names}: no table with known columns was found, nor an assessment in a format that "
            "we know. A stock needs age, weight, maturity, natural_mortality and selectivity, or "
            "year and catch. Rename the headings, or map them (--column HEADING=NAME)."
        )
    unread += [file.name for file in models.strays(by_kind, reading.format)]
    _warn_of_unused(unread, options, reading)
    return reading


def _grids(files: Sequence[File], format: str, *, is_alone: bool) -> tuple[list[Grid], list[str]]:
    """The grids in these files, and the names of the files that have none worth a look."""
    grids, unread = [], []
    for file in files:
        ending = PurePosixPath(file.name).suffix.lower()
        is_ours = plain(file.stem) in TABLE_NAMES or plain(file.stem) == "settings"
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
            found = grids_of(file) if is_plain or is_ours or ending in _TABLE_ENDINGS else []
        except InputError:
            if is_plain or is_ours:
                raise
            found = []
        grids += found
        unread += [] if found else [file.name]
    return grids, unread


def _is_ours(grid: Grid) -> bool:
    return plain(grid.name) in TABLE_NAMES or is_settings(grid)


def _read_sets(
    lowestoft: Sequence[File], grids: list[Grid], options: ReadOptions, reading: Reading
) -> list[Grid]:
    """Read the formats that are made of tables. Returns the grids that were not used."""
    others = [grid for grid in grids if not _is_ours(grid)]
    used = [grid for grid in others if taf.is_by_year_and_age(grid, options)]
    if lowestoft or used:
        reading.format = "lowestoft" if lowestoft else "taf"
        used += [grid for grid in others if sets.is_summary(grid) and grid not in used]
        sets.read_set(lowestoft, used, options, reading)
    elif used := [grid for grid in others if ices_sag.is_standard_graphs(grid)]:
        reading.format = "ices_sag"
        ices_sag.read_standard_graphs(used, options, reading)
    elif used := jabba.set_among(others):
        reading.format = "jabba"
        jabba.read_jabba(used, options, reading)
    return [grid for grid in grids if grid not in used]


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
        raise InputError(f"{source}: {error}") from None
    for figures in (reading.official, reading.recomputed):
        for name, value in figures.items():
            if isinstance(value, float):
                figures[name] = float(value) if math.isfinite(value) else None


def _warn_of_unmatched(grids: Sequence[Grid], options: ReadOptions, reading: Reading) -> None:
    """A mistyped --select would otherwise pass for a choice that had been made."""
    for heading in options.select:
        headings = (cell for grid in grids if grid.rows for cell in grid.rows[header_row(grid, {})])
        if not any(chosen_key(cell, {heading: ""}) for cell in headings) and not any(
            map(ices_sag.is_standard_graphs, grids)
        ):
            reading.warnings.append(f"--select did nothing: no table has a column {heading}.")


def _warn_of_unused(unread: Sequence[str], options: ReadOptions, reading: Reading) -> None:
    if len(unread) == 1:
        reading.warnings.append(f"{unread[0]} was not read: it is not a table that we use.")
    elif unread:
        reading.warnings.append(f"Not read, as not tables that we use: {', '.join(unread)}.")
    chosen = {"--average-years": options.average_years, "--plus-age": options.plus_age}
    idle = [flag for flag, value in chosen.items() if value is not None]
    if idle and reading.format not in BY_YEAR_AND_AGE:
        reading.warnings.append(
            f"{' and '.join(idle)} did nothing: only schedules given for each year and age can be "
            "averaged or folded."
        )
