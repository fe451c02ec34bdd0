"""Recruits from an ensemble: each simulation has the curve that best fits its own resample.

After Simmonds et al. (2011), ICES Journal of Marine Science 68: 848, and ICES's EqSim.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints, floats
from engine.base.errors import MissingInputError
from engine.base.messages import Message, Severity
from engine.dynamics.luck import stream
from engine.dynamics.per_recruit import yearly_shares
from engine.dynamics.stock_recruit_fits import Fits, Pairs, fitted, on_curves
from engine.stock.inputs import CELL
from engine.stock.stock import Stock

FEWEST_PAIRS = 8
_CLIP = 3  # standard deviations, as in EqSim
_RESAMPLES = 2100, 0, 0  # the key of their stream
_AT_ONCE = 250_000  # resamples x pairs fitted together
_SSB_APART = 8  # times outside the range of the pairs, which only a wrong unit explains


@dataclass(frozen=True, eq=False)
class Ensemble:
    pairs: Pairs
    original: Mapping[str, Fits]  # by curve: the one fit to the pairs as they are
    chosen: Ints  # [simulation]: a position in `original`
    fits: Fits  # [simulation]

    @classmethod
    def of(cls, stock: Stock, simulations: int) -> "Ensemble":
        pairs, settings = pairs_of(stock), stock.settings
        curves, size = tuple(dict.fromkeys(settings.ensemble_curves)), pairs.ssb.size
        if "segmented_at_b_lim" in curves and settings.b_lim is None:
            raise MissingInputError(
                "[[segmented_at_b_lim]] in [[ensemble_curves]] needs [[b_lim]]. Set it, or leave "
                "that curve out."
            )
        draws, at_once = stream(settings.seed, *_RESAMPLES), _AT_ONCE // size
        chosen, best = [], []
        for first in range(0, simulations, at_once):
            rows = np.arange(min(at_once, simulations - first))
            drawn = (draws.random((rows.size, size)) * size).astype(np.int64) + size * rows[:, None]
            weights = np.bincount(drawn.ravel(), minlength=drawn.size).reshape(-1, size) / size
            each = [fitted(curve, pairs, weights, settings.b_lim) for curve in curves]
            chosen.append(np.argmin([fit.aic for fit in each], axis=0))
            best.append(np.array(each)[chosen[-1], :, rows])
        evenly = np.full((1, size), 1 / size)
        original = {curve: fitted(curve, pairs, evenly, settings.b_lim) for curve in curves}
        return cls(pairs, original, np.concatenate(chosen), Fits(*floats(np.concatenate(best).T)))

    @property
    def shares(self) -> dict[str, float]:
        return {curve: float(np.mean(self.chosen == at)) for at, curve in enumerate(self.original)}

    def luck(self, seed: int) -> Iterator[Floats]:
        """For each later year [(form, alpha times the deviation, beta), simulation]."""
        form, alpha, beta, sigma, rho, _ = self.fits
        fresh, deviation = np.sqrt(1 - rho**2), np.zeros(form.size)
        for step in count(1):
            shock = stream(seed, step, 0).standard_normal(form.size)
            deviation = shock if step == 1 else rho * deviation + fresh * shock
            yield np.array([form, alpha * np.exp(sigma * deviation.clip(-_CLIP, _CLIP)), beta])


@dataclass(frozen=True, eq=False)
class EnsembleRecruits:
    """One curve for the whole stock, on the SSB of `lag` years before."""

    shares: Floats  # [region]
    lag: int
    earlier_ssb: Mapping[int, float]  # by steps below 0, where history has it
    cautions: tuple[str, ...] = ()

    @classmethod
    def of(cls, stock: Stock) -> "EnsembleRecruits":
        lag, terminal = stock.settings.recruitment_lag, stock.terminal_year
        lag = max(1, _years_to_recruit(stock)) if lag is None else lag
        cautions = list(pair_cautions(stock))
        ssb = dict(
            zip((stock.years - terminal).tolist(), stock.series("ssb").tolist(), strict=True)
        )
        known = {step: ssb[step] for step in range(1 - lag, 0) if ssb.get(step, -1) >= 0}
        if lacking := [str(terminal + step) for step in range(1 - lag, 0) if step not in known]:
            cautions.append(
                f"history has no ssb for {', '.join(lacking)}, so the stock-recruit curves use "
                f"the SSB of {terminal} instead."
            )
        return cls(stock.recruitment_shares, lag, known, tuple(cautions))

    def of_simulations(
        self, step: int, ssb: Sequence[Floats] | Mapping[int, Floats], luck: Floats | None = None
    ) -> Floats:
        """Recruits [region, simulation], `step` years after the terminal one."""
        assert luck is not None  # it has no expected recruits: advice takes the mean
        spawned = step - self.lag
        if spawned in self.earlier_ssb:
            spawners = np.full((1, luck.shape[1]), self.earlier_ssb[spawned])
        else:
            spawners = ssb[max(spawned, 0)]
        form, alpha, beta = np.ascontiguousarray(luck)
        if self.shares.size == 1:
            return on_curves(form, alpha, beta, spawners)
        total = on_curves(form, alpha, beta, spawners.sum(axis=0, keepdims=True))
        return self.shares[:, None] * total


def ensemble_luck(stock: Stock, simulations: int) -> Iterator[Floats]:
    """All that is each simulation's own, for each year after the terminal one."""
    return Ensemble.of(stock, simulations).luck(stock.settings.seed)


def has_enough_pairs(stock: Stock) -> bool:
    with suppress(MissingInputError):
        return bool(pairs_of(stock))
    return False


def pairs_of(stock: Stock) -> Pairs:
    """Each past recruitment with the SSB that spawned it, where both are above 0."""
    every = _every_pair(stock)
    usable = (every.ssb > 0) & (every.recruits > 0)
    if usable.sum() < FEWEST_PAIRS:
        raise MissingInputError(
            f"[[recruitment_model]] [[ensemble]] needs {FEWEST_PAIRS} years of recruits or more, "
            f"each with the SSB that spawned them, and {stock.name} has {usable.sum()}. Add "
            "[[history.recruits]] and [[history.ssb]], or choose another model."
        )
    return Pairs(every.years[usable], floats(every.ssb[usable]), floats(every.recruits[usable]))


def pair_cautions(stock: Stock) -> Iterator[str]:
    pairs, every = pairs_of(stock), _every_pair(stock)
    if (empty := every.years[(every.ssb <= 0) | (every.recruits == 0)]).size:
        yield (
            f"The stock-recruit curves leave out the recruits of {words.listed(map(str, empty))}, "
            "for they or their SSB are not above 0."
        )
    if not stock.has("at_age", "numbers"):
        return
    numbers = stock.axes.spread(stock.tables["at_age"], "numbers", CELL)
    ours = float((numbers * yearly_shares(stock.biology.model, np.zeros(len(numbers)))[2]).sum())
    if ours < pairs.ssb.min() / _SSB_APART or ours > pairs.ssb.max() * _SSB_APART:
        yield Message(
            f"The numbers at age give an SSB of {words.brief(ours)}, but the curves are fitted to "
            f"[[history.ssb]], which runs from {words.brief(pairs.ssb.min())} to "
            f"{words.brief(pairs.ssb.max())}. Check that both are in the same unit.",
            Severity.DECISIVE,
        )


def _every_pair(stock: Stock) -> Pairs:
    past = stock.past_recruits
    ssb = dict(zip(stock.years.tolist(), stock.series("ssb").tolist(), strict=True))
    spawned = past.years - _years_to_recruit(stock)
    return Pairs(past.years, floats([ssb.get(year, np.nan) for year in spawned]), past.totals)


def _years_to_recruit(stock: Stock) -> int:
    lag = stock.settings.recruitment_lag
    return stock.biology.axes.ages[0] if lag is None else lag
