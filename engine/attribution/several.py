"""Several changes together: a chain of assessments of one stock, or one change for each stock."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from engine.attribution.change import COMPUTED, Explanation
from engine.result import Result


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
            assumptions=(COMPUTED, *_named(changes, "assumptions")),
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
