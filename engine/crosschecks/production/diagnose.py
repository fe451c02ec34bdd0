"""The verb `diagnose`: can these data support a production model?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any

import numpy as np

from engine.base import limits, words
from engine.base.errors import InputError, MissingInputError
from engine.base.kinds import ListOf, Number, Text
from engine.base.options import Option, verb
from engine.crosschecks.production import diagnostics
from engine.crosschecks.production.diagnostics import (
    Behaviour,
    Bracket,
    Breaks,
    Design,
    Envelope,
    IndexPair,
    Smoothing,
    behaviour_of,
    design_of,
    envelope_of,
    index_pairs,
    smoothing_of,
)
from engine.crosschecks.production.least_squares.estimator import usual_shortest
from engine.crosschecks.production.least_squares.fit import (
    LeastSquaresFit,
    estimator_for,
    fit_least_squares,
    start_assumed,
)
from engine.crosschecks.production.series import Pair, Range, Series, series_of, settings_used
from engine.dynamics.per_recruit import F_LIMIT
from engine.equilibrium.refpoints import by_age_assumptions
from engine.stock.indices import index_named
from engine.stock.result import Result
from engine.stock.stock import Stock

EXPLOITATION = (0.15, 1.0)
CATCHABILITY_RANGE = Pair(Text(), Range(), "spring=0.1,0.5")
STANZAS = ListOf(Number(low=0, high=9999, whole=True))
LAG = Number(low=-limits.YEARS, high=limits.YEARS, whole=True)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Diagnosis(Result):
    """A part whose inputs are absent is None."""

    series: Series
    design: Design | None
    envelope: Envelope
    behaviour: Behaviour | None
    consistency: Sequence[IndexPair]
    smoothing: Smoothing | None
    f_biomass_weighted: diagnostics.WeightedF | None = None
    exploitation: Bracket
    lag: int
    smooth: int

    @cached_property
    def trial_fit(self) -> LeastSquaresFit | None:
        """Schaefer's model with observation error, and its funnel, if there are data for it."""
        if self.design is None:
            return None
        return fit_least_squares(self.stock, funnel=usual_shortest(estimator_for(self.stock)))

    @cached_property
    def same_year_pairs(self) -> Sequence[IndexPair]:
        """As a fit meets them, whatever lag is being looked at."""
        return index_pairs(self.series, (), 0) if self.lag else self.consistency

    def _answer(self) -> dict[str, Any]:
        weighted = "observed", "equilibrium", "biomass", "equilibrium_biomass", "contribution"
        return {
            "years": self.series.years,
            "index": self.series.combined_index if self.series.names else None,
            "design": _keys(self.design, "counts", "order", "trend", "one_way_trip"),
            "envelope": self.envelope,
            "behaviour": self.behaviour,
            "consistency": [_pair_keys(pair) for pair in self.consistency],
            "smoothing": self.smoothing,
            "f_biomass_weighted": _keys(self.f_biomass_weighted, *weighted),
        }


@verb
def diagnose(
    stock: Stock,
    *,
    index_breaks: Annotated[
        Breaks | None, Option(Range(), "between a low, medium and high index; thirds if not given")
    ] = None,
    harvest_breaks: Annotated[Breaks | None, Option(Range(), "likewise, of catch / index")] = None,
    exploitation: Annotated[
        Bracket,
        Option(
            Range(Number(above=0, high=1)),
            "the least and most of the stock that a year's catch could be",
        ),
    ] = EXPLOITATION,
    catchability_ranges: Annotated[
        Sequence[tuple[str, Bracket]],
        Option(CATCHABILITY_RANGE, "a survey's, as NAME=LOW,HIGH", each="catchability_range"),
    ] = (),
    stanzas: Annotated[Sequence[int], Option(STANZAS, "first years of the later stanzas")] = (),
    lag: Annotated[int, Option(LAG, "years by which the second index of a pair follows")] = 0,
    smooth: Annotated[
        int, Option(Number(low=1, high=limits.YEARS, whole=True), "odd years in a running mean")
    ] = 3,
    **settings: object,
) -> Diagnosis:
    """What catches and indices can and cannot tell, before any production model is fitted.

    Parameters
    ----------
    stock : Stock
        With catches and at least one index in the table history.

    Returns
    -------
    Result
        Its `to_dict()` has a key for each diagnostic that the data allow, such as `design` and
        `envelope`.

    References
    ----------
    NEFSC (2001), 33rd Northeast Regional Stock Assessment Workshop, section D.

    Examples
    --------
    >>> trip = engine.read_stock("sample_stocks/simulated_one_way")
    >>> engine.diagnose(trip).to_dict()["design"]["one_way_trip"]
    True
    """
    stock = stock.with_settings(**settings)
    if smooth % 2 == 0:
        raise InputError(f"smooth cannot be {smooth}: a centred mean needs an odd number of years.")
    series = series_of(stock, catch="optional", indices="optional")
    has_catch = not np.isnan(series.catch).all()
    if not (has_catch or series.names or _has_numbers_and_f(stock)):
        raise MissingInputError(
            f"{stock.name} has neither catches nor an index in these years. Add the columns catch "
            "and, say, index_survey to the table history."
        )
    has_both = has_catch and bool(series.names)
    ranges = {index_named(stock, name, "catchability_range"): q for name, q in catchability_ranges}
    assumptions = (*stock.assumed("unit"), *settings_used(stock, "indices"))
    if has_both:
        assumptions += (start_assumed(stock, series.years[0]),)
    result = Diagnosis(
        stocks=(stock,),
        assumed=assumptions,
        series=series,
        design=design_of(series, index_breaks, harvest_breaks) if has_both else None,
        envelope=envelope_of(series, exploitation, ranges),
        behaviour=behaviour_of(series) if has_both else None,
        consistency=index_pairs(series, stanzas, lag),
        smoothing=smoothing_of(series, smooth) if has_catch and series.has_biomass else None,
        exploitation=exploitation,
        lag=lag,
        smooth=smooth,
    )
    idle = [
        f"[[catchability_range]] names {name}, which is not among the indices in use."
        for name in ranges
        if name not in series.names
    ]
    result = replace(result, cautions=(*_cautions(result), *idle))
    return _with_ages(result) if "at_age" in stock.tables else result


def _has_numbers_and_f(stock: Stock) -> bool:
    return stock.has("at_age", "numbers") and stock.has("history", "f")


def _with_ages(result: Diagnosis) -> Diagnosis:
    stock, said = diagnostics.with_schedules(result.stock), list(result.cautions)
    level = weighted = None
    try:
        level = diagnostics.biomass_at_f_max(stock)
        if stock.mean_recruitment is None:
            said.append("The envelope has no per-recruit level without [[mean_recruitment]].")
        elif level is None:
            said.append(f"The envelope has no per-recruit level: no Fmax lies below {F_LIMIT:g}.")
        if _has_numbers_and_f(stock):
            weighted = diagnostics.weighted_f(stock)
    except MissingInputError as error:
        said.append(f"A diagnostic by age is left out. {error.sentence}")
    further = by_age_assumptions(stock) if level or weighted else ()
    return replace(
        result,
        cautions=tuple(said),
        assumed=tuple(dict.fromkeys([*result.assumed, *further])),
        envelope=replace(result.envelope, per_recruit=level),
        f_biomass_weighted=weighted,
    )


def _keys(part: object, *names: str) -> dict[str, Any] | None:
    return None if part is None else {name: getattr(part, name) for name in names}


def _pair_keys(pair: IndexPair) -> dict[str, Any]:
    stanzas = [
        {"first_year": each.years[0], "last_year": each.years[-1], "n": each.years.size}
        | {"intercept": each.intercept, "slope": each.slope}
        for each in pair.stanzas
    ]
    return {"x": pair.x, "y": pair.y, "correlation": pair.correlation, "stanzas": stanzas}


def _cautions(result: Diagnosis) -> tuple[str, ...]:
    said = list(result.series.combining_cautions)
    if result.design is None:
        lacking = "catches" if result.series.names else "an index"
        said.append(f"Without {lacking}, the design table and the growth plot do not exist.")
    elif result.design.one_way_trip:
        said.append(
            "The series is a one-way trip: the index only fell (trend "
            f"{words.ratio(result.design.trend)}). "
            "Without a recovery, a small productive stock cannot be told from a large slow one."
        )
    if result.design and result.behaviour is None:
        said.append("No two consecutive years have an index, so growth cannot be seen.")
    said += [
        f"The indices {pair.x} and {pair.y} conflict (correlation "
        f"{words.ratio(pair.correlation)}): a fit "
        "to both splits the difference."
        for pair in result.same_year_pairs
        if pair.conflicts
    ]
    return tuple(said)
