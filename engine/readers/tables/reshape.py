"""Turning long tables, and those whose ages or years run across, into one column a quantity."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.base.errors import InputError
from engine.readers.headings import QUANTITY, UNIT_HEADINGS, VALUE, age_of, is_unit, named, plain
from engine.readers.reading import ChoiceNeededError
from engine.readers.text.frames import Frame
from engine.readers.text.header import KEYS, MISSING_WORDS, is_run

_CATCH_NUMBERS = frozenset({VALUE, "numbers", "catch"})
_BY_NAME = " If it is by_year, selectivity, fleets or official, give its file or sheet that name."
_TOTAL = re.compile(r"(grand)?totals?|sum|combined|all(fleets|gears|areas|regions)")


def upright(frame: Frame, chosen: Mapping[str, str]) -> Frame:
    """The frame with a column a quantity. Tables of one column an age stay as they are."""
    names = [named(heading, chosen) for heading in frame.headings]
    frame, names = _with_units_in_labels(frame, names, chosen)
    if QUANTITY in names and VALUE in names:
        return _pivoted(frame, names)
    is_catches = plain(frame.name) == "catchatage"
    if is_catches and "age" in names and (held := _CATCH_NUMBERS.intersection(names)):
        as_long = {"age": QUANTITY, min(held): VALUE}
        return _pivoted(frame, [as_long.get(name or "", name) for name in names])
    if not is_run(frame.headings):
        return frame
    across = {at: age[0] for at, heading in enumerate(frame.headings) if (age := age_of(heading))}
    axis = "year" if min(across.values()) > 1000 else "age"
    leading = [at for at in range(len(names)) if at not in across]
    free = [at for at in leading if names[at] not in KEYS - {"age", "year"}]
    if not free and ("draw" in names or plain(frame.name) == "selectivity"):
        implied = ["numbers" if "draw" in names else "selectivity"] * frame.rows
        headings, columns = [*frame.headings, QUANTITY], [*frame.columns, implied]
        return upright(replace(frame, headings=headings, columns=columns), chosen)
    holds_names = (at for at in free if any(named(c, chosen) for c in set(frame.columns[at])))
    labels = next(holds_names, leading[0] if leading else -1)
    is_catches_by_year = is_catches and axis == "year"
    if labels not in free or (all(map(age_of, frame.columns[labels])) and not is_catches_by_year):
        return frame
    keys = [at for at in leading if at != labels and names[at] in KEYS]
    return _turned(frame, axis, list(across), labels, keys, chosen)


def _with_units_in_labels(
    frame: Frame, names: list[str | None], chosen: Mapping[str, str]
) -> tuple[Frame, list[str | None]]:
    """Where each row is one quantity, its unit may have a column. That joins the row's label."""
    at = next((at for at, h in enumerate(frame.headings) if plain(h) in UNIT_HEADINGS), None)
    if at is None or not (QUANTITY in names or is_run(frame.headings)):
        return frame, names
    free = (c for c, name in enumerate(names) if c != at and name not in KEYS - {"age", "year"})
    labels = next((c for c in free if any(named(x, chosen) for x in set(frame.columns[c]))), None)
    if labels is None:
        return frame, names
    columns = list(frame.columns)
    columns[labels] = [
        f"{label} ({unit})" if is_unit(unit) and label not in chosen else label
        for label, unit in zip(columns[labels], columns[at], strict=True)
    ]
    headings = [*frame.headings[:at], *frame.headings[at + 1 :]]
    del columns[at]
    return replace(frame, headings=headings, columns=columns), [*names[:at], *names[at + 1 :]]


def _turned(
    frame: Frame,
    axis: str,
    across: Sequence[int],
    labels: int,
    keys: Sequence[int],
    chosen: Mapping[str, str],
) -> Frame:
    """With the headings `across` as the column `axis`, and the column `labels` as headings."""
    if not keys:
        rows = zip(*(frame.columns[at] for at in across), strict=True)
        columns: list[Sequence[str]] = [[frame.headings[at] for at in across], *rows]
        return replace(frame, headings=[axis, *frame.columns[labels]], columns=columns, lines=())
    long = replace(
        frame,
        headings=[*(frame.headings[at] for at in keys), QUANTITY, axis, VALUE],
        columns=[
            *(list(frame.columns[at]) * len(across) for at in (*keys, labels)),
            [frame.headings[at] for at in across for _ in range(frame.rows)],
            [cell for at in across for cell in frame.columns[at]],
        ],
        lines=(),
    )
    return _pivoted(long, [named(heading, chosen) for heading in long.headings])


def without_totals(
    frame: Frame, table: str, names: Sequence[str | None], warnings: list[str]
) -> Frame:
    """A total among fleets or regions would count twice. In `official` it is the stock's row."""
    for at in (at for at, name in enumerate(names) if name in ("fleet", "region")):
        cells = frame.columns[at]
        totals = {cell for cell in set(cells) if _TOTAL.fullmatch(plain(cell))}
        if table == "official" and names[at] == "fleet":
            totals |= {x for x in set(cells) if x.lower() in {*MISSING_WORDS, "all", "stock"}}
            if len(totals) == 1:
                blanked = ["" if cell in totals else cell for cell in cells]
                columns = [*frame.columns[:at], blanked, *frame.columns[at + 1 :]]
                frame = replace(frame, columns=columns)
        elif totals and len(set(cells) - totals) > 1:
            warnings.append(f"{frame.source}: the rows of {min(totals)} were left out, as a total.")
            frame = frame.keeping([row for row, cell in enumerate(cells) if cell not in totals])
    return frame


def refuse_repeats(frame: Frame, keys: Sequence[int], others: Sequence[int], place: str) -> None:
    """Refuse two rows with the same `keys`, if one of the `others` columns tells them apart."""
    rows = list(zip(*(frame.columns[at] for at in keys), strict=True))
    if len(set(rows)) == len(rows):
        return
    first_with: dict[tuple[str, ...], int] = {}
    second = next(at for at, row in enumerate(rows) if first_with.setdefault(row, at) != at)
    first = first_with[rows[second]]
    differing = [at for at in others if frame.columns[at][first] != frame.columns[at][second]]
    if differing:
        column = min(differing, key=lambda at: len(set(frame.columns[at])))
        values = list(dict.fromkeys(frame.columns[column]))
        row = ", ".join(f"{frame.headings[at]} {frame.columns[at][first]}" for at in keys)
        is_key = named(frame.headings[column], {}) in ("year", "fleet")
        raise ChoiceNeededError(place, row, frame.headings[column], values, _BY_NAME * is_key)


def _pivoted(frame: Frame, names: Sequence[str | None]) -> Frame:
    quantity, value = names.index(QUANTITY), names.index(VALUE)
    keys = [at for at, name in enumerate(names) if name in KEYS]
    if not keys:
        return frame
    others = [at for at in range(len(names)) if at not in (*keys, quantity, value)]
    refuse_repeats(frame, [*keys, quantity], others, frame.source)
    cells: dict[str, dict[tuple[str, ...], str]] = {}
    rows = list(zip(*(frame.columns[at] for at in keys), strict=True))
    for at, row in enumerate(rows):
        column = cells.setdefault(frame.columns[quantity][at], {})
        if row in column:
            raise InputError(
                f"{frame.where(quantity, at)}: {frame.columns[quantity][at]} is given twice. "
                "Remove the repeated row."
            )
        column[row] = frame.columns[value][at]
    distinct = list(dict.fromkeys(rows))
    columns: list[Sequence[str]] = [*zip(*distinct, strict=True)]
    columns += [[column.get(row, "") for row in distinct] for column in cells.values()]
    headings = [*(frame.headings[at] for at in keys), *cells]
    return replace(frame, headings=headings, columns=columns, lines=())
