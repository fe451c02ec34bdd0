"""The kernels that solve for F, against the equations that they solve, written out in numpy."""

import numpy as np
import pytest

from engine.dynamics.cohorts import solve_catch
from engine.dynamics.drawn_cohorts import Schedules, triggered_f
from engine.dynamics.f_scale import ANY_F, full_f
from engine.projection.simulator import as_assessed
from engine.workspace.samples import sample_stock


@pytest.mark.parametrize("m", [0.0, 1e-4, 0.2, 3.0])
@pytest.mark.parametrize("cap", [0.5, ANY_F])
def test_a_catch_is_taken_at_any_f_up_to_the_cap(m, cap):
    random, usual = np.random.default_rng(1), as_assessed(sample_stock("simulated_cod_2024"))
    model = usual.biology.model
    model = model._replace(natural_mortality=np.full(model.selectivity.shape, m))
    f = np.geomspace(1e-9, 90, 500)
    numbers = usual.numbers * random.lognormal(0, 2, (*usual.numbers.shape[:3], f.size))

    def catch(f):
        z = f * model.selectivity[..., None] + m
        return (numbers * model.selected_weight[..., None] * f * -np.expm1(-z) / z).sum((0, 1, 2))

    found, short = solve_catch(model, numbers, 0, np.ones(1), catch(f), cap)
    assert catch(found) == pytest.approx(catch(np.minimum(f, cap)), rel=1e-11, abs=0)
    assert np.array_equal(short, f > cap)


@pytest.mark.parametrize("early", [0.0, 0.25, 1.0])
def test_a_triggered_f_goes_by_the_ssb_that_it_leaves(early):
    random = np.random.default_rng(1)
    m, spawned, weight, selectivity = random.uniform(0, 2, (4, 2, 6, 3))
    schedules = Schedules(m, spawned, weight, selectivity, selectivity, early)
    years, full = random.integers(0, 3, (2, 200)), np.geomspace(1e-3, 30, 8)[:, None] * np.ones(200)
    numbers = random.lognormal(0, 1, (2, 6, 8, 200)) * np.geomspace(1e-6, 1e6, 200)
    f = triggered_f(schedules, years, numbers, 0, full, 10.0)
    alive = np.exp(-early * f * selectivity[:, :, None, years[1]])
    ssb = (numbers * spawned[:, :, None, years[0]] * alive).sum((0, 1))
    assert f == pytest.approx(full * np.minimum(1, ssb / 10), rel=1e-9, abs=0)


@pytest.mark.parametrize("slope", [0.0, 0.7])
def test_dividing_finds_the_f_that_a_search_does(slope):
    wanted = np.array([0.0, 0.01, 0.3, 500.0])
    divided = full_f(lambda f: 0.05 + slope * f, wanted, is_linear=True)
    assert divided == pytest.approx(full_f(lambda f: 0.05 + slope * f, wanted), rel=1e-11)
