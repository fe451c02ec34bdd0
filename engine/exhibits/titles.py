"""No chart of a cross-check gets a title that says more than its result supports."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeVar

from engine.charts.marks import Chart
from engine.crosschecks.result import CrossCheck

Checked = TypeVar("Checked", bound=CrossCheck)


def titled(
    result: Checked,
    builders: Mapping[str, Callable[[Checked], Chart]],
    descriptive: Collection[str] = (),
) -> dict[str, Callable[[], Chart]]:
    """The `descriptive` charts tell of the data, the misfit or the doubt itself: no estimate."""

    def build(name: str) -> Chart:
        chart = builders[name](result)
        return replace(chart, title=result.title(chart.title, is_estimate=name not in descriptive))

    return {name: partial(build, name) for name in builders}
