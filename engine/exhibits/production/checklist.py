"""Five questions about the data, answered in plain words, and the plots behind them."""

from functools import partial
from typing import NamedTuple

import numpy as np

from engine.base import words
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.crosschecks.production.diagnose import Diagnosis
from engine.crosschecks.production.diagnostics import FEWEST_PAIRS
from engine.crosschecks.production.statistics import PEELS, QUANTITIES
from engine.exhibits.production import diagnostics, shared, uncertainty

STEADY = 0.25  # the most that a stable estimate moves, as a share of itself
SCOPE = "This is about the data, and says nothing of the stock's health."

Finding = tuple[bool | None, str]  # None if the data cannot tell

_NO_SERIES: Finding = None, "It takes both catches and an index."


class Check(NamedTuple):
    question: str
    is_met: bool | None
    evidence: str
    chart: str  # the name of the chart that shows it, or its first part

    @property
    def answer(self) -> str:
        return {True: "Yes", False: "No", None: "Cannot tell"}[self.is_met]


def checks(result: Diagnosis) -> list[Check]:
    return [
        Check("Is there contrast?", *_contrast(result), "design"),
        Check("Is it more than a one-way trip?", *_recovery(result), "trend"),
        Check("Does growth slow in a large stock?", *_density(result), "behaviour"),
        Check("Do the indices agree?", *_agreement(result), "consistency"),
        Check("Are the estimates stable?", *_stability(result), "funnel"),
    ]


def headline(result: Diagnosis) -> str:
    if result.trial_fit is None:
        return "A production model needs both catches and an index"
    start = "".join(f" ({typed})" for typed in result.trial_fit.departures)
    if not result.trial_fit.converged:
        return f"These data do not support Schaefer's model: a trial fit{start} failed"
    answers = [check.is_met for check in checks(result)]
    if doubts := answers.count(False):
        raise_ = "raises" if doubts == 1 else "raise"
        return f"These data give a fit{start}, but {doubts} of 5 checks {raise_} doubt"
    if unknown := answers.count(None):
        return f"These data give a fit{start}; {unknown} of 5 checks could not be made"
    return result.trial_fit.title(f"These data can support a fit{start}: no check raises doubt")


def listing(result: Diagnosis) -> Listing:
    rows = checks(result)
    fields = [
        Field("Question", [check.question for check in rows]),
        Field("Answer", [check.answer for check in rows]),
        Field("Evidence", [check.evidence for check in rows]),
    ]
    return Listing(headline(result), fields, note=f"{result.stock.name}. {SCOPE}")


def _contrast(result: Diagnosis) -> Finding:
    if (design := result.design) is None:
        return _NO_SERIES
    tried = (
        f"The years tried {np.count_nonzero(design.counts)} of 9 mixes of stock size and harvest."
    )
    unseen = [
        f"{size} {what}"
        for what, axis in (("stock", 0), ("harvest", 1))
        for size, seen in zip(("low", "medium", "high"), design.counts.sum(axis=axis), strict=True)
        if not seen
    ]
    never = (
        f" Never seen: {', '.join(unseen)}." if unseen else " Each was seen low, medium and high."
    )
    return design.has_contrast, tried + never + " The breaks are those typed." * (
        not design.has_usual_breaks
    )


def _recovery(result: Diagnosis) -> Finding:
    if (design := result.design) is None:
        return _NO_SERIES
    if design.trend is None:
        return None, "The index is too short, or too flat, to have a trend."
    trend = f"(trend {words.signed(words.ratio)(design.trend)})"
    if design.one_way_trip:
        return False, f"The index only fell {trend}. Without a recovery, Bmsy is a guess."
    if design.mostly_fell:
        return True, f"Only just: the index mostly fell {trend}."
    return True, f"The index did not simply fall {trend}."


def _density(result: Diagnosis) -> Finding:
    if result.behaviour is None or result.behaviour.density_p is None:
        return None, "Too few consecutive years have a catch and an index that vary."
    p = shared.p_text(result.behaviour.density_p)
    if result.behaviour.slows_when_large:
        return True, f"It slowed when the index was high ({p}). Survey noise alone can do that too."
    return False, f"No slowing can be seen ({p}), so neither can the ceiling that sets Bmsy."


def _agreement(result: Diagnosis) -> Finding:
    if not (pairs := [pair for pair in result.same_year_pairs if pair.correlation is not None]):
        if len(result.series.names) < 2:
            return None, "It takes two indices to compare."
        return None, f"No two indices share {FEWEST_PAIRS} years."
    worst = min(pairs, key=lambda pair: pair.correlation or 0)
    said = f"{worst.x} and {worst.y} {worst.finding} (correlation {words.ratio(worst.correlation)})"
    if len(pairs) == 1:
        return worst.agrees, f"{said}."
    agreeing = sum(pair.agrees for pair in pairs)
    return worst.agrees, f"{agreeing} of {len(pairs)} pairs agree. The least alike: {said}."


def _stability(result: Diagnosis) -> Finding:
    if (fit := result.trial_fit) is None or fit.funnel is None:
        return _NO_SERIES
    if not fit.converged:
        return False, f"The trial fit failed: {fit.failure}."
    near, years = fit.funnel.nearly_whole(PEELS), fit.funnel.most_left_out(PEELS)
    if not years:
        return None, "The series is too short to leave years out."
    if failed := int(np.sum(near & ~fit.funnel.converged)):
        return False, f"With up to {years} end years left out, {failed} of {near.sum()} fits fail."
    f_msy, b_msy, msy = moves = [
        float(np.abs(getattr(fit.funnel, name)[near] / getattr(fit, name) - 1).max())
        for name in QUANTITIES
    ]
    return max(moves) <= STEADY, (
        f"Leaving out up to {years} end years moves MSY by {words.percent(msy)} at most, Bmsy by "
        f"{words.percent(b_msy)} and Fmsy by {words.percent(f_msy)}."
    )


def charts_of(result: Diagnosis) -> Charts:
    builders = {
        "design": (diagnostics.contrast, result.design),
        "trend": (diagnostics.trend, result.design),
        "behaviour": (diagnostics.behaviour, result.behaviour),
        "envelope": (
            diagnostics.envelope,
            (result.series.catch > 0).any() or result.envelope.swept_area,
        ),
        "smoothing": (diagnostics.smoothing, result.smoothing),
        "weighted_f": (diagnostics.weighted_f, result.f_biomass_weighted),
    }
    charts = {name: partial(build, result) for name, (build, is_fed) in builders.items() if is_fed}
    trial = result.trial_fit
    return charts | diagnostics.charts(result) | (uncertainty.charts(trial) if trial else {})


def listings_of(result: Diagnosis) -> Listings:
    builders = {
        "checklist": (listing, True),
        "design": (diagnostics.design_listing, result.design),
        "consistency": (diagnostics.consistency_listing, result.consistency),
        "weighted_f": (diagnostics.weighted_f_listing, result.f_biomass_weighted),
    }
    return {name: partial(build, result) for name, (build, is_fed) in builders.items() if is_fed}
