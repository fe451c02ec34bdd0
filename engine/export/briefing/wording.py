"""The engine's sentences, settings and options as a document gives them."""

import re
from collections.abc import Mapping
from typing import Any

from engine.base import words
from engine.base.errors import InputError
from engine.council.alternatives import ProposalKind
from engine.council.rules import title_of
from engine.stock.schema import LAYOUTS
from engine.stock.settings import SETTINGS, in_labels, label_of, setting_text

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
_CAPITALS = {word.lower(): word for word in "ABC ACL OFL SSB SPR MSY CV VPA F M Kobe".split()}
_MACHINE_NUMBER = re.compile(r"(?<![\w.])(?:\d(?:\.\d+)?e[+-]\d\d|\d+\.\d{7,})(?!\w|\.\d)")
# Not in a file's name, which the reader may have to look for.
_TABLE = re.compile(rf"(?<![\w/])(?:{'|'.join(n for n in LAYOUTS if '_' in n)})(?![\w/]|\.\w)")
_CHOICES = [c for s in SETTINGS.values() for c in getattr(s.kind, "choices", ()) if "_" in c]
_CHOICE = re.compile(rf"(?<![\w/])(?:{'|'.join(_CHOICES)})(?![\w/]|\.\w)")


def for_reader(sentence: str) -> str:
    """With names as pages label them, and typed numbers to six figures. Not for users' words."""
    said = _TABLE.sub(lambda name: f"\u201c{spaced(name[0])}\u201d", in_labels(sentence))
    said = _CHOICE.sub(lambda name: label_of(name[0]), said)
    return _MACHINE_NUMBER.sub(lambda number: words.as_given(float(number[0])), said)


def spaced(name: str) -> str:
    """A name of the catalogue or a column as words, such as SPR targets."""
    return " ".join(_CAPITALS.get(word, word) for word in name.split("_"))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def analysis_name(verb: str) -> str:
    return _ANALYSES.get(verb) or capitalised(spaced(verb))


def settings_in_words(values: Mapping[str, Any]) -> str:
    def text(name: str, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float) and abs(value) >= 10_000:
            return words.whole(value)
        return title_of(value) if name == "rule" and value else setting_text(name, value) or "none"

    said = (f"{SETTINGS[name].label}: {text(name, value)}" for name, value in values.items())
    return for_reader("; ".join(said))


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
