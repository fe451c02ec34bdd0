"""What a command costs once compiled, and how long a new server compiles for. Unix only."""

import os
import resource
import subprocess
import sys
import tempfile

from tests.benchmarks import Row, duration
from tests.support import ROOT, SAMPLES


def _cpu_seconds(*arguments, **environment):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before, command = used(), [sys.executable, *map(str, arguments)]
    subprocess.run(command, cwd=ROOT, env=os.environ | environment, check=True, capture_output=True)
    return used() - before


def rows():
    command = ("-m", "engine", "refpoints", SAMPLES / "bluefish_2022", "--json")
    ours = min(_cpu_seconds(*command) for _ in range(4))
    imports = min(_cpu_seconds("-c", "import numba, pandas") for _ in range(4))
    baseline, ratio = f"{duration(imports)}, importing numba and pandas", ours / imports
    yield Row(
        "a warm `refpoints` command",
        duration(ours),
        baseline,
        f"{ratio:.2f}x",
        "little more (1.5x)",
        ratio < 1.5,
    )
    with tempfile.TemporaryDirectory() as empty:
        script = "from engine.workspace.startup import warm_up; warm_up()"
        cold = _cpu_seconds("-c", script, NUMBA_CACHE_DIR=empty)
    yield Row(
        "compiling every kernel, first start only", duration(cold), "", "", "under 60 s", cold < 60
    )
