"""What a server does once: find the workspace that visitors start with, and compile the kernels."""

import json
import logging
import os
import threading
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

from engine.charts import catalogue
from engine.errors import InputError
from engine.readers.files import gathered
from engine.readers.reading import ReadOptions
from engine.workspace.contents import Workspace
from engine.workspace.request import Request
from engine.workspace.samples import FIRST_VISIT, samples
from engine.workspace.uploads import opened

OPEN_AT_START = "YEARCLASS_OPEN"  # a JSON list of paths

# Between them these call every kernel, in the order that a meeting tends to need them.
# Each is a verb, a sample, how many of its latest stocks to take, and options.
_WARM_UP: tuple[tuple[str, str, int, dict[str, Any]], ...] = (
    ("explain", FIRST_VISIT, 2, {}),
    ("refpoints", FIRST_VISIT, 1, {}),
    ("advice", FIRST_VISIT, 1, {"rebuild_by": 2030, "recruitment_model": "curve"}),
    ("project", FIRST_VISIT, 1, {"simulations": 10, "recruitment_model": "curve"}),
    ("project", FIRST_VISIT, 1, {"simulations": 10, "recruitment_model": "inverse_gaussian"}),
    ("sensitivity", FIRST_VISIT, 1, {"samples": 256, "pairs": True, "morris": True}),
    ("vpa", FIRST_VISIT, 1, {}),
    ("diagnose", FIRST_VISIT, 1, {}),
    ("fit", FIRST_VISIT, 1, {"model": "schaefer", "bootstraps": 20, "surface": 5, "funnel": 30}),
    ("fit", FIRST_VISIT, 1, {"model": "all"}),
    ("fit", FIRST_VISIT, 1, {"error": "process", "bootstraps": 20, "surface": 5}),
    ("refpoints", "simulated_three_regions", 1, {"spatial": "local"}),
)


def is_started_on_files() -> bool:
    return os.environ.get(OPEN_AT_START, "[]") not in ("", "[]")


@cache
def first_workspace() -> Workspace:
    """The files that the server was started on, else the simulated pair."""
    if is_started_on_files():
        return opened(Workspace(), gathered(json.loads(os.environ[OPEN_AT_START])), ReadOptions())
    return Workspace().with_stocks(samples()[FIRST_VISIT].stocks)


@cache
def warm_up_in_background() -> None:
    """Compile now, so that no click has to wait for it."""
    if not os.environ.get("YEARCLASS_NO_WARM_UP"):
        threading.Thread(target=warm_up, name="yearclass-warm-up", daemon=True).start()


def warm_up() -> None:
    for verb, sample, count, options in _WARM_UP:
        stocks = tuple(samples()[sample].stocks[-count:])
        try:
            with suppress(InputError):
                charts = catalogue.charts(Request(verb, stocks, options).run())
                next(iter(charts.values()))()
        except Exception:  # the page that needs it will meet the fault again, and say so
            logging.getLogger(__name__).exception("Warming up %s failed.", verb)
    import_module("engine.charts.on_paper")
