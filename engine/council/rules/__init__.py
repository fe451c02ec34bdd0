"""The councils' rules. A new one is a file here and a row below, under a name in `RULE_NAMES`."""

from engine.base.errors import InputError, MissingInputError
from engine.council.index_rules import INDEX_RULES
from engine.council.rule import Rule
from engine.council.rules.assessment import Assessment
from engine.council.rules.ices import Ices
from engine.council.rules.mid_atlantic import MidAtlantic
from engine.council.rules.new_england import NewEngland
from engine.council.rules.north_pacific import NorthPacific
from engine.council.rules.pacific import Pacific, PacificFlatfish
from engine.stock.stock import Stock

RULES: dict[str, type[Rule]] = {
    "mid-atlantic": MidAtlantic,
    "new-england": NewEngland,
    "pacific": Pacific,
    "pacific-flatfish": PacificFlatfish,
    "north-pacific": NorthPacific,
    "ices": Ices,
    "assessment": Assessment,
}
_REMEDY = f"Set [[rule]] to the council's ([[{', '.join(RULES)}]])."


def rule_named(name: str | None) -> type[Rule]:
    if name is None:
        raise MissingInputError(f"Advice needs a rule. {_REMEDY}")
    if name not in RULES:
        raise InputError(
            f"The {title_of(name)} rule uses no numbers at age, and this needs one that does. "
            + _REMEDY
        )
    return RULES[name]


def title_of(name: str) -> str:
    """Of a rule of either kind."""
    return str(getattr(RULES.get(name) or INDEX_RULES.get(name), "title", name))


def awaits_rule(*stocks: Stock) -> bool:
    """Whether a reader found the files' forecast to be at an F that is no council's limit."""
    return any(
        stock.settings.rule == "assessment" and "forecast_f" in stock.assessed.given
        for stock in stocks
    )
