"""The shape of the code: who may import whom."""

import ast
from graphlib import TopologicalSorter

from tests.support import ROOT

ANALYSES = tuple(
    f"engine.{name}" for name in ("equilibrium", "attribution", "forecast", "cohort", "production")
)
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for folder in ("engine", "pages")
    for path in (ROOT / folder).rglob("*.py")
    if path.name != "__init__.py"
}


def imports_of(path):
    """Our own modules that a file imports, inside functions too."""
    found = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            found |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    return found & FILES.keys()


IMPORTS = {name: imports_of(path) for name, path in FILES.items()}


def test_imports_never_run_in_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(FILES)


def test_analyses_know_nothing_of_readers_charts_or_pages():
    below = {
        name: used for name, used in IMPORTS.items() if name.startswith((*ANALYSES, "engine.stock"))
    }
    above = ("engine.readers", "engine.charts", "engine.cli", "pages")
    assert [
        (name, one) for name, used in below.items() for one in used if one.startswith(above)
    ] == []


def test_pages_leave_arithmetic_to_the_engine():
    sources = {name: path.read_text(encoding="utf-8") for name, path in FILES.items()}
    libraries = ("import numpy", "import scipy", "from scipy", "import math")
    with_arithmetic = [
        name for name, text in sources.items() if any(map(text.__contains__, libraries))
    ]
    assert [name for name in with_arithmetic if name.startswith("pages")] == []


def test_every_popover_has_a_key():
    """Without one, a popover that takes the place of an open one is shown open."""
    keyless = [
        (name, node.lineno)
        for name, path in FILES.items()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) == "st.popover"
        and "key" not in [keyword.arg for keyword in node.keywords]
    ]
    assert keyless == []
