"""Long work says how far it has come, to whoever is watching."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[float, str], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def report(share_done: float, doing: str) -> None:
    """Tell the watcher, if there is one. Call it from the thread that the verb was called on."""
    if (watcher := _watcher.get()) is not None:
        watcher(min(max(share_done, 0.0), 1.0), doing)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
