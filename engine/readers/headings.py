"""Recognising column headings, however they are spelt."""

import re
import unicodedata
from collections.abc import Container, Mapping
from functools import lru_cache

from engine.stock.schema import LAYOUTS

QUANTITY, VALUE = "quantity", "value"  # the two columns of a long table
SPAWN_TIME, F_40, F_30 = "spawn_time", "f_40", "f_30"  # single figures that stand in a table
CATCH_SHARE = "catch_share"  # in the table fleets, where it is turned into F

_ALSO_SPELT = {
    "year": "yr years",
    "age": "ages ageclass",
    "sex": "gender",
    "region": "area",
    "catch": "catches removals catchobs totalcatch",
    "landings": "",
    "recruits": "r rec recr rect recruitment",
    "ssb": "spawnbio stocksize spawningbiomass spawningstockbiomass",
    "biomass": "tsb january1b bioall totalbiomass",
    "f": "fbar ffull freport fishingpressure fishingmortality",
    "weight": "ssbwaa wstock stockweight weights waa wt weightatage meanweight",
    "catch_weight": "catchwaa wcatch catchweights catchwt",
    "selectivity": "selage sel selex partialrecruitment selectivityatage",
    "maturity": "matage mat proportionmature maturityatage",
    "natural_mortality": "mage m natmort",
    "numbers": "naa numbersatage",
    "name": "setting",
    QUANTITY: "estimate variable",
    VALUE: "est",
    CATCH_SHARE: "allocation shareofcatch",
    SPAWN_TIME: "",
    F_40: "",
    F_30: "",
}
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]|\{[^}]*\}")
_BOUNDS = frozenset({"low", "lo", "lower", "high", "hi", "upper", "se", "sd", "cv", "ci"})
_UNIT_AFTER = re.compile(r"[\s_.,/]+(in[\s_]+)?(kg|g|t|mt|tonnes|tons|lbs?|years|thousands)$")
_AGE = re.compile(
    r"(?:age|a|x)?[\s_.-]*(?:(?P<least>>=|\u2265)\s*)?(?P<age>\d{1,4})(?:[.,]0+)?[\s_]*"
    r"(?:(?P<plus>\+|plus|(?:and|&) (?:older|over))|\.)?",
    re.ASCII,
)
_INDEX = re.compile(r"(index|cv)[\W_]+(\w.*)|(index|cpue|survey)")


def plain(heading: str) -> str:
    """A heading without case, spaces, signs or anything in brackets."""
    text = unicodedata.normalize("NFKC", heading).casefold()
    return re.sub(r"[\W_]", "", _BRACKETS.sub("", text))


def slug(name: str) -> str:
    """An index's name: lower case, with each run of other signs as one underscore."""
    return re.sub(r"[\W_]+", "_", name.lower()).strip("_")


OUR_COLUMNS = tuple(
    dict.fromkeys(name for layout in LAYOUTS.values() for name in layout.keys + layout.values)
)
_KNOWN = {plain(name): name for name in (*OUR_COLUMNS, *_ALSO_SPELT)} | {
    spelling: name for name, spellings in _ALSO_SPELT.items() for spelling in spellings.split()
}


@lru_cache(maxsize=4096)
def our_name(heading: str) -> str | None:
    """The column that a heading stands for, if we know it."""
    lower = heading.lower().strip()
    bracketed = " ".join(_BRACKETS.findall(lower))
    bare = _BRACKETS.sub("", lower).strip()
    if _BOUNDS.intersection(slug(bracketed).split("_")):
        return None
    if known := _KNOWN.get(plain(heading)) or _KNOWN.get(plain(_UNIT_AFTER.sub("", bare))):
        return known
    if index := _INDEX.fullmatch(bare):
        name = slug(index[2] or (bracketed if index[3] == "index" else "") or index[3])
        return f"{index[1] or 'index'}_{name}"
    return None


def named(heading: str, chosen: Mapping[str, str]) -> str | None:
    """`our_name`, unless the user has said what the heading is."""
    key = chosen_key(heading, chosen)
    return our_name(heading) if key is None else our_name(chosen[key])


def is_bound_of_an_index(name: str, names: Container[str | None]) -> bool:
    """index_bay_se is a standard error beside index_bay; else it is the bay's south-east."""
    base, _, last = name.rpartition("_")
    if not (name.startswith("index_") and last in _BOUNDS):
        return False
    has_own_cv = name.replace("index_", "cv_", 1) in names
    return ("index_index" if base == "index" else base) in names and not has_own_cv


def chosen_key(heading: str, chosen: Mapping[str, str]) -> str | None:
    """The key of an option (--select, --column) that means this heading."""
    if heading in chosen:
        return heading
    return next((key for key in chosen if slug(key) == slug(heading) != ""), None)


def age_of(text: str) -> tuple[int, bool] | None:
    """The age or year in "3", "age3" or "6+", and whether it is a plus group."""
    match = _AGE.fullmatch(_BRACKETS.sub("", text).strip().lower())
    return (int(match["age"]), bool(match["least"] or match["plus"])) if match else None
