"""The Pacific council's decision table: catches set on the base run, taken from every run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from engine.base import limits, progress, words
from engine.base.arrays import Bools, Floats, floats
from engine.base.errors import InputError, quoted
from engine.base.messages import Message, Severity
from engine.council.alternatives import MOST_ALTERNATIVES, Proposal, stock_under
from engine.council.forecast import Forecast
from engine.council.runs.run import Run
from engine.projection.fishing import Catch, Managed
from engine.projection.simulator import onwards

THE_RULE = Proposal("The rule", {})
MOST_WORK = 4_000_000  # years x runs x cells of at_age, over all alternatives
_LEAST_CELLS = 200  # a smaller stock costs as much, for the time goes on calling the kernels
_FORGIVEN = 1e-6


@dataclass(frozen=True, eq=False)
class State:
    """One run under one alternative's catches, by year."""

    run: Run
    catch: Floats  # as taken
    ssb: Floats
    depletion: Floats
    ofl: Floats
    cut: Bools  # f_cap left the catch short
    below_threshold: Bools
    below_target: Bools
    overfishing: Bools  # asked for more than its OFL

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        names = ("catch", "ssb", "depletion", "ofl", "cut")
        return {"name": self.run.stock.name} | {name: getattr(self, name) for name in names}


@dataclass(frozen=True, eq=False)
class Decision:
    """A row of the table."""

    name: str
    years: tuple[int, ...]
    catch: Floats  # as asked for
    states: tuple[State, ...]
    cut_in_base: tuple[int, ...]  # years in which the base itself could not meet the alternative
    overruled: tuple[int, ...]  # years in which a stated catch outranks it

    def weight(self, condition: str) -> Floats:
        """By year, the summed weight of the states in that condition."""
        return floats(sum(state.run.weight * getattr(state, condition) for state in self.states))

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        conditions = ("below_threshold", "below_target", "overfishing")
        return {
            "name": self.name,
            "years": self.years,
            "catch": self.catch,
            "states": [state.keys() for state in self.states],
            **{f"weight_{condition}": self.weight(condition) for condition in conditions},
        }

    def cautions(self) -> Iterator[str]:
        if self.cut_in_base:
            yield Message(
                f"{self.name}: the base cannot yield this catch within [[f_cap]] in "
                f"{_years(self.cut_in_base)}, so it is cut for every run.",
                Severity.DECISIVE,
            )
        for state in self.states:
            if years := np.compress(state.cut, self.years).tolist():
                yield Message(
                    f"{self.name}: {state.run.stock.name} cannot yield the catch in "
                    f"{_years(years)}, so it is cut to the catch at [[f_cap]].",
                    Severity.DECISIVE,
                )


def decision_table_of(runs: Sequence[Run], proposals: Sequence[Proposal]) -> tuple[Decision, ...]:
    """Of runs that all have a forecast, and one terminal year."""
    limits.within(len(proposals), MOST_ALTERNATIVES, "alternatives", "Compare fewer at a time.")
    base, rows = runs[0].stock, []
    years = sum(stock_under(base, each).settings.advice_years for each in proposals)
    cells = sum(max(int(np.prod(run.stock.axes.shape)), _LEAST_CELLS) for run in runs)
    what = f"steps of work (years x alternatives x runs x cells of at_age, at least {_LEAST_CELLS})"
    limits.within(years * cells, MOST_WORK, what, "Ask for fewer [[advice_years]] or alternatives.")
    for done, proposal in enumerate(proposals):
        progress.report(done / len(proposals), f"Running {proposal.name}")
        try:
            rows.append(_decision(runs, proposal))
        except InputError as error:
            raise InputError(f"Alternative {quoted(proposal.name)}: {error.sentence}") from None
    return tuple(rows)


def table_cautions(table: Sequence[Decision]) -> Iterator[str]:
    overruled: dict[tuple[tuple[int, ...], bool], list[str]] = {}
    for row in table:
        yield from row.cautions()
        if row.overruled:
            overruled.setdefault((row.overruled, row.overruled == row.years), []).append(row.name)
    for (years, is_idle), names in overruled.items():
        effect = "changes nothing" if is_idle else "acts only in the other years"
        yield Message(
            f"The stated catches hold in {_years(years)}, so a rule, constant catch or F {effect} "
            f"({words.listed(names)}). Clear them, or state fewer ([[expected_catch]]).",
            Severity.DECISIVE if is_idle and names != [THE_RULE.name] else Severity.NOTE,
        )


def _decision(runs: Sequence[Run], proposal: Proposal) -> Decision:
    stock = stock_under(runs[0].stock, proposal)
    if stock.terminal_year != runs[0].stock.terminal_year:
        raise InputError("The runs keep their own [[terminal_year]]. Leave it out.")
    forecast = Forecast(stock)
    rows, stated = forecast.years, forecast.stated
    catches = {row.year: row.catch for row in rows}
    is_own = bool(proposal.changes.get("expected_catch")) and not stated.fixed
    return Decision(
        name=proposal.name,
        years=tuple(catches),
        catch=floats(list(catches.values())),
        states=tuple(_state(run, catches) for run in runs),
        cut_in_base=tuple(row.year for row in rows if row.fell_short),
        overruled=tuple(year for year in catches if year in stated.years and not is_own),
    )


def _state(run: Run, catches: dict[int, float]) -> State:
    assert run.forecast is not None
    rule = run.forecast.rule

    def fishing(year: int) -> Managed:
        return Managed(rule.compiled(year), Catch(catches[year]))

    years = list(islice(onwards(run.forecast.first, fishing), len(catches)))
    ssb = floats([year.ssb for year in years])
    ofl = floats([year.limits.ofl.item() for year in years if year.limits])
    return State(
        run=run,
        catch=floats([year.catch for year in years]),
        ssb=ssb,
        depletion=ssb / rule.unfished_ssb,
        ofl=ofl,
        cut=np.array([year.fell_short for year in years]),
        below_threshold=ssb < rule.ssb_threshold * (1 - _FORGIVEN),
        below_target=ssb < rule.ssb_msy * (1 - _FORGIVEN),
        overfishing=floats(list(catches.values())) > ofl * (1 + _FORGIVEN),
    )


def _years(years: Sequence[int]) -> str:
    return (
        words.listed(map(str, years)) if len(years) < 5 else f"{len(years)} years from {years[0]}"
    )
