"""What a command costs once compiled, and how long a start takes. Unix only."""

import os
import resource
import subprocess
import sys
import tempfile
import time

from tests.benchmarks import Row, duration
from tests.browser.driver import ScriptServer, Server, Tab, chromium
from tests.support import ROOT, SAMPLES

BARE = ROOT / "tests/benchmarks/_bare_page.py"


def _cpu_seconds(*arguments, **environment):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before, command = used(), [sys.executable, *map(str, arguments)]
    subprocess.run(command, cwd=ROOT, env=os.environ | environment, check=True, capture_output=True)
    return used() - before


def _server(**environment):
    server = Server(warm_up=True)
    server.environment |= environment
    return server


def _to_first_chart(browser, server):
    tab, began = Tab(browser, server), time.perf_counter()
    with server:
        tab.page.goto(server.url)
        tab.page.locator(".js-plotly-plot .main-svg").first.wait_for()
        taken = time.perf_counter() - began
    tab.context.close()
    return taken


def rows():
    _cpu_seconds("-m", "engine", "compile")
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
    with tempfile.TemporaryDirectory() as empty, chromium() as browser:
        bare = min(_to_first_chart(browser, ScriptServer(BARE)) for _ in range(3))
        uncompiled = _to_first_chart(browser, _server(NUMBA_CACHE_DIR=empty))
        ours = min(_to_first_chart(browser, _server()) for _ in range(3))
    for what, taken, most in (("", ours, 2), (", nothing compiled", uncompiled, 4)):
        yield Row(
            f"a start, to the first page's chart{what} (wall time)",
            duration(taken),
            f"{duration(bare)}, a bare page's start",
            f"{taken / bare:.1f}x",
            f"within {most}x",
            taken <= most * bare,
        )
    with tempfile.TemporaryDirectory() as empty:
        cold = _cpu_seconds("-m", "engine", "compile", NUMBA_CACHE_DIR=empty)
    yield Row("`compile`, once after installing", duration(cold), "", "", "", True)
