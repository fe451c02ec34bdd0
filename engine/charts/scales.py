"""An axis's range and ticks, worked out once so that screen and paper agree."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.base import words
from engine.base.arrays import Bools, Floats, floats
from engine.charts.marks import Axis, Band, Bars, Heat, Mark, Note, Rule, Whiskers

_PADDING = 0.04


@dataclass(frozen=True)
class Scale:
    start: float  # at the left or the bottom
    end: float
    log: bool
    ticks: Sequence[float]
    labels: Sequence[str]

    def holds(self, values: Floats) -> Bools:
        low, high = sorted((self.start, self.end))
        return (values >= low) & (values <= high)

    def at(self, share: float) -> float:
        """The inverse of `share`."""
        if self.log:
            return float(self.start * (self.end / self.start) ** share)
        return self.start + share * (self.end - self.start)

    def share(self, value: float) -> float:
        """How far along the axis `value` lies, from 0 to 1; NaN if it has no place."""
        return float(self.shares(floats(value)))

    def shares(self, values: Floats) -> Floats:
        if not self.log:
            return (values - self.start) / (self.end - self.start)
        positive = np.where(values > 0, values, np.nan)
        return np.asarray(np.log(positive / self.start) / math.log(self.end / self.start))


def scale_of(axis: Axis, marks: Iterable[Mark], *, vertical: bool, most_ticks: int) -> Scale:
    if axis.categories:
        count = len(axis.categories)
        start, end = (count - 0.5, -0.5) if vertical else (-0.5, count - 0.5)
        return Scale(start, end, False, range(count), axis.categories)
    marks = list(marks)
    values = np.concatenate([np.empty(0), *(_extent(mark, vertical) for mark in marks)])
    values = values[np.isfinite(values)]
    padding = 0 if any(isinstance(mark, Heat) for mark in marks) else _PADDING
    if axis.log:
        return _log_scale(axis, values[values > 0], most_ticks)
    least, most = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    if axis.zero:
        least, most = min(least, 0), max(most, 0)
    least = least if axis.low is None else axis.low
    most = most if axis.high is None else axis.high
    if most - least <= 1e-9 * abs(most):
        margin = 1.0 if axis.whole or not most else 0.1 * abs(most)
        least, most = least - margin * (least != 0), max(most, least) + margin
    pad = padding * (most - least)
    start = least if axis.low is not None or (axis.zero and least == 0) else least - pad
    end = most if axis.high is not None else most + pad
    step = _step((end - start) / max(most_ticks, 2), axis.whole)
    counts = range(math.ceil(start / step - 1e-9), math.floor(end / step + 1e-9) + 1)
    ticks = [count * step for count in counts]
    return Scale(start, end, False, ticks, [_label(axis, tick) for tick in ticks])


def _step(at_least: float, whole: bool) -> float:
    power = 10.0 ** math.floor(math.log10(at_least))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= at_least * (1 - 1e-9))
    return max(step, 1.0) if whole else step


def _label(axis: Axis, tick: float) -> str:
    if axis.percent:
        return words.as_given(100 * tick) + "%"
    return words.year(tick) if axis.whole else words.as_given(tick)


def _log_scale(axis: Axis, values: Floats, most_ticks: int) -> Scale:
    least, most = (float(values.min()), float(values.max())) if values.size else (0.1, 10.0)
    pad = max((most / least) ** _PADDING, 1.05)
    start, end = axis.low or least / pad, axis.high or most * pad
    powers = range(math.floor(math.log10(start)), math.ceil(math.log10(end)) + 1)
    if end / start < 5:
        step = _step((end - start) / max(most_ticks, 2), axis.whole)
        ticks = [n * step for n in range(math.ceil(start / step), math.floor(end / step) + 1)]
    else:
        for sizes in ((1, 2, 5), (1, 3), (1,)):
            ticks = [t for p in powers for size in sizes if start <= (t := size * 10.0**p) <= end]
            if len(ticks) <= most_ticks:
                break
        ticks = ticks[:: math.ceil(len(ticks) / max(most_ticks, 2)) or 1]
    return Scale(start, end, True, ticks, [_label(axis, tick) for tick in ticks])


def cell_edges(centres: Floats) -> Floats:
    half = (centres[1] - centres[0]) / 2 if centres.size > 1 else 0.5
    return np.append(centres - half, centres[-1] + half)


def _extent(mark: Mark, vertical: bool) -> Floats:
    """The values that the axis must take in to show `mark`."""
    if isinstance(mark, Rule):
        return floats([mark.value] if mark.vertical != vertical else [])
    if isinstance(mark, Note):
        return floats([mark.y if vertical else mark.x])
    if isinstance(mark, Band):
        return np.append(floats(mark.low), floats(mark.high)) if vertical else floats(mark.x)
    if isinstance(mark, Bars):
        if mark.horizontal == vertical:
            return np.append(
                floats(mark.at) - mark.thickness / 2, floats(mark.at) + mark.thickness / 2
            )
        return np.append(floats(mark.base), floats(mark.base) + floats(mark.values))
    if isinstance(mark, Whiskers):
        across = mark.horizontal == vertical
        return floats(mark.at) if across else np.append(floats(mark.low), floats(mark.high))
    values = floats(mark.y if vertical else mark.x)
    return cell_edges(values) if isinstance(mark, Heat) else values
