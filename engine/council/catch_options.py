"""The verb `catch_options`: what if we catch X?"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np

from engine.base import limits, progress, words
from engine.base.errors import InputError, quoted
from engine.base.kinds import Number
from engine.base.messages import Message, Severity, marked
from engine.base.options import Option, verb
from engine.council import notes
from engine.council.basis_notes import adjustments, start_cautions, typed_f_cautions
from engine.council.forecast import Forecast, as_stated, rule_of
from engine.council.option_targets import TableYear, Target, TargetKind, TwoYears, repeating
from engine.council.rule import Rule
from engine.council.rules import title_of
from engine.council.stated import Stated
from engine.dynamics.f_scale import has_basis
from engine.equilibrium.refpoints import by_age_assumptions
from engine.projection.control_rule import Ramp, TargetF
from engine.projection.fishing import ByFleet, Fishing, Managed, Prescribed, Rate
from engine.projection.last_year import last_year, terminal_fishing
from engine.projection.simulator import MeanYear, as_assessed
from engine.projection.start import biomass_of, thousands_mark
from engine.stock.result import Result, plain
from engine.stock.settings.council import INDEX_RULE_NAMES
from engine.stock.stock import Stock

MOST_OPTIONS = 50
YEAR = Number(low=1, high=9999, whole=True)
OFFICIAL_FS = ("f_msy", "f_msy_lower", "f_msy_upper", "f_pa", "f_lim")
OFFICIAL_SSBS = ("b_lim", "b_pa", "msy_btrigger")

_OF_ADVICE_IN_FORCE = {"rollover": 1.0, "minus_15": 0.85, "plus_15": 1.15}
_MOST_YEARS_AHEAD = 100
_CURVE_POINTS = 21
_YEAR = Option(YEAR, "the year of the table; by default the first whose catch is open")
_OPTIONS = Option(
    TargetKind(), "a further row, such as catch=5000 or Industry:f=0.25", each="option"
)


@dataclass(frozen=True, slots=True)
class Removed:
    """What the stock, or one fleet, loses in a year. Each F is on the scale in force."""

    catch: float
    landings: float
    discards: float
    f: float
    f_landings: float
    f_discards: float


@dataclass(frozen=True, slots=True)
class FishedYear:
    year: int
    recruits: float
    ssb: float
    total: Removed
    fleets: Mapping[str, Removed]  # empty if there is only one

    def keys(self) -> dict[str, Any]:
        """As JSON has them."""
        fleets = [{"fleet": name} | plain(part) for name, part in self.fleets.items()]
        return {**plain(self.total), "ssb": self.ssb, "fleets": fleets or None}


@dataclass(frozen=True, slots=True)
class OptionRow:
    name: str
    reached: bool
    fished: FishedYear
    next_ssb: float
    advice_change: float | None
    asked: Target | None  # None for a standard row

    @property
    def ssb_change(self) -> float | None:
        return self.next_ssb / self.fished.ssb - 1 if self.fished.ssb else None

    def keys(self) -> dict[str, Any]:
        """As JSON has them."""
        changes = {
            name: getattr(self, name) for name in ("next_ssb", "ssb_change", "advice_change")
        }
        return {"name": self.name, "reached": self.reached} | self.fished.keys() | changes


class Earlier(NamedTuple):
    fished: FishedYear
    source: str  # fitted, assumed, expected, stated, fixed or status_quo


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CatchOptions(Result):
    rule: Rule | None
    table_year: TableYear
    before: tuple[Earlier, ...]
    options: tuple[OptionRow, ...]

    @property
    def year(self) -> int:
        return self.table_year.start.year

    @property
    def recruits(self) -> float:
        return self.options[0].fished.recruits

    def row(self, name: str) -> OptionRow | None:
        """One of the standard rows."""
        return next((row for row in self.options if row.name == name and not row.asked), None)

    @cached_property
    def curve(self) -> tuple[list[float], list[float]]:
        """Catches from none to a little past the largest row's, and the SSB that each leaves."""
        most = max(row.fished.total.f for row in self.options if row.reached) or 0.1
        top = float(self.table_year.start.full_f(most).max())
        runs = [self.table_year.at(f) for f in np.linspace(0, 1.1 * top, _CURVE_POINTS)]
        return [run.year.catch for run in runs], [run.next_year.ssb for run in runs]

    def _answer(self) -> dict[str, Any]:
        years = (each.fished for each in self.before)
        return {
            "year": self.year,
            "recruits": self.recruits,
            "before": [{"year": y.year, "recruits": y.recruits} | y.keys() for y in years],
            "options": [row.keys() for row in self.options],
        }


@verb
def catch_options(
    stock: Stock,
    *,
    year: Annotated[int | None, _YEAR] = None,
    options: Annotated[Iterable[Any], _OPTIONS] = (),
    **settings: object,
) -> CatchOptions:
    """The catch, landings, discards, F and next year's SSB of each way to fish one year.

    Parameters
    ----------
    stock : Stock
        With schedules and numbers at age (thousands). It needs no rule.

    Returns
    -------
    CatchOptions
        Its `to_dict()` has `year`, `recruits`, the years `before`, and the rows `options`, with
        catches and SSB in the stock's unit and every F on the scale in force.

    References
    ----------
    The table of catch scenarios in ICES's advice sheets: see docs/methods/catch_options.md.

    Examples
    --------
    >>> megrim = engine.read_stock("sample_stocks/simulated_ices")
    >>> table = engine.catch_options(megrim, options=["Industry:catch=15000"]).to_dict()
    >>> table["year"], table["options"][-1]["name"], round(table["options"][-1]["catch"])
    (2026, 'Industry', 15000)
    """
    stock, asked = stock.with_settings(**settings), tuple(options)
    limits.within(len(asked), MOST_OPTIONS, "options", "Ask for fewer at a time.")
    before = list(_years_before(stock, _year_of_table(stock, year)))
    is_by_age = stock.settings.rule not in (None, *INDEX_RULE_NAMES)
    rule, table = rule_of(stock) if is_by_age else None, TableYear(before[-1][0])
    standard = dict(_standard_rows(stock, rule, table, [run for run, _ in before]))
    counts = Counter([*standard, *(target.name for target in asked)])
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise InputError(f"The name {quoted(repeated[0])} is repeated. Give each row its own.")
    rows: list[OptionRow] = []
    for name, aim in [*standard.items(), *((target.name, target) for target in asked)]:
        progress.report(len(rows) / len(counts), "Finding each row's F")
        run, reached = table.meeting(aim) if isinstance(aim, Target) else (table.fished(aim), True)
        own = aim if isinstance(aim, Target) and name not in standard else None
        rows.append(_row(stock, name, run, own, reached=reached and not run.year.fell_short))
    assumed = tuple(_assumptions(stock, rule, before))
    grave = (said for said in assumed if Message(said).severity == Severity.DECISIVE)
    return CatchOptions(
        stocks=(stock,),
        cautions=(*_cautions(stock, rule, [run for run, _ in before], rows), *grave),
        assumed=assumed,
        rule=rule,
        table_year=table,
        before=tuple(Earlier(_figures(run), source) for run, source in before),
        options=tuple(rows),
    )


def _year_of_table(stock: Stock, given: int | None) -> int:
    settings, last = stock.settings, stock.terminal_year
    year = given or 1 + max(
        settings.assessment_year or 0, last + len(settings.expected_catch or ())
    )
    if year <= last:
        raise InputError(f"[[--year]] must be after the terminal year, {last}, and is {year}.")
    remedy = "Check [[--year]], [[assessment_year]] and [[terminal_year]]."
    limits.within(year - last, _MOST_YEARS_AHEAD, f"years from {last} to {year}", remedy)
    return year


def _years_before(stock: Stock, year: int) -> Iterator[tuple[MeanYear, str]]:
    """From the terminal year, each with the source of its fishing."""
    run = as_stated(stock, as_assessed(stock), terminal_fishing(stock), "current_catch")
    yield run, "fitted" if last_year(stock).is_fitted else "assumed"
    stated = Stated(stock)
    for between in range(stock.terminal_year + 1, year):
        fishing, source = stated.instead(between) or repeating(run), "status_quo"
        if between in stated.partly:
            fishing, source = ByFleet(stated.partly[between], fishing), "stated"
        elif between in stated.years:
            source = "expected" if between in stated.expected else "stated"
        elif stated.fixed:
            source = "fixed"
        setting = "expected_catch" if source == "expected" else None
        yield (run := as_stated(stock, run.next_start, fishing, setting)), source


def _standard_rows(
    stock: Stock, rule: Rule | None, table: TableYear, before: Sequence[MeanYear]
) -> Iterator[tuple[str, Target | Fishing]]:
    settings, start = stock.settings, table.start
    if rule:
        advised = Managed(rule.compiled(start.year, _f_rebuild(stock, before)))
        yield "advice", advised
        if settings.rule == "ices" and settings.f_msy_lower is not None:
            lower = TargetF(settings.f_msy_lower, Ramp(rule.ssb_msy, 0.0), is_typed=True)
            most = advised.effort(start).f.max()
            yield "advice_lower", Rate(min(lower.on_ramp(start).item(), most))
    yield "zero", Rate(0.0)
    if rule and settings.f_msy is None:
        yield "f_msy", Prescribed(rule.at_f_msy())
    for name in OFFICIAL_FS:
        if (f := getattr(settings, name)) is not None:
            yield name, Target("f", f)
    yield "status_quo", repeating(table.before)
    for name in OFFICIAL_SSBS:
        if (ssb := getattr(settings, name)) is not None:
            yield name, Target("ssb", ssb)
    yield "stable_ssb", Target("stable_ssb")
    if settings.previous_advice is not None:
        for name, times in _OF_ADVICE_IN_FORCE.items():
            yield name, Target("catch", times * settings.previous_advice)


def _f_rebuild(stock: Stock, before: Sequence[MeanYear]) -> float | None:
    """The cap on the advice of a rebuilding plan that starts after these same years."""
    if stock.settings.rebuild_by is None:
        return None
    same = stock.with_settings(expected_catch=[run.catch for run in before[1:]])
    return Forecast(same).f_rebuild_in(before[-1].start.year + 1)


def _row(
    stock: Stock, name: str, run: TwoYears, asked: Target | None, *, reached: bool
) -> OptionRow:
    in_force = stock.settings.previous_advice
    change = run.year.catch / in_force - 1 if in_force else None
    return OptionRow(name, reached, _figures(run.year), run.next_year.ssb, change, asked)


def _figures(run: MeanYear) -> FishedYear:
    """A part of F is its share of F summed over the scale's ages, where F is highest."""
    biology, scale = run.start.biology, run.start.dynamics.scale
    region, ages = run.fished.f.argmax(), scale.ages if scale else slice(None)
    killed = run.fleet_f[:, region, None, None] * biology.selectivity[:, region, :, ages]
    kept = 1.0 if biology.landed_fraction is None else biology.landed_fraction[:, region, :, ages]
    per_f = run.f / killed.sum() if killed.any() else 0.0
    f, f_landed = (per_f * part.sum(axis=(1, 2)) for part in (killed, killed * kept))

    def removed(catch: float, landings: float, f: float, f_discards: float) -> Removed:
        landings = min(landings, catch) if np.isclose(landings, catch, 1e-9, 0) else landings
        return Removed(catch, landings, catch - landings, f, f - f_discards, f_discards)

    columns = (run.fleet_catch, run.fleet_landings, f, f - f_landed)
    parts = map(removed, *(column.tolist() for column in columns))
    fleets = dict(zip(biology.axes.fleets, parts, strict=True)) if len(f) > 1 else {}
    total = removed(run.catch, run.landings, run.f, float((f - f_landed).sum()))
    return FishedYear(run.start.year, run.recruits, run.ssb, total, fleets)


def _cautions(
    stock: Stock, rule: Rule | None, before: Sequence[MeanYear], rows: Sequence[OptionRow]
) -> Iterator[str]:
    settings, start, year = stock.settings, before[0].start, rows[0].fished.year
    yield from map(_unreached, (row for row in rows if not row.reached))
    if rule:
        yield from notes.target_cautions(stock, rule)
        yield from rule.cautions(stock, [year], [*(run.ssb for run in before), rows[0].fished.ssb])
    elif settings.rule:
        yield f"The {title_of(settings.rule)} rule uses no numbers at age, so it has no row here."
    if rule and settings.rule == "assessment" and settings.forecast_f is not None:
        yield "The first row is the file's forecast, at an F ([[forecast_f]]) that is no target's."
    has_typed_f = any(row.asked and row.asked.kind == "f" and row.asked.value for row in rows)
    on_our_scale = [None, 0, *map(stock.official.get, stock.recomputed)]  # a reader checked these
    typed = [n for n in (*OFFICIAL_FS, "fixed_f") if getattr(settings, n) not in on_our_scale]
    if has_basis(settings):
        yield from typed_f_cautions(stock, has_typed_f)
    elif typed or has_typed_f:
        whose = f"that of {marked(typed, ', ')}" if typed else "that of an added row"
        yield (
            f"The stock does not say how its assessment reports F, so {whose} is taken as fully "
            "selected. An official F is often a mean over ages: if so, set [[f_ages]]."
        )
    yield from (*start.dynamics.recruitment.cautions, *start_cautions(stock))
    biomass = biomass_of(stock, start.numbers[..., 0])
    yield from thousands_mark("[[expected_catch]]", settings.expected_catch or (), biomass)
    if short := [str(run.start.year) for run in before if run.fell_short]:
        yield f"The catch of {words.listed(short)} is cut to what [[f_cap]] allows."
    if any(row.fished.total.discards < 0 for row in rows):
        yield "Landings outweigh the catch. Check [[at_age.landings_weight]] against the catch's."


def _unreached(row: OptionRow) -> str:
    name = quoted(row.name) if row.asked else f"[[{row.name}]]"
    end = f"the nearest F, {words.rate(row.fished.total.f)}" if row.fished.total.f else "no fishing"
    return f"No F from 0 to [[f_cap]] meets the row {name}, so it shows {end}."


def _assumptions(
    stock: Stock, rule: Rule | None, before: Sequence[tuple[MeanYear, str]]
) -> Iterator[str]:
    year = before[-1][0].start.year + 1
    for run, source in before:
        if source == "assumed":
            catch = words.amount(run.catch, stock.unit)
            yield f"The {run.start.year} catch of {catch} is assumed, and all rows rest on it."
    if repeated := [run for run, source in before if source == "status_quo"]:
        elsewhere = " Catch advice assumes the whole limit instead, so its figure differs."
        yield Message(
            f"From {repeated[0].start.year} until {year}, F stays at {words.rate(repeated[0].f)}."
            f"{elsewhere * bool(rule)} If the catch is known, set [[expected_catch]].",
            Severity.DECISIVE if rule else Severity.NOTE,
        )
    yield f"Each row holds its F in {year} and {year + 1}. Nothing is random."
    if "terminal_year" not in stock.given:
        yield f"Numbers at age are taken as of year {stock.terminal_year} ([[terminal_year]])."
    if len(stock.axes.regions) > 1:
        yield (
            "A given F is the same in all regions. A catch is shared among them as the fleets' Fs "
            "are, and the F shown is the hardest-fished region's."
        )
    yield from (*stock.assumptions, *adjustments(stock))
    yield from rule.assumptions(stock) if rule else ()
    yield from by_age_assumptions(stock, *(rule.controls if rule else ()))
