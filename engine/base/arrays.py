"""Array types, and the one form of array that kernels are compiled for."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def floats(values: ArrayLike) -> Floats:
    """A fresh, writable, contiguous copy. Any other form of array makes numba compile anew."""
    return np.array(values, dtype=np.float64, order="C")


def finite_or_none(value: float) -> float | None:
    """Kernels say "does not exist" with NaN; results say it with None."""
    return float(value) if -np.inf < value < np.inf else None


def log_sd(cv: ArrayLike) -> Floats:
    """The standard deviation of the logarithm of a lognormal with that CV."""
    return np.asarray(np.sqrt(np.log1p(np.square(cv))))
