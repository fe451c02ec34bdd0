"""A stock's reference points under each way that its regions could share them."""

from dataclasses import dataclass
from typing import Any

from engine import progress
from engine.equilibrium.refpoints import ReferencePoints, refpoints
from engine.errors import InputError, MissingInputError
from engine.result import Result
from engine.stock.stock import Stock
from engine.verbs import verb

SPATIAL = ("independent", "global", "local")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SpatialCompared(Result):
    under: dict[str, ReferencePoints]

    def _answer(self) -> dict[str, Any]:
        return {name: result.to_dict() for name, result in self.under.items()}


@verb
def compare_spatial(stock: Stock) -> SpatialCompared:
    if len(stock.axes.regions) < 2:
        raise MissingInputError("This needs two regions or more: add a column region to at_age.")
    own = refpoints(stock)
    under, cautions = {}, []
    for done, name in enumerate(SPATIAL):
        progress.report(done / len(SPATIAL), f"Solving under {name}")
        try:
            under[name] = own if name == stock.settings.spatial else refpoints(stock, spatial=name)
        except InputError as error:
            cautions.append(f"Left out, {name}: {error}")
        else:
            cautions += [f"Under {name}: {said}" for said in under[name].cautions]
    return SpatialCompared(
        stocks=(stock,), under=under, cautions=tuple(cautions), assumptions=own.assumptions
    )
