"""Reading a Stock Synthesis report, one ten times its size, and inputs that only look heavy."""

import subprocess
import sys
import tempfile
import tracemalloc
from pathlib import Path

from openpyxl.styles import Font

import engine
from engine.base import progress
from engine.export.tables import zip_bytes
from tests.benchmarks import Row, cpu_seconds, duration
from tests.readers.faults.heavy import many_ages, unused_table
from tests.readers.faults.saved import as_csv, as_workbook, columns, rows_of
from tests.readers.invented_report import Model
from tests.support import ROOT, SAMPLES

# VmHWM is Linux's peak of this process alone: getrusage would count its parent's too.
MEASURED = """
import re, sys, time
from engine.cli import main
assert main(sys.argv[1:]) == 0
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(time.process_time(), int(peak) / 1024)
"""


def peak_bytes(path):
    tracemalloc.start()
    engine.read_stock(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def rows():
    yield from report_rows()
    with tempfile.TemporaryDirectory() as folder:
        for work, heavy, plain in heavy_commands(Path(folder)):
            (seconds, peak), (usual, usual_peak) = cost(heavy), cost(plain)
            yield Row(
                work,
                f"{duration(seconds)}, {peak:.0f} MB",
                f"{duration(usual)}, {usual_peak:.0f} MB, a plain file",
                f"{seconds / usual:.1f}x, {peak - usual_peak:+.0f} MB",
                "within 3x and 200 MB",
                seconds < 3 * usual and peak < usual_peak + 200,
            )


def cost(command):
    """The least CPU seconds and peak MB of the whole command, in two runs."""
    runs = [
        subprocess.run(
            [sys.executable, "-c", MEASURED, *map(str, command)],
            capture_output=True,
            check=True,
            cwd=ROOT,
        )
        for _ in range(2)
    ]
    return min(tuple(map(float, run.stdout.splitlines()[-1].split())) for run in runs)


def heavy_commands(folder):
    def saved(name, data):
        (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return folder / name

    def format(sheet):
        for row in range(1, 5000):
            sheet.cell(row, 16_384).font = Font(bold=True)

    cells = rows_of(columns("at_age"))
    at_age = {"at_age.csv": as_csv(cells).encode()}
    yield (
        "12 rows among 5,000 of formatted empty cells",
        ["inspect", saved("formatted.xlsx", as_workbook(cells, change=format))],
        ["inspect", saved("plain.xlsx", as_workbook(cells))],
    )
    unused = {"output.csv": unused_table(10_000).encode()}
    yield (
        "a zip with a table of 50 MB that is not used",
        ["inspect", saved("unused.zip", zip_bytes(at_age | unused))],
        ["inspect", saved("plain.zip", zip_bytes(at_age))],
    )
    base, new = map(saved, ("base.csv", "new.csv"), many_ages(("female", "male")))
    bluefish = SAMPLES / "bluefish_2017", SAMPLES / "bluefish_2022"
    horiuchi = "explain", "--method", "horiuchi"
    yield "Horiuchi at 200 ages and two sexes", [*horiuchi, base, new], [*horiuchi, *bluefish]


def report_rows():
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
