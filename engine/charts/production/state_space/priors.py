"""Each parameter's posterior, over the prior that it started from."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.charts import theme, words
from engine.charts.listing import Field, Listing
from engine.charts.marks import Axis, Band, Chart, Line, Mark, Panel
from engine.charts.production.state_space.heading import flagged, posterior_chart
from engine.kinds import Prior
from engine.production.state_space.fit import StateSpaceFit
from engine.production.state_space.posterior import Marginal
from engine.production.state_space.priors import POWER_PRIOR, share_below, sigma_share_below

_BINS = 40
_BY_INDEX = {
    "observation_sigma": "Error",
    "catchability_power": "Power",
    "catchability": "Catchability",
}


class _Parameter(NamedTuple):
    name: str
    marginal: Marginal
    prior_below: Callable[[Floats], Floats]


def quantity_names(result: StateSpaceFit) -> dict[str, tuple[str, words.Show]]:
    """Ratios first."""
    unit, first, last = result.stock.unit, result.series.years[0], result.series.years[-1]
    return {
        "b_ratio": (f"B/Bmsy in {last}", words.ratio),
        "f_ratio": (f"F/Fmsy in {last}", words.ratio),
        "msy": (f"MSY ({unit})", words.estimate),
        "f_msy": ("Fmsy (catch / biomass)", words.rate),
        "b_msy": (f"Bmsy ({unit})", words.estimate),
        "r": ("Growth rate, r", words.rate),
        "k": (f"Capacity, K ({unit})", words.estimate),
        "initial_depletion": (f"B/K in {first}", words.ratio),
        "next_biomass": (f"Biomass in {last + 1} ({unit})", words.estimate),
        "process_sigma": ("Process error", words.rate),
    }


def _parameters(result: StateSpaceFit) -> list[_Parameter]:
    posterior, names = result.posterior, quantity_names(result)
    priors = posterior.priors
    below = {"r": partial(share_below, priors.r), "k": partial(share_below, priors.k)}
    if isinstance(priors.initial_depletion, Prior):
        below["initial_depletion"] = partial(share_below, priors.initial_depletion)
    below["process_sigma"] = partial(sigma_share_below, priors.process)
    found = [_Parameter(names[key][0], posterior.marginals[key], below[key]) for key in below]
    by_index = {
        "observation_sigma": partial(sigma_share_below, priors.observation),
        "catchability_power": partial(share_below, POWER_PRIOR),
    }
    return found + [
        _Parameter(f"{_BY_INDEX[key]} of {index}", marginal, prior)
        for key, prior in by_index.items()
        for index, marginal in posterior.by_index.get(key, {}).items()
    ]


def _panel(parameter: _Parameter) -> Panel:
    marginal = parameter.marginal
    edges = np.linspace(0, min(1.6 * marginal.interval[1], 3 * marginal.p90), _BINS + 1)
    middles, floor = (edges[:-1] + edges[1:]) / 2, np.zeros(_BINS)
    learned = np.histogram(marginal.draws, edges)[0] / marginal.draws.size
    assumed = np.diff(parameter.prior_below(edges))
    marks: list[Mark] = [
        Band(middles, floor, assumed, "Prior", color=theme.GREY),
        Band(middles, floor, learned, "Posterior", color=theme.BLUE, opacity=0.55),
        Line(middles, assumed, width=theme.THIN_LINE, dash="dash"),
    ]
    return Panel(Axis(high=float(edges[-1])), Axis(percent=True), marks, parameter.name)


def priors_chart(result: StateSpaceFit) -> Chart:
    panels = [_panel(parameter) for parameter in _parameters(result)]
    assumed = result.posterior.unlearned
    title = f"The data say little beyond the prior about {words.listed(assumed)}"
    return posterior_chart(
        result,
        title if assumed else "The data moved or narrowed both r and K from their priors",
        "Grey is what was assumed before the indices were seen, and blue what is believed after; "
        "height is the chance of each fortieth of the axis. Where the two look alike, the answer "
        "was assumed, not learned. Errors are standard deviations of logs.",
        panels,
        columns=min((len(panels) + 1) // 2, 5),
        legend=[("Prior", theme.GREY), ("Posterior", theme.BLUE)],
    )


def posterior_listing(result: StateSpaceFit) -> Listing:
    posterior = result.posterior
    rows = [(*named, posterior.marginals[key]) for key, named in quantity_names(result).items()]
    rows += [
        (f"{name} of {index}", words.estimate, marginal)
        for key, name in _BY_INDEX.items()
        for index, marginal in posterior.by_index.get(key, {}).items()
    ]
    names, shows, marginals = zip(*rows, strict=True)
    columns = {"Median": "p50", "10% point": "p10", "90% point": "p90", "Mean": "mean"}
    fields = [Field(h, [getattr(m, key) for m in marginals], shows) for h, key in columns.items()]
    return Listing(
        flagged(result, "The posterior"),
        [Field("Quantity", names), *fields, Field("CV", [m.cv for m in marginals], words.percent)],
        note="F here is catch over biomass, not the F of the reference points or the advice.",
    )
