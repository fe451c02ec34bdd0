"""From one assessment's official figure to the other's, with what our effects leave over."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.stock.stock import Stock

_KEYS = {
    "f_spr": "f_spr",
    "yield_per_recruit": "yield_per_recruit_spr",
    "ssb_per_recruit": "unfished_ssb_per_recruit",
    "msy": "yield_spr",
    "ssb_msy": "ssb_spr",
}
_AGREES = 0.001


@dataclass(frozen=True)
class Official:
    """All on the assessments' own scale. From `base`, the rest add up to `new`."""

    base: float
    new: float
    effects: Mapping[str, float]
    interaction: float
    f_scale: float | None  # what comes of how each reports F, where we can recompute that
    unexplained: float


def official_ends(base: Stock, new: Stock, quantity: str) -> tuple[float, float] | None:
    """The two official figures, if both exist and are of one kind."""
    before, after = _figure(base, quantity), _figure(new, quantity)
    if before is None or after is None or _unlike(base, new, quantity):
        return None
    return before, after


def official_change(
    stocks: tuple[Stock, Stock],
    quantity: str,
    ours: tuple[float, float],
    effects: Mapping[str, float],
    interaction: float,
) -> Official | None:
    if (ends := official_ends(*stocks, quantity)) is None:
        return None
    # An official F is seldom fully selected: ours is converted as the earlier assessment's was.
    scale = ends[0] / ours[0] if quantity == "f_spr" else 1.0
    explained = scale * (ours[1] - ours[0])
    f_scale = None
    before, after = (stock.recomputed.get("f_spr") for stock in stocks)
    if quantity == "f_spr" and before and after and not any(s.is_edited for s in stocks):
        f_scale = after - before - explained
    return Official(
        *ends,
        {group: scale * effect for group, effect in effects.items()},
        scale * interaction,
        f_scale,
        ends[1] - ends[0] - explained - (f_scale or 0),
    )


def official_cautions(
    base: Stock, new: Stock, quantity: str, ours: tuple[float, float]
) -> list[str]:
    """Says so if an assessment's own figure is not the end that we computed."""
    figures = _figure(base, quantity), _figure(new, quantity)
    pairs = zip(figures, ours, strict=True)
    if all(theirs is None or abs(mine / theirs - 1) <= _AGREES for theirs, mine in pairs):
        return []
    opening = "These ends are not the official figures"
    if (ends := official_ends(base, new, quantity)) is None:
        reason = _unlike(base, new, quantity) if all(figures) else "only one assessment gives one"
        return [f"{opening}, and those cannot be compared: {reason}."]
    theirs, mine = (f"{after / before - 1:+.1%}" for before, after in (ends, ours))
    if quantity == "f_spr":
        return [
            f"{opening}. Ours are fully selected F and changed by {mine}; the official F is on "
            f"the assessments' own scale and changed by {theirs}."
        ]
    why = (
        " Ours take mean recruitment, where an assessment may take its curve or other years."
        if quantity in ("msy", "ssb_msy")
        else ""
    )
    return [
        f"{opening}, which went from {ends[0]:,.6g} to {ends[1]:,.6g} ({theirs}, against our "
        f"{mine}).{why}"
    ]


def _figure(stock: Stock, quantity: str) -> float | None:
    """The assessment's own figure, if it is for the SPR target in use."""
    target, figure = stock.settings.spr_target, stock.official.get(_KEYS[quantity])
    if not figure or figure < 0:
        return None
    if quantity == "ssb_per_recruit":
        return float(figure * target)
    is_same_target = abs((stock.official.get("spr_target") or target) - target) < 1e-9
    return float(figure) if is_same_target else None


def _unlike(base: Stock, new: Stock, quantity: str) -> str:
    """Why the two official figures are of different kinds; nothing if they are of one."""
    scales = [
        (s.official.get("f_basis"), list(s.official.get("f_ages") or ())) for s in (base, new)
    ]
    if quantity == "f_spr":
        return "" if scales[0] == scales[1] else "they are different kinds of F"
    if quantity.endswith("per_recruit"):
        return "" if base.axes.ages[0] == new.axes.ages[0] else "their recruits differ in age"
    return "" if base.unit == new.unit else "they are in different units"
