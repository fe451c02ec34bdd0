"""The verb `trends`: when did the targets move, and which inputs moved them?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

import numpy as np

from engine.attribution.methods import shapley_effects
from engine.attribution.moving_inputs import MovingInputs, yielding
from engine.attribution.quantities import (
    QUANTITIES,
    batch_size,
    checked_quantity,
    labelled,
    layout_of,
    values_of,
    vector,
)
from engine.base import limits, progress
from engine.base.arrays import Floats, Ints, floats
from engine.base.errors import InputError
from engine.base.kinds import Choice, Number
from engine.base.options import Option, verb
from engine.dynamics.per_recruit import F_LIMIT
from engine.equilibrium.points import spr_point
from engine.readers.tables.series import ratio
from engine.stock.align import Inputs, without_rounding
from engine.stock.result import Result
from engine.stock.settings.setting import YEAR, YEARS
from engine.stock.stock import Stock

GROUPS = ("weight", "maturity", "natural_mortality", "selectivity", "mean_recruitment")
WINDOWS = (1, 3, 5, 10)
RECRUITMENT_WINDOW = Number(low=0, high=limits.YEARS, whole=True)
CONSTANT = "An input that the assessment held constant cannot show a trend."
_ROUNDING = 1e-13  # of the quantity: what solving for F leaves

Points = Mapping[str, Floats]  # each figure of a reference point [year]; NaN if it does not exist


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Trends(Result):
    """Arrays run over `years`, with NaN for what does not exist."""

    quantity: str
    window: int
    recruitment_window: int
    base_year: int
    years: Ints
    points: Points
    fixed: Mapping[str, float]  # the point of the stock's own schedules and mean recruitment
    effects: Floats  # [year, group], on the change from the row before
    ratios: Mapping[str, Floats]  # of SSB and F to the moving targets, and to the fixed
    windows: Mapping[int, Points]  # under each averaging window
    environment: Mapping[str, Floats]

    @property
    def values(self) -> Floats:
        return self.points[self.quantity]

    @property
    def base_row(self) -> int:
        return int(np.searchsorted(self.years, self.base_year))

    @property
    def cumulative(self) -> Floats:
        """[year, group], summed outwards from the base year, so that a gap spoils only one side."""
        at = self.base_row
        before = 0.0 - np.cumsum(self.effects[at:0:-1], axis=0)[::-1]
        base = np.full((1, len(GROUPS)), 0 * self.values[at])
        return np.concatenate([before, base, np.cumsum(self.effects[at + 1 :], axis=0)])

    def _answer(self) -> dict[str, Any]:
        columns = {"year": self.years, **self.points, **self.ratios}
        shares = zip(self.effects, self.cumulative, strict=True)
        keys = ("quantity", "window", "recruitment_window", "base_year", "fixed", "environment")
        return {key: getattr(self, key) for key in keys} | {
            "years": [
                _row(columns, at) | {"effects": _by_group(effects), "cumulative": _by_group(sums)}
                for at, (effects, sums) in enumerate(shares)
            ],
            "windows": [{"window": size} | _row(each, -1) for size, each in self.windows.items()],
        }


def _row(columns: Mapping[str, Any], at: int) -> dict[str, Any]:
    return {name: column[at] for name, column in columns.items()}


def _by_group(effects: Floats) -> dict[str, float] | None:
    return None if np.isnan(effects).any() else dict(zip(GROUPS, effects.tolist(), strict=True))


@verb
def trends(
    stock: Stock,
    *,
    quantity: Annotated[
        str | None,
        Option(
            Choice(tuple(QUANTITIES)),
            "what to explain (default msy, or yield_per_recruit if recruitment is unknown)",
        ),
    ] = None,
    window: Annotated[int, Option(YEARS, "how many years' schedules to average")] = 5,
    recruitment_window: Annotated[
        int, Option(RECRUITMENT_WINDOW, "how many years' recruits to average; 0 holds their mean")
    ] = 10,
    base_year: Annotated[
        int | None, Option(YEAR, "the year that changes are counted from (default the first)")
    ] = None,
    **settings: object,
) -> Trends:
    """The reference points of each past year, and each year's change shared among its causes.

    Parameters
    ----------
    stock : Stock
        One assessment, with the table `by_year`.

    Returns
    -------
    Trends
        Its `to_dict()` has a row for each of the `years`: the reference points, the `effects` on
        the change from the year before, their `cumulative` sum, and status against moving and
        fixed targets. Every F is fully selected.

    References
    ----------
    Rago and Rothschild (2023), working paper on changes in biological reference points.
    Shapley (1953), Annals of Mathematics Studies 28: 307-317, doi:10.1515/9781400881970-018.

    Examples
    --------
    >>> whiting = engine.read_stock("sample_stocks/simulated_slowing_growth")
    >>> last = engine.trends(whiting).to_dict()["years"][-1]
    >>> min(last["cumulative"], key=last["cumulative"].get)
    'weight'
    """
    stock = stock.with_settings(**settings)
    stock.table("by_year")
    spr_point(stock)  # refuses a stock that never spawns
    quantity = checked_quantity(quantity, [stock], f_as_input=False)
    moving = MovingInputs(stock, recruitment_window)
    years = _listed_years(moving, window)
    if (base_year := years[0] if base_year is None else base_year) not in years:
        raise InputError(
            f"[[base_year]] cannot be {base_year}, which has no full windows. Enter one of the "
            f"years listed, from {years[0]} to {years[-1]}."
        )
    batch_size(len(years) * 2 ** len(GROUPS), vector(moving.fixed).size, "Use fewer years.")
    inputs = [moving.in_year(year, window) for year in years]
    points, fixed = _points(inputs), _row(_points([moving.fixed]), 0)
    effects = floats([np.full(len(GROUPS), np.nan), *_effects(inputs, quantity)])
    ssb = _on(years, moving.of_history("ssb"))
    f = _on(years, dict(zip(moving.years.tolist(), moving.peak_f, strict=True)))
    ratios = {
        f"{name}_ratio{suffix}": ratio(values, target[key])
        for suffix, target in (("", points), ("_fixed", fixed))
        for name, values, key in (("ssb", ssb, "ssb_msy"), ("f", f, "f_spr"))
    }
    return Trends(
        stocks=(stock,),
        cautions=(*_gaps(stock, years, points[quantity], effects), *moving.cautions(window)),
        assumed=tuple(_assumptions(moving, window)),
        quantity=quantity,
        window=window,
        recruitment_window=recruitment_window,
        base_year=base_year,
        years=np.array(years),
        points=points,
        fixed=fixed,
        effects=effects,
        ratios=ratios,
        windows=dict(_windows(moving, years)),
        environment=_environment(stock, years),
    )


def _listed_years(moving: MovingInputs, window: int) -> list[int]:
    if years := moving.full_years(window):
        return years
    if moving.recruitment_window and not moving.full_years(1):
        raise InputError(
            f"No year of the table by_year ends {moving.recruitment_window} years of known "
            "recruits. Enter a shorter [[recruitment_window]], or 0."
        )
    raise InputError(
        f"No year fills a [[window]] of {window} years: the table by_year has {moving.years.size}, "
        f"from {moving.years[0]} to {moving.years[-1]}. Enter a shorter one."
    )


def _on(years: Sequence[int], by_year: Mapping[int, float]) -> Floats:
    return floats([by_year.get(year, np.nan) for year in years])


def _points(inputs: Sequence[Inputs]) -> dict[str, Floats]:
    vectors, first = floats([vector(yielding(each)) for each in inputs]), inputs[0]
    catch, ssb = (
        values_of(vectors, layout_of([first], name))
        for name in ("yield_per_recruit", "ssb_per_recruit")
    )
    absent = np.full(len(inputs), np.nan)
    recruits = floats([each["mean_recruitment"] for each in inputs])
    recruits = recruits if first.has_recruitment else absent
    f = absent if first.is_independent else values_of(vectors, layout_of([first], "f_spr"))
    return {
        "f_spr": f,
        "yield_per_recruit": catch,
        "ssb_per_recruit": ssb,
        "unfished_ssb_per_recruit": ssb / first["spr_target"],
        "mean_recruitment": recruits,
        "msy": recruits * catch,
        "ssb_msy": recruits * ssb,
    }


def _effects(inputs: Sequence[Inputs], quantity: str) -> Iterator[Floats]:
    """Of each group on each change; NaN if the target is out of reach in any mixture."""
    layout = layout_of(inputs[:1], quantity)
    bits = {group: 1 << at for at, group in enumerate(GROUPS)}
    places = labelled(inputs[0], bits | {"catch_weight": bits["weight"]}, 0)
    subsets = np.arange(2 ** len(GROUPS))[:, None]
    for at, (before, after) in enumerate(pairwise(inputs)):
        progress.report(at / len(inputs), "Sharing out each year's change")
        ends = without_rounding(before, after), before
        # What is landed is the fishery's choice, so it goes with selectivity and not with weight.
        mixtures = (
            np.where(subsets & places, *(vector(yielding(end, fished)) for end in ends))
            for fished in ends
        )
        values = values_of(np.where(subsets & bits["selectivity"], *mixtures), layout)
        effects = shapley_effects(values)
        yield np.where(np.abs(effects) <= _ROUNDING * values.max(), 0.0, effects)


def _windows(moving: MovingInputs, years: Sequence[int]) -> Iterator[tuple[int, Points]]:
    for size in WINDOWS:
        full = set(moving.full_years(size))
        if years[-1] in full:
            shown = [year for year in years if year in full]
            points = _points([moving.in_year(year, size) for year in shown]).items()
            yield size, {k: _on(years, dict(zip(shown, v, strict=True))) for k, v in points}


def _environment(stock: Stock, years: Sequence[int]) -> dict[str, Floats]:
    if (table := stock.tables.get("environment")) is None:
        return {}
    return {
        name: _on(years, dict(zip(table["year"].tolist(), table[name], strict=True)))
        for name in table.value_columns
    }


def _gaps(stock: Stock, years: Sequence[int], values: Floats, effects: Floats) -> Iterator[str]:
    unreached = np.compress(np.isnan(values), years)
    unshared = np.compress(np.isnan(effects[1:, 0]), years[1:])
    if unreached.size:
        yield (
            f"In {', '.join(map(str, unreached))} no F up to {F_LIMIT:g} brings SPR down to the "
            f"[[spr_target]] of {stock.settings.spr_target:g}, so the target is out of reach. No "
            "sum crosses such a year: choose a [[base_year]] on the side that you want to see."
        )
    elif unshared.size:
        yield (
            f"The SPR target is out of reach in a mixture of the inputs of {unshared[0]} and the "
            "year before, so that change cannot be shared out, and no sum crosses it."
        )


def _assumptions(moving: MovingInputs, window: int) -> Iterator[str]:
    stock, recruits = moving.stock, moving.recruitment_window
    if window > 1:
        yield f"A year's schedules are means over the {window} years that end with it."
    if recruits > 1:
        yield f"A year's recruitment is the mean of the {recruits} years that end with it."
    elif not recruits and stock.mean_recruitment is not None:
        yield "Recruitment is held at the stock's mean recruitment in every year."
    if stock.settings.yield_basis == "landings":
        yield "Yield counts landings alone, and the landed fraction is counted with selectivity."
    yield "Every F is fully selected, since an assessment's own scale of F can itself drift."
    yield CONSTANT
    yield from stock.assumed("spr_target", "plus_group", "f_before_spawning", "m_before_spawning")
