"""Numbers as people type them: decimal commas, thousands marks and typographic signs."""

import math
import re
from collections.abc import Iterable
from enum import Enum
from itertools import pairwise

UNSAVED = "=?"  # and then its address: a workbook's formula that was saved without its value

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COMMA_DECIMAL = re.compile(r"[+-]?(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+([eE][+-]?\d+)?", re.ASCII)
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{2})*(,\d{3})+(\.\d*)?", re.ASCII)
_POINT_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+", re.ASCII)
_SPACE_GROUPS = re.compile(r"[+-]?\d{1,3}([ '\u2019]\d{3})+([.,]\d*)?", re.ASCII)
_PERCENT_SIGNS = ("%", "\uff05")
_LEAP = 5  # 90 100 is a list, but 3 200 is hardly one
_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u200b": None}
    | {chr(0xFEE0 + ord(sign)): sign for sign in "0123456789.,+-"}  # full-width forms
)


class Decimal(Enum):
    """Which mark is decimal in a number such as 1,250 or 1.250 that does not say itself."""

    POINT = "point"
    COMMA = "comma"
    UNSURE = "unsure"  # 1.250 is 1.25, as we write it; 1,250 is refused
    COMMA_OR_POINT = "comma or point"  # both are decimal
    COMMA_UNSURE_POINT = "comma, unsure of points"  # 1,250 is 1.25; 1.250 is refused


class AmbiguousNumberError(ValueError):
    """The text could be either of two numbers. The message gives both."""


def tidy(text: str) -> str:
    text = text.translate(_TYPOGRAPHY).strip()
    return re.sub("[ '\u2019]", "", text) if _SPACE_GROUPS.fullmatch(text) else text


def number(text: str, decimal: Decimal = Decimal.POINT) -> float:
    """Read a finite number, or raise ValueError. 0,25 is a quarter under every `decimal`."""
    if not _PLAIN.fullmatch(text) or decimal in (Decimal.COMMA, Decimal.COMMA_UNSURE_POINT):
        text = _with_decimal_point(tidy(text), decimal)
    if not _PLAIN.fullmatch(text) or not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def is_percentage(text: str) -> bool:
    return text.rstrip().endswith(_PERCENT_SIGNS)


def share(text: str, decimal: Decimal = Decimal.POINT) -> float:
    """`number`, or a percentage: 60% is 0.6."""
    if not is_percentage(text):
        return number(text, decimal)
    return float(f"{number(text.rstrip()[:-1].rstrip(), decimal) / 100:.15g}")


def list_items(text: str) -> list[str]:
    """The numbers of a list, which its strongest separator parts: 12,500; 13,250 holds two."""
    text = re.sub(r"\s+(?=%)", "", text.strip())
    for separator in (";", r",\s", r"[ \t\n]+"):
        items = [item.strip() for item in re.split(separator, text) if item]
        if len(items) > 1 and all(_is_one_item(item) for item in items):
            return items
    return [item for item in re.split(r"[,;\s]+", text) if item]


def _is_one_item(text: str) -> bool:
    return bool(_PLAIN.fullmatch(tidy(text)) or _COMMA_GROUPS.fullmatch(text))


def may_be_torn(text: str) -> bool:
    """Whether thousands marks may be what parts a list, as in 3,200 or in 45 120 46 130."""
    if ";" in text or ", " in text:
        return False
    items = list_items(text)
    pairs = [
        (int(first), int(rest[:3]))
        for first, rest in pairwise(items)
        if re.fullmatch(r"[1-9]\d?", first) and re.fullmatch(r"\d{3}(\.\d+)?", rest)
    ]
    is_all_pairs = len(pairs) > 1 and 2 * len(pairs) == len(items)
    return is_all_pairs or any(rest > _LEAP * first for first, rest in pairs)


def is_number(text: str) -> bool:
    try:
        number(text)
    except ValueError:
        return False
    return True


def could_be_either(text: str) -> bool:
    """Whether a comma in `text` could be a decimal mark or a thousands mark."""
    text = tidy(text)
    return bool(_COMMA_DECIMAL.fullmatch(text) and _COMMA_GROUPS.fullmatch(text))


def could_be_thousands(text: str) -> bool:
    """Whether a point in `text` could be a thousands mark, as in 27.500."""
    return bool(_POINT_GROUPS.fullmatch(text))


def decimal_mark(cells: Iterable[str], *, semicolons: bool) -> Decimal:
    """The convention of a table, from its separator and those numbers that are not in doubt."""
    comma = point = point_groups = False
    for cell in cells:
        if "," in cell:
            cell = tidy(cell)
            decimal, groups = _COMMA_DECIMAL.fullmatch(cell), _COMMA_GROUPS.fullmatch(cell)
            comma |= bool(decimal and (semicolons or not groups))
            point |= bool(groups and not decimal)
            point_groups |= bool(decimal and "." in cell)
        elif "." in cell and not point:
            cell = tidy(cell)
            groups = _POINT_GROUPS.fullmatch(cell)
            point |= bool(_PLAIN.fullmatch(cell) and not groups)
            point_groups |= bool(groups and cell.count(".") > 1)
    if point and comma:
        return Decimal.COMMA_OR_POINT if semicolons else Decimal.UNSURE
    if point_groups and not point:
        return Decimal.COMMA
    return Decimal.COMMA_UNSURE_POINT if comma or (semicolons and not point) else Decimal.POINT


def _with_decimal_point(text: str, decimal: Decimal) -> str:
    as_decimal, as_groups = _COMMA_DECIMAL.fullmatch(text), _COMMA_GROUPS.fullmatch(text)
    if as_decimal and as_groups and decimal is Decimal.UNSURE:
        raise _ambiguous(text, ",")
    if as_groups and (not as_decimal or decimal is Decimal.POINT):
        return text.replace(",", "")
    if as_decimal:
        return text.replace(".", "").replace(",", ".")
    if _POINT_GROUPS.fullmatch(text):
        if decimal is Decimal.COMMA or text.count(".") > 1:
            return text.replace(".", "")
        if decimal is Decimal.COMMA_UNSURE_POINT:
            raise _ambiguous(text, ".")
    return text


def _ambiguous(text: str, mark: str) -> AmbiguousNumberError:
    small, large = float(text.replace(mark, ".")), text.replace(mark, "")
    return AmbiguousNumberError(
        f'"{text}" could be {small:g} or {large}. Write it without a thousands mark, '
        "and with the decimal mark of the other cells."
    )
