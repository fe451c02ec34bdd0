"""What leans on numba's internals."""

import os
import subprocess
import sys

import numpy as np
import pytest

from engine.base.compiled import borrowing, kernel
from tests.support import ROOT

_INNER = """
from typing import NamedTuple
from engine.base.compiled import kernel
OFFSET = {offset}
Pair = NamedTuple("Pair", [(name, float) for name in {fields}])
"""
_HELPER = (
    "from engine.base.compiled import kernel\n@kernel\ndef times(x):\n    return {factor} * x\n"
)
_OUTER = """
from engine.base.compiled import kernel
from helper import times
from inner import OFFSET, Pair
@kernel
def outer(pair):
    return times(pair.a) + OFFSET
print(outer(Pair(a=1.0, b=5.0)))
"""


def test_a_cached_kernel_follows_what_it_imports(tmp_path):
    def answer(factor=2, offset=10, fields=("a", "b")):
        (tmp_path / "inner.py").write_text(_INNER.format(offset=offset, fields=fields))
        (tmp_path / "helper.py").write_text(_HELPER.format(factor=factor))
        environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-c", "import outer"]
        return float(subprocess.check_output(command, cwd=tmp_path, env=environment))

    (tmp_path / "outer.py").write_text(_OUTER)
    assert [answer(), answer(factor=3), answer(offset=20), answer(fields=("b", "a"))] == [
        12,
        13,
        22,
        12,
    ]


def test_a_borrowing_kernel_may_call_one_that_allocates_but_cannot_itself():
    @kernel
    def ones(count):
        return np.ones(count).sum()

    assert borrowing(lambda count: ones(count))(3) == 3
    with pytest.raises(Exception, match="NRT"):
        borrowing(lambda count: np.ones(count).sum())(3)
