"""What the reader of a projection must be told: its warnings, and all that it assumed."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.equilibrium.curve import curve_of
from engine.equilibrium.points import Point, is_independent
from engine.equilibrium.refpoints import by_age_assumptions
from engine.forecast import doubts
from engine.forecast.outcome import Outcome
from engine.forecast.plans import Catch, Fishing
from engine.forecast.recruitment import FROM_THE_PAST
from engine.forecast.simulation import Simulator
from engine.stock.stock import Stock
from engine.year import BEVERTON_HOLT


def cautions(simulator: Simulator, target: Point | None, outcomes: Sequence[Outcome]) -> list[str]:
    stock, draws = simulator.stock, len(simulator.starts)
    said, biomass = list(_shortfalls(stock, outcomes)), doubts.biomass_of(stock, simulator.starts)
    for outcome in outcomes:
        if outcome.scenario.kind == "catch":
            said += doubts.thousands_mark(outcome.name, outcome.scenario.amounts, biomass)
    said += simulator.recruitment.cautions
    if target is None:
        said.append("No F reaches the spr_target, so there is no target SSB to be below.")
    elif target.ssb is None:
        said.append("There is no target SSB to be below without mean_recruitment. Set it.")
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
        said.append("Future recruits are assumed to follow their mean (recruitment_model).")
    if settings.recruitment_sigma and settings.recruitment_model in ("zero", *FROM_THE_PAST):
        said.append(f"recruitment_sigma is not used by the model {settings.recruitment_model}.")
    if ssb_limit is None and outcomes[0].probability_below_limit is not None:
        limit = "b_lim" if settings.b_lim else "half the target SSB"
        said.append(f"The limit is assumed to be {limit} (ssb_limit).")
    return (*said, *by_age_assumptions(stock, *names))


def _kinds(outcomes: Sequence[Outcome]) -> set[str]:
    return {outcome.scenario.kind for outcome in outcomes}


def _terminal_year(stock: Stock, fishing: Fishing) -> str:
    year = stock.terminal_year
    source = "" if stock.settings.terminal_year is not None else " (terminal_year is not set)"
    if isinstance(fishing, Catch):
        how = f"takes a catch of {fishing.amount:,.6g} {stock.unit}"
    else:
        f = np.ravel(getattr(fishing, "f", 0))
        how = f"is fished at {'up to ' * bool(np.ptp(f))}F = {f.max():.4g}"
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
        "recruitment_sigma or draw recruits from the past."
    )


def _shortfalls(stock: Stock, outcomes: Sequence[Outcome]) -> Iterator[str]:
    cap = f"F stops at the f_cap of {stock.settings.f_cap:g}, and the catch falls short"

    def how_often(share: float) -> str:
        return "" if share == 1 else f" in up to {100 * share:.3g}% of simulations"

    if share := outcomes[0].probability_capped[0]:
        yield f"The terminal year's current_catch cannot be taken{how_often(share)}: {cap}."
    for outcome in outcomes:
        if (later := outcome.probability_capped[1:]).any():
            first = stock.terminal_year + 1 + np.flatnonzero(later)[0]
            yield (
                f"Under {outcome.name} the catch cannot be taken{how_often(later.max())}, first "
                f"in {first}: {cap}."
            )
