"""Why a reference point moved: between two assessments, along a chain, or in several stocks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from engine.attribution.kernels import SSB, YIELD
from engine.attribution.methods import Path, Shares
from engine.attribution.quantities import (
    QUANTITIES,
    WITH_DISCARDS,
    discards_bear,
    layout_of,
    solved,
    yield_inputs,
)
from engine.base import words
from engine.base.arrays import finite_or_none
from engine.base.errors import InputError
from engine.dynamics.per_recruit import F_LIMIT
from engine.equilibrium.points import spr_point, with_f_on_scale
from engine.equilibrium.refpoints import by_age_assumptions
from engine.stock.align import align, ssb_units_differ, without_rounding
from engine.stock.inputs import AXES
from engine.stock.result import Result
from engine.stock.stock import Stock

_KEYS = {
    "f_spr": "f_spr",
    "yield_per_recruit": "yield_per_recruit_spr",
    "ssb_per_recruit": "unfished_ssb_per_recruit",
    "msy": "yield_spr",
    "ssb_msy": "ssb_spr",
}
_AGREES = 0.001
METHODS = ("shapley", "keyfitz", "horiuchi")
COMPUTED = "The ends are computed here from the inputs by age, not taken from the assessments."


@dataclass(frozen=True)
class Official:
    """All on the assessments' own scale. From `base`, the rest add up to `new`."""

    base: float
    new: float
    effects: Mapping[str, float]
    interaction: float
    f_scale: float | None  # what comes of how each reports F, where we can recompute that
    unexplained: float


def official_ends(base: Stock, new: Stock, quantity: str) -> tuple[float, float] | None:
    """The two official figures, if both exist and are of one kind."""
    before, after = _figure(base, quantity), _figure(new, quantity)
    if before is None or after is None or _unlike(base, new, quantity):
        return None
    return before, after


def official_change(
    stocks: tuple[Stock, Stock],
    quantity: str,
    ours: tuple[float, float],
    effects: Mapping[str, float],
    interaction: float,
) -> Official | None:
    if (ends := official_ends(*stocks, quantity)) is None:
        return None
    # An official F is seldom fully selected: ours is converted as the earlier assessment's was.
    scale = ends[0] / ours[0] if quantity == "f_spr" else 1.0
    explained = scale * (ours[1] - ours[0])
    f_scale = None
    before, after = (stock.recomputed.get("f_spr") for stock in stocks)
    if quantity == "f_spr" and before and after and not any(s.is_edited for s in stocks):
        f_scale = after - before - explained
    return Official(
        *ends,
        {group: scale * effect for group, effect in effects.items()},
        scale * interaction,
        f_scale,
        ends[1] - ends[0] - explained - (f_scale or 0),
    )


def official_cautions(
    base: Stock, new: Stock, quantity: str, ours: tuple[float, float]
) -> list[str]:
    """Says so if an assessment's own figure is not the end that we computed."""
    figures = _figure(base, quantity), _figure(new, quantity)
    pairs = zip(figures, ours, strict=True)
    if all(theirs is None or abs(mine / theirs - 1) <= _AGREES for theirs, mine in pairs):
        return []
    opening = "These ends are not the official figures"
    if (ends := official_ends(base, new, quantity)) is None:
        reason = _unlike(base, new, quantity) if all(figures) else "only one assessment gives one"
        return [f"{opening}, and those cannot be compared: {reason}."]
    theirs, mine = (f"{after / before - 1:+.1%}" for before, after in (ends, ours))
    if quantity == "f_spr":
        return [
            f"{opening}. Ours are fully selected F and changed by {mine}; the official F is on "
            f"the assessments' own scale and changed by {theirs}."
        ]
    why = (
        " Ours take mean recruitment, where an assessment may take its curve or other years."
        if quantity in ("msy", "ssb_msy")
        else ""
    )
    return [
        f"{opening}, which went from {words.as_given(ends[0])} to {words.as_given(ends[1])} "
        f"({theirs}, against our "
        f"{mine}).{why}"
    ]


def _figure(stock: Stock, quantity: str) -> float | None:
    """The assessment's own figure, if it is for the SPR target in use."""
    target, figure = stock.settings.spr_target, stock.official.get(_KEYS[quantity])
    if not figure or figure < 0:
        return None
    if quantity == "ssb_per_recruit":
        return float(figure * target)
    is_same_target = abs((stock.official.get("spr_target") or target) - target) < 1e-9
    return float(figure) if is_same_target else None


def _unlike(base: Stock, new: Stock, quantity: str) -> str:
    """Why the two official figures are of different kinds; nothing if they are of one."""
    scales = [
        (s.official.get("f_basis"), list(s.official.get("f_ages") or ())) for s in (base, new)
    ]
    if quantity == "f_spr":
        return "" if scales[0] == scales[1] else "they are different kinds of F"
    if quantity.endswith("per_recruit"):
        return "" if base.axes.ages[0] == new.axes.ages[0] else "their recruits differ in age"
    return "" if base.unit == new.unit else "they are in different units"


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two aligned assessments, whose change is shared out by any method when first asked."""

    path: Path
    _shared: dict[tuple[str, bool], Shares | None] = field(default_factory=dict)

    def shares(self, method: str, f_as_input: bool) -> Shares | None:
        if (method, f_as_input) not in self._shared:
            path = self._with_f_as_input() if f_as_input else self.path
            exists = math.isfinite(sum(path.ends))
            self._shared[method, f_as_input] = getattr(path, method)() if exists else None
        return self._shared[method, f_as_input]

    def _with_f_as_input(self) -> Path:
        groups = [group for group in AXES if group == "f" or group in self.path.groups]
        return replace(self.path, groups=groups, layout=self.path.layout._replace(solves=False))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Explanation(Result):
    """What does not exist is None, and `warnings` says why."""

    quantity: str
    method: str
    f_as_input: bool
    base: float | None
    new: float | None
    comparison: Comparison

    @property
    def shares(self) -> Shares | None:
        return self.comparison.shares(self.method, self.f_as_input)

    @property
    def change(self) -> float | None:
        return None if self.base is None or self.new is None else self.new - self.base

    @property
    def ages(self) -> tuple[int, ...]:
        return self.comparison.path.base.axes.ages

    @property
    def effects(self) -> Mapping[str, float] | None:
        return self.shares.effects if self.shares else None

    @property
    def interaction(self) -> float | None:
        return self.shares.interaction if self.shares else None

    @property
    def official(self) -> Official | None:
        """The same change between the assessments' own figures, where both give one."""
        if not (shares := self.shares):
            return None
        stocks, ends = (self.stocks[0], self.stocks[1]), self.comparison.path.ends
        return official_change(stocks, self.quantity, ends, shares.effects, shares.interaction)

    def _answer(self) -> dict[str, Any]:
        keys = ("quantity", "method", "base", "new", "change", "ages", "effects", "interaction")
        answer, shares = {key: getattr(self, key) for key in keys}, self.shares
        answer["multipliers"] = shares and shares.multipliers
        if self.method == "keyfitz":
            answer["joint"] = shares and shares.joint
        if self.method == "horiuchi":
            cells = shares.by_sex_and_age if shares else {}
            answer["by_age"] = shares and {group: each.sum(axis=0) for group, each in cells.items()}
            if len(sexes := self.comparison.path.base.axes.sexes) > 1:
                answer["by_sex"] = shares and {
                    sex: {group: each[s] for group, each in cells.items()}
                    for s, sex in enumerate(sexes)
                }
        if official := self.official:
            answer["official"] = official
        return answer


def explain_change(
    base: Stock, new: Stock, quantity: str, method: str, f_as_input: bool
) -> Explanation:
    unreached = [stock for stock in (base, new) if spr_point(stock) is None]
    if QUANTITIES[quantity].measure == SSB and ssb_units_differ(base, new):
        raise InputError(
            f"{base.name} and {new.name} count spawning output in different units, so {quantity} "
            "cannot be compared. Explain F or yield, or correct [[spawning_output_scale]]."
        )
    aligned = align(base, new, [yield_inputs(with_f_on_scale(stock)) for stock in (base, new)])
    layout = layout_of((aligned.base, aligned.new), quantity)
    (start, before), (end, after) = solved(aligned.base, layout), solved(aligned.new, layout)
    path = Path(before, without_rounding(before, after), aligned.groups, layout, (start, end))
    comparison = Comparison(path)
    cautions = [*map(out_of_reach, unreached), *aligned.notes]
    if not unreached and not comparison.shares(method, f_as_input):
        cautions.append(_FAILED[method == "horiuchi"])
    if QUANTITIES[quantity].measure == YIELD and "catch_weight" in path.changed:
        cautions += [WITH_DISCARDS] * any(map(discards_bear, (base, new)))
        if base.settings.yield_basis != new.settings.yield_basis:
            cautions.append(
                "Only one of the two counts discards as yield, which passes for a change in catch "
                "weight. Give both the same [[yield_basis]]."
            )
    if min(start, end) > 0 and not unreached:
        cautions += official_cautions(base, new, quantity, (start, end))
    if QUANTITIES[quantity].is_total and base.unit != new.unit:
        cautions.append(
            f"{base.name} is in {base.unit} and {new.name} in {new.unit}. Nothing is converted, "
            "so a change of unit passes for one of weight or recruitment."
        )
    assumed = [(stock, by_age_assumptions(stock, "spr_target")) for stock in (base, new)]
    return Explanation(
        stocks=(base, new),
        cautions=tuple(cautions),
        assumed=(COMPUTED, *said_once(assumed)),
        quantity=quantity,
        method=method,
        f_as_input=f_as_input,
        base=finite_or_none(start),
        new=finite_or_none(end),
        comparison=comparison,
    )


def out_of_reach(stock: Stock) -> str:
    return (
        f"{stock.name}: no F up to {F_LIMIT:g} brings SPR down to the [[spr_target]] of "
        f"{stock.settings.spr_target:g}, so the target is out of reach."
    )


def said_once(notes: Sequence[tuple[Stock, Sequence[str]]]) -> tuple[str, ...]:
    """Each stock's notes under its name, but those of every stock only once."""
    of_all = [said for said in notes[0][1] if all(said in own for _, own in notes)]
    rest = (
        said if said.startswith(stock.name) else f"{stock.name}: {said}"
        for stock, own in notes
        for said in own
        if said not in of_all
    )
    return (*of_all, *rest)


_FAILED = (
    "The SPR target is out of reach in a mixture of the two assessments' inputs, so the change "
    "cannot be shared out. Try another method, or F as an input.",
    "The SPR target is out of reach on the path between the two assessments, or the integral "
    "along it does not settle, so the change cannot be shared out. Try another method, or F as "
    "an input.",
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Several(Result):
    changes: tuple[Explanation, ...]

    @classmethod
    def of(cls, changes: Sequence[Explanation]) -> Self:
        stocks = dict.fromkeys(stock for change in changes for stock in change.stocks)
        return cls(
            stocks=tuple(stocks),
            changes=tuple(changes),
            cautions=_named(changes, "cautions"),
            assumed=(COMPUTED, *_named(changes, "assumed")),
        )

    def _answer(self) -> dict[str, Any]:
        return {
            "changes": [
                {"stocks": [stock.name for stock in change.stocks], **change.to_dict()}
                for change in self.changes
            ]
        }


class Chain(Several):
    """Each change starts from the assessment at which the last one ended."""


class AcrossStocks(Several):
    """Each change is another stock's."""


def _named(changes: Sequence[Explanation], notes: str) -> tuple[str, ...]:
    """Each note once, saying which change it is of unless it is of all or names its stock."""
    found = []
    for change in changes:
        base, new = (stock.name for stock in change.stocks)
        for said in getattr(change, notes):
            is_clear = said.startswith((base, new)) or all(
                said in getattr(other, notes) for other in changes
            )
            found.append(said if is_clear else f"{base} to {new}: {said}")
    return tuple(said for said in dict.fromkeys(found) if said != COMPUTED)
