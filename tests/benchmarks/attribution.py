"""Horiuchi and Sobol beside the usual Python routes, and the memory of a large run."""

import subprocess
import sys

import numpy as np
from SALib.analyze import sobol as salib_analyze
from SALib.sample import sobol as salib_sample
from scipy.optimize import brentq

import engine
from engine.workspace.samples import sample_stock
from tests.attribution.by_hand import inputs_vector, per_recruit, solved_f
from tests.benchmarks import Row, race, within
from tests.support import ROOT

LARGE_RUN = """
import engine
from tests.attribution.by_hand import long_lived
assert engine.sensitivity(long_lived(100), quantity="msy", by="age").indices
print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""


def horiuchi_by_differences(base, new, steps=100):
    """The usual stepwise method, skipping the inputs that did not change."""
    start, change = inputs_vector(base), inputs_vector(new) - inputs_vector(base)

    def f35(x):
        wanted = 0.35 * per_recruit(x, 0.0)[1]
        return brentq(lambda f: per_recruit(x, f)[1] - wanted, 0, 5)

    effects = np.zeros(start.size)
    for step in range(steps):
        middle = start + (step + 0.5) / steps * change
        for i in np.flatnonzero(change):
            half = np.zeros(start.size)
            half[i] = change[i] / steps / 2
            effects[i] += f35(middle + half) - f35(middle - half)
    return effects


def sobol_by_salib(stock, samples=8192):
    nominal = inputs_vector(stock)
    problem = {"num_vars": nominal.size, "names": list(map(str, range(nominal.size)))}
    problem["bounds"] = [[0.9, 1.1]] * nominal.size
    x = nominal * salib_sample.sample(problem, samples, calc_second_order=False, seed=1)
    msy = per_recruit(x, solved_f(x, 0.35))[0] * x[:, -1]
    return salib_analyze.analyze(problem, msy, calc_second_order=False, seed=1)


def rows():
    base, new = sample_stock("bluefish_2017"), sample_stock("bluefish_2022")
    yield race(
        "Horiuchi of F35%, bluefish",
        lambda: engine.explain(base, new, quantity="f_spr", method="horiuchi"),
        "100 steps of central differences with brentq",
        lambda: horiuchi_by_differences(base, new),
        800,
    )
    yield race(
        "Sobol of MSY by age, F re-solved, 8,192 samples, bluefish",
        lambda: engine.sensitivity(new, quantity="msy", by="age"),
        "SALib on a vectorised numpy model",
        lambda: sobol_by_salib(new),
        20,
    )
    cod = sample_stock("simulated_cod_2024")
    yield within("Sobol of MSY by group, simulated cod", lambda: engine.sensitivity(cod), 1.0)
    if sys.platform == "linux":  # VmHWM, since ru_maxrss would start at this process's peak
        printed = subprocess.check_output([sys.executable, "-c", LARGE_RUN], cwd=ROOT)
        megabytes = int(printed) / 1024
        work = "Sobol by age of a 100-age stock, peak memory"
        yield Row(work, f"{megabytes:.0f} MB", "", "", "under 500 MB", megabytes < 500)
