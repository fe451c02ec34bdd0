"""Why a reference point moved between two assessments."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from engine.arrays import finite_or_none
from engine.attribution.kernels import SSB
from engine.attribution.methods import Path, Shares
from engine.attribution.official import Official, official_cautions, official_change
from engine.attribution.quantities import QUANTITIES, layout_of, solved
from engine.equilibrium.per_recruit import F_LIMIT
from engine.equilibrium.points import spr_point
from engine.equilibrium.refpoints import by_age_assumptions
from engine.errors import InputError
from engine.result import Result
from engine.stock.align import align, ssb_units_differ, without_rounding
from engine.stock.align_inputs import AXES
from engine.stock.stock import Stock

METHODS = ("shapley", "keyfitz", "horiuchi")
COMPUTED = "The ends are computed here from the inputs by age, not taken from the assessments."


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
            "cannot be compared. Explain F or yield, or correct spawning_output_scale."
        )
    aligned = align(base, new)
    layout = layout_of((aligned.base, aligned.new), quantity)
    (start, before), (end, after) = solved(aligned.base, layout), solved(aligned.new, layout)
    path = Path(before, without_rounding(before, after), aligned.groups, layout, (start, end))
    comparison = Comparison(path)
    cautions = [*map(out_of_reach, unreached), *aligned.notes]
    if not unreached and not comparison.shares(method, f_as_input):
        cautions.append(_FAILED[method == "horiuchi"])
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
        assumptions=(COMPUTED, *said_once(assumed)),
        quantity=quantity,
        method=method,
        f_as_input=f_as_input,
        base=finite_or_none(start),
        new=finite_or_none(end),
        comparison=comparison,
    )


def out_of_reach(stock: Stock) -> str:
    return (
        f"{stock.name}: no F up to {F_LIMIT:g} brings SPR down to the spr_target of "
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
