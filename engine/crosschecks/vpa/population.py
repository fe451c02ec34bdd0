"""The population that the catches imply, and that population as a stock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.crosschecks.vpa.inputs import Inputs, by_year
from engine.crosschecks.vpa.kernels import BIRTH, LAST, TERMINAL, back_calculate, shares_of_year
from engine.stock.schema import INDEX_PREFIXES
from engine.stock.stock import Stock
from engine.stock.table import Table

_CARRIED = (
    "name",
    "unit",
    "spr_target",
    "spawning_output_scale",
    "f_before_spawning",
    "m_before_spawning",
)


@dataclass(frozen=True, eq=False)
class History:
    """By year, with NaN for what is not known."""

    year: Ints
    catch: Floats
    recruits: Floats
    biomass: Floats
    ssb: Floats
    f: Floats  # on the scale of the reference points
    f_biomass_weighted: Floats  # on the scale of a production model


@dataclass(frozen=True, eq=False)
class Population:
    inputs: Inputs
    cohorts: Ints  # those that were caught, under the columns named in `kernels`
    f: Floats  # [year, age]
    numbers: Floats  # [year, age], on 1 January

    @cached_property
    def reference_f(self) -> Floats:
        return np.asarray(self.f[self.inputs.reference].mean(axis=0))

    @property
    def selectivity(self) -> Floats:
        return ratio(self.reference_f, self.reference_f.max())

    @cached_property
    def history(self) -> History:
        inputs, numbers = self.inputs, self.numbers
        _, mean_alive, spawning = self._shares
        catch = inputs.catch @ inputs.catch_weight
        return History(
            year=inputs.years,
            catch=catch,
            recruits=np.where(numbers[:, 0] > 0, numbers[:, 0], np.nan),
            biomass=numbers @ inputs.weight,
            ssb=(numbers * spawning) @ (inputs.weight * inputs.maturity),
            f=self.f.sum(axis=1) / self.selectivity.sum(),
            f_biomass_weighted=ratio(catch, (numbers * mean_alive) @ inputs.catch_weight),
        )

    @cached_property
    def known_recruits(self) -> Floats:
        return self.numbers[self.numbers[:, 0] > 0, 0]

    @cached_property
    def next_numbers(self) -> Floats:
        """On 1 January after the last year. Year classes not yet caught are taken as typical."""
        inputs, known = self.inputs, self.known_recruits
        typical = np.exp(np.log(known).mean()) if known.size else np.nan
        survivors = self.numbers[-1] * self._shares[0, -1]
        age = np.arange(survivors.size)
        unseen = (survivors == 0) & (age < inputs.years.size) & (age < age.size - inputs.plus_group)
        survivors[unseen] = typical * np.exp(-np.cumsum(inputs.natural_mortality))[unseen]
        numbers = np.append(typical, survivors[:-1])
        if inputs.plus_group:
            numbers[-1] += survivors[-1]
        return numbers

    @cached_property
    def _shares(self) -> Floats:
        inputs = self.inputs
        return shares_of_year(
            self.f, inputs.natural_mortality, inputs.f_before_spawning, inputs.m_before_spawning
        )


def ratio(above: Floats, below: Floats | float) -> Floats:
    """NaN where `below` is 0."""
    return np.asarray(above / np.where(below == 0, np.nan, below))


def reconstruct(inputs: Inputs) -> Population:
    cohorts, terminal_fs = _caught_cohorts(inputs), inputs.terminal_fs
    if (unfished := cohorts[terminal_fs[cohorts[:, TERMINAL]] <= 0]).size:
        raise _no_terminal_f(inputs, unfished[0])
    f, numbers = back_calculate(
        inputs.catch, inputs.natural_mortality, terminal_fs, cohorts, inputs.chained
    )
    if (beyond := np.argwhere(~(numbers < 1e100))).size:
        year, age = beyond[-1]
        raise InputError(
            f"The numbers at age {inputs.ages[age]} in {inputs.years[year]} are too large to "
            "compute. Check that terminal F is not tiny, and that M is a rate per year."
        )
    return Population(inputs, cohorts, f, numbers)


def _caught_cohorts(inputs: Inputs) -> Ints:
    """Under `separate`, each year of the plus group is a cohort of one cell."""
    years, ages = inputs.catch.shape
    year, age = np.indices((years, ages))
    alone = (age == ages - 1) & (inputs.plus_group and not inputs.chained)
    labels = np.where(alone, years + year, year - age)
    cohort = np.unique(labels, return_inverse=True)[1].reshape(labels.shape)

    def highest(values: Ints) -> Ints:
        found = np.full(cohort.max() + 1, -ages - 1)
        np.maximum.at(found, cohort, values)
        return found

    birth, first, last = highest(year - age), -highest(-age), highest(age)
    caught = highest(np.where(inputs.catch > 0, age, -1))
    terminal = np.where(birth + last == years - 1, last, ages + birth + last)
    return np.column_stack([birth, first, caught, last, terminal])[caught >= 0]


def _no_terminal_f(inputs: Inputs, cohort: Ints) -> InputError:
    row = cohort[BIRTH] + cohort[LAST]
    year, age = inputs.years[row], inputs.ages[cohort[LAST]]
    if year == inputs.years[-1]:
        remedy = f"Enter a selectivity above 0 at age {age}"
    else:
        remedy = f"In table history, enter an oldest_age_f above 0 for {year}"
    return InputError(
        f"The cohort that ends at age {age} in {year} was caught, so its terminal F must be "
        f"above 0. {remedy}."
    )


def stock_of(population: Population, source: Stock, cautions: Sequence[str]) -> Stock:
    """`cautions` are the VPA's own, which hold for all that is made from it."""
    inputs, history = population.inputs, population.history
    highest_f = float(population.reference_f.max())
    if highest_f == 0 or not population.known_recruits.size:
        raise InputError(
            "This VPA cannot become a stock: it needs catches in the reference years, and at "
            "least one year class that was caught. Choose other [[reference_years]], or add years."
        )
    at_age = {
        "age": inputs.ages,
        "weight": inputs.weight,
        "catch_weight": inputs.catch_weight,
        "maturity": source.tables["at_age"]["maturity"],
        "natural_mortality": inputs.natural_mortality,
        "selectivity": population.selectivity,
        "numbers": population.next_numbers,
    }
    series = {c: getattr(history, c) for c in ("year", "catch", "recruits", "ssb", "biomass", "f")}
    recorded = by_year(source, "catch", inputs.years)
    series["catch"] = np.where(np.isnan(recorded), history.catch, recorded)
    for column in source.tables.get("history", ()):
        if column.startswith(INDEX_PREFIXES):
            series[column] = by_year(source, column, inputs.years)
    settings: dict[str, Any] = {name: source.given.get(name) for name in _CARRIED} | {
        "plus_group": inputs.plus_group,
        "mean_recruitment": population.known_recruits.mean(),
        "terminal_year": inputs.years[-1] + 1,
        "current_f": highest_f,
        "recent_f": highest_f,
    }
    origin = (
        f"This stock is a VPA of {source.name}, and nothing in it was fitted. Its recent years "
        f"rest on an assumed F of {words.as_given(inputs.terminal_f)} in {inputs.years[-1]}."
    )
    earlier = (*source.edit_notes[:-1], *source.warnings)
    said = [origin, *_scale_notes(population, recorded)]
    said += [Message(note).about("In that VPA") for note in cautions]
    said += [Message(note).about("Before that VPA") for note in earlier]
    return Stock(
        tables={"at_age": Table("at_age", at_age), "history": Table("history", series)},
        given=settings,
        title=source.title,
        sources=source.sources,
        warnings=tuple(said),
    )


def _scale_notes(population: Population, recorded: Floats) -> Iterator[Message]:
    """Where the new stock's catch and F are not what a reader would take them for."""
    if blank := int(np.isnan(recorded).sum()):
        yield Message(
            f"In {blank} of {recorded.size} years no catch is recorded, so it is the catch at age "
            "times catch weight.",
            Severity.NOTE,
        )
    on_pattern, highest = population.history.f[-1], population.f[-1].max()
    if on_pattern > 1.05 * highest:
        yield Message(
            f"The F of {population.inputs.years[-1]}, {words.rate(on_pattern)}, is on the scale of "
            f"the reference years' selectivity. No age's own F passed {words.rate(highest)}.",
            Severity.NOTE,
        )
