"""One check, for every format, that a stock's numbers, weights and tonnages share one scale."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.base import units, words
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.loading.witnesses import ROUGHLY_APART, Witness, in_table, witnesses_of
from engine.readers.reading import StatedUnit
from engine.readers.tables.stated_units import COUNT, MASS, WEIGHT, conversion, measure_of, scaled
from engine.stock.stock import Stock

Sizes = Mapping[str, float]  # of the units of WEIGHT, COUNT and MASS, in kg, thousands and t
Editing = Callable[[Stock], Stock]

_OURS = {WEIGHT: 1.0, COUNT: 1.0, MASS: 1.0}
_GRAMS = (500, 2000)  # what follows from the weights, over what is stated
_HEAVY = 100  # kg: weights that stay below it are more likely right than the numbers


def on_one_scale(
    stock: Stock, stated: Sequence[StatedUnit] = (), edited: Editing = lambda stock: stock
) -> Stock:
    """The stock as read, in one set of units, with a warning of each doubt. Or a refusal.

    `edited` is what its user will do to it. If that mends the scale, nothing else may.
    """
    if stated:
        stock = min(_readings(stock, stated), key=_discord)
    witnesses = witnesses_of(stock)
    if odd := [each for each in witnesses if not each.agrees]:
        mended = {each.what for each in witnesses_of(edited(stock)) if each.agrees}
        odd = [each for each in odd if each.what not in mended]
    if firm := [each for each in odd if not each.is_rough]:
        if in_kg := _from_grams(stock, witnesses, stated):
            return in_kg
        raise InputError(_refusal(stock, firm, witnesses))
    return _doubted(stock, odd)


def with_doubts_of_edits(stock: Stock) -> Stock:
    """A what-if may part two figures tenfold, but by hundreds it is a slip of units."""
    if stock is stock.assessed:
        return stock
    far = [each for each in witnesses_of(stock) if each.times_apart > ROUGHLY_APART]
    said = " ".join(stock.warnings)
    return _doubted(stock, [each for each in far if f"{each.what} is given as" not in said])


def _doubted(stock: Stock, odd: Sequence[Witness]) -> Stock:
    doubts = (
        Message(f"{_said(each)}. Check the units of {_suspects([each], [])}.", Severity.DECISIVE)
        for each in odd
    )
    return replace(stock, warnings=(*stock.warnings, *doubts)) if odd else stock


def _discord(stock: Stock) -> tuple[int, int]:
    """How many witnesses disagree, and then how many doublings apart the firm ones are."""
    witnesses = witnesses_of(stock)
    doublings = sum(round(math.log2(each.times_apart)) for each in witnesses if not each.is_rough)
    return sum(not each.agrees for each in witnesses), doublings


def _readings(stock: Stock, stated: Sequence[StatedUnit]) -> Iterator[Stock]:
    """The stock under each fair guess at the units that no heading states, the likeliest first."""
    sizes = {
        measure: {each.size for each in stated if measure_of(each.table, each.column) == measure}
        for measure in _OURS
    }
    single = {measure: min(found) for measure, found in sizes.items() if len(found) == 1}
    if "unit" in stock.given or stock.format != "table":
        masses = [(units.catch_size(stock.unit) or 1e3) / 1e3]
    else:
        implied = single.get(MASS, single.get(COUNT, 1.0) * single.get(WEIGHT, 1.0))
        is_metric = math.log10(implied).is_integer()
        # Pounds are only 2.2 times off, which no witness would notice in an unmarked column.
        is_likely = MASS in single and (is_metric or _all_stated(stock, stated))
        fitting = implied / units.weight_size(implied * 1e3)
        is_likely &= any(each.table != "fleets" for each in stated if each.size == implied)
        is_likely &= math.isclose(single.get(COUNT, fitting), fitting)
        masses = [implied, 1.0] if is_likely else [1.0, implied]
    for mass in dict.fromkeys(masses):
        if mass != 1 and len(masses) > 1 and not units.mass_name(mass * 1e3):
            continue
        weight = units.weight_size(mass * 1e3)
        system = {WEIGHT: weight, COUNT: mass / weight, MASS: mass}
        yield _in(system, stock, stated, system)
        if stock.format == "table":
            kin = system | {COUNT: mass / single.get(WEIGHT, weight)} | single
            yield _in(system, stock, stated, system | single)
            yield _in(system, stock, stated, kin)


def _columns(stock: Stock) -> Iterator[tuple[str, str, str]]:
    for name, table in stock.tables.items():
        for column in table.value_columns:
            if measure := measure_of(name, column):
                yield name, column, measure


def _all_stated(stock: Stock, stated: Sequence[StatedUnit]) -> bool:
    known = {(each.table, each.column) for each in stated}
    return all((table, column) in known for table, column, of in _columns(stock) if of == MASS)


def _in(system: Sizes, stock: Stock, stated: Sequence[StatedUnit], unstated: Sizes) -> Stock:
    """The stock in the units of `system`, if its unmarked columns are in those of `unstated`."""
    if system == unstated == _OURS:
        return stock
    unit = stock.given.get("unit") or units.mass_name(system[MASS] * 1e3)
    names = {WEIGHT: units.weight_unit(unit), COUNT: units.count_unit(unit), MASS: unit}
    known = {(each.table, each.column) for each in stated}
    old = {each.said for each in stated}
    tables, said = dict(stock.tables), [each for each in stock.warnings if each not in old]
    for each in stated:
        measure = measure_of(each.table, each.column) or MASS
        if not math.isclose(factor := each.size / system[measure], 1):
            said.append(conversion(each.place, factor, names[measure]))
    for table, column, measure in _columns(stock):
        is_known = (table, column) in known
        factor = (1 if is_known else unstated[measure]) / system[measure]
        if not math.isclose(factor, 1):
            tables[table] = tables[table].changed({column: scaled(tables[table][column], factor)})
            if not is_known:
                what = table if table == "catch_at_age" else f"{table}.{column}"
                done = conversion(
                    f"[[{what}]] states no unit. To agree with those that do, it",
                    factor,
                    names[measure],
                )
                said.append(Message(str(done)))
    given = stock.given if system[MASS] == 1 else {**stock.given, "unit": unit}
    return replace(stock, tables=tables, given=given, warnings=tuple(dict.fromkeys(said)))


def _from_grams(
    stock: Stock, witnesses: Sequence[Witness], stated: Sequence[StatedUnit]
) -> Stock | None:
    """The stock with its weights in kg, if every witness has them in grams."""
    weights = [(table, column) for table, column, of in _columns(stock) if of == WEIGHT]
    heavy = [each for each in weights if np.any(stock.tables[each[0]][each[1]] > _HEAVY)]
    names = [f"{table}.{column}" for table, column in heavy]
    firm = [each for each in witnesses if set(names) & set(each.of) and not each.is_rough]
    is_stated = any((each.table, each.column) in heavy for each in stated)
    if is_stated or not firm or not all(_GRAMS[0] <= each.ratio <= _GRAMS[1] for each in firm):
        return None
    tables = dict(stock.tables)
    for table, column in heavy:
        tables[table] = tables[table].changed({column: scaled(tables[table][column], 1e-3)})
    said = f"Weights are in grams, since {_said(firm[0])}: they were divided by 1,000."
    in_kg = replace(stock, tables=tables, warnings=(*stock.warnings, said))
    return in_kg if all(each.agrees for each in witnesses_of(in_kg)) else None


def _said(witness: Witness) -> str:
    ours, stated = words.brief(witness.ours), words.brief(witness.stated)
    return (
        f"{witness.what} is given as {stated}, but {witness.how} would make it {ours}, "
        f"{words.brief(witness.times_apart, 2)} times {'more' if witness.ratio > 1 else 'less'}"
    )


def _suspects(odd: Sequence[Witness], witnesses: Sequence[Witness]) -> str:
    """The columns behind the odd witnesses, without those that a firm one vouches for."""
    sound = (each for each in witnesses if each.agrees and not each.is_rough)
    vouched = {column for each in sound for column in (each.against, *each.of)}
    named = dict.fromkeys(column for each in odd for column in (each.against, *each.of))
    suspects = [column for column in named if column not in vouched] or named
    return ", or ".join(map(in_table, suspects))


def _refusal(stock: Stock, odd: Sequence[Witness], witnesses: Sequence[Witness]) -> str:
    eggs = " If SSB is in eggs, add [[spawning_output_scale]] to the settings."
    return (
        f"{stock.tables['history'].source or stock.name}: the figures are not on one scale. "
        f"{'. '.join(map(_said, odd))}. Look at {_suspects(odd, witnesses)}. Correct the odd one, "
        "or state its unit in its heading, as in Recruits (millions) or Catch (kt); look for "
        "thousands marks too." + eggs * all(each.against == "history.ssb" for each in odd)
    )
