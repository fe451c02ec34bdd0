"""The verb `advice`: how many tonnes?"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from engine.base import limits, progress
from engine.base.errors import InputError, MissingInputError, nearest, quoted
from engine.base.kinds import Flag, Text
from engine.base.options import Option, verb
from engine.council import notes
from engine.council.alternatives import (
    MOST_ALTERNATIVES,
    Alternative,
    Proposal,
    ProposalKind,
    evaluated,
    stock_under,
)
from engine.council.check import check_of
from engine.council.forecast import AdviceYear, Forecast, Status, YearLimits
from engine.council.index_advice import index_advice
from engine.council.official import (
    Check,
    disagreements,
    has_only_official_ofls,
    official_rule,
    official_value,
    official_years,
    reconciled,
)
from engine.council.rebuilding import Rebuilding
from engine.council.rule import Rule
from engine.council.rules import awaits_rule, rule_named
from engine.projection.fishing import ByFleet
from engine.projection.start import start_spread, unlike_draws
from engine.stock.result import Result, plain
from engine.stock.settings import SETTINGS
from engine.stock.settings.council import INDEX_RULE_NAMES
from engine.stock.stock import Stock

MOST_WORK = 2_000_000  # years of advice x regions x sexes x ages, over all alternatives
_LEAST_CELLS = 200  # a smaller stock costs as much, for the time goes on calling the kernels


class NamedCases(Option):
    """From Python, also a dict of each name's changes."""

    def read(self, name: str, value: object) -> object:
        return super().read(name, list(value.items()) if isinstance(value, Mapping) else value)


_ALTERNATIVE = NamedCases(
    ProposalKind(), "a named case to compare, as NAME:setting=value;setting=value", "alternative"
)
_CHOSEN = Option(Text(), "the name of the alternative that the committee chose, to mark it")
_FROM_OFFICIAL = Option(Flag(), "apply the rule to the OFLs of the table official")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Advice(Result):
    """Limits by year. From official OFLs this is all there is; else it is a `ProjectedAdvice`."""

    rule: Rule
    years: Sequence[YearLimits]
    reconciliation: tuple[Check, ...]

    @cached_property
    def years_as_assessed(self) -> dict[int, YearLimits]:
        """The limits of the assessed case: none if this is that case, or it has no limits."""
        for case in _assessed_cases(self.stock):
            if case.same_as(self.stock):
                break
            with suppress(InputError):
                return {row.year: row for row in self._years_of(case)}
        return {}

    @property
    def leading(self) -> int:
        """The place in `years` of the first limit that the meeting has to set."""
        return 0

    def _years_of(self, stock: Stock) -> Sequence[YearLimits]:
        return official_years(stock, official_rule(stock))

    def _answer(self) -> dict[str, Any]:
        return {
            "rule": self.stock.settings.rule,
            "years": [row.keys() for row in self.years],
            "reconciliation": self.reconciliation,
            "check": check_of(self.stock).keys(),
        }


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ProjectedAdvice(Advice):
    forecast: Forecast
    years: tuple[AdviceYear, ...]
    status: Status
    rebuilding: Rebuilding | None  # only if overfished, or if rebuild_by is set
    probability_rebuilt: float | None  # in its target year at its F, if anything is random
    alternatives: tuple[Alternative, ...]
    chosen: str | None  # the name of one of them

    @property
    def reference_points(self) -> dict[str, float]:
        return self.rule.reference_points()

    @cached_property
    def scenarios(self) -> dict[str, tuple[AdviceYear, ...] | None]:
        """The rule's standard scenarios, if it has any."""
        return self.forecast.scenarios(len(self.years))

    @property
    def leading(self) -> int:
        """The assessment's own year, and those that its files fish by fleet, are settled."""
        stated, made = self.forecast.stated, self.stock.settings.assessment_year or 0
        settled = {y for y, fishing in stated.years.items() if isinstance(fishing, ByFleet)}
        is_open = [row.year not in settled and row.year > made for row in self.years]
        return is_open.index(True) if any(is_open) else 0

    @property
    def limit_in_force(self) -> float | None:
        """The bridge year's official ACL, else its official ABC."""
        known = (official_value(self.stock, limit, self.status.year) for limit in ("acl", "abc"))
        return next((value for value in known if value is not None), None)

    def _years_of(self, stock: Stock) -> Sequence[YearLimits]:
        return Forecast(stock).years

    def _answer(self) -> dict[str, Any]:
        chance = {"probability_rebuilt": self.probability_rebuilt}
        answer = super()._answer() | {
            "reference_points": self.reference_points,
            "status": self.status.keys(),
            "rebuilding": self.rebuilding and plain(self.rebuilding) | chance,
            "alternatives": [each.keys() for each in self.alternatives],
            "chosen_alternative": self.chosen,
            "start_spread": start_spread(self.stock),
        }
        if self.scenarios:
            answer["scenarios"] = {
                key: rows and [row.keys() for row in rows] for key, rows in self.scenarios.items()
            }
        return answer


@verb
def advice(
    stock: Stock,
    *,
    alternatives: Annotated[Iterable[Any], _ALTERNATIVE] = (),
    chosen: Annotated[str | None, _CHOSEN] = None,
    from_official: Annotated[bool, _FROM_OFFICIAL] = False,
    **settings: object,
) -> Result:
    """OFL, ABC and ACL by year under a council's rule, with status and rebuilding.

    `alternatives` are texts such as ["Lower:fixed_catch=4000"], or a dict such as
    {"Lower": {"fixed_catch": 4000}}.

    Parameters
    ----------
    stock : Stock
        With schedules and numbers at age (thousands), or with official OFLs alone.

    Returns
    -------
    Result
        Its `to_dict()` has `years` (each with its `ofl`, `abc` and `acl` in the stock's unit),
        `reference_points`, `status`, `rebuilding`, `alternatives` and `reconciliation`.

    References
    ----------
    Each rule names its source: see docs/methods/advice.md.

    Examples
    --------
    >>> cod = engine.read_stock("sample_stocks/simulated_cod_2024")
    >>> first = engine.advice(cod, rule="new-england").to_dict()["years"][0]
    >>> first["year"], first["abc"] < first["ofl"]
    (2025, True)
    """
    stock = stock.with_settings(**settings)
    proposals = tuple(alternatives)
    if chosen and chosen not in (names := [each.name for each in proposals]):
        raise InputError(f"No alternative is called {quoted(chosen)}.{nearest(chosen, names)}")
    if stock.settings.rule in INDEX_RULE_NAMES and not from_official:
        return index_advice(stock, proposals, chosen)
    rule_named(stock.settings.rule)
    if from_official:
        if proposals:
            raise InputError(
                "An alternative needs a projection, so not [[from_official]]. Drop one."
            )
        return _from_official(stock)
    if has_only_official_ofls(stock):
        raise MissingInputError(
            f"{stock.name} has no table at_age with numbers. Add one, or use [[from_official]] to "
            "apply the rule to its official OFLs."
        )
    return _projected(stock, proposals, chosen)


def assessed_rule(stock: Stock) -> str | None:
    own = stock.assessed.settings.rule
    return stock.settings.rule if own is None or awaits_rule(stock.assessed) else own


def _assessed_cases(stock: Stock) -> Iterator[Stock]:
    """The stock as read, under its own rule and catches, with the official figures stated since.

    Where its files give no rule that sets limits, or then no catch, the user's stand in.
    """
    now, read = stock.without_what_ifs, stock.assessed
    catches = ("current_catch", "expected_catch")
    rule = assessed_rule(stock)
    policy = ("rule", *rule_named(rule).controls)
    own = [*catches, "rebuild_by", *(name for name in policy if SETTINGS[name].role == "chosen")]
    as_read = {name: read.given.get(name) for name in own}
    as_read["rule"] = rule
    yield now.with_settings(**as_read)
    yield now.with_settings(**{name: as_read[name] for name in own if name != "current_catch"})


def _from_official(stock: Stock) -> Advice:
    rule = official_rule(stock)
    years = official_years(stock, rule)
    checks = reconciled(stock, years)
    cautions = [*rule.cautions(stock, [row.year for row in years], ())]
    if rule.given_basis and years[0].reckoning.ssb_read and not stock.settings.ssb_msy:
        cautions += () if rule.has_own_acl else notes.target_cautions(stock, rule)
    if stock.settings.rebuild_by is not None:
        cautions.append("[[rebuild_by]] needs a projection, so it does not cap these limits.")
    return Advice(
        stocks=(stock,),
        cautions=(*cautions, *disagreements(stock, checks)),
        assumed=(
            "The OFLs and SSB are the official ones, and do not respond to the catches.",
            *stock.assumed(*rule.controls, "unit"),
        ),
        rule=rule,
        years=years,
        reconciliation=checks,
    )


def _projected(stock: Stock, proposals: Sequence[Proposal], chosen: str | None) -> ProjectedAdvice:
    forecast = Forecast(stock)
    _check_work(forecast, proposals)
    status, checks = forecast.status, reconciled(stock, forecast.years)
    cautions = list(notes.forecast_cautions(forecast))
    assumptions = list(notes.forecast_assumptions(forecast))
    plan = chance = None
    if status.overfished or stock.settings.rebuild_by is not None:
        plan = forecast.rebuilding
        cautions += notes.rebuilding_cautions(forecast, plan)
        if forecast.simulator and plan.target_year is not None:
            ssb = forecast.recovery.simulated_ssb(plan.f_rebuild or 0.0, plan.target_year)[-1]
            chance = float((ssb >= forecast.rule.ssb_msy).mean())
    elif stock.settings.rebuild_probability is not None:
        cautions.append(
            "[[rebuild_probability]] does nothing for this stock without [[rebuild_by]]."
        )
    cautions += forecast.rule.scenario_cautions()
    compared = []
    for done, proposal in enumerate(proposals):
        progress.report(done / len(proposals), f"Running {proposal.name}")
        compared.append(evaluated(stock, proposal))
    cautions += list(notes.alternative_cautions(compared, cautions))
    simulated = [each.forecast for each in compared if each.risk] + [forecast] * (
        chance is not None
    )
    assumptions += dict.fromkeys(map(notes.randomness, simulated))
    if simulated and (simulator := simulated[0].simulator):
        cautions += unlike_draws(stock, simulator.starts)
    is_drawn = any(each.simulator and each.simulator.is_random for each in simulated)
    return ProjectedAdvice(
        stocks=(stock,),
        cautions=(*disagreements(stock, checks), *cautions),
        assumed=tuple(assumptions),
        seed=stock.settings.seed if is_drawn else None,
        rule=forecast.rule,
        forecast=forecast,
        years=forecast.years,
        status=status,
        rebuilding=plan,
        probability_rebuilt=chance if plan and plan.f_rebuild is not None else None,
        alternatives=tuple(compared),
        chosen=chosen,
        reconciliation=checks,
    )


def _check_work(forecast: Forecast, proposals: Sequence[Proposal]) -> None:
    limits.within(len(proposals), MOST_ALTERNATIVES, "alternatives", "Compare fewer at a time.")
    stock = forecast.stock
    years = sum(map(_years_run, (stock, *(stock_under(stock, each) for each in proposals))))
    work = years * max(forecast.bridge.numbers.size, _LEAST_CELLS)
    what = f"steps of work (years x alternatives x cells of at_age, at least {_LEAST_CELLS})"
    limits.within(work, MOST_WORK, what, "Ask for fewer [[advice_years]] or alternatives.")
    if proposals and forecast.simulator:
        forecast.simulator.check_work(years)


def _years_run(stock: Stock) -> int:
    settings = stock.settings
    rebuilding = min(max((settings.rebuild_by or 0) - stock.terminal_year, 0), limits.YEARS)
    return settings.advice_years + len(settings.expected_catch or ()) + rebuilding
