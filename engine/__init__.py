"""Yearclass's engine. The names in `__all__` are the public API; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.base.errors import InputError
from engine.base.version import __version__
from engine.verbs import VERBS

if TYPE_CHECKING:
    from engine.attribution.explain import explain
    from engine.attribution.sensitivity import sensitivity
    from engine.council.advice import advice
    from engine.council.project import project
    from engine.crosschecks.production.diagnose import diagnose
    from engine.crosschecks.production.fit import fit
    from engine.crosschecks.production.replacement_yield import replacement_yield
    from engine.equilibrium.refpoints import refpoints
    from engine.export.stock_files import vpa
    from engine.loading.read import read_stock

__all__ = [
    "InputError",
    "__version__",
    "advice",
    "catch_options",
    "compare",
    "diagnose",
    "evaluate",
    "explain",
    "fit",
    "long_term",
    "project",
    "read_stock",
    "refpoints",
    "replacement_yield",
    "sensitivity",
    "trends",
    "vpa",
]

_HOMES = {name: verb.module for name, verb in VERBS.items() if name in __all__} | {
    "read_stock": "engine.loading.read",
    "vpa": "engine.export.stock_files",  # the verb, with the keyword that saves its result
}


def __getattr__(name: str) -> object:
    """Import on first use, so that `yearclass --help` does not wait for numba."""
    if name not in _HOMES:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    globals()[name] = found = getattr(import_module(_HOMES[name]), name)
    return found


def __dir__() -> list[str]:
    return list(__all__)
