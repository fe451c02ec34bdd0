import numpy as np

import engine
from engine.workspace.samples import sample_stock
from tests.benchmarks import race
from tests.plain_model import PlainModel


def rows():
    stock = sample_stock("bluefish_2022").with_settings(steepness=0.75, unfished_recruitment=1000)
    model, grid = PlainModel.of(stock), np.linspace(0, 5, 49)

    def baseline():
        rates = model.f_spr(0.35), model.f_01(grid), model.f_peak(grid), model.f_peak(grid, 0.75)
        return [(f, *model.sums(f)) for f in rates]

    ours = [point.f for point in engine.refpoints(stock).points.values()]
    np.testing.assert_allclose(ours, [row[0] for row in baseline()], rtol=1e-6)
    work = "all per-recruit points, bluefish"
    yield race(work, lambda: engine.refpoints(stock), "scipy on a numpy model", baseline, 15)
