"""Quantities with a value for each year and age: their names, and what a format hands over."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.readers.tables.series import History

CATCHES, LANDED, DISCARDED = "catch_at_age", "landings_at_age", "discards_at_age"  # in numbers
F_AT_AGE, LANDED_FRACTION, NUMBERS_SD = "f_at_age", "landed_fraction", "numbers_sd"
TOTALS = TOTAL_CATCH, TOTAL_LANDINGS, TOTAL_DISCARDS = "catch", "landings", "discards"
SHARES = ("f_before_spawning", "m_before_spawning")
UNREAD = "unread"

_NAMES = {  # in Lowestoft sets, TAF and FLR
    CATCHES: "cn canum catage catch.n",
    LANDED: "lanum latage landings.n",
    LANDED_FRACTION: "lf landfrac",  # or numbers, if any is above 1
    DISCARDED: "disnum datage discards.n",
    "catch_weight": "cw weca wcatch catch.wt",
    "landings_weight": "lw weland wlandings landings.wt",
    "discard_weight": "dw wedis wdiscards discards.wt",
    "weight": "sw west wstock stock.wt",
    "natural_mortality": "nm natmor natmort m",
    "maturity": "mo matprop maturity mat",
    "f_before_spawning": "pf fprop propf harvest.spwn",
    "m_before_spawning": "pm mprop propm m.spwn",
    F_AT_AGE: "f fatage harvest",
    "numbers": "n natage stock.n",
    TOTAL_CATCH: "caton",
    TOTAL_LANDINGS: "laton",
    TOTAL_DISCARDS: "diston diton",
    UNREAD: "survey surveys index fleet tun landings discards",
}
ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
AVERAGE_YEARS = 5

Values = dict[str, Floats]  # by role [year, age]


def role_named(name: str) -> str | None:
    """The role that a name tells, whole or by a part between _ or -."""
    name = re.sub(r"(catch|landings|discards|stock)[_\s-](n|wt)$", r"\1.\2", name.lower())
    parts = [part for part in re.split(r"[_\s-]+", name) if part in ROLES]
    if not parts:
        return None
    if any(ROLES[part] == UNREAD for part in parts):
        return UNREAD
    return ROLES[max(reversed(parts), key=len)]  # in n_sea_cn, the n is no role


def without_role(name: str) -> str:
    """What a file's name says besides its role: the stock's name, as a rule."""
    return " ".join(part for part in re.split(r"[_\s-]+", name) if part.lower() not in ROLES)


@dataclass(frozen=True, eq=False)
class Sheet:
    source: str
    years: Ints
    ages: Ints
    values: Floats  # [year, age]; NaN where there is none

    def __post_init__(self) -> None:
        for noun, keys, most in (
            ("year", self.years, limits.YEARS),
            ("age", self.ages, limits.AGES),
        ):
            if not keys.size or keys.min() < 0 or keys.max() > 9999:
                raise InputError(f"{self.source} needs {noun}s from 0 to 9999. Check them.")
            limits.within(keys.max() - keys.min() + 1, most, f"{noun}s in {self.source}")
            distinct, counts = np.unique(keys, return_counts=True)
            if counts.max() > 1:
                twice = distinct[counts.argmax()]
                raise InputError(f"{self.source} holds {noun} {twice} twice. Remove one.")
        if skipped := set(range(self.ages.min(), self.ages.max())) - set(self.ages.tolist()):
            raise InputError(
                f"{self.source} skips age {min(skipped)}. Ages must be consecutive: add it."
            )

    @property
    def known_years(self) -> list[int]:
        return [int(year) for year in self.years[~np.isnan(self.values).all(axis=1)]]

    def on(self, years: Ints, ages: Ints) -> Floats:
        """The values on other years and ages, both consecutive."""
        placed = np.full((years.size, ages.size), np.nan)
        rows, columns = np.isin(self.years, years), np.isin(self.ages, ages)
        cells = np.ix_(self.years[rows] - years[0], self.ages[columns] - ages[0])
        placed[cells] = self.values[np.ix_(rows, columns)]
        return placed

    def holding(self, values: Floats) -> "Sheet":
        return replace(self, values=values)

    def check(self, role: str) -> None:
        """Refuse a value out of range here, where a mean cannot yet hide it."""
        is_share = role in ("maturity", LANDED_FRACTION, *SHARES)
        bad = np.argwhere((self.values < 0) | (self.values > (1 if is_share else 1e30)))
        if bad.size:
            row, column = bad[0]
            allowed = "from 0 to 1, not a percentage" if is_share else "from 0 to 1e30"
            raise InputError(
                f"{self.source}, {role}, year {self.years[row]}, age {self.ages[column]}: "
                f"{self.values[row, column]:g} is not allowed. Enter a number {allowed}."
            )


@dataclass(kw_only=True)
class Assessment:
    """What a format gives, before any rule is applied."""

    source: str
    sheets: dict[str, Sheet] = field(default_factory=dict)  # by role
    history: History = field(default_factory=dict)
    catches_are_raised: bool = False
    spawns_by_number: bool = False  # spawning output is maturity alone
    has_survivors: bool = False  # it is made the year after its last, and estimates those numbers
    f_ages: tuple[int, int] | None = None
