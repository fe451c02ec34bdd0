"""The charts and tables of the production diagnostics, by name."""

from functools import partial

from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.production.diagnostics import biomass, checklist, consistency, design
from engine.charts.production.least_squares import funnel
from engine.production.diagnose import Diagnosis


@charts_of.register
def _charts(result: Diagnosis) -> Charts:
    builders = {
        "design": (design.contrast, result.design),
        "trend": (design.trend, result.design),
        "behaviour": (design.behaviour, result.behaviour),
        "envelope": (
            biomass.envelope,
            result.envelope.low is not None or result.envelope.swept_area,
        ),
        "smoothing": (biomass.smoothing, result.smoothing),
        "weighted_f": (biomass.weighted_f, result.f_biomass_weighted),
    }
    charts = {name: partial(build, result) for name, (build, is_fed) in builders.items() if is_fed}
    trial = result.trial_fit
    return charts | consistency.charts(result) | (funnel.charts(trial) if trial else {})


@listings_of.register
def _listings(result: Diagnosis) -> Listings:
    builders = {
        "checklist": (checklist.listing, True),
        "design": (design.listing, result.design),
        "consistency": (consistency.listing, result.consistency),
        "weighted_f": (biomass.weighted_f_listing, result.f_biomass_weighted),
    }
    return {name: partial(build, result) for name, (build, is_fed) in builders.items() if is_fed}
