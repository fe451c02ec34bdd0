"""The verb `compare`: what if another run is right?"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from engine.base import limits, progress, words
from engine.base.arrays import finite_or_none
from engine.base.errors import InputError
from engine.base.kinds import Flag, ListOf, Number
from engine.base.messages import Message, Severity
from engine.base.options import Option, options_of, verb
from engine.council.advice import advice
from engine.council.notes import forecast_assumptions
from engine.council.rule import Terms
from engine.council.runs.decision_table import THE_RULE, Decision, decision_table_of, table_cautions
from engine.council.runs.ensemble import Ensemble, cv_of_ofl, ensemble_of
from engine.council.runs.histories import columns_of, short_names, ssb_groups, values_in
from engine.council.runs.retrospective import Retrospective, peel_ends, retrospective_of
from engine.council.runs.run import Run, with_limits
from engine.stock.kinship import is_same_stock
from engine.stock.result import Result
from engine.stock.settings.setting import YEAR
from engine.stock.stock import Stock

MOST_RUNS = 24
QUANTITY_NAMES = {"ssb": "SSB", "f": "F", "recruits": "recruits"}

_WEIGHTS = Option(ListOf(Number()), "each run's weight, in order (default equal)")
_ALTERNATIVE = options_of(advice)["alternatives"]
_YEAR = Option(YEAR, "the year of the OFL and ABC (default that after the latest terminal year)")
_PEELS = Option(Flag(), "the later runs are the base refitted without its last years")
_PEEL_YEARS = Option(ListOf(YEAR), "the year in which each peel ends, if it keeps the base's years")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RunsCompared(Result):
    """`stocks` and `runs` start with the base."""

    year: int
    common_year: int
    runs: tuple[Run, ...]
    retrospective: Retrospective | None
    decision_table: tuple[Decision, ...] | None
    ensemble: Ensemble | None
    why_no_table: str  # nor, if it is None too, an ensemble

    @property
    def stock(self) -> Stock:
        return self.stocks[0]

    @property
    def limit_names(self) -> tuple[str, str]:
        """Of the OFL and the ABC, within a sentence. A file's forecast must not pass for them."""
        own = (run.forecast.rule.terms for run in self.runs if run.forecast)
        terms = next((each for each in own if each.abc != Terms().abc), Terms())
        return words.in_sentence(terms.ofl), words.in_sentence(terms.abc)

    def of_stocks(self, notes: str) -> list[Message]:
        return _said_once(self.stocks, [getattr(stock, notes) for stock in self.stocks])

    def _answer(self) -> dict[str, Any]:
        return {
            "year": self.year,
            "common_year": self.common_year,
            "runs": [run.keys() for run in self.runs],
            "retrospective": self.retrospective,
            "decision_table": self.decision_table and [row.keys() for row in self.decision_table],
            "ensemble": self.ensemble and self.ensemble.keys(),
        }


@verb
def compare(
    base: Stock,
    *others: Stock,
    weights: Annotated[Sequence[float] | None, _WEIGHTS] = None,
    alternatives: Annotated[Iterable[Any], _ALTERNATIVE] = (),
    year: Annotated[int | None, _YEAR] = None,
    peels: Annotated[bool, _PEELS] = False,
    peel_years: Annotated[Sequence[int] | None, _PEEL_YEARS] = None,
    **settings: object,
) -> RunsCompared:
    """Runs of one stock side by side: as peels, or as weighted states of nature.

    Peels give a retrospective. States of nature give a decision table, whose catches are those
    of the base under each of `alternatives`, and the OFL's distribution. Settings apply to all.

    Parameters
    ----------
    base, *others : Stock
        From 2 to 24 runs, the base first.

    Returns
    -------
    RunsCompared
        Its `to_dict()` has `runs`, and `retrospective`, `decision_table` and `ensemble`, each
        None where the runs cannot give it.

    References
    ----------
    Mohn (1999), ICES Journal of Marine Science 56: 473-488, doi:10.1006/jmsc.1999.0481.
    Punt and Hilborn (1997), Reviews in Fish Biology and Fisheries 7: 35-63.

    Examples
    --------
    >>> runs = [engine.read_stock(f"sample_stocks/simulated_runs_{n}") for n in ("base", "peel_1")]
    >>> engine.compare(*runs, peels=True).to_dict()["retrospective"]["years"]
    [2023]
    """
    stocks = tuple(stock.with_settings(**settings) for stock in (base, *others))
    _refuse_unlike(stocks)
    shares, proposals = _shares(weights, len(stocks)), tuple(alternatives)
    ends, retrospective = [stock.terminal_year for stock in stocks], None
    year = max(ends) + 1 if year is None else year
    if peels or peel_years is not None:
        ends[1:] = peel_ends(stocks[0], stocks[1:], peel_years)
        retrospective = retrospective_of(stocks[0], stocks[1:], ends[1:])
    runs = tuple(_runs(stocks, shares, ends, year))
    why = _why_no_table(runs, retrospective is not None, year)
    table = None if why else decision_table_of(runs, proposals or (THE_RULE,))
    has_ensemble = not retrospective and all(run.ofl is not None for run in runs)
    cautions = [
        *table_cautions(table or ()),
        *_gaps(runs, retrospective),
        *_said_once(stocks, [list(run.cautions()) for run in runs], bool(retrospective)),
    ]
    if why:
        is_routine = retrospective and not proposals
        cautions.append(Message(why, Severity.NOTE if is_routine else Severity.WARNING))
    assumed = [
        list(forecast_assumptions(r.forecast)) if r.forecast and not r.gap else [] for r in runs
    ]
    return RunsCompared(
        stocks=stocks,
        cautions=tuple(cautions),
        assumed=(*_assumed(runs, weights, has_ensemble), *_said_once(stocks, assumed)),
        year=year,
        common_year=min(ends),
        runs=runs,
        retrospective=retrospective,
        decision_table=table,
        ensemble=ensemble_of(runs) if has_ensemble else None,
        why_no_table=why,
    )


def _refuse_unlike(stocks: Sequence[Stock]) -> None:
    if len(stocks) < 2:
        raise InputError("A comparison needs at least two runs, the base first.")
    limits.within(len(stocks), MOST_RUNS, "runs in one comparison", "Compare fewer at a time.")
    if other := next((stock for stock in stocks if stock.unit != stocks[0].unit), None):
        raise InputError(
            f"The runs differ in [[unit]]: {stocks[0].name} is in {stocks[0].unit} and "
            f"{other.name} in {other.unit}. Give all the same."
        )


def _shares(weights: Sequence[float] | None, count: int) -> list[float]:
    weights = [1.0] * count if weights is None else weights
    if len(weights) != count:
        raise InputError(f"[[weights]] needs one for each run: {count}, not {len(weights)}.")
    if min(weights) < 0 or max(weights) == 0:
        raise InputError("[[weights]] cannot be negative, or all 0. Enter others, such as 2,1,1.")
    scaled = [weight / max(weights) for weight in weights]
    return [weight / sum(scaled) for weight in scaled]


def _runs(
    stocks: Sequence[Stock], shares: Sequence[float], ends: Sequence[int], year: int
) -> Iterator[Run]:
    columns, common = columns_of(stocks), np.array([min(ends)])
    for at, (stock, label) in enumerate(zip(stocks, short_names(stocks), strict=True)):
        progress.report(at / len(stocks), f"Running {stock.name}")
        estimates = {
            name: finite_or_none(values_in(stock, column, common).item())
            for name, column in columns.items()
        }
        yield with_limits(Run(stock, label, shares[at], ends[at], estimates), year)


def _why_no_table(runs: Sequence[Run], are_peels: bool, year: int) -> str:
    if are_peels:
        return "Peels are not states of nature, so they give no decision table or ensemble."
    if lacking := [run.stock.name for run in runs if run.ofl is None]:
        named = "the runs have" if len(lacking) == len(runs) else f"{lacking[0]} has"
        return f"There is no decision table or ensemble, for {named} no OFL for {year}."
    if any(run.forecast is None for run in runs):
        return "There is no decision table, for a rule on catches and an index projects nothing."
    if len(ends := sorted({run.end for run in runs})) > 1:
        years = words.listed(map(str, ends))
        return f"There is no decision table, for the runs' terminal years differ: {years}."
    return ""


def _gaps(runs: Sequence[Run], retrospective: Retrospective | None) -> Iterator[str]:
    stocks, common = [run.stock for run in runs], min(run.end for run in runs)
    for stock in stocks[1:]:
        if stock.has("history", "catch") and is_same_stock(stocks[0], stock) is False:
            yield f"{stock.name} may be another stock: its catches are unlike the base's."
    if len({stock.settings.rule for stock in stocks} - {None}) > 1:
        yield "The runs name different rules, so their limits and targets differ for that alone."
    if not retrospective and len({stock.settings.retro_rho for stock in stocks}) > 1:
        yield "The runs differ in [[retro_rho]], so some are adjusted more than others."
    last = max(run.end for run in runs)
    for run in runs if not retrospective else ():
        if run.forecast and not run.gap and run.end + len(run.forecast.expected) < last:
            yield (
                f"{run.stock.name} ends in {run.end}, so its limits rest on the catches that it "
                f"assumes up to {last}, not on those taken. Give it them as [[expected_catch]]."
            )
    if len(ssb_groups(stocks)) > 1:
        yield "The runs count SSB in different units, so only their depletions can be compared."
    lacking = [[QUANTITY_NAMES[q] for q, v in run.estimates.items() if v is None] for run in runs]
    said = [[f"History has no {' or '.join(each)} in {common}."] * bool(each) for each in lacking]
    yield from _said_once(stocks, said)
    for quantity, name in QUANTITY_NAMES.items():
        if retrospective and getattr(retrospective, quantity) is None:
            yield f"There is no rho of {name}: not every peel's end has values to compare."
    if retrospective and len(set(retrospective.years)) < len(retrospective.years):
        yield "Two peels end in the same year, so rho counts that year twice."


def _assumed(runs: Sequence[Run], weights: object, has_ensemble: bool) -> Iterator[str]:
    if has_ensemble and weights is None:
        yield "The runs are given equal [[weights]]."
    if has_ensemble and (exact := [run.stock.name for run in runs if not cv_of_ofl(run)]):
        named = "each run" if len(exact) == len(runs) else words.listed(exact)
        yield f"The OFL of {named} is taken as exact, for want of a CV ([[assessed_ofl_cv]])."


def _said_once(
    stocks: Sequence[Stock], notes: Sequence[Sequence[str]], are_routine: bool = False
) -> list[Message]:
    """Each sentence once, after the names of the runs that it is about."""
    names: dict[str, list[str]] = {}
    for stock, own in zip(stocks, notes, strict=True):
        for said in dict.fromkeys(own):
            names.setdefault(said, []).append(stock.name)
    return [
        Message(said, Severity.NOTE if are_routine else Severity.WARNING).about(
            "Every run" if len(whose) == len(stocks) else words.listed(whose)
        )
        for said, whose in names.items()
    ]
