"""A VPA's tables, and the list of all its exhibits."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.base.units import count_unit
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Chart
from engine.crosschecks.vpa.analysis import Vpa
from engine.exhibits.titles import titled
from engine.exhibits.vpa import errors, population
from engine.exhibits.vpa.population import (
    QUANTITIES,
    age_names,
    fine_percent,
    in_sentence,
    input_errors,
    reference_period,
)

_SENSITIVITY = "A sensitivity of 100% means that 1% errors in those inputs can move it by 1%."


def history(result: Vpa) -> Listing:
    stock, found = result.stock, result.history
    fields = [
        Field("Year", found.year, words.year),
        Field(f"Catch ({stock.unit})", found.catch),
        Field(f"Recruits ({count_unit(result.stock.unit)})", found.recruits),
        Field(f"Biomass ({stock.unit})", found.biomass),
        Field(f"SSB ({stock.ssb_unit})", found.ssb),
        Field("Highest F at age", result.f.max(axis=1), words.rate),
        Field("F on the reference pattern", found.f, words.rate),
        Field("F weighted by biomass", found.f_biomass_weighted, words.rate),
    ]
    note = (
        "F on the reference pattern is the year's F summed over ages, spread as in the reference "
        "years. It compares with the reference points, and passes every age's own F in a year when "
        "fishing was more even. Only the F weighted by biomass compares with a production model's."
    )
    return Listing(f"{stock.name} by year, from the VPA", fields, note=note)


def pattern(result: Vpa) -> Listing:
    population = result.population
    fields = [
        Field("Age", age_names(result)),
        Field("Reference F", population.reference_f, words.rate),
        Field("Its CV", result.cv["reference_f"], words.percent),
        Field("Selectivity", population.selectivity, words.ratio),
        Field(
            f"Numbers in {result.years[-1] + 1} ({count_unit(result.stock.unit)})",
            population.next_numbers,
        ),
    ]
    return Listing(
        f"The fishing pattern of {reference_period(result)}",
        fields,
        note="Next year's youngest age is the geometric mean of the known recruits.",
    )


def yield_curve(result: Vpa) -> Listing:
    curve = result.yield_curve
    fields = [
        Field("Effort multiplier", curve.multiplier, words.as_given),
        Field("Yield per recruit (kg)", curve.yield_per_recruit),
        Field("Its CV", curve.cv, fine_percent),
        Field("Gain", curve.gain / 100, words.signed(fine_percent)),
        Field("Its SD", curve.gain_sd / 100, fine_percent),
    ]
    note = f"Effort 1 is that of {reference_period(result)}. Errors: {input_errors(result)}."
    return Listing("Yield per recruit, and the gain from a change of effort", fields, note=note)


def curve_sensitivity(result: Vpa) -> Listing:
    curve = result.yield_curve
    fields = [Field("Effort multiplier", curve.multiplier, words.as_given)]
    for name, by_group in (("Yield", curve.sensitivity), ("Gain", curve.gain_sensitivity)):
        fields += [
            Field(f"{name} to {in_sentence(group)}", values, words.percent)
            for group, values in by_group.items()
        ]
    return Listing("Sensitivities of yield and gain", fields, note=_SENSITIVITY, printed=False)


def _matrix(result: Vpa, title: str, cells: Floats, show: words.Show) -> Listing:
    by_age = (Field(age, cells[:, at], show) for at, age in enumerate(age_names(result)))
    return Listing(title, [Field("Year", result.years, words.year), *by_age], printed=False)


def catches(result: Vpa) -> Listing:
    return _matrix(
        result,
        f"Catch at age ({count_unit(result.stock.unit)})",
        result.inputs.catch,
        words.as_given,
    )


def f_at_age(result: Vpa) -> Listing:
    return _matrix(result, "F at age (per year)", result.f, words.rate)


def numbers(result: Vpa) -> Listing:
    return _matrix(
        result,
        f"Numbers at age on 1 January ({count_unit(result.stock.unit)})",
        result.numbers,
        words.estimate,
    )


def _measures(result: Vpa) -> dict[str, Floats]:
    measures = {}
    for quantity, name in QUANTITIES.items():
        label = name.capitalize()
        for group, cells in result.sensitivity[quantity].items():
            measures[f"{label} to {in_sentence(group)}"] = cells
        measures[f"CV of {name}"] = result.cv[quantity]
    return measures


def errors_by_age(result: Vpa) -> Listing:
    """The paper's Tables 2 to 4: the first year, and the last whose F is not assumed."""
    rows = [
        (measure, str(result.years[row]), cells[row])
        for measure, cells in _measures(result).items()
        for row in sorted({0, max(result.years.size - 2, 0)})
    ]
    rows.append(("CV of reference F", reference_period(result), result.cv["reference_f"]))
    measures, years, values = zip(*rows, strict=True)
    by_age = zip(age_names(result), np.transpose(values), strict=True)
    return Listing(
        "Sensitivities and CVs by age, in an early year and a recent one",
        [
            Field("Sensitivity, or CV", measures),
            Field("Year", years),
            *(Field(age, column, words.percent) for age, column in by_age),
        ],
        note=f"{_SENSITIVITY} Errors: {input_errors(result, of_yield=False)}.",
        printed=False,
    )


def errors_by_cell(result: Vpa) -> Listing:
    year, age = np.meshgrid(result.years, result.ages, indexing="ij")
    fields = [Field("Year", year.ravel(), words.year), Field("Age", age.ravel(), words.year)]
    fields += [
        Field(name, cells.ravel(), words.percent) for name, cells in _measures(result).items()
    ]
    return Listing("Sensitivities and CVs of every cell", fields, note=_SENSITIVITY, printed=False)


def charts_of(result: Vpa) -> Charts:
    has_pattern = result.population.reference_f.any()
    has_yield = has_pattern and result.curve_at([1.0]).yield_per_recruit[0] > 0
    builders: dict[str, Callable[[Vpa], Chart]] = {
        "history": population.history,
        "catches": population.catches,
        "f_at_age": population.f_at_age,
        "numbers": population.numbers,
    }
    if has_pattern:
        builders["pattern"] = population.pattern
    if has_yield:
        builders |= {
            "yield": errors.yield_per_recruit,
            "gain": errors.gain,
            "shares": errors.shares,
            "yield_sensitivity": partial(errors.curve_sensitivity, of_gain=False),
            "gain_sensitivity": partial(errors.curve_sensitivity, of_gain=True),
        }
    of_errors: dict[str, Callable[[Vpa], Chart]] = {
        "f_sensitivity": partial(errors.sensitivity, quantity="f"),
        "numbers_sensitivity": partial(errors.sensitivity, quantity="numbers"),
        "cv": errors.cv,
    }
    if has_yield:
        of_errors["cv_curves"] = errors.cv_curves
    descriptive = "catches", "shares", "yield_sensitivity", "gain_sensitivity", *of_errors
    return titled(result, builders | of_errors, descriptive)


def listings_of(result: Vpa) -> Listings:
    return {
        "history": partial(history, result),
        "pattern": partial(pattern, result),
        "yield_curve": partial(yield_curve, result),
        "curve_sensitivity": partial(curve_sensitivity, result),
        "catches": partial(catches, result),
        "f_at_age": partial(f_at_age, result),
        "numbers": partial(numbers, result),
        "errors_by_age": partial(errors_by_age, result),
        "errors_by_cell": partial(errors_by_cell, result),
    }
