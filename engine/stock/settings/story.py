"""The settings of a limit's story."""

from dataclasses import dataclass

from engine.base import limits
from engine.base.kinds import Number
from engine.stock.settings.setting import YEAR, Topic

_classes = Topic("Year classes", "stated")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class StorySettings:
    recruitment_age: int | None = _classes(
        "True age of recruits", Number(low=0, high=limits.AGES, whole=True), None,
        "It names the year classes: set it where a file numbers its ages from 1. The first age, "
        "if empty.")
    last_estimated_year: int | None = _classes(
        "Last year of estimated recruits", YEAR, None,
        "Later recruits were assumed. If empty, the terminal year, or the last before a closing "
        "run of equal recruits.")
# fmt: on
