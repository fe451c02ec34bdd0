"""R-hat and effective draws, against ArviZ and against theory."""

import numpy as np
import pytest
from scipy.signal import lfilter

from engine.crosschecks.production.statistics import Convergence, judge, rhat_and_ess


def chains(correlation, length=1000, seed=1):
    noise = np.random.default_rng(seed).standard_normal((4, length))
    return lfilter([1], [1, -correlation], noise)


CASES = {
    "independent": chains(0),
    "sticky": chains(0.95),
    "antithetic": chains(-0.6),
    "an odd length": chains(0.5, 333),
    "heavy tails": np.exp(3 * chains(0.5)),
    "ties from rejections": chains(0.3).repeat(3, axis=1),
    "one chain astray": chains(0.5) + np.array([[0], [0], [0], [2]]),
    "one chain too wide": chains(0.5) * np.array([[1], [1], [1], [4]]),
    "drifting": chains(0.2) + np.linspace(0, 3, 1000),
}


ARVIZ = {  # `array_stats.rhat` and `.ess` of arviz-stats 0.8.0
    "independent": (1.001569927811536, 4039.146787452132),
    "sticky": (1.0574084340999395, 74.24925765810124),
    "antithetic": (1.0018305684197673, 14408.23996531185),
    "an odd length": (1.014409152302248, 442.64303559799134),
    "heavy tails": (1.0041508613063486, 1364.8800609679326),
    "ties from rejections": (1.0029862756117904, 2184.1712544991196),
    "one chain astray": (1.2530943659549942, 11.838531822017725),
    "one chain too wide": (1.2023645136752272, 1416.436652699506),
    "drifting": (1.2347113246783774, 12.098364358480291),
}


@pytest.mark.parametrize("name", CASES)
def test_both_match_arviz(name):
    assert rhat_and_ess(CASES[name]) == pytest.approx(ARVIZ[name], rel=1e-9)


@pytest.mark.parametrize("name", CASES)
def test_only_chains_that_mix_pass(name):
    is_stuck = name in ("sticky", "one chain astray", "one chain too wide", "drifting")
    assert (rhat_and_ess(CASES[name])[0] > 1.02) == is_stuck


def test_effective_draws_of_an_autoregression():
    assert rhat_and_ess(chains(0.6, 20_000))[1] == pytest.approx(80_000 * 0.4 / 1.6, rel=0.05)


@pytest.mark.parametrize("stuck", [np.ones((4, 100)), np.arange(4.0)[:, None] * np.ones(100)])
def test_chains_that_never_move_have_not_converged(stuck):
    assert not judge([chains(0), stuck]).converged


def test_each_check_can_fail_alone():
    assert Convergence(1.009, 1000, 0).converged
    for failing in (Convergence(1.01, 5000), Convergence(1.0, 999), Convergence(1.0, 5000, 1)):
        assert len(failing.faults) == 1
