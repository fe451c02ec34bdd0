"""Yearclass's engine. The names in `__all__` are the public API; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.errors import InputError
from engine.verbs import VERBS
from engine.version import __version__

if TYPE_CHECKING:
    from engine.attribution.explain import explain
    from engine.attribution.sensitivity import sensitivity
    from engine.cohort.vpa import vpa
    from engine.equilibrium.refpoints import refpoints
    from engine.forecast.advice import advice
    from engine.forecast.project import project
    from engine.production.diagnose import diagnose
    from engine.production.fit import fit
    from engine.production.replacement_yield import replacement_yield
    from engine.readers.read import read_stock

__all__ = [
    "InputError",
    "__version__",
    "advice",
    "diagnose",
    "explain",
    "fit",
    "project",
    "read_stock",
    "refpoints",
    "replacement_yield",
    "sensitivity",
    "vpa",
]

_HOMES = {"read_stock": "engine.readers.read"} | {
    name: entry.module for name, entry in VERBS.items() if name in __all__
}


def __getattr__(name: str) -> object:
    """Import on first use, so that `yearclass --help` does not wait for numba."""
    if name not in _HOMES:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    globals()[name] = found = getattr(import_module(_HOMES[name]), name)
    return found


def __dir__() -> list[str]:
    return list(__all__)
