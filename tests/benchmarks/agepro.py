"""AGEPRO's own example of uku: 32 ages, four fleets on quotas, and every schedule random."""

import engine
from tests.benchmarks import within
from tests.support import SHARED


def rows():
    if (folder := SHARED / "corpus" / "agepro" / "uku").is_dir():
        yield within(
            "reading AGEPRO's uku, and 10,000 simulations of its harvests",
            lambda: engine.project(engine.read_stock(folder), scenarios=["official"]).to_dict(),
            3,
        )
