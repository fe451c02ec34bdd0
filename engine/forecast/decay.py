"""`year.survival` in a form that compiles to vector instructions.

A call to the C library's exp keeps a loop scalar, and is then most of a projection's time.
"""

import math

import numpy as np

from engine.compiled import inlined

_PER_LN2 = 1 / math.log(2)
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10  # Cody and Waite
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest whole number in the low bits
_SERIES = tuple(1 / math.factorial(power) for power in range(14))


@inlined
def decay(z: float) -> float:
    """exp(-z) for z of 0 or more, to the last bit or two: a power of 2 times a short series."""
    x = -z if z < 708.0 else -708.0
    rounded = x * _PER_LN2 + _ROUNDER
    twos = rounded - _ROUNDER
    x = (x - twos * _LN2_HIGH) - twos * _LN2_LOW
    c, x2 = _SERIES, x * x
    x4 = x2 * x2
    # Estrin's grouping, whose parts the processor can work on at once.
    low = (c[2] + c[3] * x) + (c[4] + c[5] * x) * x2
    middle = (c[6] + c[7] * x) + (c[8] + c[9] * x) * x2
    high = (c[10] + c[11] * x) + (c[12] + c[13] * x) * x2
    series = 1.0 + (x + x2 * (low + x4 * (middle + x4 * high)))
    power_of_two = np.int64((np.float64(rounded).view(np.int64) + 1023) << 52).view(np.float64)
    return series * power_of_two if z < 708.0 else 0.0
