"""Long-term yield and risk against F, and the reference points that are read from them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.council.summaries import Summary

POINT_NAMES = {
    "f_msy": "Fmsy",
    "f_msy_lower": "Lower Fmsy",
    "f_msy_upper": "Upper Fmsy",
    "f_msy_mean": "Fmsy of mean yield",
    "f_p05": "Fp05",
    "f_lim": "Flim",
}
NEAR_MSY = 0.95
RISKS = {"f_p05": 0.05, "f_lim": 0.5}


@dataclass(frozen=True)
class Point:
    full_f: float
    reported_f: float | None
    yield_: float
    ssb: float

    @property
    def f(self) -> float:
        """As the room knows F: on the assessment's scale, if it has one."""
        return self.full_f if self.reported_f is None else self.reported_f


@dataclass(frozen=True, eq=False)
class Scan:
    """Arrays are by step of F."""

    full_f: Floats
    reported_f: Floats | None
    yields: Summary
    ssb: Summary
    probability_below_limit: Floats | None

    @property
    def f(self) -> Floats:
        return self.full_f if self.reported_f is None else self.reported_f

    def at(self, step: float) -> Point:
        """In straight lines between whole steps."""

        def read(values: Floats) -> float:
            return float(np.interp(step, np.arange(values.size), values))

        reported = None if self.reported_f is None else read(self.reported_f)
        return Point(read(self.full_f), reported, read(self.yields.p50), read(self.ssb.p50))

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        return {
            "full_f": self.full_f,
            "reported_f": self.reported_f,
            "probability_below_limit": self.probability_below_limit,
            "yield": self.yields.keys(),
            "ssb": self.ssb.keys(),
        }


def points_of(
    scans: Mapping[str, Scan | None], least_yield: float
) -> tuple[dict[str, Point | None], list[str]]:
    """Every point, and why those that are absent are so."""
    constant, points = scans["constant"], dict[str, Point | None].fromkeys(POINT_NAMES)
    assert constant is not None
    beyond, said, median = [], [], constant.yields.p50
    for name, yields in (("f_msy", median), ("f_msy_mean", constant.yields.mean)):
        top = int(yields.argmax())
        if yields[top] <= least_yield:
            said.append(
                f"No F tried gives any lasting yield, so there is no {POINT_NAMES[name]}. Check "
                "the recruits, or try a lower [[--highest-f]]."
            )
        elif top == yields.size - 1:
            beyond.append(name)
        else:
            step, height = _peak(yields, top)
            points[name] = replace(constant.at(step), yield_=height)
    if msy := points["f_msy"]:
        top, level = int(median.argmax()), NEAR_MSY * msy.yield_
        if median[top] < level or top == 1:
            said.append(
                "The steps are too wide to place Fmsy and its range well. Lower [[--highest-f]], "
                "or raise [[--f-steps]]."
            )
        if median[top] >= level:
            for name, way in (("f_msy_lower", -1), ("f_msy_upper", 1)):
                if (away := _first_above(-median[top::way], -level)) is None:
                    beyond.append(name)
                else:
                    points[name] = constant.at(top + way * away)
    for name, scan in (("f_p05", scans["trigger"] or constant), ("f_lim", scans["no_error"])):
        if scan is None or (risk := scan.probability_below_limit) is None:
            continue
        if risk[0] > RISKS[name]:
            said.append(
                f"Even with no fishing, SSB is below the limit in {words.percent(risk[0])} of "
                f"years, so there is no {POINT_NAMES[name]}."
            )
        elif (passed := _first_above(risk, RISKS[name])) is None:
            beyond.append(name)
        else:
            points[name] = scan.at(passed)
    if beyond:
        names = words.listed(label for name, label in POINT_NAMES.items() if name in beyond)
        said.append(
            f"{names} would lie above the highest F tried. Raise [[--highest-f]] to look further."
        )
    return points, said


def _peak(values: Floats, top: int) -> tuple[float, float]:
    """The step and height of the top of the parabola through `top` and its two neighbours."""
    before, middle, after = values[top - 1 : top + 2].tolist()
    shift = (before - after) / (2 * (before - 2 * middle + after))
    return top + shift, middle - (before - after) * shift / 4


def _first_above(values: Floats, level: float) -> float | None:
    """The step, between whole ones, at which `values` first pass a level that they start within."""
    if not (above := np.flatnonzero(values > level)).size:
        return None
    before, after = values[above[0] - 1 : above[0] + 1]
    return float(above[0] - (after - level) / (after - before))
