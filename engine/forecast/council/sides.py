"""Two assessments, each run on its own terms to the year before a limit, then put on the same axes.

No step of aligning changes either one's limit.
"""

from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from engine.arrays import Floats, floats
from engine.forecast.council.basis import Basis, basis_of
from engine.forecast.council.outlook import Outlook
from engine.forecast.council.season import Season, Taken
from engine.forecast.recruitment import CurveRecruits
from engine.stock.align import align
from engine.stock.align_inputs import COLUMNS, Inputs
from engine.stock.biology import Biology

_SSB_LEVELS = ("ssb_msy", "unfished_ssb", "msy_btrigger", "b_lim")
TARGETS = ("spr_target", "f_msy", *_SSB_LEVELS)
POLICY = ("ofl_cv", "p_star", "ofl_sigma", "ofl_sigma_growth", "f_fraction", "assessment_year")
SETTINGS = (*TARGETS, *POLICY, "unfished_recruitment")
_ALIGNED = (*COLUMNS, "fleet_shares", "recruitment_shares", "movement")
BIOLOGY = (*_ALIGNED, "sex_shares", "f_before_spawning", "m_before_spawning", "plus_group")


@dataclass(frozen=True, eq=False)
class Side:
    outlook: Outlook
    year: int  # the one before the limit's
    biology: Biology
    inputs: dict[str, Any]  # by name, as they stand at the start of `year`
    f_cap: float  # high enough for its own catch, even if that came of an F beyond the cap


def sides_of(base: Outlook, new: Outlook, year: int) -> tuple[Side, Side]:
    """For the limit of `year`. Refuses two different sets of regions."""
    aligned = align(*(each.stock.with_settings(spatial="global") for each in (base, new)))
    before, after = _side(base, aligned.base, year - 1), _side(new, aligned.new, year - 1)
    return _spread_like(before, after), _spread_like(after, before)


def _side(outlook: Outlook, aligned: Inputs, year: int) -> Side:
    season, taken = next(islice(outlook.seasons(), year - outlook.bridge.year, None))
    stock, female, axes = outlook.stock, aligned["female_fraction"], aligned.axes
    arrays: dict[str, Any] = {name: aligned[name] for name in _ALIGNED}
    sex_shares = floats([female, 1 - female][: len(axes.sexes)])
    biology = replace(stock.biology, axes=axes, sex_shares=sex_shares, **arrays)
    # Aligning can leave out the males or change the unit of SSB, and every given SSB must follow.
    own = basis_of(stock)
    basis = Basis(biology.model, biology.recruitment_shares, own.mean_recruitment)
    scale = basis.unfished_per_recruit / own.unfished_per_recruit
    regions = stock.axes.regions
    order = [regions.index(name) if len(regions) > 1 else 0 for name in axes.regions]
    usual = season.dynamics.pattern
    as_fished = (
        np.broadcast_to(taken.f, usual.shape) / taken.highest_f if taken.highest_f else usual
    )
    inputs = {name: getattr(biology, name) for name in BIOLOGY}
    inputs |= {name: getattr(outlook.settings, name) for name in SETTINGS}
    inputs |= {name: inputs[name] and inputs[name] * scale for name in _SSB_LEVELS}
    inputs |= _recruits(season, order, scale) | {
        "numbers": _numbers(season, taken, biology)[order],
        "pattern": floats([as_fished[order], usual[order]]),
        "mean_recruitment": own.mean_recruitment,
        "catch": taken.outcome.catch,
        "assessment_year": getattr(outlook.rule, "assessment_year", None),
        "f_rebuild": outlook.cap_in(year + 1),
    }
    return Side(outlook, year, biology, inputs, max(outlook.settings.f_cap, taken.highest_f))


def _numbers(season: Season, taken: Taken, biology: Biology) -> Floats:
    """On the sexes and ages of `biology`, the plus group spread over added ages by its survival."""
    numbers, (_, sexes, ages) = season.numbers, biology.axes.shape
    model, f = season.dynamics.model, np.reshape(taken.f, (-1, 1, 1))
    survived = np.exp(-f * model.selectivity - model.natural_mortality)[..., -1:]
    shares = survived ** np.arange(ages - numbers.shape[-1] + 1)
    shares[..., :-1] *= 1 - survived
    numbers = np.concatenate([numbers[..., :-1], numbers[..., -1:] * shares], axis=-1)
    return numbers if numbers.shape[1] == sexes else numbers * biology.sex_shares[:, None]


def _spread_like(side: Side, other: Side) -> Side:
    """A stock of one region was copied into each of the other's: share its fish as those are."""
    if len(side.outlook.stock.axes.regions) == len(side.biology.axes.regions):
        return side
    theirs = other.inputs["numbers"]
    total, even = theirs.sum(axis=0), np.full(theirs.shape, 1 / len(theirs))
    shares = np.divide(theirs, total, out=even, where=total > 0)
    return replace(side, inputs=side.inputs | {"numbers": side.inputs["numbers"] * shares})


def _recruits(season: Season, order: list[int], scale: float) -> dict[str, Any]:
    """The curve, and the SSBs before `season` whose young are yet to recruit."""
    recruitment, now = season.dynamics.recruitment, len(season.past_ssb)
    if not isinstance(recruitment, CurveRecruits):
        return {"curve": None, "earlier_ssb": None}
    curve, earlier = recruitment.curve, {}
    for step in range(1 - recruitment.lag, 0):
        ssb = recruitment.earlier_ssb.get(now + step)
        if ssb is None and now:
            ssb = season.past_ssb[max(now + step, 0)]
        if ssb is not None:
            earlier[step] = scale * (ssb[order] if curve.by_region else ssb.sum(keepdims=True))
    return {"curve": curve._replace(steepness=curve.steepness[order]), "earlier_ssb": earlier}
