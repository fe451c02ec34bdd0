"""The verb `refpoints`: where are the targets? Also for two stocks, or three spatial views."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.base import progress
from engine.base.arrays import Floats, Ints, floats
from engine.base.errors import InputError, MissingInputError
from engine.base.options import verb
from engine.dynamics.f_scale import f_scale_of, scale_in_force
from engine.dynamics.per_recruit import F_LIMIT, equilibrium, sums_along, yearly_shares
from engine.dynamics.recruitment import Curve, curve_of
from engine.dynamics.unreached import unreached_targets
from engine.dynamics.year import BEVERTON_HOLT, equilibrium_recruits
from engine.equilibrium.points import Point, Points, all_points, on_scale, spr_point, target_model
from engine.stock.result import Result, plain
from engine.stock.stock import Stock

POINTS = ("f_spr", "f_01", "f_max", "f_msy")
_TARGETS = tuple(percent / 100 for percent in range(20, 65, 5))
SPATIAL = ("independent", "global", "local")


@dataclass(frozen=True, eq=False)
class Expected:
    years: Ints
    yield_: Floats
    ssb: Floats


def expected_from_recruits(stock: Stock, f: float, mean_recruitment: float) -> Expected:
    """For a one-region stock, in each year whose recruits are known (Rago and Rothschild 2023).

    Each age is its own cohort; a year without a figure has mean recruitment. The sums are taken
    as departures from the equilibrium, which counts the cohorts before the history exactly.
    """
    model, rate = stock.yield_biology.model, floats([f])
    recruits = stock.series("recruits")
    known = ~np.isnan(recruits)
    departures = np.where(known, recruits - mean_recruitment, 0.0)
    numbers, sums = equilibrium(model._replace(plus=0.0), rate, np.ones(1))
    if model.plus:
        sums = equilibrium(model, rate, np.ones(1))[1]
    survived, mean_alive, spawned = yearly_shares(model, rate)

    def by_year(per_fish: Floats, per_recruit: float) -> Floats:
        by_age = (numbers * per_fish)[0]  # [sex, age]
        years_older = np.arange(1, recruits.size + 1)
        older = model.plus * by_age[:, -1:] * survived[0, :, -1:] ** years_older
        lifetime = np.hstack([by_age, older]).sum(axis=0)
        changes = np.convolve(departures, lifetime)[: recruits.size]
        return np.asarray((mean_recruitment * per_recruit + changes)[known])

    catch = by_year(f * model.selected_weight * mean_alive, sums[2, 0])
    return Expected(stock.years[known], catch, by_year(spawned, sums[0, 0]))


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
        return expected_from_recruits(stock, point.full_f or point.f, point.recruitment)

    @cached_property
    def across_targets(self) -> dict[float, Point | None]:
        targets = sorted({*_TARGETS, self.stock.settings.spr_target})
        return {target: on_scale(self.stock, spr_point(self.stock, target)) for target in targets}

    def curves(self, highest_f: float) -> Curves:
        biology, scale = self.stock.biology, scale_in_force(self.stock)
        f = np.linspace(
            0, scale.full_at_equilibrium(biology, highest_f) if scale else highest_f, 161
        )
        ssb, _, catch, _ = sums_along(target_model(self.stock), f, biology.recruitment_shares)
        if scale:
            f = floats([scale.at_equilibrium(biology, each).max() for each in f])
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

    Parameters
    ----------
    stock : Stock
        With weight (kg), maturity, natural mortality and selectivity at age.

    Returns
    -------
    Result
        Its `to_dict()` has `f_spr`, `f_01`, `f_max` and `f_msy`, each with its `f` (per year),
        `yield` and `ssb`, or None.

    References
    ----------
    Rago and Rothschild (2023), working paper on changes in biological reference points.

    Examples
    --------
    >>> cod = engine.read_stock("sample_stocks/simulated_cod_2024")
    >>> round(engine.refpoints(cod, spr_target=0.4).to_dict()["f_spr"]["spr"], 3)
    0.4
    """
    stock = stock.with_settings(**settings)
    curve = curve_of(stock)
    found = all_points(stock, curve)
    return ReferencePoints(
        stocks=(stock,),
        cautions=_cautions(stock, curve, found),
        assumed=by_age_assumptions(stock, "spr_target", *(["stock_recruit"] if curve else [])),
        unfished_ssb_per_recruit=found.unfished_ssb_per_recruit,
        f_spr=on_scale(stock, found.f_spr),
        f_01=on_scale(stock, found.f_01),
        f_max=on_scale(stock, found.f_max),
        f_msy=on_scale(stock, found.f_msy),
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
        mean = "geometric mean" if stock.settings.recruitment_average == "geometric" else "mean"
        said.append(f"Mean recruitment is the {mean} of the recruits of {years[0]}-{years[-1]}.")
    if (scale := f_scale_of(stock)) and scale.is_in_force:
        said.append(f"Every F is on the assessment's scale: {scale.name}.")
    elif scale:
        said.append(f"F is fully selected, but for the reported F: {scale.name} ([[f_scale]]).")
    if stock.settings.yield_basis == "landings":
        said.append(
            "The table at_age has no [[at_age.landed_fraction]], so all catch counts as landings."
            if stock.biology.landed_fraction is None
            else "Reference points count only landings as yield, though discards still die."
        )
    if len(stock.axes.regions) > 1 and not stock.has("regions", "recruitment_share"):
        equal = stock.past_recruits.by_region is None
        basis = "equally" if equal else "as their past recruits were"
        said.append(f"Recruits are assumed to be shared among regions {basis}.")
    return tuple(said)


def _point_keys(point: Point) -> dict[str, Any]:
    keys: dict[str, Any] = plain(point)
    keys["fleets"] = {name: {"yield": catch} for name, catch in point.fleets.items()}
    if point.full_f is None:
        del keys["reported_f"], keys["full_f"]
    return {key: value for key, value in keys.items() if value != {}}


def _cautions(stock: Stock, curve: Curve | None, found: Points) -> tuple[str, ...]:
    said = list(unreached_targets(stock))
    if found.f_spr is None:
        said.append(
            f"No F up to {F_LIMIT:g} brings SPR down to the [[spr_target]] of "
            f"{stock.settings.spr_target:g}, so f_spr does not exist."
        )
    if found.f_01 is None:
        said.append(f"The yield curve does not flatten by F = {F_LIMIT:g}: F0.1 does not exist.")
    if found.f_max is None:
        said.append(f"Yield per recruit has no peak below F = {F_LIMIT:g}: Fmax does not exist.")
    if stock.mean_recruitment is None:
        said.append("Recruitment is unknown, so figures are per recruit. Set [[mean_recruitment]].")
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
        said.append("Set [[unfished_recruitment]] to have MSY and SSBmsy as totals.")
    if bound := [name for name, region in f_msy.regions.items() if region.f in (0, F_LIMIT)]:
        said.append(
            f"At MSY the F of {', '.join(bound)} lies on a bound of the search (0 or {F_LIMIT:g})."
        )
    return said


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PointsCompared(Result):
    each: tuple[ReferencePoints, ...]

    def _answer(self) -> dict[str, Any]:
        return {"base": self.each[0].to_dict(), "new": self.each[1].to_dict()}


@verb
def compare_refpoints(base: Stock, new: Stock) -> PointsCompared:
    each = refpoints(base), refpoints(new)
    cautions = [f"{one.stock.name}: {said}" for one in each for said in one.cautions]
    if base.axes.ages[0] != new.axes.ages[0]:
        cautions.append(
            "The two count recruits at different ages, so their figures per recruit do not compare."
        )
    if (base.unit, base.ssb_unit) != (new.unit, new.ssb_unit):
        cautions.append("The two are in different units, so only their F and SPR compare.")
    return PointsCompared(
        stocks=(base, new),
        each=each,
        cautions=tuple(cautions),
        assumed=tuple(f"{one.stock.name}: {said}" for one in each for said in one.assumed),
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SpatialCompared(Result):
    under: dict[str, ReferencePoints]

    def _answer(self) -> dict[str, Any]:
        return {name: result.to_dict() for name, result in self.under.items()}


@verb
def compare_spatial(stock: Stock) -> SpatialCompared:
    if len(stock.axes.regions) < 2:
        raise MissingInputError("This needs two regions or more: add a column region to at_age.")
    own = refpoints(stock)
    under, cautions = {}, []
    for done, name in enumerate(SPATIAL):
        progress.report(done / len(SPATIAL), f"Solving under {name}")
        try:
            under[name] = own if name == stock.settings.spatial else refpoints(stock, spatial=name)
        except InputError as error:
            cautions.append(f"Left out, {name}: {error.sentence}")
        else:
            cautions += [f"Under {name}: {said}" for said in under[name].cautions]
    return SpatialCompared(
        stocks=(stock,), under=under, cautions=tuple(cautions), assumed=own.assumed
    )
