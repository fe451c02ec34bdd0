"""The assessment's own scale of F: one figure for F at age, which is seldom its peak."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, floats
from engine.base.errors import InputError
from engine.base.solvers import largest
from engine.dynamics.cohorts import share_caught
from engine.dynamics.per_recruit import equilibrium
from engine.stock.biology import Biology
from engine.stock.settings import Settings
from engine.stock.stock import Stock

ANY_F = 100.0  # the highest that a setting can hold
OFFICIAL_FS = ("f_msy", "f_msy_lower", "f_msy_upper", "f_pa", "f_lim")
TYPED_FS = (*OFFICIAL_FS, "current_f", "fixed_f", "recent_f")
_SMALL_F = 0.01
_NAMES = {
    "exploitation_biomass": "catch over biomass",
    "exploitation_numbers": "catch over numbers",
    "sum_of_fleets": "the sum of the fleets' F multipliers",
    "mean": "the mean F",
    "numbers_weighted_mean": "the numbers-weighted mean F",
    "biomass_weighted_mean": "the biomass-weighted mean F",
}


class FScale(NamedTuple):
    basis: str
    ages: slice  # of the axis of ages
    name: str  # "the mean F of ages 5-7"
    is_in_force: bool  # Fs are typed and shown on it; else it only gives `reported_f`
    is_of_survivors: bool  # Stock Synthesis weights by numbers through the ratio of survivors
    multipliers: float  # the sum of the fleets' at an F of 1, which `at_age` has lost

    @property
    def is_linear(self) -> bool:
        """Whether the figure is a sum of the fleets' Fs, each times a constant."""
        return self.basis in ("mean", "sum_of_fleets")

    def reported(self, biology: Biology, by_fleet: Floats, numbers: Callable[[], Floats]) -> Floats:
        """[region, simulation], from F [fleet, region, simulation] and the year's first numbers."""
        if self.basis == "sum_of_fleets":
            return np.asarray(by_fleet.sum(axis=0))
        ages, cells = np.s_[:, :, self.ages], (1, 2)
        if self.basis == "mean":
            means = biology.selectivity[..., self.ages].mean(axis=(2, 3))
            return np.asarray((by_fleet * means[..., None]).sum(axis=0))
        fish, m = numbers(), biology.natural_mortality[..., None]
        f = np.einsum("krn,krsa->rsan", by_fleet, biology.selectivity)
        weighed = fish * biology.weight[..., None] if "biomass" in self.basis else fish
        if self.basis.startswith("exploitation"):
            caught = fish * _caught(f, m)
            if self.basis == "exploitation_biomass":
                weights = biology.selectivity * biology.catch_weight
                caught *= _ratio(np.einsum("krn,krsa->rsan", by_fleet, weights), f)
            return _ratio(caught.sum(cells), weighed[ages].sum(cells))
        if self.is_of_survivors:
            spared = (fish * np.exp(-m))[ages]
            killed = _ratio((spared * -np.expm1(-f[ages])).sum(cells), spared.sum(cells))
            return np.asarray(-np.log1p(-np.minimum(killed, 1 - 1e-16)))
        return _ratio((f * weighed)[ages].sum(cells), weighed[ages].sum(cells))

    def at_equilibrium(self, biology: Biology, f: float | Floats) -> Floats:
        """Each region's figure, where the fully selected `f` has long been held."""
        rates = floats(np.broadcast_to(f, biology.recruitment_shares.shape))
        if self.basis == "sum_of_fleets":
            return rates * self.multipliers

        def numbers() -> Floats:
            return equilibrium(biology.model, rates, biology.recruitment_shares)[0][..., None]

        return self.reported(biology, (biology.fleet_shares * rates)[..., None], numbers)[:, 0]

    def full_at_equilibrium(self, biology: Biology, reported: float) -> float:
        """The one fully selected F at which the hardest-fished region has that figure."""

        def figure(f: Floats) -> Floats:
            return np.array([self.at_equilibrium(biology, f.item()).max()])

        return float(full_f(figure, np.array([reported]), is_linear=self.is_linear).item())


class FBox(NamedTuple):
    """Between a fully selected setting and a box that takes the assessment's F, at equilibrium."""

    scale: FScale
    biology: Biology

    @classmethod
    def of(cls, stock: Stock) -> "FBox | None":
        """None where there is nothing to convert, or no schedules to do it with."""
        with suppress(InputError):
            if stock.settings.f_scale == "full" and (scale := f_scale_of(stock)):
                return cls(scale, stock.biology)
        return None

    def reported(self, full: float | None) -> float | None:
        return full and float(f"{self.scale.at_equilibrium(self.biology, full).max():.6g}")

    def full(self, reported: float | None) -> float | None:
        return reported and float(f"{self.scale.full_at_equilibrium(self.biology, reported):.8g}")


def full_f(
    figure: Callable[[Floats], Floats], wanted: Floats, *, is_linear: bool = False
) -> Floats:
    """The fully selected Fs at which the rising `figure` is `wanted`."""
    least, trial = figure(np.zeros(wanted.size)), 1.0 if is_linear else _SMALL_F
    slope = (figure(np.full(wanted.size, trial)) - least) / trial
    if is_linear:
        return _ratio(wanted - least, slope).clip(0, ANY_F)
    # No basis bends so far as to need ten times what its first slope says.
    return largest(lambda f: wanted - figure(f), np.minimum(10 * _ratio(wanted, slope), ANY_F))


def scale_name(basis: str | None, ages: tuple[int, ...] | list[int] | None) -> str | None:
    if basis not in _NAMES:
        return None
    listed = "-".join(map(str, dict.fromkeys(ages or ())))
    return f"{_NAMES[basis]} of age{'s' * ('-' in listed)} {listed}" if listed else _NAMES[basis]


def has_basis(settings: Settings) -> bool:
    return bool(settings.f_basis or settings.f_ages)


def f_scale_of(stock: Stock) -> FScale | None:
    """None if the stock does not say how its assessment reports F."""
    settings = stock.settings
    if not has_basis(settings):
        if settings.f_scale == "assessment":
            raise InputError(
                "[[f_scale]] is the assessment's, but the stock does not say what that is. Set "
                "[[f_ages]], such as 2-6, or clear it."
            )
        return None
    stock.table("at_age")
    ages = stock.axes.ages
    basis, (first, last) = settings.f_basis or "mean", settings.f_ages or (ages[0], ages[-1])
    if first > ages[-1] or last < ages[0]:
        raise InputError(
            f"[[f_ages]] cannot be {first}-{last}: the stock has ages {ages[0]} to {ages[-1]}."
        )
    multipliers = 1.0
    if basis == "sum_of_fleets":
        multipliers = float(stock.schedules[-1].fleet_shares.sum(axis=0).max())
    return FScale(
        basis,
        slice(max(first - ages[0], 0), last - ages[0] + 1),
        scale_name(basis, settings.f_ages) or "",
        is_in_force=settings.f_scale != "full",
        is_of_survivors=settings.f_from_survival and basis == "numbers_weighted_mean",
        multipliers=multipliers,
    )


def scale_in_force(stock: Stock) -> FScale | None:
    scale = f_scale_of(stock)
    return scale if scale and scale.is_in_force else None


def _caught(f: Floats, m: Floats) -> Floats:
    flat = floats(np.broadcast_to(m, f.shape)).ravel()
    return share_caught(floats(f).ravel(), flat).reshape(f.shape)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.asarray(np.divide(above, below, out=np.zeros(above.shape), where=below > 0))


def shown_f(stock: Stock, full: float) -> float:
    """A fully selected F held for long, on the scale in force."""
    scale = scale_in_force(stock)
    return float(scale.at_equilibrium(stock.biology, full).max()) if scale else full
