"""What a server does once: find the workspace that visitors start with, and compile the kernels."""

import json
import logging
import os
import threading
from contextlib import suppress
from functools import cache
from importlib import import_module

from engine.base.errors import InputError
from engine.exhibits import catalogue
from engine.readers.files import gathered
from engine.readers.reading import ReadOptions
from engine.verbs import VERBS
from engine.workspace.contents import Workspace
from engine.workspace.request import Request
from engine.workspace.samples import FIRST_VISIT, samples
from engine.workspace.uploads import opened

OPEN_AT_START = "YEARCLASS_OPEN"  # a JSON list of paths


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
    for verb, options in ((name, dict(o)) for name, each in VERBS.items() for o in each.warm_up):
        stocks = tuple(samples()[options.pop("sample", FIRST_VISIT)].stocks[-VERBS[verb].stocks :])
        try:
            with suppress(InputError):
                charts = catalogue.charts(Request(verb, stocks, options).run())
                next(iter(charts.values()))()
        except Exception:  # the page that needs it will meet the fault again, and say so
            logging.getLogger(__name__).exception("Warming up %s failed.", verb)
    import_module("engine.charts.on_paper")
