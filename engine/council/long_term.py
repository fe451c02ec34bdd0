"""The verb `long_term`: what does each F give in the long run, and at what risk?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from engine.base import progress, words
from engine.base.arrays import Floats, floats
from engine.base.compiled import in_parallel
from engine.base.errors import InputError, MissingInputError
from engine.base.kinds import Number
from engine.base.messages import Message, Severity, marked
from engine.base.options import Option, verb
from engine.council.project import SSB_LIMIT
from engine.council.summaries import Summary, statistics_of
from engine.council.yield_curves import Point, Scan, points_of
from engine.dynamics.ensemble import Ensemble, pair_cautions
from engine.dynamics.f_scale import f_scale_of, full_f
from engine.dynamics.past_years import PastYears
from engine.dynamics.recruitment import FROM_THE_PAST
from engine.equilibrium.points import spr_point
from engine.equilibrium.refpoints import by_age_assumptions
from engine.projection.scan import POOLED, YEARS, Scanner
from engine.stock.edits import SettingsEdit
from engine.stock.result import Result
from engine.stock.stock import Stock

HIGHEST_F = Number(above=0, high=100)
F_STEPS = Number(low=2, high=400, whole=True)
USUAL_STEPS = 40
_TIMES_F_40 = 6  # the usual highest F
_NO_YIELD = 1e-6  # of a year's recruits at their heaviest: the last traces of a dying stock
_ROUNDING = 1e-9  # a stock that has settled on its limit is not below it

_Kind = tuple[bool, float | None]  # of scan: whether F has an error, and the trigger


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LongTerm(Result):
    simulations: int
    ssb_limit: float | None
    yield_is: str  # landings or catch
    ensemble: Ensemble | None
    scans: Mapping[str, Scan | None]  # constant, trigger and no_error
    points: Mapping[str, Point | None]

    @property
    def constant(self) -> Scan:
        scan = self.scans["constant"]
        assert scan is not None
        return scan

    def _answer(self) -> dict[str, Any]:
        return {
            "simulations": self.simulations,
            "ssb_limit": self.ssb_limit,
            "yield_is": self.yield_is,
            "ensemble": self.ensemble and _curve_keys(self.ensemble),
            "scans": {name: scan and scan.keys() for name, scan in self.scans.items()},
            "points": self.points,
        }


@verb
def long_term(
    stock: Stock,
    *,
    highest_f: Annotated[
        float | None, Option(HIGHEST_F, "the last F to try; six times F40% if absent")
    ] = None,
    f_steps: Annotated[int, Option(F_STEPS, "equal steps from 0 to the highest F")] = USUAL_STEPS,
    ssb_limit: Annotated[
        float | None,
        Option(SSB_LIMIT, "the SSB whose risk is counted; b_lim, else half the target, if absent"),
    ] = None,
    **settings: object,
) -> LongTerm:
    """Long-term yield and risk at each F, giving Fmsy with its range, Fp05 and Flim.

    Parameters
    ----------
    stock : Stock
        Of one region, with schedules by age and, for the ensemble, past recruits and SSB.

    Returns
    -------
    Result
        Its `to_dict()` has `scans` (yield, SSB and risk by F), the `points` read from them, and
        the `ensemble` of stock-recruit curves.

    References
    ----------
    ICES's EqSim, in the R package msy. docs/methods/strategies.md lists where we depart from it.

    Examples
    --------
    >>> cod = engine.read_stock("sample_stocks/simulated_cod_2024")
    >>> points = engine.long_term(cod, simulations=100).to_dict()["points"]
    >>> points["f_msy_lower"]["full_f"] < points["f_msy"]["full_f"]
    True
    """
    stock = stock.with_settings(**settings)
    refuse_regions(stock)
    run = stock
    if not is_given(stock, "recruitment_model"):
        run = stock.with_settings(recruitment_model="ensemble")
    kinds: dict[str, _Kind] = {"constant": (True, None), "no_error": (False, None)}
    if trigger := stock.settings.msy_btrigger:
        kinds["trigger"] = True, trigger
    target = spr_point(stock)
    limit = ssb_limit or stock.settings.b_lim or (target.ssb / 2 if target and target.ssb else None)
    scanner = Scanner(run, len(kinds) * (f_steps + 1))
    rates, reported_f = _steps(stock, highest_f, f_steps)
    scans: dict[str, Scan | None] = dict.fromkeys(("constant", "trigger", "no_error"))
    scans |= {
        name: Scan(rates, reported_f, *summaries)
        for name, summaries in _scanned(scanner, kinds, rates, limit).items()
    }
    points, missed = points_of(scans, _NO_YIELD * scanner.recruits * stock.biology.weight.max())
    return LongTerm(
        stocks=(stock,),
        cautions=(*_cautions(scanner, points, limit), *missed),
        assumed=tuple(_assumptions(scanner, ssb_limit, limit)),
        seed=stock.settings.seed if scanner.is_random else None,
        simulations=scanner.simulations,
        ssb_limit=limit,
        yield_is="landings" if scanner.past.is_landings else "catch",
        ensemble=scanner.ensemble,
        scans=scans,
        points=points,
    )


def refuse_regions(stock: Stock) -> None:
    if len(stock.axes.regions) > 1:
        raise MissingInputError(
            f"Long-term yield and the testing of strategies need a stock of one region, and "
            f"{stock.name} has {len(stock.axes.regions)}. Give its schedules as one region."
        )


def recruits_ignore_ssb(stock: Stock) -> bool:
    settings = stock.settings
    if settings.recruitment_model == "curve":
        return settings.stock_recruit == "beverton_holt" and settings.steepness == 1
    if settings.recruitment_model == "table":
        return set(stock.tables["recruitment"].labels("kind")) <= {"", "lognormal", *FROM_THE_PAST}
    return settings.recruitment_model not in ("ensemble", "zero")


def is_given(stock: Stock, setting: str) -> bool:
    """Whether the user gave it, and not a reader that derived it from an assessment's forecast."""
    is_typed = any(isinstance(e, SettingsEdit) and setting in e.values for e in stock.edits)
    return setting in stock.given and (is_typed or stock.format == "table")


def _steps(stock: Stock, highest: float | None, steps: int) -> tuple[Floats, Floats | None]:
    """The Fs to try: fully selected, and on the assessment's scale if it has one."""
    scale, biology = f_scale_of(stock), stock.biology

    def reported(rates: Floats) -> Floats:
        assert scale is not None
        if scale.is_linear:
            return rates * scale.at_equilibrium(biology, 1.0)
        return floats([scale.at_equilibrium(biology, f)[0] for f in rates.tolist()])

    is_converted = scale is not None and scale.is_in_force
    if highest is None:
        point, cap = spr_point(stock, 0.4), stock.settings.f_cap
        highest = min(_TIMES_F_40 * point.f, cap) if point and point.f else cap
        highest = reported(floats([highest])).item() if is_converted else highest
    typed = np.linspace(0, highest, steps + 1)
    if scale is None or not is_converted:
        return typed, scale and reported(typed)
    full = full_f(reported, typed, is_linear=scale.is_linear)
    if (reached := reported(full[-1:]).item()) < highest * (1 - 1e-6):
        raise InputError(
            f"[[--highest-f]] cannot be {words.brief(highest)} on the assessment's scale of F, "
            f"which no fishing takes far above {words.brief(reached)}. Enter a lower one."
        )
    return full, typed


def _scanned(
    scanner: Scanner,
    kinds: Mapping[str, _Kind],
    rates: Floats,
    limit: float | None,
) -> dict[str, tuple[Summary, Summary, Floats | None]]:
    """Each scan's yield, SSB and chance of being below the limit, by step."""
    groups = np.array_split(rates, -(-rates.size // scanner.together))
    jobs = [(name, group.tolist()) for name in kinds for group in groups]

    def work(job: tuple[str, list[float]]) -> Floats:
        ssb, yields = scanner.run(job[1], *kinds[job[0]])
        mark = (limit or 0) * (1 - _ROUNDING)
        below = [np.count_nonzero(each < mark) / each.size for each in ssb]
        return np.vstack([statistics_of(yields, 0), statistics_of(ssb, 0), below])

    done = []
    for part in in_parallel(work, jobs):
        done.append(part)
        progress.report(len(done) / len(jobs), f"Fishing for {YEARS} years at each F")
    found, no_paths = {}, np.empty((0, rates.size))
    for name, rows in zip(kinds, np.hsplit(np.hstack(done), len(kinds)), strict=True):
        yields, ssb = (Summary(no_paths, *each) for each in np.split(rows[:-1], 2))
        found[name] = yields, ssb, rows[-1] if limit else None
    return found


def _curve_keys(ensemble: Ensemble) -> dict[str, dict[str, float]]:
    return {
        curve: {"alpha": fit.alpha[0], "beta": fit.beta[0], "sigma": fit.sigma[0], "share": share}
        for (curve, fit), share in zip(
            ensemble.original.items(), ensemble.shares.values(), strict=True
        )
    }


def _cautions(
    scanner: Scanner, points: Mapping[str, Point | None], limit: float | None
) -> Iterator[str]:
    stock, f_msy, f_p05 = scanner.stock, points["f_msy"], points["f_p05"]
    if scanner.ensemble:
        yield from pair_cautions(stock)
    elif recruits_ignore_ssb(stock):
        yield (
            "Recruits do not fall with SSB under this [[recruitment_model]], so no F can collapse "
            "the stock, and Fmsy is only the F of the most yield per recruit."
        )
    if shifted := scanner.past.shifted:
        yield Message(
            f"Without the edit, {_columns(shifted)} would be drawn from past years that are unlike "
            "it. So the change from the unedited result is not the edit's alone, and may even be "
            "the other way. For the edit's own effect, compare two sizes of it.",
            Severity.DECISIVE,
        )
    if limit is None:
        yield "There is no SSB limit, and so no Fp05 or Flim. Set [[b_lim]] or [[ssb_limit]]."
    if f_msy and f_p05 and f_p05.full_f < f_msy.full_f:
        yield Message(
            f"Fp05 ({words.rate(f_p05.f)}) is below Fmsy ({words.rate(f_msy.f)}). ICES would "
            "lower Fmsy to it, to keep the chance of SSB below the limit within 5%.",
            Severity.DECISIVE if stock.settings.rule in (None, "ices") else Severity.WARNING,
        )


def _assumptions(scanner: Scanner, asked: float | None, limit: float | None) -> Iterator[str]:
    stock, past, settings = scanner.stock, scanner.past, scanner.stock.settings
    yield (
        f"Each F is fished for {YEARS} years, of which the last {POOLED} count. The assessment is "
        "imitated by an error in the F applied, and is never refitted."
    )
    if ensemble := scanner.ensemble:
        years = ensemble.pairs.years
        yield (
            f"Each simulation has the best of [[ensemble_curves]] for its own resample of the "
            f"{years.size} recruitments of {years[0]}-{years[-1]} ([[recruitment_model]])."
        )
        if settings.recruitment_sigma:
            yield "[[recruitment_sigma]] is not used: the curves bring their own scatter."
    yield from _drawn(past)
    if asked is None and limit is not None:
        which = "[[b_lim]]" if settings.b_lim else "half the target SSB"
        yield f"The limit is assumed to be {which} ([[ssb_limit]])."
    if not scanner.is_random:
        yield "Nothing is random, so every chance is 0 or 100%."
    yield from by_age_assumptions(stock, "f_cv", "f_phi")


def _drawn(past: PastYears) -> Iterator[str]:
    for what, years, setting in (
        ("Weights, maturity and natural mortality", past.biology, "biology_years"),
        ("Selectivity and any landed shares", past.fishing, "reference_years"),
    ):
        if years:
            period = "-".join(map(str, dict.fromkeys((years[0], years[-1]))))
            yield f"{what} are drawn each year from {period} ([[{setting}]])."
        else:
            yield f"{what} stay as they are."
    if past.edited:
        yield f"What was edited is held at its new values, and not drawn: {_columns(past.edited)}."


def _columns(of_by_year: Sequence[str]) -> str:
    return marked(("at_age." + ("selectivity" if n == "f" else n) for n in of_by_year), ", ")
