"""Two assessments' reference points, drawn and listed together."""

from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.equilibrium.refpoints import shared_charts, shared_listings
from engine.equilibrium.comparison import PointsCompared


@charts_of.register
def _charts(result: PointsCompared) -> Charts:
    return shared_charts(result.each)


@listings_of.register
def _listings(result: PointsCompared) -> Listings:
    return shared_listings(result.each)
