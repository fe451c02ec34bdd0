"""Speed and memory, as ratios measured in one run: `python -m tests.benchmarks [TOPIC...]`.

Each module here but this and `__main__` is a topic, whose `rows()` yields `Row`s.
"""

import time
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    ours: str
    baseline: str
    outcome: str
    target: str
    is_met: bool


def cpu_seconds(work, budget=1.0):
    """The least CPU time of a warm call, over all threads, repeating for about `budget` seconds."""
    work()
    best, spent, rounds, calls = float("inf"), 0.0, 0, 1
    while spent < budget or (rounds < 3 and spent < 5 * budget):
        start = time.process_time()
        for _ in range(calls):
            work()
        taken = time.process_time() - start
        spent, rounds = spent + taken, rounds + 1
        if taken < 0.02:  # too short for the clock
            calls *= 4
        else:
            best = min(best, taken / calls)
    return best


def duration(seconds):
    if seconds >= 1:
        return f"{seconds:.3g} s"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.3g} \u00b5s"


def race(work, ours, baseline_name, baseline, at_least):
    """Time two functions that do the same work."""
    mine, theirs = cpu_seconds(ours), cpu_seconds(baseline)
    against, ratio = f"{duration(theirs)}, {baseline_name}", theirs / mine
    return Row(work, duration(mine), against, f"{ratio:,.1f}x", f"{at_least}x", ratio >= at_least)


def within(work, ours, seconds):
    """Time a function against a ceiling."""
    mine = cpu_seconds(ours)
    return Row(work, duration(mine), "", "", f"under {duration(seconds)}", mine < seconds)
