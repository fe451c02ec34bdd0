"""How a strategy performs under one truth, summed up as each year is run."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Bools, Floats
from engine.council.summaries import Summary, statistics_of

SHORT_TERM, LONG_TERM = 5, 10  # the first years, and the last
PATHS = 5  # single simulations that are kept whole
LOW = 0.1  # the quantile that counts as a poor year's catch
_FORGIVEN = 1e-6
_ROUNDING = 1e-9  # a stock that has settled on a level is not below it
_SUMMARIES = ("ssb", "catch", "f", "limit")
_CHANCES = ("overfishing", "below_threshold", "rebuilt", "closed", "capped")


class LoopYear(NamedTuple):
    """One year of the truth. Arrays are [simulation]."""

    ssb: Floats
    catch: Floats
    f: Floats
    limit: Floats
    ofl: Floats  # of the true numbers and biology
    capped: Bools
    last_catch: Floats
    last_ssb_seen: Floats  # what the manager took last year's SSB to be, in setting the limit


@dataclass(frozen=True)
class Term:
    first_year: int
    last_year: int
    mean_catch: float
    low_catch: float
    catch_variation: float | None
    ssb_ratio: float
    probability_overfishing: float
    probability_closed: float
    risk_1: float
    risk_2: float
    risk_3: float


MEASURES = tuple(each.name for each in fields(Term))[2:]


@dataclass(frozen=True, eq=False)
class Performance:
    """Summaries and probabilities are by year, from the one after the terminal one."""

    name: str
    short_term: Term
    long_term: Term
    ssb: Summary
    catch: Summary
    f: Summary
    limit: Summary
    probability_overfishing: Floats
    probability_below_threshold: Floats
    probability_rebuilt: Floats
    probability_closed: Floats
    probability_capped: Floats
    year_rebuilt: int | None
    last_ssb_seen: Floats  # [path, year]

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        whole = ("name", "short_term", "long_term", *(f"probability_{c}" for c in _CHANCES))
        keys = {name: getattr(self, name) for name in (*whole, "year_rebuilt")}
        return keys | {name: getattr(self, name).keys() for name in _SUMMARIES}


@dataclass
class _Tally:
    """What a term needs beyond each year's summaries."""

    steps: range
    catches: list[Floats] = field(default_factory=list)
    change: float = 0.0
    ever_below: Bools | bool = False


def performance(
    name: str, loop: Iterable[LoopYear], years: range, ssb_msy: float, threshold: float
) -> Performance:
    steps = range(len(years))
    tallies = _Tally(steps[:SHORT_TERM]), _Tally(steps[-LONG_TERM:])
    statistics, counts, seen = [], [], []
    for step, year in enumerate(loop):
        below = year.ssb < threshold * (1 - _ROUNDING)
        over, rebuilt = (
            year.catch > year.ofl * (1 + _FORGIVEN),
            year.ssb >= ssb_msy * (1 - _ROUNDING),
        )
        events = over, below, rebuilt, year.limit == 0, year.capped
        counts.append([np.count_nonzero(event) / below.size for event in events])
        statistics.append(statistics_of(np.array(year[: len(_SUMMARIES)]), PATHS))
        seen.append(year.last_ssb_seen[:PATHS].copy())
        for tally in tallies:
            if step in tally.steps:
                tally.catches.append(year.catch)
                tally.change += np.abs(year.catch - year.last_catch).sum()
                tally.ever_below = below | tally.ever_below
    ssb, catch, f, limit = (Summary(rows[7:], *rows[:7]) for rows in np.transpose(statistics))
    overfishing, risk, rebuilt, closed, capped = np.transpose(counts)

    def term(tally: _Tally) -> Term:
        span, catches = tally.steps, np.concatenate(tally.catches)
        return Term(
            first_year=years[span[0]],
            last_year=years[span[-1]],
            mean_catch=float(catches.mean()),
            low_catch=float(np.quantile(catches, LOW)),
            catch_variation=float(tally.change / catches.sum()) if catches.any() else None,
            ssb_ratio=float(ssb.mean[span].mean() / ssb_msy),
            probability_overfishing=float(overfishing[span].mean()),
            probability_closed=float(closed[span].mean()),
            risk_1=float(risk[span].mean()),
            risk_2=float(np.mean(tally.ever_below)),
            risk_3=float(risk[span].max()),
        )

    year_rebuilt = next(
        (y for y, chance in zip(years, rebuilt, strict=True) if chance >= 0.5), None
    )
    short, long = map(term, tallies)
    return Performance(
        name,
        short,
        long,
        ssb,
        catch,
        f,
        limit,
        overfishing,
        risk,
        rebuilt,
        closed,
        capped,
        year_rebuilt,
        np.transpose(seen),
    )
