"""Running every verb once, so that no click waits for the compiler or for an import."""

import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from engine.base import progress
from engine.base.compiled import cache_folder
from engine.base.errors import InputError
from engine.base.version import __version__
from engine.exhibits import catalogue
from engine.verbs import VERBS
from engine.workspace.request import Request
from engine.workspace.samples import FIRST_VISIT, samples

PATIENCE = 20.0  # seconds to wait for a first visitor
_LOOK_EVERY = 0.25


class WarmUp:
    def __init__(self) -> None:
        self.waiting = [(name, dict(o)) for name, verb in VERBS.items() for o in verb.warm_up]
        self.steps, self.under_way = len(self.waiting), ""
        self.is_first_time = not ((marker := _marker()) and marker.exists())
        self.may_begin, self._lock = threading.Event(), threading.Lock()

    @property
    def share_done(self) -> float:
        return (self.steps - len(self.waiting) - bool(self.under_way)) / self.steps

    def is_ahead(self, verb: str) -> bool:
        """Whether that verb has yet to be compiled."""
        coming = [self.under_way, *(name for name, _ in self.waiting)]
        return self.is_first_time and verb in coming

    def until_ready(self, verb: str) -> Iterator[float]:
        """Put `verb` first, and yield the share done until it is compiled."""
        if self.is_ahead(verb):
            with self._lock:
                self.waiting = sorted(self.waiting, key=lambda step: step[0] != verb)
            self.may_begin.set()
        while self.is_ahead(verb):
            yield self.share_done
            time.sleep(_LOOK_EVERY)

    def run(self) -> None:
        while self.waiting:
            progress.report(self.share_done, "Compiling")
            with self._lock:
                self.under_way = self.waiting[0][0]
                _, options = self.waiting.pop(0)
            _run_once(self.under_way, options)
            self.under_way = ""
        import_module("engine.charts.on_paper")
        if marker := _marker():
            with suppress(OSError):
                marker.touch()


@cache
def in_background() -> WarmUp:
    """The server's one warm-up. It waits for the first page, which it would slow."""
    warming = WarmUp()

    def run() -> None:
        warming.may_begin.wait(PATIENCE)
        warming.run()

    if os.environ.get("YEARCLASS_NO_WARM_UP"):
        warming.waiting = []
    else:
        threading.Thread(target=run, name="yearclass-warm-up", daemon=True).start()
    return warming


def _run_once(verb: str, options: dict[str, Any]) -> None:
    try:
        stocks = samples()[options.pop("sample", FIRST_VISIT)].stocks[-VERBS[verb].stocks :]
        with suppress(InputError), progress.watched_by(lambda share, doing: None):
            charts = catalogue.charts(Request(verb, tuple(stocks), options).run())
            next(iter(charts.values()))()
    except Exception:  # the page that needs it will meet the fault again, and say so
        logging.getLogger(__name__).exception("Warming up %s failed.", verb)


def _marker() -> Path | None:
    """It stands beside the cached kernels once all have been compiled."""
    folder = cache_folder()
    return folder and folder / f"yearclass-{__version__}.compiled"
