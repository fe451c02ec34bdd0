"""Command-line options, made from the same declarations as keywords and widgets."""

import argparse
import inspect
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from engine.base.errors import InputError, nearest
from engine.base.kinds import Choice, Flag, Kind
from engine.base.options import options_of


class LastStands(argparse.Action):
    """The last value stands, as scripts expect. It may be meant as one more catch, so say so."""

    def __call__(self, parser: Any, namespace: Any, value: Any, option: str | None = None) -> None:
        if getattr(namespace, self.dest, value) != value:
            print(f"yearclass: {option} is given twice, and the last stands.", file=sys.stderr)
        setattr(namespace, self.dest, value)


class Parser(argparse.ArgumentParser):
    """Takes no abbreviations, and reports a mistake as one message."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(allow_abbrev=False, argument_default=argparse.SUPPRESS, **keywords)
        self._negative_number_matcher = re.compile(r"-[\d.]")  # -10% is a value too

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")

    def given(self, arguments: Sequence[str]) -> dict[str, Any]:
        """The arguments that were given, by keyword. Files may stand among the options."""
        known, unknown = self.parse_known_intermixed_args(arguments)
        if unknown:
            word = unknown[0].partition("=")[0]
            offer = nearest(word, self._option_string_actions) or f" See {self.prog} --help."
            raise InputError(f"There is no option {word}.{offer}")
        return vars(known)

    def add_options_of(self, function: Callable[..., Any], title: str) -> None:
        group = self.add_argument_group(title)
        parameters = inspect.signature(function).parameters
        for name, option in options_of(function).items():
            default = parameters[name].default
            if isinstance(option.kind, Flag):
                group.add_argument(flag(name), action="store_true", help=described(option.help))
                continue
            has_default = default not in (None, (), inspect.Parameter.empty)
            group.add_argument(
                flag(option.each or name),
                dest=name,
                action="append" if option.each else LastStands,
                required=default is inspect.Parameter.empty,
                metavar=placeholder(option.kind),
                help=described(option.help, option.kind.text(default) if has_default else ""),
            )


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def placeholder(kind: Kind) -> str:
    if isinstance(kind, Flag):
        return "true|false"
    return "|".join(kind.choices) if isinstance(kind, Choice) else "VALUE"


def described(help: str, default: str = "") -> str:
    return (f"{help} (default {default})" if default else help).replace("%", "%%")
