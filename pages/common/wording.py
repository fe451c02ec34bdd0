"""The engine names settings as files and commands do. A page names them as its widgets do."""

import re

from engine.charts.theme import group_label
from engine.forecast.council.rules import rule_named
from engine.stock.schema import LAYOUTS
from engine.stock.settings import SETTINGS

_ANY = "|".join(SETTINGS)
_COLUMNS = "|".join(name for layout in LAYOUTS.values() for name in layout.values)
# A name of one word is plain English too, and a few are also columns: those count only after "set".
_IS_A_SETTING = rf"(?<=\b[Ss]et )|(?<!column )(?=[a-z]+_)(?!(?:{_COLUMNS})\b)"
_NAMED = re.compile(rf"(?<![\w/.-])(?:{_IS_A_SETTING})({_ANY})\b(?![=/]|\.\w)")
_ASIDE = re.compile(rf" \(({_ANY}|ssb_limit|common_errors)\)")
_FLAG = re.compile(r" \(--[a-z][^()]*\)")
_EDITED_COLUMN = re.compile(r"\bat_age, (\w+):")


def settings_named(sentence: str) -> list[str]:
    return list(dict.fromkeys(_NAMED.findall(sentence)))


def choice_in_words(setting: str, choice: str) -> str:
    return rule_named(choice).title if setting == "rule" else in_words(choice).replace("_", " ")


def without_flags(sentence: str) -> str:
    """Leave out asides on what to type at a command line."""
    return _FLAG.sub("", sentence)


def in_words(sentence: str) -> str:
    sentence = _EDITED_COLUMN.sub(lambda found: f"{group_label(found[1])}:", sentence)
    sentence = _ASIDE.sub("", sentence).replace("beverton_holt", "Beverton-Holt")
    return _NAMED.sub(lambda found: f"\u201c{SETTINGS[found[1]].label}\u201d", sentence)
