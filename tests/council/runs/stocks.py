from dataclasses import replace

from engine.workspace.samples import samples
from tests.simulator import stock_of

*PEELS, LOW, HIGH, BASE = SAMPLE = samples()["simulated_runs"].stocks


def history(name, last=2020, **columns):
    count = len(next(iter(columns.values())))
    years = list(range(last - count + 1, last + 1))
    return stock_of({"history": {"year": years, **columns}}, name=name)


def own(stock, name):
    """A sample's numbers as a user's files."""
    return replace(stock, sources=(name,), given={**stock.given, "name": name})
