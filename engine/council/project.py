"""The verb `project`: what happens if? With all that its reader must be told."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np

from engine.base import limits, progress, words
from engine.base.arrays import Ints
from engine.base.errors import InputError
from engine.base.kinds import Number, Text
from engine.base.options import Option, verb
from engine.council.basis_notes import (
    adjustments,
    schedules_assumption,
    start_cautions,
    typed_f_cautions,
    what_is_random,
)
from engine.council.forecast import rule_of
from engine.council.rule import Rule
from engine.council.scenarios import FORMS, plan_of, read_scenario, threshold_rule
from engine.council.summaries import QUANTITIES, Outcome, Series, Summariser
from engine.dynamics.f_scale import scale_in_force
from engine.dynamics.recruitment import DRAWN, curve_of
from engine.dynamics.year import BEVERTON_HOLT
from engine.equilibrium.points import Point, is_independent, spr_point
from engine.equilibrium.refpoints import by_age_assumptions
from engine.projection.fishing import ByFleet, Catch, Fishing, Rate, Threshold
from engine.projection.last_year import terminal_fishing
from engine.projection.simulator import Simulator, Year
from engine.projection.start import (
    biomass_of,
    equilibrium_numbers,
    thousands_mark,
    unlike_draws,
)
from engine.stock.result import Result
from engine.stock.settings.council import RULE_NAMES
from engine.stock.stock import Stock
from engine.stock.structure import undated

MOST_SCENARIOS = 50
_DATED = ("by_year", "forecast")
SSB_LIMIT = Number(above=0, high=1e30)
EQUILIBRIUM_F = Number(low=0, high=100)


def cautions(simulator: Simulator, target: Point | None, outcomes: Sequence[Outcome]) -> list[str]:
    stock, draws = simulator.stock, len(simulator.starts)
    said, biomass = list(_shortfalls(stock, outcomes)), biomass_of(stock, simulator.starts)
    for outcome in outcomes:
        if outcome.scenario.kind == "catch":
            said += thousands_mark(outcome.name, outcome.scenario.amounts, biomass)
    said += (*simulator.recruitment.cautions, *start_cautions(stock))
    if outcomes[0].probability_below_target is None:
        said.append(
            "There is no target SSB to be below without [[mean_recruitment]]. Set it."
            if target
            else "No F reaches the [[spr_target]], so there is no target SSB to be below."
        )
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
    simulator: Simulator, first_year: Fishing, outcomes: Sequence[Outcome], limit_is: str
) -> tuple[str, ...]:
    stock, kinds = simulator.stock, _kinds(outcomes)
    settings, names = stock.settings, ["spr_target"]
    names += ["f_cap"] * ("catch" in kinds or isinstance(first_year, Catch))
    names += ["threshold_alpha"] * ("threshold" in kinds)
    names += ["stock_recruit"] * ("f=msy" in kinds or settings.recruitment_model == "curve")
    if simulator.is_random and settings.recruitment_model not in DRAWN:
        names += ["recruitment_autocorrelation", "bias_correction"]
    said = [_terminal_year(stock, first_year), what_is_random(simulator)]
    said += (schedules_assumption(stock), *adjustments(stock))
    said += stock.assumptions if "official" in kinds else ()
    if "recruitment_model" not in stock.given:
        said.append("Future recruits are assumed to follow their mean ([[recruitment_model]]).")
    if settings.recruitment_sigma and settings.recruitment_model in ("zero", *DRAWN):
        said.append(
            f"[[recruitment_sigma]] is not used by the model [[{settings.recruitment_model}]]."
        )
    if limit_is and outcomes[0].probability_below_limit is not None:
        said.append(f"The limit is assumed to be {limit_is} ([[ssb_limit]]).")
    return (*said, *by_age_assumptions(stock, *names))


def _kinds(outcomes: Sequence[Outcome]) -> set[str]:
    return {outcome.scenario.kind for outcome in outcomes}


def _terminal_year(stock: Stock, fishing: Fishing) -> str:
    year = stock.terminal_year
    source = "" if stock.settings.terminal_year is not None else " ([[terminal_year]] is not set)"
    if isinstance(fishing, Catch):
        how = f"takes a catch of {words.as_given(float(fishing.amount))} {stock.unit}"
    elif isinstance(fishing, ByFleet):
        how = "is fished as the assessment's files state"
    else:
        f = np.ravel(getattr(fishing, "f", 0))
        how = f"is fished at {'up to ' * bool(np.ptp(f))}F = {words.brief(f.max(), 4)}"
    return f"The numbers stand at the start of year {year}{source}, which {how} in every scenario."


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
    # Those that exhibits show: the council's rule's, if the stock has one.
    ssb_target: float | None
    ssb_limit: float | None
    spr_levels: tuple[float | None, float | None]  # the same two as the SPR target gives them
    council: Rule | None
    start_spread: str | None
    has_discards: bool
    randomness: str  # what varies among the simulations, in words
    rule: Threshold | None  # that of the scenario threshold, whether or not it was run
    equilibrium_f: float | None  # if the start is an equilibrium, and not the assessed numbers

    def _answer(self) -> dict[str, Any]:
        answer = {
            "years": self.years,
            "simulations": self.simulations,
            "start_spread": self.start_spread,
            "ssb_target": self.spr_levels[0],
            "ssb_limit": self.spr_levels[1],
            "scenarios": [_outcome_keys(each) | self._chances(each) for each in self.scenarios],
        }
        rule = self.council
        return answer | ({"reference_points": rule.reference_points()} if rule else {})

    def _chances(self, outcome: Outcome) -> dict[str, Any]:
        target, limit = (None if at is None else outcome.below[at] for at in self.spr_levels)
        chances = {"probability_below_target": target, "probability_below_limit": limit}
        if rule := self.council:
            chances["probability_rebuilt"] = 1 - outcome.below[rule.ssb_msy]
            chances["probability_below_threshold"] = outcome.below[rule.ssb_threshold]
        return chances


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
    if equilibrium_f is not None and any(each.kind == "official" for each in wanted):
        raise InputError(
            "The scenario official starts from the assessment. Clear [[equilibrium_f]]."
        )
    point, (rule, rule_notes) = spr_point(stock), _council(stock)
    plans = [[first_year, *plan_of(each, stock, point, years.size - 1)] for each in wanted]
    target = point.ssb if point else None
    limit = ssb_limit or stock.settings.b_lim or (target / 2 if target else None)
    limit_is = "[[b_lim]]" if stock.settings.b_lim else "half the target SSB"
    shown, further = (target, limit), [level for level in (target, limit) if level is not None]
    if rule:
        shown, limit_is = (rule.ssb_msy, ssb_limit or rule.ssb_threshold), "the rule's threshold"
        further.append(rule.ssb_threshold)
    schedules = simulator.dynamics.schedules
    has_discards = any(each.landed_fraction is not None for each in schedules)
    summariser = Summariser(schedules[0].axes, *shown, single_paths, has_discards, tuple(further))
    outcomes = tuple(
        summariser.outcome(each.title or text, each, _watched(simulator, plan, at, len(plans)))
        for at, (text, each, plan) in enumerate(zip(texts, wanted, plans, strict=True))
    )
    is_typed = any(each.kind == "f" and any(each.amounts) for each in wanted)
    return Projection(
        stocks=(stock,),
        cautions=(
            *start_notes,
            *rule_notes,
            *typed_f_cautions(stock, is_typed),
            *cautions(simulator, point, outcomes),
        ),
        assumed=assumptions(simulator, first_year, outcomes, "" if ssb_limit else limit_is),
        seed=stock.settings.seed if simulator.is_random else None,
        years=years,
        simulations=simulator.simulations,
        scenarios=outcomes,
        ssb_target=shown[0],
        ssb_limit=shown[1],
        spr_levels=(target, limit),
        council=rule,
        start_spread=simulator.spread,
        has_discards=has_discards,
        randomness=what_is_random(simulator),
        rule=threshold_rule(stock, point),
        equilibrium_f=equilibrium_f,
    )


def _council(stock: Stock) -> tuple[Rule | None, list[str]]:
    """The stock's rule, or why its targets cannot be shown."""
    if stock.settings.rule not in RULE_NAMES:
        return None, []
    try:
        return rule_of(stock), []
    except InputError as error:
        return None, [f"Risks are counted against the SPR target, not the rule's. {error.sentence}"]


def _start(stock: Stock, equilibrium_f: float | None) -> tuple[Simulator, Fishing, list[str]]:
    """The simulations, how their first year is fished, and what to warn of."""
    if equilibrium_f is None:
        simulator = Simulator(stock)
        return simulator, terminal_fishing(stock), list(unlike_draws(stock, simulator.starts))
    scale = scale_in_force(stock)
    full = scale.full_at_equilibrium(stock.biology, equilibrium_f) if scale else equilibrium_f
    numbers, recruits = equilibrium_numbers(stock, full)
    # The assessment's own years are no part of an equilibrium.
    stock = replace(
        stock, tables={k: v for k, v in undated(stock.tables).items() if k not in _DATED}
    )
    is_stated = stock.settings.current_catch is not None or stock.settings.current_f is not None
    warning = (
        f"The start is not an estimate of the stock: it is the equilibrium under F = "
        f"{equilibrium_f:g}, with {words.as_given(recruits)} recruits a year."
    )
    first_year = terminal_fishing(stock) if is_stated else Rate(full)
    return Simulator(stock, numbers[None]), first_year, [warning]


def _watched(simulator: Simulator, plan: list[Fishing], at: int, plans: int) -> Iterator[Year]:
    for step, year in enumerate(simulator.years(plan)):
        progress.report((at + step / len(plan)) / plans, f"Scenario {at + 1} of {plans}")
        yield year


def _outcome_keys(outcome: Outcome) -> dict[str, Any]:
    keys: dict[str, Any] = {"name": outcome.name, **_series_keys(outcome)}
    keys["landings"] = outcome.landings.keys()
    keys["probability_capped"] = outcome.probability_capped
    if outcome.regions:
        keys["regions"] = {name: _series_keys(each) for name, each in outcome.regions.items()}
    if outcome.fleets:
        keys["fleets"] = {name: {"catch": c.keys()} for name, c in outcome.fleets.items()}
    return keys


def _series_keys(series: Series) -> dict[str, Any]:
    return {quantity: getattr(series, quantity).keys() for quantity in QUANTITIES}
