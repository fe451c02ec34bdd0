"""Recruits: a stock's curve, what is expected of it, and each simulation's deviations."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple, Protocol, cast

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats, floats
from engine.base.compiled import kernel
from engine.base.errors import InputError, MissingInputError
from engine.base.messages import marked
from engine.dynamics.ensemble import EnsembleRecruits, ensemble_luck
from engine.dynamics.luck import stream
from engine.dynamics.per_recruit import equilibrium
from engine.dynamics.recruit_table import TableRecruits, table_luck
from engine.dynamics.year import BEVERTON_HOLT, CURVES, RICKER, curve_recruits, equilibrium_recruits
from engine.stock.biology import Biology
from engine.stock.stock import Stock

FROM_THE_PAST = ("inverse_gaussian", "empirical", "empirical_cdf")
DRAWN = (*FROM_THE_PAST, "table", "ensemble")  # models with a chance of their own

RegionalSsb = Sequence[Floats] | Mapping[int, Floats]  # by years since the terminal one


class Curve(NamedTuple):
    form: int  # one of year.CURVES
    steepness: Floats  # [region]; all alike unless each region has its own curve
    by_region: bool


def curve_of(stock: Stock) -> Curve | None:
    """The curve, or None if the stock has no steepness."""
    settings, regions = stock.settings, len(stock.axes.regions)
    if settings.steepness is not None:
        steepness = np.full(regions, settings.steepness)
    elif stock.has("regions", "steepness"):
        steepness = stock.axes.complete(stock.tables["regions"], "steepness", ("region",))
    else:
        return None
    form = CURVES[settings.stock_recruit]
    by_region = regions > 1 and settings.spatial != "global"
    if form == RICKER and by_region:
        raise InputError(
            f"[[stock_recruit]] ricker needs one curve for the whole stock, but [[spatial]] is "
            f"{settings.spatial}. Use spatial global, or [[beverton_holt]]."
        )
    for value in steepness.tolist():
        if value <= 0.2 or (form != RICKER and value > 1):
            allowed = "above 0.2" if form == RICKER else "above 0.2 and at most 1"
            raise InputError(
                f"[[steepness]] cannot be {value:g} for [[{settings.stock_recruit}]]. "
                f"Enter a number that is {allowed}."
            )
    if regions > 1 and not by_region and settings.steepness is None:
        steepness = np.full(regions, steepness.mean())
    return Curve(form, steepness, by_region)


class Recruits(Protocol):
    @property
    def lag(self) -> int:
        """Years from spawning to recruiting."""

    @property
    def cautions(self) -> Sequence[str]: ...

    def of_simulations(self, step: int, ssb: RegionalSsb, luck: Floats | None = None) -> Floats:
        """Recruits [region, simulation], `step` years after the terminal one.

        `luck` is that year's of `recruitment_luck`. Without it they are the expected recruits.
        """


@dataclass(frozen=True, eq=False)
class SteadyRecruits:
    recruits: Floats  # [region]
    lag = 1
    cautions = ()

    def of_simulations(self, step: int, ssb: RegionalSsb, luck: Floats | None = None) -> Floats:
        return self.recruits[:, None] * (1.0 if luck is None else luck)


@dataclass(frozen=True, eq=False)
class ForecastRecruits:
    """A model's recruits, under what the table `forecast` states. Both mappings are by step."""

    model: Recruits
    stated: Mapping[int, Floats]  # [region]
    multipliers: Mapping[int, float]
    luck_multiplies: bool  # it is a deviation, and so moves stated recruits too

    @property
    def lag(self) -> int:
        return self.model.lag

    @property
    def cautions(self) -> Sequence[str]:
        return self.model.cautions

    def of_simulations(self, step: int, ssb: RegionalSsb, luck: Floats | None = None) -> Floats:
        if step in self.stated:
            steady = SteadyRecruits(self.stated[step])
            return steady.of_simulations(step, ssb, luck if self.luck_multiplies else None)
        return self.model.of_simulations(step, ssb, luck) * self.multipliers.get(step, 1.0)


@dataclass(frozen=True, eq=False)
class CurveRecruits:
    """The stock-recruit curve, on the SSB of `lag` years before."""

    curve: Curve
    unfished_recruits: Floats  # [region]
    unfished_ssb: Floats  # [curve]: one in all, or one for each region
    lag: int
    earlier_ssb: Mapping[int, Floats]  # [curve] by steps below 0, where history has it
    cautions: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        biology: Biology,
        curve: Curve,
        r0: float,
        earlier_ssb: Mapping[int, Floats],
        lag: int | None = None,
        virgin_ssb: float | None = None,
    ) -> "CurveRecruits":
        recruits = floats(r0 * biology.recruitment_shares)
        ssb = equilibrium(biology.model, np.zeros(recruits.size), recruits)[1][0]
        unfished = floats(ssb if curve.by_region else [ssb.sum()])
        if virgin_ssb and unfished.any():
            unfished *= virgin_ssb / unfished.sum()
        return cls(curve, recruits, unfished, _lag(biology, lag), earlier_ssb)

    def of_simulations(self, step: int, ssb: RegionalSsb, luck: Floats | None = None) -> Floats:
        spawned = step - self.lag
        if spawned in self.earlier_ssb:
            spawners = self.earlier_ssb[spawned][:, None]
        else:
            spawners = ssb[max(spawned, 0)]
        if not self.curve.by_region:
            spawners = spawners.sum(axis=0, keepdims=True)
        shares = _on_curve(
            self.curve.form, floats(self.curve.steepness), floats(spawners), self.unfished_ssb
        )
        return self.unfished_recruits[:, None] * shares * (1.0 if luck is None else luck)

    def settled(self, lifetime_ssb: Floats) -> Floats:
        """Equilibrium recruits [region], from one recruit's SSB [born in, spawning in]."""
        r0, steepness = self.unfished_recruits, self.curve.steepness
        if self.curve.by_region:
            total = r0.sum()
            found = largest_recruits(lifetime_ssb, self.unfished_ssb / total, r0 / total, steepness)
            return floats(np.where(found.sum() > 1e-9, total * found, 0.0))
        spr = (r0 @ lifetime_ssb).sum() / self.unfished_ssb[0]
        return r0 * max(0.0, equilibrium_recruits(self.curve.form, steepness[0], spr)[0])


def expected_recruits(stock: Stock) -> Recruits:
    """Each year's recruits with nothing random."""
    is_table = stock.settings.recruitment_model == "table"
    return _under_forecast(stock, TableRecruits.of(stock) if is_table else long_run_recruits(stock))


def long_run_recruits(stock: Stock) -> SteadyRecruits | CurveRecruits:
    """The curve if that is the stock's model, else the mean."""
    if stock.settings.recruitment_model == "curve":
        return _curve_recruits(stock)
    if stock.mean_recruitment is None:
        raise MissingInputError(
            f"{stock.name} has no [[mean_recruitment]]. Set it, or add recruits to the "
            "table history."
        )
    return SteadyRecruits(stock.mean_recruitment * stock.recruitment_shares)


def is_random(stock: Stock) -> bool:
    """Whether future recruits are drawn by chance."""
    model = stock.settings.recruitment_model
    return model in DRAWN or (model != "zero" and stock.settings.recruitment_sigma > 0)


def simulated_recruits(stock: Stock) -> Recruits:
    """What `recruitment_luck` acts on."""
    model, regions = stock.settings.recruitment_model, len(stock.axes.regions)
    if model in FROM_THE_PAST:
        _check_past(stock)
        return _under_forecast(stock, SteadyRecruits(np.ones(regions)))
    if model == "ensemble":
        return _under_forecast(stock, EnsembleRecruits.of(stock))
    return SteadyRecruits(np.zeros(regions)) if model == "zero" else expected_recruits(stock)


def _under_forecast(stock: Stock, model: Recruits) -> Recruits:
    stated, multipliers = map(stock.yearly.forecast, ("recruits", "recruitment_multiplier"))
    if not stated and not multipliers:
        return model
    first, shares = stock.terminal_year, stock.recruitment_shares
    return ForecastRecruits(
        model,
        {year - first: recruits * shares for year, recruits in stated.items()},
        {year - first: multiplier for year, multiplier in multipliers.items()},
        luck_multiplies=stock.settings.recruitment_model not in DRAWN,
    )


def recruitment_luck(stock: Stock, simulations: int) -> Iterator[Floats]:
    """What chance does to each later year's recruits [., simulation]: mostly a multiplier."""
    settings = stock.settings
    if settings.recruitment_model == "ensemble":
        yield from ensemble_luck(stock, simulations)
    sigma, rho = settings.recruitment_sigma, settings.recruitment_autocorrelation
    deviation = np.zeros((1, simulations))
    for step in count(1):
        if settings.recruitment_model in FROM_THE_PAST:
            yield _drawn_from_past(stock, step, simulations)
        elif settings.recruitment_model == "table":
            yield table_luck(stock, step, simulations)
        elif is_random(stock):
            shock = sigma * _stream(stock, step).standard_normal((1, simulations))
            deviation = shock if step == 1 else rho * deviation + math.sqrt(1 - rho**2) * shock
            yield np.exp(deviation - settings.bias_correction * sigma**2 / 2)
        else:
            yield np.ones((1, simulations))


def _stream(stock: Stock, step: int, region: int = 0) -> np.random.Generator:
    return stream(stock.settings.seed, step, region)


def _drawn_from_past(stock: Stock, step: int, simulations: int) -> Floats:
    model, past = stock.settings.recruitment_model, stock.past_recruits
    by_region = None if model == "empirical_cdf" else past.by_region
    series = past.totals[None] if by_region is None else by_region.T
    if model == "inverse_gaussian":
        drawn = np.empty((len(series), simulations))
        for region, seen in enumerate(series):
            drawn[region] = _inverse_gaussian(_stream(stock, step, region), seen, simulations)
    else:
        uniform, years = _stream(stock, step).random(simulations), past.totals.size
        if model == "empirical":
            drawn = series[:, (uniform * years).astype(np.int64)]
        else:
            drawn = np.interp(uniform, np.linspace(0, 1, years), np.sort(past.totals))[None]
    return drawn * stock.recruitment_shares[:, None] if by_region is None else drawn


def _inverse_gaussian(stream: np.random.Generator, seen: Floats, simulations: int) -> Floats:
    """With the arithmetic and harmonic means of the recruits `seen`.

    Michael, Schucany and Haas's method, in about half the time of numpy's `wald`.
    """
    mean = float(seen.mean())
    squared_cv = float((mean / seen).mean()) - 1
    if squared_cv < 1e-14:
        return np.full(simulations, mean)
    uniform = stream.random(simulations)
    # The normal numbers must start at one place in the stream, however many are drawn.
    cast(np.random.PCG64, stream.bit_generator).advance(limits.SIMULATIONS - simulations)
    return mean * _chosen_roots(squared_cv, stream.standard_normal(simulations), uniform)


@kernel
def _chosen_roots(squared_cv: float, normal: Floats, uniform: Floats) -> Floats:
    roots = np.empty(normal.size)
    for i in range(normal.size):
        half = squared_cv / 2 * normal[i] * normal[i]
        larger = 1 + half + math.sqrt(half * (half + 2))
        roots[i] = larger if uniform[i] * (1 + larger) < 1 else 1 / larger
    return roots


def _check_past(stock: Stock) -> None:
    model, past = stock.settings.recruitment_model, stock.past_recruits
    if past.totals.size < 2:
        raise MissingInputError(
            f"[[recruitment_model]] [[{model}]] draws from past recruits, and needs two "
            "years or more of "
            "them. Add recruits to the table history, or widen the recruitment years."
        )
    least = past.totals if past.by_region is None else past.by_region.min(axis=1)
    if model == "inverse_gaussian" and (empty := past.years[least == 0]).size:
        raise InputError(
            f"{stock.tables['history'].place}, column recruits, year {empty[0]}: "
            "[[inverse_gaussian]] "
            "cannot draw from recruits of 0. Leave that year out, or use empirical."
        )


def _curve_recruits(stock: Stock) -> CurveRecruits:
    curve, r0 = curve_of(stock), stock.settings.unfished_recruitment
    if curve is None or r0 is None:
        absent = ["steepness"] * (curve is None) + ["unfished_recruitment"] * (r0 is None)
        raise MissingInputError(
            f"[[recruitment_model]] curve needs {marked(absent)}. Set what is "
            "missing, or use "
            "another model."
        )
    lag = _lag(stock.biology, stock.settings.recruitment_lag)
    before = {step: _past_ssb(stock, step, curve.by_region) for step in range(1 - lag, 0)}
    known = {step: seen for step, seen in before.items() if seen is not None}
    cautions = []
    if lacking := [str(stock.terminal_year + step) for step in before if step not in known]:
        cautions.append(
            f"history has no ssb{' by region' * curve.by_region} for {', '.join(lacking)}, so the "
            f"stock-recruit curve uses the SSB of {stock.terminal_year} instead."
        )
    found = CurveRecruits.of(stock.biology, curve, r0, known, lag, stock.settings.virgin_ssb)
    return replace(found, cautions=tuple(cautions))


def _lag(biology: Biology, given: int | None) -> int:
    if given is not None:
        return given
    lag, what = max(1, biology.axes.ages[0]), "years from spawning to the first age"
    limits.within(lag, limits.AGES, what, "Check the column age of at_age.")
    return lag


def _past_ssb(stock: Stock, step: int, by_region: bool) -> Floats | None:
    year = stock.years == stock.terminal_year + step
    if by_region:
        ssb = regional_history(stock, "ssb")[:, year].ravel()
    else:
        ssb = stock.series("ssb")[year]
    return ssb if ssb.size and np.all(ssb >= 0) else None


def regional_history(stock: Stock, column: str) -> Floats:
    """A column of `history` [region, year]; NaN where it is blank or not given by region."""
    regions = stock.axes.regions
    series = np.full((len(regions), stock.years.size), np.nan)
    if stock.has("history", column) and "region" in (history := stock.tables["history"]):
        rows = [regions.index(region) for region in history.labels("region")]
        series[rows] = history[column].reshape(len(rows), -1)
    return series


@kernel
def _on_curve(form: int, steepness: Floats, ssb: Floats, unfished: Floats) -> Floats:
    """Recruits as a share of R0, on the axes of `ssb` [curve, simulation]."""
    shares = np.zeros(ssb.shape)
    for r in range(ssb.shape[0]):
        if unfished[r] > 0:
            for i in range(ssb.shape[1]):
                shares[r, i] = curve_recruits(form, steepness[r], ssb[r, i] / unfished[r])
    return shares


def largest_recruits(ssb: Floats, unfished: Floats, shares: Floats, steepness: Floats) -> Floats:
    """Solve R = curve(R S). Zero always does; from the curves' ceiling Newton falls to the best."""
    recruits = shares * 4 * steepness / (5 * steepness - 1)
    for _ in range(100):
        born, slopes = regional_curves(recruits @ ssb, unfished, shares, steepness)
        step = np.linalg.solve(np.eye(shares.size) - (ssb * slopes).T, recruits - born)
        recruits = np.maximum(recruits - step, 0)
        if np.abs(step).max() < 1e-13:
            break
    return recruits


@kernel
def regional_curves(
    spawning: Floats, unfished: Floats, shares: Floats, steepness: Floats
) -> tuple[Floats, Floats]:
    """The recruits that each region's SSB gives, and their slope in it."""
    born, slopes = np.zeros(shares.size), np.zeros(shares.size)
    for r in range(shares.size):
        if spawning[r] > 0 and unfished[r] > 0:
            h, depletion = steepness[r], spawning[r] / unfished[r]
            born[r] = shares[r] * curve_recruits(BEVERTON_HOLT, h, depletion)
            if h < 1:
                slope = 4 * h * (1 - h) / (1 - h + (5 * h - 1) * depletion) ** 2
                slopes[r] = shares[r] * slope / unfished[r]
    return born, slopes
