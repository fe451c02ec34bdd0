"""What a setting is, and the kinds of number that many take."""

from dataclasses import dataclass, field
from typing import Any, Literal

from engine.base import limits
from engine.base.kinds import Kind, Number

STOCK_UNIT = "stock unit"  # stands for the stock's own unit of catch and biomass

SHARE = Number(low=0, high=1)
POSITIVE = Number(above=0)
AMOUNT = Number(low=0)
RATE = Number(low=0, high=100)
SPREAD = Number(low=0, high=10, usual=3)
YEAR = Number(low=0, high=9999, whole=True)
YEARS = Number(low=1, high=limits.YEARS, whole=True)


# What typing a setting amounts to. Only a what-if marks the stock as edited, and is reset.
Role = Literal["edited", "stated", "chosen"]


@dataclass(frozen=True)
class Setting:
    topic: str
    label: str
    kind: Kind
    default: Any
    help: str
    unit: str
    role: Role


@dataclass(frozen=True)
class Topic:
    title: str
    role: Role = "edited"

    def __call__(
        self,
        label: str,
        kind: Kind,
        default: Any,
        help: str,
        unit: str = "",
        role: Role | None = None,
    ) -> Any:
        setting = Setting(self.title, label, kind, default, help, unit, role or self.role)
        return field(default=default, metadata={"setting": setting})
