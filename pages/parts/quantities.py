"""The controls that the pages Why it changed, Through time and Sensitivity share."""

from collections.abc import Mapping, Sequence

from engine.attribution.quantities import QUANTITIES
from engine.stock.stock import Stock
from pages.common import controls

_WORDS = {
    "msy": "MSY",
    "ssb_msy": "SSB",
    "f_spr": "F",
    "yield_per_recruit": "YPR",
    "ssb_per_recruit": "SSB/R",
}
_HELP = (
    "Reference points are at the SPR target: long-term yield (the MSY proxy), spawning "
    "biomass, fishing mortality, yield per recruit, and spawning biomass per recruit."
)


def quantity(
    key: str,
    stocks: Sequence[Stock],
    further: Mapping[str, str] | None = None,
    *,
    further_first: bool = False,
) -> str:
    """Without recruitment the totals come last, so that the page opens on an answer."""
    names = list(_WORDS)
    if any(stock.mean_recruitment is None for stock in stocks):
        names.sort(key=lambda name: (QUANTITIES[name].is_total, name == "f_spr"))
    points, others = {name: _WORDS[name] for name in names}, dict(further or {})
    options = others | points if further_first else points | others
    return controls.choice("Quantity", options, key, help=_HELP)


def f_as_input(key: str, chosen: str) -> bool:
    help = (
        "The target F moves only because other inputs do, so by default it is solved afresh for "
        "every set of inputs. As an input, as in Rago and Rothschild, it gets a bar of its own."
    )
    return chosen != "f_spr" and controls.switch("F as an input, as in the paper", key, help=help)
