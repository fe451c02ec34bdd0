"""The command `serve`: the dashboard."""

import json
import os
import runpy
import sys
from collections.abc import Sequence
from pathlib import Path

from engine.base.kinds import Number
from engine.base.paths import APP_ROOT
from engine.cli.parsing import Parser
from engine.workspace import warm_up
from engine.workspace.startup import OPEN_AT_START, first_workspace

# Streamlit's page tries each message of its own against every site that may frame and steer it:
# some 10 ms an edit with the default list, which is for its cloud. Empty lets no site do so.
STREAMLIT_OPTIONS = {"server.fileWatcherType": "none", "client.allowedOrigins": ""}


def run(arguments: Sequence[str]) -> None:
    parser = Parser(prog="yearclass serve", description="Open the dashboard.")
    what = "a saved workspace, or assessments (the earliest first), for every visitor to start with"
    parser.add_argument("paths", nargs="*", metavar="FILE", help=what)
    parser.add_argument("--port", help="the port to listen on (default: the first free from 8501)")
    parser.add_argument(
        "--address", help="the address to listen on (default 127.0.0.1: this machine alone)"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    given = parser.given(arguments)
    paths = [str(Path(path).resolve()) for path in given.get("paths", [])]
    os.environ[OPEN_AT_START] = json.dumps(paths)
    first_workspace()  # a bad file is refused here, before the server starts
    options = STREAMLIT_OPTIONS | {
        "server.address": given.get("address", "127.0.0.1"),
        "server.headless": str(given.get("no_browser", False)).lower(),
    }
    if "port" in given:
        options["server.port"] = Number(low=1, high=65535, whole=True).read(given["port"], "--port")
    warm_up.in_background()
    flags = [f"--{name}={value}" for name, value in options.items()]
    # The dashboard is started as a program would start it; the engine imports nothing of it.
    sys.argv = ["streamlit", "run", str(APP_ROOT / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")
