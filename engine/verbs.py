"""Every analysis that a command, a program or a saved pin can name.

A module is imported only when its verb is used, so that `--help` does not wait for numba.
Saved briefings hold these names, so none may ever change.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from engine.base.errors import InputError, quoted


class Verb(NamedTuple):
    module: str  # which has a function of the verb's name
    summary: str = ""  # for --help; a verb without one serves only pages and their pins
    # Options that between them call its kernels. A `sample` among them says what to run on.
    warm_up: tuple[dict[str, Any], ...] = ()
    stocks: int = 1


_FEW: dict[str, Any] = {"simulations": 10}
_FIT: dict[str, Any] = {"bootstraps": 20, "surface": 5}

# In the order that a meeting tends to need them, which is the order of warming up.
VERBS = {
    "inspect": Verb("engine.loading.inspection", "show what was read, and what was assumed"),
    "explain": Verb(
        "engine.attribution.explain",
        "why a target or a catch limit moved",
        ({"quantity": "abc"}, {}),
        2,
    ),
    "refpoints": Verb(
        "engine.equilibrium.refpoints",
        "reference points: F%SPR, F0.1, Fmsy",
        ({}, {"sample": "simulated_three_regions", "spatial": "local"}),
    ),
    "advice": Verb(
        "engine.council.advice",
        "OFL, ABC and ACL under a council's rule",
        (
            {"rebuild_by": 2030, "recruitment_model": "curve"},
            {"sample": "simulated_official", "retro_rho": 0.1},
        ),
    ),
    "catch_options": Verb(
        "engine.council.catch_options",
        "what if we catch X?",
        ({}, {"sample": "simulated_official", "allocation": "Trawl=0.6,Line=0.4"}),
    ),
    "project": Verb(
        "engine.council.project",
        "project the stock under catch or F scenarios",
        (_FEW | {"recruitment_model": "curve"}, _FEW | {"recruitment_model": "inverse_gaussian"}),
    ),
    "sensitivity": Verb(
        "engine.attribution.sensitivity",
        "which inputs could move a target",
        ({"samples": 256, "pairs": True, "morris": True},),
    ),
    "trends": Verb("engine.attribution.trends", "when the targets moved, and why"),
    "compare": Verb(
        "engine.council.compare", "several runs: retrospectives and decision tables", stocks=2
    ),
    "long_term": Verb(
        "engine.council.long_term",
        "long-term yield and risk at each F",
        (
            _FEW
            | {
                "f_steps": 5,
                "msy_btrigger": 50_000,
                "f_before_spawning": 0.2,
                "recruitment_lag": 0,
            },
        ),
    ),
    "evaluate": Verb("engine.council.evaluate", "test strategies against error", (_FEW,)),
    "vpa": Verb("engine.crosschecks.vpa.analysis", "past F and numbers from catches at age", ({},)),
    "diagnose": Verb(
        "engine.crosschecks.production.diagnose",
        "can these data support a production model?",
        ({},),
    ),
    "fit": Verb(
        "engine.crosschecks.production.fit",
        "fit a production or stock-recruit model",
        (_FIT | {"model": "schaefer", "funnel": 30}, {"model": "all"}, _FIT | {"error": "process"}),
    ),
    "replacement_yield": Verb(
        "engine.crosschecks.production.replacement_yield",
        "the catch that would have kept biomass level",
    ),
    "compare_refpoints": Verb("engine.equilibrium.refpoints", stocks=2),
    "compare_spatial": Verb("engine.equilibrium.refpoints"),
    "compare_sensitivity": Verb("engine.attribution.sensitivity", stocks=2),
}
COMMANDS = {name: verb for name, verb in VERBS.items() if verb.summary}


def find(name: str) -> Callable[..., Any]:
    if name not in VERBS:
        raise InputError(f"This version of Yearclass has no analysis called {quoted(name)}.")
    function: Callable[..., Any] = getattr(import_module(VERBS[name].module), name)
    return function
