"""The warnings and assumptions that go with advice."""

from collections.abc import Iterable, Iterator, Sequence

from engine.base import words
from engine.base.arrays import log_sd
from engine.base.messages import Message, Severity
from engine.base.words import amount
from engine.council.alternatives import Alternative, is_over_ofl
from engine.council.basis_notes import adjustments, start_cautions, typed_f_cautions, what_is_random
from engine.council.forecast import Forecast
from engine.council.rebuilding import LONGEST, Rebuilding
from engine.council.rule import Rule
from engine.equilibrium.refpoints import by_age_assumptions
from engine.projection.last_year import last_year
from engine.projection.start import biomass_of, thousands_mark
from engine.stock.stock import Stock


def target_cautions(stock: Stock, rule: Rule) -> Iterator[str]:
    rests_on_target = "spr_target" in rule.references and stock.settings.f_msy is None
    if rests_on_target and "spr_target" not in stock.given:
        yield Message(
            f"Fmsy is taken to be {rule.f_msy_name}, from the default [[spr_target]]. Each stock "
            "has its own: set that, or an [[f_msy]].",
            Severity.DECISIVE,
        )


def forecast_cautions(forecast: Forecast) -> Iterator[str]:
    stock, rule, rows = forecast.stock, forecast.rule, forecast.years
    yield from target_cautions(stock, rule)
    ssb = [forecast.bridged.ssb, *(row.ssb for row in rows)]
    yield from rule.cautions(stock, [row.year for row in rows], ssb)
    yield from forecast.bridge.dynamics.recruitment.cautions
    yield from (*typed_f_cautions(stock), *start_cautions(stock), *_wider_than_the_rule(forecast))
    biomass = biomass_of(stock, forecast.bridge.numbers[..., 0])
    yield from thousands_mark("[[expected_catch]]", list(forecast.expected.values()), biomass)
    if stock.settings.recruitment_model == "zero":
        yield "Limits assume mean recruitment: [[recruitment_model]] zero acts only in simulations."
    if year := open_year_under_way(forecast, stock.settings.assessment_year):
        yield (
            f"{year} was under way when the assessment was made, yet its whole limit is assumed "
            "to be caught. Set [[expected_catch]]."
        )
    if short := _years(row.year for row in rows if row.fell_short):
        what = "The ACL" if stock.settings.fixed_catch is None else "[[fixed_catch]]"
        if any(row.fell_short and row.year in forecast.stated.years for row in rows):
            what = "The catch"
        yield f"{what} cannot be taken in {short}, and is cut to the catch at [[f_cap]]."
    if over := _years(row.year for row in rows if is_over_ofl(row)):
        yield f"The catch is above the {words.in_sentence(rule.terms.ofl)} in {over}."
    if stock.settings.forecast_f is not None and stock.settings.rule == "assessment":
        yield Message(
            "These catches are the file's forecast, at an F ([[forecast_f]]) that is not the "
            "target's, so they are no OFL or ABC. For limits, choose the council's [[rule]].",
            Severity.DECISIVE,
        )
    if forecast.stated.fixed and all(row.year in forecast.stated.years for row in rows):
        yield (
            "Every year of advice has a stated catch, so the fixed catch or F changes nothing. "
            "Clear the [[expected_catch]], or raise [[advice_years]]."
        )
    if crossed := _years(row.year for row in rows if row.abc > row.ofl * (1 + 1e-6)):
        yield f"The ABC is above the OFL in {crossed}. Check that [[f_msy]] is on our scale of F."
    if stock.settings.rebuild_by is not None:
        yield from rebuilding_cautions(forecast, forecast.rebuilding)


def _wider_than_the_rule(forecast: Forecast) -> Iterator[str]:
    cv, sigma = forecast.settings.assessed_ofl_cv, forecast.years[0].reckoning.sigma
    name = "ofl_sigma" if "ofl_sigma" in forecast.rule.controls else "ofl_cv"
    own = forecast.settings.ofl_sigma if name == "ofl_sigma" else sigma
    if cv and own is not None and log_sd(cv) > own:
        yield (
            f"The assessment gives its OFL a CV of {words.percent(cv)}, a wider spread than the "
            f"rule's [[{name}]]."
        )


def open_year_under_way(forecast: Forecast, now: int | None) -> int | None:
    """The first year of advice, if it has begun by `now` and is left to catch its whole limit."""
    year = forecast.first.year
    is_open = forecast.stated.instead(year) is None and year not in forecast.stated.partly
    return year if now is not None and year <= now and is_open else None


def rebuilding_cautions(forecast: Forecast, plan: Rebuilding) -> Iterator[str]:
    rebuilt = forecast.rule.terms.rebuilt
    if plan.t_min is None:
        yield f"Even with no fishing the stock is not {rebuilt} within {LONGEST} years."
    elif plan.t_at_75_percent is None:
        yield f"At 75% of Fmsy the stock is not {rebuilt} within {LONGEST} years."
    if plan.target_year is not None and plan.f_rebuild is None:
        chance = forecast.settings.rebuild_probability
        how = f" with a chance of {words.brief(100 * chance, 4)}%" if chance else ""
        capped = " The limit is capped at 0: the committee must set a bycatch-only limit."
        yield (
            f"Not even a closure has the stock {rebuilt} by {plan.target_year}{how}."
            + capped * (forecast.settings.rebuild_by is not None)
        )


def alternative_cautions(
    alternatives: Sequence[Alternative], known: Sequence[str]
) -> Iterator[str]:
    """`known` are the stock's own warnings, which need no repeating for each alternative."""
    for each in alternatives:
        said = [caution for caution in forecast_cautions(each.forecast) if caution not in known]
        if "seed" in each.proposal.changes:
            said.append("Its seed is not used, for all alternatives must meet the same luck.")
        if each.risk and each.risk.capped:
            said.append(f"In {each.risk.capped:.1%} of simulations [[f_cap]] leaves a catch short.")
        yield from (f"{each.name}: {caution}" for caution in said)
    if alternatives and not any(each.risk for each in alternatives):
        yield Message(f"Risks are left out. {randomness(alternatives[0].forecast)}", Severity.NOTE)


def randomness(forecast: Forecast) -> str:
    return what_is_random(forecast.simulator)


def bridge_assumption(forecast: Forecast) -> str:
    catch = amount(forecast.bridged.catch, forecast.stock.unit)
    if last_year(forecast.stock).is_fitted:
        is_own = not (forecast.stock.is_edited or forecast.settings.retro_rho)
        own = ", and status is its own" * is_own
        return f"{forecast.bridge.year} is fished as the assessment fitted it{own}."
    return f"The {forecast.bridge.year} catch of {catch} is an assumption, and status rests on it."


def forecast_assumptions(forecast: Forecast) -> Iterator[str]:
    stock, settings = forecast.stock, forecast.settings
    yield bridge_assumption(forecast)
    years = range(forecast.first.year, forecast.first.year + settings.advice_years)
    if stated := _years(
        y for y in years if y in forecast.stated.years and y not in forecast.expected
    ):
        yield f"The fishing of {stated} is as the files state it, whatever the limits are."
    if (year := next((y for y in years if y not in forecast.stated.years), None)) is not None:
        taken = "the whole limit"
        if settings.fixed_catch is not None:
            taken = amount(settings.fixed_catch, stock.unit)
        elif settings.fixed_f is not None:
            taken = f"that at an F of {settings.fixed_f:g}"
        yield f"From {year}, each year's catch is assumed to be {taken}."
    if "terminal_year" not in stock.given:
        yield (
            f"Numbers at age are taken to be those of year {stock.terminal_year} "
            "([[terminal_year]])."
        )
    yield from (*stock.assumptions, *adjustments(stock))
    if settings.recruitment_model == "curve" and settings.rule != "assessment":
        yield "Recruits follow the stock-recruit curve; the targets are not taken from it."
    yield from forecast.rule.assumptions(stock)
    if len(stock.axes.regions) > 1:
        yield (
            "Limits are catches at one F in all regions. A catch is then shared among regions as "
            "the fleets' Fs are, and the F reported for it is the hardest-fished region's."
        )
    yield from by_age_assumptions(stock, *forecast.rule.controls)


def _years(years: Iterable[int]) -> str:
    listed = list(map(str, years))
    return ", ".join(listed) if len(listed) <= 6 else f"{len(listed)} years from {listed[0]}"
