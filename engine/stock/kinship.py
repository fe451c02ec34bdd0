"""Whether two assessments are of one stock, and which came first."""

import re
from difflib import SequenceMatcher

import numpy as np

from engine.stock.schema import LAYOUTS
from engine.stock.stock import Stock

_SAME_CATCHES = 0.15  # how far two assessments of one stock typically differ in a year's catch
_REVISED_CATCHES = 0.5  # and how far they may, if the user has named them alike
_FEWEST_YEARS = 3
_SAME_WEIGHTS = 2.5  # as a factor: haddock's weights at age have halved between assessments
_SAME_NAMES = 0.85
_NO_NAME = re.compile("|".join([*LAYOUTS, "pasted", "table", "stock", r"[\W\d_]"]))


def is_same_stock(one: Stock, other: Stock) -> bool | None:
    """None if the files cannot tell. Catches decide, for a run's name seldom tells its stock."""
    one, other = one.assessed, other.assessed
    if one.digest == other.digest:
        return True
    weights = [_mean_weights(stock) for stock in (one, other)]
    ratios = [weights[0][age] / weights[1][age] for age in weights[0].keys() & weights[1].keys()]
    alike = not ratios or bool(np.median(np.abs(np.log(ratios))) < np.log(_SAME_WEIGHTS))
    is_named_alike = _are_named_alike(one, other)
    _, *rows = np.intersect1d(one.years, other.years, return_indices=True)
    first, second = one.series("catch")[rows[0]], other.series("catch")[rows[1]]
    fished = (first > 0) & (second > 0)
    if fished.sum() >= _FEWEST_YEARS:
        gap = np.median(np.abs(np.log(first[fished] / second[fished])))
        agree = gap < (_REVISED_CATCHES if is_named_alike else _SAME_CATCHES)
        if agree and alike:
            return True
        return None if agree or is_named_alike else False
    if is_named_alike:
        return alike or None
    return None if alike and ratios else False


def final_year(stock: Stock) -> int | None:
    """The terminal year, else the last with catches at age, else a year in the name."""
    if stock.settings.terminal_year or stock.years.size:
        return stock.terminal_year
    if "catch_at_age" in stock.tables:
        return int(stock.tables["catch_at_age"]["year"][-1])
    in_name = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", stock.name)
    return stock.settings.assessment_year or (int(in_name[-1]) if in_name else None)


def _mean_weights(stock: Stock) -> dict[int, float]:
    if not stock.has("at_age", "weight"):
        return {}
    ages, weight = stock.tables["at_age"]["age"], stock.tables["at_age"]["weight"]
    known = weight > 0
    return {age: float(weight[known & (ages == age)].mean()) for age in set(ages[known].tolist())}


def _are_named_alike(one: Stock, other: Stock) -> bool:
    """Only users' own tables count, for a program's files of any stock may share a name."""
    names = [_NO_NAME.sub("", stock.name.lower()) for stock in (one, other)]
    if not all(names) or "table" not in (one.format, other.format):
        return False
    return SequenceMatcher(None, names[0], names[1]).ratio() > _SAME_NAMES
