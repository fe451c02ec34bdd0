"""The settings of a limit's story."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class StorySettings:
    pass
