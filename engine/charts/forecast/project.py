"""The charts and tables of a projection."""

from functools import partial

from engine.charts.catalogue import Charts, Listings, charts_of, listings_of
from engine.charts.forecast import project_fans as fans
from engine.charts.forecast import project_risk as risk
from engine.charts.forecast import project_tables as tables
from engine.forecast.outcome import QUANTITIES
from engine.forecast.project import Projection


@charts_of.register
def _charts(result: Projection) -> Charts:
    """A quantity's name, alone or followed by one of the keys of `places`."""
    charts = {quantity: partial(fans.fans, result, quantity) for quantity in QUANTITIES}
    if result.ssb_target is not None or result.ssb_limit is not None:
        charts["risk"] = partial(risk.risk, result)
    if result.rule:
        charts["rule"] = partial(risk.threshold, result)
    first = result.scenarios[0]
    for quantity in QUANTITIES if first.regions else ():
        charts[f"{quantity}_regions"] = partial(fans.medians, result, quantity, "region")
        for at, region in enumerate(first.regions, 1):
            charts[f"{quantity}_region_{at}"] = partial(fans.fans, result, quantity, region=region)
    if first.fleets:
        charts["catch_fleets"] = partial(fans.medians, result, "catch", "fleet")
    for at, fleet in enumerate(first.fleets, 1):
        charts[f"catch_fleet_{at}"] = partial(fans.fans, result, "catch", fleet=fleet)
    return charts


@listings_of.register
def _listings(result: Projection) -> Listings:
    first = result.scenarios[0]
    built = {"summary": tables.summary, "risk": tables.risk, "by_year": tables.by_year}
    built |= {"regions": tables.regions} if first.regions else {}
    built |= {"fleets": tables.fleets} if first.fleets else {}
    return {name: partial(build, result) for name, build in built.items()}


def places(result: Projection, quantity: str) -> dict[str, str]:
    """The parts of the stock that `quantity` has charts for: the end of the name, and words."""
    first, found = result.scenarios[0], {"": "Whole stock"}
    parts = {"region": first.regions, "fleet": first.fleets if quantity == "catch" else {}}
    for kind, names in parts.items():
        if names and quantity in QUANTITIES:
            found[f"_{kind}s"] = f"Every {kind}"
            found |= {f"_{kind}_{at}": name for at, name in enumerate(names, 1)}
    return found
