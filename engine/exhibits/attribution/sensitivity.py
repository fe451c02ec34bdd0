"""Shares of variance, ranked and along age, with the spread of the result."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from engine.attribution.sensitivity import Sensitivity, SensitivityCompared
from engine.attribution.sobol import Index, Pair, Screened
from engine.attribution.uncertainty import Error
from engine.base import words
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import (
    AGES,
    Axis,
    Bars,
    Chart,
    Line,
    Mark,
    Note,
    Panel,
    Points,
    Rule,
    Whiskers,
)
from engine.exhibits.attribution.wording import (
    PAST_MARKER,
    Names,
    f_treatment,
    fine_percent,
    group_words,
    in_sentence,
    names_of,
)
from engine.stock.inputs import COLUMNS

Each = Sequence[Sensitivity]  # one assessment, or the earlier and the later

_MOST_EXCEPTIONS = 3
_DRAWS = {
    "fleet_shares": "one for each fleet",
    "recruitment_shares": "one for each region",
    "movement": "one for each pair of regions",
}
_MOST_ROWS, _MOST_MARKERS, _BINS = 10, 25, 40
_SHARE = Axis("Share of variance", percent=True)
_COULD = "This is what could move the answer; the waterfall shows what did."

_RANKED_BY = {"indices": "total", "pairs": "second_order", "morris": "mu_star"}


def names(each: Each) -> Names:
    return names_of(each[-1].quantity, [one.stock for one in each])


def label(row: Index | Screened | Pair) -> str:
    if isinstance(row, Pair):
        return f"{theme.group_label(row.groups[0])} with {group_words(row.groups[1])}"
    sex = f", {row.sex}s" if row.sex else ""
    return theme.group_label(row.group) + ("" if row.age is None else f" at age {row.age}{sex}")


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
    shares = {"Total": "total", "First order": "first_order"}
    return Listing(
        f"Shares of the variance in {names(each).inside}",
        _ranked_fields(each, "indices", shares, fine_percent),
        note="Low and high bound a 95% interval. Totals overlap, so they can add to over 100%.",
    )


def pairs(each: Each) -> Listing:
    fields = _ranked_fields(each, "pairs", {"Second order": "second_order"}, fine_percent)
    return Listing(f"Pairs' shares of the variance in {names(each).inside}", fields)


def morris(each: Each) -> Listing:
    fields = _ranked_fields(each, "morris", {"Mean size of effect": "mu_star"}, words.estimate)
    return Listing(f"Morris's screening of {names(each).inside} ({names(each).unit})", fields)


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


def _ranked_fields(each: Each, part: str, keys: Mapping[str, str], show: words.Show) -> list[Field]:
    """The rows of `part`, with each estimate that `keys` heads and its interval."""
    rows = [(one, row) for one in each for row in _ranking(one, part)]
    fields = [Field("Assessment", [one.stock.name for one, _ in rows])] * (len(each) > 1)
    fields.append(Field("Pair" if part == "pairs" else "Input", [label(row) for _, row in rows]))
    for heading, key in keys.items():
        cells = [(getattr(row, key), *getattr(row, f"{key}_interval")) for _, row in rows]
        headings = heading, f"{heading}, low", f"{heading}, high"
        fields += map(Field, headings, zip(*cells, strict=True), [show] * 3)
    return fields


def _ranking(result: Sensitivity, part: str) -> list[Any]:
    return sorted(getattr(result, part) or (), key=lambda row: -getattr(row, _RANKED_BY[part]))


def charts_of(result: Sensitivity | SensitivityCompared) -> Charts:
    each = _each(result)
    charts = {"indices": partial(_indices, each)}
    if all(one.indices for one in each):
        if any(index.age is not None for index in each[-1].indices or ()):
            charts["by_age"] = partial(_along_age, each)
        charts["distribution"] = partial(_distribution, each)
    if all(one.pairs for one in each):
        charts["pairs"] = partial(_pairs, each)
    if all(one.morris for one in each):
        charts["morris"] = partial(_morris, each)
    return charts


def listings_of(result: Sensitivity | SensitivityCompared) -> Listings:
    each = _each(result)
    built = {"indices": indices, "pairs": pairs, "morris": morris}
    listings = {n: partial(build, each) for n, build in built.items() if getattr(each[-1], n)}
    return listings | {
        "distribution": partial(distribution, each),
        "uncertainties": partial(uncertainties, each),
    }


def _each(result: Sensitivity | SensitivityCompared) -> Each:
    return result.each if isinstance(result, SensitivityCompared) else [result]


def _subtitle(each: Each, *, with_samples: bool = True) -> str:
    last = each[-1]
    stocks = f"{last.stock.name}: {names(each).long}"
    if len(each) > 1:
        stocks = words.capitalised(names(each).long)
    samples = f"; {last.samples:,} samples" * with_samples
    return f"{stocks}, {f_treatment(last.f_as_input)}. {errors_in_brief(last)}{samples}"


def _heading(each: Each, one: Sensitivity) -> str:
    return one.stock.name if len(each) > 1 else ""


def _ranked(
    each: Each, one: Sensitivity, part: str, axis: Axis, show: words.Show, most: int = _MOST_ROWS
) -> Panel:
    """The first rows of `part`, as bars with whiskers."""
    rows, key = _ranking(one, part)[:most], _RANKED_BY[part]
    labels = list(map(label, rows)) or ["Does not exist"]
    colors = [theme.group_color(getattr(row, "group", "")) for row in rows] or [theme.GREY]
    cells = [(getattr(row, key), *getattr(row, f"{key}_interval")) for row in rows]
    at, (values, lows, highs) = range(len(labels)), zip(*cells or [(math.nan,) * 3], strict=True)
    texts = [PAST_MARKER + (show(value) if value else "no effect") for value in values]
    marks: list[Mark] = [
        Bars(at, values, axis.title, color=colors, horizontal=True),
        Whiskers(at, lows, highs, "95% interval", horizontal=True, labels=texts if rows else ()),
    ]
    return Panel(axis, Axis(categories=labels), marks, _heading(each, one))


def _indices(each: Each) -> Chart:
    return Chart(
        title=_finding(each),
        subtitle=_subtitle(each),
        reading=f"{_COULD} A bar is an input's share of the variance, alone or with others; the "
        "diamond is its share alone.",
        panels=[_index_panel(each, one) for one in each],
        share_x=True,
    )


def _index_panel(each: Each, one: Sensitivity) -> Panel:
    top = _ranking(one, "indices")[:_MOST_ROWS]
    panel = _ranked(each, one, "indices", _SHARE, words.percent)
    if not top:
        return panel
    firsts = [index.first_order if index.total else math.nan for index in top]
    marks: list[Mark] = [
        *panel.marks,
        Points(firsts, range(len(top)), "First-order effect", symbol="diamond", filled=False),
    ]
    is_dark = theme.group_color(top[0].group) in (theme.BLUE, theme.GREEN, theme.VERMILION)
    ink = theme.WHITE if is_dark else theme.DARK
    marks.append(Note(top[0].total / 2, 0, "bar: total   \u25c7 alone", side="center", color=ink))
    return Panel(panel.x, panel.y, marks, panel.title)


def _finding(each: Each) -> str:
    name, leaders = names(each).inside, each[-1].leaders
    if not leaders:
        return f"The variance of {name} cannot be shared out: see the warnings"
    first = label(leaders[0])
    if len(leaders) > 1:
        others = f", with {len(leaders) - 2} more," if len(leaders) > 2 else ""
        return f"{first} and {in_sentence(label(leaders[1]))}{others} matter most for {name}"
    if len(each) > 1 and len(before := each[0].leaders) == 1:
        shares = f"{words.percent(before[0].total)}, now {words.percent(leaders[0].total)}"
        if label(before[0]) == first:
            return f"{first} matters most for {name}: it was {shares}"
        return f"{first} now matters most for {name}; before, {in_sentence(label(before[0]))}"
    share = words.percent(leaders[0].total) if leaders[0].total < 1 else "nearly all"
    return f"{first} accounts for {share} of the variance in {name}"


def _along_age(each: Each) -> Chart:
    aged = [index for one in each for index in one.indices or () if index.age is not None]
    groups = list(dict.fromkeys(index.group for index in aged if index.total)) or [aged[0].group]
    y = Axis(percent=True, high=1.05 * max(index.total_interval[1] for index in aged) or None)
    panels = [Panel(AGES, y, _age_lines(each, group), theme.group_label(group)) for group in groups]
    reading = "Each point is the share of the variance that one input at one age accounts for."
    if common := [panel for group in COLUMNS if (panel := _common_panel(each, group))]:
        reading += " An error common to all ages has one share, and its own scale."
        panels = [*common, *panels]
    if len(each) > 1:
        reading += f" Dashed is {each[0].stock.name}, and solid {each[-1].stock.name}."
    if any(index.sex for index in aged):
        reading += " Thick lines are females and thin ones males."
    return Chart(
        title=_age_finding(each),
        subtitle=_subtitle(each),
        reading=reading,
        panels=panels,
        columns=min(len(panels), 2 if len(panels) == 4 else 3),
        share_y=not common,
    )


def _common_panel(each: Each, group: str) -> Panel | None:
    shares = [
        (one.stock.name if len(each) > 1 else "All ages together", index.total)
        for one in each
        for index in one.indices or ()
        if index.group == group and index.age is None and index.total
    ]
    if not shares:
        return None
    labels, totals = zip(*shares, strict=True)
    color, texts = theme.group_color(group), list(map(_share, totals))
    bars = Bars(range(len(totals)), totals, "Common error", color=color, labels=texts)
    return Panel(Axis(categories=labels), Axis(percent=True), [bars], theme.group_label(group))


def _age_finding(each: Each) -> str:
    """An input without ages may dwarf all that is drawn along them, and is then named first."""
    name, ranking, leaders = names(each).inside, _ranking(each[-1], "indices"), each[-1].leaders
    top = next(index for index in ranking if index.age is not None)
    if ranking[0] is top and len(leaders) == 1:
        return f"By age, {in_sentence(label(top))} matters most for {name}: {_share(top.total)}"
    by_age = f"the top age has {_share(top.total)}" if top.total else "no one age has any effect"
    if len(leaders) > 1:
        return f"{_finding(each)}; {by_age}"
    whole = label(ranking[0]) + " at all ages together" * (ranking[0].group in COLUMNS)
    return f"{whole} matters most for {name} ({_share(ranking[0].total)}); {by_age}"


def _share(total: float) -> str:
    return fine_percent(max(total, 1e-4)) if total < 1 else "nearly all"


def _age_lines(each: Each, group: str) -> list[Mark]:
    marks: list[Mark] = []
    for one in each:
        by_sex: dict[str | None, list[Index]] = {}
        for index in one.indices or ():
            if index.group == group and index.age is not None:
                by_sex.setdefault(index.sex, []).append(index)
        for sex, own in by_sex.items():
            ages, is_earlier = [index.age or 0 for index in own], one is not each[-1]
            lows, highs = zip(*(index.total_interval for index in own), strict=True)
            name = one.stock.name + (f", {sex}" if sex else "")
            line = Line(
                ages,
                [index.total for index in own],
                name,
                color=theme.group_color(group),
                width=theme.THIN_LINE if sex == "male" else theme.MAIN_LINE,
                dash="dash" if is_earlier else "solid",
                markers=None if len(own) > _MOST_MARKERS else "open" if is_earlier else "filled",
            )
            marks += [Whiskers(ages, lows, highs, f"{name}, 95% interval", width=1), line]
    return marks


def _distribution(each: Each) -> Chart:
    name, panels = names(each), []
    for one in each:
        # A lognormal's far tail would squeeze the body of the draws into a few bars.
        counts, edges = np.histogram(
            one.values, _BINS, tuple(np.quantile(one.values, [5e-4, 0.9995]))
        )
        centres, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
        low, high = middle_90(one)
        colors = [theme.INNER_BAND if low <= at <= high else theme.WHITE for at in centres]
        marks: list[Mark] = [
            Bars(
                centres, counts / one.values.size, "Share of draws", color=colors, thickness=width
            ),
            Rule(one.nominal or 0, f"As given: {words.estimate(one.nominal)}", vertical=True),
        ]
        axis = Axis(names([one]).axis, zero=False)
        panels.append(Panel(axis, Axis("Share of draws", percent=True), marks, _heading(each, one)))
    low_text, high_text = map(words.estimate, middle_90(each[-1]))
    return Chart(
        title=f"In 90% of draws {name.inside} is from {low_text} to {high_text} {name.unit}",
        subtitle=_subtitle(each),
        reading="The shaded bars hold the middle 90% of draws. The spread follows from the errors "
        "assumed here: it is not the assessment's own confidence interval.",
        panels=panels,
        share_y=True,
    )


def _pairs(each: Each) -> Chart:
    most, top = _MOST_ROWS // len(each), _ranking(each[-1], "pairs")[0]
    panels = [_ranked(each, one, "pairs", _SHARE, fine_percent, most) for one in each]
    title = f"No pair of inputs clearly interacts in {names(each).inside}"
    # The largest of many noisy estimates often clears its own interval by chance.
    if top.second_order > 2 * (top.second_order - top.second_order_interval[0]):
        title = f"The largest interaction is {in_sentence(label(top))}"
        title += f": {fine_percent(top.second_order)}"
    return Chart(
        title=title,
        subtitle=_subtitle(each),
        reading="A bar is the variance that two groups cause together, beyond what each causes "
        "alone. Where its whisker crosses zero, the sample cannot tell it from none.",
        panels=panels,
        share_x=True,
    )


def _morris(each: Each) -> Chart:
    axes = {one: Axis(f"Mean size of effect ({names([one]).unit})") for one in each}
    panels = [_ranked(each, one, "morris", axes[one], words.estimate) for one in each]
    first, second = _ranking(each[-1], "morris")[:2]
    tied = second.mu_star_interval[1] >= first.mu_star_interval[0]
    leaders = words.listed(in_sentence(label(row)) for row in (first, second)[: 1 + tied])
    return Chart(
        title=f"Morris's screening puts {leaders} first for {names(each).inside}",
        subtitle=_subtitle(each, with_samples=False),
        reading="A bar is how far the answer moves, on average, when that input alone crosses its "
        "whole range. It is a rough check of the ranking, from few runs.",
        panels=panels,
    )
