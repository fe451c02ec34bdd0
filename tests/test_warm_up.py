"""No click waits for the compiler once the server has warmed up."""

import subprocess
import sys

from engine.workspace import warm_up
from tests.support import ROOT

_SCRIPT = """
import sys
from engine.workspace.warm_up import WarmUp
from engine.verbs import VERBS, find

WarmUp().run()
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


def test_a_verb_that_a_page_asks_for_is_compiled_next(monkeypatch):
    ran = []
    monkeypatch.setattr(warm_up, "_run_once", lambda verb, options: ran.append(verb))
    monkeypatch.setattr(warm_up, "_marker", lambda: None)
    warming = warm_up.WarmUp()
    waiting = warming.until_ready("vpa")
    assert (next(waiting), warming.may_begin.is_set()) == (0, True)
    warming.run()
    assert (ran[0], list(waiting), warming.share_done) == ("vpa", [], 1)


def test_compile_shows_its_progress_and_is_remembered(monkeypatch, tmp_path, yearclass):
    monkeypatch.setattr(warm_up, "_run_once", lambda verb, options: None)
    monkeypatch.setattr(warm_up, "cache_folder", lambda: tmp_path)
    assert warm_up.WarmUp().is_ahead("advice")
    assert "Compiling, once: 0%" in yearclass.text("compile")
    assert not warm_up.WarmUp().is_ahead("advice")
