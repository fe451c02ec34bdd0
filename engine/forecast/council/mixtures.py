"""A year's limit from the inputs of two assessments, each group taken from one or the other."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from engine.arrays import Floats, floats
from engine.equilibrium.per_recruit import equilibrium
from engine.forecast.council.basis import Basis
from engine.forecast.council.outlook import Outlook, limits_of
from engine.forecast.council.season import ROUNDING, Dynamics, Season
from engine.forecast.recruitment import CurveRecruits, SteadyRecruits
from engine.stock.model import Model

_TARGETS = ("spr_target", "f_msy", "ssb_msy", "unfished_ssb", "msy_btrigger", "b_lim")
_POLICY = ("ofl_cv", "p_star", "ofl_sigma", "ofl_sigma_growth", "f_fraction", "assessment_year")
_RECRUITS = ("mean_recruitment", "unfished_recruitment", "recruitment_shares", "sex_shares")
GROUPS = {
    "numbers": ("numbers", "movement"),
    "natural_mortality": ("natural_mortality", "plus_group"),
    "selectivity": ("selectivity", "pattern"),
    "mean_recruitment": (*_RECRUITS, "curve", "earlier_ssb"),
    "weight": ("weight", "catch_weight"),
    "maturity": ("maturity", "f_before_spawning", "m_before_spawning"),
    "current_catch": ("catch",),
    "reference_points": _TARGETS,
    "buffer": _POLICY,
    "f_rebuild": ("f_rebuild",),
}
_SETTINGS = (*_TARGETS, *_POLICY, "unfished_recruitment")
_BY_AGE = ("natural_mortality", "selectivity", "weight", "catch_weight", "maturity")

Inputs = dict[str, Any]  # by the names in GROUPS, as they stand at the start of the year before


@dataclass(frozen=True, eq=False)
class Side:
    """One assessment, run forward on its own terms to the year before the limit's."""

    outlook: Outlook
    season: Season
    inputs: Inputs
    highest_f: float
    survival: Floats  # [region, sex]: of the last age in that year


def side_of(outlook: Outlook, year: int) -> Side:
    season, taken = next(islice(outlook.seasons(), year - 1 - outlook.bridge.year, None))
    biology, dynamics, highest = outlook.stock.biology, season.dynamics, taken.highest_f
    f = np.broadcast_to(taken.f, dynamics.pattern.shape)
    named = (*_BY_AGE, "movement", "plus_group", "f_before_spawning", "m_before_spawning")
    inputs = {name: getattr(biology, name) for name in (*named, *_RECRUITS[2:])}
    inputs |= {name: getattr(outlook.settings, name) for name in _SETTINGS}
    inputs |= _recruits(dynamics.recruitment, season) | {
        "numbers": season.numbers,
        "selectivity": biology.fleet_selectivity,
        "pattern": floats([f / highest if highest else dynamics.pattern, dynamics.pattern]),
        "mean_recruitment": outlook.stock.mean_recruitment,
        "catch": taken.outcome.catch,
        "assessment_year": getattr(outlook.rule, "assessment_year", None),
        "f_rebuild": outlook.cap_in(year),
    }
    model = dynamics.model
    z = f[:, None] * model.selectivity[..., -1] + model.natural_mortality[..., -1]
    return Side(outlook, season, inputs, highest, np.exp(-z))


def _recruits(recruitment: SteadyRecruits | CurveRecruits, season: Season) -> Inputs:
    """The curve, and the SSBs before `season` whose young are yet to recruit."""
    if isinstance(recruitment, SteadyRecruits):
        return {"curve": None, "earlier_ssb": None}
    now, earlier = len(season.past_ssb), {}
    for step in range(1 - recruitment.lag, 0):
        if now + step in recruitment.earlier_ssb:
            earlier[step] = recruitment.earlier_ssb[now + step]
        elif now:
            earlier[step] = season.past_ssb[max(now + step, 0)]
    return {"curve": recruitment.curve, "earlier_ssb": earlier}


def with_ages(side: Side, ages: int) -> Side:
    """The last row repeated up to `ages` rows, and the plus group spread over the new ones."""
    inputs, added = dict(side.inputs), ages - side.season.numbers.shape[-1]
    rows = np.minimum(np.arange(ages), ages - added - 1)
    inputs |= {name: inputs[name][..., rows] for name in _BY_AGE}
    inputs["movement"] = inputs["movement"][:, rows]
    survived = side.survival[..., None]
    shares = survived ** np.arange(added + 1)
    shares[..., :-1] *= 1 - survived
    numbers = inputs["numbers"]
    inputs["numbers"] = np.concatenate([numbers[..., :-1], numbers[..., -1:] * shares], axis=-1)
    return replace(side, inputs=inputs)


def with_fleets(side: Side, order: list[int]) -> Side:
    reordered = {name: side.inputs[name][order] for name in ("selectivity", "catch_weight")}
    return replace(side, inputs=side.inputs | reordered)


def as_one_fleet(side: Side) -> Side:
    """The same F and catch at age, for comparing with an assessment that has other fleets."""
    by_fleet, weights = side.inputs["selectivity"], side.inputs["catch_weight"]
    total = by_fleet.sum(axis=0, keepdims=True)
    caught = (by_fleet * weights).sum(axis=0, keepdims=True)
    weight = np.divide(caught, total, out=weights.mean(axis=0, keepdims=True), where=total > 0)
    return replace(side, inputs=side.inputs | {"selectivity": total, "catch_weight": weight})


def changed_groups(base: Side, new: Side) -> Iterator[str]:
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
    return bool(np.array_equal(one, other))


def mixed_limit(base: Side, new: Side, switched: frozenset[str], quantity: str) -> float:
    """The limit with the groups `switched` from `new`; NaN if the catch before cannot be taken."""
    inputs = base.inputs | {name: new.inputs[name] for group in switched for name in GROUPS[group]}
    model, outlook = _model(inputs), base.outlook
    basis = Basis(model, inputs["recruitment_shares"], inputs["mean_recruitment"])
    settings = replace(outlook.settings, **{name: inputs[name] for name in _SETTINGS})
    rule = type(outlook.rule)(settings, basis)
    # Each assessment's own catch can be taken, even if it came of an F beyond the cap.
    cap = max(max(side.outlook.settings.f_cap, side.highest_f) for side in (base, new))
    recruitment = _recruitment(inputs, model, max(outlook.stock.axes.ages[0], 1))
    as_fished, usual = inputs["pattern"]
    dynamics = Dynamics(model, as_fished, recruitment, cap * (1 + ROUNDING))
    before = Season(dynamics, base.season.year, inputs["numbers"])
    taken = before.taking(inputs["catch"])
    if taken.fell_short:
        return math.nan
    season = replace(before, dynamics=dynamics._replace(pattern=usual)).after(taken)
    if quantity == "ofl":
        return season.catch_at(rule.f_ofl(season))
    return limits_of(rule, season, inputs["f_rebuild"]).abc


def _model(inputs: Inputs) -> Model:
    by_fleet, movement = inputs["selectivity"], inputs["movement"]
    regions = movement.shape[-1]
    return Model(
        natural_mortality=floats(inputs["natural_mortality"]),
        selectivity=floats(by_fleet.sum(axis=0)),
        selected_weight=floats((by_fleet * inputs["catch_weight"]).sum(axis=0)),
        fecundity=floats(inputs["weight"] * inputs["maturity"]),
        movement=floats(movement),
        moves=regions > 1 and bool(np.any(movement != np.eye(regions))),
        sex_shares=floats(inputs["sex_shares"]),
        f_before_spawning=float(inputs["f_before_spawning"]),
        m_before_spawning=float(inputs["m_before_spawning"]),
        counted=np.ones(movement.shape[1]),
        plus=float(inputs["plus_group"]),
    )


def _recruitment(inputs: Inputs, model: Model, lag: int) -> SteadyRecruits | CurveRecruits:
    curve, shares = inputs["curve"], inputs["recruitment_shares"]
    if curve is None:
        return SteadyRecruits(inputs["mean_recruitment"] * shares)
    recruits = inputs["unfished_recruitment"] * shares
    ssb = equilibrium(model, np.zeros(shares.size), recruits)[1][0]
    unfished = floats(ssb if curve.by_region else [ssb.sum()])
    return CurveRecruits(curve, recruits, unfished, lag, inputs["earlier_ssb"], ())
