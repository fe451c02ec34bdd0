"""What every council's rule has. Each rule is one module of the package `rules`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import ClassVar, Literal, NamedTuple, Protocol

from engine.errors import MissingInputError
from engine.forecast.council.basis import Basis
from engine.forecast.council.season import Season
from engine.forecast.council.solve import largest
from engine.stock.settings import Settings
from engine.stock.stock import Stock

Form = Literal["catch", "ssb", "f", "ratio", "factor"]  # how a number is written


class Step(NamedTuple):
    """One figure on the way from the stock to a limit."""

    label: str
    value: float
    form: Form


class Terms(NamedTuple):
    """The words that a body uses."""

    ofl: str = "OFL"
    abc: str = "ABC"
    threshold: str = "Overfished"
    below_threshold: str = "below the overfished line"
    overfished: tuple[str, str] = ("not overfished", "overfished")
    overfishing: tuple[str, str] = ("no overfishing", "overfishing")
    rebuilt: str = "rebuilt"
    short_figures: bool = False  # F and percentages to two figures, or three if the first is 1


class Drawing(NamedTuple):
    """A rule as curves against SSB. The stock stands on the last of them."""

    quantity: str
    symbol: str
    form: Form
    curves: Mapping[str, Callable[[float], float]]
    reading: str


@dataclass(frozen=True, kw_only=True, slots=True)
class Limits:
    """A year's limits, before any cap for rebuilding."""

    ofl: float
    abc: float
    acl: float
    ssb_read: float | None = None  # the SSB that the rule went by
    f_abc: float | None = None  # if the rule sets an F and not a catch
    p_star: float | None = None
    sigma: float | None = None  # of log OFL
    clause: str = ""  # the part of the rule that applied, such as "Tier 3a"
    steps: tuple[Step, ...] = ()  # from the OFL to the ABC
    acl_steps: tuple[Step, ...] = ()  # and on to the ACL


@dataclass(frozen=True, eq=False)
class Rule(ABC):
    """A rule applied to one stock. Reference points are computed only when asked for."""

    title: ClassVar[str]
    source: ClassVar[str]
    unconfirmed: ClassVar[str] = ""  # what was not checked against a primary source
    controls: ClassVar[tuple[str, ...]]  # the settings that a committee turns
    references: ClassVar[tuple[str, ...]] = ("spr_target", "f_msy", "ssb_msy")
    terms: ClassVar[Terms] = Terms()
    has_own_acl: ClassVar[bool] = False  # if so, rebuilding caps the ACL and leaves the ABC

    settings: Settings
    given_basis: Basis | None  # None if the stock has only official figures

    def basis(self, instead: str) -> Basis:
        if self.given_basis is None:
            raise MissingInputError(
                f"The {self.title} rule needs {instead}. Set it, or add the table at_age."
            )
        return self.given_basis

    @cached_property
    def f_msy(self) -> float:
        return self.settings.f_msy or self.basis("f_msy").f_at_spr(self.spr_of_f_msy)

    @cached_property
    def unfished_ssb(self) -> float:
        if self.settings.unfished_ssb:
            return self.settings.unfished_ssb
        basis = self.basis("unfished_ssb")
        return basis.unfished_per_recruit * self.unfished_recruits(basis)

    @cached_property
    def ssb_msy(self) -> float:
        return self.settings.ssb_msy or self.computed_ssb_msy()

    @property
    def ssb_threshold(self) -> float:
        return self.ssb_msy / 2

    @property
    def spr_of_f_msy(self) -> float:
        return self.settings.spr_target

    @property
    def f_msy_name(self) -> str:
        return "Fmsy" if self.settings.f_msy else f"F{100 * self.spr_of_f_msy:.4g}%"

    @property
    def ssb_msy_name(self) -> str:
        return "SSBmsy"

    @property
    def bend(self) -> tuple[str, float]:
        """The SSB to mark on the rule's curve, with its name."""
        return self.ssb_msy_name, self.ssb_msy

    def unfished_recruits(self, basis: Basis) -> float:
        return basis.mean_recruitment

    def computed_ssb_msy(self) -> float:
        basis = self.basis("ssb_msy")
        return basis.ssb_per_recruit(self.f_msy) * basis.mean_recruitment

    def reference_points(self) -> dict[str, float]:
        names = ("f_msy", "ssb_msy", "ssb_threshold", "unfished_ssb")
        return {name: getattr(self, name) for name in names}

    def landmarks(self) -> tuple[Step, ...]:
        """The reference points that the room should see beside the limits."""
        return Step(self.f_msy_name, self.f_msy, "f"), Step(self.ssb_msy_name, self.ssb_msy, "ssb")

    def f_ofl(self, season: Season) -> float:
        return self.f_msy

    @abstractmethod
    def limits(self, season: Season, ofl: float) -> Limits:
        """The year's limits, given the catch at `f_ofl`."""

    @abstractmethod
    def drawing(self, year: int) -> Drawing: ...

    def cautions(self, stock: Stock, years: Sequence[int], ssb: Sequence[float]) -> Iterable[str]:
        """Warnings of this rule's own, given the advice years and every SSB that is known."""
        return ()


class Spawners(Protocol):
    """What a rule that buffers a given OFL may read of a year."""

    @property
    def year(self) -> int: ...

    @property
    def last_ssb(self) -> float: ...

    def ssb_after(self, catch: float) -> float: ...


class BufferRule(Rule):
    """Takes the OFL for the median of a lognormal, and so can start from an official one."""

    @abstractmethod
    def limits(self, season: Spawners, ofl: float) -> Limits: ...


def lognormal_buffer(sigma: float, p_star: float) -> float:
    """The share of the OFL at which the chance of overfishing is `p_star`."""
    return math.exp(sigma * NormalDist().inv_cdf(p_star)) if p_star > 0 else 0.0


def chance_of_overfishing(catch: float, ofl: float, sigma: float) -> float:
    if catch == 0 or ofl == 0 or sigma == 0:
        return float(catch > ofl)
    return NormalDist().cdf(math.log(catch / ofl) / sigma)


def prescribed_f(season: Season, f_at_ssb: Callable[[float], float]) -> float:
    """The F that a rule prescribes at the SSB that this same F leaves."""
    return largest(lambda f: f_at_ssb(season.ssb_at(f)) - f, f_at_ssb(math.inf))
