"""Reference points of a stock, under each way that its regions can share them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, floats
from engine.base.errors import InputError
from engine.dynamics.f_scale import f_scale_of, scale_in_force
from engine.dynamics.per_recruit import equilibrium, f_leaving, lifetime_sums, yearly_shares
from engine.dynamics.recruitment import Curve
from engine.dynamics.year import equilibrium_recruits
from engine.equilibrium.local_msy import local_msy
from engine.equilibrium.search import F_01, F_MAX, F_MSY, F_SPR, find_points
from engine.stock.biology import Biology, Model
from engine.stock.stock import Stock


@dataclass(frozen=True, slots=True)
class RegionPoint:
    f: float
    recruitment: float | None
    ssb: float | None
    yield_: float | None


@dataclass(frozen=True, slots=True)
class Point:
    """An equilibrium. Totals are None if recruitment is unknown."""

    f: float | None  # per year; None if each region has its own
    spr: float
    yield_per_recruit: float  # kg
    ssb_per_recruit: float  # kg
    recruitment: float | None
    yield_: float | None
    ssb: float | None
    regions: Mapping[str, RegionPoint] = field(default_factory=dict)  # with two or more
    fleets: Mapping[str, float | None] = field(default_factory=dict)  # yield, with two or more
    reported_f: float | None = None  # on the assessment's scale, if `refpoints` knows one
    full_f: float | None = None  # likewise, fully selected

    @property
    def regional_f(self) -> Floats:
        """F [region]."""
        return floats([region.f for region in self.regions.values()] or [self.f or 0.0])


class Points(NamedTuple):
    unfished_ssb_per_recruit: float
    f_spr: Point | None
    f_01: Point | None
    f_max: Point | None
    f_msy: Point | None


def is_independent(stock: Stock) -> bool:
    return stock.settings.spatial == "independent" and len(stock.axes.regions) > 1


def target_model(stock: Stock) -> Model:
    """The model that reference points are found on: `independent` ignores movement."""
    model = stock.yield_biology.model
    if not is_independent(stock):
        return model
    staying = np.broadcast_to(np.eye(len(stock.axes.regions)), model.movement.shape)
    return model._replace(movement=floats(staying), moves=False)


def all_points(stock: Stock, curve: Curve | None) -> Points:
    biology, model = stock.yield_biology, target_model(stock)
    form, steepness = 0, math.nan
    if curve and not curve.by_region:
        form, steepness = curve.form, curve.steepness[0]
    unfished, found = find_points(
        model, biology.recruitment_shares, stock.settings.spr_target, form, steepness
    )
    _refuse_barren(stock, unfished)
    maker = _PointMaker(biology, model, unfished)
    rows, mean = found.tolist(), stock.mean_recruitment
    f_spr = spr_point(stock) if is_independent(stock) else maker.common(rows[F_SPR], mean)
    f_msy = None
    if curve and curve.by_region:
        f_msy = _regional_msy(stock, curve, maker)
    elif curve:
        r0 = stock.settings.unfished_recruitment
        share = equilibrium_recruits(form, steepness, rows[F_MSY][1] / unfished)[0]
        f_msy = maker.common(rows[F_MSY], None if r0 is None else r0 * share)
    f_01, f_max = maker.common(rows[F_01], mean), maker.common(rows[F_MAX], mean)
    return Points(unfished, f_spr, f_01, f_max, f_msy)


def spr_point(stock: Stock, target: float | None = None) -> Point | None:
    """The equilibrium at an SPR target (by default the stock's own), at mean recruitment."""
    target = stock.settings.spr_target if target is None else target
    model, shares = target_model(stock), stock.biology.recruitment_shares
    unfished = lifetime_sums(model, 0.0, shares)[0]
    _refuse_barren(stock, unfished)
    maker = _PointMaker(stock.yield_biology, model, unfished)
    if is_independent(stock):
        alone = [model.region_alone(region) for region in range(shares.size)]
        each = floats([f_at_spr(region, np.ones(1), target) for region in alone])
        return maker.regional(each, shares, stock.mean_recruitment)
    f = f_leaving(model, shares, target * unfished)
    ssb, _, catch, _ = lifetime_sums(model, f, shares)
    return maker.common([f, ssb, catch], stock.mean_recruitment)


def on_scale(stock: Stock, point: Point | None) -> Point | None:
    """A point with its F on both scales, and `f` on the one in force."""
    if point is None or (scale := f_scale_of(stock)) is None:
        return point
    reported = scale.at_equilibrium(stock.biology, point.regional_f).tolist()
    point = replace(point, reported_f=point.f and max(reported), full_f=point.f)
    if not scale.is_in_force:
        return point
    regions = {
        n: replace(r, f=f) for (n, r), f in zip(point.regions.items(), reported, strict=False)
    }
    return replace(point, f=point.reported_f, regions=regions)


def with_f_on_scale(stock: Stock) -> Stock:
    """With selectivity rescaled so that F at the SPR target is on the scale in force.

    It serves the analyses that solve for F inside their kernels. No yield or SSB changes.
    """
    point = on_scale(stock, spr_point(stock)) if scale_in_force(stock) else None
    if point is None or not (point.f and point.full_f):
        return stock
    factor = point.full_f / point.f
    held = (table for table in stock.tables.values() if "selectivity" in table)
    scaled = {t.name: t.changed({"selectivity": t["selectivity"] * factor}) for t in held}
    return replace(stock, tables={**stock.tables, **scaled})


def f_at_spr(model: Model, shares: Floats, target: float) -> float:
    """The one F that leaves `target` of unfished SSB per recruit, or NaN."""
    return f_leaving(model, shares, target * lifetime_sums(model, 0.0, shares)[0])


def fleet_yields(biology: Biology, f: Floats, numbers: Floats) -> Floats:
    """Each fleet's catch in weight [fleet, region] from `numbers` in a year at `f` [region]."""
    exposed = f[:, None, None] * numbers * yearly_shares(biology.model, f)[1]
    return np.asarray((biology.fleet_selectivity * biology.catch_weight * exposed).sum(axis=(2, 3)))


def _refuse_barren(stock: Stock, unfished: float) -> None:
    if not unfished > 0:
        raise InputError(
            f"{stock.tables['at_age'].place}: no fish ever spawns, so there is no SSB to keep. "
            "Check that maturity, weight and [[female_fraction]] are above 0."
        )


def _regional_msy(stock: Stock, curve: Curve, maker: "_PointMaker") -> Point | None:
    shares, r0 = maker.biology.recruitment_shares, stock.settings.unfished_recruitment
    if is_independent(stock):
        f, recruits = np.empty(shares.size), np.empty(shares.size)
        for r, steepness in enumerate(curve.steepness):
            alone = maker.model.region_alone(r)
            unfished, found = find_points(alone, np.ones(1), 0.5, curve.form, steepness)
            f[r], ssb, _ = found[F_MSY]
            recruits[r] = shares[r] * equilibrium_recruits(curve.form, steepness, ssb / unfished)[0]
    elif best := local_msy(maker.model, shares, curve.steepness):
        f, recruits = best
    else:
        return None
    total = float(recruits.sum())
    return maker.regional(f, recruits / total, None if r0 is None else r0 * total)


class _PointMaker(NamedTuple):
    biology: Biology
    model: Model
    unfished: float

    def common(self, found: list[float], recruits: float | None) -> Point | None:
        """The point at one F everywhere, from that F and its SSB and yield per recruit."""
        f, ssb, catch = found
        if math.isnan(f):
            return None
        if self.biology.fleet_shares.size > 1:
            shares = self.biology.recruitment_shares
            return self.regional(np.full(shares.size, f), shares, recruits, common=f)
        totals = (None, None) if recruits is None else (recruits * catch, recruits * ssb)
        return Point(f, ssb / self.unfished, catch, ssb, recruits, *totals)

    def regional(
        self, f: Floats, shares: Floats, recruits: float | None, common: float | None = None
    ) -> Point | None:
        """The point at `f` [region], with its figures by region and by fleet."""
        if np.isnan(f).any():
            return None

        def total(per_recruit: float) -> float | None:
            return None if recruits is None else recruits * float(per_recruit)

        axes = self.biology.axes
        numbers, (ssb, _, catch, _) = equilibrium(self.model, f, shares)
        by_fleet = fleet_yields(self.biology, f, numbers).sum(axis=1)
        regions = {
            name: RegionPoint(float(f[r]), total(shares[r]), total(ssb[r]), total(catch[r]))
            for r, name in enumerate(axes.regions)
        }
        fleets = dict(zip(axes.fleets, map(total, by_fleet), strict=True))
        return Point(
            f=common,
            spr=float(ssb.sum()) / self.unfished,
            yield_per_recruit=float(catch.sum()),
            ssb_per_recruit=float(ssb.sum()),
            recruitment=recruits,
            yield_=total(catch.sum()),
            ssb=total(ssb.sum()),
            regions=regions if len(regions) > 1 else {},
            fleets=fleets if len(fleets) > 1 else {},
        )
