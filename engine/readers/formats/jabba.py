"""JABBA's inputs: a table of catches by fleet, one of indices and maybe one of their errors."""

from collections.abc import Sequence

from engine.base.errors import InputError, quoted
from engine.base.numerals import is_number
from engine.readers.headings import chosen_key, named, plain, slug
from engine.readers.reading import (
    Format,
    Reading,
    ReadOptions,
    SameTableTwiceError,
)
from engine.readers.tables.series import (
    History,
    add_index,
    history_table,
    known_years,
    series,
    total,
)
from engine.readers.tables.titles import units_left_out
from engine.readers.text.frames import frame_of, header_row, refuse_unsaved, without_codes
from engine.readers.text.grids import Grid
from engine.readers.text.header import MISSING_WORDS, is_run

_ROLES = ("catch", "cpue", "se")


def role_of(grid: Grid) -> str | None:
    role = next((role for role in _ROLES if plain(grid.name).startswith(role)), None)
    if not (role and grid.rows):
        return None
    headings = grid.rows[header_row(grid, {})]
    is_by_age = is_run(headings[1:]) or any(named(heading, {}) == "age" for heading in headings)
    return None if is_by_age and role != "cpue" else role


def set_among(grids: Sequence[Grid]) -> list[Grid]:
    """The grids of a JABBA set, or none."""
    roles = [role_of(grid) for grid in grids]
    if not {"catch", "cpue"} <= set(roles):
        return []
    indices = _headings(grids[roles.index("cpue")])
    # Many names start with "se", so errors must be headed as the indices are.
    return [
        grid
        for grid, role in zip(grids, roles, strict=True)
        if role and (role != "se" or indices & _headings(grid))
    ]


def read_jabba(grids: Sequence[Grid], options: ReadOptions, reading: Reading) -> None:
    by_role: dict[str | None, Grid] = {}
    for grid in grids:
        if (other := by_role.setdefault(role_of(grid), grid)) is not grid:
            raise SameTableTwiceError(
                f"{other.source} and {grid.source} both hold {role_of(grid)}. Hand over one set."
            )
    tables = {role: _columns(grid, options, reading) for role, grid in by_role.items()}
    history = {"catch": _catch(tables["catch"], by_role["catch"].source, options, reading)}
    errors = {slug(heading): values for heading, values in tables.get("se", {}).items()}
    for heading, values in tables["cpue"].items():
        ours = named(heading, options.column) or ""
        name = ours[6:] if ours.startswith("index_") else heading
        add_index(history, name, values, errors.pop(slug(heading), None))
        if any(value == 0 for value in values.values()):
            reading.warnings.append(f"Index {heading} holds a zero, which is read as missing.")
    if errors:
        listed = ", ".join(map(quoted, errors))
        reading.warnings.append(
            f"{by_role['se'].source}: {listed} match no index and are not read."
        )
    years = [year for table in tables.values() for values in table.values() for year in values]
    source = " and ".join(grid.source for grid in grids)
    reading.tables["history"] = history_table(history, source, years)
    reading.title = by_role["catch"].name[len("catch") :].strip("_-. ") or "JABBA set"


def _headings(grid: Grid) -> set[str]:
    row = grid.rows[header_row(grid, {})]
    return {slug(heading) for heading in row if heading and named(heading, {}) != "year"}


def _columns(grid: Grid, options: ReadOptions, reading: Reading) -> History:
    """Each column by its heading. JABBA takes the first for the year, whatever it is called."""
    frame = frame_of(grid, options.column, reading.warnings).selected(options.select)
    reading.warnings += units_left_out(frame, {})
    names = [named(heading, options.column) for heading in frame.headings]
    key = names.index("year") if "year" in names else 0
    years, seen = frame.numbers(key), set()
    for row, year in enumerate(years.tolist()):
        if not (year.is_integer() and 0 <= year <= 9999) or year in seen:
            raise InputError(f"{frame.where(key, row)}: enter a year that no other row has.")
        seen.add(year)
    columns: History = {}
    for at, heading in enumerate(frame.headings):
        chosen = chosen_key(heading, options.column)
        is_left_out = chosen_key(heading, options.select) or (chosen and not options.column[chosen])
        if at == key or not heading or is_left_out:
            continue
        if heading in columns:
            raise InputError(f"{frame.source} has two columns {quoted(heading)}. Rename one.")
        refuse_unsaved(frame.columns[at], frame.source)
        words = {cell for cell in frame.columns[at] if cell.lower() not in MISSING_WORDS}
        if words and not any(map(is_number, words)):
            reading.warnings.append(f"{frame.source}: column {heading} holds words: not read.")
            continue
        values = without_codes(frame.numbers(at), frame.source, reading.warnings)
        columns[heading] = series(years.astype(int), values)
    return columns


def _catch(
    columns: History, source: str, options: ReadOptions, reading: Reading
) -> dict[int, float]:
    chosen = [
        h for h in columns if options.column.get(chosen_key(h, options.column) or "") == "catch"
    ]
    added = (
        chosen or [h for h in columns if plain(h) in ("total", "totalcatch")][:1] or list(columns)
    )
    catch = total(columns[heading] for heading in added)
    if not catch:
        raise InputError(f"{source} holds no catches. Add a column of them beside the years.")
    if len(columns) > 1:
        reading.warnings.append(f"{source}: the catch is {' + '.join(added)}.")
    if any(len(known_years(columns[heading])) < len(catch) for heading in added):
        reading.warnings.append(f"{source}: a fleet's blank adds nothing to that year's catch.")
    return catch


JABBA = Format(
    name="jabba",
    read=lambda sources, options, reading: read_jabba(sources.grids, options, reading),
    claims=lambda grids, options: set_among(grids),
)
