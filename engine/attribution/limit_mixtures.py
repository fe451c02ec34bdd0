"""A year's limit from the inputs of two assessments, each group taken from one or the other.

No step of aligning changes either one's limit.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from engine.base.arrays import Floats, floats
from engine.council.forecast import ROUNDING, Forecast
from engine.council.rule import Basis, basis_of
from engine.dynamics.recruitment import CurveRecruits, SteadyRecruits
from engine.projection.fishing import Catch
from engine.projection.population import Dynamics, Population
from engine.projection.simulator import MeanYear, at_mean
from engine.stock.align import Inputs, align
from engine.stock.biology import Biology
from engine.stock.inputs import AXES, in_biology

_SSB_LEVELS = ("ssb_msy", "unfished_ssb", "msy_btrigger", "b_lim")
TARGETS = ("spr_target", "f_msy", *_SSB_LEVELS)
POLICY = ("ofl_cv", "p_star", "ofl_sigma", "ofl_sigma_growth", "f_fraction", "assessment_year")
SETTINGS = (*TARGETS, *POLICY, "unfished_recruitment")
_ALIGNED = tuple(name for name in in_biology() if AXES.get(name))
BIOLOGY = in_biology()


@dataclass(frozen=True, eq=False)
class ProjectedInputs:
    forecast: Forecast
    year: int  # the one before the limit's
    biology: Biology
    inputs: dict[str, Any]  # by name, as they stand at the start of `year`
    f_cap: float  # high enough for its own catch, even if that came of an F beyond the cap


def aligned_inputs(
    base: Forecast, new: Forecast, year: int
) -> tuple[ProjectedInputs, ProjectedInputs]:
    """For the limit of `year`. Refuses two different sets of regions."""
    aligned = align(
        *(each.stock.with_settings(spatial="global", yield_basis="catch") for each in (base, new))
    )
    before, after = (
        _projected_inputs(base, aligned.base, year - 1),
        _projected_inputs(new, aligned.new, year - 1),
    )
    return _spread_like(before, after), _spread_like(after, before)


def _projected_inputs(forecast: Forecast, aligned: Inputs, year: int) -> ProjectedInputs:
    taken = next(islice(forecast.every_year(), year - forecast.bridge.year, None))
    stock, female, axes = forecast.stock, aligned["female_fraction"], aligned.axes
    arrays: dict[str, Any] = {name: aligned[name] for name in _ALIGNED}
    sex_shares = floats([female, 1 - female][: len(axes.sexes)])
    biology = replace(stock.biology, axes=axes, sex_shares=sex_shares, **arrays)
    biology = replace(biology, landed_fraction=None, landings_weight=None)
    # Aligning can leave out the males or change the unit of SSB, and every given SSB must follow.
    own = basis_of(stock)
    basis = Basis(biology.model, biology.recruitment_shares, own.mean_recruitment)
    scale = basis.unfished_per_recruit / own.unfished_per_recruit
    regions = stock.axes.regions
    order = [regions.index(name) if len(regions) > 1 else 0 for name in axes.regions]
    usual = taken.start.dynamics.pattern
    as_fished = taken.regional_f / taken.full_f if taken.full_f else usual
    inputs = {name: getattr(biology, name) for name in BIOLOGY}
    inputs |= {name: getattr(forecast.settings, name) for name in SETTINGS}
    inputs |= {name: inputs[name] and inputs[name] * scale for name in _SSB_LEVELS}
    inputs |= _recruits(taken.start, order, scale) | {
        "numbers": _numbers(taken, biology)[order],
        "pattern": floats([as_fished[order], usual[order]]),
        "mean_recruitment": own.mean_recruitment,
        "catch": taken.catch,
        "assessment_year": getattr(forecast.rule, "assessment_year", None),
        "f_rebuild": forecast.f_rebuild_in(year + 1),
    }
    return ProjectedInputs(
        forecast, year, biology, inputs, max(forecast.settings.f_cap, taken.full_f)
    )


def _numbers(taken: MeanYear, biology: Biology) -> Floats:
    """On the sexes and ages of `biology`, the plus group spread over added ages by its survival."""
    numbers, (_, sexes, ages) = taken.start.at_age[..., 0], biology.axes.shape
    model, f = taken.start.biology.model, np.reshape(taken.regional_f, (-1, 1, 1))
    survived = np.exp(-f * model.selectivity - model.natural_mortality)[..., -1:]
    shares = survived ** np.arange(ages - numbers.shape[-1] + 1)
    shares[..., :-1] *= 1 - survived
    numbers = np.concatenate([numbers[..., :-1], numbers[..., -1:] * shares], axis=-1)
    return numbers if numbers.shape[1] == sexes else numbers * biology.sex_shares[:, None]


def _spread_like(side: ProjectedInputs, other: ProjectedInputs) -> ProjectedInputs:
    """A stock of one region was copied into each of the other's: share its fish as those are."""
    if len(side.forecast.stock.axes.regions) == len(side.biology.axes.regions):
        return side
    theirs = other.inputs["numbers"]
    total, even = theirs.sum(axis=0), np.full(theirs.shape, 1 / len(theirs))
    shares = np.divide(theirs, total, out=even, where=total > 0)
    return replace(side, inputs=side.inputs | {"numbers": side.inputs["numbers"] * shares})


def _recruits(start: Population, order: list[int], scale: float) -> dict[str, Any]:
    """The curve, and the SSBs before `start` whose young are yet to recruit."""
    recruitment, now = start.dynamics.recruitment, start.step
    if not isinstance(recruitment, CurveRecruits):
        return {"curve": None, "earlier_ssb": None}
    curve, earlier = recruitment.curve, {}
    for step in range(1 - recruitment.lag, 0):
        ssb = recruitment.earlier_ssb.get(now + step)
        if ssb is None and now:
            ssb = start.past_ssb[max(now + step, 0)][:, 0]
        if ssb is not None:
            earlier[step] = scale * (ssb[order] if curve.by_region else ssb.sum(keepdims=True))
    return {"curve": curve._replace(steepness=curve.steepness[order]), "earlier_ssb": earlier}


_BESIDE_BIOLOGY = {
    "numbers": ("numbers",),
    "natural_mortality": (),
    "selectivity": ("pattern",),
    "mean_recruitment": ("mean_recruitment", "unfished_recruitment", "curve", "earlier_ssb"),
    "weight": (),
    "maturity": (),
    "current_catch": ("catch",),
    "reference_points": TARGETS,
    "buffer": POLICY,
    "f_rebuild": ("f_rebuild",),
}
GROUPS = {group: (*in_biology(group), *names) for group, names in _BESIDE_BIOLOGY.items()}
_SAME = 1e-12  # relative: what aligning the two may leave


def changed_groups(base: ProjectedInputs, new: ProjectedInputs) -> Iterator[str]:
    for group, names in GROUPS.items():
        if not all(is_same(base.inputs[name], new.inputs[name]) for name in names):
            yield group


def is_same(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return is_same(tuple(one.items()), tuple(other.items()))
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(is_same, one, other))
    if one is None or other is None:
        return one is other
    return np.shape(one) == np.shape(other) and np.allclose(one, other, rtol=_SAME, atol=0)


def mixed_limit(
    base: ProjectedInputs, new: ProjectedInputs, switched: frozenset[str], quantity: str
) -> float:
    """The limit with the groups `switched` from `new`; NaN if the catch before cannot be taken."""
    inputs = base.inputs | {name: new.inputs[name] for group in switched for name in GROUPS[group]}
    biology = replace(base.biology, **{name: inputs[name] for name in BIOLOGY})
    basis = Basis(biology.model, biology.recruitment_shares, inputs["mean_recruitment"])
    settings = replace(base.forecast.settings, **{name: inputs[name] for name in SETTINGS})
    rule = type(base.forecast.rule)(settings, basis)
    cap = max(base.f_cap, new.f_cap) * (1 + ROUNDING)
    as_fished, usual = inputs["pattern"]
    dynamics = Dynamics([biology], as_fished, _recruitment(inputs, biology), cap)
    taken = at_mean(Population.of(dynamics, base.year, inputs["numbers"]), Catch(inputs["catch"]))
    if taken.fell_short:
        return math.nan
    stock = replace(taken.next_start, dynamics=dynamics._replace(pattern=usual))
    if quantity == "ofl":
        return float(stock.at(rule.ofl.prescribed(stock)).catch.item())
    return float(rule.compiled(stock.year, inputs["f_rebuild"]).limits(stock).abc.item())


def _recruitment(inputs: Mapping[str, Any], biology: Biology) -> SteadyRecruits | CurveRecruits:
    if inputs["curve"] is None:
        return SteadyRecruits(inputs["mean_recruitment"] * biology.recruitment_shares)
    return CurveRecruits.of(
        biology, inputs["curve"], inputs["unfished_recruitment"], inputs["earlier_ssb"]
    )
