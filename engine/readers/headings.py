"""Recognising column headings, however they are spelt."""

import re
import unicodedata
from collections.abc import Container, Mapping
from functools import lru_cache

from engine.base import units
from engine.stock.schema import LAYOUTS

QUANTITY, VALUE = "quantity", "value"  # the two columns of a long table
SPAWN_TIME, F_40, F_30 = "spawn_time", "f_40", "f_30"  # single figures that stand in a table
CATCH_SHARE = "catch_share"  # in the table fleets, where it is turned into F

UNIT_HEADINGS = ("unit", "units")
_ALSO_SPELT = {
    "year": "yr years fishingyear calendaryear",
    "age": "ages ageclass agegroup",
    "sex": "gender",
    "region": "area",
    "fleet": "fleetname",
    "ofl": "overfishinglimit overfishinglevel",
    "abc": "acceptablebiologicalcatch",
    "acl": "annualcatchlimit",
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
    "numbers": "naa numbersatage natage",
    "name": "setting",
    QUANTITY: "estimate variable",
    VALUE: "est",
    CATCH_SHARE: "allocation shareofcatch",
    SPAWN_TIME: "",
    F_40: "",
    F_30: "",
}
# As reports print them: the words in any order, spelt out and without those of `_FILLING`.
_PHRASES = {
    "weight": "weight, stock weight, population weight, ssb weight, spawning weight, "
    "spawning stock weight",
    "catch_weight": "catch weight, fishery weight",
    "landings_weight": "landings weight, landed weight, retained weight",
    "discard_weight": "discard weight",
    "landed_fraction": "landed share, retained share, retention",
    "selectivity": "selectivity, fishery selectivity, fleet selectivity, fishing selectivity, "
    "selectivity pattern, exploitation pattern, partial f",
    "maturity": "maturity, maturity share, female maturity, female maturity share",
    "natural_mortality": "m, natural mortality, natural mortality m, natural mortality rate",
    "numbers": "numbers, stock numbers, population numbers",
    "catch": "catch, total catch, observed catch, total removals",
    "landings": "landings, total landings",
    "recruits": "recruits, r, recruits r, recruits numbers",
    "ssb": "ssb, spawning biomass, spawning stock biomass, spawning stock, female ssb, "
    "female spawning biomass, spawning stock biomass ssb, spawning biomass ssb",
    "biomass": "biomass, total biomass, stock biomass, total stock biomass",
    "f": "f, fbar, fishing mortality, fishing mortality f, fishing mortality rate, full f, "
    "fully selected f, fully recruited f, apical f, fishing pressure",
    "mean_length": "length catch",
}
_SPELT_OUT = {
    short: word
    for word, shorts in {
        "weight": "wt wts wgt wght weights waa",
        "selectivity": "sel selex select selection selectivities vulnerability",
        "maturity": "mat mature",
        "share": "prop proportion fraction frac percent percentage pct",
        "natural": "nat",
        "mortality": "mort",
        "numbers": "number abundance",
        "spawning": "spawn spawner spawners",
        "recruits": "recruit recruitment recr",
        "catch": "catches",
        "discard": "discards",
        "fishery": "fisheries",
        "population": "pop",
    }.items()
    for short in shorts.split()
}
_FILLING = {"at", "by", "age", "ages", "of", "the", "in", "fish", "body", "ogive", "annual"}
_FILLING |= {"mean", "average", "avg", "median", "estimated", "instantaneous"}
# What may qualify an estimate, but would make a catch or a weight another thing.
_OF_AN_ESTIMATE = re.compile(
    r"((ages? ?)?\d\d? ?[-\u2013] ?\d\d?\+?|ages?[ -]?\d+\+?|value|estimate)\b"
)
_ESTIMATES = ("recruits", "ssb", "biomass", "f")
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]|\{[^}]*\}")
_BOUNDS = frozenset({"low", "lo", "lower", "high", "hi", "upper", "se", "sd", "cv", "ci"})
_OTHER_BOUNDS = re.compile(
    r"\b(min|max|std|stdev|stderr|error|deviation|[lu]c[il]|percentile|quantile)\b"
    r"|\b(ub|lwr|upr|[lu]\d\d|[qp](?!50)\d\d|([279]?5|[19]0)th)\b"
    r"|(?<![\d.])(?!50 ?%)\d[\d.]* ?%"
)
_UNIT = rf"(in )?(years?|yrs?|(per |1?/)(year|yr|y)|(year|yr|y)\^?-1|%|(?=\S){units.PHRASE})"
_UNIT_AFTER = re.compile(rf"[ .,/]+{_UNIT}$")
_UNIT_ALONE = re.compile(
    rf"((numbers?|no\.?) of )?{_UNIT}( ?(/|per) ?\w+)?|shares?|proportions?|per ?cent"
)
_AGE = re.compile(
    r"(?:age|a|x)?[\s_.-]*(?:(?P<least>>=|\u2265)\s*)?(?P<age>\d{1,4})(?:[.,]0+(?:e\+?0+)?)?[\s_]*"
    r"(?:(?P<plus>(?:\+|plus) ?(?:gp|group)?|(?:and|&) (?:older|over))|\.)?",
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
    if is_bound(bracketed):
        return None
    unitless = _UNIT_AFTER.sub("", units.in_words(bare))
    # By its words first: without its spaces, M at age would be mat.age.
    if known := _printed(unitless) or _KNOWN.get(plain(heading)) or _KNOWN.get(plain(unitless)):
        return known
    if index := _INDEX.fullmatch(bare):
        name = slug(index[2] or (bracketed if index[3] == "index" else "") or index[3])
        return f"{index[1] or 'index'}_{name}"
    return None


def _words(text: str) -> frozenset[str]:
    return frozenset(_SPELT_OUT.get(word, word) for word in slug(text).split("_")) - _FILLING


_PRINTED = {_words(each): name for name, all in _PHRASES.items() for each in all.split(",")}


def _printed(heading: str) -> str | None:
    if name := _PRINTED.get(_words(heading)):
        return name
    name = _PRINTED.get(_words(_OF_AN_ESTIMATE.sub("", heading)))
    return name if name in _ESTIMATES else None


def is_listed(heading: str) -> bool:
    """Whether a heading is one of our spellings, and not only made of the right words."""
    return plain(heading) in _KNOWN


def is_bound(text: str) -> bool:
    """Whether words under or beside a heading make it an estimate's limit or its error."""
    return bool(_BOUNDS.intersection(slug(text).split("_")) or _OTHER_BOUNDS.search(text.lower()))


def in_brackets(heading: str) -> str:
    return ", ".join(part[1:-1] for part in _BRACKETS.findall(heading))


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    text = units.in_words(cell).strip("()[] ")
    return bool(text and _UNIT_ALONE.fullmatch(text))


def unit_text(heading: str) -> str:
    """That part of a heading where a unit may stand."""
    after = _UNIT_AFTER.search(units.in_words(_BRACKETS.sub("", heading)))
    return f"{in_brackets(heading)}, {after[0].strip(' .,/') if after else ''}".strip(", ")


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
    match = _AGE.fullmatch(_BRACKETS.sub("", unicodedata.normalize("NFKC", text)).strip().lower())
    return (int(match["age"]), bool(match["least"] or match["plus"])) if match else None
