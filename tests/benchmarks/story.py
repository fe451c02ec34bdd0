"""The story of a limit and the trends, each as far as its chart is ready for the screen."""

import engine
from engine.charts.on_screen import specification
from engine.exhibits import catalogue
from engine.workspace.samples import sample_stock
from tests.benchmarks import within
from tests.support import SHARED


def drawn(result, chart):
    return specification(catalogue.charts(result)[chart](), 960, 480, 0.68)


def rows():
    whiting = sample_stock("simulated_slowing_growth")
    yield within(
        "60 years of trends, simulated whiting",
        lambda: drawn(engine.trends(whiting, window=1, recruitment_window=1), "timeline"),
        1.0,
    )
    if SHARED.is_dir():
        old, new = (
            engine.read_stock(SHARED / f"corpus/ss3/flathead_sole_{year}") for year in (2020, 2024)
        )
        yield within(
            "The story of the ABC, flathead sole's two reports",
            lambda: drawn(engine.explain(old, new, quantity="abc", rule="north-pacific"), "story"),
            1.0,
        )
        yield within(
            "The trends of flathead sole's report",
            lambda: drawn(engine.trends(new), "timeline"),
            1.0,
        )
