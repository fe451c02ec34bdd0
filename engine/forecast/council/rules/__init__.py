"""One module for each rule, named after it and holding its class as `RULE`.

To add a rule, add its module here and its name to `RULES` in engine/stock/settings.py.
"""

from importlib import import_module

from engine.errors import MissingInputError
from engine.forecast.council.rule import Rule
from engine.stock.settings import RULES


def rule_named(name: str | None) -> type[Rule]:
    if name is None:
        raise MissingInputError(f"Advice needs a rule. Set rule to one of {', '.join(RULES)}.")
    rule: type[Rule] = import_module(f"{__name__}.{name.replace('-', '_')}").RULE
    return rule
