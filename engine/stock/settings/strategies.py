"""The settings of long-term yield and of testing strategies."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class StrategySettings:
    pass
