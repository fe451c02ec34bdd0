"""Random numbers that depend on the seed and their purpose alone.

Each purpose and year has a stream of its own, read by simulation, so a simulation's draws do not
depend on how many simulations, years, scenarios or threads there are.
"""

import numpy as np


def stream(seed: int, *key: int) -> np.random.Generator:
    """Keys of two parts, year and region, are the recruits'."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
