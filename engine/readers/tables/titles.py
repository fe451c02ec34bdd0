"""Units that a table states in its title, as in "Catch and SSB (kt), and recruits in millions"."""

import re
from collections.abc import Iterator, Mapping
from itertools import takewhile

from engine.base.errors import quoted
from engine.base.units import in_words, unit_in, units_in
from engine.readers.headings import is_unit, our_name, unit_text
from engine.readers.tables.stated_units import COUNT, MASS, WEIGHT, measure_of
from engine.readers.text.frames import Frame

_UNIT = re.compile(
    r"\((?:age[ -]?\d+\+?, |in )?([^)]*)\)|(?:\bin|\bunits?:) ((?:(?! and\b| in |[,.] )[^;()])*)"
)
_BETWEEN_QUANTITIES = re.compile(r"[,;:.&]|\b(?:and|estimates of|table \w+)\b")
_IDLE = re.compile(r"\b(all|are|is|given|values|figures)\b")
_ANY_WEIGHT = re.compile(r"(mean )?weights?( at age)?")


def titled_units(frame: Frame, table: str, headings: Mapping[str, str]) -> dict[str, str]:
    """The unit that a title gives to each column whose heading has none, both by our names.

    A title is prose, so a unit counts only where it directly follows a list of our quantities.
    """
    measures = {name: measure for name in headings if (measure := measure_of(table, name))}
    found: dict[str, set[str]] = {}
    for items, text in _clauses(frame):
        is_mass = (unit := unit_in(text)) and unit.kind == "mass"
        fitting = (WEIGHT, MASS) if is_mass else (COUNT,)
        names = set(takewhile(bool, map(our_name, reversed(items))))
        if is_mass and "weight" in names and MASS in measures.values() and len(items) > 1:
            continue  # "catch and mean weight (kg)" speaks of one fish
        is_of_ages = table == "catch_at_age" and names & {"catch", "numbers"}
        is_for_all = not items or is_of_ages or (is_mass and _ANY_WEIGHT.fullmatch(items[-1]))
        for name, measure in measures.items():
            if measure in fitting and (is_for_all or name in names):
                found.setdefault(name, set()).add(text)
    return {
        name: texts.pop()
        for name, texts in found.items()
        if len(texts) == 1 and not unit_in(unit_text(headings[name]))
    }


def units_in_titles(frame: Frame) -> list[str]:
    return [text for _, text in _clauses(frame)]


def units_left_out(frame: Frame, applied: Mapping[str, str]) -> Iterator[str]:
    """A warning of a title or note with a unit that is neither ours nor any column's."""
    stated = [*map(unit_text, frame.headings), *applied.values()]
    known = {1.0, 1e3, *(unit.size for text in stated if (unit := unit_in(text)))}
    for line, text, _ in frame.remarks:
        if any(unit.size not in known for unit in units_in(text)):
            yield (
                f"{frame.source}, row {line}: {quoted(text)} names a unit that was not applied. "
                "Put the unit in brackets after each heading that it is for."
            )
            return


def _clauses(frame: Frame) -> Iterator[tuple[list[str], str]]:
    """Each unit in the titles, after the phrases that lead up to it."""
    for title in (in_words(each.text) for each in frame.remarks if each.is_title):
        title, start = re.sub(r"^\(([^()]* in [^()]*)\)$", r"\1", title), 0
        for match in _UNIT.finditer(title):
            if units_in(text := (match[1] or match[2] or "").rstrip(". ")):
                phrases = _BETWEEN_QUANTITIES.split(_IDLE.sub("", title[start : match.start()]))
                is_one_of_two = is_unit(title[match.end() :].removeprefix(" and"))
                if is_unit(text) and unit_in(text) and not is_one_of_two:
                    yield list(filter(None, map(str.strip, phrases))), text
                start = match.end()
