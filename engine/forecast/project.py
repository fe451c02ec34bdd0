"""The verb `project`: what happens if?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from engine import limits, progress
from engine.arrays import Ints
from engine.equilibrium.points import spr_point
from engine.forecast import project_notes
from engine.forecast.doubts import unlike_draws
from engine.forecast.outcome import QUANTITIES, Outcome, Series, Summariser, Summary
from engine.forecast.plans import Fishing, Rate, Threshold
from engine.forecast.scenarios import FORMS, plan_of, read_scenario, threshold_rule
from engine.forecast.simulation import Simulator, Year
from engine.forecast.start import equilibrium_numbers, terminal_fishing
from engine.kinds import Number, Text
from engine.result import Result
from engine.stock.stock import Stock
from engine.verbs import Option, verb

MOST_SCENARIOS = 50
SSB_LIMIT = Number(above=0, high=1e30)
EQUILIBRIUM_F = Number(low=0, high=100)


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

    References
    ----------
    Cheng (2025), the SPoRC vignette on reference points, catch advice and projections.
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
        cautions=(*start_notes, *project_notes.cautions(simulator, point, outcomes)),
        assumptions=project_notes.assumptions(simulator, first_year, outcomes, ssb_limit),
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
        f"{equilibrium_f:g}, with {recruits:,.6g} recruits a year."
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
