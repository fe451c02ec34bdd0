"""What every council's rule has, and the equilibria that its reference points are built from."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import NormalDist
from typing import ClassVar, Literal, NamedTuple

from engine.base import words
from engine.base.arrays import Floats
from engine.base.errors import InputError, MissingInputError
from engine.dynamics.f_scale import FScale, scale_in_force
from engine.dynamics.per_recruit import F_LIMIT, f_leaving, lifetime_sums
from engine.dynamics.recruit_table import recruits_at_target
from engine.projection.control_rule import Buffer, ControlRule, TargetF
from engine.projection.fishing import Fishing
from engine.projection.population import Population
from engine.stock.biology import Biology, Model
from engine.stock.settings import Settings
from engine.stock.stock import Stock

Form = Literal["catch", "ssb", "f", "ratio", "factor"]  # how a number is written


@dataclass(frozen=True, eq=False)
class Basis:
    """The whole stock under one F, whatever the setting `spatial` is."""

    model: Model
    recruitment_shares: Floats
    mean_recruitment: float
    scale: tuple[FScale, Biology] | None = None  # the scale of F in force, and what it is read on

    @cached_property
    def unfished_per_recruit(self) -> float:
        unfished = self.ssb_per_recruit(0.0)
        if not unfished > 0:
            raise InputError(
                "No fish ever spawns, so there is no target for SSB. Check that maturity, weight "
                "and [[female_fraction]] are above 0."
            )
        return unfished

    def ssb_per_recruit(self, f: float) -> float:
        return lifetime_sums(self.model, f, self.recruitment_shares)[0]

    def shown_f(self, full: float) -> float:
        """At equilibrium, on the scale in force."""
        return (
            float(self.scale[0].at_equilibrium(self.scale[1], full).max()) if self.scale else full
        )

    def full_f(self, typed: float) -> float:
        return self.scale[0].full_at_equilibrium(self.scale[1], typed) if self.scale else typed

    def f_at_spr(self, share: float) -> float:
        f = f_leaving(self.model, self.recruitment_shares, share * self.unfished_per_recruit)
        if math.isnan(f):
            raise InputError(
                f"The rule needs an [[spr_target]] of {share:g}, and no F up to {F_LIMIT:g} brings "
                "spawning per recruit that low. Check selectivity, or set an official [[f_msy]]."
            )
        return f


def basis_of(stock: Stock) -> Basis:
    biology, recruits, settings = stock.biology, stock.mean_recruitment, stock.settings
    if recruits is None and settings.rule == "assessment" and settings.recruitment_model == "curve":
        recruits = settings.unfished_recruitment  # its targets come from the curve
    if recruits is None and settings.recruitment_model == "table":
        recruits = recruits_at_target(stock)
        if recruits is None and "recruitment" in stock.tables:
            raise MissingInputError(
                f"{stock.name}: its recruits settle at no level under the [[spr_target]] of "
                f"{stock.settings.spr_target:g}, so there is no target SSB. Raise that, or set "
                "[[mean_recruitment]]."
            )
    if not recruits:
        raise MissingInputError(
            f"{stock.name} has no [[mean_recruitment]] above 0, which targets in "
            f"{stock.unit} need. "
            "Set it, or give history a column recruits."
        )
    scale = scale_in_force(stock)
    return Basis(biology.model, biology.recruitment_shares, recruits, scale and (scale, biology))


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


class StandardScenarios(NamedTuple):
    """Ways of fishing that a council wants every assessment to show."""

    names: Mapping[str, str]  # by key
    years: int  # the least to draw
    title: str
    reading: str
    note: str


class Drawing(NamedTuple):
    """A rule as curves against SSB. The stock stands on the last of them."""

    quantity: str
    symbol: str
    form: Form
    curves: Mapping[str, Callable[[float], float]]
    reading: str


class Reckoning(NamedTuple):
    """How a year's limits came about, before any cap for rebuilding."""

    clause: str  # the part of the rule that applied, such as "Tier 3a"
    steps: tuple[Step, ...]  # from the OFL to the ABC
    acl_steps: tuple[Step, ...] = ()  # and on to the ACL
    ssb_read: float | None = None  # the SSB that the rule went by
    p_star: float | None = None
    sigma: float | None = None  # of log OFL


class Seen(NamedTuple):
    """One year as a rule met it. An SSB is worked out only if the rule asks for it."""

    year: int
    abc: float
    acl: float
    last_ssb: Callable[[], float]
    ssb_after: Callable[[float], float]  # this year's, under a catch
    stock: Population | None = None  # none if the OFL is an official one
    f_abc: float = math.nan


Policy = Callable[[int], Fishing]  # how each year is fished


@dataclass(frozen=True, eq=False)
class Rule(ABC):
    """A rule applied to one stock. Reference points are computed only when asked for."""

    title: ClassVar[str]
    source: ClassVar[str]
    unconfirmed: ClassVar[str] = ""  # what was not checked against a primary source
    controls: ClassVar[tuple[str, ...]]  # the settings that a committee turns
    references: ClassVar[tuple[str, ...]] = ("spr_target", "f_msy", "ssb_msy", "ssb_threshold")
    vocabulary: ClassVar[Terms] = Terms()
    has_own_acl: ClassVar[bool] = False  # if so, rebuilding caps the ACL and leaves the ABC
    buffers_the_ofl: ClassVar[bool] = False  # and so can start from an official one
    averages_abc: ClassVar[bool] = False  # its committee may turn the ABCs into one constant catch
    standard_scenarios: ClassVar[StandardScenarios | None] = None
    status_note: ClassVar[str] = ""

    settings: Settings
    given_basis: Basis | None  # None if the stock has only official figures
    # The columns f_buffer and catch_buffer of the table forecast, each by year.
    buffers: Mapping[str, Mapping[int, float]] = field(default_factory=dict)

    def basis(self, instead: str) -> Basis:
        if self.given_basis is None:
            raise MissingInputError(
                f"The {self.title} rule needs [[{instead}]]. Set it, or add the table at_age."
            )
        return self.given_basis

    @cached_property
    def f_msy(self) -> float:
        """On the scale in force."""
        return self.settings.f_msy or self.basis("f_msy").shown_f(self.full_f_msy)

    @cached_property
    def full_f_msy(self) -> float:
        basis, typed = self.basis("f_msy"), self.settings.f_msy
        return basis.full_f(typed) if typed else basis.f_at_spr(self.spr_of_f_msy)

    def at_f_msy(self, share: float = 1.0) -> TargetF:
        """A typed Fmsy holds on its own scale each year, and a computed one as fully selected."""
        if self.settings.f_msy:
            return TargetF(share * self.f_msy, is_typed=True)
        return self.at_full(share * self.full_f_msy)

    def at_full(self, f: float) -> TargetF:
        return TargetF(f, shown_per_f=self.basis("f_msy").shown_f(f) / f if f else 1.0)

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
        return self.settings.ssb_threshold or self.own_threshold()

    def own_threshold(self) -> float:
        return self.ssb_msy / 2

    @property
    def terms(self) -> Terms:
        return self.vocabulary

    @property
    def spr_of_f_msy(self) -> float:
        return self.settings.spr_target

    @property
    def f_msy_name(self) -> str:
        return "Fmsy" if self.settings.f_msy else f"F{words.brief(100 * self.spr_of_f_msy, 4)}%"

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
        return basis.ssb_per_recruit(self.full_f_msy) * basis.mean_recruitment

    def reference_points(self) -> dict[str, float]:
        names = ("f_msy", "ssb_msy", "ssb_threshold", "unfished_ssb")
        return {name: getattr(self, name) for name in names}

    def landmarks(self) -> tuple[Step, ...]:
        """The reference points that the room should see beside the limits."""
        return Step(self.f_msy_name, self.f_msy, "f"), Step(self.ssb_msy_name, self.ssb_msy, "ssb")

    @property
    def ofl(self) -> TargetF:
        return self.at_f_msy()

    @property
    def abc(self) -> TargetF | None:
        """None if the ABC is the OFL less a buffer."""
        return None

    def abc_in(self, year: int) -> TargetF | None:
        return self.abc

    def buffer(self, year: int) -> Buffer:
        return Buffer()

    def compiled(self, year: int, f_rebuild: float | None = None) -> ControlRule:
        """The rule as the simulator takes it, for advice and every other verb."""
        abc, buffer = self.abc_in(year), self.buffer(year)
        return ControlRule(self.ofl, abc, buffer, f_rebuild, not self.has_own_acl)

    @abstractmethod
    def reckoning(self, seen: Seen) -> Reckoning: ...

    def scenario(self, key: str, expected: Mapping[int, Fishing]) -> Policy | None:
        """One of `standard_scenarios`, given the stated years; None if it does not exist."""
        return None

    def status(self, ssb: float, path: Callable[[Policy], Iterator[float]]) -> dict[str, bool]:
        """`overfished` and any further findings, from this year's SSB and later years' `path`."""
        return {"overfished": ssb < self.ssb_threshold}

    def scenario_cautions(self) -> Iterable[str]:
        return ()

    def assumptions(self, stock: Stock) -> Iterable[str]:
        return ()

    @abstractmethod
    def drawing(self, year: int) -> Drawing: ...

    def cautions(self, stock: Stock, years: Sequence[int], ssb: Sequence[float]) -> Iterable[str]:
        """Warnings of this rule's own, given the advice years and every SSB that is known."""
        return ()


def chance_of_overfishing(catch: float, ofl: float, sigma: float) -> float:
    if catch == 0 or ofl == 0 or sigma == 0:
        return float(catch > ofl)
    return NormalDist().cdf(math.log(catch / ofl) / sigma)
