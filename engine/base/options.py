"""Verbs: analyses whose signature declares their options, for Python and the command alike."""

import inspect
from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass
from functools import cache, wraps
from typing import Annotated, Any, ParamSpec, TypeVar, get_args, get_origin

from engine.base.errors import InputError, quoted
from engine.base.kinds import Kind, is_labelled
from engine.base.words import capitalised

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Option:
    """Marks a keyword as an option: `level: Annotated[float, Option(Number(...), "help")]`.

    An option that repeats is a plural keyword holding a list; `each` is its singular flag.
    """

    kind: Kind
    help: str
    each: str = ""

    def read(self, name: str, value: Any) -> object:
        if not self.each:
            return self.kind.read(value, f"[[{name}]]")
        if is_labelled(value):
            value = [f"{key}={_as_typed(item)}" for key, item in value.items()]
        items = value if _is_list(value) else [value]
        return tuple(self.kind.read(item, f"[[{self.each}]]") for item in items)


def _is_list(value: Any) -> bool:
    is_flat = getattr(value, "ndim", 1) == 1 and not isinstance(value, str | bytes)
    return is_flat and isinstance(value, Iterable)


def _as_typed(value: Any) -> str:
    if _is_list(value) and not is_labelled(value) and not isinstance(value, Set):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)


def verb(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Check a verb's stocks and options on the way in.

    Saved briefings hold the function's name and its options, so neither may change.
    """
    options, signature = options_of(function), inspect.signature(function)
    of_stocks = {n for n, p in signature.parameters.items() if p.kind is p.POSITIONAL_OR_KEYWORD}

    @wraps(function)
    def checked(*stocks: Arguments.args, **keywords: Arguments.kwargs) -> Answer:
        try:
            signature.bind(*stocks, **keywords)
        except TypeError as error:
            raise InputError(f"{function.__name__} cannot be called so: {error}.") from None
        for stock in (*stocks, *(keywords[name] for name in of_stocks & keywords.keys())):
            if not hasattr(stock, "settings"):
                raise InputError(f"{quoted(stock)} is not a stock: open it with read_stock first.")
        for name in options.keys() & keywords.keys():
            if keywords[name] is None:
                del keywords[name]
            else:
                keywords[name] = options[name].read(name, keywords[name])
        return function(*stocks, **keywords)

    checked.__doc__ = with_parameters(function)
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


def with_parameters(function: Callable[..., Any]) -> str:
    """The function's docstring, with its options listed from their declarations."""
    text, parameters = inspect.getdoc(function) or "", inspect.signature(function).parameters
    listed = []
    for name, option in options_of(function).items():
        default = parameters[name].default
        takes = f"a list, each {option.kind.allowed}" if option.each else option.kind.allowed
        usual = "" if default in (None, (), "") else f" (default {default!r})"
        listed += [f"{name} : {takes}{usual}", f"    {capitalised(option.help)}."]
    listed += ["**settings", "    Any of those in docs/settings.md. They outrank the stock's own."]
    before, returns, after = text.partition("\n\nReturns\n")
    return "\n".join([before, *listed]) + returns + after if returns else text
