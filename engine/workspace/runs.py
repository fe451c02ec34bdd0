"""What the workspace holds of an assessment's other runs: their roles, weights and settings."""

from contextlib import suppress
from typing import Any

from engine.base.errors import InputError
from engine.base.kinds import Kind, Number
from engine.stock.kinship import peel_end
from engine.stock.settings import SETTINGS, setting_text
from engine.stock.settings.setting import YEAR
from engine.stock.stock import Stock
from engine.workspace.contents import Entry

# Among a run's choices. A peel's year of 0 says that it is no peel, whatever its name.
WEIGHT, PEEL_YEAR = "compare.weight", "compare.peel_year"
KINDS: dict[str, Kind] = {WEIGHT: Number(low=0), PEEL_YEAR: YEAR}

_OF_THE_COUNCIL = ("expected_catch", "current_catch", "assessment_year")
_TOPICS = ("Advice", "Projection")


def weight_of(run: Entry) -> float:
    return 1.0 if (weight := _saved(run, WEIGHT)) is None else float(weight)


def peel_year_of(base: Entry, run: Entry) -> int | None:
    """None if the run is no peel."""
    year = _saved(run, PEEL_YEAR)
    return peel_end(base.stock, run.stock) if year is None else int(year) or None


def shared_settings(base: Stock) -> dict[str, str]:
    """The base's rule, and what the user has chosen of it or stated of the catches."""
    policy = (n for n, s in SETTINGS.items() if s.role == "chosen" and s.topic in _TOPICS)
    names = [
        n for n in (*policy, *_OF_THE_COUNCIL) if base.given.get(n) != base.assessed.given.get(n)
    ]
    names += ["rule"] * bool(base.settings.rule)
    return {name: setting_text(name, base.given.get(name)) for name in names}


def _saved(run: Entry, key: str) -> Any:
    """What cannot be read came from a damaged file, and is left out."""
    with suppress(InputError):
        return KINDS[key].read(run.choices.get(key), key)
    return None
