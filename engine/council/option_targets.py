"""What a row of catch options aims at, and the one F that meets it."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.base.kinds import Kind, Number, Text, typed
from engine.base.solvers import largest
from engine.dynamics.f_scale import ANY_F
from engine.projection.fishing import Catch, Fishing, Rate
from engine.projection.simulator import MeanYear, at_mean

KINDS = ("f", "multiple", "catch", "landings", "ssb", "ssb_this_year")
_MET = 1e-6  # relative


class Target(NamedTuple):
    kind: str  # one of `KINDS`, or stable_ssb
    value: float = 0.0
    name: str = ""

    @property
    def is_named(self) -> bool:
        """Else its name is the text that asked for it."""
        return not self.name.lower().replace(" ", "").startswith(f"{self.kind}=")

    @property
    def text(self) -> str:
        return f"{self.name}:{self.kind}={typed(self.value)}"


class TargetKind(Kind):
    @property
    def allowed(self) -> str:
        return f"[NAME:]KIND=VALUE, where KIND is one of {', '.join(KINDS)}"

    def _convert(self, value: Any) -> tuple[str, str, str]:
        whole = Text().read(value.text if isinstance(value, Target) else value, "")
        name, _, asked = whole.rpartition(":")
        kind, has_value, amount = asked.partition("=")
        if (kind := kind.strip().lower()) not in KINDS or not has_value:
            raise ValueError(value)
        return kind, amount.strip(), name.strip() or asked.strip()

    def read(self, value: object, name: str) -> Target:
        kind, amount, title = super().read(value, name)
        allowed = Number(low=0, high=ANY_F) if kind in ("f", "multiple") else Number(low=0)
        return Target(kind, allowed.read(amount, f"An option's {kind.replace('_', ' ')}"), title)


def read_target(text: str) -> Target:
    """As it is typed in a box, where a number alone is a catch."""
    name, _, asked = text.rpartition(":")
    kind, _, amount = asked.rpartition("=")
    if (kind := "_".join(kind.lower().split()) or "catch") not in KINDS:
        raise InputError(
            f"A row cannot be {quoted(text)}. Enter a catch, such as 5000, or one of F, multiple, "
            "landings, SSB and SSB this year with a number, such as F=0.2."
        )
    return TargetKind().read(f"{name}:{kind}={amount.strip()}", "A row")


class TwoYears(NamedTuple):
    """The table's year, and the next at the same F."""

    year: MeanYear
    next_year: MeanYear


def repeating(year: MeanYear, times: float = 1.0) -> Rate:
    """A multiple of that year's F, on the scale in force."""
    return Rate(times * year.fished.f[:, 0], is_typed=True)


class TableYear:
    """The year that follows `before`, to be fished in one way after another."""

    def __init__(self, before: MeanYear) -> None:
        self.before, self.start = before, before.next_start

    @cached_property
    def cap(self) -> float:
        return self.start.full_cap()

    def fished(self, fishing: Fishing) -> TwoYears:
        year = at_mean(self.start, fishing)
        return TwoYears(year, at_mean(year.next_start, repeating(year)))

    def at(self, f: float) -> TwoYears:
        """At a fully selected F, shared among regions as a catch is."""
        return self.fished(Rate(f * self.start.dynamics.pattern))

    def meeting(self, target: Target) -> tuple[TwoYears, bool]:
        """The years that come nearest to the target, and whether they meet it."""
        kind, value = target.kind, target.value
        if kind in ("f", "multiple"):
            rate = Rate(value, is_typed=True) if kind == "f" else repeating(self.before, value)
            run, wanted = self.fished(rate), float(np.max(rate.f))
            return run, wanted == 0 or _meets(run.year.f, wanted)
        if kind in ("catch", "landings"):
            run = self.fished(Catch(value, self.cap, is_landings=kind == "landings"))
            return run, _meets(getattr(run.year, kind), value)
        sides: Callable[[TwoYears], tuple[float, float]] = {
            "ssb": lambda run: (run.next_year.ssb, value),
            "ssb_this_year": lambda run: (run.year.ssb, value),
            "stable_ssb": lambda run: (run.next_year.ssb, run.year.ssb),
        }[kind]

        def spare(f: Floats) -> Floats:
            left, wanted = sides(self.at(f.item()))
            return np.array([left - wanted])

        run = self.at(largest(spare, np.array([self.cap])).item())
        return run, _meets(*sides(run))


def _meets(found: float, wanted: float) -> bool:
    return math.isclose(found, wanted, rel_tol=_MET)
