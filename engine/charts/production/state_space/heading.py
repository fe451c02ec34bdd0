"""Every exhibit of a posterior says how well its sampler converged."""

from collections.abc import Sequence

from engine.charts import words
from engine.charts.marks import Chart, Panel
from engine.production.convergence import Convergence
from engine.production.state_space.fit import StateSpaceFit

NOT_CONVERGED = "The sampler did not converge: do not use these figures"


def convergence_text(checks: Convergence) -> str:
    verdict = "converged" if checks.converged else "NOT converged"
    diverged = f"{checks.divergences:,} divergence{'' if checks.divergences == 1 else 's'}"
    return (
        f"{verdict}: R-hat {words.rate(checks.rhat)}, {checks.ess:,.0f} effective draws, {diverged}"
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
    return Chart(
        title=title if result.converged else NOT_CONVERGED,
        subtitle=f"{result.stock.name} \u00b7 state-space model \u00b7 {checks}",
        reading=reading,
        panels=panels,
        columns=columns,
        share_y=share_y,
        legend=legend,
    )


def flagged(result: StateSpaceFit, title: str) -> str:
    """A table's title."""
    return title if result.converged else f"NOT CONVERGED, do not use. {title}"
