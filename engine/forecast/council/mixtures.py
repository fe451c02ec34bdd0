"""A year's limit from the inputs of two assessments, each group taken from one or the other."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from engine.forecast.council.basis import Basis
from engine.forecast.council.outlook import limits_of
from engine.forecast.council.season import ROUNDING, Dynamics, Season
from engine.forecast.council.sides import BIOLOGY, POLICY, SETTINGS, TARGETS, Side
from engine.forecast.recruitment import CurveRecruits, SteadyRecruits
from engine.stock.biology import Biology

_RECRUITS = ("mean_recruitment", "unfished_recruitment", "recruitment_shares", "sex_shares")
GROUPS = {
    "numbers": ("numbers", "movement"),
    "natural_mortality": ("natural_mortality", "plus_group"),
    "selectivity": ("selectivity", "fleet_shares", "pattern"),
    "mean_recruitment": (*_RECRUITS, "curve", "earlier_ssb"),
    "weight": ("weight", "catch_weight"),
    "maturity": ("maturity", "f_before_spawning", "m_before_spawning"),
    "current_catch": ("catch",),
    "reference_points": TARGETS,
    "buffer": POLICY,
    "f_rebuild": ("f_rebuild",),
}
_SAME = 1e-12  # relative: what aligning the two may leave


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
    return np.shape(one) == np.shape(other) and np.allclose(one, other, rtol=_SAME, atol=0)


def mixed_limit(base: Side, new: Side, switched: frozenset[str], quantity: str) -> float:
    """The limit with the groups `switched` from `new`; NaN if the catch before cannot be taken."""
    inputs = base.inputs | {name: new.inputs[name] for group in switched for name in GROUPS[group]}
    biology = replace(base.biology, **{name: inputs[name] for name in BIOLOGY})
    basis = Basis(biology.model, biology.recruitment_shares, inputs["mean_recruitment"])
    settings = replace(base.outlook.settings, **{name: inputs[name] for name in SETTINGS})
    rule = type(base.outlook.rule)(settings, basis)
    cap = max(base.f_cap, new.f_cap) * (1 + ROUNDING)
    as_fished, usual = inputs["pattern"]
    dynamics = Dynamics(biology.model, as_fished, _recruitment(inputs, biology), cap)
    before = Season(dynamics, base.year, inputs["numbers"])
    taken = before.taking(inputs["catch"])
    if taken.fell_short:
        return math.nan
    season = replace(before, dynamics=dynamics._replace(pattern=usual)).after(taken)
    if quantity == "ofl":
        return season.catch_at(rule.f_ofl(season))
    return limits_of(rule, season, inputs["f_rebuild"]).abc


def _recruitment(inputs: Mapping[str, Any], biology: Biology) -> SteadyRecruits | CurveRecruits:
    if inputs["curve"] is None:
        return SteadyRecruits(inputs["mean_recruitment"] * biology.recruitment_shares)
    return CurveRecruits.of(
        biology, inputs["curve"], inputs["unfished_recruitment"], inputs["earlier_ssb"]
    )
