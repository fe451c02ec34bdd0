"""A set of Lowestoft files or TAF tables, one quantity in each, as a stock."""

import re
from collections.abc import Sequence

from engine.errors import InputError
from engine.readers import lowestoft, taf
from engine.readers.by_year import Assessment, read_by_year
from engine.readers.files import File
from engine.readers.grids import Grid
from engine.readers.headings import plain
from engine.readers.plain import read_grid
from engine.readers.reading import Reading, ReadOptions, SameTableTwiceError
from engine.readers.series import History, history_of, series
from engine.readers.sheets import ROLES, TOTAL_CATCH, UNREAD, Sheet, role_named, without_role


def is_summary(grid: Grid) -> bool:
    return bool(re.search("summary|catchobs", plain(grid.name)))


def read_set(
    files: Sequence[File], grids: Sequence[Grid], options: ReadOptions, reading: Reading
) -> None:
    """`files` are Lowestoft files, and `grids` TAF tables and their summaries."""
    found: dict[str, list[tuple[str, Sheet]]] = {}
    for file in files:
        if (role := lowestoft.role_of(file)) == UNREAD:
            reading.warnings.append(f"{file.name} was not read: we do not use what it holds.")
        else:
            sheet = lowestoft.read_sheet(file, role, reading.warnings)
            found.setdefault(role, []).append((file.stem, sheet))
    summaries = [grid for grid in grids if not taf.is_by_year_and_age(grid, options)]
    for grid in (grid for grid in grids if not any(grid is other for other in summaries)):
        for role, sheet in taf.read_sheets(grid, options, reading.warnings):
            found.setdefault(role, []).append((grid.name, sheet))
    sheets = {role: _one_of(role, each, reading.warnings) for role, each in found.items()}
    history = _stated_history(summaries, options, reading)
    if total := sheets.pop(TOTAL_CATCH, None):
        history["catch"] = series(total.years, total.values[:, 0])
    sources = [file.name for file in files] + [grid.source for grid in grids]
    if not sheets:
        raise InputError(
            f"{', '.join(sources[:5])}: no table by year and age that we use was found. Add catch "
            "numbers, weights, maturity and natural mortality."
        )
    source = sources[0] if len(sources) == 1 else f"{sources[0]} and the files beside it"
    read_by_year(Assessment(source=source, sheets=sheets, history=history), options, reading)
    labels = {without_role(name) for each in found.values() for name, _ in each}
    label = labels.pop() if len(labels) == 1 else ""
    reading.title = (
        label or f"{'Lowestoft' if files else 'TAF'} set {reading.derived['terminal_year']}"
    )


def _one_of(role: str, candidates: list[tuple[str, Sheet]], warnings: list[str]) -> Sheet:
    """A file named for its role alone beats one named in part, which beats a type code."""

    def rank(candidate: tuple[str, Sheet]) -> tuple[bool, bool]:
        return candidate[0].lower() in ROLES, role_named(candidate[0]) is not None

    best, *others = sorted(candidates, key=rank, reverse=True)
    if others and rank(others[0]) == rank(best):
        raise SameTableTwiceError(
            f"{best[1].source} and {others[0][1].source} both hold {role}. Hand over one "
            "assessment's files at a time, with one file for each quantity."
        )
    for _, other in others:
        warnings.append(f"{other.source} was not read: {best[1].source} gives {role}.")
    return best[1]


def _stated_history(grids: Sequence[Grid], options: ReadOptions, reading: Reading) -> History:
    """The observed catch beats a summary's, which is the model's."""
    observed, summaries = Reading(), Reading()
    for grid in grids:
        into = observed if "catchobs" in plain(grid.name) else summaries
        if not read_grid(grid, options, into):
            reading.warnings.append(f"{grid.source} was not read: it has no column that we know.")
    history: History = {}
    for part in (summaries, observed):
        reading.warnings += part.warnings
        if (table := part.tables.pop("history", None)) is not None:
            history |= history_of(table)
        if "official" in part.tables:
            reading.tables["official"] = part.tables["official"]
    return history
