"""The six variants of NEFSC (2001): which conclusions outlast a change of assumptions?"""

from dataclasses import replace

from engine.kinds import Prior
from engine.production.series import Series
from engine.production.state_space.priors import Priors, default_k_prior

_FREE_START = Prior("uniform", 0.01, 1000.0)


def variant_priors(own: Priors, series: Series) -> list[Priors]:
    """In the report's order. Each pair of alternatives holds the stock's own choice.

    The vague prior of K stands to the informative one as the report's, 1 to 10,000, does to its
    100 to 1,000.
    """
    informative = own.k if own.k.family == "lognormal" else default_k_prior(series)
    vague = Prior("uniform", informative.low / 100, informative.high * 10)
    vague = own.k if own.k.family == "uniform" else vague
    start = own.initial_depletion
    fixed, free = (1.0, start) if isinstance(start, Prior) else (start, _FREE_START)
    crossed: list[tuple[Prior, float | Prior, bool]] = [
        (informative, fixed, True),
        (vague, fixed, True),
        (vague, free, True),
        (informative, free, True),
        (informative, fixed, False),
        (vague, fixed, False),
    ]
    return [
        replace(own, k=k, initial_depletion=first, has_powers=powers)
        for k, first, powers in crossed
    ]
