"""Reading a Stock Synthesis report, and one ten times its size."""

import tempfile
import tracemalloc
from pathlib import Path

import engine
from engine.base import progress
from tests.benchmarks import Row, cpu_seconds, duration
from tests.readers.invented_report import Model


def peak_bytes(path):
    tracemalloc.start()
    engine.read_stock(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def rows():
    with tempfile.TemporaryDirectory() as folder:
        usual, large = Path(folder, "usual.sso"), Path(folder, "large.sso")
        # Every row is in a table that we read, which is the worst case. SS3 ends lines as Windows.
        for path, years in ((usual, 80), (large, 800)):
            path.write_text(Model(years=years, ages=41).report(), newline="\r\n")
        size = large.stat().st_size
        short, long = (cpu_seconds(lambda p=path: engine.read_stock(p)) for path in (usual, large))
        work = f"reading a Report.sso of {size / 1e6:.1f} MB"
        against = f"{duration(short)}, one of {usual.stat().st_size / 1e6:.1f} MB"
        yield Row(
            work, duration(long), against, f"{long / short:.1f}x", "about 10x", long < 12 * short
        )
        peak = peak_bytes(large)
        share = f"{peak / size:.1f}x"
        yield Row(
            "its peak memory",
            f"{peak / 1e6:.0f} MB",
            "its size",
            share,
            "under 5x",
            peak < 5 * size,
        )
        steps = []
        with progress.watched_by(lambda *step: steps.append(step)):
            engine.read_stock(large)
        yield Row(
            "its reports of progress", str(len(steps)), "", "", "10 or more", len(steps) >= 10
        )
