"""BAM's reference points, worked out again from its schedules."""

from dataclasses import replace

from engine.dynamics.recruitment import curve_of
from engine.equilibrium.points import all_points, spr_point
from engine.loading.official import warn_of_differences
from engine.readers.reading import Reading
from engine.stock.stock import Stock


def recomputed(stock: Stock) -> dict[str, float | None]:
    """Ours, for each of the stock's official figures that follows from its schedules."""
    if "at_age" not in stock.tables:
        return {}
    at_30 = spr_point(stock, 0.3)
    figures = {"f_30": at_30.f if at_30 else None}
    if curve := curve_of(stock):
        peak = all_points(stock, curve).f_msy
        ours = (peak.f, peak.yield_, peak.ssb) if peak else (None, None, None)
        figures |= zip(("f_msy", "msy", "ssb_msy"), ours, strict=True)
    return {name: figures[name] for name in stock.official if name in figures}


def with_recomputed(stock: Stock) -> Stock:
    """The stock with those figures, and a warning of each that is not BAM's."""
    found = Reading(official=dict(stock.official), recomputed=recomputed(stock))
    warn_of_differences(found, "spawning output that depends on the sex ratio")
    return replace(stock, recomputed=found.recomputed, warnings=(*stock.warnings, *found.warnings))
