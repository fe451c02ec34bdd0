"""The charts and tables of catch advice, by name."""

from functools import partial

from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.forecast.council import alternatives, limits, rebuilding, scenarios, status
from engine.forecast.advice import Advice, ProjectedAdvice
from engine.forecast.council.rules.north_pacific import NorthPacific


@charts_of.register
def _charts(result: Advice) -> Charts:
    charts = {"limits": partial(limits.limits_chart, result)}
    if limits.can_draw_rule(result):
        charts["rule"] = partial(limits.rule_chart, result)
    if isinstance(result, ProjectedAdvice):
        charts["kobe"] = partial(status.kobe_chart, result)
        if result.rebuilding:
            charts["rebuilding"] = partial(rebuilding.rebuilding_chart, result)
        if isinstance(result.rule, NorthPacific):
            charts["scenarios"] = partial(scenarios.scenarios_chart, result)
        if result.alternatives:
            charts["alternatives"] = partial(alternatives.alternatives_chart, result)
    return charts


@listings_of.register
def _listings(result: Advice) -> Listings:
    listings = {"limits": partial(limits.limits_listing, result)}
    listings["steps"] = partial(limits.steps_listing, result)
    if isinstance(result, ProjectedAdvice):
        listings["status"] = partial(status.status_listing, result)
        if result.rebuilding:
            listings["rebuilding"] = partial(rebuilding.rebuilding_listing, result)
        if isinstance(result.rule, NorthPacific):
            listings["scenarios"] = partial(scenarios.scenarios_listing, result)
        if result.alternatives:
            listings["alternatives"] = partial(alternatives.alternatives_listing, result)
    if result.reconciliation:
        listings["reconciliation"] = partial(limits.reconciliation_listing, result)
    return listings
