"""What the workspace holds of an assessment's other runs: their roles, weights and settings."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from engine.base.errors import InputError
from engine.base.kinds import Kind, Number
from engine.council.alternatives import Proposal, usual_proposals
from engine.council.forecast import Forecast
from engine.stock.edits import SettingsEdit
from engine.stock.kinship import peel_end
from engine.stock.settings import SETTINGS, setting_text
from engine.stock.settings.setting import YEAR
from engine.stock.stock import Stock
from engine.workspace.contents import Entry

# Among a run's choices. A peel's year of 0 says that it is no peel, whatever its name.
WEIGHT, PEEL_YEAR = "compare.weight", "compare.peel_year"
KINDS: dict[str, Kind] = {WEIGHT: Number(low=0), PEEL_YEAR: YEAR}

_DATED = ("expected_catch", "current_catch", "assessment_year")
_TOPICS = ("Advice", "Projection")


def weight_of(run: Entry) -> float:
    return 1.0 if (weight := _saved(run, WEIGHT)) is None else float(weight)


def peel_year_of(base: Entry, run: Entry) -> int | None:
    """None if the run is no peel."""
    year = _saved(run, PEEL_YEAR)
    return peel_end(base.stock, run.stock) if year is None else int(year) or None


def shared_settings(base: Stock, others: Iterable[Stock]) -> dict[str, str]:
    """The base's rule, and what the user has chosen of it or stated of the catches.

    Catches count from the terminal year, so they are shared only among runs that end together.
    """
    names = [name for name, s in SETTINGS.items() if s.role == "chosen" and s.topic in _TOPICS]
    if all(other.terminal_year == base.terminal_year for other in others):
        names += _DATED
    typed = [name for name in names if base.given.get(name) != base.assessed.given.get(name)]
    typed += ["rule"] * bool(base.settings.rule)
    return {name: setting_text(name, base.given.get(name)) for name in typed}


def usual_alternatives(base: Stock) -> list[Proposal]:
    """Empty if the base cannot be run, and then the comparison says why."""
    with suppress(InputError):
        return list(usual_proposals(Forecast(base)))
    return []


def stated_catches(forecast: Forecast) -> dict[int, float]:
    """Those of the first years, which no rule or alternative moves."""
    years = islice(forecast.every_year(), 1, forecast.first_open_year - forecast.bridge.year)
    return {year.start.year: float(f"{year.catch:.6g}") for year in years}


def keeping_catches(run: Entry, catches: Sequence[float]) -> Entry:
    """With only these stated, so that the years after them are open to the alternatives."""
    return run.edited(SettingsEdit.of(expected_catch=""), SettingsEdit.of(expected_catch=catches))


def _saved(run: Entry, key: str) -> Any:
    """What cannot be read came from a damaged file, and is left out."""
    with suppress(InputError):
        return KINDS[key].read(run.choices.get(key), key)
    return None
