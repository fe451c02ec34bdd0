"""The verb `inspect`: what did you read?"""

from dataclasses import asdict, dataclass
from typing import Any

from engine.base.messages import Message, Severity
from engine.base.options import verb
from engine.council.check import check_of
from engine.loading.witnesses import Witness, witnesses_of
from engine.stock.result import Result
from engine.stock.settings import stored_settings
from engine.stock.stock import Stock


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Inspection(Result):
    @property
    def warned(self) -> list[Message]:
        """Here every assumption is a warning too."""
        return [*super().warned, *(Message(said, Severity.NOTE) for said in self.assumed)]

    @property
    def witnesses(self) -> list[Witness]:
        """The check of scale, which is of the stock as read."""
        return witnesses_of(self.stock.assessed)

    def _answer(self) -> dict[str, Any]:
        stock = self.stock
        answer = {
            "format": stock.format,
            "name": stock.name,
            "tables": {name: stock.headed_lists(name) for name in stock.tables},
            "settings": stored_settings(stock.given),
            "official": stock.official,
            "check": check_of(stock).keys(),
            "scale": [asdict(each) | {"agrees": each.agrees} for each in self.witnesses],
        }
        return answer | ({"recomputed": stock.recomputed} if stock.recomputed else {})


@verb
def inspect(stock: Stock, **settings: object) -> Inspection:
    """The tables, settings and official figures that were read, with every assumption."""
    stock = stock.with_settings(**settings)
    by_age = ("plus_group", "f_before_spawning", "m_before_spawning", "spr_target")
    names = ["unit", *(by_age if "at_age" in stock.tables else ())]
    names += ["female_fraction"] if len(stock.axes.sexes) > 1 else []
    return Inspection(stocks=(stock,), assumed=(*stock.assumed(*names), *stock.assumptions))
