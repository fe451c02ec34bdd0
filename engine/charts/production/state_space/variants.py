"""The six variants side by side."""

from typing import Any

from engine.charts import words
from engine.charts.listing import Field, Listing
from engine.charts.marks import Chart
from engine.charts.production.ranges import range_panel
from engine.charts.production.state_space.priors import quantity_names
from engine.kinds import Prior
from engine.production.state_space.fit import StateSpaceFit
from engine.production.state_space.posterior import Posterior
from engine.production.state_space.priors import Priors

_LISTED = ("b_ratio", "f_ratio", "msy", "r", "k", "initial_depletion", "next_biomass")


def _assumptions(priors: Priors) -> tuple[str, str, str]:
    return (
        "vague" if priors.k.family == "uniform" else "informed",
        "free" if isinstance(priors.initial_depletion, Prior) else "fixed",
        "power" if priors.has_powers else "linear",
    )


def _verdict(ratios: list[float], count: int) -> str:
    which = f"All {count} variants" if len(ratios) == count else "The variants that converged"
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
        title=_verdict(ratios, len(rows)),
        subtitle=f"{result.stock.name} \u00b7 state-space medians and 80% ranges \u00b7 "
        f"{len(ratios)} of {len(rows)} converged",
        reading=(
            "The same data under six sets of assumptions: a narrow or a wide prior of the capacity "
            "K, a first biomass that is fixed or free, and indices that follow biomass in "
            "proportion or as a power. Trust what all of them agree on."
        ),
        panels=panels,
        share_y=True,
    )


def _prior_text(prior: float | Prior) -> str:
    if isinstance(prior, Prior):
        return f"{prior.family} {words.as_given(prior.low)} to {words.as_given(prior.high)}"
    return words.as_given(prior)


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
        f"K in {result.stock.unit}, informed: {_prior_text(informed.k)}; vague: "
        f"{_prior_text(free.k)}. The first B/K, fixed: {_prior_text(informed.initial_depletion)}; "
        f"free: {_prior_text(free.initial_depletion)}."
    )
    title = "The six variants: medians and CVs"
    return Listing(title, [Field("Variant", labels), *fields], note=note)
