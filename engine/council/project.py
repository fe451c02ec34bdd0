"""The verb `project`: what happens if? With all that its reader must be told."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from engine.base import limits, progress, words
from engine.base.arrays import Ints
from engine.base.kinds import Number, Text
from engine.base.options import Option, verb
from engine.council.scenarios import FORMS, plan_of, read_scenario, threshold_rule
from engine.council.summaries import QUANTITIES, Outcome, Series, Summariser, Summary
from engine.dynamics.recruitment import FROM_THE_PAST, curve_of
from engine.dynamics.year import BEVERTON_HOLT
from engine.equilibrium.points import Point, is_independent, spr_point
from engine.equilibrium.refpoints import by_age_assumptions
from engine.projection.fishing import Catch, Fishing, Rate, Threshold
from engine.projection.simulator import Simulator, Year
from engine.projection.start import (
    biomass_of,
    equilibrium_numbers,
    terminal_fishing,
    thousands_mark,
    unlike_draws,
)
from engine.stock.result import Result
from engine.stock.stock import Stock

MOST_SCENARIOS = 50
SSB_LIMIT = Number(above=0, high=1e30)
EQUILIBRIUM_F = Number(low=0, high=100)


def cautions(simulator: Simulator, target: Point | None, outcomes: Sequence[Outcome]) -> list[str]:
    stock, draws = simulator.stock, len(simulator.starts)
    said, biomass = list(_shortfalls(stock, outcomes)), biomass_of(stock, simulator.starts)
    for outcome in outcomes:
        if outcome.scenario.kind == "catch":
            said += thousands_mark(outcome.name, outcome.scenario.amounts, biomass)
    said += simulator.recruitment.cautions
    if target is None:
        said.append("No F reaches the [[spr_target]], so there is no target SSB to be below.")
    elif target.ssb is None:
        said.append("There is no target SSB to be below without [[mean_recruitment]]. Set it.")
    if simulator.simulations < draws:
        said.append(
            f"Only the first {simulator.simulations:,} of the {draws:,} draws are used. "
            "Raise simulations to use them all."
        )
    if is_independent(stock) and stock.biology.model.moves:
        said.append(
            "With spatial independent the targets ignore movement, but the projected fish still "
            "move, so a region need not settle at its own target."
        )
    curve = curve_of(stock) if "f=msy" in _kinds(outcomes) else None
    if curve and curve.form == BEVERTON_HOLT and curve.steepness.max() == 1:
        said.append("At a steepness of 1, the F of f=msy is only Fmax and is no target.")
    return said


def assumptions(
    simulator: Simulator, first_year: Fishing, outcomes: Sequence[Outcome], ssb_limit: float | None
) -> tuple[str, ...]:
    stock, kinds = simulator.stock, _kinds(outcomes)
    settings, names = stock.settings, ["spr_target"]
    names += ["f_cap"] * ("catch" in kinds or isinstance(first_year, Catch))
    names += ["threshold_alpha"] * ("threshold" in kinds)
    names += ["stock_recruit"] * ("f=msy" in kinds or settings.recruitment_model == "curve")
    if simulator.is_random and settings.recruitment_model not in FROM_THE_PAST:
        names += ["recruitment_autocorrelation", "bias_correction"]
    said = [_terminal_year(stock, first_year), _what_is_random(simulator)]
    said.append("Growth, maturity, natural mortality and selectivity stay as they are.")
    if "recruitment_model" not in stock.given:
        said.append("Future recruits are assumed to follow their mean ([[recruitment_model]]).")
    if settings.recruitment_sigma and settings.recruitment_model in ("zero", *FROM_THE_PAST):
        said.append(
            f"[[recruitment_sigma]] is not used by the model [[{settings.recruitment_model}]]."
        )
    if ssb_limit is None and outcomes[0].probability_below_limit is not None:
        limit = "[[b_lim]]" if settings.b_lim else "half the target SSB"
        said.append(f"The limit is assumed to be {limit} ([[ssb_limit]]).")
    return (*said, *by_age_assumptions(stock, *names))


def _kinds(outcomes: Sequence[Outcome]) -> set[str]:
    return {outcome.scenario.kind for outcome in outcomes}


def _terminal_year(stock: Stock, fishing: Fishing) -> str:
    year = stock.terminal_year
    source = "" if stock.settings.terminal_year is not None else " ([[terminal_year]] is not set)"
    if isinstance(fishing, Catch):
        how = f"takes a catch of {words.as_given(float(fishing.amount))} {stock.unit}"
    else:
        f = np.ravel(getattr(fishing, "f", 0))
        how = f"is fished at {'up to ' * bool(np.ptp(f))}F = {words.brief(f.max(), 4)}"
    return f"The numbers stand at the start of year {year}{source}, which {how} in every scenario."


def _what_is_random(simulator: Simulator) -> str:
    draws = len(simulator.starts)
    if draws > 1:
        recruits = "and so do future recruits" if simulator.is_random else "but no luck follows"
        return f"The starting numbers vary over {draws:,} draws, {recruits}."
    if simulator.is_random:
        return "Only future recruits are random: the starting numbers are taken as exact."
    return (
        "Nothing is random, so every chance is 0 or 100%. For real chances, set "
        "[[recruitment_sigma]] or draw recruits from the past."
    )


def _shortfalls(stock: Stock, outcomes: Sequence[Outcome]) -> Iterator[str]:
    cap = f"F stops at the [[f_cap]] of {stock.settings.f_cap:g}, and the catch falls short"

    def how_often(share: float) -> str:
        return "" if share == 1 else f" in up to {words.brief(100 * share)}% of simulations"

    if share := outcomes[0].probability_capped[0]:
        yield f"The terminal year's [[current_catch]] cannot be taken{how_often(share)}: {cap}."
    for outcome in outcomes:
        if (later := outcome.probability_capped[1:]).any():
            first = stock.terminal_year + 1 + np.flatnonzero(later)[0]
            yield (
                f"Under {outcome.name} the catch cannot be taken{how_often(later.max())}, first "
                f"in {first}: {cap}."
            )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Projection(Result):
    """Scenarios side by side, all on the same starting numbers and the same luck."""

    years: Ints  # from the terminal one
    simulations: int
    scenarios: tuple[Outcome, ...]
    ssb_target: float | None
    ssb_limit: float | None
    rule: Threshold | None  # that of the scenario threshold, whether or not it was run
    equilibrium_f: float | None  # if the start is an equilibrium, and not the assessed numbers

    def _answer(self) -> dict[str, Any]:
        return {
            "years": self.years,
            "simulations": self.simulations,
            "ssb_target": self.ssb_target,
            "ssb_limit": self.ssb_limit,
            "scenarios": [_outcome_keys(outcome) for outcome in self.scenarios],
        }


@verb
def project(
    stock: Stock,
    *,
    scenarios: Annotated[
        Sequence[str],
        Option(Text(), f"{FORMS} (the default); NAME: in front names it", each="scenario"),
    ] = (),
    ssb_limit: Annotated[
        float | None,
        Option(SSB_LIMIT, "the SSB whose risk is counted; b_lim, else half the target, if absent"),
    ] = None,
    equilibrium_f: Annotated[
        float | None, Option(EQUILIBRIUM_F, "start at equilibrium under this F, not from numbers")
    ] = None,
    single_paths: Annotated[
        int, Option(Number(low=0, high=20, whole=True), "single simulations to draw on the fans")
    ] = 0,
    **settings: object,
) -> Projection:
    """Spawning biomass, catch, F and recruits in the years ahead, under each scenario.

    Parameters
    ----------
    stock : Stock
        With schedules and numbers at age (thousands), and the fishing of its terminal year.

    Returns
    -------
    Result
        Its `to_dict()` has `years`, and for each of `scenarios` the yearly mean, sd and
        quantiles of `ssb`, `catch`, `f` and `recruits`, with its risks.

    References
    ----------
    Cheng (2025), the SPoRC vignette on reference points, catch advice and projections.

    Examples
    --------
    >>> cod = engine.read_stock("sample_stocks/simulated_cod_2024")
    >>> steady = engine.project(cod, scenarios=["catch=9000"]).to_dict()["scenarios"][0]
    >>> round(steady["catch"]["p50"][1])
    9000
    """
    stock = stock.with_settings(**settings)
    texts = scenarios or ["threshold"]
    limits.within(len(texts), MOST_SCENARIOS, "scenarios")
    wanted = [read_scenario(text) for text in texts]
    simulator, first_year, start_notes = _start(stock, equilibrium_f)
    years = stock.terminal_year + np.arange(stock.settings.projection_years)
    simulator.check_work(years.size * len(wanted))
    point = spr_point(stock)
    plans = [[first_year, *plan_of(each, stock, point, years.size - 1)] for each in wanted]
    target = point.ssb if point else None
    limit = ssb_limit or stock.settings.b_lim or (target / 2 if target else None)
    summariser = Summariser(stock.axes, target, limit, single_paths)
    outcomes = tuple(
        summariser.outcome(each.title or text, each, _watched(simulator, plan, at, len(plans)))
        for at, (text, each, plan) in enumerate(zip(texts, wanted, plans, strict=True))
    )
    return Projection(
        stocks=(stock,),
        cautions=(*start_notes, *cautions(simulator, point, outcomes)),
        assumed=assumptions(simulator, first_year, outcomes, ssb_limit),
        seed=stock.settings.seed if simulator.is_random else None,
        years=years,
        simulations=simulator.simulations,
        scenarios=outcomes,
        ssb_target=target,
        ssb_limit=limit,
        rule=threshold_rule(stock, point),
        equilibrium_f=equilibrium_f,
    )


def _start(stock: Stock, equilibrium_f: float | None) -> tuple[Simulator, Fishing, list[str]]:
    """The simulations, how their first year is fished, and what to warn of."""
    if equilibrium_f is None:
        simulator = Simulator(stock)
        return simulator, terminal_fishing(stock), list(unlike_draws(stock, simulator.starts))
    numbers, recruits = equilibrium_numbers(stock, equilibrium_f)
    is_stated = stock.settings.current_catch is not None or stock.settings.current_f is not None
    warning = (
        f"The start is not an estimate of the stock: it is the equilibrium under F = "
        f"{equilibrium_f:g}, with {words.as_given(recruits)} recruits a year."
    )
    first_year = terminal_fishing(stock) if is_stated else Rate(equilibrium_f)
    return Simulator(stock, numbers[None]), first_year, [warning]


def _watched(simulator: Simulator, plan: list[Fishing], at: int, plans: int) -> Iterator[Year]:
    for step, year in enumerate(simulator.years(plan)):
        progress.report((at + step / len(plan)) / plans, f"Scenario {at + 1} of {plans}")
        yield year


def _outcome_keys(outcome: Outcome) -> dict[str, Any]:
    keys: dict[str, Any] = {"name": outcome.name, **_series_keys(outcome)}
    for name in ("probability_below_target", "probability_below_limit", "probability_capped"):
        keys[name] = getattr(outcome, name)
    if outcome.regions:
        keys["regions"] = {name: _series_keys(each) for name, each in outcome.regions.items()}
    if outcome.fleets:
        keys["fleets"] = {name: {"catch": _summary_keys(c)} for name, c in outcome.fleets.items()}
    return keys


def _series_keys(series: Series) -> dict[str, Any]:
    return {quantity: _summary_keys(getattr(series, quantity)) for quantity in QUANTITIES}


def _summary_keys(summary: Summary) -> dict[str, Any]:
    return {name: getattr(summary, name) for name in ("mean", "sd", "p05", "p50", "p95")}
