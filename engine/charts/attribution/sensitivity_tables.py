"""The tables of a sensitivity analysis, and its rows' names."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from engine.attribution.morris import Screened
from engine.attribution.sensitivity import Sensitivity
from engine.attribution.sobol import Index, Pair
from engine.attribution.uncertainty import Error
from engine.charts import theme, words
from engine.charts.attribution.naming import Names, fine_percent, group_words, names_of
from engine.charts.listing import Field, Listing
from engine.stock.align_inputs import COLUMNS

Each = Sequence[Sensitivity]  # one assessment, or the earlier and the later

_MOST_EXCEPTIONS = 3
_DRAWS = {
    "fleet_shares": "one for each fleet",
    "recruitment_shares": "one for each region",
    "movement": "one for each pair of regions",
}


def names(each: Each) -> Names:
    return names_of(each[-1].quantity, [one.stock for one in each])


def label(row: Index | Screened) -> str:
    sex = f", {row.sex}s" if row.sex else ""
    return theme.group_label(row.group) + ("" if row.age is None else f" at age {row.age}{sex}")


def pair_label(pair: Pair) -> str:
    return f"{theme.group_label(pair.groups[0])} with {group_words(pair.groups[1])}"


def error_words(error: Error) -> str:
    size = f"{words.as_given(100 * error.size)}%"
    return "fixed" if not error.size else f"CV {size}" if error.is_lognormal else f"\u00b1{size}"


def errors_in_brief(result: Sensitivity) -> str:
    """As in "Each input +-10%, but natural mortality CV 30% at all ages together"."""
    is_all_common = all(g in result.common_errors for g in result.errors if g in COLUMNS)
    together = " at all ages together"
    said = {
        group: error_words(error) + together * (group in result.common_errors and not is_all_common)
        for group, error in result.errors.items()
    }
    usual = Counter(said.values()).most_common(1)[0][0]
    others = [f"{group_words(group)} {text}" for group, text in said.items() if text != usual]
    if len(others) > _MOST_EXCEPTIONS:
        others = [f"{len(others)} groups have their own errors"]
    opening = f"Each input {usual}{together * is_all_common}"
    return opening + (f", but {words.listed(others)}" if others else "")


def middle_90(result: Sensitivity) -> list[float]:
    return [float(end) for end in np.quantile(result.values, [0.05, 0.95])]


def indices(each: Each) -> Listing:
    rows = [(one, i) for one in each for i in sorted(one.indices or (), key=lambda i: -i.total)]
    fields = [Field("Input", [label(index) for _, index in rows])]
    fields += _estimate("Total", [(i.total, *i.total_interval) for _, i in rows], fine_percent)
    firsts = [(index.first_order, *index.first_order_interval) for _, index in rows]
    fields += _estimate("First order", firsts, fine_percent)
    return Listing(
        f"Shares of the variance in {names(each).inside}",
        _of_assessments(each, [one for one, _ in rows], fields),
        note="Low and high bound a 95% interval. Totals overlap, so they can add to over 100%.",
    )


def pairs(each: Each) -> Listing:
    rows = [
        (one, p) for one in each for p in sorted(one.pairs or (), key=lambda p: -p.second_order)
    ]
    seconds = [(pair.second_order, *pair.second_order_interval) for _, pair in rows]
    fields = [Field("Pair", [pair_label(pair) for _, pair in rows])]
    fields += _estimate("Second order", seconds, fine_percent)
    title = f"Pairs' shares of the variance in {names(each).inside}"
    return Listing(title, _of_assessments(each, [one for one, _ in rows], fields))


def morris(each: Each) -> Listing:
    rows = [(one, r) for one in each for r in sorted(one.morris or (), key=lambda r: -r.mu_star)]
    sizes = [(row.mu_star, *row.mu_star_interval) for _, row in rows]
    fields = [Field("Input", [label(row) for _, row in rows])]
    fields += _estimate("Mean size of effect", sizes, words.estimate)
    title = f"Morris's screening of {names(each).inside} ({names(each).unit})"
    return Listing(title, _of_assessments(each, [one for one, _ in rows], fields))


def distribution(each: Each) -> Listing:
    lows, highs = zip(*map(middle_90, each), strict=True)
    fields = [
        Field("Assessment", [one.stock.name for one in each]),
        Field("As given", [one.nominal for one in each]),
        Field("Mean", [one.mean for one in each]),
        Field("SD", [one.sd for one in each]),
        Field("5% of draws are below", lows),
        Field("5% are above", highs),
    ]
    return Listing(f"{names(each).axis} under the errors assumed", fields)


def uncertainties(each: Each) -> Listing:
    errors = {group: error for one in reversed(each) for group, error in one.errors.items()}
    common = {group for one in each for group in one.common_errors}
    shapes = ["lognormal, mean 1" if error.is_lognormal else "uniform" for error in errors.values()]
    by_age = {g: "one for all ages" if g in common else "one for each age" for g in COLUMNS}
    fields = [
        Field("Input", list(map(theme.group_label, errors))),
        Field("Error", list(map(error_words, errors.values()))),
        Field("Multiplier", shapes),
        Field("Draws", [(_DRAWS | by_age).get(group, "one") for group in errors]),
    ]
    return Listing("The errors assumed", fields)


def _estimate(heading: str, rows: Sequence[Sequence[float]], show: words.Show) -> list[Field]:
    headings = heading, f"{heading}, low", f"{heading}, high"
    return [Field(*each, show) for each in zip(headings, zip(*rows, strict=True), strict=True)]


def _of_assessments(each: Each, owners: Each, fields: list[Field]) -> list[Field]:
    named = Field("Assessment", [one.stock.name for one in owners])
    return [named, *fields] if len(each) > 1 else fields
