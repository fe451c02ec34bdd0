"""The state-space model in JAGS, with every parameter sampled: a check and a baseline."""

import math
import os
import subprocess
import tempfile
from pathlib import Path
from statistics import NormalDist

import numpy as np

CHAINS = 4

_MODEL = """model {{
  r ~ {r}
  k ~ {k}
  process ~ dgamma({process[0]}, {process[1]})
  P[1] ~ {first}
  for (t in 2:years) {{
    P[t] ~ dlnorm(log(max(P[t-1] + r * P[t-1] * (1 - P[t-1]) - catch[t-1] / k, 0.001)), process)
  }}
  for (j in 1:indices) {{
    level[j] ~ dnorm(0, 1.0E-6)
    precision[j] ~ dgamma({observation[0]}, {observation[1]})
    beta[j] {power}
  }}
  for (i in 1:observations) {{
    y[i] ~ dnorm(level[of[i]] + beta[of[i]] * log(P[at[i]]), w[i] * precision[of[i]])
  }}
  msy <- r * k / 4
  process_sigma <- 1 / sqrt(process)
  initial_depletion <- P[1]
  b_ratio <- 2 * P[years]
  observation_sigma <- 1 / sqrt(precision[1])
  catchability_power <- beta[1]
  catchability <- exp(level[1] - beta[1] * log(k))
}}"""
JUDGED = ("r", "k", "msy", "process_sigma", "initial_depletion", "b_ratio")
OF_FIRST_INDEX = ("observation_sigma", "catchability", "catchability_power")


def _distribution(family, low, high):
    if family == "uniform":
        return f"dunif({low}, {high})"
    spread = math.log(high / low) / 2 / NormalDist().inv_cdf(0.9)
    return f"dlnorm({math.log(low * high) / 2}, {spread**-2})"


def _dump(**values):
    return "".join(
        f'"{name}" <- c({", ".join(map(repr, np.ravel(value).tolist()))})\n'
        for name, value in values.items()
    )


def _files(stock):
    settings, catch = stock.settings, stock.series("catch")
    names = [name[6:] for name in stock.table("history") if name.startswith("index_")]
    indices = np.array([stock.series(f"index_{name}") for name in names])
    weights = 1 / np.log1p(np.array([stock.series(f"cv_{name}") for name in names]) ** 2)
    weights = np.where(np.isnan(indices), np.nan, np.nan_to_num(weights, nan=1))
    weights /= np.nanmean(weights, axis=1, keepdims=True)
    of, at = np.nonzero(~np.isnan(indices))
    start, has_powers = settings.initial_depletion, settings.catchability_model == "power"
    yield (
        "model.bug",
        _MODEL.format(
            r=_distribution(*settings.r_prior),
            k=_distribution(*settings.k_prior),
            first=_distribution(*start)
            if isinstance(start, tuple)
            else f"dlnorm(log({start}), process)",
            process=settings.process_prior,
            observation=settings.observation_prior,
            power="~ " + _distribution("lognormal", 0.5, 2) if has_powers else "<- 1",
        ),
    )
    sizes = {"years": catch.size, "indices": len(names), "observations": of.size}
    seen = {"y": np.log(indices[of, at]), "w": weights[of, at], "of": of + 1, "at": at + 1}
    yield "data.R", _dump(catch=catch, **sizes, **seen)
    for chain in range(1, CHAINS + 1):
        first = _dump(r=0.3, k=np.mean(settings.k_prior[1:]), P=np.linspace(0.9, 0.5, catch.size))
        yield (
            f"{chain}.R",
            f'{first}".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain}\n',
        )


def run_jags(stock, iterations, watched=JUDGED, thin=10):
    """Draws [chain, draw] by name, and the CPU seconds that JAGS took. The stock gives k_prior."""
    script = ['model in "model.bug"', 'data in "data.R"', f"compile, nchains({CHAINS})"]
    script += [f'parameters in "{chain}.R", chain({chain})' for chain in range(1, CHAINS + 1)]
    script += ["initialize", "adapt 1000", "update 1000"]
    script += [f"monitor {name}, thin({thin})" for name in watched]
    script += [f"update {iterations}", "coda *"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in (*_files(stock), ("script", "\n".join(script) + "\n")):
            (folder / file).write_text(text)
        before = sum(os.times()[2:4])
        subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
        seconds = sum(os.times()[2:4]) - before
        chains = [np.loadtxt(folder / f"CODAchain{n}.txt")[:, 1] for n in range(1, CHAINS + 1)]
        index = [line.split() for line in (folder / "CODAindex.txt").read_text().splitlines()]
    return {key: np.array(chains)[:, int(a) - 1 : int(b)] for key, a, b in index}, seconds
