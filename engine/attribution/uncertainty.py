"""How wrong each input may be, and the random multipliers that follow from that."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.attribution.kernels import YIELD, Layout, Sets
from engine.attribution.quantities import labelled, sets_of, vector
from engine.base.arrays import Bools, Floats, Ints, floats
from engine.base.kinds import Choice, Kind, Number, typed
from engine.stock.align import Inputs
from engine.stock.inputs import COLUMNS, INPUTS

GROUPS = tuple(name for name, each in INPUTS.items() if each.is_uncertain)


class Error(NamedTuple):
    """A multiplier: uniform on 1 +- `size`, or lognormal with mean 1 and that CV."""

    size: float
    is_lognormal: bool = False


@dataclass(frozen=True)
class ErrorKind(Kind):
    @property
    def allowed(self) -> str:
        return "a range below 100%, such as 0.2 or 20%, or a CV up to 300%, such as cv:0.3"

    def _convert(self, value: Any) -> Error:
        if isinstance(value, Error):
            return value
        found = re.fullmatch(r"(cv|\u00b1|\+-)?[\s:]*(.+?)\s*(%)?", str(value).strip().lower())
        if not found:
            raise ValueError(value)
        size = Number(low=0)._convert(found[2]) / (100 if found[3] else 1)
        is_lognormal = found[1] == "cv"
        return Error(
            (Number(high=3) if is_lognormal else Number(below=1))._convert(size), is_lognormal
        )

    def text(self, value: Any) -> str:
        return ("cv " if value.is_lognormal else "") + f"{typed(round(100 * value.size, 10))}%"

    def stored(self, value: Any) -> str:
        return self.text(value)


@dataclass(frozen=True)
class GroupError(Kind):
    @property
    def allowed(self) -> str:
        return f"GROUP=ERROR, with {Choice(GROUPS).allowed}, and {ErrorKind().allowed}"

    def _convert(self, value: Any) -> str:
        group, error = str(value).split("=")
        return f"{Choice(GROUPS)._convert(group)}={ErrorKind().text(ErrorKind()._convert(error))}"


def errors_of(groups: Sequence[str], spread: float, own: Sequence[str]) -> dict[str, Error]:
    """Each group's error, from texts that `GroupError` has read."""
    texts = dict(each.split("=") for each in own)
    return {g: ErrorKind().read(texts[g], g) if g in texts else Error(spread) for g in groups}


class Factor(NamedTuple):
    """A group of inputs, or one sex and age of it."""

    group: str
    sex: str | None = None
    age: int | None = None


@dataclass(frozen=True, eq=False)
class Design:
    """The independent draws that multiply a stock's inputs."""

    inputs: Inputs
    layout: Layout
    nominal: Floats
    draws: Sequence[Factor]  # what each draw belongs to
    draw_of_place: Ints
    matters: Bools  # [place]: False where a draw can do nothing
    sizes: Floats  # [draw]
    is_lognormal: Bools  # [draw]

    def factors(self, by: str) -> tuple[list[Factor], Ints]:
        """The groups or single inputs, and which of them each draw is in."""
        owners = [draw if by == "age" else Factor(draw.group) for draw in self.draws]
        position = {factor: at for at, factor in enumerate(dict.fromkeys(owners))}
        return list(position), np.array([position[owner] for owner in owners], dtype=np.int64)

    def places(self, factor_of_draw: Ints) -> Sets:
        labels = np.where(self.matters, factor_of_draw[self.draw_of_place], -1)
        return sets_of(self.inputs, labels, int(factor_of_draw.max()) + 1)

    def vectors(self, quantiles: Floats) -> Floats:
        """The inputs [row, place] at points of the unit cube [row, draw]."""
        multipliers = 1 + self.sizes * (2 * quantiles - 1)
        if (skewed := self.is_lognormal).any():
            from scipy.special import ndtri  # slow to import

            sigma = np.sqrt(np.log1p(self.sizes[skewed] ** 2))
            normal = ndtri(np.clip(quantiles[:, skewed], 1e-10, 1 - 1e-10))
            multipliers[:, skewed] = np.exp(sigma * normal - sigma**2 / 2)
        return self.nominal * np.where(self.matters, multipliers.take(self.draw_of_place, 1), 1.0)


def design_of(
    inputs: Inputs, layout: Layout, errors: Mapping[str, Error], common: Collection[str]
) -> Design:
    """The columns in `common` have one draw for all ages and both sexes."""
    draws: list[Factor] = []
    labels = {}
    # A Sobol sequence is most even in its first dimensions, and the lone inputs weigh most.
    for group in sorted(errors, key=lambda group: group in COLUMNS and group not in common):
        own, owners = _draws_of(inputs, group, group in common)
        labels[group] = np.where(own < 0, -1, own + len(draws))
        draws += owners
    nominal, draw_of_place = vector(inputs), labelled(inputs, labels, -1)
    idle = {"mean_recruitment": not layout.is_total, "catch_weight": layout.measure != YIELD}
    can_act = np.array([errors[d.group].size > 0 and not idle.get(d.group) for d in draws])
    return Design(
        inputs,
        layout,
        nominal,
        draws,
        draw_of_place,
        (draw_of_place >= 0) & (nominal != 0) & can_act[draw_of_place],
        floats([errors[draw.group].size for draw in draws]),
        np.array([errors[draw.group].is_lognormal for draw in draws]),
    )


def _draws_of(inputs: Inputs, group: str, is_common: bool) -> tuple[Ints, list[Factor]]:
    """A group's draws, numbered from 0 and shaped to spread over its array; -1 for none."""
    axes = inputs.axes
    if group in COLUMNS and not is_common:
        sexes = axes.sexes[:1] if group == "maturity" else axes.sexes
        named = sexes if len(axes.sexes) > 1 else (None,)
        owners = [Factor(group, sex, age) for sex in named for age in axes.ages]
        own = np.arange(len(axes.sexes) * len(axes.ages)).reshape(len(axes.sexes), -1)
        return np.where(own < len(owners), own, -1), owners
    regions = len(axes.regions)
    shapes = {
        "fleet_shares": (len(axes.fleets), 1),
        "recruitment_shares": (regions,),
        "movement": (regions, regions),
    }
    shape = shapes.get(group, (1,))
    own = np.arange(np.prod(shape)).reshape(shape if group in shapes else ())
    return own, [Factor(group)] * own.size
