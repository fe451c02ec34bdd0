"""Units as people write them, and the unit of numbers that goes with a stock's unit of catch."""

import re
import unicodedata
from typing import Literal, NamedTuple

POUND = 0.45359237  # kg

_MASSES = {  # in kg
    r"mg": 1e-6,
    r"g|grs?|gms?|gram(?:me)?s?": 1e-3,
    r"kgs?|kilo(?:gram(?:me)?)?s?": 1.0,
    r"oz|ounces?": POUND / 16,
    r"lbs?|pounds?": POUND,
    r"k ?lbs?": 1e3 * POUND,
    r"mm? ?lbs?": 1e6 * POUND,
    r"short tons?": 2000 * POUND,
    r"(?:metric )?(?:t|mt|tons?|tonnes?)": 1e3,
    r"k ?m?t|ktons?|ktonnes?|kiloton(?:ne)?s?": 1e6,
    r"mmt": 1e9,
}
_MULTIPLES = {
    r"hundreds?|100s": 1e2,
    r"thousands?|thous?|thsd?|1?[, ]?000'?s?|10\^3|1e\+?0?3": 1e3,
    r"10\^4|1e\+?0?4": 1e4,
    r"10\^5|1e\+?0?5": 1e5,
    r"millions?|mill?|mln|mio|1?[, ]?000[, ]?000'?s?|10\^6|1e\+?0?6": 1e6,
    r"billions?|10\^9|1e\+?0?9": 1e9,
}
_FISH = r"fish|individuals?|ind"
_DRESSING = r"whole|round|live|gutted|dressed|net"  # as in "1000 whole lb"
_MULTIPLE = "|".join(reversed(_MULTIPLES))
# A unit, as it stands in lower-case words: "thousands of fish", "x 1000 t", "g".
PHRASE = (
    rf"(?:(?:[x*] ?|')?(?P<multiple>{_MULTIPLE})"
    rf"(?:(?:[.,;]| of)? ?(?:(?:{_DRESSING}) )?(?=[a-z])|(?![^\W_])))?"
    rf"(?:(?P<mass>{'|'.join(reversed(_MASSES))})|(?P<fish>{_FISH}))?"
    rf"(?:\.?[,;]? (?:x ?|in )?(?P<after>{_MULTIPLE}))?(?![^\W_])"
)
_UNIT = re.compile(rf"(?<![^\W_])(?<!\d[.,-])(?=\S){PHRASE}")
_PER = re.compile(rf"(?:/|\bper )\s*(?!(?:{_FISH}|y|yr|year|season)\b)")
_PERCENT = re.compile(r"(?<![\d\s])\s*%|^\s*%|\b(?:per ?cent(?:age)?|pct)\b")
_SUPERSCRIPT = re.compile("(?<=10)(?=[\u00b3\u2074-\u2079])")
# What a paste leaves of a superscript, and the units that only their case tells from mg.
_RESPELT = {r"\b10([369])(?= ?(t|mt|kg|lb|fish))": r"10^\1", r"\bMg\b": "t", r"\bGg\b": "kt"}
_COUNTS = {1.0: "fish", 1e3: "thousands", 1e6: "millions", 1e9: "billions"}


class Unit(NamedTuple):
    kind: Literal["mass", "count", "multiple"]  # a multiple says thousands, but not of what
    size: float  # in kg, or in fish


def in_words(text: str) -> str:
    """`text` as `PHRASE` expects it."""
    text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub("^", text))
    for written, meant in _RESPELT.items():
        text = re.sub(written, meant, text)
    text = text.lower().replace("**", "^").translate(str.maketrans("_\u00d7\u2018\u2019", " x''"))
    return " ".join(text.split())


def unit_in(text: str) -> Unit | None:
    """The first unit that `text` names. A catch for each tow, or the like, has none."""
    if _PER.search(text := in_words(text)):
        return None
    found = units_in(text)
    unit = max(found, key=lambda each: each != ("count", 1), default=None)
    is_of_fish = unit and unit.kind == "multiple" and any(each.kind == "count" for each in found)
    return Unit("count", unit.size) if unit and is_of_fish else unit


def units_in(text: str) -> list[Unit]:
    return [
        Unit(
            "mass" if match["mass"] else "count" if match["fish"] else "multiple",
            _size(_MULTIPLES, match["multiple"] or match["after"]) * _size(_MASSES, match["mass"]),
        )
        for match in _UNIT.finditer(in_words(text))
        if any(match.groups())
    ]


def without_units(text: str) -> str:
    return _UNIT.sub("", in_words(text))


def says_percent(text: str) -> bool:
    """True of "CV (%)" and "Percent mature", and not of "F40%"."""
    return bool(_PERCENT.search(in_words(text)))


def mass_name(kg: float) -> str:
    names = {1.0: "kg", 1e3: "t", 1e6: "thousand t", 1e9: "million t", 1e-3: "g"}
    names |= {POUND: "lb", 1e3 * POUND: "thousand lb", 1e6 * POUND: "million lb"}
    return names.get(kg, "")


def weight_size(mass: float) -> float:
    """The kg in the unit of one fish's weight, where catch is in a unit of `mass` kg."""
    return POUND if mass_name(mass).endswith("lb") else 1.0


def catch_size(stock_unit: str) -> float | None:
    """The kg in a stock's unit of catch and biomass, if it is one that we know."""
    unit = unit_in(stock_unit)
    return unit.size if unit and unit.kind == "mass" else None


def count_unit(stock_unit: str) -> str:
    """Numbers times weight give the stock's unit: with thousand t, they are in millions."""
    mass = catch_size(stock_unit) or 1e3
    return _COUNTS.get(round(mass / weight_size(mass), 6), "as given")


def weight_unit(stock_unit: str) -> str:
    return mass_name(weight_size(catch_size(stock_unit) or 1e3))


def _size(sizes: dict[str, float], word: str | None) -> float:
    return next((size for form, size in sizes.items() if re.fullmatch(form, word or "")), 1.0)
