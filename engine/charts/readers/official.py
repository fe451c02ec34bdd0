"""An assessment's official figures, listed beside ours."""

from collections.abc import Callable

from engine.charts import words
from engine.charts.catalogue import Listings
from engine.charts.listing import Field, Listing
from engine.equilibrium.points import Point, spr_point
from engine.errors import InputError
from engine.readers.own_recruitment import has_own_recruitment, uses_own_recruitment
from engine.readers.recomputed import LABELS, agrees, difference, scale_of_f, target_recruitment
from engine.stock.stock import Stock

_TOTALS = ("ssb_spr", "yield_spr")


def official_listings(stock: Stock) -> Listings:
    listings: dict[str, Callable[[], Listing]] = {}
    checked = [name for name in LABELS if name in stock.recomputed and name in stock.official]
    if checked:
        listings["official_check"] = lambda: _check(stock, checked)
    if has_own_recruitment(stock) and (point := _at_official_target(stock)) and point.ssb:
        listings["official_totals"] = lambda: _totals(stock, point)
    shown = [*checked, *(_TOTALS if "official_totals" in listings else ())]
    if others := [n for n in LABELS if stock.official.get(n) is not None and n not in shown]:
        listings["official_figures"] = lambda: _figures(stock, others)
    return listings


def _at_official_target(stock: Stock) -> Point | None:
    target = stock.official.get("spr_target") or 0
    try:
        return spr_point(stock, target) if 0 < target < 1 else None
    except InputError:  # `inspect` shows a stock that other verbs would refuse
        return None


def _label(stock: Stock, name: str) -> str:
    target = stock.official.get("spr_target")
    if name == "f_spr" and target:
        return words.spr_name(target)
    ssb_unit = stock.unit if stock.ssb_is_biomass else "spawning output"
    if name.startswith("f_"):
        return LABELS[name]
    if "per_recruit" in name:
        return f"{LABELS[name]} ({'kg' if 'yield' in name or stock.ssb_is_biomass else ssb_unit})"
    return f"{LABELS[name]} ({ssb_unit if 'ssb' in name else stock.unit})"


def _five_figures(value: float | None) -> str:
    """Enough to show where two figures part."""
    return words.ABSENT if value is None else words.significant(abs(value), 5)


def _gap(value: float | None) -> str:
    if value is None:
        return ""
    text = f"{100 * abs(value):,.{2 if abs(value) < 0.1 else 0}f}%"
    return text if abs(value) < 5e-5 else ("+" if value > 0 else words.MINUS) + text


def _side_by_side(
    labels: list[str], theirs: list[float | None], ours: list[float | None], heading: str
) -> list[Field]:
    pairs = list(zip(theirs, ours, strict=True))
    return [
        Field("Quantity", labels),
        Field("Official", theirs, _five_figures),
        Field(heading, ours, _five_figures),
        Field("Difference", [difference(*pair) for pair in pairs], _gap),
        Field("Within 1%?", ["agrees" if agrees(*pair) else "DIFFERS" for pair in pairs]),
    ]


def _check(stock: Stock, names: list[str]) -> Listing:
    theirs, ours = ([each[name] for name in names] for each in (stock.official, stock.recomputed))
    apart = sum(not agrees(*pair) for pair in zip(theirs, ours, strict=True))
    finding = f"{apart} of {len(names)} differ from" if apart else "all agree with"
    note = ["Recomputed from the files as read, before any edit, on the assessment's own terms."]
    if scale := scale_of_f(stock.official):
        note.append(f"F here is {scale}.")
    if (point := _at_official_target(stock.assessed)) and point.f:
        first, last = stock.settings.first_average_year, stock.settings.last_average_year
        averaged = f" with the means of {first}-{last}" if first != last else ""
        note.append(
            f"The other pages use the fully selected F; on that scale {_label(stock, 'f_spr')} is "
            f"{words.rate(point.f)}{averaged}."
        )
    return Listing(
        f"{stock.name}: our figures {finding} the assessment's",
        _side_by_side([_label(stock, name) for name in names], theirs, ours, "Recomputed"),
        note=" ".join(note),
    )


def _totals(stock: Stock, point: Point) -> Listing:
    theirs = [target_recruitment(stock.official), *map(stock.official.get, _TOTALS)]
    ours = [point.recruitment, point.ssb, point.yield_]
    gap = difference(theirs[1], ours[1]) or 0.0
    finding = f"is {words.percent(abs(gap))} {'above' if gap > 0 else 'below'}"
    finding = "agrees with" if agrees(theirs[1], ours[1]) else finding
    labels = ["Recruits a year (thousands)", *(_label(stock, name) for name in _TOTALS)]
    basis = "the same" if uses_own_recruitment(stock) else "the setting of mean recruitment"
    if stock.settings.mean_recruitment is None:
        years = stock.past_recruits.years
        basis = f"the mean of the recruits of {years[0]}-{years[-1]}"
    return Listing(
        f"Our SSB target {finding} the official one",
        _side_by_side(labels, theirs, ours, "Yearclass"),
        note="The assessment takes recruits from its stock-recruit curve, where that settles at "
        f"the target. Ours are {basis}.",
    )


def _figures(stock: Stock, names: list[str]) -> Listing:
    scale = scale_of_f(stock.official) or "on the assessment's own scale"
    has_f = any(name.startswith("f_") for name in names)
    return Listing(
        f"Official figures of {stock.name}",
        [
            Field("Quantity", [_label(stock, name) for name in names]),
            Field(
                "Official, and not recomputed",
                [stock.official[name] for name in names],
                words.as_given,
            ),
        ],
        note=f"F here is {scale}: do not set it beside our fully selected F." if has_f else "",
    )
