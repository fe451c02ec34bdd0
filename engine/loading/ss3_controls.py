"""The controls of a Stock Synthesis forecast, which its report does not print.

They are in forecast.ss, which few people hand over, so each is identified from what it did. A
short list of the usual choices is tried on the report's own numbers at age, and one is taken only
if it gives a printed figure to its last digits. Nothing is fitted: where no choice does, the
year's catch is taken as stated, or the check says that the forecast differs.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.council.rules import rule_named
from engine.dynamics.year import mean_alive
from engine.projection.control_rule import Ramp
from engine.readers.formats.ss3.run import Benchmark, Printed, Run, Yearly
from engine.readers.tables.series import ratio, series, span
from engine.stock.settings import Settings

_SAME_OFL = 1e-4  # reports print six digits
_SAME_CATCH = 2e-4  # of the year's total
_SAME_BUFFER = 2e-4
_NEAR = 0.01  # an OFL further than this from every choice tells nothing of which was made
_BUFFER_STEP = 0.02  # a buffer that grows with the assessment's age moves less than this a year
_FIXED_CATCH_CV = 1e-5  # a stated catch has no variance but rounding
# Top and bottom as shares of unfished SSB: the Pacific 40-10 and 25-5, and Alaska's two.
_RAMPS = ((0.40, 0.10), (0.25, 0.05), (0.40, 0.02), (0.40, 0.05))
_PACIFIC_SIGMAS, _PACIFIC_P_STARS = (0.5, 1.0), (0.45, 0.4, 0.35)


class Level(NamedTuple):
    """The F of the OFL, on our scale, and each fleet's share of it."""

    f: float
    shares: Floats
    shared_as: str
    is_target: bool = True


class Buffers(NamedTuple):
    """What lowers F below the level, by year."""

    f_buffer: dict[int, float]
    ramp: Ramp | None = None
    unfished: float = math.nan  # the SSB of which the ramp's ends are shares

    def share(self, ssb: float | Floats) -> Floats:
        return self.ramp.share(ssb) if self.ramp else np.ones(np.shape(ssb))


@dataclass(frozen=True)
class Controls:
    level: Level
    fixed_f: Floats  # [fleet]: 0 for one that shares the level
    buffers: Buffers
    catch_buffer: dict[int, float]  # for the years that follow the rule, and no others
    ofl_errors: dict[int, float]  # ours on the report's numbers, over the printed OFL, less 1
    rule: dict[str, object]  # settings
    assumptions: list[str]


def fixed_f(run: Run) -> Floats:
    """A bycatch fleet whose F never changes in the forecast does not answer to the rule."""
    f = np.array([year.f for year in run.forecast])
    is_fixed = np.array(run.is_bycatch) & np.isclose(f, f[0], rtol=1e-5, atol=0).all(axis=0)
    return np.where(is_fixed & ~is_fixed.all(), f[0], 0.0)


def infer(
    run: Run,
    yearly: Yearly,
    benchmark: Benchmark,
    target_f: float | None,
    settings: Settings,
    unfished_ssb: float | None,
) -> Controls | None:
    """None if nothing tells the forecast's F. `target_f` is ours at the SPR target."""
    unfished = [ssb for ssb in (run.virgin_ssb, unfished_ssb) if ssb]
    forecast = _Forecast(run, yearly, fixed_f(run), unfished)
    if not (levels := list(forecast.levels(target_f, benchmark))):
        return None
    level = forecast.chosen(levels)
    buffers, catch_buffer = forecast.following(level)
    rule = _pacific(run, level, buffers, catch_buffer, settings, unfished_ssb)
    said = list(_in_words(run, level, forecast.fixed, buffers, catch_buffer, rule, settings))
    errors = forecast.ofl_errors(level)
    return Controls(level, forecast.fixed, buffers, catch_buffer, errors, rule, said)


@dataclass(frozen=True)
class _Forecast:
    run: Run
    yearly: Yearly
    fixed: Floats
    unfished: list[float]  # the SSBs on which a ramp may stand

    def catches(self, year: int, directed_f: Floats) -> Floats:
        """By fleet, from the report's own numbers in that year."""
        fishery = self.yearly.fishery[year]
        f = (directed_f + self.fixed)[:, None, None] * fishery.selectivity
        z = f.sum(axis=0) + self.yearly.life[year].natural_mortality
        alive = self.yearly.numbers[year] * np.vectorize(mean_alive)(z, np.exp(-z))
        return np.asarray((f * alive * fishery.catch_weight).sum(axis=(1, 2)))

    def directed(self, by_fleet: Floats) -> Floats:
        return np.where(self.fixed > 0, 0.0, by_fleet)

    def levels(self, target_f: float | None, benchmark: Benchmark) -> Iterator[Level]:
        """The usual choices, likeliest first. The last year is least likely to have a set catch."""
        final, peak = self.run.forecast[-1], benchmark.peak
        buffer = final.abc_buffer if final.abc_buffer > 0 else 1.0
        own = self.directed(final.f)
        ways = {}
        if target_f:
            ways = {
                f"as their Fs are in {final.year}": own,
                f"so as to split the catch as in {final.year}": self._splitting(
                    final, buffer * target_f / peak
                ),
                "as in the benchmark": self.directed(benchmark.shares),
                f"as their Fs are in {self.run.last.year}": self.directed(self.run.last.f),
            }
        for way, f in ways.items():
            if target_f and f.sum() > 0:
                yield Level(target_f, f / f.sum() / peak, way)
        # A forecast at Fmsy, at a recent mean F or at any other.
        if 0 < (f_own := float(own.sum() / buffer * peak)) <= 100:
            way = f"as their Fs are in {final.year}"
            yield Level(f_own, own / own.sum() / peak, way, is_target=False)

    def _splitting(self, year: Printed, total_f: float) -> Floats:
        """A buffer on catch keeps the fleets' shares of the catch, and so shifts those of F."""
        wanted, f = self.directed(year.catch), self.directed(year.f)
        for _ in range(100):
            f = total_f * ratio(f, f.sum())
            taken = self.directed(self.catches(year.year, f))
            step = ratio(ratio(wanted, wanted.sum()), ratio(taken, taken.sum()), 1.0)
            if not np.abs(step - 1).max() > 1e-10:
                break
            f = f * step
        return f

    def ofl_errors(self, level: Level) -> dict[int, float]:
        errors = {
            year.year: float(self.catches(year.year, level.f * level.shares).sum() / year.ofl - 1)
            for year in self.run.forecast
        }
        return {year: error for year, error in errors.items() if math.isfinite(error)}

    def chosen(self, levels: list[Level]) -> Level:
        """The first that gives the first OFL, or failing that a later one.

        So one damaged OFL moves nothing of ours. Failing all, F is our target, and only its shares
        are open: the nearest if any is near, else those that explain the most catches.
        """
        errors = np.abs([list(self.ofl_errors(level).values()) for level in levels])
        if (exact := np.argwhere(errors.T <= _SAME_OFL)).size:
            return levels[int(exact[0, 1])]
        at_target = [level for level in levels if level.is_target] or levels
        if errors.size and (first := errors[: len(at_target), 0]).min() < _NEAR:
            return at_target[first.argmin()]
        return max(at_target, key=lambda level: len(self.following(level)[1]))

    def following(self, level: Level) -> tuple[Buffers, dict[int, float]]:
        """The buffers on F, and that on catch in each year that follows the rule.

        Catches are set for the first years only, so go back from the last until one does not.
        """
        if (buffers := self._buffers(level)) is None:
            return Buffers({}), {}
        found: dict[int, float] = {}
        for year in reversed(self.run.forecast):
            share = buffers.f_buffer[year.year] * buffers.share(year.ssb)
            ours = self.catches(year.year, share * level.f * level.shares)
            total, later = year.catch.sum(), found.get(year.year + 1)
            buffer = min(round(float(ratio(total, ours.sum(), 1.0)), 3), 1.0)
            is_smooth = buffer == 1 or later is None or abs(buffer - later) <= _BUFFER_STEP + 1e-9
            fits = np.abs(buffer * ours - year.catch).max() <= _SAME_CATCH * total
            is_set = 0 < year.counted_catch_sd <= _FIXED_CATCH_CV * year.counted_catch
            if is_set or not (fits and is_smooth and buffer > 0):
                break
            found[year.year] = buffer
        if len(found) == 1 and min(found.values()) < 1:  # one catch fits some buffer by chance
            return buffers, {}
        return buffers, dict(reversed(found.items()))

    def _buffers(self, level: Level) -> Buffers | None:
        """ABC_buffer is the ramp times a fraction that someone typed, and so has three decimals."""
        years = [year.year for year in self.run.forecast]
        ssb = np.array([year.ssb for year in self.run.forecast])
        lowered = np.array([year.abc_buffer for year in self.run.forecast])
        if not (is_printed := (lowered >= 0).all()):  # in 3.24, only F itself shows it
            f = np.array([self.directed(year.f).sum() for year in self.run.forecast])
            ssb, lowered = ssb[-3:], f[-3:] / (level.f * level.shares.sum())
        ramps = [
            Buffers({}, Ramp(top * whole, bottom * whole, of_catch), whole)
            for whole, (top, bottom), of_catch in product(self.unfished, _RAMPS, (True, False))
        ]
        for each in (Buffers({}), *ramps):
            share = each.share(ssb)
            typed = ratio(lowered, share)[share > 0]
            fraction = round(float(typed[-1]), 3) if typed.size else 1.0
            is_closed = (lowered[share == 0] <= _SAME_BUFFER).all()
            if is_closed and fraction > 0 and (np.abs(typed - fraction) <= _SAME_BUFFER).all():
                return each._replace(f_buffer=dict.fromkeys(years, fraction))
        if not is_printed:
            return None
        # The fraction may change by year. Chance fits are then likelier, so ask for more digits.
        for each in ramps:
            typed = ratio(lowered, share := each.share(ssb))
            if (share < 1).sum() >= 3 and (np.abs(typed - typed.round(3)) <= 2e-5).all():
                return each._replace(f_buffer=series(years, typed.round(3)))
        return Buffers(series(years, lowered))


def _pacific(
    run: Run,
    level: Level,
    buffers: Buffers,
    catch_buffer: dict[int, float],
    settings: Settings,
    unfished_ssb: float | None,
) -> dict[str, object]:
    """West Coast assessors work out the council's ACLs apart, and type them in as catches.

    Three buffers in a row on its published curve are no accident. The council's rule then gives
    the same catches only at the target F, and above the SSB where its own ramp starts.
    """
    is_plain = level.is_target and not buffers.ramp and set(buffers.f_buffer.values()) == {1}
    if len(catch_buffer) < 3 or max(catch_buffer.values()) == 1 or not (is_plain and unfished_ssb):
        return {}
    name = "pacific-flatfish" if settings.spr_target == 0.3 else "pacific"
    made = range(run.last.year, run.last.year + 3)
    for sigma, p_star, assessed in product(_PACIFIC_SIGMAS, _PACIFIC_P_STARS, made):
        tried: dict[str, Any] = {"ofl_sigma": sigma, "p_star": p_star, "assessment_year": assessed}
        rule = rule_named(name)(replace(settings, unfished_ssb=unfished_ssb, **tried), None)
        theirs = ((year, rule.buffer(year.year)) for year in run.forecast[-len(catch_buffer) :])
        if all(
            buffer.share == catch_buffer[year.year]
            and Buffers({}, buffer.ramp).share(year.ssb) == 1
            for year, buffer in theirs
        ):
            return {"rule": name, **tried}
    return {}


def _in_words(
    run: Run,
    level: Level,
    fixed: Floats,
    buffers: Buffers,
    catch_buffer: dict[int, float],
    rule: dict[str, object],
    settings: Settings,
) -> Iterator[str]:
    target = words.spr_name(settings.spr_target) if level.is_target else "an F of its own"
    yield f"The forecast is inferred to fish at {target}, {words.rate(level.f)} fully selected."
    if (fixed == 0).sum() > 1:
        yield f"Its fleets are inferred to share F {level.shared_as}."
    for fleet, f in zip(run.fleets, fixed, strict=True):
        if f:
            yield f"{fleet} is inferred to be bycatch, held at an F of {words.rate(f)}."
    if ramp := buffers.ramp:
        top, bottom = (words.percent(float(end) / buffers.unfished) for end in ramp[:2])
        yield (
            f"{'Catch' if ramp.of_catch else 'F'} is inferred to fall in a straight line below "
            f"{top} of unfished SSB, to nothing at {bottom}."
        )
    for what, buffer in (("F", buffers.f_buffer), ("catch", catch_buffer)):
        if values := [buffer[year] for year in catch_buffer]:
            low, high = words.rate(min(values)), words.rate(max(values))
            if set(values) != {1}:
                by = low if low == high else f"{low} to {high}, by year"
                yield f"The forecast's {what} is inferred to be multiplied by a buffer of {by}."
    if stated := [year.year for year in run.forecast if year.year not in catch_buffer]:
        yield f"The catches of {span(stated)} follow no rule that was tried, and are taken as set."
    if rule:
        yield (
            f"Those buffers are the Pacific Council's, for a sigma of {rule['ofl_sigma']}, a P* of "
            f"{rule['p_star']} and an assessment made in {rule['assessment_year']}."
        )
