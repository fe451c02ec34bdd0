"""The charts and tables of a VPA, by name."""

from functools import partial

from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.cohort import errors, population, tables, yields
from engine.cohort.vpa import Vpa


@charts_of.register
def _charts(result: Vpa) -> Charts:
    has_pattern = result.population.reference_f.any()
    has_yield = has_pattern and result.curve_at([1.0]).yield_per_recruit[0] > 0
    charts = {
        "history": partial(population.history, result),
        "catches": partial(population.catches, result),
        "f_at_age": partial(population.f_at_age, result),
        "numbers": partial(population.numbers, result),
    }
    if has_pattern:
        charts["pattern"] = partial(population.pattern, result)
    if has_yield:
        charts |= {
            "yield": partial(yields.yield_per_recruit, result),
            "gain": partial(yields.gain, result),
            "shares": partial(yields.shares, result),
            "yield_sensitivity": partial(yields.sensitivity, result, of_gain=False),
            "gain_sensitivity": partial(yields.sensitivity, result, of_gain=True),
        }
    charts |= {
        "f_sensitivity": partial(errors.sensitivity, result, "f"),
        "numbers_sensitivity": partial(errors.sensitivity, result, "numbers"),
        "cv": partial(errors.cv, result),
    }
    if has_yield:
        charts["cv_curves"] = partial(errors.cv_curves, result)
    return charts


@listings_of.register
def _listings(result: Vpa) -> Listings:
    return {
        "history": partial(tables.history, result),
        "pattern": partial(tables.pattern, result),
        "yield_curve": partial(tables.yield_curve, result),
        "curve_sensitivity": partial(tables.curve_sensitivity, result),
        "catches": partial(tables.catches, result),
        "f_at_age": partial(tables.f_at_age, result),
        "numbers": partial(tables.numbers, result),
        "errors_by_age": partial(tables.errors_by_age, result),
        "errors_by_cell": partial(tables.errors_by_cell, result),
    }
