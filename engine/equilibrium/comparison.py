"""The reference points of two assessments together."""

from dataclasses import dataclass
from typing import Any

from engine.equilibrium.refpoints import ReferencePoints, refpoints
from engine.result import Result
from engine.stock.stock import Stock
from engine.verbs import verb


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PointsCompared(Result):
    each: tuple[ReferencePoints, ...]

    def _answer(self) -> dict[str, Any]:
        return {"base": self.each[0].to_dict(), "new": self.each[1].to_dict()}


@verb
def compare_refpoints(base: Stock, new: Stock) -> PointsCompared:
    each = refpoints(base), refpoints(new)
    cautions = [f"{one.stock.name}: {said}" for one in each for said in one.cautions]
    if base.axes.ages[0] != new.axes.ages[0]:
        cautions.append(
            "The two count recruits at different ages, so their figures per recruit do not compare."
        )
    if (base.unit, base.ssb_unit) != (new.unit, new.ssb_unit):
        cautions.append("The two are in different units, so only their F and SPR compare.")
    return PointsCompared(
        stocks=(base, new),
        each=each,
        cautions=tuple(cautions),
        assumptions=tuple(f"{one.stock.name}: {said}" for one in each for said in one.assumptions),
    )
