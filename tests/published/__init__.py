"""Our numbers beside published ones. Each module here has `checks()`, which yields `Check`s.

tests/test_published.py asserts them all; `python -m tests.published` writes docs/validation.md.
A module whose inputs are in ../shared sets `NEEDS_SHARED = True`.
"""

import pkgutil
from importlib import import_module
from typing import NamedTuple


class Check(NamedTuple):
    source: str
    quantity: str
    published: float
    ours: float
    tolerance: float  # absolute


def topics():
    names = sorted(module.name for module in pkgutil.iter_modules(__path__))
    return {name: import_module(f"{__name__}.{name}") for name in names if name != "__main__"}
