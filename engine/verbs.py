"""Verbs: analyses whose signature declares their options, for Python and the command alike."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, wraps
from importlib import import_module
from typing import Annotated, Any, NamedTuple, ParamSpec, TypeVar, get_args, get_origin

from engine.errors import InputError, quoted
from engine.kinds import Kind

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class Listed(NamedTuple):
    module: str
    summary: str


VERBS = {
    "inspect": Listed("engine.readers.inspection", "show what was read, and what was assumed"),
    "refpoints": Listed("engine.equilibrium.refpoints", "reference points: F%SPR, F0.1, Fmsy"),
    "explain": Listed("engine.attribution.explain", "why a target or a catch limit moved"),
    "sensitivity": Listed("engine.attribution.sensitivity", "which inputs could move a target"),
    "project": Listed("engine.forecast.project", "project the stock under catch or F scenarios"),
    "advice": Listed("engine.forecast.advice", "OFL, ABC and ACL under a council's rule"),
    "vpa": Listed("engine.cohort.vpa", "past F and numbers from catches at age"),
    "diagnose": Listed("engine.production.diagnose", "can these data support a production model?"),
    "fit": Listed("engine.production.fit", "fit a production or stock-recruit model"),
    "replacement_yield": Listed(
        "engine.production.replacement_yield", "the catch that would have kept biomass level"
    ),
}
_ANALYSES = ("equilibrium", "attribution", "forecast", "cohort", "production")
_declared: dict[str, Callable[..., Any]] = {}


@dataclass(frozen=True)
class Option:
    """Marks a keyword as an option: `level: Annotated[float, Option(Number(...), "help")]`.

    An option that repeats is a plural keyword holding a list; `each` is its singular flag.
    """

    kind: Kind
    help: str
    each: str = ""
    writes: bool = False  # it names a place to write to, so a saved request may not hold it

    def read(self, name: str, value: object) -> object:
        if not self.each:
            return self.kind.read(value, name)
        if isinstance(value, Mapping):
            value = [f"{key}={item}" for key, item in value.items()]
        items = value if isinstance(value, list | tuple) else [value]
        return tuple(self.kind.read(item, self.each) for item in items)


def verb(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Check a verb's stocks and options on the way in, and let briefings find it by name.

    Saved briefings hold the function's name and its options, so neither may change.
    """
    options = options_of(function)

    @wraps(function)
    def checked(*stocks: Arguments.args, **keywords: Arguments.kwargs) -> Answer:
        for stock in stocks:
            if not hasattr(stock, "settings"):
                raise InputError(f"{quoted(stock)} is not a stock: open it with read_stock first.")
        for name in options.keys() & keywords.keys():
            if keywords[name] is None:
                del keywords[name]
            else:
                keywords[name] = options[name].read(name, keywords[name])
        return function(*stocks, **keywords)

    _declared[function.__name__] = checked
    return checked


@cache
def options_of(function: Callable[..., Any]) -> dict[str, Option]:
    return {
        name: note
        for name, parameter in inspect.signature(function).parameters.items()
        if get_origin(parameter.annotation) is Annotated
        for note in get_args(parameter.annotation)
        if isinstance(note, Option)
    }


def find(name: str) -> Callable[..., Any]:
    """The function declared with `verb` under `name`, whether or not it is public."""
    if name in VERBS:
        import_module(VERBS[name].module)
    elif name not in _declared:
        import_analyses()
    if name not in _declared:
        raise InputError(f"This version of Yearclass has no analysis called {quoted(name)}.")
    return _declared[name]


def import_analyses() -> None:
    for package in (import_module(f"engine.{name}") for name in _ANALYSES):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
