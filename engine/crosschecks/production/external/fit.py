"""`fit --model external`: a production curve through an assessment's own biomass."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Floats, Ints, floats
from engine.base.errors import InputError, MissingInputError
from engine.crosschecks.production.external import regression
from engine.crosschecks.production.external.kernels import PARTIAL_LIMIT
from engine.crosschecks.production.external.regression import (
    Regression,
    chosen_order,
    reference_points,
    regress,
)
from engine.crosschecks.production.series import Series, YearWeights, refuse_years, series_of
from engine.crosschecks.production.statistics import (
    QUANTITIES,
    SIGNIFICANT,
    Convergence,
    Interval,
    percentile_interval,
    t_value,
)
from engine.crosschecks.result import CrossCheck
from engine.stock.stock import Stock

METHODS = ("delta", "profile", "bootstrap", "mcmc")
MOST_WORK = 10_000_000  # bootstraps times years
_CLOUD = 1000

Intervals = Mapping[str, Mapping[str, Interval | None] | None]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ExternalFit(CrossCheck):
    """F is catch over biomass. What the curve does not give is None."""

    series: Series
    years: Ints  # those with a production; the next four follow them
    biomass: Floats
    catch: Floats
    production: Floats
    weights: Floats
    curve: str
    ma: Floats
    a: float
    b: float | None
    b_p: float
    rss: float
    f_msy: float | None
    b_msy: float | None
    msy: float | None
    proxy_f: float | None
    level: float
    typed_options: tuple[str, ...]  # in brief
    intervals: Intervals  # by method, then quantity
    cloud: Mapping[str, Floats]  # some of the bootstrap's draws
    mcmc: Convergence | None

    @property
    def caveat(self) -> str:
        if self.b_msy and self.b_p >= SIGNIFICANT:
            return "the bend in the curve is not significant"
        return "the peak is an extrapolation" if (self.b_msy or 0) > self.biomass.max() else ""

    @property
    def departures(self) -> tuple[str, ...]:
        return self.typed_options

    @property
    def proxy_b_msy(self) -> float | None:
        return self.msy / self.proxy_f if self.msy and self.proxy_f else None

    @property
    def negative_share(self) -> float:
        """Of the years, those in which the stock would have shrunk with no catch at all."""
        return float(np.mean(self.production < 0))

    def _answer(self) -> dict[str, Any]:
        keys = ("curve", "ma", "a", "b", "b_p", *QUANTITIES, "rss", "years", "production")
        further = ("intervals", "negative_share", "proxy_b_msy")
        return {"n": self.years.size} | {key: getattr(self, key) for key in keys + further}


def fit_external(
    stock: Stock,
    *,
    curve: str = "auto",
    ma: str | int = "auto",
    year_weights: YearWeights = (),
    catch_factor: float = 1.0,
    proxy_f: float | None = None,
    level: float = 0.95,
    bootstraps: int = 1000,
) -> ExternalFit:
    """After section D of NEFSC (2001)."""
    series = _checked_series(stock)
    years, biomass = series.years[:-1], series.biomass[:-1]
    production = np.diff(series.biomass) + catch_factor * series.catch[:-1]
    used, unit = ~np.isnan(production), float(np.nanmax(series.biomass))
    weights = _weights(years, year_weights)
    _check_size(series, biomass[used], 0 if ma == "auto" else int(ma))
    limits.within(bootstraps * years.size, MOST_WORK, "bootstraps times years", "Ask for fewer.")
    data = floats(np.where(used, [production / unit, biomass / unit, np.sqrt(weights)], 0.0))
    order = chosen_order(data, curve == "linear") if ma == "auto" else int(ma)
    fit = regress(data, order, is_linear=False)
    b_p = fit.chance_below(1)
    if curve == "linear" or (curve == "auto" and b_p >= SIGNIFICANT):
        fit = regress(data, order, is_linear=True)
    found = reference_points(fit.point[:1], fit.point[1:2])
    estimates = {name: float(v[0]) for name, v in found.items() if 0 < v[0] < np.inf}
    units = {"f_msy": 1.0, "b_msy": unit, "msy": unit}
    scaled = {name: value * units[name] for name, value in estimates.items()}
    ends, cloud, mcmc = _intervals(fit, estimates, units, level, bootstraps, stock.settings.seed)
    departures = [f"{curve.replace('sch', 'Sch')} curve asked for"] * (curve != "auto")
    departures += [f"moving average fixed at order {order}"] * (ma != "auto")
    departures += [f"catch factor {words.as_given(catch_factor)}"] * (catch_factor != 1)
    departures += [f"{a}-{b} weighted {words.as_given(weight)}" for (a, b), weight in year_weights]
    typed = [f"External production is fitted as set: {'; '.join(departures)}."] * bool(departures)
    result = ExternalFit(
        stocks=(stock,),
        assumed=(*stock.assumed("unit"), *typed),
        typed_options=tuple(departures),
        seed=stock.settings.seed if mcmc else None,
        series=series,
        years=years[used],
        biomass=biomass[used],
        catch=series.catch[:-1][used],
        production=production[used],
        weights=weights[used],
        curve="linear" if fit.is_linear else "schaefer",
        ma=fit.lags,
        a=float(fit.point[0]),
        b=None if fit.is_linear else float(fit.point[1]) / unit,
        b_p=b_p,
        rss=fit.rss * unit**2,
        f_msy=scaled.get("f_msy"),
        b_msy=scaled.get("b_msy"),
        msy=scaled.get("msy"),
        proxy_f=proxy_f,
        level=level,
        intervals=ends,
        cloud=cloud,
        mcmc=mcmc,
    )
    cautions = (*_cautions(result, fit), *_idle_weights(result.years, year_weights))
    return replace(result, cautions=cautions)


def _checked_series(stock: Stock) -> Series:
    """Catches matter only from the first biomass up to the year before the last."""
    series = series_of(stock, catch="unchecked", indices="unchecked")
    if not series.has_biomass or not stock.has("history", "catch"):
        raise MissingInputError(
            f"{stock.name} has no {'catch' if series.has_biomass else 'biomass'} in the years to "
            "fit. External production needs the columns catch and biomass (an assessment's, at "
            "the start of each year) in the table history."
        )
    first, *_, last = np.flatnonzero(~np.isnan(series.biomass))[[0, -1]]
    bad = series.years[first:last][~(series.catch[first:last] >= 0)]
    refuse_years(series.place, "catch", bad, "a catch of 0 or more (no year may be skipped)")
    return series


def _check_size(series: Series, biomass: Floats, order: int) -> None:
    if biomass.size < 3 + order:
        raise InputError(
            f"{series.place} has only {biomass.size} pairs of consecutive years with a biomass, "
            f"and this fit needs {3 + order}. Add years or widen [[fit_years]]."
        )
    if np.ptp(biomass) <= 1e-6 * biomass.max():
        raise InputError(
            f"{series.place}, column biomass: it never changes, so no curve can be drawn through "
            "it. Enter the assessment's biomass for each year."
        )


def _weights(years: Ints, year_weights: YearWeights) -> Floats:
    """Where periods overlap, the later one holds."""
    weights = np.ones(years.size)
    for (first, last), weight in year_weights:
        weights[(years >= first) & (years <= last)] = weight
    return weights


def _idle_weights(years: Ints, year_weights: YearWeights) -> Iterator[str]:
    for (first, last), _ in year_weights:
        if not np.any((years >= first) & (years <= last)):
            yield (
                f"year_weight names {first}-{last}, which has no production, so it changes "
                f"nothing. The years fitted are {years[0]}-{years[-1]}."
            )


def _is_exact(fit: Regression) -> bool:
    return bool(fit.rss <= 1e-20 * np.sum((fit.data[0] * fit.data[2]) ** 2))


def _intervals(
    fit: Regression,
    estimates: Mapping[str, float],
    units: Mapping[str, float],
    level: float,
    bootstraps: int,
    seed: int,
) -> tuple[Intervals, dict[str, Floats], Convergence | None]:
    if not estimates or _is_exact(fit):
        return {method: dict.fromkeys(QUANTITIES) for method in METHODS}, {}, None
    t = t_value(level, fit.freedom)
    for_bootstrap, for_chains = np.random.default_rng(seed).spawn(2)
    draws = {}
    if bootstraps:
        draws["bootstrap"] = regression.bootstrap_draws(fit, bootstraps, for_bootstrap)
    posterior, mcmc = regression.posterior_draws(fit, for_chains)
    if mcmc.converged:
        draws["mcmc"] = posterior

    def interval(method: str, name: str) -> Interval | None:
        if name not in estimates:
            return None
        if method in draws:
            low, high = percentile_interval(draws[method][name], level)
        else:
            find = regression.delta_interval if method == "delta" else regression.profiled_interval
            low, high = find(fit, name, estimates[name], t)
        return low and low * units[name], high and high * units[name]

    ends: dict[str, Mapping[str, Interval | None] | None] = dict.fromkeys(METHODS)
    for method in ("delta", "profile", *draws):
        ends[method] = {name: interval(method, name) for name in QUANTITIES}
    cloud = {name: v[:_CLOUD] * units[name] for name, v in draws.get("bootstrap", {}).items()}
    return ends, cloud, mcmc


def _cautions(result: ExternalFit, fit: Regression) -> Iterator[str]:
    if result.f_msy is None:
        yield "Fitted production is not above 0 at low biomass, so Fmsy, Bmsy and MSY do not exist."
    elif result.b is None:
        why = "was asked for" if result.b_p < SIGNIFICANT else "fits: the data show no clear peak"
        yield (
            f"A linear curve {why}. It gives no Bmsy or MSY, and its Fmsy is too low if anything."
        )
    elif result.b_msy is None:
        yield "The Schaefer curve bends upward, so it has no peak: Bmsy and MSY do not exist."
    elif result.b_msy > result.biomass.max():
        yield "Bmsy is above every biomass that was fitted, so the peak is an extrapolation."
    if result.b_msy and result.b_p >= SIGNIFICANT:
        yield (
            f"The bend in the curve is not significant (p = {words.ratio(result.b_p)}): "
            "Bmsy is a guess."
        )
    if _is_exact(fit):
        yield "The curve passes through every point, so there is no error to make intervals from."
    elif np.any(np.abs(fit.point[2:]) >= PARTIAL_LIMIT):
        yield "A moving-average coefficient is on its limit. Try a lower order with ma."
    if result.mcmc and not result.mcmc.converged:
        yield f"There is no MCMC interval: {result.mcmc.faults_in_words}."
    for method, by_quantity in result.intervals.items():
        if any(ends and None in ends for ends in (by_quantity or {}).values()):
            yield f"A {method} interval is open at one end: the data set no limit there."
