"""Each parameter's posterior over its prior, and the six variants side by side."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.base.kinds import Prior
from engine.charts import theme
from engine.charts.listing import Field, Listing
from engine.charts.marks import Axis, Band, Chart, Line, Mark, Panel
from engine.charts.panels import range_panel
from engine.crosschecks.production.series import setting_words
from engine.crosschecks.production.state_space.fit import StateSpaceFit
from engine.crosschecks.production.state_space.posterior import Marginal, Posterior
from engine.crosschecks.production.state_space.priors import (
    POWER_PRIOR,
    Priors,
    share_below,
    sigma_share_below,
)
from engine.crosschecks.production.statistics import Convergence
from engine.exhibits.production.shared import failures

_BINS = 40
_BY_INDEX = {
    "observation_sigma": "Error",
    "catchability_power": "Power",
    "catchability": "Catchability",
}
_LISTED = ("b_ratio", "f_ratio", "msy", "r", "k", "initial_depletion", "next_biomass")


def convergence_text(checks: Convergence) -> str:
    verdict = "converged" if checks.converged else "NOT converged"
    diverged = f"{checks.divergences:,} divergence{'' if checks.divergences == 1 else 's'}"
    return (
        f"{verdict}: R-hat {words.rate(checks.rhat)}, {words.whole(checks.ess)} effective "
        f"draws, {diverged}"
    )


def posterior_chart(
    result: StateSpaceFit,
    title: str,
    reading: str,
    panels: Sequence[Panel],
    *,
    columns: int = 0,
    share_y: bool = False,
    legend: Sequence[tuple[str, str]] = (),
) -> Chart:
    checks = convergence_text(result.posterior.convergence)
    model = ", ".join(["state-space model", *result.departures])
    return Chart(
        title=title,
        subtitle=f"{result.stock.name} \u00b7 {model} \u00b7 {checks}",
        reading=reading,
        panels=panels,
        columns=columns,
        share_y=share_y,
        legend=legend,
    )


def flagged(result: StateSpaceFit, title: str) -> str:
    """A table's title."""
    title += f" ({', '.join(result.departures)})" * bool(result.departures)
    return title if result.converged else f"NOT CONVERGED, do not use. {title}"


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


def _assumptions(priors: Priors) -> tuple[str, str, str]:
    return (
        "vague" if priors.k.family == "uniform" else "informed",
        "free" if isinstance(priors.initial_depletion, Prior) else "fixed",
        "power" if priors.has_powers else "linear",
    )


def _verdict(ratios: list[float], count: int) -> str:
    which = f"All {count} variants" if len(ratios) == count else "Those that converged"
    spread = f"{words.ratio(min(ratios))} to {words.ratio(max(ratios))}"
    if min(ratios) < 1 <= max(ratios):
        return f"The variants disagree on status: B/Bmsy runs from {spread}"
    return f"{which} put biomass {'below' if max(ratios) < 1 else 'above'} Bmsy ({spread})"


def variants_chart(result: StateSpaceFit) -> Chart:
    rows = [
        "{}. {} K, {} start, {}".format(number, *_assumptions(variant.priors))
        for number, variant in enumerate(result.variants, 1)
    ]
    panels, names = [], quantity_names(result)
    for key in _LISTED[:3]:
        found = [v.marginals[key] if v.convergence.converged else None for v in result.variants]
        panels.append(
            range_panel(
                rows,
                [each.p50 if each else None for each in found],
                [(each.p10, each.p90) if each else None for each in found],
                names[key][0],
                show=names[key][1],
                rule=None if key == "msy" else 1.0,
                absent=["not converged"] * len(rows),
            )
        )
    ratios = [v.marginals["b_ratio"].p50 for v in result.variants if v.convergence.converged]
    return Chart(
        title=_verdict(ratios, len(rows))
        + failures(len(rows) - len(ratios), len(rows), "variants"),
        subtitle=f"{result.stock.name} \u00b7 state-space medians and 80% ranges \u00b7 "
        f"shape {words.as_given(result.shape)} \u00b7 {len(ratios)} of {len(rows)} converged",
        reading=(
            "The same data under six sets of assumptions: a narrow or a wide prior of the capacity "
            "K, a first biomass that is fixed or free, and indices that follow biomass in "
            "proportion or as a power. Trust what all of them agree on."
        ),
        panels=panels,
        share_y=True,
    )


def _column(variant: Posterior) -> list[Any]:
    checks = variant.convergence
    figures = [getattr(variant.marginals[key], part) for key in _LISTED for part in ("p50", "cv")]
    return [
        checks.converged,
        *vars(checks).values(),
        *_assumptions(variant.priors),
        *(figures if checks.converged else [None] * len(figures)),
    ]


def variants_listing(result: StateSpaceFit) -> Listing:
    names = quantity_names(result)
    labels = ["Converged", "R-hat", "Effective draws", "Divergences"]
    labels += ["Prior of K", "Start", "Catchability"]
    shows = [words.rate] * 2 + [words.year] * 5
    for name, show in (names[key] for key in _LISTED):
        labels += [name, "\u2003its CV"]
        shows += [show, words.percent]
    fields = [Field(str(n), _column(each), shows) for n, each in enumerate(result.variants, 1)]
    informed, free = result.variants[0].priors, result.variants[2].priors
    note = (
        f"K in {result.stock.unit}, informed: {setting_words(informed.k)}; vague: "
        f"{setting_words(free.k)}. The first B/K, fixed: "
        f"{setting_words(informed.initial_depletion)}; "
        f"free: {setting_words(free.initial_depletion)}."
    )
    title = "The six variants: medians and CVs"
    return Listing(title, [Field("Variant", labels), *fields], note=note)
