"""The tables that a stock may hold, and what each column allows."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from engine.stock.inputs import INPUTS, NEEDED, columns_of

SEXES = ("female", "male")
TEXT_KEYS = frozenset({"sex", "region", "fleet", "from", "to"})
WHOLE_KEYS = frozenset({"age", "year", "draw"})
INDEX_PREFIXES = ("index_", "cv_")


@dataclass(frozen=True)
class Layout:
    """`keys` are in sorting order. With `age_columns`, each further column is one age."""

    purpose: str
    keys: tuple[str, ...]
    required: tuple[str, ...]
    values: tuple[str, ...] = ()
    age_columns: bool = False


LAYOUTS = {
    "at_age": Layout(
        "Schedules by age",
        ("region", "sex", "age"),
        ("age",),
        (*columns_of("at_age"), "numbers", "catch_cv"),
    ),
    "history": Layout(
        "Series by year, with index_NAME and cv_NAME for each index",
        ("region", "year"),
        ("year",),
        ("catch", "recruits", "ssb", "biomass", "f", "reported_f", "oldest_age_f"),
    ),
    "official": Layout(
        "The official limits, to check ours against",
        ("year",),
        ("year",),
        ("ofl", "abc", "acl", "ssb"),
    ),
    "catch_at_age": Layout("Catch in numbers", ("year",), ("year",), age_columns=True),
    "catch_correlation": Layout(
        "Correlation of the errors in a year's catches", ("age",), ("age",), age_columns=True
    ),
    "selectivity": Layout(
        "Selectivity of each fleet",
        ("fleet", "region", "sex", "age"),
        ("fleet", "age", "selectivity"),
        columns_of("selectivity"),
    ),
    "fleets": Layout(
        "Each fleet's F in the terminal year", ("fleet", "region"), ("fleet", "f"), ("f",)
    ),
    "regions": Layout(
        "Each region's share of recruits",
        ("region",),
        ("region",),
        ("recruitment_share", "steepness"),
    ),
    "movement": Layout(
        "The share of fish that move each year",
        ("sex", "age", "from", "to"),
        ("from", "to", "proportion"),
        ("proportion",),
    ),
    "draws": Layout(
        "Bootstrap or MCMC starting numbers",
        ("draw", "region", "sex", "age"),
        ("draw", "age", "numbers"),
        ("numbers",),
    ),
}


def has_column(table: str, column: str) -> bool:
    layout = LAYOUTS[table]
    if column in layout.keys or column in layout.values:
        return True
    if layout.age_columns:
        return column.isascii() and column.isdigit()
    is_index = column.startswith(INDEX_PREFIXES) and column not in INDEX_PREFIXES
    return table == "history" and is_index


def usual_columns(table: str) -> str:
    """In words, what a table needs to be of use."""
    layout = LAYOUTS[table]
    if table == "at_age":
        return ", ".join(("age", *NEEDED[:-1])) + f" and {NEEDED[-1]}"
    if layout.age_columns:
        return f"{layout.required[0]} and one column an age"
    optional = [column for column in layout.values if column not in layout.required]
    keys = ", ".join(layout.required)
    return keys if len(layout.required) > 1 else f"{keys} and any of {', '.join(optional)}"


def value_columns(table: str, columns: Iterable[str]) -> list[str]:
    return [column for column in columns if column not in LAYOUTS[table].keys]


def bounds(table: str, column: str) -> tuple[float, float]:
    """The least and greatest value allowed."""
    if table == "history":  # a verb refuses only the years and columns that it uses
        return -math.inf, math.inf
    if table == "catch_correlation":
        return -1, 1
    return 0, INPUTS[column].most if column in INPUTS else 1 if column == "proportion" else math.inf
