"""The engine's sentences, settings and options as a document gives them."""

import re
from collections.abc import Mapping
from typing import Any

from engine.base import words
from engine.base.errors import InputError
from engine.base.words import capitalised
from engine.charts.listing import Field
from engine.council.alternatives import ProposalKind
from engine.council.rules import title_of
from engine.stock.schema import LAYOUTS
from engine.stock.settings import SETTINGS, in_labels, label_of, setting_text
from engine.stock.stock import Stock

_ANALYSES = {
    "inspect": "The data as read",
    "explain": "Why it changed",
    "refpoints": "Reference points",
    "advice": "Catch advice",
    "project": "Projections",
    "trends": "Through time",
    "compare": "Other runs",
    "long_term": "Long-term yield",
    "evaluate": "Strategies",
    "vpa": "VPA",
    "diagnose": "Production diagnostics",
    "fit": "Production model",
    "compare_refpoints": "Reference points compared",
    "compare_spatial": "Regional targets compared",
    "compare_sensitivity": "Sensitivities compared",
}
_CAPITALS = {
    word.lower(): word for word in ("ABC", "OFL", "SSB", "SPR", "MSY", "CV", "F", "M", "Kobe")
}
_MACHINE_NUMBER = re.compile(r"(?<![\w.])(?:\d(?:\.\d+)?e[+-]\d\d|\d+\.\d{7,})(?!\w|\.\d)")
_SIGN_OF_NOUGHT = re.compile(rf"{words.MINUS}(?=0\.0+%)")
# Not in a file's name, which the reader may have to look for. In brackets it is an aside.
_CODE_NAME = re.compile(r"( \()?(?<![\w/])([a-z]+(?:_[a-z]+)+)(?![\w/]|\.\w)(?(1)(\))?)")
_LABELS = (
    {c: label_of(c) for each in SETTINGS.values() for c in getattr(each.kind, "choices", ())}
    | {name: label_of(name) for name in SETTINGS}
    | {column: label_of(column) for each in LAYOUTS.values() for column in each.values}
    | {name: f"\u201c{label_of(name)}\u201d" for name in LAYOUTS}
)


def for_reader(sentence: str) -> str:
    """With names as pages label them, and typed numbers to six figures. Not for users' words."""

    def label(found: re.Match[str]) -> str:
        opening, name, closing = found.groups("")
        return found[0] if name not in _LABELS else "" if closing else opening + _LABELS[name]

    said = unsigned_nought(_CODE_NAME.sub(label, in_labels(sentence)))
    return _MACHINE_NUMBER.sub(lambda number: words.as_given(float(number[0])), said)


def unsigned_nought(text: str) -> str:
    return _SIGN_OF_NOUGHT.sub("", text)


def spaced(name: str) -> str:
    """A name of the catalogue or a column as words, such as SPR targets."""
    return " ".join(_CAPITALS.get(word, word) for word in name.split("_"))


def analysis_name(verb: str) -> str:
    return _ANALYSES.get(verb) or capitalised(spaced(verb))


def settings_in_words(values: Mapping[str, Any]) -> str:
    return "; ".join(f"{SETTINGS[name].label}: {_value(name, v)}" for name, v in values.items())


def settings_fields(stock: Stock) -> list[Field]:
    given = stock.given.items()
    return [
        Field("Setting", [SETTINGS[name].label for name, _ in given]),
        Field("Value", [_value(name, value) for name, value in given]),
    ]


def _value(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and abs(value) >= 1000:
        return words.as_given(value)
    if name == "rule" and value:
        return title_of(value)
    return for_reader(re.sub(r"=(?=\d)", " = ", setting_text(name, value))) or "none"


def options_in_words(options: Mapping[str, Any]) -> str:
    def label(name: str) -> str:
        return capitalised(label_of(name).strip("\u201c\u201d"))

    return "; ".join(f"{label(name)}: {_option(value)}" for name, value in options.items())


def _option(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{spaced(name)} {_option(item)}" for name, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_option, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return words.as_given(value)
    if isinstance(value, str) and ":" in value:
        try:
            name, changes = ProposalKind().read(value, "alternative")
        except InputError:  # a scenario or a row of catch options, which are written alike
            pass
        else:
            return f"{name} ({settings_in_words(changes)})" if changes else name
    return for_reader(spaced(str(value)).replace("=", " = "))
