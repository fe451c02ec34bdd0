"""`year.survival` in a form that compiles to vector instructions.

A call to the C library's exp keeps a loop scalar, and is then most of a projection's time.
"""

import math
from typing import Any

import numpy as np
from numba import float64
from numba.core.cgutils import ir
from numba.extending import intrinsic

from engine.compiled import inlined

_PER_LN2 = 1 / math.log(2)
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10  # Cody and Waite
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest whole number in the low bits
_SERIES = tuple(1 / math.factorial(power) for power in range(14))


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
    """exp(-z) for z of 0 or more, to the last bit or two: a power of 2 times a short series."""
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
