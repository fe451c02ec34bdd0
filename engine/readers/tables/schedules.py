"""From a value for each year and age to one stock: its years, ages, means and record."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.readers.reading import Reading, ReadOptions
from engine.readers.tables import removals
from engine.readers.tables.by_year import (
    AVERAGE_YEARS,
    CATCHES,
    DISCARDED,
    F_AT_AGE,
    LANDED,
    LANDED_FRACTION,
    NUMBERS_SD,
    SHARES,
    TOTAL_CATCH,
    TOTAL_DISCARDS,
    TOTAL_LANDINGS,
    Assessment,
    Values,
)
from engine.readers.tables.plain import add_table
from engine.readers.tables.removals import PART_WEIGHTS, WEIGHTS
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
from engine.stock.schema import LAYOUTS
from engine.stock.table import Table

# Tables that may lack an age without that age being dropped from the stock.
_OPTIONAL = (*SHARES, *PART_WEIGHTS, LANDED, DISCARDED, LANDED_FRACTION, NUMBERS_SD)
_ALIKE = 1.01


def read_by_year(assessment: Assessment, options: ReadOptions, reading: Reading) -> None:
    removals.tell_fractions_from_numbers(assessment.sheets)
    for role, sheet in assessment.sheets.items():
        sheet.check(role)
    years = _years(assessment, reading)
    youngest = min(int(sheet.ages.min()) for sheet in assessment.sheets.values())
    oldest = max(int(sheet.ages.max()) for sheet in assessment.sheets.values())
    limits.within(oldest - youngest + 1, limits.AGES, f"ages in {assessment.source}")
    ages = np.arange(youngest, oldest + 1)
    values = {role: sheet.on(years, ages) for role, sheet in assessment.sheets.items()}
    if not assessment.catches_are_raised:
        removals.complete(values, years, assessment.history, reading.warnings)
    survivors = np.full(ages.size, np.nan)
    if assessment.has_survivors and "numbers" in values:
        survivors = assessment.sheets["numbers"].on(years[-1:] + 1, ages)[0]
    recent = slice(-(options.average_years or AVERAGE_YEARS), None)
    stock = _Yearly(assessment, reading, years, ages, values, survivors, recent)
    stock.keep_ages(options.plus_age)
    stock.write(options.selectivity_years)


def _years(assessment: Assessment, reading: Reading) -> Ints:
    """From the first year of any table to the last with a catch, else with an F."""
    known = {role: sheet.known_years for role, sheet in assessment.sheets.items()}
    if not any(known.values()):
        raise InputError(f"{assessment.source} holds no values by year and age. Add them.")
    known |= {name: known_years(values) for name, values in assessment.history.items()}
    every = [year for years in known.values() for year in years]
    caught = known.get(CATCHES, known.get(LANDED, []))
    caught = caught + known.get(TOTAL_CATCH, known.get(TOTAL_LANDINGS, []))
    last = max(caught or known.get(F_AT_AGE) or every)
    if assessment.has_survivors and last + 1 in known.get("numbers", ()):
        every.remove(last + 1)
    if later := [year for year in every if year > last]:
        reading.warnings.append(Message(forecast_warning(later, last), Severity.NOTE))
    limits.within(last - min(every) + 1, limits.YEARS, f"years in {assessment.source}")
    return np.arange(min(every), last + 1)


def _spoken(role: str) -> str:
    special = {"f": "F", F_AT_AGE: "F", "ssb": "SSB", "reported_f": "F", "recruits": "recruitment"}
    return special.get(role, role.replace("_", " "))


@dataclass
class _Yearly:
    assessment: Assessment
    reading: Reading
    years: Ints
    ages: Ints
    values: Values
    survivors: Floats  # [age], at the start of the year after the last
    recent: slice  # the years to average

    def warn(self, sentence: str) -> None:
        self.reading.warnings.append(sentence)

    def note(self, sentence: str) -> None:
        self.warn(Message(sentence, Severity.NOTE))

    def keep_ages(self, plus_age: int | None) -> None:
        deciding = (values for role, values in self.values.items() if role not in _OPTIONAL)
        seen = (~np.isnan(v[self.recent]).all(axis=0) for v in deciding)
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
            self.note(f"Ages {last}-{self.ages[-1]} were folded into the plus group, {last}+.")
            self._fold(last - int(self.ages[0]))
        columns = (self.ages >= first) & (self.ages <= last)
        self.survivors = self.survivors[columns]
        self.ages = self.ages[columns]
        self.values = {role: values[:, columns] for role, values in self.values.items()}

    def write(self, selectivity_years: int | None) -> None:
        source, reading = self.assessment.source, self.reading
        removals.keep_landed_fraction(self.values, source, reading.warnings)
        at_age = self._schedules(selectivity_years)
        if at_age:
            reading.tables["at_age"] = Table("at_age", {"age": self.ages, **at_age}, source)
            self.note(self._averaging())
            self._write_each_year(at_age)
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
        self._write_scale_of_f()
        if {"numbers", "selectivity"} <= at_age.keys():
            self._write_official()

    def _fold(self, plus: int) -> None:
        older, values = np.s_[:, plus:], self.values
        caught = values.get(CATCHES, values.get("numbers"))
        fish = dict(zip(WEIGHTS, (caught, caught, *removals.parts(values)), strict=True))
        for name, numbers in fish.items():
            if name in values and numbers is not None:
                weights = values[name][older]
                no_fish = np.zeros(1) if name in PART_WEIGHTS else weights[:, 0]
                no_fish = np.where(np.isnan(weights).all(axis=1), np.nan, no_fish)
                values[name][:, plus] = removals.mean_weight(weights, numbers[older], 1, no_fish)
        if LANDED_FRACTION in values and (landed := fish["landings_weight"]) is not None:
            values[LANDED] = landed
            del values[LANDED_FRACTION]
        # One error serves every age, so standard deviations add as the numbers do.
        for name in (CATCHES, LANDED, DISCARDED, "numbers", NUMBERS_SD):
            if name in values:
                values[name][:, plus] = known_sum(values[name][older], axis=1)
        self.survivors[plus] = known_sum(self.survivors[plus:], axis=0)

    def _schedules(self, selectivity_years: int | None) -> dict[str, Floats]:
        values = self.values
        means = {name: self._mean_weight(name) for name in WEIGHTS if name in values}
        for name in ("maturity", "natural_mortality", LANDED_FRACTION):
            if name in values:
                means[name] = known_mean(values[name][self.recent])
        if LANDED_FRACTION in means and not np.isnan(means[LANDED_FRACTION]).all():
            means[LANDED_FRACTION] = np.nan_to_num(means[LANDED_FRACTION], nan=1.0)
        if self.assessment.spawns_by_number:
            means["maturity"] = as_maturity(means["maturity"], means["weight"], self.reading)
            self.warn("Spawning output is the number of mature fish, not their weight.")
        if F_AT_AGE in values:
            means["selectivity"] = self._selectivity(selectivity_years)
        elif selectivity_years:
            self.warn("[[--selectivity-years]] did nothing: the files give no F at age.")
        if "numbers" in values:
            means["numbers"] = values["numbers"][-1]
            if NUMBERS_SD in values:  # over the estimate, it is the SD of the logarithm
                sigma = ratio(values[NUMBERS_SD][-1], means["numbers"], 0.0)
                means["numbers_cv"] = np.sqrt(np.expm1(sigma**2))
        for name in [name for name, mean in means.items() if np.isnan(mean).all()]:
            period = span(self.years[-1:] if "numbers" in name else self.years[self.recent])
            self.warn(f"The files give no {_spoken(name)} for {period}, so it is left out.")
            del means[name]
        if LANDED_FRACTION not in means:  # or every fish would get the weight of landings
            means = {name: mean for name, mean in means.items() if name not in PART_WEIGHTS}
        self._warn_of_fewer_years()
        return means

    def _selectivity(self, years: int | None) -> Floats:
        if years:
            f = self.values[F_AT_AGE][-years:]
            self.note(
                f"Selectivity is the plain mean of F at age over {span(self.years[-years:])}, "
                "over its peak ([[--selectivity-years]])."
            )
        else:
            f = self.values[F_AT_AGE][self.recent]
            f = ratio(f, np.nan_to_num(f).max(axis=1, keepdims=True))
        shape = known_mean(f)
        return ratio(shape, np.nan_to_num(shape).max())

    def _warn_of_fewer_years(self) -> None:
        for role in (*WEIGHTS, "maturity", "natural_mortality", F_AT_AGE):
            if role in self.values:
                blank = np.isnan(self.values[role][self.recent]).all(axis=1)
                if blank.any() and not blank.all():
                    years = ", ".join(map(str, self.years[self.recent][blank]))
                    self.warn(
                        f"The files give no {_spoken(role)} for {years}: its mean omits them."
                    )

    def _mean_weight(self, name: str) -> Floats:
        weights = self.values[name]
        sampled = np.where(weights == 0, np.nan, weights)
        mean = known_mean(sampled[self.recent])
        if (zeros := (weights[self.recent] == 0).any(axis=0)).any():
            listed = ", ".join(map(str, self.ages[zeros]))
            self.note(
                f"A {_spoken(name)} of zero at age {listed} means no sample and was skipped; "
                "where no other year was averaged, the latest earlier one stands in."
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

    def _write_each_year(self, at_age: Mapping[str, Floats]) -> None:
        """Each year as the assessment has it, a weight of 0 included, and then its survivors."""
        own = {name: values for name, values in self.values.items() if name in at_age}
        own |= {"f": self.values[F_AT_AGE]} if "selectivity" in at_age else {}
        if self.assessment.spawns_by_number:
            scale = self.reading.derived.get("spawning_output_scale", 1.0)
            own["weight"] = np.where(own["weight"] > 0, own["weight"], at_age["weight"])
            own["maturity"] = ratio(own["maturity"], own["weight"] * scale, 0.0)
        if LANDED_FRACTION in own:
            no_catch = np.isnan(own[LANDED_FRACTION]) & (self.values.get(CATCHES, 1) == 0)
            own[LANDED_FRACTION] = np.where(no_catch, at_age[LANDED_FRACTION], own[LANDED_FRACTION])
        self._complete_last_year(own, at_age)
        blank, years = np.full(self.ages.size, np.nan), np.append(self.years, self.years[-1] + 1)
        has_survivors = "numbers" in own and bool(np.any(self.survivors > 0))
        columns = {
            name: np.vstack(
                [own[name], self.survivors if name == "numbers" and has_survivors else blank]
            )
            for name in LAYOUTS["by_year"].values
            if name in own
        }
        listed = ~np.isnan(list(columns.values())).all(axis=(0, 2))
        keys = {
            "year": years[listed].repeat(self.ages.size),
            "age": np.tile(self.ages, listed.sum()),
        }
        rows = {name: values[listed].ravel() for name, values in columns.items()}
        self.reading.tables["by_year"] = Table("by_year", keys | rows, self.assessment.source)
        if has_survivors:
            self.reading.derived["survivors"] = "estimated"
            self.note(
                f"The numbers at the start of {years[-1]} are the assessment's own estimates, and "
                "projections start from them ([[survivors]])."
            )

    def _complete_last_year(self, own: Values, at_age: Mapping[str, Floats]) -> None:
        """A projection starts from it, and so needs every age of a column or none."""
        for name in [
            name for name in own if name not in ("numbers", LANDED_FRACTION, *PART_WEIGHTS)
        ]:
            if (blank := np.isnan(own[name][-1])).any() and not blank.all():
                last = (
                    np.nan * blank if name == "f" else np.where(blank, at_age[name], own[name][-1])
                )
                own[name] = np.vstack([own[name][:-1], last])
                then = "that year is fished on its catch" if name == "f" else "the mean stands in"
                ages = ", ".join(map(str, self.ages[blank]))
                self.warn(
                    f"There is no {_spoken(name)} at age {ages} in {self.years[-1]}, so {then}."
                )

    def _write_scale_of_f(self) -> None:
        if (stated := self.assessment.f_ages) is None:
            return
        first, last = np.clip(stated, self.ages[0], self.ages[-1]).tolist()
        self.reading.derived["f_ages"] = first, last
        if (first, last) != stated:
            said = (
                f"The assessment's F is of ages {span(stated)}, but the stock keeps ages "
                f"{span(self.ages)}. Ours is of ages {span((first, last))} ([[f_ages]]), so an "
                "official F does not mean quite the same here."
            )
            self.warn(Message(said, Severity.DECISIVE))

    def _write_official(self) -> None:
        """What the files state of the last year, for the check. An F needs its ages."""
        last, history = int(self.years[-1]), self.assessment.history
        names = ("ssb", "reported_f") if self.assessment.f_ages else ("ssb",)
        stated = {name: history.get(name, {}).get(last, np.nan) for name in names}
        if not stated["ssb"] > 0:
            return
        columns = {name: [value] for name, value in stated.items() if value >= 0}
        add_table(
            self.reading, Table("official", {"year": [last]} | columns, self.assessment.source)
        )
        self.reading.derived["official_case"] = True
        ours = self._derivable().get("ssb")
        if ours and ours[0][-1] > _ALIKE * stated["ssb"] and not set(SHARES) <= self.values.keys():
            said = (
                f"The stated SSB of {last} is below the mature fish's weight on 1 January, and the "
                "files do not say when they spawn. Add the shares of F and M before spawning "
                "(propf and propm), or set [[f_before_spawning]] and [[m_before_spawning]]."
            )
            self.warn(Message(said, Severity.DECISIVE))

    def _history(self, at_age: Mapping[str, Floats]) -> History:
        last = self.years[-1]
        history = {
            name: {year: value for year, value in values.items() if year <= last}
            for name, values in self.assessment.history.items()
            if name not in (TOTAL_LANDINGS, TOTAL_DISCARDS)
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
                self.note(f"The files state no {_spoken(name)}: ours is {how}.")
        return {name: values for name, values in history.items() if known_years(values)}

    def _derivable(self) -> dict[str, tuple[Floats, str]]:
        values, found = self.values, {}
        if CATCHES in values and "catch_weight" in values:
            found["catch"] = removals.weighed_catch(values), "catch numbers times catch weights"
        if "numbers" in values:
            found["recruits"] = values["numbers"][:, 0], f"the numbers at age {self.ages[0]}"
        if F_AT_AGE in values and (ages := self.assessment.f_ages):
            mean_f = self.assessment.sheets[F_AT_AGE].on(
                self.years, np.arange(ages[0], ages[1] + 1)
            )
            found["reported_f"] = mean_f.mean(axis=1), f"the mean F of ages {span(ages)}"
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
        if self.assessment.has_survivors:
            settings["assessment_year"] = last + 1
        for name in SHARES:
            if name in self.values:
                share = float(known_mean(self.values[name][self.recent].ravel()))
                settings[name] = None if np.isnan(share) else share
                if np.isnan(share):
                    self.warn(f"The files give no [[{name}]] for {span(self.years[self.recent])}.")
        if "numbers" in at_age and (catch := history.get("catch", {}).get(last, np.nan)) >= 0:
            settings["current_catch"] = catch
        return settings
