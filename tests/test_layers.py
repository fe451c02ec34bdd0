"""The shape of the code: who may import whom, and what stands in the explicit tables."""

import ast
from graphlib import TopologicalSorter
from importlib import import_module

import engine
from engine.council.rules import RULES
from engine.exhibits.catalogue import EXHIBITS
from engine.stock.biology import Biology
from engine.stock.inputs import in_biology
from engine.stock.settings.council import RULE_NAMES
from engine.verbs import VERBS, find
from tests.support import ROOT

LAYERS = """base stock readers dynamics equilibrium projection council attribution crosschecks
loading charts exhibits verbs workspace export cli""".split()  # noqa: SIM905
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("engine", "pages")
    for path in (ROOT / folder).rglob("*.py")
}
TREES = {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in FILES.items()}


def imports_of(tree):
    """Our own modules that a file imports, inside functions too."""
    found = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            modules = {f"{node.module}.{alias.name}" for alias in node.names}
            found |= modules if modules <= FILES.keys() else modules | {node.module}
    return found & FILES.keys()


IMPORTS = {name: imports_of(tree) for name, tree in TREES.items()}


def test_a_package_imports_only_from_those_before_it():
    def layer(module):
        return LAYERS.index(module.split(".")[1])

    inner = [name for name in FILES if name.startswith("engine.") and name != "engine.__main__"]
    assert [(one, used) for one in inner for used in IMPORTS[one] if layer(used) > layer(one)] == []


def test_imports_never_run_in_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(FILES)


def test_no_subpackage_hides_a_public_function():
    assert not set(LAYERS) & set(engine.__all__)


def test_every_row_of_the_tables_leads_somewhere():
    assert [find(name).__name__ for name in VERBS] == list(VERBS)
    assert all(hasattr(import_module(module), "charts_of") for module in EXHIBITS.values())
    assert tuple(RULES) == RULE_NAMES
    assert set(in_biology()) <= Biology.__dataclass_fields__.keys()


def test_only_its_own_file_knows_of_a_rule():
    knowing = {name for name, used in IMPORTS.items() if any(".rules." in one for one in used)}
    assert all(name.startswith("engine.council.rules") for name in knowing)


def test_numbas_internals_stand_in_one_file():
    sources = {name: path.read_text(encoding="utf-8") for name, path in FILES.items()}
    assert [name for name, text in sources.items() if "from numba" in text] == [
        "engine.base.compiled"
    ]


def test_pages_leave_arithmetic_to_the_engine():
    libraries = ("import numpy", "import scipy", "from scipy", "import math")
    pages = {
        n: path.read_text(encoding="utf-8") for n, path in FILES.items() if n.startswith("pages")
    }
    assert [name for name, text in pages.items() if any(map(text.__contains__, libraries))] == []


def test_every_popover_has_a_key():
    """Without one, a popover that takes the place of an open one is shown open."""
    keyless = [
        (name, node.lineno)
        for name, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) == "st.popover"
        and "key" not in [keyword.arg for keyword in node.keywords]
    ]
    assert keyless == []
