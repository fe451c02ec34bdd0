"""Schaefer fits, their bootstraps and their funnels."""

import numpy as np
from scipy.optimize import least_squares

import engine
from engine.exhibits import catalogue
from tests.benchmarks import race, within
from tests.production_simulator import Truth, down_and_back
from tests.support import REFERENCE


def scipy_bootstraps(fit, count=1000):
    """Each refit starts from the estimate, in logs, with q in closed form, as ours do."""
    catches, start = fit.series.catch[:-1].tolist(), np.log([fit.f_msy, fit.b_msy])

    def residuals(point, logs):
        f_msy, b_msy = np.exp(point).tolist()
        biomass = [2 * b_msy]
        for catch in catches:
            now = biomass[-1]
            biomass.append(max(now + f_msy * now * (2 - now / b_msy) - catch, 1e-9))
        errors = logs - np.log(biomass)
        return errors - errors.mean()

    errors, fitted = fit.best.residuals[0], np.log(fit.best.fitted[0])
    for drawn in np.random.default_rng(1).choice(errors, (count, errors.size)):
        least_squares(residuals, start, method="lm", args=(fitted + drawn,))


def rows():
    name, stock = (
        "a 24-year sample",
        Truth(effort=down_and_back(24), catchability=(("a", 1),)).stock(),
    )
    if (hake := REFERENCE / "production" / "hake.csv").exists():
        name, stock = "hake", engine.read_stock(hake)
    fit = engine.fit(stock)
    yield race(
        f"A whole Schaefer fit of {name} with 1,000 bootstraps",
        lambda: engine.fit(stock).to_dict(),
        "those bootstraps with scipy's least_squares",
        lambda: scipy_bootstraps(fit),
        30,
    )
    century = Truth(effort=down_and_back(100)).stock()
    for shortest, windows in ((50, "1,326"), (10, "4,186")):
        yield within(
            f"Fit and funnel chart of 100 years and two indices, {windows} windows",
            lambda n=shortest: catalogue.charts(engine.fit(century, funnel=n))["funnel_msy"](),
            2.0,
        )
