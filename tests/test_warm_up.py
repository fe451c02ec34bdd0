"""No click waits for the compiler once the server has warmed up."""

import subprocess
import sys

from tests.support import ROOT

_SCRIPT = """
import sys
from engine.workspace.startup import warm_up
from engine.verbs import VERBS, find

warm_up()
list(map(find, VERBS))
kernels = {}
for module in [module for name, module in sys.modules.items() if name.startswith("engine.")]:
    kernels |= {id(v): v for v in vars(module).values() if hasattr(v, "py_func")}
inner = {name for kernel in kernels.values() for name in kernel.py_func.__code__.co_names}
cold = [k.__name__ for k in kernels.values() if not k.signatures and k.__name__ not in inner]
print(len(kernels) > 20, sorted(cold))
"""


def test_warming_up_calls_every_kernel_that_python_calls():
    run = subprocess.run([sys.executable, "-c", _SCRIPT], cwd=ROOT, capture_output=True, text=True)
    assert (run.stdout.strip(), run.stderr) == ("True []", "")
