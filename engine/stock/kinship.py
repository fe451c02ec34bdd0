"""Whether two assessments are of one stock, which came first, and which are runs of one."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from engine.stock.schema import LAYOUTS
from engine.stock.stock import Stock

_SAME_CATCHES = 0.15  # how far two assessments of one stock typically differ in a year's catch
_REVISED_CATCHES = 0.5  # and how far they may, if the user has named them alike
_FEWEST_YEARS = 3
_SAME_WEIGHTS = 2.5  # as a factor: haddock's weights at age have halved between assessments
_SAME_NAMES = 0.85
_NO_NAME = re.compile("|".join([*LAYOUTS, "pasted", "table", "stock", r"[\W\d_]"]))
_YEAR = r"(?<!\d)(?:19|20)\d\d(?!\d)"
_PEEL = re.compile(r"(?:peel|retro(?:spective)?)[\W_]*(?:minus)?[\W_]*(\d+)", re.IGNORECASE)
_BASE = re.compile(r"(?<![a-z])(base|ref(erence)?|final|preferred)(?![a-z]{6})", re.IGNORECASE)
_VARIANT = re.compile(r"(?<![a-z])(low|high|sens|alt)", re.IGNORECASE)


class Runs(NamedTuple):
    base: Stock
    others: list[Stock]
    is_sure: bool  # of which is the base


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
    in_name = re.findall(_YEAR, stock.name)
    return stock.settings.assessment_year or (int(in_name[-1]) if in_name else None)


def runs_among(stocks: Sequence[Stock]) -> Runs | None:
    """Those that are runs of the latest assessment: they end in its year, or are its peels.

    Two alone are a pair to explain, unless their names say otherwise.
    """
    dated = [stock for stock in stocks if stock.years.size or stock.settings.terminal_year]
    if not dated:
        return None
    latest = max(dated, key=lambda stock: stock.terminal_year)
    kin = [stock for stock in dated if is_same_stock(latest, stock)]
    whole = [s for s in kin if s.terminal_year == latest.terminal_year and not years_peeled(s)]
    runs = [s for s in kin if s in whole or years_peeled(s) or _is_cut_from(latest, s)]
    named = _named_as_base(whole)
    if not whole or len(runs) < (2 if any(map(years_peeled, runs)) else 3):
        return None
    base = (named or whole)[0]
    return Runs(base, [run for run in runs if run is not base], len(named or whole) == 1)


def years_peeled(stock: Stock) -> int:
    """As a name such as retro-3, peel_3 or retro2019 tells it; 0 if it does not."""
    numbers = [int(digits[:5]) for digits in _PEEL.findall(stock.name)]
    if not numbers or numbers[-1] < 100:
        return numbers[-1] if numbers else 0
    return max(stock.terminal_year - numbers[-1], 0)


def peel_end(base: Stock, run: Stock) -> int | None:
    """None if the run shows no sign of being a peel. Stock Synthesis's keep the base's years."""
    if run.terminal_year < base.terminal_year:
        return run.terminal_year
    return base.terminal_year - years_peeled(run) if years_peeled(run) else None


def _named_as_base(stocks: Sequence[Stock]) -> list[Stock]:
    """Of base_low, base and base_high, the one in the middle."""
    named = [stock for stock in stocks if _BASE.search(stock.name) or _PEEL.search(stock.name)]
    plain = [stock for stock in named or stocks if not _VARIANT.search(stock.name)]
    return plain or named


def _is_cut_from(whole: Stock, part: Stock) -> bool:
    """An earlier assessment revises its catches or names its year, where a peel does neither."""
    years = re.findall(_YEAR, part.name)
    if years != re.findall(_YEAR, whole.name) or not part.has("history", "catch"):
        return False
    shared = np.isin(whole.years, part.years)
    return np.array_equal(whole.series("catch")[shared], part.series("catch"), equal_nan=True)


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
