"""The things that an assessment states in two ways, each way set against the other."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.units import count_unit, weight_unit
from engine.readers.tables.stated_units import COUNT, MASS, WEIGHT, measure_of
from engine.stock.inputs import CELL
from engine.stock.stock import Stock
from engine.stock.table import Table

APART = 10  # times: beyond it two figures are not on one scale
ROUGHLY_APART = 200  # likewise, for two figures that need only be of a size

_RECENT_YEARS, _LATE_YEARS = 3, 10
_SETTINGS_LIKE = {
    "catch": "current_catch expected_catch previous_advice",
    "ssb": "ssb_msy ssb_threshold unfished_ssb virgin_ssb ramp_top msy_btrigger b_pa b_lim",
}


@dataclass(frozen=True)
class Witness:
    """`ours` follows from the columns `of`, and `stated` stands in the column `against`."""

    what: str
    how: str
    ours: float
    stated: float
    unit: str
    of: tuple[str, ...]  # as table.column
    against: str
    is_rough: bool = False

    @property
    def ratio(self) -> float:
        return self.ours / self.stated

    @property
    def times_apart(self) -> float:
        return max(self.ratio, 1 / self.ratio)

    @property
    def agrees(self) -> bool:
        return self.times_apart <= (ROUGHLY_APART if self.is_rough else APART)


def witnesses_of(stock: Stock) -> list[Witness]:
    """All that can be compared, summed over sexes and regions."""
    found = []
    for source in (_ssb, _recruits, _catches, _tables, _fishing, _mean_recruits, _settings):
        with suppress(InputError), np.errstate(all="ignore"):  # a verb will name what is missing
            found += [w for w in source(stock) if 0 < w.ours < np.inf and 0 < w.stated < np.inf]
    return found


def in_table(column: str) -> str:
    """table.column in words."""
    return " in ".join(reversed(column.split("."))).replace("_", " ").replace("in at age", "by age")


def _at_age(stock: Stock, column: str) -> Floats:
    return stock.axes.complete(stock.table("at_age"), column, CELL)


def _numbers(stock: Stock) -> Floats:
    return np.nan_to_num(stock.axes.spread(stock.table("at_age"), "numbers", CELL))


def _fecundity(stock: Stock) -> Floats:
    """Of females [region, age]."""
    maturity = stock.axes.spread(stock.table("at_age"), "maturity", CELL)
    spawned = maturity * _at_age(stock, "weight") * stock.settings.spawning_output_scale
    return np.asarray(spawned[:, 0])


def _latest(stock: Stock, column: str) -> tuple[int, float] | None:
    """A series' last value, if that is of about the terminal year."""
    age = stock.terminal_year - stock.years
    known = np.flatnonzero((stock.series(column) > 0) & (age >= 0) & (age <= _RECENT_YEARS))
    if not known.size:
        return None
    return int(stock.years[known[-1]]), float(stock.series(column)[known[-1]])


def _typical(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else np.nan


def _ssb(stock: Stock) -> Iterator[Witness]:
    if not stock.has("at_age", "numbers"):
        return
    of = ("at_age.numbers", "at_age.weight")
    if stock.has("at_age", "maturity") and (ssb := _latest(stock, "ssb")):
        ours = float((_numbers(stock)[:, 0] * _fecundity(stock)).sum())
        how = "mature numbers times weight"
        yield Witness(f"SSB in {ssb[0]}", how, ours, ssb[1], stock.ssb_unit, of, "history.ssb")
    if biomass := _latest(stock, "biomass"):
        ours = float((_numbers(stock) * _at_age(stock, "weight")).sum())
        what, how = f"Biomass in {biomass[0]}", "numbers times weight"
        yield Witness(what, how, ours, biomass[1], stock.unit, of, "history.biomass")


def _recruits(stock: Stock) -> Iterator[Witness]:
    if not stock.has("at_age", "numbers") or not stock.has("history", "recruits"):
        return
    ours, usual = float(_numbers(stock)[:, :, 0].sum()), _typical(stock.series("recruits"))
    what, stated, is_rough = "Recruits in a usual year", usual, True
    if (last := _latest(stock, "recruits")) and last[0] == stock.terminal_year:
        # A slip of units moves every year, so the usual year has to be far off too.
        what, stated = f"Recruits in {last[0]}", last[1]
        is_rough = 1 / APART < ours / usual < APART and not 1 / APART < ours / stated < APART
    how, unit = f"numbers at age {stock.axes.ages[0]}", count_unit(stock.unit)
    yield Witness(what, how, ours, stated, unit, ("at_age.numbers",), "history.recruits", is_rough)


def _catches(stock: Stock) -> Iterator[Witness]:
    caught = stock.table("catch_at_age")
    column = "catch_weight" if stock.has("at_age", "catch_weight") else "weight"
    weights = _at_age(stock, column).mean(axis=(0, 1))
    ages = [age for age in stock.axes.ages if str(age) in caught]
    years = np.intersect1d(caught["year"], stock.years[stock.series("catch") > 0])
    if not ages or not years.size:
        return
    numbers = np.nan_to_num([caught[str(age)][years - caught["year"][0]] for age in ages])
    weighed = weights[np.subtract(ages, stock.axes.ages[0])] @ numbers
    stated = stock.series("catch")[years - stock.years[0]]
    if (known := np.flatnonzero(weighed > 0)).size:
        at = known[np.argsort((weighed / stated)[known])[known.size // 2]]  # the middle year
        what, how = f"Catch in {years[at]}", "catches at age times weight"
        of = ("catch_at_age", f"at_age.{column}")
        yield Witness(what, how, weighed[at], stated[at], stock.unit, of, "history.catch")


# Figures that no assessment states twice, but that cannot be a thousand times apart.


def _tables(stock: Stock) -> Iterator[Witness]:
    """Each column against the like of it in at_age or history, by their largest values of late."""
    likes = {
        "at_age.weight": (WEIGHT, weight_unit(stock.unit), r".*weight"),
        "at_age.numbers": (COUNT, count_unit(stock.unit), r".*numbers"),
        "history.recruits": (COUNT, count_unit(stock.unit), r".*(recruits|value)"),
        "history.catch": (MASS, stock.unit, r".*(catch|ofl|abc|acl)|.*\.landings"),
        "history.ssb": (MASS, stock.ssb_unit, r".*\.ssb"),
    }
    largest = {
        f"{name}.{column}": (measure, _largest_of_late(table, column))
        for name, table in stock.tables.items()
        for column in table.value_columns
        if (measure := measure_of(name, column))
        if name != "fleets" or _is_of_every_fleet(stock, column)  # one alone may be tiny
    }
    for like, (measure, unit, pattern) in likes.items():
        for name, (its, stated) in largest.items():
            if like in largest and name != like and its == measure and re.fullmatch(pattern, name):
                what, how = f"The largest recent {in_table(name)}", in_table(like)
                yield Witness(what, how, largest[like][1], stated, unit, (like,), name, True)


def _is_of_every_fleet(stock: Stock, column: str) -> bool:
    fleets = stock.tables["fleets"]
    return set(fleets["fleet"][fleets[column] >= 0].tolist()) == set(stock.axes.fleets)


def _settings(stock: Stock) -> Iterator[Witness]:
    """Only those that are far off: to list every reference point would bury the rest."""
    for column, names in _SETTINGS_LIKE.items():
        if not stock.has("history", column):
            continue
        recent = stock.series(column)[stock.series(column) > 0][-_LATE_YEARS:]
        unit = stock.ssb_unit if column == "ssb" else stock.unit
        for name in (name for name in names.split() if stock.given.get(name) and recent.size):
            stated, like = float(np.max(stock.given[name])), f"history.{column}"
            # A stock may be far below its target, so it must be off from every year's figure.
            ours = np.clip(stated, np.nanmin(recent), np.nanmax(stock.series(column)))
            found = Witness(
                f"The setting {in_table(name)}",
                in_table(like),
                ours,
                stated,
                unit,
                (like,),
                name,
                True,
            )
            if stated > 0 and not found.agrees:
                yield found


def _largest_of_late(table: Table, column: str) -> float:
    """A stock may once have been a hundred times what it is."""
    values = np.nan_to_num(table[column])
    if "year" in table and values.max() > 0:
        values = values[table["year"] > table["year"][values > 0].max() - _LATE_YEARS]
    return float(values.max())


def _fishing(stock: Stock) -> Iterator[Witness]:
    # An F of 0.1 stands in for none, which leaves room for any from 0.0005 up.
    taken = -np.expm1(-np.where(stock.series("f") > 0, stock.series("f"), 0.1))
    of: tuple[str, ...]
    if stock.has("history", "ssb") and stock.ssb_is_biomass:
        if "at_age" not in stock.tables and stock.format != "table":
            return  # its SSB may be an index
        ours, how, of = _typical(stock.series("ssb") * taken), "F on the SSB", ("history.ssb",)
    elif stock.has("at_age", "numbers"):
        ours = _typical(taken) * float((_numbers(stock) * _at_age(stock, "weight")).sum())
        how, of = "F on numbers times weight", ("at_age.numbers", "at_age.weight")
    else:
        return
    catch = _typical(stock.series("catch"))
    yield Witness("A usual catch", how, ours, catch, stock.unit, of, "history.catch", True)


def _mean_recruits(stock: Stock) -> Iterator[Witness]:
    recruits = stock.mean_recruitment or np.nan
    source = "mean_recruitment" if "mean_recruitment" in stock.given else "history.recruits"
    if stock.has("at_age", "numbers"):
        if source == "mean_recruitment":
            ours, how = _numbers(stock)[:, :, 0].sum(), f"numbers at age {stock.axes.ages[0]}"
            unit, numbers = count_unit(stock.unit), ("at_age.numbers",)
            yield Witness("Mean recruitment", how, ours, recruits, unit, numbers, source, True)
    elif stock.has("at_age", "maturity"):
        m = _at_age(stock, "natural_mortality")[:, 0]
        females = recruits * np.exp(m - m.cumsum(axis=1)) / len(stock.axes.sexes)
        ours = float((females * _fecundity(stock)).sum(axis=1).mean())
        most = float(np.nan_to_num(stock.series("ssb")).max(initial=0))
        how, of = "mean recruits left unfished", (source, "at_age.weight")
        yield Witness("The highest SSB", how, ours, most, stock.ssb_unit, of, "history.ssb", True)
