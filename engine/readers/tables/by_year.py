"""From a value for each year and age to one stock: naming, averaging, folding and raising."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.readers.reading import Reading, ReadOptions
from engine.readers.tables.series import (
    OWN_SCALE_OF_F,
    History,
    as_maturity,
    forecast_warning,
    fully_selected_f,
    history_table,
    known_mean,
    known_sum,
    known_years,
    ratio,
    series,
    span,
)
from engine.stock.table import Table

CATCHES, F_AT_AGE, TOTAL_CATCH, UNREAD = "catch_at_age", "f_at_age", "catch", "unread"
SHARES = ("f_before_spawning", "m_before_spawning")

_NAMES = {  # in Lowestoft sets, TAF and FLR
    CATCHES: "cn canum catage catch.n",
    "catch_weight": "cw weca wcatch catch.wt",
    "weight": "sw west wstock stock.wt",
    "natural_mortality": "nm natmor natmort m",
    "maturity": "mo matprop maturity mat",
    "f_before_spawning": "pf fprop propf harvest.spwn",
    "m_before_spawning": "pm mprop propm m.spwn",
    F_AT_AGE: "f fatage harvest",
    "numbers": "n natage stock.n",
    TOTAL_CATCH: "caton",
    UNREAD: "lf lw dw survey surveys index fleet tun landings discards",
}
ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
AVERAGE_YEARS = 5

_WEIGHTS = ("weight", "catch_weight")
_GRAMS = (500, 2000)  # catch numbers times weights, over the stated catch


def role_named(name: str) -> str | None:
    """The role that a name tells, whole or by a part between _ or -."""
    parts = [part for part in re.split(r"[_\s-]+", name.lower()) if part in ROLES]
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
        is_share = role in ("maturity", *SHARES)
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


def read_by_year(assessment: Assessment, options: ReadOptions, reading: Reading) -> None:
    for role, sheet in assessment.sheets.items():
        sheet.check(role)
    years = _years(assessment, reading)
    youngest = min(int(sheet.ages.min()) for sheet in assessment.sheets.values())
    oldest = max(int(sheet.ages.max()) for sheet in assessment.sheets.values())
    limits.within(oldest - youngest + 1, limits.AGES, f"ages in {assessment.source}")
    ages = np.arange(youngest, oldest + 1)
    values = {role: sheet.on(years, ages) for role, sheet in assessment.sheets.items()}
    averaged = min(options.average_years or AVERAGE_YEARS, years.size)
    stock = _Yearly(assessment, reading, years, ages, values, slice(-averaged, None))
    if CATCHES in values and not assessment.catches_are_raised:
        stock.raise_proportions()
        stock.convert_grams()
    stock.keep_ages(options.plus_age)
    stock.write()


def _years(assessment: Assessment, reading: Reading) -> Ints:
    """From the first year of any table to the last with a catch, else with an F."""
    known = {role: sheet.known_years for role, sheet in assessment.sheets.items()}
    stated = {name: known_years(values) for name, values in assessment.history.items()}
    every = [year for years in (*known.values(), *stated.values()) for year in years]
    if not any(known.values()):
        raise InputError(f"{assessment.source} holds no values by year and age. Add them.")
    last = max(known.get(CATCHES, []) + stated.get("catch", []) or known.get(F_AT_AGE) or every)
    if later := [year for year in every if year > last]:
        reading.warnings.append(forecast_warning(later, last))
    limits.within(last - min(every) + 1, limits.YEARS, f"years in {assessment.source}")
    return np.arange(min(every), last + 1)


@dataclass
class _Yearly:
    assessment: Assessment
    reading: Reading
    years: Ints
    ages: Ints
    values: dict[str, Floats]  # by role [year, age]
    recent: slice  # the years to average

    def warn(self, sentence: str) -> None:
        self.reading.warnings.append(sentence)

    @property
    def stated_catch(self) -> Floats:
        catch = self.assessment.history.get("catch", {})
        return np.array([catch.get(year, np.nan) for year in self.years.tolist()])

    @property
    def weighed_catch(self) -> Floats:
        """Catch numbers times their weights, which are the stock's if there are no others."""
        weight = self.values.get("catch_weight", self.values.get("weight", np.nan))
        weighed = self.values[CATCHES] * weight
        unweighed = (np.isnan(weighed) & (self.values[CATCHES] > 0)).any(axis=1)
        return np.where(unweighed, np.nan, known_sum(weighed, axis=1))

    def raise_proportions(self) -> None:
        sums = known_sum(self.values[CATCHES], axis=1)
        are_shares = np.abs(sums - 1) < 0.025  # printed to two decimals, they sum no closer
        if are_shares.sum() * 2 <= (sums > 0).sum():
            are_shares &= np.abs(sums - 1) < 0.002
            are_shares &= np.abs(ratio(self.weighed_catch, self.stated_catch) - 1) > 0.1
        if not are_shares.any():
            return
        factor = ratio(self.stated_catch, self.weighed_catch)
        self.values[CATCHES] *= np.where(are_shares, factor, 1)[:, None]
        if (lost := are_shares & np.isnan(factor)).any():
            self.warn(
                f"Catches at age of {span(self.years[lost])} are proportions, with no total catch "
                "or no weights to raise them by, so they are left out."
            )
        if (are_shares & ~lost).any():
            self.warn("Catches at age are proportions: they were raised to each year's catch.")
        if np.isnan(self.values[CATCHES]).all():
            del self.values[CATCHES]

    def convert_grams(self) -> None:
        if CATCHES not in self.values:
            return
        times = ratio(self.weighed_catch, self.stated_catch)
        if not (times := times[times > 0]).size:
            return
        typical = float(np.median(times))
        if _GRAMS[0] <= typical <= _GRAMS[1]:
            heaviest = {
                name: np.nan_to_num(self.values[name]).max()
                for name in _WEIGHTS
                if name in self.values
            }
            in_grams = [name for name in heaviest if heaviest[name] * 30 > max(heaviest.values())]
            for name in in_grams:
                self.values[name] /= 1000
            self.warn(f"Weights are in grams: {' and '.join(in_grams)} were divided by 1,000.")
        elif not 0.5 < typical < 2:
            self.warn(
                f"Catches at age times their weights come to {words.brief(typical)} times the "
                "stated catch. "
                "Check the units: none was converted."
            )

    def keep_ages(self, plus_age: int | None) -> None:
        seen = (~np.isnan(v[self.recent]).all(axis=0) for v in self._by_age().values())
        in_tables = [has_value for has_value in seen if has_value.any()]
        kept = self.ages[np.all(in_tables, axis=0)] if in_tables else self.ages[:0]
        source, period = self.assessment.source, span(self.years[self.recent])
        if not kept.size:
            raise InputError(
                f"{source}: no age has a value in every table in {period}. Check the years and "
                "ages of each, or average over more years ([[--average-years]])."
            )
        if (gaps := np.flatnonzero(np.diff(kept) > 1)).size:
            raise InputError(
                f"{source}: a table has no value for age {kept[gaps[0]] + 1} in {period}. Add one, "
                "or average over more years ([[--average-years]])."
            )
        if plus_age is not None and plus_age <= kept[0]:
            raise InputError(f"[[--plus-age]] must be above the first age, {kept[0]}, of {source}.")
        if plus_age is not None and plus_age > kept[-1]:
            self.warn(f"[[--plus-age]] {plus_age} did nothing: the oldest age is {kept[-1]}.")
        first, last = int(kept[0]), int(min(kept[-1], plus_age or kept[-1]))
        if first > self.ages[0]:
            younger = span(self.ages[self.ages < first])
            self.warn(f"Age {younger} is not in every table and is left out, catches included.")
        if last < self.ages[-1]:
            self.warn(f"Ages {last}-{self.ages[-1]} were folded into the plus group, {last}+.")
            self._fold(last - int(self.ages[0]))
        columns = (self.ages >= first) & (self.ages <= last)
        self.ages = self.ages[columns]
        self.values = {role: values[:, columns] for role, values in self.values.items()}

    def write(self) -> None:
        source, reading = self.assessment.source, self.reading
        at_age = self._schedules()
        if at_age:
            reading.tables["at_age"] = Table("at_age", {"age": self.ages, **at_age}, source)
            self.warn(self._averaging())
        if history := self._history(at_age):
            years = [year for values in history.values() for year in known_years(values)]
            rows = range(min(years), int(self.years[-1]) + 1)
            reading.tables["history"] = history_table(history, source, rows)
        if CATCHES in self.values and (rows_known := ~np.isnan(self.values[CATCHES]).all(1)).any():
            start = 0 if self.assessment.catches_are_raised else int(rows_known.argmax())
            by_age = zip(map(str, self.ages), self.values[CATCHES][start:].T, strict=True)
            columns = {"year": self.years[start:], **dict(by_age)}
            reading.tables[CATCHES] = Table(CATCHES, columns, source)
        reading.derived |= self._settings(at_age, history)

    def _by_age(self) -> dict[str, Floats]:
        return {role: values for role, values in self.values.items() if role not in SHARES}

    def _fold(self, plus: int) -> None:
        fish = self.values.get(CATCHES, self.values.get("numbers"))
        for name in _WEIGHTS:
            if name in self.values and fish is not None:
                weights = self.values[name][:, plus:]
                weighed = np.where(weights > 0, fish[:, plus:], np.nan)  # 0 means no sample
                sums = np.nansum(weighed * weights, axis=1), np.nansum(weighed, axis=1)
                self.values[name][:, plus] = ratio(*sums, otherwise=weights[:, 0])
        for name in (CATCHES, "numbers"):
            if name in self.values:
                self.values[name][:, plus] = known_sum(self.values[name][:, plus:], axis=1)

    def _schedules(self) -> dict[str, Floats]:
        means = {name: self._mean_weight(name) for name in _WEIGHTS if name in self.values}
        for name in ("maturity", "natural_mortality"):
            if name in self.values:
                means[name] = known_mean(self.values[name][self.recent])
        if self.assessment.spawns_by_number:
            means["maturity"] = as_maturity(means["maturity"], means["weight"], self.reading)
            self.warn("Spawning output is the number of mature fish, not their weight.")
        if F_AT_AGE in self.values:
            f = self.values[F_AT_AGE][self.recent]
            shape = known_mean(ratio(f, np.nan_to_num(f).max(axis=1, keepdims=True)))
            means["selectivity"] = ratio(shape, np.nan_to_num(shape).max())
        if "numbers" in self.values:
            means["numbers"] = self.values["numbers"][-1]
        for name in [name for name, values in means.items() if np.isnan(values).all()]:
            period = span(self.years[-1:] if name == "numbers" else self.years[self.recent])
            self.warn(f"The files give no {name} for {period}, so it is left out.")
            del means[name]
        self._warn_of_fewer_years()
        return means

    def _warn_of_fewer_years(self) -> None:
        for role in (*_WEIGHTS, "maturity", "natural_mortality", F_AT_AGE):
            if role in self.values:
                blank = np.isnan(self.values[role][self.recent]).all(axis=1)
                if blank.any() and not blank.all():
                    years = ", ".join(map(str, self.years[self.recent][blank]))
                    self.warn(f"The files give no {role} for {years}: its mean is of fewer years.")

    def _mean_weight(self, name: str) -> Floats:
        weights = self.values[name]
        sampled = np.where(weights == 0, np.nan, weights)
        mean = known_mean(sampled[self.recent])
        if (zeros := (weights[self.recent] == 0).any(axis=0)).any():
            listed = ", ".join(map(str, self.ages[zeros]))
            self.warn(
                f"A {name} of zero at age {listed} means no sample and was skipped; where no other "
                "year was averaged, the latest earlier one stands in."
            )
        for at in np.flatnonzero(zeros & np.isnan(mean)):
            earlier = sampled[sampled[:, at] > 0, at]
            mean[at] = earlier[-1] if earlier.size else 0.0
        return mean

    def _averaging(self) -> str:
        years = self.years[self.recent]
        how = f"means over {span(years)}" if years.size > 1 else f"those of {years[0]} alone"
        return (
            f"Schedules by age are {how} ([[--average-years]]), with a plus group at "
            f"{self.ages[-1]}."
        )

    def _history(self, at_age: Mapping[str, Floats]) -> History:
        last = self.years[-1]
        history = {
            name: {year: value for year, value in values.items() if year <= last}
            for name, values in self.assessment.history.items()
        }
        history = {name: values for name, values in history.items() if known_years(values)}
        if "selectivity" in at_age:
            if "f" in history:
                history.setdefault("reported_f", history.pop("f"))
            f = fully_selected_f(self.values[F_AT_AGE], at_age["selectivity"])
            history["f"] = series(self.years, f)
        elif "f" in history:
            self.warn(OWN_SCALE_OF_F)
        for name, (values, how) in self._derivable().items():
            if name not in history and not np.isnan(values).all():
                history[name] = series(self.years, values)
                self.warn(f"The files state no {name}: it was worked out as {how}.")
        return {name: values for name, values in history.items() if known_years(values)}

    def _derivable(self) -> dict[str, tuple[Floats, str]]:
        values, found = self.values, {}
        if CATCHES in values and "catch_weight" in values:
            found["catch"] = self.weighed_catch, "catch numbers times catch weights"
        if "numbers" in values:
            found["recruits"] = values["numbers"][:, 0], f"the numbers at age {self.ages[0]}"
        if {"numbers", "weight", "maturity"} <= values.keys():
            spawned = values["numbers"] * values["maturity"]
            spawned *= 1 if self.assessment.spawns_by_number else values["weight"]
            for share, rate in zip(SHARES, (F_AT_AGE, "natural_mortality"), strict=True):
                before = values.get(share, np.zeros(1))
                spawned *= np.exp(-np.where(before == 0, 0, before * values.get(rate, np.nan)))
            found["ssb"] = spawned.sum(axis=1), "the mature fish alive at spawning"
        return found

    def _settings(self, at_age: Mapping[str, Floats], history: History) -> dict[str, object]:
        last = int(self.years[-1])
        settings: dict[str, object] = {
            "terminal_year": last,
            "first_average_year": int(self.years[self.recent][0]),
            "last_average_year": last,
            "plus_group": True,
        }
        for name in SHARES:
            if name in self.values:
                share = float(known_mean(self.values[name][self.recent].ravel()))
                settings[name] = None if np.isnan(share) else share
        if "numbers" in at_age and (catch := history.get("catch", {}).get(last, np.nan)) >= 0:
            settings["current_catch"] = catch
        return settings
