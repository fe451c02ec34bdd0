"""A year's limit from the inputs of two assessments, each group taken from one or the other.

No step of aligning changes either one's limit.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, TypeVar, cast

import numpy as np

from engine.attribution.aligned_years import (
    Schedules,
    aligned_schedules,
    as_fished,
    biology_from,
    region_order,
)
from engine.attribution.methods import shapley
from engine.base import progress
from engine.base.arrays import Floats, floats
from engine.council.forecast import ROUNDING, Forecast
from engine.council.rule import Basis, Rule, basis_of
from engine.dynamics.f_scale import FScale, scale_in_force
from engine.dynamics.recruit_table import TableRecruits
from engine.dynamics.recruitment import (
    CurveRecruits,
    ForecastRecruits,
    Recruits,
    RegionalSsb,
    SteadyRecruits,
)
from engine.projection.fishing import Catch
from engine.projection.population import Dynamics, Population
from engine.projection.simulator import MeanYear, at_mean
from engine.readers.tables.series import ratio
from engine.stock.biology import Biology
from engine.stock.inputs import in_biology
from engine.stock.settings import Settings

_OWN_RULE = ("forecast_f", "ramp", "ramp_top", "ramp_bottom")  # read by the rule `assessment` alone
_SSB_LEVELS = ("ssb_msy", "unfished_ssb", "msy_btrigger", "b_lim", "ssb_threshold")
TARGETS = ("spr_target", "f_msy", *_SSB_LEVELS, *_OWN_RULE)
POLICY = ("ofl_cv", "p_star", "ofl_sigma", "ofl_sigma_growth", "f_fraction", "assessment_year")
SETTINGS = (*TARGETS, *POLICY, "unfished_recruitment")
_OF_RECRUITS = ("curve", "earlier_ssb", "lag", "virgin_ssb", "table", "stated", "multipliers")

_BESIDE_BIOLOGY = {
    "numbers": ("numbers", "survivors", "f_cap"),
    "natural_mortality": (),
    "selectivity": ("pattern", "landed_fraction", "allocation", "fixed_f"),
    "mean_recruitment": ("mean_recruitment", "unfished_recruitment", *_OF_RECRUITS),
    "weight": ("landings_weight", "discard_weight"),
    "maturity": (),
    "current_catch": ("catch",),
    "reference_points": (*TARGETS, "f_scale"),
    "buffer": (*POLICY, "buffers"),
    "f_rebuild": ("f_rebuild",),
}
GROUPS = {group: (*in_biology(group), *names) for group, names in _BESIDE_BIOLOGY.items()}
Made = TypeVar("Made")
_SAME = 1e-12  # relative: what aligning the two may leave


@dataclass(frozen=True, eq=False)
class ProjectedInputs:
    """`inputs` stand at the start of `year`. Each of the `schedules` is there a tuple: that of
    the reference points, then one for each year from `year` on."""

    forecast: Forecast
    year: int  # the one before the limit's
    schedules: tuple[str, ...]
    inputs: dict[str, Any]
    _made: dict[tuple[object, ...], Any] = field(default_factory=dict)  # shared by its changes

    def changed(self, **inputs: Any) -> "ProjectedInputs":
        return replace(self, inputs=self.inputs | inputs)

    @property
    def biologies(self) -> list[Biology]:
        def make(*schedules: Sequence[Any]) -> list[Biology]:
            by_year = zip(*schedules, strict=True)
            return [biology_from(dict(zip(self.schedules, y, strict=True))) for y in by_year]

        return self._once(make, *(self.inputs[name] for name in self.schedules))

    @property
    def rule(self) -> Rule:
        own = self.forecast

        def settings_of(*values: Any) -> Settings:
            return replace(own.settings, **dict(zip(SETTINGS, values, strict=True)))

        def make(settings: Settings, usual: Biology, recruits: float, scale: Any, by: Any) -> Rule:
            basis = Basis(usual.model, usual.recruitment_shares, recruits, scale and (scale, usual))
            return type(own.rule)(settings, basis, by)

        settings = self._once(settings_of, *(self.inputs[name] for name in SETTINGS))
        rest = (self.inputs[name] for name in ("mean_recruitment", "f_scale", "buffers"))
        return self._once(make, settings, self.biologies[0], *rest)

    def _once(self, make: Callable[..., Made], *parts: Any) -> Made:
        """Most mixtures share their schedules and their rule with another."""
        key = (make.__code__, *map(id, parts))
        if key not in self._made:
            self._made[key] = make(*parts), parts  # which are kept, so that no id is used again
        return cast(Made, self._made[key][0])

    def with_numbers(self, numbers: Floats) -> "ProjectedInputs":
        """Next year's estimated survivors follow their year classes."""
        survivors = self.inputs["survivors"]
        if survivors is not None:
            survivors = survivors * ratio(_older(numbers), _older(self.inputs["numbers"]), 1.0)
        return self.changed(numbers=numbers, survivors=survivors)


def _older(numbers: Floats) -> Floats:
    """The total at each age a year on, had none died or been born."""
    by_age = numbers.sum(axis=(0, 1))
    older = np.append(0.0, by_age[:-1])
    older[-1] += by_age[-1]
    return older


def aligned_inputs(
    forecasts: Sequence[Forecast], years: Sequence[MeanYear]
) -> tuple[ProjectedInputs, ProjectedInputs]:
    """Each forecast as it runs one of `years`, which is that before the limit's.

    Refuses two different sets of regions.
    """
    stocks, looks_ahead = [each.stock for each in forecasts], forecasts[0].rule.abc
    later = (1, 2) if looks_ahead and looks_ahead.ssb_floor else (1,)
    own = (
        [stock.biology, as_fished(year), *(_biology_after(year.start, step) for step in later)]
        for stock, year in zip(stocks, years, strict=True)
    )
    schedules = zip(*(aligned_schedules(stocks, p) for p in zip(*own, strict=True)), strict=True)
    before, after = map(_projected_inputs, forecasts, years, schedules)
    return _spread_like(before, after), _spread_like(after, before)


def _biology_after(start: Population, years: int) -> Biology:
    return replace(start, step=start.step + years).biology


def _projected_inputs(
    forecast: Forecast, taken: MeanYear, schedules: Sequence[Schedules]
) -> ProjectedInputs:
    stock, start, biology = forecast.stock, taken.start, biology_from(schedules[0])
    # Aligning can leave out the males or change the unit of SSB, and every given SSB must follow.
    own = basis_of(stock)
    basis = Basis(biology.model, biology.recruitment_shares, own.mean_recruitment)
    scale = basis.unfished_per_recruit / own.unfished_per_recruit
    order, usual = region_order(stock, biology.axes.regions), start.dynamics.pattern
    fished = taken.regional_f / taken.full_f if taken.full_f else usual
    inputs: dict[str, Any] = {name: tuple(s[name] for s in schedules) for name in schedules[0]}
    inputs |= {name: getattr(forecast.settings, name) for name in SETTINGS}
    inputs["buffers"] = _buffers(forecast, start.year + 1)
    if forecast.settings.rule != "assessment":
        inputs |= dict.fromkeys(_OWN_RULE) | {"buffers": {}}
    for name in (*_SSB_LEVELS, "ramp_top", "ramp_bottom"):
        inputs[name] = inputs[name] and inputs[name] * scale
    numbers, survivors = (
        None if each is None else _numbers(each[..., 0], taken, biology)[order]
        for each in (start.at_age, start.survivors)
    )
    inputs |= _recruits(forecast, start, order, scale) | {
        "numbers": numbers,
        "survivors": survivors,
        # High enough for its own catch, even if that came of an F beyond the cap.
        "f_cap": forecast.settings.f_cap * max(1.0, taken.full_f / start.f_cap),
        "pattern": floats([fished[order], usual[order]]),
        "mean_recruitment": own.mean_recruitment,
        "catch": taken.catch,
        "assessment_year": getattr(forecast.rule, "assessment_year", None),
        "f_scale": _f_scale(scale_in_force(stock), len(stock.axes.ages), len(biology.axes.ages)),
        "f_rebuild": forecast.f_rebuild_in(start.year + 1),
    }
    return ProjectedInputs(forecast, start.year, tuple(schedules[0]), inputs)


def _buffers(forecast: Forecast, year: int) -> dict[str, dict[int, float]]:
    """Those that hold in `year`."""
    years = range(year, forecast.bridge.year, -1)
    return {
        column: {year: next((by_year[each] for each in years if each in by_year), 1.0)}
        for column, by_year in forecast.rule.buffers.items()
    }


def _f_scale(scale: FScale | None, own_ages: int, ages: int) -> FScale | None:
    """A plus group that has been spread counts once in a plain mean, and whole in any other."""
    if scale is None or scale.ages.stop < own_ages:
        return scale
    last = own_ages if scale.basis == "mean" else ages
    return scale._replace(ages=slice(scale.ages.start, last))


def _numbers(numbers: Floats, taken: MeanYear, biology: Biology) -> Floats:
    """On the sexes and ages of `biology`, the plus group spread over added ages by its survival."""
    (_, sexes, ages), own = biology.axes.shape, taken.start.biology
    f = np.einsum("kr,krsa->rsa", taken.fleet_f, own.selectivity)
    survived = np.exp(-f - own.natural_mortality)[..., -1:]
    shares = survived ** np.arange(ages - numbers.shape[-1] + 1)
    shares[..., :-1] *= 1 - survived
    numbers = np.concatenate([numbers[..., :-1], numbers[..., -1:] * shares], axis=-1)
    return numbers if numbers.shape[1] == sexes else numbers * biology.sex_shares[:, None]


def _spread_like(side: ProjectedInputs, other: ProjectedInputs) -> ProjectedInputs:
    """A stock of one region was copied into each of the other's: share its fish as those are."""
    theirs, survivors = other.inputs["numbers"], side.inputs["survivors"]
    if len(side.forecast.stock.axes.regions) == len(theirs):
        return side
    return side.changed(
        numbers=side.inputs["numbers"] * ratio(theirs, theirs.sum(axis=0), 1 / len(theirs)),
        survivors=None if survivors is None else survivors / len(theirs),
    )


@dataclass(frozen=True, eq=False)
class _FromTable:
    """An assessment's own table of recruits, taken up at `start` on the aligned stock's SSB."""

    table: TableRecruits
    start: Population
    ssb_scale: float
    shares: Floats  # [region]
    cautions = ()

    @property
    def lag(self) -> int:
        return self.table.lag

    def of_simulations(self, step: int, ssb: RegionalSsb, luck: Floats | None = None) -> Floats:
        assert isinstance(ssb, Mapping)
        now = self.start.step
        seen = self.start.past_ssb | {now + at: each / self.ssb_scale for at, each in ssb.items()}
        return np.outer(self.shares, self.table.of_simulations(now + step, seen).sum(axis=0))


def _recruits(
    forecast: Forecast, start: Population, order: list[int], scale: float
) -> dict[str, Any]:
    """The model, what is stated of the next two years, and the SSBs whose young are yet to come."""
    model, now = start.dynamics.recruitment, start.step
    found: dict[str, Any] = dict.fromkeys(_OF_RECRUITS) | {"stated": {}, "multipliers": {}}
    if isinstance(model, ForecastRecruits):
        steps = [step for step in (1, 2) if now + step in model.stated]
        found["stated"] = {step: model.stated[now + step].sum() for step in steps}
        found["multipliers"] = {step: model.multipliers.get(now + step, 1.0) for step in (1, 2)}
        model = model.model
    if isinstance(model, TableRecruits):
        return found | {"table": _FromTable(model, start, scale, model.shares)}
    if not isinstance(model, CurveRecruits):
        return found
    curve, earlier, virgin = model.curve, {}, forecast.settings.virgin_ssb
    for step in range(1 - model.lag, 0):
        ssb = model.earlier_ssb.get(now + step)
        if ssb is None and now:
            ssb = start.past_ssb[max(now + step, 0)][:, 0]
        if ssb is not None:
            earlier[step] = scale * (ssb[order] if curve.by_region else ssb.sum(keepdims=True))
    return found | {
        "curve": curve._replace(steepness=curve.steepness[order]),
        "earlier_ssb": earlier,
        "lag": model.lag,
        "virgin_ssb": virgin and virgin * scale,
    }


def changed_groups(base: ProjectedInputs, new: ProjectedInputs) -> Iterator[str]:
    for group, names in GROUPS.items():
        if not all(is_same(base.inputs[name], new.inputs[name]) for name in names):
            yield group


def is_same(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return is_same(tuple(one.items()), tuple(other.items()))
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(is_same, one, other))
    if not all(isinstance(each, float | np.ndarray) for each in (one, other)):
        return one is other if one is None or other is None else bool(one == other)
    return np.shape(one) == np.shape(other) and np.allclose(one, other, rtol=_SAME, atol=0)


def effects_between(
    base: ProjectedInputs, new: ProjectedInputs, quantity: str, *, cuts: bool = False
) -> dict[str, float]:
    """Each group's Shapley effect on the limit."""
    changed, done = list(changed_groups(base, new)), count()

    def limit(switched: frozenset[str]) -> float:
        progress.report(next(done) / 2 ** len(changed), "Mixing the two assessments")
        taken = {name: new.inputs[name] for group in switched for name in GROUPS[group]}
        return limit_from(base.changed(**taken), quantity, cuts=cuts)

    return dict.fromkeys(GROUPS, 0.0) | (shapley(limit, changed) if changed else {})


def limit_from(side: ProjectedInputs, quantity: str, *, cuts: bool = False) -> float:
    """A catch before it that is beyond `f_cap` is cut to that, or without `cuts` gives NaN."""
    inputs, rule, (usual, *years) = side.inputs, side.rule, side.biologies
    (fished, pattern), cap = inputs["pattern"], inputs["f_cap"] * (1 + ROUNDING)
    dynamics = Dynamics(years, fished, _recruitment(inputs, usual), cap, inputs["f_scale"])
    start = Population.of(dynamics, side.year, inputs["numbers"])
    if inputs["survivors"] is not None:
        start.survivors = inputs["survivors"][..., None]
    taken = at_mean(start, Catch(inputs["catch"]))
    if taken.fell_short and not cuts:
        return math.nan
    stock = replace(taken.next_start, dynamics=dynamics._replace(pattern=pattern))
    if quantity == "ofl":
        return float(stock.at(rule.ofl.prescribed(stock)).catch.item())
    return float(rule.compiled(stock.year, inputs["f_rebuild"]).limits(stock).abc.item())


def _recruitment(inputs: Mapping[str, Any], biology: Biology) -> Recruits:
    shares = biology.recruitment_shares
    model: Recruits = SteadyRecruits(inputs["mean_recruitment"] * shares)
    if inputs["table"] is not None:
        model = replace(inputs["table"], shares=shares)
    elif inputs["curve"] is not None:
        names = ("curve", "unfished_recruitment", "earlier_ssb", "lag", "virgin_ssb")
        model = CurveRecruits.of(biology, *(inputs[name] for name in names))
    stated = {step: recruits * shares for step, recruits in inputs["stated"].items()}
    return ForecastRecruits(model, stated, inputs["multipliers"], luck_multiplies=False)
