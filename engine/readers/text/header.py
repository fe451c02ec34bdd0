"""Finding a table's headings among its rows, and making one row of them where there are several."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from engine.base.numerals import is_number
from engine.base.units import says_percent, unit_in
from engine.readers.headings import (
    QUANTITY,
    UNIT_HEADINGS,
    VALUE,
    age_of,
    in_brackets,
    is_bound,
    is_unit,
    named,
    our_name,
    plain,
)
from engine.stock.schema import TEXT_KEYS, WHOLE_KEYS

Row = list[str]

MISSING_WORDS = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "-", "\u2013", "\u2014", "."})
# Outside the tables of recruitment, a column headed so holds anything.
KEYS = (TEXT_KEYS | WHOLE_KEYS) - {"kind", "stage", "item"}
HEADER_WITHIN = 60  # rows from the top

_MOST_TIERS = 4
_MOST_WORDS, _MOST_IN_A_HEADING = 60, 6
_THE_FIGURE = re.compile(
    r"(point)?(value|estimates?|est)|point|mle|mpd|mean|median|[qp]?50(th)?|totals?|all|sum"
)
_SURVEYS = ("survey", "surveys", "surveyindex", "surveyindices", "indices", "cpue")
_FISHING_YEAR = re.compile(r"(?:FY ?)?(\d{4}) ?[/\u2013-] ?(\d\d|\d{4})|FY ?(\d{4})", re.ASCII)


class Group(NamedTuple):
    """A quantity's heading that stands over several columns, none of which is plainly it."""

    heading: str
    columns: list[str]


class Header(NamedTuple):
    tiers: range  # the rows that it was made of
    headings: Row
    unclear: list[Group]


def best_row(rows: Sequence[Row], chosen: Mapping[str, str]) -> int:
    """The first row with the most headings that we know; failing that, the first widest."""

    def score(row: Row) -> tuple[int, int]:
        cells = [cell for cell in row if cell]
        names = {named(cell, chosen) for cell in set(cells)} - {None}
        labels_a_run = not (names - KEYS - {QUANTITY, "name"}) and not is_number(row[0])
        known = len(names) + 2 * (labels_a_run and is_run(row[1:]))
        return (known, 0) if known and len(cells) > 1 else (0, len(cells))

    scores = [score(row) for row in rows[:HEADER_WITHIN]]
    return scores.index(max(scores))


def is_run(headings: Sequence[str]) -> bool:
    """Whether these headings are mostly ages or years, one after another."""
    ages = sorted({age[0] for heading in set(headings) if (age := age_of(heading))})
    steps = sum(later - earlier == 1 for earlier, later in pairwise(ages))
    return steps >= max(1, (len(ages) - 1) * 0.6) and len(ages) * 2 >= len(set(headings) - {""})


def first_year(cell: str) -> str:
    """1980 for the fishing year 1980/81. Any other cell stays as it is."""
    if not (found := _FISHING_YEAR.fullmatch(cell)):
        return cell
    return found[3] or (found[1] if str(int(found[1]) + 1).endswith(found[2]) else cell)


def header_of(rows: Sequence[Row], lines: Sequence[int], *, is_aligned: bool) -> Header:
    """Rows that are not `is_aligned` lack their blank cells, so only full ones can be joined."""
    first = last = best_row(rows, {})
    if {"name", VALUE} <= set(map(our_name, rows[first])) or not _is_headings(rows[first]):
        return Header(range(first, first + 1), rows[first], [])

    def fits(at: int) -> bool:
        is_full = is_aligned or len(rows[at]) == len(rows[first])
        return is_full and last - first + 1 < _MOST_TIERS

    while first and lines[first - 1] + 1 == lines[first] and fits(first - 1):
        if not _is_above(rows[first - 1], rows[first]):
            break
        first -= 1
    while last + 2 < len(rows) and fits(last + 1):
        if not _is_below(rows[last + 1], rows[first : last + 1]):
            break
        last += 1
    tiers = rows[first : last + 1]
    return Header(range(first, last + 1), *(_joined(tiers) if last > first else (tiers[0], [])))


def qualifies_headings(row: Row) -> bool:
    """Whether a row of words would change how the headings above it are read."""
    usual = (None, 1.0, 1e3)  # kg, and thousands or t
    sizes = ((unit := unit_in(cell)) and unit.size for cell in row)
    return _is_words(row) and (
        any(size not in usual for size in sizes) or any(is_bound(c) or says_percent(c) for c in row)
    )


def phrases(words: Row, count: int) -> Row:
    """Headings of several words, parted only by spaces, put together to head `count` columns.

    They stay apart where that cannot be done in just one way that we recognise best.
    """
    pieces: Row = []
    for word in words:
        is_open = bool(pieces) and pieces[-1].count("(") > pieces[-1].count(")")
        if pieces and (is_open or word.startswith(("(", "["))):
            pieces[-1] += f" {word}"
        else:
            pieces.append(word)
    if len(pieces) > _MOST_WORDS:
        return pieces

    @cache
    def ways(start: int, left: int) -> list[tuple[int, Row]]:
        """The two best ways on from `start`, each with its count of words not understood."""
        if not left or start == len(pieces):
            return [(0, [])] * (not left and start == len(pieces))
        found = []
        for end in range(start + 1, min(start + _MOST_IN_A_HEADING, len(pieces)) + 1):
            heading = " ".join(pieces[start:end])
            name = our_name(heading) or ""
            is_known = bool(name) and (end - start < 3 or not name.startswith(("index_", "cv_")))
            is_known &= pieces[end - 1].lower() not in ("at", "by", "of", "in", "mean")
            lost = 0 if is_known or age_of(heading) else end - start
            found += [(lost + more, [heading, *rest]) for more, rest in ways(end, left - 1)]
        # Ways that differ only in where an "at age" or a "mean" goes are one way.
        distinct = {tuple(map(our_name, way[1])): way for way in sorted(found, reverse=True)}
        return sorted(distinct.values())[:2]

    best = ways(0, count)
    if best and best[0][0]:  # "Total catch" over 4 945 is one heading over a thousands mark
        fewer = (way for columns in range(count - 1, 1, -1) for way in ways(0, columns))
        if whole := next((headings for lost, headings in fewer if not lost), None):
            return whole
    return best[0][1] if best and (len(best) == 1 or best[0][0] < best[1][0]) else pieces


def _is_words(row: Row) -> bool:
    return not any(is_number(cell) and not is_unit(cell) for cell in row)


def _is_headings(row: Row) -> bool:
    return is_run(row[1:]) or (_is_words(row) and any(map(our_name, row)))


def _cell(row: Row, at: int) -> str:
    return row[at] if at < len(row) and row[at].lower() not in MISSING_WORDS else ""


def _is_above(upper: Row, lower: Row) -> bool:
    """A title starts in the table's first column. Headings leave that blank, or name the key."""
    start = next(
        at for at in range(len(upper) + len(lower)) if any(upper[at : at + 1] + lower[at : at + 1])
    )
    corner = _cell(upper, start)
    is_key = our_name(corner) in KEYS or our_name(f"{corner} {_cell(lower, start)}") in KEYS
    return (
        _is_words(upper)
        and any(upper[start + 1 :])
        and (is_key or plain(corner) in ("", *UNIT_HEADINGS))
    )


def _is_below(lower: Row, tiers: Sequence[Row]) -> bool:
    keys = {at: name for row in tiers for at, h in enumerate(row) if (name := our_name(h)) in KEYS}
    if is_run(lower[1:]) and not is_run(tiers[-1][1:]):  # ages or years under one heading
        across = [at for at, cell in enumerate(lower) if age_of(cell)]
        is_spanned = len({_cell(tiers[-1], at) for at in across} - {""}) <= 1
        return is_spanned and min(across) > 0 and not any(map(is_number, lower[: min(across)]))
    whole = [at for at, name in keys.items() if name in WHOLE_KEYS]
    texts = [at for at in keys if at not in whole] or ([] if whole else [0])
    if any(age_of(_cell(lower, at)) for at in whole):
        return False
    is_named = any(
        cell and our_name(cell) not in KEYS for cell in (_cell(lower, at) for at in texts)
    )
    others = [cell for at in range(1, len(lower)) if at not in keys and (cell := _cell(lower, at))]
    return bool(others) and not is_named and _is_words(lower)


def _joined(tiers: Sequence[Row]) -> tuple[Row, list[Group]]:
    width = max(map(len, tiers))
    top, *lower_tiers = ([_cell(row, at) for at in range(width)] for row in tiers)
    headings, groups = top, list(_spread(top, lower_tiers))
    for count, tier in enumerate(lower_tiers):
        if "ub" in map(plain, tier):  # LB is then no unit
            tier[:] = ["Lower" if plain(cell) == "lb" else cell for cell in tier]
        above = groups if count == 0 else headings
        for at in range(1, width):  # a cell that was merged over its group's columns
            spreads = is_unit(tier[at - 1]) or any(row[at] for row in lower_tiers[count + 1 :])
            if not tier[at] and spreads and groups[at] and groups[at] == groups[at - 1]:
                tier[at] = tier[at - 1]
        headings = [
            _heading(upper, lower, is_shared=count == 0 and groups.count(upper) > 1)
            for upper, lower in zip(above, tier, strict=True)
        ]
    unclear = []
    for group in dict.fromkeys(groups):
        columns = [heading for heading, its in zip(headings, groups, strict=True) if its == group]
        name = our_name(group)
        is_lost = not any(our_name(each) or age_of(each) for each in columns)
        if name and len(columns) > 1 and is_lost:
            unclear.append(Group(group, columns))
    return headings, unclear


def _spread(top: Row, lower_tiers: Sequence[Row]) -> Iterator[str]:
    """Each column's heading in the top row, where one may stand over the blanks to its right."""
    group = ""
    for at, own in enumerate(top):
        below = next((row[at] for row in lower_tiers if row[at] and not is_unit(row[at])), "")
        name, its = our_name(group), our_name(below)
        is_recreational = plain(below) == "rec" and name in ("catch", "landings")
        stands_alone = its not in (None, VALUE, QUANTITY, name) and not is_recreational
        is_own = name and stands_alone and not our_name(f"{group} {below}")
        is_under = below and not is_own and (name not in KEYS or age_of(below))
        group = own or (group if is_under else "")
        yield group


def _heading(upper: str, lower: str, *, is_shared: bool) -> str:
    """One heading from two. What stands in brackets is still read for a bound or a unit."""
    name, its, both = our_name(upper), our_name(lower), f"{upper} {lower}"
    if not upper or not lower or upper == lower:
        return upper or lower
    aside = f"{upper} ({lower.strip('()[]')})"
    if plain(upper) in UNIT_HEADINGS:
        return lower
    if is_unit(lower):
        return both if our_name(both) in KEYS else aside
    if is_unit(upper) and its:
        return f"{lower} ({upper.strip('()[]')})"
    if name not in ("recruits", "ssb", "biomass", "f") and is_shared and age_of(lower):
        return f"{lower} ({in_brackets(upper) or upper})" if unit_in(upper) else lower
    if plain(lower) in ("index", "cv") and (not name or name.startswith("index_")):
        return f"{lower} {(name or upper).removeprefix('index_')}"
    if is_bound(lower):
        return aside
    if name and (its == name or _THE_FIGURE.fullmatch(plain(lower))):
        return f"{upper} ({in_brackets(lower)})" if in_brackets(lower) else upper
    if plain(upper) in _SURVEYS:
        return f"Index {lower}"
    if our_name(both) or (its == "catch" and not is_shared):  # a fleet's catch is not the catch
        return both
    if its and (not name or its in KEYS):
        return f"{lower} ({in_brackets(upper) or upper})" if its != VALUE else both
    return both if is_shared or its else aside
