"""Numbers as the room reads them. Each gives "none" for a quantity that does not exist."""

import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import wraps

Show = Callable[[float | None], str]

ABSENT = "none"
MINUS = "\u2212"


def is_nought(text: str) -> bool:
    """Whether a number as written has been rounded away, and so takes no sign."""
    return not text.strip("0.%")


def _shown(format_size: Callable[[float], str]) -> Show:
    @wraps(format_size)
    def show(value: float | None) -> str:
        if value is None or not math.isfinite(value):
            return ABSENT
        text = format_size(abs(value))
        return MINUS + text if value < 0 and not is_nought(text) else text

    return show


def significant(size: float, figures: int) -> str:
    if size == 0:
        return "0"
    decimals = figures - 1 - math.floor(math.log10(float(f"{size:.{figures - 1}e}")))
    return f"{round(size, decimals):,.{min(max(decimals, 0), 14)}f}"


@_shown
def estimate(size: float) -> str:
    """Three significant figures: 0.664, 45,300."""
    return significant(size, 3)


@_shown
def rate(size: float) -> str:
    """F to three decimals, or two figures if those would hide it."""
    return significant(size, 2) if 0 < size < 0.001 else f"{size:,.3f}"


@_shown
def tonnes(size: float) -> str:
    """Catch advice in whole tonnes. Small figures, as in thousand t, keep four digits."""
    return f"{size:,.0f}" if size >= 1000 else significant(size, 4)


@_shown
def ratio(size: float) -> str:
    return f"{size:,.2f}"


@_shown
def percent(size: float) -> str:
    """A share as a whole percentage, with <1% and >99% at the ends."""
    if 0 < size < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= size < 1 else f"{100 * size:,.0f}%"


def chance(share: float | None) -> str:
    """A share of simulations. None of them, or all, does not make a thing certain."""
    return percent(None if share is None else min(max(share, 0.001), 0.999))


def as_given(value: float | None) -> str:
    """An input, to six figures."""
    return brief(value, 6)


@_shown
def year(size: float) -> str:
    return f"{size:.0f}"


def signed(show: Show) -> Show:
    """`show` for a change, which carries + or a minus."""

    def with_sign(value: float | None) -> str:
        text = show(value)
        return f"+{text}" if value and value > 0 and not is_nought(text) else text

    return with_sign


def spr_name(target: float, symbol: str = "F") -> str:
    """F40%, or B35%."""
    return f"{symbol}{100 * target:.4g}%"


def from_to(earlier: str, later: str) -> str:
    """Two assessments' names, as in "Cod 2021 to 2024" where only the year tells them apart."""
    (stem, _, _), (later_stem, _, last) = earlier.rpartition(" "), later.rpartition(" ")
    return f"{earlier} to {last if stem == later_stem and last.isdigit() else later}"


def listed(items: Iterable[str]) -> str:
    """A, B and C."""
    *most, last = list(items) or [""]
    return f"{', '.join(most)} and {last}" if most else last


def amount(value: float, unit: str) -> str:
    """A catch, for a message."""
    return f"{tonnes(value) if value >= 1000 else brief(value, 4)} {unit}"


def brief(value: float | None, figures: int = 3) -> str:
    """To so many significant figures at most, without padding or an exponent: 0.25, 1,980,000."""

    @_shown
    def show(size: float) -> str:
        text = significant(size, figures)
        return text.rstrip("0").rstrip(".") if "." in text else text

    return show(value)


@_shown
def whole(size: float) -> str:
    return f"{size:,.0f}"


def shortened(text: str) -> str:
    """A box's numbers to the seven figures that anyone reads. Other text is left alone."""

    def rounded(found: re.Match[str]) -> str:
        value = float(found[0])
        return f"{Decimal(f'{value:.7g}' if value < 1e7 else f'{value:.0f}'):f}"

    return re.sub(r"(?<![^ =-])\d+(\.\d{5,}|(\.\d+)?e[+-]\d\d)(?![^ %])", rounded, text)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_sentence(name: str) -> str:
    """A limit's name after the first word: "ABC", but "advised catch"."""
    return name if name.isupper() else name[0].lower() + name[1:]
