"""The tables that a stock may hold, and what each column allows."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from engine.stock.inputs import INPUTS, NEEDED, columns_of

SEXES = ("female", "male")
TEXT_KEYS = frozenset({"sex", "region", "fleet", "from", "to", "kind"})
WHOLE_KEYS = frozenset({"age", "year", "draw", "component", "stage", "item"})
UNDATED = -1  # the year of a row that leaves it blank
LANDED = ("landed_fraction", "landings_weight", "discard_weight")
_SHARES = ("proportion", "landed_fraction", "probability")
INDEX_PREFIXES = ("index_", "cv_")


@dataclass(frozen=True)
class Layout:
    """`keys` are in sorting order. With `age_columns`, each further column is one age."""

    purpose: str
    keys: tuple[str, ...]
    required: tuple[str, ...]
    values: tuple[str, ...] = ()
    age_columns: bool = False
    any_columns: bool = False  # the user names them
    blank_key: str = ""  # a key that a row may leave blank, to speak of every year or fleet
    has_every_year: bool = False  # a skipped year becomes a row of blanks


LAYOUTS = {
    "at_age": Layout(
        "Schedules by age",
        ("region", "sex", "age"),
        ("age",),
        (
            *columns_of("at_age"),
            "numbers",
            "catch_cv",
            *LANDED,
            "numbers_cv",
            "cv_weight",
            "cv_maturity",
            "cv_natural_mortality",
        ),
    ),
    "by_year": Layout(
        "Each year's own schedules, F and numbers",
        ("year", "region", "sex", "age"),
        ("year", "age"),
        ("weight", "catch_weight", "maturity", "natural_mortality", "f", "numbers", *LANDED),
    ),
    "history": Layout(
        "Series by year, with index_NAME and cv_NAME for each index",
        ("region", "year"),
        ("year",),
        ("catch", "recruits", "ssb", "biomass", "f", "reported_f", "oldest_age_f", "mean_length"),
        has_every_year=True,
    ),
    "official": Layout(
        "The official limits, to check ours against",
        ("year", "fleet"),
        ("year",),
        ("ofl", "abc", "acl", "ssb", "catch", "landings", "recruits", "reported_f"),
        blank_key="fleet",
        has_every_year=True,
    ),
    "forecast": Layout(
        "What is stated of the coming years",
        ("year",),
        ("year",),
        (
            "catch",
            "landings",
            "f",
            "f_buffer",
            "catch_buffer",
            "recruits",
            "recruitment_multiplier",
        ),
    ),
    "catch_at_age": Layout(
        "Catch in numbers", ("year",), ("year",), age_columns=True, has_every_year=True
    ),
    "catch_correlation": Layout(
        "Correlation of the errors in a year's catches", ("age",), ("age",), age_columns=True
    ),
    "selectivity": Layout(
        "Selectivity of each fleet",
        ("year", "fleet", "region", "sex", "age"),
        ("fleet", "age", "selectivity"),
        (
            *columns_of("selectivity"),
            *LANDED,
            "cv_selectivity",
            "cv_landings_weight",
            "cv_discard_weight",
            "cv_discard_fraction",
        ),
        blank_key="year",
    ),
    "fleets": Layout(
        "Each fleet's F in the terminal year, and what is stated of it by year",
        ("year", "fleet", "region"),
        ("fleet",),
        ("f", "catch", "landings", "f_share", "fixed_f"),
        blank_key="year",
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
    "recruitment": Layout(
        "Models of future recruits, and the chance of each",
        ("component", "year"),
        ("component",),
        ("kind", "probability", "ssb_break", "alpha", "beta", "sigma"),
        blank_key="year",
    ),
    "recruit_pool": Layout(
        "The values that those models draw from",
        ("component", "stage", "item"),
        ("component", "item", "value"),
        ("value",),
    ),
    "environment": Layout(
        "Series to draw beside the trends", ("year",), ("year",), any_columns=True
    ),
}


def has_column(table: str, column: str) -> bool:
    layout = LAYOUTS[table]
    if column in layout.keys or column in layout.values or layout.any_columns:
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
    if layout.age_columns or layout.any_columns:
        return (
            f"{layout.required[0]} and one column {'an age' if layout.age_columns else 'a series'}"
        )
    if table == "fleets":
        return "fleet, f"
    optional = [column for column in layout.values if column not in layout.required]
    keys = ", ".join(layout.required)
    is_whole = set(layout.required) & set(layout.values)
    return keys if is_whole else f"{keys} and any of {', '.join(optional)}"


def value_columns(table: str, columns: Iterable[str]) -> list[str]:
    return [column for column in columns if column not in LAYOUTS[table].keys]


def bounds(table: str, column: str) -> tuple[float, float]:
    """The least and greatest value allowed."""
    if table == "history":  # a verb refuses only the years and columns that it uses
        return -math.inf, math.inf
    if table == "environment" or column in ("alpha", "beta"):
        return -math.inf, math.inf
    if table == "catch_correlation":
        return -1, 1
    if column in INPUTS and table != "by_year":  # a year's maturity may carry its fecundity
        return 0, INPUTS[column].most
    return 0, 1 if column in _SHARES else math.inf
