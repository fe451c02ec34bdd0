"""How kernels are compiled, cached and run in threads. All use of numba's internals is here.

docs/benchmarks.md gives what each one gains.
"""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import float64, njit
from numba.core.cgutils import ir
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])
Job = TypeVar("Job")
Done = TypeVar("Done")
_PER_LN2 = 1 / math.log(2)
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10  # Cody and Waite
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest whole number in the low bits
_SERIES = tuple(1 / math.factorial(power) for power in range(14))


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
    # __qualname__, so this stamp also drops it when something that it imports changes.
    function.__qualname__ += _stamp(function)
    # _nrt is spelt out, since a callee would otherwise inherit it from a `borrowing` caller.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": True, **extra}
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # nowhere to write a cache
        return cast(Function, njit(**options)(function))


def _stamp(function: Callable[..., Any]) -> str:
    """Of all that is compiled into a kernel from other files: kernels, records and constants."""
    parts = []
    for name, value in function.__globals__.items():
        source = getattr(value, "py_func", None)
        if source is not None and source.__module__ != function.__module__:
            parts.append(source.__qualname__ + _digest(source.__code__.co_filename))
        elif isinstance(value, type) and issubclass(value, tuple):
            parts.append(f"{name}{getattr(value, '_fields', '')}")
        elif isinstance(value, int | float):
            parts.append(f"{name}={value!r}")
    return "_" + sha256("".join(sorted(parts)).encode()).hexdigest()[:8]


@cache
def _digest(path: str) -> str:
    return sha256(Path(path).read_bytes()).hexdigest()


def _typed_multiply_add(context: Any, a: Any, b: Any, c: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = arguments[0].type
        takes_three = ir.FunctionType(double, [double] * 3)
        fused = builder.module.declare_intrinsic("llvm.fmuladd", [double], takes_three)
        return builder.call(fused, arguments)

    return float64(float64, float64, float64), generate


_fma = intrinsic(_typed_multiply_add)  # a * b + c, in one instruction where the processor has it


@inlined
def decay(z: float) -> float:
    """exp(-z) for z of 0 or more, to the last bit or two: a power of 2 times a short series.

    A call to the C library's exp keeps a loop scalar, and is then most of a projection's time.
    """
    rounded = _fma(z, -_PER_LN2, _ROUNDER)
    twos = rounded - _ROUNDER
    x = _fma(twos, -_LN2_LOW, _fma(twos, -_LN2_HIGH, -z))
    c, x2 = _SERIES, x * x
    x4 = x2 * x2
    # Estrin's grouping, whose parts the processor can work on at once.
    low = _fma(_fma(c[5], x, c[4]), x2, _fma(c[3], x, c[2]))
    middle = _fma(_fma(c[9], x, c[8]), x2, _fma(c[7], x, c[6]))
    high = _fma(_fma(c[13], x, c[12]), x2, _fma(c[11], x, c[10]))
    series = 1.0 + _fma(_fma(_fma(high, x4, middle), x4, low), x2, x)
    power_of_two = np.int64((np.float64(rounded).view(np.int64) + 1023) << 52).view(np.float64)
    return float(series * power_of_two) if z < 708.0 else 0.0


def cache_folder() -> Path | None:
    """Where this package's compiled kernels are kept; None if nowhere can be written."""
    path = cast(Any, decay).stats.cache_path
    return Path(path) if path else None
