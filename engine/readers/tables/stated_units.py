"""A column brought from the unit in its heading to ours: kg, thousands of fish, t and shares."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, floats
from engine.base.errors import InputError, quoted
from engine.base.messages import Message, Severity
from engine.base.numerals import is_percentage
from engine.base.units import says_percent, unit_in, without_units
from engine.readers.headings import CATCH_SHARE, SPAWN_TIME, in_brackets, unit_text
from engine.readers.reading import Reading, StatedUnit
from engine.stock.edits import CATCH_WEIGHTS

WEIGHT, COUNT, MASS = "kg", "thousands", "t"  # of one fish, of numbers, and of catch and biomass

SIZES = {WEIGHT: 1.0, COUNT: 1e3, MASS: 1e3}  # in kg or in fish
_MEASURES = (
    dict.fromkeys(("weight", *CATCH_WEIGHTS), WEIGHT)
    | dict.fromkeys(("numbers", "recruits", "value"), COUNT)
    | dict.fromkeys(("catch", "landings", "ssb", "biomass", "ofl", "abc", "acl", "ssb_break"), MASS)
)
_SHARES = re.compile(
    rf"maturity|selectivity|proportion|probability|steepness|{CATCH_SHARE}|{SPAWN_TIME}"
    r"|cv_.*|.*_(cv|fraction|share|buffer|multiplier)"
)
_RATES = ("f", "natural_mortality", "oldest_age_f", "fixed_f")
_PART_OF_A_YEAR = re.compile(r"(per |/ ?)(day|week|month|quarter|season)", re.IGNORECASE)
_USUAL_CV, _USUAL_RATE = 3, 10
_FACTORS = re.compile(r"selectivity|f_share|.*_(buffer|multiplier)")  # which may pass 1
# An abbreviation or a power of ten, unless it is one that is known to be no unit.
_UNIT_LIKE = re.compile(
    r"\b(?!(ages?|all|and|at|by|[bcnrw]|[dgrw]w|est|in|jan|mean|net|no|obs|of|per|[st]sb|wt|yr?|year"
    r"|dead|live|male|sum)\b)[a-z]{1,4}\b|(?<![\d-])(?<!age )10+(?![\d+-])"
)


class Headed(NamedTuple):
    table: str
    column: str
    heading: str
    place: str


def measure_of(table: str, column: str) -> str | None:
    if table == "catch_at_age":
        return COUNT if column.isdigit() else None
    return None if table == "environment" else _MEASURES.get(column)


def is_share(table: str, column: str) -> bool:
    return table == "catch_correlation" or bool(_SHARES.fullmatch(column))


def is_another_quantity(table: str, column: str, heading: str) -> bool:
    """ "SSB (%)" is a depletion, and "F (%)" a harvest rate."""
    is_amount = measure_of(table, column) or (column in _RATES and table != "environment")
    return bool(is_amount) and says_percent(heading)


def scaled(values: Floats, factor: float) -> Floats:
    """Without the dust that would turn 326.97 g into 0.32697000000000004 kg."""
    if factor == 1:
        return values
    return floats([float(f"{value * factor:.15g}") for value in values.tolist()])


def in_our_units(values: Floats, cells: Sequence[str], headed: Headed, reading: Reading) -> Floats:
    table, column, heading, place = headed
    if is_share(table, column):
        return _as_shares(values, cells, headed, reading.warnings)
    if column in _RATES:
        if _PART_OF_A_YEAR.search(heading) or says_percent(heading):
            raise InputError(f"{place}: give it as an instantaneous rate for a whole year.")
        _warn_if_large(values, place, reading.warnings)
    measure, unit = measure_of(table, column), unit_in(unit_text(heading))
    if measure and (odd := _UNIT_LIKE.search(without_units(in_brackets(heading)))):
        reading.warnings.append(
            f"{place}: {quoted(odd[0])} is no unit that we know, and was passed over. If it is "
            "one, spell it out, as in Catch (million lb)."
        )
    if not measure or not unit or (measure, unit.kind) == (COUNT, "mass"):  # as in N(t)
        return values
    if measure != COUNT and unit.kind != "mass":
        what = "a number of fish" if unit.kind == "count" else "a multiple of no stated unit"
        reading.warnings.append(f"{place} is {what}, but was taken as it stands for a weight.")
        return values
    size, said = unit.size / SIZES[measure], ""
    if size != 1:
        said = conversion(place, size, measure)
        reading.warnings.append(said)
    reading.units.append(StatedUnit(table, column, size, place, said))
    return scaled(values, size)


def conversion(place: str, factor: float, unit: str) -> str:
    how = f"multiplied by {words.as_given(factor)}"
    if factor < 1 and (1 / factor).is_integer():
        how = f"divided by {words.whole(1 / factor)}"
    return Message(f"{place} was {how}, to be in {unit}.", Severity.NOTE)


def _as_shares(values: Floats, cells: Sequence[str], headed: Headed, said: list[str]) -> Floats:
    _, column, heading, place = headed
    is_bare = np.array([not is_percentage(cell) for cell in cells])
    bare = np.abs(values[is_bare & ~np.isnan(values)])
    if says_percent(heading) and bare.size:
        if bare.max() > 1 or not is_bare.all():
            said.append(Message(f"{place} is in percent, and was divided by 100.", Severity.NOTE))
            return np.where(is_bare, scaled(values, 0.01), values)
        if bare.any():
            said.append(f"{place} says percent, but holds nothing above 1: it was read as shares.")
    elif "cv" in column.split("_") and bare.any() and np.median(bare[bare > 0]) > _USUAL_CV:
        cv = words.brief(float(np.median(bare[bare > 0])))
        raise InputError(
            f"{place}: a CV of {cv} is {cv} times the value. If these are percentages, put (%) "
            "after the heading; else enter each as a share, such as 0.15."
        )
    elif _FACTORS.fullmatch(column):
        _warn_if_large(bare, place, said)
    return values


def _warn_if_large(values: Floats, place: str, said: list[str]) -> None:
    if (values > _USUAL_RATE).sum() * 2 > (values > 0).sum():
        doubt = f"{place} is mostly above {_USUAL_RATE}. If these are percentages, divide by 100."
        said.append(Message(doubt, Severity.DECISIVE))
