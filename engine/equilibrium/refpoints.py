"""The verb `refpoints`: where are the targets?"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, floats
from engine.equilibrium.curve import Curve, curve_of
from engine.equilibrium.expected import Expected, expected_from_recruits
from engine.equilibrium.per_recruit import F_LIMIT, sums_along
from engine.equilibrium.points import Point, Points, all_points, spr_point, target_model
from engine.result import Result, plain
from engine.stock.stock import Stock
from engine.verbs import verb
from engine.year import BEVERTON_HOLT, equilibrium_recruits

POINTS = ("f_spr", "f_01", "f_max", "f_msy")
_TARGETS = tuple(percent / 100 for percent in range(20, 65, 5))


@dataclass(frozen=True, eq=False)
class Curves:
    """Equilibria along one F in all regions."""

    f: Floats
    yield_per_recruit: Floats
    ssb_per_recruit: Floats
    curve: Curve | None

    @cached_property
    def recruitment_share(self) -> Floats | None:
        """Of R0, if the whole stock has one stock-recruit curve."""
        if self.curve is None or self.curve.by_region:
            return None
        form, steepness = self.curve.form, self.curve.steepness[0]
        sprs = self.ssb_per_recruit / self.ssb_per_recruit[0]
        return floats([max(equilibrium_recruits(form, steepness, spr)[0], 0.0) for spr in sprs])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReferencePoints(Result):
    """A point that does not exist is None, and `warnings` says why."""

    unfished_ssb_per_recruit: float
    f_spr: Point | None
    f_01: Point | None
    f_max: Point | None
    f_msy: Point | None

    @property
    def points(self) -> dict[str, Point | None]:
        return {name: getattr(self, name) for name in POINTS}

    @cached_property
    def expected(self) -> Expected | None:
        """Yield and SSB at `f_spr` from the recruits in `history`, for one region."""
        stock, point = self.stock, self.f_spr
        if point is None or point.f is None or point.regions or point.recruitment is None:
            return None
        if not stock.has("history", "recruits"):
            return None
        return expected_from_recruits(stock, point.f, point.recruitment)

    @cached_property
    def across_targets(self) -> dict[float, Point | None]:
        targets = sorted({*_TARGETS, self.stock.settings.spr_target})
        return {target: spr_point(self.stock, target) for target in targets}

    def curves(self, highest_f: float) -> Curves:
        f = np.linspace(0, highest_f, 161)
        shares = self.stock.biology.recruitment_shares
        ssb, _, catch, _ = sums_along(target_model(self.stock), f, shares)
        return Curves(f, catch, ssb, curve_of(self.stock))

    def _answer(self) -> dict[str, Any]:
        answer: dict[str, Any] = {"unfished_ssb_per_recruit": self.unfished_ssb_per_recruit}
        answer |= {name: point and _point_keys(point) for name, point in self.points.items()}
        if expected := self.expected:
            rows = zip(expected.years, expected.yield_, expected.ssb, strict=True)
            answer["expected"] = [{"year": y, "yield": c, "ssb": s} for y, c, s in rows]
        elif self.stock.has("history", "recruits") and len(self.stock.axes.regions) == 1:
            answer["expected"] = None
        return answer


@verb
def refpoints(stock: Stock, **settings: object) -> ReferencePoints:
    """F at the SPR target, F0.1, Fmax and Fmsy, each with its yield and spawning biomass.

    References
    ----------
    Rago and Rothschild (2023), working paper on changes in biological reference points.
    """
    stock = stock.with_settings(**settings)
    curve = curve_of(stock)
    found = all_points(stock, curve)
    return ReferencePoints(
        stocks=(stock,),
        cautions=_cautions(stock, curve, found),
        assumptions=by_age_assumptions(stock, "spr_target", *(["stock_recruit"] if curve else [])),
        **found._asdict(),
    )


def by_age_assumptions(stock: Stock, *further: str) -> tuple[str, ...]:
    """What the model by age assumes of this stock, and the defaults of `further` settings."""
    names = [*further, "plus_group", "f_before_spawning", "m_before_spawning"]
    if len(stock.axes.sexes) > 1:
        names.append("female_fraction")
    if len(stock.axes.regions) > 1:
        names += ["spatial", "recruits_move"]
    if stock.mean_recruitment is not None:
        names.append("unit")
    said = list(stock.assumed(*names))
    if not stock.biology.has_catch_weight:
        said.append("Fish in the catch are assumed to weigh the same as spawners (catch_weight).")
    if stock.settings.mean_recruitment is None and stock.mean_recruitment is not None:
        years = stock.past_recruits.years
        said.append(f"Mean recruitment is the mean of the recruits of {years[0]}-{years[-1]}.")
    if len(stock.axes.regions) > 1 and not stock.has("regions", "recruitment_share"):
        equal = stock.past_recruits.by_region is None
        basis = "equally" if equal else "as their past recruits were"
        said.append(f"Recruits are assumed to be shared among regions {basis}.")
    return tuple(said)


def _point_keys(point: Point) -> dict[str, Any]:
    keys: dict[str, Any] = plain(point)
    keys["fleets"] = {name: {"yield": catch} for name, catch in point.fleets.items()}
    return {key: value for key, value in keys.items() if value != {}}


def _cautions(stock: Stock, curve: Curve | None, found: Points) -> tuple[str, ...]:
    said = []
    if found.f_spr is None:
        said.append(
            f"No F up to {F_LIMIT:g} brings SPR down to the spr_target of "
            f"{stock.settings.spr_target:g}, so f_spr does not exist."
        )
    if found.f_01 is None:
        said.append(f"The yield curve does not flatten by F = {F_LIMIT:g}: F0.1 does not exist.")
    if found.f_max is None:
        said.append(f"Yield per recruit has no peak below F = {F_LIMIT:g}: Fmax does not exist.")
    if stock.mean_recruitment is None:
        said.append("Recruitment is unknown, so figures are per recruit. Set mean_recruitment.")
    if curve:
        said += _msy_cautions(stock, curve, found.f_msy)
    for name, point in (("f_spr", found.f_spr), ("f_msy", found.f_msy)):
        if point and point.f is None:
            said.append(f"Each region has its own F at {name}, so there is no single one.")
    return tuple(said)


def _msy_cautions(stock: Stock, curve: Curve, f_msy: Point | None) -> list[str]:
    said = []
    if curve.form == BEVERTON_HOLT and curve.steepness.max() == 1:
        said.append(
            "At a steepness of 1 recruitment never falls, so Fmsy is only Fmax and is no target."
        )
    if f_msy is None:
        return [*said, f"Yield has no peak below F = {F_LIMIT:g}: Fmsy does not exist."]
    if f_msy.recruitment is None:
        said.append("Set unfished_recruitment to have MSY and SSBmsy as totals.")
    if bound := [name for name, region in f_msy.regions.items() if region.f in (0, F_LIMIT)]:
        said.append(
            f"At MSY the F of {', '.join(bound)} lies on a bound of the search (0 or {F_LIMIT:g})."
        )
    return said
