"""BAM's reference points, worked out again from its schedules."""

from engine.dynamics.recruitment import curve_of
from engine.equilibrium.points import all_points, spr_point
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
