"""The verb `evaluate`: which rule holds up against error?"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any

from engine.base import limits, progress, words
from engine.base.errors import InputError, quoted
from engine.base.kinds import Choice, Number
from engine.base.messages import Message, Severity, marked
from engine.base.options import Option, verb
from engine.council import notes
from engine.council.advice import NamedCases
from engine.council.alternatives import MOST_ALTERNATIVES, Proposal, ProposalKind
from engine.council.basis_notes import adjustments, start_cautions, typed_f_cautions
from engine.council.closed_loop import Strategy, World, closed_loop
from engine.council.long_term import is_given, recruits_ignore_ssb, refuse_regions
from engine.council.performance import MEASURES, PATHS, LoopYear, Performance, performance
from engine.council.rule import Rule
from engine.council.rules import rule_named, title_of
from engine.council.truths import AS_ASSESSED, Truth, TruthKind
from engine.equilibrium.refpoints import by_age_assumptions
from engine.projection.simulator import MOST_CELLS, MOST_WORK
from engine.projection.start import start_spread, unlike_draws
from engine.stock.result import Result
from engine.stock.settings import SETTINGS
from engine.stock.settings.strategies import ERRORS
from engine.stock.stock import Stock

USUAL_YEARS = 31
MOST_TRUTHS = 20
IMITATED = (
    "The assessment is imitated, not refitted: one error serves all ages, and the reference points "
    "are taken as known."
)
_SHARED = ("seed", "simulations", "terminal_year", "projection_years")
_OF_THE_MANAGER = (
    *("rule", "advice_years", "data_lag", "max_change", "rebuild_by", "fixed_catch", "fixed_f"),
    *("current_catch", "current_f", "expected_catch", "p_star", "ofl_cv", "f_fraction"),
)
_USUAL_INTERVAL = SETTINGS["advice_years"].default
_PASSES = 10  # over the numbers in a year of the loop, where a projection makes one
_LEAST_CELLS = 10_000  # fewer cost as much, for the time goes on calling the kernels


_STRATEGY = NamedCases(
    ProposalKind(), "a strategy, as NAME:setting=value;setting=value", "strategy"
)
_TRUTH = NamedCases(TruthKind(), "another truth, as NAME:name=value;column*=factor", "truth")
_ACROSS = Option(Choice(MEASURES), "the measure across the chart of the trade-off")
_UP = Option(Choice(MEASURES), "the measure up that chart")
_PATH = Option(
    Number(low=1, high=PATHS, whole=True), "the simulation to draw as one possible future"
)


@dataclass(frozen=True, eq=False)
class TruthTested:
    name: str
    yardstick: Rule
    strategies: tuple[Performance, ...]

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        return {
            "name": self.name,
            "reference_points": self.yardstick.reference_points(),
            "strategies": [each.keys() for each in self.strategies],
        }


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Evaluation(Result):
    years: range  # from the one after the terminal one
    simulations: int
    truths: tuple[TruthTested, ...]  # the stock as assessed comes first
    across: str  # these three only choose what charts show
    up: str
    path: int

    def _answer(self) -> dict[str, Any]:
        truths = [truth.keys() for truth in self.truths]
        return {"years": self.years, "simulations": self.simulations, "truths": truths}


@verb
def evaluate(
    stock: Stock,
    *,
    strategies: Annotated[Iterable[Any], _STRATEGY] = (),
    truths: Annotated[Iterable[Any], _TRUTH] = (),
    across: Annotated[str, _ACROSS] = "risk_3",
    up: Annotated[str, _UP] = "mean_catch",
    path: Annotated[int, _PATH] = 1,
    **settings: object,
) -> Evaluation:
    """Strategies tested in a closed loop, against error and against truths that they do not know.

    `strategies` are texts such as ["Steady:max_change=0.2"], and `truths` texts such as
    ["High M:natural_mortality*=1.3"]. Either may be a dict: {"Steady": {"max_change": 0.2}}.

    Parameters
    ----------
    stock : Stock
        Of one region, with all that `advice` needs. Its rule is the yardstick of overfishing.

    Returns
    -------
    Result
        Its `to_dict()` has `truths`, each with its `strategies`: their `short_term` and
        `long_term` measures, and their SSB, catch, F, limit and risks by year.

    References
    ----------
    Punt et al. (2016), Fish and Fisheries 17: 303, doi:10.1111/faf.12104. Wiedenmann et al. (2017),
    Canadian Journal of Fisheries and Aquatic Sciences 74: 1028.

    Examples
    --------
    >>> cod = engine.read_stock("sample_stocks/simulated_cod_2024")
    >>> tested = engine.evaluate(cod, strategies=["As now:", "Steady:max_change=0.1"])
    >>> now, steady = tested.to_dict()["truths"][0]["strategies"]
    >>> steady["long_term"]["catch_variation"] < now["long_term"]["catch_variation"]
    True
    """
    stock = stock.with_settings(**settings)
    refuse_regions(stock)
    title = rule_named(stock.settings.rule).title
    proposals: Sequence[Proposal] = tuple(strategies) or [Proposal(f"{title} rule", {})]
    cases: Sequence[Truth] = AS_ASSESSED, *truths
    _check_cases(proposals, cases)
    length = stock.settings.projection_years if is_given(stock, "projection_years") else USUAL_YEARS
    if length < 2:
        raise InputError("[[projection_years]] counts the terminal year too. Enter 2 or more.")
    years = range(stock.terminal_year + 1, stock.terminal_year + length)
    worlds = []
    for case in cases:
        with _about("Truth", case):
            worlds.append(World(_true(stock, case)))
    is_random = any(world.is_random for world in worlds)
    count = stock.settings.simulations if is_random else len(worlds[0].starts)
    cells = count * stock.biology.weight.size
    # Fleets with their own years are solved together, which takes many more passes.
    fleets = len(stock.axes.fleets)
    passes = 5 * fleets if fleets > 1 and stock.schedules[-1].has_dated_fleets else 1
    _check_work(passes * cells + 10 * count, length * len(proposals) * len(cases))
    managers = []
    for proposal in proposals:
        with _about("Strategy", proposal):
            managers.append(Strategy(_managed(stock, proposal), years))
    what = "numbers to hold (simulations x sexes x ages x assessments under way)"
    held = cells * max(manager.stocks_held for manager in managers)
    limits.within(held, MOST_CELLS, what, "Ask for fewer [[simulations]].")
    tested = _tested(cases, worlds, proposals, managers, count, years)
    return Evaluation(
        stocks=(stock,),
        cautions=tuple(_cautions(cases, worlds, proposals, managers, tested)),
        assumed=tuple(_assumptions(stock, worlds, managers, is_random)),
        seed=stock.settings.seed if is_random else None,
        years=years,
        simulations=count,
        truths=tested,
        across=across,
        up=up,
        path=min(path, count),
    )


def usual_strategies(stock: Stock) -> Iterator[Proposal]:
    """Strategies that a committee often asks to see, the stock's own first."""
    settings = stock.settings
    is_fixed = settings.fixed_catch is not None or settings.fixed_f is not None
    yield Proposal("As now", {})
    yield Proposal("Change capped at 15%", {"max_change": 0.15})
    yield Proposal("Assessed every year", {"advice_years": 1})
    if catch := settings.current_catch:
        catch = float(f"{catch:.4g}")
        yield Proposal(f"Constant {words.amount(catch, stock.unit)}", {"fixed_catch": catch})
    for rule in ("mid-atlantic", "new-england", "pacific", "north-pacific"):
        if rule != settings.rule:
            cleared = dict.fromkeys(("fixed_catch", "fixed_f") if is_fixed else ())
            yield Proposal(f"{title_of(rule)} rule", {"rule": rule, **cleared})


def _managed(stock: Stock, proposal: Proposal) -> Stock:
    """The length of an assessment's own forecast is not the time until the next assessment."""
    interval = stock.settings.advice_years if is_given(stock, "advice_years") else _USUAL_INTERVAL
    return _under(stock, {"advice_years": interval, **proposal.changes, "survivors": "projected"})


def _true(stock: Stock, truth: Truth) -> Stock:
    return _under(truth.of(stock), {"rule": stock.settings.rule, "survivors": "projected"})


def _under(stock: Stock, settings: Mapping[str, object]) -> Stock:
    """The same stock, with all that it has worked out, unless something changes."""
    is_same = all(getattr(stock.settings, name) == value for name, value in settings.items())
    return stock if is_same else stock.with_settings(**settings)


def _check_cases(proposals: Sequence[Proposal], truths: Sequence[Truth]) -> None:
    limits.within(len(proposals), MOST_ALTERNATIVES, "strategies", "Test fewer at a time.")
    limits.within(len(truths), MOST_TRUTHS, "truths", "Test fewer at a time.")
    for kind, cases in (("Strategy", proposals), ("Truth", truths)):
        names = [case.name for case in cases]
        for case in cases:
            with _about(kind, case):
                check_changes(case)
            if names.count(case.name) > 1:
                raise InputError(f"{kind} {quoted(case.name)} is named twice. Rename one.")


def check_changes(case: Proposal | Truth) -> None:
    for name in case.changes:
        if name in _SHARED:
            raise InputError(f"[[{name}]] must be the same for all. Set it for the whole test.")
        if name in ERRORS and isinstance(case, Proposal):
            raise InputError(
                f"[[{name}]] is not a manager's choice. Set it for the whole test, or in a truth."
            )


def _check_work(cells: int, years: int) -> None:
    what = f"steps of work (about {_PASSES} x simulations x years x strategies x truths x ages)"
    work = _PASSES * max(cells, _LEAST_CELLS) * years
    limits.within(work, MOST_WORK, what, "Ask for fewer [[simulations]], years or strategies.")


@contextmanager
def _about(kind: str, case: Proposal | Truth) -> Iterator[None]:
    """Say which case a refusal is of, unless it is the stock's own."""
    try:
        yield
    except InputError as error:
        if not case.changes:
            raise
        raise InputError(f"{kind} {quoted(case.name)}: {error.sentence}") from None


def _tested(
    cases: Sequence[Truth],
    worlds: Sequence[World],
    proposals: Sequence[Proposal],
    managers: Sequence[Strategy],
    simulations: int,
    years: range,
) -> tuple[TruthTested, ...]:
    done, total = 0, len(cases) * len(proposals) * len(years)

    def watched(loop: Iterator[LoopYear], doing: str) -> Iterator[LoopYear]:
        nonlocal done
        for year in loop:
            progress.report((done := done + 1) / total, doing)
            yield year

    tested = []
    for case, world in zip(cases, worlds, strict=True):
        rule, each = world.yardstick, []
        for (name, _), manager in zip(proposals, managers, strict=True):
            loop = watched(closed_loop(manager, world, simulations), f"{name}: {case.name}")
            each.append(performance(name, loop, years, rule.ssb_msy, rule.ssb_threshold))
        tested.append(TruthTested(case.name, rule, tuple(each)))
    return tuple(tested)


def _cautions(
    cases: Sequence[Truth],
    worlds: Sequence[World],
    proposals: Sequence[Proposal],
    managers: Sequence[Strategy],
    tested: Sequence[TruthTested],
) -> Iterator[str]:
    stock = worlds[0].stock
    yield from notes.target_cautions(stock, worlds[0].yardstick)
    yield from unlike_draws(stock, worlds[0].starts)
    yield from (known := list(start_cautions(stock)))
    for manager in managers:
        yield from typed_f_cautions(manager.forecast.stock)
    steady = [c.name for c, w in zip(cases, worlds, strict=True) if recruits_ignore_ssb(w.stock)]
    if steady:
        where = "" if len(steady) == len(cases) else f" under {words.listed(steady)}"
        yield (
            f"True recruits do not fall with SSB{where}, so no strategy can collapse the stock, "
            "and the risks are too low. Set [[recruitment_model]] to [[curve]] or [[ensemble]]."
        )
    for case, world in zip(cases, worlds, strict=True):
        yield from world.dynamics.recruitment.cautions
        own = (said for said in start_cautions(world.stock) if said not in known)
        yield from (Message(said).about(case.name) for said in own)
        if idle := [name for name in case.changes if name in _OF_THE_MANAGER]:
            yield f"{case.name}: a truth has no use for {marked(idle)}. Set that in a strategy."
    for at, (proposal, manager) in enumerate(zip(proposals, managers, strict=True)):
        if manager.settings.rebuild_by is not None:
            said = notes.rebuilding_cautions(manager.forecast, manager.forecast.rebuilding)
            yield from (f"{proposal.name}: {caution}" for caution in said)
        share, truth = max((t.strategies[at].probability_capped.max(), t.name) for t in tested)
        if share:
            where = f" (truth: {truth})" * (len(tested) > 1)
            yield Message(
                f"{proposal.name}: the stock cannot always yield its limit at the [[f_cap]]. In "
                f"the worst year that is so in {words.percent(share)} of simulations{where}.",
                Severity.WARNING if share > 0.05 else Severity.NOTE,
            )


def _assumptions(
    stock: Stock, worlds: Sequence[World], managers: Sequence[Strategy], is_random: bool
) -> Iterator[str]:
    rule = worlds[0].yardstick
    yield IMITATED
    yield (
        f"Every strategy is judged by the {title_of(str(stock.settings.rule))} rule's "
        f"{rule.terms.ofl}, target and threshold, for the true numbers and biology."
    )
    official = [
        name for name in rule.reference_points() if name in stock.given and name in SETTINGS
    ]
    if official and len(worlds) > 1:
        yield f"{marked(official)}: as stated under every truth, whatever its biology."
    yield notes.bridge_assumption(managers[0].forecast)
    yield from adjustments(worlds[0].stock)
    if stock.settings.survivors != "projected":
        yield "Next year's numbers are projected here, not the assessment's ([[survivors]])."
    if start_spread(stock) not in (None, "draws"):
        yield "Today's stock size is as uncertain as [[assessment_sigma]] says, not as its CV does."
    if not is_given(stock, "advice_years"):
        usual = _USUAL_INTERVAL
        yield f"Assessments are {usual} years apart, or as a strategy says ([[advice_years]])."
    if "draws" in stock.tables:
        yield "The true numbers at the start come from the table draws."
    if not is_random:
        yield "Nothing is random but any draws, so a chance may be only 0 or 100%."
    yield from by_age_assumptions(stock, *ERRORS, "data_lag", "f_cap")
