"""The workspace that a server's visitors start with."""

import json
import os
from functools import cache

from engine.readers.files import gathered
from engine.readers.reading import ReadOptions
from engine.workspace.contents import Workspace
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
