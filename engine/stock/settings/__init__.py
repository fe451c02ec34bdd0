"""Settings, each declared once in its topic's file.

Its validation, option, keyword, widget and row in the manual follow from that.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from engine.base.errors import InputError, nearest, quoted
from engine.base.messages import spelled
from engine.stock.inputs import INPUTS
from engine.stock.settings.council import AdviceSettings, ProjectionSettings
from engine.stock.settings.crosschecks import ProductionSettings, VpaSettings
from engine.stock.settings.index_rules import IndexRuleSettings
from engine.stock.settings.official import OfficialSettings
from engine.stock.settings.population import (
    BiologySettings,
    GeneralSettings,
    RecordSettings,
    RecruitmentSettings,
)
from engine.stock.settings.setting import Setting
from engine.stock.settings.story import StorySettings
from engine.stock.settings.strategies import StrategySettings


@dataclass(frozen=True, kw_only=True)
class Settings(  # a dataclass lists the fields of its last base first
    RecordSettings,
    ProductionSettings,
    VpaSettings,
    StrategySettings,
    StorySettings,
    IndexRuleSettings,
    OfficialSettings,
    AdviceSettings,
    ProjectionSettings,
    RecruitmentSettings,
    BiologySettings,
    GeneralSettings,
):
    """A stock's settings, defaults filled in. None means that a setting has no value."""


SETTINGS: dict[str, Setting] = {each.name: each.metadata["setting"] for each in fields(Settings)}
CATCH_BEATEN_BY = {"current_f": "current_catch", "fixed_f": "fixed_catch"}
_SPELLINGS = {
    "beverton_holt": "Beverton-Holt",
    "inverse_gaussian": "inverse Gaussian",
    "empirical_cdf": "empirical CDF",
    "--average-years": "\u201cYears to average\u201d",
    "--plus-age": "\u201cPlus age\u201d",
    "equilibrium_f": "\u201cStarting F\u201d",
    "ssb_limit": "\u201cLimit SSB\u201d",
    "f_as_input": "\u201cF as an input\u201d",
}


def read_setting(name: str, value: object) -> Any:
    """`value` checked and in its Python form; None if it is empty."""
    if name not in SETTINGS:
        column = " It is a column: edit it with read_stock's sets or scales (--set, --scale)."
        offer = column if name in INPUTS else nearest(name, SETTINGS)
        raise InputError(f"There is no setting or option {quoted(name)}.{offer}")
    if isinstance(value, str):
        value = value.strip()
    if value is None or (isinstance(value, str | list | tuple | dict) and not value):
        return None
    return SETTINGS[name].kind.read(value, f"[[{name}]]")


def overlaid(given: Mapping[str, Any], changes: Mapping[str, object]) -> dict[str, Any]:
    """`given` under a layer of higher rank, in which an empty value clears a setting."""
    layer = {name: read_setting(name, value) for name, value in changes.items()}
    for f, catch in CATCH_BEATEN_BY.items():
        if layer.get(f) is not None:
            layer.setdefault(catch, None)
    return {name: value for name, value in {**given, **layer}.items() if value is not None}


def setting_text(name: str, value: Any) -> str:
    """A setting's value as it would be typed."""
    return "" if value is None else SETTINGS[name].kind.text(value)


def stored_settings(values: Mapping[str, Any]) -> dict[str, Any]:
    """Settings as JSON holds them."""
    return {
        name: None if value is None else SETTINGS[name].kind.stored(value)
        for name, value in values.items()
    }


def label_of(name: str) -> str:
    """What a page calls a setting, an option, one of a setting's choices, or TABLE.COLUMN."""
    table, _, column = name.rpartition(".")
    if table:
        label = INPUTS[column].label if column in INPUTS else column.replace("_", " ").capitalize()
        label = label.upper() if column in ("ofl", "abc", "acl", "ssb") else label
        where = {"at_age": "", "by_year": " by year"}.get(table, f" in {table.replace('_', ' ')}")
        return label + where
    if name in SETTINGS:
        return f"\u201c{SETTINGS[name].label}\u201d"
    return _SPELLINGS.get(name) or name.lstrip("-").partition(" ")[0].replace("_", " ").replace(
        "-", " "
    )


def in_labels(sentence: str) -> str:
    """A message as pages and documents show it."""
    return spelled(sentence, label_of)
