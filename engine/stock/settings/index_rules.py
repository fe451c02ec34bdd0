"""The settings of the rules on catches and an index."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class IndexRuleSettings:
    pass
