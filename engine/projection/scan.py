"""Fishing at each of many Fs until the start is forgotten, as ICES's EqSim does.

Every F meets the same recruitment deviations, drawn years and errors of advice.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats, floats
from engine.base.errors import MissingInputError
from engine.dynamics.cohorts import age_recruit_and_move
from engine.dynamics.drawn_cohorts import aligned_zeros, spawn_and_fish_drawn, ssb_left, triggered_f
from engine.dynamics.ensemble import Ensemble
from engine.dynamics.luck import stream
from engine.dynamics.past_years import PastYears
from engine.dynamics.per_recruit import equilibrium
from engine.dynamics.recruitment import (
    ForecastRecruits,
    Recruits,
    is_random,
    recruitment_luck,
    simulated_recruits,
)
from engine.projection.errors import ADVICE_ERROR, DRAWN_YEARS, autocorrelated
from engine.projection.simulator import MOST_WORK
from engine.stock.stock import Stock

YEARS, POOLED = 200, 50
MOST_SIMULATIONS = 20_000  # every year's luck is kept for all the Fs: 150 MB of it
_CELLS = 260_000  # to a job: enough to hide the cost of calling its kernels 200 times
_EVEN = 1e-11  # of the highest F: what converting its scale may leave
_FEWEST_TOGETHER = 4  # Fs, or looking up the drawn years costs as much as fishing


class Pooled(NamedTuple):
    """The last years of every simulation [F, year x simulation]."""

    ssb: Floats
    yields: Floats


class Scanner:
    def __init__(self, stock: Stock, runs: int) -> None:
        """`runs` is how many Fs will be tried in all, for the cap on work."""
        settings, self.stock, self.past = stock.settings, stock, PastYears.of(stock)
        is_ensemble = settings.recruitment_model == "ensemble"
        self.is_random = is_random(stock) or self.past.vary or settings.f_cv > 0
        self.simulations = count = settings.simulations if self.is_random else 1
        cells = count * stock.biology.weight.size
        remedy = "Ask for fewer [[simulations]]"
        limits.within(count, MOST_SIMULATIONS, "simulations of long-term yield", f"{remedy}.")
        what = f"steps of work (simulations x Fs x scans x {YEARS} years x sexes x ages)"
        work = max(cells, 10 * count) * runs * YEARS
        limits.within(work, MOST_WORK, what, f"{remedy} or [[--f-steps]].")
        self.together = max(_FEWEST_TOGETHER, _CELLS // max(cells, 12 * count))
        self.ensemble = Ensemble.of(stock, count) if is_ensemble else None
        self.recruitment = _timeless(simulated_recruits(stock))
        self.recruits = _first_recruits(stock)
        luck = (
            self.ensemble.luck(settings.seed) if self.ensemble else recruitment_luck(stock, count)
        )
        self.luck = list(islice(luck, YEARS - 1))
        sigma = settings.f_cv / np.sqrt(1 - settings.f_phi**2)
        errors = autocorrelated(settings.seed, ADVICE_ERROR, count, sigma, settings.f_phi)
        self.errors = [np.exp(error) for error in islice(errors, YEARS)]
        schedules = self.past.schedules
        sizes = schedules.spawned.shape[-1], schedules.selectivity.shape[-1]
        uniform = stream(settings.seed, DRAWN_YEARS, 0, 0).random((count, YEARS, 2))
        self.drawn = np.ascontiguousarray(np.moveaxis((uniform * sizes).astype(np.int64), 0, -1))

    def run(self, rates: Sequence[float], has_error: bool, trigger: float | None) -> Pooled:
        """At each fully selected F of `rates`, lowered below the SSB `trigger` if there is one."""
        model, schedules, lag = self.stock.biology.model, self.past.schedules, self.recruitment.lag
        count, mean = self.simulations, floats([self.recruits])
        starts = np.stack([equilibrium(model, floats([f]), mean)[0][0] for f in rates], axis=-1)
        numbers = aligned_zeros(starts.size, count).reshape(*starts.shape, count)
        numbers[:] = starts[..., None]
        as_cohorts = numbers.reshape(1, *numbers.shape[:2], -1)
        f = full = floats(np.repeat(floats(rates)[:, None], count, axis=1))
        is_even = not trigger and np.allclose(np.diff(rates, 2), 0, atol=_EVEN * rates[-1])
        ssb, yields = np.empty((2, len(rates), POOLED, count))
        unwanted = np.empty((0, count))
        past: dict[int, Floats] = {}
        for step, drawn in enumerate(self.drawn):
            if step:
                born = self._recruits(step, past) if lag else np.zeros((1, full.size))
                age_recruit_and_move(model, as_cohorts, step, born)
            if step and not lag:  # as in `project`, last year's F stands in for this year's
                past[step] = ssb_left(schedules, drawn, numbers, step, f)
                born = model.sex_shares[:, None] * self._recruits(step, past)
                as_cohorts[0, :, -step % numbers.shape[1]] += born
            f = triggered_f(schedules, drawn, numbers, step, full, trigger) if trigger else full
            f = f * self.errors[step] if has_error else f
            kept = step - (YEARS - POOLED)
            taken = aligned_zeros(len(rates), count) if kept >= 0 else unwanted
            past[step] = spawn_and_fish_drawn(schedules, drawn, numbers, step, f, is_even, taken)
            if kept >= 0:
                ssb[:, kept], yields[:, kept] = past[step], taken
            past.pop(step - lag, None)
        return Pooled(ssb.reshape(len(rates), -1), yields.reshape(len(rates), -1))

    def _recruits(self, step: int, ssb: dict[int, Floats]) -> Floats:
        """[1, F x simulation], from SSB [F, simulation]."""
        luck = self.luck[step - 1]
        if self.ensemble:  # its curves take rows of SSB as they are
            return self.recruitment.of_simulations(step, ssb, luck).reshape(1, -1)
        flat = {year: each.reshape(1, -1) for year, each in ssb.items()}
        rates = len(next(iter(ssb.values())))
        return floats(self.recruitment.of_simulations(step, flat, np.tile(luck, rates)))


def _first_recruits(stock: Stock) -> float:
    """Those of the equilibrium that each F starts from."""
    if not (recruits := stock.mean_recruitment or stock.settings.unfished_recruitment):
        raise MissingInputError(
            f"{stock.name} has no [[mean_recruitment]] above 0 to start from. Set it, or add "
            "recruits to the table history."
        )
    return recruits


def _timeless(recruitment: Recruits) -> Recruits:
    """Without the assessment's forecast or the SSB of its last years."""
    model: Any = recruitment.model if isinstance(recruitment, ForecastRecruits) else recruitment
    found: Recruits = replace(model, earlier_ssb={}) if hasattr(model, "earlier_ssb") else model
    return found
