"""Words that the VPA's charts and tables share."""

import math

from engine.charts import theme, words
from engine.cohort.vpa import Vpa

QUANTITIES = {"f": "F", "numbers": "numbers"}


def stamp(result: Vpa, *further: str) -> str:
    start = f"VPA from a terminal F of {words.rate(result.inputs.terminal_f)}"
    return "; ".join([result.stock.name, start, *further])


def reference_period(result: Vpa) -> str:
    first, last = result.years[result.inputs.reference][[0, -1]]
    return f"{first}-{last}" if last > first else str(first)


def age_names(result: Vpa) -> list[str]:
    names = [str(age) for age in result.ages]
    return [*names[:-1], names[-1] + "+" * result.inputs.plus_group]


def mortality(result: Vpa) -> str:
    m = result.inputs.natural_mortality
    return f"{'M' if m.min() == m.max() else 'mean M'} = {m.mean():.3g}"


def in_sentence(group: str) -> str:
    return {"catch": "catches", "natural_mortality": "M", "terminal_f": "terminal F"}.get(
        group, theme.group_label(group).lower()
    )


def input_errors(result: Vpa, *, of_yield: bool = True) -> str:
    """The CVs that the errors come from."""
    inputs = result.inputs
    low, high = (words.percent(end(inputs.catch_cv)) for end in (min, max))
    said = [f"catches {high if low == high else f'{low} to {high}'}"] * bool(inputs.catch_cv.any())
    names = {"natural_mortality": "M", "terminal_f": "terminal F"}
    for group, name in (names | {"catch_weight": "weights"} if of_yield else names).items():
        if cv := getattr(inputs, f"{group}_cv"):
            said.append(f"{name} {words.percent(cv)}")
    return f"CV of {words.listed(said)}" if said else "no input has a CV"


def fine_percent(share: float | None) -> str:
    """To a tenth of a point: the errors of yield are a few percent."""
    if share is None or not math.isfinite(share):
        return words.ABSENT
    sign = words.MINUS if share <= -0.0005 else ""
    return f"{sign}{abs(100 * share):,.1f}%"
