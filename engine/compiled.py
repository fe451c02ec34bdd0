"""How kernels are compiled and cached, and the one thread pool for long jobs."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])
Job = TypeVar("Job")
Done = TypeVar("Done")


def kernel(function: Function) -> Function:
    """Compile `function`, releasing the GIL so that other users' pages keep moving.

    Never `parallel=True`: numba's fallback threading layer aborts the process when two
    sessions enter it at once. Long jobs go through `in_parallel` instead.
    """
    return _compile(function)


def inlined(function: Function) -> Function:
    """A small kernel that is folded into the loops that call it."""
    return _compile(function, forceinline=True)


def borrowing(function: Function) -> Function:
    """A kernel that allocates nothing, and so skips the counting of references to its arrays.

    That counting costs as much as the arithmetic where a `Model` is passed millions of times.
    """
    return _compile(function, _nrt=False)


def in_parallel(work: Callable[[Job], Done], jobs: Iterable[Job]) -> Iterator[Done]:
    """Yield `work` of each job, in order, from the process-wide pool.

    Only a pool's worth is queued at a time, so users take turns and memory stays bounded.
    """
    threads = max(1, int(os.environ.get("YEARCLASS_THREADS") or min(os.cpu_count() or 1, 4)))
    if threads == 1:
        yield from map(work, jobs)
        return
    waiting = []
    for job in jobs:
        waiting.append(_pool(threads).submit(work, job))
        if len(waiting) > threads:
            yield waiting.pop(0).result()
    for future in waiting:
        yield future.result()


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="yearclass")


def _compile(function: Function, **extra: bool) -> Function:
    # numba drops a cached kernel only when its own file changes. It names the cache after
    # __qualname__, so this stamp also drops it when an imported kernel's file changes.
    function.__qualname__ += _imported_kernels_stamp(function)
    # _nrt is spelt out, since a callee would otherwise inherit it from a `borrowing` caller.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": True, **extra}
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # nowhere to write a cache
        return cast(Function, njit(**options)(function))


def _imported_kernels_stamp(function: Callable[..., Any]) -> str:
    sources = (getattr(value, "py_func", None) for value in function.__globals__.values())
    stamps = sorted(
        source.__qualname__ + _digest(source.__code__.co_filename)
        for source in sources
        if source is not None and source.__module__ != function.__module__
    )
    return "_" + sha256("".join(stamps).encode()).hexdigest()[:8] if stamps else ""


@cache
def _digest(path: str) -> str:
    return sha256(Path(path).read_bytes()).hexdigest()
