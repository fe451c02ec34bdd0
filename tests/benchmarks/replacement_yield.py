import engine
from engine.workspace.samples import sample_stock
from tests.benchmarks import within


def rows():
    stock = sample_stock("witch_flounder")
    yield within(
        "replacement yield of witch flounder, with its grid of 24 fits",
        lambda: engine.replacement_yield(stock).grid,
        0.25,
    )
